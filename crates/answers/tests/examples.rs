//! Everything that the gallery and the map of models state, checked against the engine.

use std::collections::BTreeSet;
use std::rc::Rc;

use fencepost_answers::subject::Subject;
use fencepost_answers::verdict::{Cause, Summary, Verdict};
use fencepost_answers::{compare, examples, models};
use fencepost_core::{Options, Program};
use fencepost_syntax::parse;

fn program(source: &str) -> Rc<Program> {
    let parsed = parse(source).unwrap_or_else(|error| panic!("{error} in\n{source}"));
    assert_eq!(parsed.warnings, [], "{source}");
    Rc::new(parsed.program)
}

/// What a complete search finds; none if the model refuses the program.
fn summary(program: &Rc<Program>, model: &str) -> Option<Summary> {
    let subject = Subject::new(program, models::named(model).unwrap().model).ok()?;
    let summary = Summary::of(&subject, &subject.search(Options::default()).finish(), usize::MAX);
    assert_eq!(summary.bound, None, "{} on {model}", program.name);
    Some(summary)
}

/// Whether there is a witness of the condition, a fault or a hang.
fn is_witnessed(summary: &Summary) -> bool {
    summary.asked_for > 0 || summary.failures.listed.iter().any(|failure| failure.cause != Cause::Deadlock)
}

fn is_allowed(program: &Rc<Program>, model: &str) -> bool {
    summary(program, model).as_ref().is_some_and(is_witnessed)
}

/// Many examples spin on a lock or a flag. Contention is no hang, even where the lock is broken.
#[test]
fn every_stated_verdict_is_the_engines_and_only_a_lost_wake_up_hangs() {
    for example in examples::all() {
        let program = program(example.source);
        let summaries: Vec<_> = models::names().filter_map(|model| Some((model, summary(&program, model)?))).collect();
        let models_where = |test: fn(&Summary) -> bool| -> Vec<&str> {
            summaries.iter().filter(|(_, summary)| test(summary)).map(|&(model, _)| model).collect()
        };
        let stated = Vec::from_iter(example.allowed_on());
        assert_eq!(stated, models_where(is_witnessed), "{}", example.name);
        let hanging = if example.name.starts_with("lost-wake-up") { stated } else { Vec::new() };
        assert_eq!(hanging, models_where(|summary| summary.failures.can_hang), "{}", example.name);
    }
}

/// The catalogue's lists come from the engine. These come from the models' definitions.
#[test]
fn the_examples_of_orderings_show_what_their_sentences_say() {
    const ALLOWED: (Verdict, bool) = (Verdict::Ok, true);
    const FORBIDDEN: (Verdict, bool) = (Verdict::Ok, false);
    let on_both = |expected| [expected; 2];
    let cases = [
        ("MP+relaxed", on_both(ALLOWED)),
        ("MP+release+acquire", on_both(FORBIDDEN)),
        ("c-MP", on_both(FORBIDDEN)),
        ("MP+race", on_both((Verdict::Race, true))),
        ("MP+thread-fences", on_both(FORBIDDEN)),
        ("MP+late-fence", on_both(ALLOWED)),
        ("ISA2+acq_rel", on_both(FORBIDDEN)),
        ("CoRR+relaxed", on_both(FORBIDDEN)),
        ("LB+relaxed", [FORBIDDEN, ALLOWED]),
        ("release-sequence", on_both(FORBIDDEN)),
        ("release-sequence+store", [FORBIDDEN, ALLOWED]),
        ("refcount+relaxed", on_both((Verdict::Race, false))),
        ("refcount+acq_rel", on_both(FORBIDDEN)),
        ("refcount+fence", on_both(FORBIDDEN)),
        ("SB+release+acquire", on_both(ALLOWED)),
        ("SB+seq_cst", on_both(FORBIDDEN)),
        ("SB+one-acquire", on_both(ALLOWED)),
        ("SB+seq_cst-fences", on_both(FORBIDDEN)),
        ("SB+acq_rel-fences", on_both(ALLOWED)),
        ("IRIW+acquire", on_both(ALLOWED)),
        ("IRIW+seq_cst", on_both(FORBIDDEN)),
        ("IRIW+seq_cst-fences", on_both(FORBIDDEN)),
        ("seq_cst+mixed", on_both(ALLOWED)),
    ];
    for (name, expected) in cases {
        let program = program(examples::named(name).unwrap().source);
        let summaries = ["rc11", "cpp20"].map(|model| summary(&program, model).unwrap());
        assert_eq!(summaries.map(|summary| (summary.verdict(), summary.asked_for > 0)), expected, "{name}");
    }
}

#[test]
fn the_catalogue_lists_each_file_once() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../gallery/programs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let stems: BTreeSet<String> = files.map(|path| path.file_stem().unwrap().to_string_lossy().into()).collect();
    assert_eq!(stems, examples::all().iter().map(|example| example.name.to_owned()).collect());
    assert_eq!(stems.len(), examples::all().len());
    for example in examples::all() {
        assert_eq!(program(example.source).name, example.name);
        assert!(models::named(example.model).is_some() && example.about.ends_with('.'), "{}", example.name);
    }
}

#[test]
fn each_algorithm_is_broken_and_then_repaired() {
    let algorithms: Vec<_> = examples::all().iter().filter(|example| example.group == "Algorithms").collect();
    assert_eq!(algorithms.len(), 20);
    for [broken, repaired] in algorithms.as_chunks().0 {
        assert!(
            broken.allowed_on().any(|model| model == broken.model) && broken.allowed_on().all(|model| model != "sc")
        );
        assert!(
            repaired.allowed_on().all(|model| !["sc", "tso", "pso", "rmo", "alpha", "armv8", "rvwmo"].contains(&model))
        );
    }
}

#[test]
fn every_edge_of_the_map_tells_its_groups_apart() {
    let map = compare::stored_map();
    assert_eq!(BTreeSet::from_iter(map.groups.concat()), models::names().map(str::to_owned).collect());
    let group = |first: &str| map.groups.iter().find(|group| group[0] == first).unwrap();
    for edge in &map.edges {
        let program = program(&edge.source);
        assert!(group(&edge.weaker).iter().all(|model| is_allowed(&program, model)), "{edge:?}");
        assert!(!group(&edge.stronger).iter().any(|model| is_allowed(&program, model)), "{edge:?}");
        assert!(map.height(&edge.weaker) > map.height(&edge.stronger));
    }
    assert_eq!(Vec::from_iter(map.groups.iter().filter(|group| map.height(&group[0]) == 0)), [&["sc", "parts-sc"]]);
    assert_eq!(compare::map_text(&map), include_str!("../map.txt"));
}

#[test]
fn the_map_agrees_with_one_made_now_from_smaller_programs() {
    let stored = compare::stored_map();
    let fresh = compare::map(4, Options::default()).finish().unwrap();
    assert!(fresh.groups.len() > 5);
    for group in &stored.groups {
        assert!(fresh.groups.iter().any(|coarser| group.iter().all(|model| coarser.contains(model))), "{group:?}");
    }
    for edge in &fresh.edges {
        assert!(!stored.edges.iter().any(|other| (&other.weaker, &other.stronger) == (&edge.stronger, &edge.weaker)));
    }
}
