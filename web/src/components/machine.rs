//! The machine's pane: the drawing, and how its run has ended.

use std::rc::Rc;

use fencepost_answers::models::NamedModel;
use fencepost_core::execution::Execution;
use fencepost_core::{Model, Run, Status};
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::StateProps;
use crate::drawings::shared::Scene;
use crate::parts::{Fetch, use_parts};
use crate::pointing::use_pointing;
use crate::state::{Action, Dispatch, Move};
use crate::{drawings, host, words};

#[component]
pub fn MachinePane(StateProps { state, dispatch }: &StateProps) -> Html {
    let is_stale = state.error().is_some();
    let fetch = use_parts(state.awaited().into_iter().collect());
    use_effect_with((state.awaited(), fetch == Fetch::Ready, dispatch.clone()), |(awaited, is_ready, dispatch)| {
        if awaited.is_some() && *is_ready {
            dispatch.emit(Action::Resume);
        }
    });
    let stage = match state.subject.as_ref().zip(state.player.run.as_ref()) {
        Some((subject, run)) => html! { <Stage run={run.clone()} model={subject.setup.model} {dispatch} /> },
        None if state.awaited().is_some() => fetch.show(Html::default),
        None => html! { <p class="empty">{"The machine is drawn here, once the program can be run."}</p> },
    };
    let class = state.model.model.descriptor().class;
    let set_automatic =
        |event: Event| Action::Move(Move::SetAutomatic(event.target_unchecked_into::<HtmlInputElement>().checked()));
    html! {
        <main class="machine" aria-labelledby="machine-heading">
            <div class="pane-head">
                <div class="actions">
                    <h2 class="heading" id="machine-heading">{"Machine"}</h2>
                    if let Some(class) = class {
                        <span class="badge" data-tip="Its class: strong, weak, weakest or hybrid">
                            {format!("{class} model")}
                        </span>
                    }
                </div>
                <label class="switch"
                    data-tip="Steps that decide nothing, such as arithmetic and branches, are taken for you">
                    <input type="checkbox" checked={state.player.automatic} onchange={dispatch.reform(set_automatic)} />
                    {"Take routine steps"}
                </label>
            </div>
            <div class={classes!("stage", (is_stale && state.subject.is_some()).then_some("stale"))} inert={is_stale}
                tabindex="0">
                {stage}
            </div>
        </main>
    }
}

#[derive(PartialEq, Properties)]
struct StageProps {
    run: Run,
    model: Model,
    dispatch: Dispatch,
}

#[component]
fn Stage(StageProps { run, model, dispatch }: &StageProps) -> Html {
    let moment = use_memo(run.clone(), |run| {
        // The old drawing is still on the screen.
        host::before_step();
        (Rc::from(run.offers()), Rc::new(run.execution()))
    });
    // Only a new program or model changes the scale, so that nothing jumps between steps.
    use_effect_with((std::ptr::from_ref(run.program()), *model), |_| host::fit_before_paint());
    let last_position = use_mut_ref(|| 0);
    use_effect_with(run.clone(), move |run| host::after_step(last_position.replace(run.position()) <= run.position()));
    let scene = Scene {
        run: run.clone(),
        model: *model,
        offers: Rc::clone(&moment.0),
        execution: Rc::clone(&moment.1),
        pointing: use_pointing(),
        on_steps: use_callback(dispatch.clone(), |steps, dispatch| dispatch.emit(Action::Move(Move::Take(steps)))),
        on_model: use_callback(dispatch.clone(), |model, dispatch| {
            dispatch.emit(Action::ChooseModel(NamedModel::of(model)))
        }),
    };
    html! {
        <>
            <div class="drawing" tabindex="-1">{drawings::view(scene)}</div>
            <div class="endings" role="status">{ending(run, &moment.1)}</div>
        </>
    }
}

fn ending(run: &Run, execution: &Execution) -> Html {
    let program = run.program();
    if let Some(values) = run.outcome() {
        return html! {
            <p class="ending" data-testid="final-state" data-values={words::values(program, &values)}>
                <b>{"Final state"}</b><code>{words::final_state(program, &values)}</code>
                if program.filter.is_some() { <span class="soft">{"(listed only if it passes the filter)"}</span> }
            </p>
        };
    }
    let (title, text) = match (run.status(), execution.faults.first()) {
        (_, Some(&fault)) => ("Failure", format!("{}.", fencepost_core::execution::describe_fault(program, fault))),
        (Status::Deadlock, _) => ("Deadlock", "Every thread that has not ended waits for a lock.".to_owned()),
        (Status::Abandoned, _) if has_given_up(run) => ("No final state", "A guess was given up.".to_owned()),
        (Status::Abandoned, _) => ("No final state", "An assumption turned out false.".to_owned()),
        _ if run.enabled().is_empty() => ("No step is left", "Undo a step, and choose another way.".to_owned()),
        _ => return Html::default(),
    };
    html! { <p class="ending bad" data-testid="ending"><b>{title}</b><span>{text}</span></p> }
}

/// Whether the run has given up a value that FutureRead guessed.
fn has_given_up(run: &Run) -> bool {
    run.steps()[..run.position()].iter().any(|step| step.action.name() == "give-up")
}
