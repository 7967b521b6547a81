use fencepost_answers::models;
use fencepost_answers::why::{Verdict, why_not};
use fencepost_core::{Bound, Options, Value};
use fencepost_generator::{Features, sources};

use crate::{asked, causes, example, model, parse, replayed};

#[test]
fn a_rule_is_named_with_the_model_that_lacks_it() {
    let answer = asked(example("MP"), "tso");
    assert_eq!(answer.message(), "No: tso keeps Writer's two stores in order (st→st). pso does not.");
    assert_eq!(answer.explanations[0].model, model("pso"));
    for (name, on, weaker) in [("IRIW", "tso", "pc"), ("MP", "parts-tso", "parts-pso"), ("LB", "lc", "womm")] {
        assert_eq!(asked(example(name), on).explanations[0].model_name.as_deref(), Some(weaker));
    }
}

#[test]
fn a_fence_or_a_lock_is_struck_out_of_the_text_as_it_was_written() {
    let source =
        "thread {\n  x = 1 // first\n  fence\n  r1 = y\n}\nthread { y = 1; fence; r2 = x }\nexists r1 == 0 && r2 == 0";
    assert_eq!(causes(source, "tso"), ["P0's `fence` (line 3)", "P1's `fence` (line 6)"]);
    let texts: Vec<_> = asked(source, "tso").explanations.into_iter().map(|found| found.source.unwrap()).collect();
    assert_eq!(texts, [source.replacen("fence", "// fence", 1), source.replace("; fence", "; ")]);
    assert_eq!(causes(example("counter+lock"), "tso"), ["the lock l"]);
    assert_eq!(causes(example("arm-MP+dmb+ctrlisb"), "armv8").len(), 3);
}

#[test]
fn a_fence_and_a_rule_may_both_stand_in_the_way() {
    let first = &asked(example("MP+fences"), "tso").explanations[0];
    assert_eq!((first.sites[0].text.as_str(), first.model), ("fence(w, w)", model("pso")));
}

#[test]
fn the_ordering_of_an_atomic_is_told_from_its_atomicity() {
    let source = "RISCV publish\n{ 0:a0=data; 0:a1=flag; 1:a0=data; 1:a1=flag; }\nP0 | P1 ;\nli t0,1 | lw.aq t1,0(a1) ;\n\
                  sw t0,0(a0) | lw t2,0(a0) ;\namoadd.w.rl t1,t0,(a1) | ;\nexists (1:t1=1 /\\ 1:t2=0)";
    assert_eq!(
        causes(source, "rvwmo"),
        [
            "the release ordering of P0's `amoadd.w.rl t1,t0,(a1)` (line 6)",
            "the acquire ordering of P1's `lw.aq t1,0(a1)` (line 4)"
        ]
    );
    let answer = asked(example("counter+fetch_add"), "sc");
    assert!(answer.headline.starts_with("No: the atomicity of P0's"), "{answer:?}");
    assert!(answer.message().ends_with("would have to come between its load and its store."), "{answer:?}");
    assert!(causes(example("SB+swaps"), "tso")[0].starts_with("the full fence that comes with P0's"));
}

#[test]
fn a_read_is_never_called_unordered_with_a_later_store_of_its_own() {
    let source = "thread { r1 = x; x = 1 + (r1 ^ r1); y = 1 }\nthread { r2 = y; fence; r3 = z }\nthread { z = 1; fence; r4 = x }\n\
                  exists r2 == 1 && r3 == 0 && r4 == 0";
    let run = asked(source, "armv8").run.unwrap();
    let sentences: Vec<_> = run.into_iter().filter_map(|line| line.sentence).collect();
    assert!(sentences.contains(&"P0 read x = 0 from the history.".to_owned()), "{sentences:?}");
}

#[test]
fn an_exclusive_pair_is_called_so() {
    let source = "RISCV both-win\n{ 0:a0=l; 1:a0=l; 0:t0=1; 1:t0=2; }\nP0 | P1 ;\nlr.w t1,0(a0) | lr.w t1,0(a0) ;\n\
                  sc.w t2,t0,0(a0) | sc.w t2,t0,0(a0) ;\nexists (0:t1=0 /\\ 0:t2=0 /\\ 1:t1=0 /\\ 1:t2=0)";
    assert_eq!(
        causes(source, "rvwmo")[0],
        "the exclusive pair of P0's `lr.w t1,0(a0)` (line 4) and `sc.w t2,t0,0(a0)` (line 5)"
    );
    let run = &asked(source, "rvwmo").explanations[0].run;
    assert_eq!(run.iter().filter(|line| line.sentence.as_ref().unwrap().contains(" read l = ")).count(), 2, "{run:?}");
}

#[test]
fn a_dependency_is_named_by_its_kind_and_its_ends() {
    assert_eq!(
        causes(example("LB+datas"), "rmo")[0],
        "the data dependency from P0's `r1 = x` (line 4) to `y = 1 + (r1 ^ r1)` (line 5)"
    );
    assert_eq!(
        causes(example("LB+ctrls"), "armv8")[0],
        "the control dependency from P0's `r1 = x` (line 4) through `if r1 == 1` (line 5)"
    );
    assert!(causes(example("MP+fence+addr"), "armv8")[1].starts_with("the address dependency from Reader's"));
    let spinning = "thread { while x == 0 { }; y = 1 }\nthread { r1 = y; fence; x = 1 }\nexists r1 == 1";
    assert!(causes(spinning, "rmo").contains(&"the control dependency on P0's `while x == 0` (line 1)".to_owned()));
}

#[test]
fn coherence_is_called_so_on_every_model_that_keeps_it() {
    let cases = [
        (
            "thread { x = 1 }\nthread { r1 = x; r2 = x }\nexists r1 == 1 && r2 == 0",
            "x starts as 0; P1 reads x = 1 (line 2) and then reads x = 0 (line 2).",
        ),
        ("thread { x = 1\nx = 2 }\nexists x == 1", "x ends as 1 although P0 writes x = 2 (line 2)."),
        (
            "thread { x = 1\nr1 = x }\nexists r1 == 0",
            "x starts as 0; P0 writes x = 1 (line 1) and then reads x = 0 (line 2).",
        ),
        (
            "thread { r1 = x\nx = 1 }\nexists r1 == 1",
            "P0 reads x = 1 (line 1) from a store that it makes only later (line 2).",
        ),
    ];
    for (source, clash) in cases {
        for on in ["sc", "tso", "powerpc", "parts-pso", "armv8", "rvwmo", "cpp20"] {
            let message = asked(source, on).message();
            assert!(
                message.contains("coherence stops it") && message.ends_with(clash) && !message.contains('→'),
                "{on}: {message}"
            );
        }
    }
    // A counter's values have no bound, and the release is in the way only on a machine that breaks coherence.
    for source in [
        "thread { x = 1; r1 = fetch_add(x, 2) }\nexists r1 == 0",
        "thread { x = 1; store_release(y, 1); r1 = x }\nthread { r2 = x }\nexists r1 == 0",
    ] {
        assert_eq!(asked(source, "cpp20").headline, "No: coherence stops it.");
    }
    let counter = asked("thread { c = c + 1 }\nthread { c = c + 1 }\nexists c == 0", "sc").message();
    assert!(counter.ends_with("c ends as 0 although P0 writes c = 1 (line 1)."), "{counter}");
    // Here the model lets two loads of one location swap, so only the fence is to blame.
    let fenced = "thread { x = 1 }\nthread { r1 = x; fence; r2 = x }\nexists r1 == 1 && r2 == 0";
    assert_eq!(causes(fenced, "rmo"), ["P1's `fence` (line 2)"]);
}

#[test]
fn a_claim_that_holds_is_said_to_hold() {
    let threads = "thread { data = 1; flag = 1 }\nthread { r1 = flag; r2 = data";
    let rule = "tso keeps P0's two stores in order (st→st). pso does not.";
    for claim in ["forall r1 == 0 || r2 == 1", "forbidden r1 == 1 && r2 == 0"] {
        assert_eq!(
            asked(&format!("{threads} }}\n{claim}"), "tso").message(),
            format!("The condition always holds: {rule}")
        );
    }
    let asserting = format!("{threads}; assert r1 == 0 || r2 == 1 }}");
    assert_eq!(asked(&asserting, "tso").message(), format!("Every assertion always holds: {rule}"));
    assert_eq!(asked("thread { x = 1 }", "sc").verdict, Verdict::NothingAsked);
}

#[test]
fn runs_that_go_wrong_are_not_passed_over() {
    let always = asked("thread { r1 = 1\nr2 = 4 / x }\nthread { r3 = x }\ninit x = 0\nexists r1 == 1", "tso").message();
    assert!(
        always.starts_with("No run reaches a final state on tso: every run faults.") && always.contains("line 2"),
        "{always}"
    );
    let sometimes = asked("thread { x = 1 }\nthread { r1 = x; assert r1 == 0 }\nexists r1 == 1", "tso").message();
    assert!(sometimes.starts_with("No: P1's `assert r1 == 0` (line 2) stops it."), "{sometimes}");
    assert!(sometimes.contains("But a run can go wrong: P1 failed"), "{sometimes}");
    assert_eq!(
        causes("thread { x = 1 }\nthread { r1 = x; assume r1 == 0 }\nexists r1 == 1", "tso"),
        ["P1's `assume r1 == 0` (line 2)"]
    );
}

#[test]
fn a_claim_about_the_runs_that_end_comes_with_those_that_hang() {
    let source =
        "thread { a = 1; if b == 0 { while go == 0 { } } }\nthread { b = 1; if a == 1 { go = 1 } }\nforall b == 1";
    let message = asked(source, "tso").message();
    assert!(
        message.starts_with("The condition holds in every run that ends") && message.contains("there is a hang"),
        "{message}"
    );
    assert!(asked(source, "sc").message().starts_with("The condition always holds"));
}

#[test]
fn what_no_model_allows_is_said_so() {
    let about = |condition: &str| asked(&format!("thread {{ x = 1; x = 2 }}\nthread {{ r1 = x }}\n{condition}"), "tso");
    assert_eq!(about("exists x == 7").message(), "No model could allow it: nobody writes 7 to x.");
    assert_eq!(about("forall x != 7").message(), "The condition always holds, on any model: nobody writes 7 to x.");
    assert!(about("exists r1 == 7 && x == 2").message().contains("nobody writes 7 to x"));
    assert!(about("exists r1 == 1 && r1 == 2").message().starts_with("No built-in model allows it"));
}

#[test]
fn one_state_can_be_asked_about() {
    let program = parse(example("SB"));
    let ask = |state: [i64; 2]| {
        why_not(example("SB"), &program, models::named("sc").unwrap(), Some(&state.map(Value::Int)), Options::default())
    };
    let steps: Vec<_> = ask([0, 1]).finish().run.unwrap().iter().map(|line| line.step).collect();
    assert_eq!(replayed(&program, model("sc"), &steps).outcome().unwrap(), [0, 1].map(Value::Int));
    assert_eq!(ask([0, 0]).finish().verdict, Verdict::Stopped);
    let stopped = ask([0, 0]).stop();
    assert_eq!((stopped.verdict, stopped.bound), (Verdict::Unknown, Some(Bound::Stopped)));
}

/// What one model allows and a stronger one does not always has a cause there.
#[test]
fn every_state_of_a_weaker_model_is_explained() {
    let mut explained = 0;
    for source in sources(7, 30, 5, Features::PLAIN) {
        let program = parse(&source);
        let states =
            |on| fencepost_core::Search::new(&program, model(on), Options::default()).finish().report().outcomes;
        let weak = states("itanium");
        for on in ["tso", "armv8", "rc11"] {
            let strong = states(on);
            let Some(state) = weak.iter().find(|state| strong.iter().all(|own| own.values != state.values)) else {
                continue;
            };
            let answer =
                why_not(&source, &program, models::named(on).unwrap(), Some(&state.values), Options::default())
                    .finish();
            assert_eq!(answer.verdict, Verdict::Stopped, "{:?} on {on}\n{source}", state.values);
            explained += 1;
        }
    }
    assert!(explained > 5, "{explained}");
}
