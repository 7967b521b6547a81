//! The pane of the lesson or the exercise. `web/js/guide` draws it, from the view that is made here.

use js_sys::{Array, Object, Reflect};
use wasm_bindgen::prelude::*;
use yew::prelude::*;

use crate::components::StateProps;
use crate::jobs::judge::{Evidence, Judge, Judgement, judgement};
use crate::parts::{self, Fetch, use_parts};
use crate::state::{Action, Dispatch, Move, State, Teach};
use crate::worker::use_job;
use crate::{host, words};

#[component]
pub fn Guide(StateProps { state, dispatch }: &StateProps) -> Html {
    let node = use_node_ref();
    let job = use_job(state.teaching.exercise.as_ref().map(|exercise| {
        Judge::new(exercise.kind, &exercise.original, state.model.model)
            .answered(&state.source, state.current().map(|(_, run)| run))
    }));
    // The job waits for these too, but the pane has no place to offer another try.
    let fetch = use_parts(if state.teaching.exercise.is_some() { parts::analyses() } else { Vec::new() });
    let pane = node.clone();
    let view = view(state, judgement(&job).filter(|_| fetch == Fetch::Ready), dispatch);
    use_effect(move || pane.get().iter().for_each(|pane| host::show_guide(pane, &view)));
    match fetch {
        Fetch::Failed { .. } => html! { <div class="guide-pane">{fetch.show(Html::default)}</div> },
        Fetch::Ready | Fetch::Pending => html! { <aside ref={node} class="guide-pane" aria-label="Lesson" /> },
    }
}

fn object(fields: &[(&str, JsValue)]) -> JsValue {
    let object = Object::new();
    for (name, value) in fields {
        Reflect::set(&object, &(*name).into(), value).ok();
    }
    object.into()
}

/// The `View` of `web/js/guide/index.js`.
fn view(state: &State, judgement: Option<Judgement>, dispatch: &Dispatch) -> JsValue {
    let exercise = state.teaching.exercise.as_ref().map(|exercise| {
        object(&[
            ("kind", exercise.kind.name().into()),
            ("name", exercise.name.as_str().into()),
            ("caption", exercise.caption.as_str().into()),
            ("original", exercise.original.as_str().into()),
            ("source", state.source.as_str().into()),
            ("model", words::model_title(&state.model).into()),
            ("steps", (state.current().map_or(0, |(_, run)| run.steps().len()) as u32).into()),
            ("judgement", judgement.as_ref().map(describe).into()),
        ])
    });
    let dispatch = dispatch.clone();
    let evidence = judgement.map(|judgement| judgement.evidence).unwrap_or_default();
    let act = move |command: String, index: usize| {
        dispatch.emit(match (command.as_str(), evidence.get(index)) {
            ("show", Some((_, Evidence::Run(steps)))) => Action::Move(Move::Show(steps.clone())),
            ("show", Some((_, Evidence::Program(source)))) => Action::Teach(Teach::Restart(Some(source.clone()))),
            ("restart", _) => Action::Teach(Teach::Restart(None)),
            ("leave", _) => Action::Teach(Teach::LeaveExercise),
            ("contents", _) => Action::Teach(Teach::Lesson(Some(String::new()))),
            _ => Action::Teach(Teach::Lesson(None)),
        });
    };
    object(&[
        ("lesson", state.teaching.lesson.as_deref().into()),
        ("source", state.source.as_str().into()),
        ("model", state.model.name.as_str().into()),
        ("exercise", exercise.into()),
        ("act", Closure::<dyn Fn(String, usize)>::new(act).into_js_value()),
    ])
}

fn describe(judgement: &Judgement) -> JsValue {
    let item = |(label, evidence): &(String, Evidence)| {
        let shows = match evidence {
            Evidence::Impossible => None,
            Evidence::Run(_) => Some("run"),
            Evidence::Program(_) => Some("program"),
        };
        object(&[("label", label.as_str().into()), ("shows", shows.into())])
    };
    object(&[
        ("mark", ["open", "right", "wrong", "unfit"][judgement.mark as usize].into()),
        ("task", judgement.task.as_str().into()),
        ("reason", judgement.reason.as_str().into()),
        ("evidence", judgement.evidence.iter().map(item).collect::<Array>().into()),
    ])
}
