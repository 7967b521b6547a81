use std::rc::Rc;

use fencepost_answers::questions;
use fencepost_core::analysis::why_not::{Removal, Verdict, WhyNot, without};
use fencepost_core::{Bound, Options, Value};

use crate::support::{model, parse};
use crate::{example, is_witness, named, replayed};

/// The answer, with the run of each explanation checked.
fn asked(source: &str, on: &str) -> WhyNot {
    let program = parse(source);
    let answer = questions::why_not(&program, named(on)).ask(Options::default()).finish();
    assert_eq!(answer.bound, None);
    for explanation in &answer.explanations {
        let relaxed =
            explanation.source.as_deref().map_or_else(|| Rc::new(without(&program, &explanation.removals)), parse);
        let run = replayed(&relaxed, explanation.model, &explanation.run);
        assert!(is_witness(&run) || !run.execution().faults.is_empty(), "{explanation:?}");
    }
    answer
}

fn removals(name: &str, on: &str) -> Vec<Vec<Removal>> {
    asked(example(name), on).explanations.into_iter().map(|explanation| explanation.removals).collect()
}

#[test]
fn a_rule_is_named_with_the_model_that_lacks_it() {
    let answer = asked(example("MP"), "tso");
    assert_eq!(answer.sentence, "No: tso keeps Writer's two stores in order (st→st). pso does not.");
    assert_eq!(answer.explanations[0].model, model("pso"));
    for (name, on, weaker) in
        [("IRIW", "tso", "pc"), ("MP", "parts-tso", "parts-pso"), ("LB", "lc", "womm"), ("CoRR", "armv8", "rmo")]
    {
        assert_eq!(asked(example(name), on).explanations[0].model_name.as_deref(), Some(weaker));
    }
}

#[test]
fn each_part_of_a_program_can_be_what_stops_it() {
    assert_eq!(removals("SB+fences", "tso"), [[Removal::Fence(0, 1)], [Removal::Fence(1, 1)]]);
    assert_eq!(removals("counter+lock", "tso"), [[Removal::Lock(0)]]);
    assert_eq!(removals("counter+fetch_add", "sc"), [[Removal::Atomicity(0, 0)], [Removal::Atomicity(1, 0)]]);
    assert_eq!(removals("MP+rel+acq", "rmo"), [[Removal::Ordering(0, 1)], [Removal::Ordering(1, 0)]]);
    for name in ["LB+datas", "LB+ctrls"] {
        assert_eq!(removals(name, "rmo"), [0, 1].map(|thread| [Removal::Dependency(thread, 0, Value::Int(1))]));
    }
    assert_eq!(removals("arm-MP+dmb+ctrlisb", "armv8").len(), 3);
}

#[test]
fn a_spin_loop_is_a_dependency() {
    let source = "thread { while x == 0 { }; y = 1 }\nthread { r1 = y; fence; x = 1 }\nexists r1 == 1";
    let answer = asked(source, "rmo");
    assert!(answer.explanations.iter().any(|found| found.removals == [Removal::Dependency(0, 0, Value::Int(1))]));
}

#[test]
fn a_fence_and_a_rule_may_both_stand_in_the_way() {
    let first = &asked(example("MP+fences"), "tso").explanations[0];
    assert_eq!((&first.removals[..], first.model), (&[Removal::Fence(0, 1)][..], model("pso")));
}

#[test]
fn an_assertion_is_asked_about_when_there_is_no_condition() {
    assert_eq!(removals("chase-lev+fences", "tso")[0].len(), 1);
    assert_eq!(asked("thread { x = 1 }", "sc").verdict, Verdict::NothingAsked);
}

#[test]
fn what_no_model_allows_is_said_so() {
    let threads = "thread { x = 1; x = 2 }\nthread { r1 = x }\n";
    assert_eq!(
        asked(&format!("{threads}exists x == 7"), "tso").sentence,
        "No model could allow it: nobody writes 7 to x."
    );
    assert!(asked(&format!("{threads}exists r1 == 7 && x == 2"), "womm").sentence.contains("nobody writes 7 to x"));
    assert_eq!(asked(&format!("{threads}exists r1 == 1 && r1 == 2"), "tso").verdict, Verdict::Impossible);
}

#[test]
fn what_is_allowed_has_its_run() {
    let answer = asked(example("SB"), "tso");
    assert!(is_witness(&replayed(&parse(example("SB")), model("tso"), &answer.run.unwrap())));
}

#[test]
fn one_state_can_be_asked_about() {
    let question =
        |state: [i64; 2]| questions::why_not(&parse(example("SB")), named("sc")).about(&state.map(Value::Int));
    assert_eq!(question([0, 1]).ask(Options::default()).finish().verdict, Verdict::Allowed);
    assert_eq!(question([0, 0]).ask(Options::default()).finish().verdict, Verdict::Stopped);
    let stopped = question([0, 0]).ask(Options::default()).stop();
    assert_eq!((stopped.verdict, stopped.bound), (Verdict::Unknown, Some(Bound::Stopped)));
}
