use fencepost_core::analysis::expect::{Expectation, Expectations, expect};
use fencepost_core::analysis::reorderings;
use fencepost_core::{Bound, Options, Value};

use crate::support::{Features, model, parse, search, sources};
use crate::{example, replayed};

fn held(name: &str, on: &str, expectation: Expectation) -> Expectations {
    expect(&parse(example(name)), model(on), expectation, Options::default()).finish()
}

#[test]
fn a_surprise_has_its_run_and_the_pair_that_was_reordered() {
    let answer = held("MP", "pso", Expectation::Sc);
    let [surprise] = &answer.surprises[..] else { panic!("{answer:?}") };
    assert_eq!(surprise.text, "1:r1=1 1:r2=0");
    assert_eq!(replayed(&parse(example("MP")), model("pso"), &surprise.run).outcome().as_ref(), Some(&surprise.values));
    let [pair] = &surprise.reorderings[..] else { panic!("{surprise:?}") };
    let marked = [&pair.earlier, &pair.later].map(|site| &example("MP")[site.span.clone()]);
    assert_eq!((marked, pair.is_stale), (["data = 1", "flag = 1"], false));
    assert_eq!(held("MP", "tso", Expectation::Sc).sentence, "Exactly the expected final states can happen.");
}

#[test]
fn a_stale_read_is_told_from_a_reordering() {
    let answer = held("IRIW", "pc", Expectation::Sc);
    let pairs = &answer.surprises[0].reorderings;
    assert!(!pairs.is_empty() && pairs.iter().all(|pair| pair.is_stale), "{pairs:?}");
}

#[test]
fn ticked_states_give_surprises_and_impossible_expectations() {
    let state = |first, second| vec![Value::Int(first), Value::Int(second)];
    let answer = held("SB", "sc", Expectation::States(vec![state(0, 0), state(0, 1), state(1, 0)]));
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
        let (program, on_sc) = (parse(&source), search(&source, model("sc"), false));
        for outcome in on_sc.report().outcomes {
            assert_eq!(reorderings(&replayed(&program, model("sc"), &on_sc.steps_to(outcome.witness).unwrap())), []);
        }
        for name in ["tso", "rmo", "pc", "parts-rmo", "armv8"] {
            for surprise in expect(&program, model(name), Expectation::Sc, Options::default()).finish().surprises {
                assert!(!surprise.reorderings.is_empty(), "{} on {name}\n{source}", surprise.text);
                surprises += 1;
            }
        }
    }
    assert!(surprises > 10);
}
