use fencepost_core::{Options, Search, Step};
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

use super::*;

wasm_bindgen_test_configure!(run_in_browser);

fn run(state: &State) -> &Run {
    state.current().expect("the program can be read").1
}

fn after_random_steps(count: usize) -> State {
    let mut state = State::at("");
    (0..count).for_each(|dice| state.apply(Action::Move(Move::Random(dice))));
    state
}

fn surprise(state: &State) -> Vec<Step> {
    let subject = state.subject.as_ref().unwrap();
    let search = Search::new(&subject.program, subject.setup.model, Options::default()).finish();
    search.steps_to(search.report().outcome(&[Value::ZERO; 2]).unwrap().witness).unwrap()
}

#[wasm_bindgen_test]
fn a_link_keeps_the_edit_the_model_the_steps_the_position_and_the_tab() {
    let mut state = State::at("#example=MP&model=pso&view=graph");
    state.apply(Action::Edit(format!("// mine\n{}", state.source)));
    (0..3).for_each(|dice| state.apply(Action::Move(Move::Random(dice))));
    state.apply(Action::Move(Move::Back));
    let opened = State::at(&state.fragment());
    assert_eq!((&opened.source, opened.model.name.as_str(), opened.tab.name()), (&state.source, "pso", "graph"));
    assert_eq!((run(&opened).steps(), run(&opened).position()), (run(&state).steps(), 2));
    assert_eq!(opened.notice, None);
}

#[wasm_bindgen_test]
fn a_comment_keeps_the_run_and_a_new_instruction_ends_it() {
    let mut state = after_random_steps(2);
    let source = state.source.to_string();
    state.apply(Action::Edit(format!("{source}// a remark")));
    assert_eq!(run(&state).position(), 2);
    state.apply(Action::Edit(source.replace("x = 1", "x = 2")));
    assert!(run(&state).steps().is_empty());
}

#[wasm_bindgen_test]
fn an_error_stops_the_run_and_mending_it_brings_the_run_back() {
    let mut state = after_random_steps(2);
    let source = state.source.to_string();
    state.apply(Action::Edit(format!("{source} }}")));
    state.apply(Action::Move(Move::Back));
    assert!(state.current().is_none());
    state.apply(Action::Edit(source));
    assert_eq!(run(&state).position(), 2);
}

#[wasm_bindgen_test]
fn a_shown_run_plays_to_its_end_and_stops() {
    let mut state = State::at("");
    let steps = surprise(&state);
    state.apply(Action::Move(Move::Show(steps.clone())));
    assert_eq!((run(&state).position(), state.player.playing), (0, Playing::Recorded));
    steps.iter().for_each(|_| state.apply(Action::Move(Move::Tick(0))));
    assert_eq!((run(&state).outcome(), state.player.playing), (Some(vec![Value::ZERO; 2]), Playing::No));
}

#[wasm_bindgen_test]
fn steps_that_decide_nothing_are_taken_and_undone_with_the_one_before() {
    let mut state = State::at("#source=thread P0 { x = 1; r1 = 2; r2 = r1 + 1; y = r2 }&model=sc");
    state.apply(Action::Move(Move::Random(0)));
    assert_eq!(run(&state).position(), 3);
    state.apply(Action::Move(Move::Back));
    assert_eq!(run(&state).position(), 0);
    state.apply(Action::Move(Move::SetAutomatic(false)));
    state.apply(Action::Move(Move::Forward));
    assert_eq!(run(&state).position(), 1);
}

#[wasm_bindgen_test]
fn a_link_whose_steps_do_not_fit_opens_the_rest_and_says_so() {
    let mut link = after_random_steps(4).link();
    link.model = models::named("sc").cloned();
    let opened = State::at(&link.fragment());
    assert_eq!(opened.model.name, "sc");
    assert!(opened.notice.unwrap().contains("of this link's 4 steps"));
}

#[wasm_bindgen_test]
fn a_link_with_nothing_to_open_leaves_the_program() {
    let mut state = State::at("#source=thread Mine { x = 1 }");
    state.apply(Action::OpenLink("#example=no-such".to_owned()));
    assert_eq!(state.source, "thread Mine { x = 1 }");
    assert!(state.notice.unwrap().contains("no-such"));
}
