//! The banner under the machine that says how its run has ended, or that it never will.

use std::rc::Rc;

use fencepost_answers::verdict::fault_sentence;
use fencepost_core::execution::Execution;
use fencepost_core::machine::{Fact, Fault};
use fencepost_core::program::TrapClass;
use fencepost_core::{Run, Status};
use yew::prelude::*;

use crate::jobs::Setup;
use crate::jobs::reach::Reach;
use crate::words;
use crate::worker::use_job;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub run: Run,
    pub execution: Rc<Execution>,
    /// The run's program and model, if some run of them hangs.
    pub may_hang: Option<Setup>,
}

#[component]
pub fn Ending(Props { run, execution, may_hang }: &Props) -> Html {
    // A thread that spins always has a step, so only a search can tell that the run is lost.
    let steps = &run.steps()[..run.position()];
    let job = use_job(may_hang.clone().map(|setup| Reach { setup, steps: steps.to_vec() }));
    let hang = job.report.as_deref().and_then(|prospect| prospect.hang.clone());

    let program = run.program();
    let is_race = |fault: &&Fault| fault.trap.class() == TrapClass::Race;
    let (title, text) = match (run.status(), execution.faults.first()) {
        // The threads go on after a race, but what they then do means nothing.
        _ if let Some(&race) = execution.faults.iter().find(is_race) => ("Data race", fault_sentence(program, race)),
        _ if let Some(values) = run.outcome() => {
            return html! {
                <p class="ending" data-testid="final-state" data-values={words::values(program, &values)}>
                    <b>{"Final state"}</b><code>{words::final_state(program, &values)}</code>
                    if program.filter.is_some() { <span class="soft">{"(listed only if it passes the filter)"}</span> }
                </p>
            };
        }
        (_, Some(&fault)) => ("Failure", fault_sentence(program, fault)),
        (Status::Deadlock, _) => ("Deadlock", "Every thread that has not ended waits for a lock.".to_owned()),
        (Status::Abandoned, _) if is_discarded(run) => ("No final state", "An assumption turned out false.".to_owned()),
        (Status::Abandoned, _) => ("No final state", "A guess was given up.".to_owned()),
        _ if let Some(hang) = hang => ("Hang", hang),
        _ if run.enabled().is_empty() => ("No step is left", "Undo a step, and choose another way.".to_owned()),
        _ => return Html::default(),
    };
    html! { <p class="ending bad" data-testid="ending"><b>{title}</b><span>{text}</span></p> }
}

/// Whether a thread has met an `assume` that was false.
fn is_discarded(run: &Run) -> bool {
    (0..run.position()).flat_map(|step| run.facts(step)).any(|fact| matches!(fact, Fact::Discarded { .. }))
}
