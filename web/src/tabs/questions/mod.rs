//! The tabs that answer the next question, and the parts that they share.

pub mod compare;
pub mod fix;
pub mod map;
pub mod races;
pub mod table;
mod ticks;
pub mod why;
mod why_not;

use std::rc::Rc;

use fencepost_answers::models::{self, NamedModel};
use fencepost_core::{Step, Value};
use yew::prelude::*;

use crate::components::job_controls;
use crate::jobs::ask::{Ask, Found};
use crate::state::{Action, Dispatch, Move};
pub use crate::widgets::segments;
use crate::words::{count, number, quoted};
use crate::worker::{JobHandle, Phase};

/// What a person has chosen in these tabs. It outlasts the tab that is open.
#[derive(Clone, Default, PartialEq)]
pub struct Choices {
    /// The names that final states had, and those that were ticked. None for whatever SC allows.
    ticked: Option<(Vec<String>, Vec<Vec<Value>>)>,
    /// The latest model that is not built in.
    edited: Option<NamedModel>,
    /// The models to compare, once the person has settled on them.
    pair: Option<[NamedModel; 2]>,
    /// The program before and after the latest repair.
    repaired: Option<[Rc<str>; 2]>,
}

pub type Chosen = UseStateHandle<Choices>;

/// Keeps the choices, for [`use_choices`] to find.
#[hook]
pub fn use_kept_choices(model: Option<&NamedModel>) -> Chosen {
    let choices = use_state(Choices::default);
    let kept = choices.clone();
    use_effect_with(model.filter(|model| !models::builtin().contains(model)).cloned(), move |edited| {
        if edited.is_some() {
            kept.set(Choices { edited: edited.clone(), pair: None, ..Choices::clone(&kept) });
        }
    });
    choices
}

#[hook]
pub fn use_choices() -> Chosen {
    use_context().expect("the tabs keep the choices")
}

impl Choices {
    /// The built-in models, after the person's own.
    pub fn models(&self) -> Vec<NamedModel> {
        self.edited.iter().chain(models::builtin()).cloned().collect()
    }
}

fn found(job: &JobHandle<Ask>) -> Option<&Found> {
    job.report.as_ref()?.found.as_ref()
}

/// One question: its heading, its progress while it is worked out, and then its answer.
fn section(name: &'static str, heading: &'static str, job: &JobHandle<Ask>, content: Html) -> Html {
    html! {
        <section class="question" data-testid={name} aria-label={heading}
            aria-busy={(job.phase == Phase::Running).to_string()}>
            <h3 class="heading">{heading}</h3>
            {content}
            {progress(job)}
        </section>
    }
}

fn progress(job: &JobHandle<Ask>) -> Html {
    let effort = job.report.as_ref().map(|report| report.effort).unwrap_or_default();
    let text = match effort.accesses {
        0 => format!("Searching: {}", count(effort.states, "state")),
        accesses => format!("At {accesses} accesses, {} tried", number(effort.programs)),
    };
    html! {
        <>
            if let Phase::Failed(cause) = &job.phase { <p>{cause}</p> }
            {job_controls(job, text)}
        </>
    }
}

/// An answer's sentence, with a mark for its tone: `good`, `warn`, `bad` or none.
fn answer(tone: &'static str, sentence: &str) -> Html {
    html! { <p class={classes!("answer", tone)}>{quoted(sentence)}</p> }
}

/// A run to play, and what it is a run of where that is not the page's program or model.
#[derive(Clone, Default)]
struct Showing {
    source: Option<String>,
    model: Option<NamedModel>,
    run: Vec<Step>,
}

impl Showing {
    fn of(run: &[Step]) -> Showing {
        Showing { run: run.to_vec(), ..Showing::default() }
    }

    fn show(self, dispatch: &Dispatch) {
        let Showing { source, model, run } = self;
        let actions = [
            source.map(Action::Load),
            model.map(Action::ChooseModel),
            (!run.is_empty()).then_some(Action::Move(Move::Show(run))),
        ];
        actions.into_iter().flatten().for_each(|action| dispatch.emit(action));
        crate::host::reveal_machine();
    }

    fn button(self, label: &str, dispatch: &Dispatch) -> Html {
        let dispatch = dispatch.clone();
        html! { <button class="button small" onclick={move |_| self.clone().show(&dispatch)}>{label}</button> }
    }
}
