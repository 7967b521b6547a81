use fencepost_answers::why::{Expectations, expect};
use fencepost_core::analysis::expect::Expectation;
use fencepost_core::analysis::reorderings;
use fencepost_core::{Bound, Model, Options, Search, Value};
use fencepost_generator::{Features, sources};

use crate::{example, model, parse, replayed};

fn checked(name: &str, on: &str, expectation: Expectation) -> Expectations {
    expect(&parse(example(name)), model(on), expectation, Options::default()).finish()
}

#[test]
fn a_surprise_has_its_run_and_the_pair_that_was_reordered() {
    let answer = checked("MP", "pso", Expectation::Sc);
    let [surprise] = &answer.surprises[..] else { panic!("{answer:?}") };
    assert_eq!(surprise.text, "1:r1=1 1:r2=0");
    assert_eq!(replayed(&parse(example("MP")), model("pso"), &surprise.run).outcome().as_ref(), Some(&surprise.values));
    let [pair] = &surprise.reorderings[..] else { panic!("{surprise:?}") };
    let marked = [&pair.earlier, &pair.later].map(|site| &example("MP")[site.span.clone()]);
    assert_eq!(marked, ["data = 1", "flag = 1"]);
    assert_eq!(pair.sentence, "Writer's `flag = 1` (line 5) took effect before `data = 1` (line 4).");
    assert_eq!(checked("MP", "tso", Expectation::Sc).sentence, "Exactly the expected final states can happen.");
}

#[test]
fn a_stale_read_is_told_from_a_reordering() {
    let answer = checked("IRIW", "pc", Expectation::Sc);
    let pairs = &answer.surprises[0].reorderings;
    assert!(!pairs.is_empty() && pairs.iter().all(|pair| pair.sentence.contains("already overwritten")), "{pairs:?}");
}

#[test]
fn ticked_states_give_surprises_and_impossible_expectations() {
    let state = |first, second| vec![Value::Int(first), Value::Int(second)];
    let answer = checked("SB", "sc", Expectation::States(vec![state(0, 0), state(0, 1), state(1, 0)]));
    assert_eq!((answer.surprise_count, &answer.surprises[0].values), (1, &state(1, 1)));
    assert_eq!(answer.impossible, [state(0, 0)]);
    assert_eq!(answer.surprises[0].reorderings, []);
}

#[test]
fn nothing_is_called_impossible_after_a_cut_search() {
    let inquiry = expect(
        &parse(example("SB")),
        model("tso"),
        Expectation::States(vec![vec![Value::ZERO; 2]]),
        Options::default(),
    );
    let answer = inquiry.stop();
    assert_eq!((answer.bound, answer.impossible.len()), (Some(Bound::Stopped), 0));
}

#[test]
fn every_surprise_has_a_reordering_and_no_run_of_sc_has() {
    let mut surprises = 0;
    for source in sources(31, 40, 5, Features::PLAIN) {
        let program = parse(&source);
        let on_sc = Search::new(&program, Model::SC, Options::default()).finish();
        for outcome in on_sc.report().outcomes {
            assert_eq!(reorderings(&replayed(&program, model("sc"), &on_sc.steps_to(outcome.witness).unwrap())), []);
        }
        for name in ["tso", "rmo", "pc", "parts-rmo", "armv8", "rc11", "cpp20"] {
            for surprise in expect(&program, model(name), Expectation::Sc, Options::default()).finish().surprises {
                assert!(!surprise.reorderings.is_empty(), "{} on {name}\n{source}", surprise.text);
                surprises += 1;
            }
        }
    }
    assert!(surprises > 10);
}

fn failures(source: &str, on: &str) -> Expectations {
    let answer = expect(&parse(source), model(on), Expectation::Sc, Options::default()).finish();
    assert!(!answer.failures.is_empty() && !answer.sentence.starts_with("Exactly"), "{answer:?}");
    answer
}

/// The statements of each pair that the first failure needs, the earlier first.
fn needed(source: &str, on: &str) -> Vec<[String; 2]> {
    let pairs = failures(source, on).failures.remove(0).reorderings;
    pairs.into_iter().map(|pair| [pair.earlier.text, pair.later.text]).collect()
}

#[test]
fn a_failed_assertion_is_no_all_clear_and_names_its_reordering() {
    let source = "thread { data = 1; flag = 1 }\nthread { if flag == 1 { assert data == 1 } }";
    let answer = failures(source, "pso");
    assert_eq!(answer.sentence, "No final state is a surprise, but a run can go wrong.");
    assert_eq!(answer.failures[0].reason, "That cannot happen on SC. The run needs this reordering:");
    assert_eq!(needed(source, "pso"), [["data = 1", "flag = 1"]]);
    for on in ["tso", "pso", "rmo", "armv8", "cache-update", "womm"] {
        assert!(!needed(example("peterson"), on).is_empty(), "{on}");
    }
}

#[test]
fn a_deadlock_names_the_reordering_that_led_to_it() {
    let source = "thread { x = 1; if y == 0 { acquire l } }\nthread { y = 1; if x == 0 { acquire l } }";
    assert!(failures(source, "tso").failures[0].sentence.contains("deadlock"));
    assert!(needed(source, "tso").iter().any(|[store, test]| store.ends_with("= 1") && test.starts_with("if")));
}

#[test]
fn a_failure_that_sc_has_too_blames_no_reordering() {
    let answer = failures(example("deadlock"), "pso");
    assert!(answer.failures[0].reason.starts_with("That needs no reordering"), "{answer:?}");
    assert_eq!(answer.failures[0].reorderings, []);
}

#[test]
fn a_hang_names_the_reordering_that_lost_the_wake_up() {
    let source = "thread { a = 1; if b == 0 { while go == 0 { } } }\nthread { b = 1; if a == 1 { go = 1 } }";
    assert!(failures(source, "tso").failures[0].sentence.contains("spins for ever"));
    let lost = [["a = 1", "if b == 0"], ["b = 1", "if a == 1"]];
    let pairs = needed(source, "tso");
    assert!(!pairs.is_empty() && pairs.iter().all(|pair| lost.iter().any(|lost| pair == lost)), "{pairs:?}");
}

#[test]
fn a_statement_of_several_accesses_says_which_was_reordered() {
    let source = "thread { x = 1\nr1 = y + z }\nthread { y = 1; fence; r2 = x }\ninit z = 0";
    let answer = expect(&parse(source), model("tso"), Expectation::Sc, Options::default()).finish();
    assert_eq!(
        answer.surprises[0].reorderings[0].sentence,
        "In P0's `r1 = y + z` (line 2), the load of y took effect before `x = 1` (line 1)."
    );
}
