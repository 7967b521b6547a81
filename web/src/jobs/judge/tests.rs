use wasm_bindgen_test::wasm_bindgen_test;

use super::*;

const SB: &str = "thread P0 { x = 1; r1 = y }\nthread P1 { y = 1; r2 = x }\nexists r1 == 0 && r2 == 0";

fn model(name: &str) -> Model {
    fencepost_answers::models::named(name).unwrap().model
}

fn judged(source: &str, name: &str, answer: Answer) -> Judgement {
    let mut task = Judge { setup: Setup { source: source.to_owned(), model: model(name) }, answer }.start().unwrap();
    while !task.advance() {}
    task.report().unwrap()
}

fn end_of(source: &str, name: &str, evidence: &Evidence) -> String {
    let Evidence::Run(steps) = evidence else { panic!("{evidence:?} is not a run") };
    ending(&replayed(&read(source, model(name)).unwrap(), model(name), steps))
}

#[wasm_bindgen_test]
fn a_prediction_offers_the_same_states_whether_or_not_they_can_happen() {
    let on_sc = judged(SB, "sc", Answer::Predict).evidence;
    let on_tso = judged(SB, "tso", Answer::Predict).evidence;
    assert!(on_sc.iter().map(|choice| &choice.0).eq(on_tso.iter().map(|choice| &choice.0)));
    assert_eq!(on_sc[0], ("r1=0 r2=0".to_owned(), Evidence::Impossible));
    for (state, run) in &on_tso {
        assert_eq!(end_of(SB, "tso", run), format!("`{state}`"));
    }
}

#[wasm_bindgen_test]
fn a_run_that_misses_is_shown_how_to_go_on() {
    let choices = judged(SB, "tso", Answer::Predict).evidence;
    for (index, (_, run)) in choices.into_iter().enumerate() {
        let Evidence::Run(steps) = run else { panic!("TSO allows all four") };
        let judgement = judged(SB, "tso", Answer::Reach(steps));
        assert_eq!(judgement.mark, if index == 0 { Mark::Right } else { Mark::Wrong });
        assert!(index == 0 || end_of(SB, "tso", &judgement.evidence[0].1) == "`r1=0 r2=0`");
    }
}

#[wasm_bindgen_test]
fn a_program_with_no_condition_has_its_most_surprising_end_to_reach() {
    let task = |source| judged(source, "tso", Answer::Reach(Vec::new())).task;
    assert!(task(SB.split_once("exists").unwrap().0).contains("r1=0 r2=0"));
    assert!(task("thread A { x = 1 }\nthread B { assert x == 0 }").contains("failure"));
    assert!(task("thread A { with a { with b { } } }\nthread B { with b { with a { } } }").contains("deadlock"));
}

#[wasm_bindgen_test]
fn only_the_fewest_fences_that_work_are_right() {
    let fenced = |answer: &str| judged(SB, "tso", Answer::Fence(answer.to_owned()));
    assert_eq!(fenced(&SB.replace("; r", "\n  fence(w, r) // here\n  r")).mark, Mark::Right);

    let too_weak = SB.replace("; r", "; fence(w, w); r");
    assert_eq!(end_of(&too_weak, "tso", &fenced(&too_weak).evidence[0].1), "`r1=0 r2=0`");

    let too_many = fenced(&SB.replace("; r", "; fence; fence; r"));
    let (Mark::Wrong, Evidence::Program(cheaper)) = (too_many.mark, &too_many.evidence[0].1) else { panic!() };
    assert_eq!(fenced(cheaper).mark, Mark::Right);

    for changed in [SB.replace("r2 == 0", "r2 == 7"), SB.replace("r1 = y", "r1 = x"), format!("init y = 1\n{SB}")] {
        assert!(fenced(&changed).reason.starts_with("Add only fences"), "{changed}");
    }
}

#[wasm_bindgen_test]
fn an_exercise_with_no_exact_answer_is_refused() {
    assert_eq!(judged(SB, "sc", Answer::Reach(Vec::new())).mark, Mark::Unfit);
    for name in ["sc", "womm"] {
        assert_eq!(judged(SB, name, Answer::Fence(SB.to_owned())).mark, Mark::Unfit);
    }
    assert!(judged("thread A { while 1 { x = 1 } }", "tso", Answer::Predict).mark == Mark::Unfit);
}
