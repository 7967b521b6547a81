//! The machine's pane: the drawing, and how its run has ended.

use std::rc::Rc;

use fencepost_answers::models::NamedModel;
use fencepost_core::{Model, Run};
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::ending::Ending;
use crate::drawings::shared::Scene;
use crate::jobs::Setup;
use crate::parts::{Fetch, use_parts};
use crate::pointing::use_pointing;
use crate::state::{Action, Dispatch, Move, State};
use crate::{drawings, host};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub state: State,
    /// Whether the search has found a run that hangs.
    pub can_hang: bool,
    pub dispatch: Dispatch,
}

#[component]
pub fn MachinePane(Props { state, can_hang, dispatch }: &Props) -> Html {
    let is_stale = state.error().is_some();
    let fetch = use_parts(state.awaited().into_iter().collect());
    use_effect_with((state.awaited(), fetch == Fetch::Ready, dispatch.clone()), |(awaited, is_ready, dispatch)| {
        if awaited.is_some() && *is_ready {
            dispatch.emit(Action::Resume);
        }
    });
    let stage = match state.subject.as_ref().zip(state.player.run.as_ref()) {
        Some((subject, run)) => {
            let may_hang = can_hang.then(|| subject.setup.clone());
            html! { <Stage run={run.clone()} model={subject.setup.model} {may_hang} {dispatch} /> }
        }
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
    may_hang: Option<Setup>,
    dispatch: Dispatch,
}

#[component]
fn Stage(StageProps { run, model, may_hang, dispatch }: &StageProps) -> Html {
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
            <div class="endings" role="status">
                <Ending run={run.clone()} execution={&moment.1} may_hang={may_hang.clone()} />
            </div>
        </>
    }
}
