//! Races, repairs and comparisons on the models of C, C++ and Rust, and of programs with orderings.

use fencepost_answers::compare::compare;
use fencepost_answers::races::{Races, races};
use fencepost_answers::subject::Subject;
use fencepost_core::analysis::compare::Reach;
use fencepost_core::analysis::fix::{ChangeKind, Goal};
use fencepost_core::analysis::races::{Access, Verdict};
use fencepost_core::execution::HappensBefore;
use fencepost_core::program::MemoryOrder::{self, AcqRel, Acquire, Release, SeqCst};
use fencepost_core::{Model, Options};
use fencepost_syntax::models;

use crate::fix::fixed;
use crate::support::{Features, allows, model, parse, sources, states};
use crate::{example, named, replayed};

const LANGUAGES: [&str; 2] = ["rc11", "cpp20"];

/// Message passing, with these orderings on the flag.
fn message(init: &str, store: &str, load: &str) -> String {
    format!(
        "{init}\nthread {{ data = 1; store(flag, 1, {store}) }}
thread {{ r1 = load(flag, {load}); if r1 == 1 {{ r2 = data }} }}\nexists r1 == 1 && r2 == 0"
    )
}

fn buffering(store: &str, load: &str) -> String {
    format!(
        "thread {{ store(x, 1, {store}); r1 = load(y, {load}) }}
thread {{ store(y, 1, {store}); r2 = load(x, {load}) }}\nexists r1 == 0 && r2 == 0"
    )
}

/// The text of each cheapest repair.
fn repairs(source: &str, on: &str) -> Vec<String> {
    fixed(source, on, Goal::Stated).repairs.into_iter().map(|repair| repair.source).collect()
}

fn kinds(source: &str, on: &str) -> Vec<ChangeKind> {
    fixed(source, on, Goal::Stated).repairs[0].changes.iter().map(|change| change.kind).collect()
}

#[test]
fn message_passing_gets_a_release_and_an_acquire_and_nothing_else() {
    for on in LANGUAGES {
        for init in ["", "init plain data = 0"] {
            assert_eq!(repairs(&message(init, "relaxed", "relaxed"), on), [message(init, "release", "acquire")]);
            assert_eq!(repairs(&message(init, "seq_cst", "relaxed"), on), [message(init, "seq_cst", "acquire")]);
        }
        let bare = message("", "release", "acquire")
            .replace("store(flag, 1, release)", "flag = 1")
            .replace("load(flag, acquire)", "flag");
        assert_eq!(repairs(&bare, on), [message("", "release", "acquire")]);
    }
}

#[test]
fn store_buffering_needs_seq_cst() {
    for on in LANGUAGES {
        assert!(allows(&buffering("release", "acquire"), model(on)));
        assert_eq!(repairs(&buffering("release", "acquire"), on), [buffering("seq_cst", "seq_cst")]);
        assert_eq!(kinds(example("SB+rel+acq"), on), [ChangeKind::Strengthen(SeqCst); 4]);
    }
}

#[test]
fn a_fence_is_added_where_it_saves_orderings() {
    assert_eq!(kinds(example("IRIW"), "cpp20"), [ChangeKind::ThreadFence(SeqCst); 2]);
}

#[test]
fn a_read_modify_write_and_a_fence_are_strengthened_too() {
    let strengthened = |orders: &[MemoryOrder]| Vec::from_iter(orders.iter().copied().map(ChangeKind::Strengthen));
    let last_out = "thread { a = 1; if fetch_add(n, 1, relaxed) == 1 { assert b == 1 } }
        thread { b = 1; if fetch_add(n, 1, relaxed) == 1 { assert a == 1 } }";
    assert_eq!(kinds(&format!("init plain a, plain b\n{last_out}"), "cpp20"), strengthened(&[AcqRel, AcqRel]));
    let failing = "thread { a = 1; store(f, 1, release) }
        thread { if cas(f, 5, 6, relaxed, relaxed) == 1 { assert a == 1 } }";
    assert!(repairs(failing, "cpp20")[0].contains("cas(f, 5, 6, relaxed, acquire)"));
    let fenced = buffering("relaxed", "relaxed").replace("; r", "; fence(acq_rel); r");
    assert_eq!(kinds(&fenced, "cpp20"), strengthened(&[SeqCst, SeqCst]));
    assert_eq!(kinds(&message("", "relaxed", "relaxed"), "cpp20"), strengthened(&[Release, Acquire]));
}

#[test]
fn a_location_becomes_atomic_only_where_no_ordering_helps() {
    let threads = "thread { data = 1; flag = 1 }\nthread { while flag == 0 { }; r1 = data }";
    let fix = fixed(&format!("init plain data, plain flag\n{threads}"), "cpp20", Goal::Stated);
    let repaired = "init plain data, flag
thread { data = 1; store(flag, 1, release) }\nthread { while load(flag, acquire) == 0 { }; r1 = data }";
    assert_eq!(fix.repairs[0].source, repaired);
    assert!(fix.sentence.ends_with("Making flag atomic and strengthening 2 orderings rules out the data race."));
    // An atomic counter would still lose an update.
    let counter = "init plain c = 0\nthread { c = c + 1 }\nthread { c = c + 1 }\nexists c == 1";
    assert_eq!(kinds(counter, "cpp20"), [ChangeKind::Lock(0); 2]);
}

#[test]
fn a_program_with_orderings_is_repaired_in_its_own_terms_on_a_processor() {
    for on in ["armv8", "rvwmo", "rmo", "womm"] {
        assert_eq!(repairs(&message("", "relaxed", "relaxed"), on)[0], message("", "release", "acquire"), "{on}");
    }
    assert_eq!(repairs(&message("", "relaxed", "relaxed"), "pso"), [message("", "release", "relaxed")]);
    assert_eq!(repairs(&buffering("release", "acquire"), "tso"), [buffering("seq_cst", "acquire")]);
}

/// Random programs in which each load and store of `x` and `y` has one of these orderings. For a load, `release` is `acquire`.
fn ordered_sources(seed: u64, count: usize, size: usize, orders: &'static [&str]) -> impl Iterator<Item = String> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut ordered = move |line: &str| {
        let order = orders[rng.usize(..orders.len())];
        match line.trim().split_once(" = ") {
            Some((to @ ("x" | "y"), value)) => format!("store({to}, {value}, {order})\n"),
            Some((to, from @ ("x" | "y"))) => format!("{to} = load({from}, {})\n", order.replace("release", "acquire")),
            None if line.trim() == "fence" => "fence(seq_cst)\n".to_owned(),
            _ => format!("{line}\n"),
        }
    };
    let features = Features { atomics: true, locks: true, ..Features::PLAIN };
    sources(seed, count, size, features).map(move |source| source.lines().map(&mut ordered).collect())
}

#[test]
fn repairs_of_programs_with_orderings_hold_on_every_family() {
    let mut repaired = 0;
    let shapes = ["SB+rel+acq", "MP+relaxed"].map(|name| example(name).to_owned());
    let random =
        ordered_sources(61, 40, 5, &["relaxed", "relaxed", "release"]).filter(|source| !source.contains("with"));
    for source in shapes.into_iter().chain(random) {
        for on in ["cpp20", "tso", "pc", "armv8", "lc", "cache-update", "pslo"] {
            repaired += fixed(&source, on, Goal::OnlySc).repairs.len().min(1);
        }
    }
    assert!(repaired > 20, "{repaired}");
}

#[test]
fn guarantees_hold_of_programs_with_orderings() {
    let mut guaranteed = [0; 2];
    let shapes = [example("IRIW+seq_cst").to_owned(), buffering("seq_cst", "seq_cst")];
    let random = ordered_sources(62, 40, 5, &["seq_cst"]).chain(ordered_sources(63, 40, 5, &["relaxed", "release"]));
    for source in shapes.into_iter().chain(random) {
        let Races { race, barrier } = raced(&source, "sc");
        if let Verdict::Violated(stretch) = &barrier.verdict {
            let execution = replayed(&parse(&source), Model::SC, &stretch.run).execution();
            let is_shown = |access: &Access| execution.event(access.event).unwrap().location == Some(access.location);
            assert!(stretch.races.as_flattened().iter().all(is_shown), "{source}");
        }
        let guarantees = [
            if let Verdict::Holds(guarantee) = race.verdict { Some(guarantee) } else { None },
            if let Verdict::Holds(guarantee) = barrier.verdict { Some(guarantee) } else { None },
        ];
        for (count, guarantee) in guaranteed.iter_mut().zip(guarantees) {
            for named in
                models::builtin().iter().filter(|named| guarantee.as_ref().is_some_and(|it| it.covers(named.model)))
            {
                assert_eq!(states(&source, named.model), states(&source, Model::SC), "{} on\n{source}", named.name);
                *count += 1;
            }
        }
    }
    assert!(guaranteed.iter().all(|&count| count > 30), "{guaranteed:?}");
}

fn raced(source: &str, on: &str) -> Races {
    races(&Subject::new(&parse(source), model(on)).unwrap(), Options::default()).finish()
}

#[test]
fn a_relaxed_flag_orders_nothing_whatever_model_is_chosen() {
    let racy = message("init plain data", "relaxed", "acquire");
    for on in ["sc", "rc11", "cpp20"] {
        let answer = raced(&racy, on).race;
        assert!(answer.guarantee.ends_with("undefined behaviour."), "{answer:?}");
        let Verdict::Violated(race) = answer.verdict else { panic!("no race on {on}") };
        let [store, load] = &race.accesses;
        assert_eq!((store.site.line, store.writes, load.site.line, load.writes), (2, true, 3, false));
        let run = replayed(&parse(&racy), race.model, &race.run);
        assert!(!HappensBefore::of(run.program(), &run.execution()).orders(store.event, load.event));
        assert!(raced(&message("init plain data", "release", "acquire"), on).race.verdict.holds());
    }
}

#[test]
fn atomics_do_not_race_and_only_seq_cst_ones_promise_sc() {
    let guarantee = |source: &str| match raced(source, "cpp20").race.verdict {
        Verdict::Holds(guarantee) => guarantee,
        other => panic!("{other:?}"),
    };
    assert!(!guarantee(example("SB")).covers(model("cpp20")));
    assert!(!guarantee(&buffering("release", "acquire")).covers(model("cpp20")));
    assert!(guarantee(&buffering("seq_cst", "seq_cst")).covers(model("cpp20")));
}

#[test]
fn a_release_sequence_decides_a_race() {
    let source = "init plain data\nthread { data = 1; store(f, 1, release); store(f, 2, relaxed) }
        thread { if load(f, acquire) == 2 { r1 = data } }";
    assert_eq!(LANGUAGES.map(|on| raced(source, on).race.verdict.holds()), [true, false]);
}

#[test]
fn the_two_languages_differ_by_load_buffering() {
    let found = compare(named("rc11"), named("cpp20"), Reach::default(), Options::default()).finish().found;
    let [None, Some(difference)] = found.differences else { panic!("{found:?}") };
    assert_eq!(difference.accesses, 4);
    assert_eq!(LANGUAGES.map(|on| allows(&difference.source, model(on))), [false, true]);
}
