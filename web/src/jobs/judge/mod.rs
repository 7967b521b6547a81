//! Sets an exercise and marks an answer to it, in the worker, by searching.

mod fence;
mod predict;
mod reach;
#[cfg(test)]
mod tests;

use std::future::poll_fn;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use fencepost_answers::subject::Subject;
use fencepost_core::execution::describe_fault;
use fencepost_core::{Bound, Model, Program, Run, Search, Status, Step};
use serde::{Deserialize, Serialize};

use crate::jobs::Setup;
use crate::words;
use crate::worker::{Job, JobHandle, Phase, Task};

/// How many states a search goes on for between two pauses.
const BUDGET: usize = 256;

/// What an exercise asks for.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Predict,
    Reach,
    Fence,
}

impl Kind {
    pub const ALL: [Kind; 3] = [Kind::Predict, Kind::Reach, Kind::Fence];

    /// What a link calls it, for ever.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Predict => "predict",
            Kind::Reach => "reach",
            Kind::Fence => "fence",
        }
    }
}

/// An exercise's program and model, and an answer.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Judge {
    setup: Setup,
    answer: Answer,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
enum Answer {
    /// The page holds the ticks, and compares them with the evidence.
    Predict,
    /// A run that has ended, or no steps.
    Reach(Vec<Step>),
    /// The program with fences added.
    Fence(String),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Judgement {
    pub mark: Mark,
    /// What the student is asked to do.
    pub task: String,
    /// Why it has this mark.
    pub reason: String,
    /// For a prediction, the final states to choose from. Otherwise, what refutes a wrong answer.
    pub evidence: Vec<(String, Evidence)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Mark {
    /// There is nothing to mark yet.
    #[default]
    Open,
    Right,
    Wrong,
    /// No such exercise can be made of this program, or a bound keeps it from being marked.
    Unfit,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Evidence {
    /// A complete search found no run.
    Impossible,
    Run(Vec<Step>),
    Program(String),
}

impl Judge {
    /// Sets an exercise, with no answer yet.
    pub fn new(kind: Kind, source: &str, model: Model) -> Judge {
        let setup = Setup { source: source.to_owned(), model };
        let answer = match kind {
            Kind::Predict => Answer::Predict,
            Kind::Reach => Answer::Reach(Vec::new()),
            Kind::Fence => Answer::Fence(setup.source.clone()),
        };
        Judge { setup, answer }
    }

    /// Takes the answer from the editor's text and the run on the machine.
    pub fn answered(mut self, source: &str, run: Option<&Run>) -> Judge {
        match &mut self.answer {
            Answer::Predict => {}
            Answer::Reach(steps) => {
                let ended = run.filter(|run| run.enabled().is_empty() || !run.execution().faults.is_empty());
                *steps = ended.map(|run| run.steps()[..run.position()].to_vec()).unwrap_or_default();
            }
            Answer::Fence(text) => *text = source.to_owned(),
        }
        self
    }

    /// Fails with the reason that the exercise is unfit.
    async fn judge(self) -> Result<Judgement, String> {
        let Setup { source, model } = &self.setup;
        let program = read(source, *model)?;
        match &self.answer {
            Answer::Predict => predict::set(&program, *model).await,
            Answer::Reach(steps) => reach::mark(&program, *model, steps).await,
            Answer::Fence(answer) => fence::mark(source, &program, *model, answer).await,
        }
    }
}

/// None while the worker is still at it.
pub fn judgement(job: &JobHandle<Judge>) -> Option<Judgement> {
    match &job.phase {
        Phase::Failed(cause) => Some(unfit(cause.to_string())),
        _ => job.report.as_deref().cloned().flatten(),
    }
}

fn unfit(reason: String) -> Judgement {
    Judgement { mark: Mark::Unfit, reason, ..Judgement::default() }
}

pub struct Judging {
    work: Pin<Box<dyn Future<Output = Result<Judgement, String>>>>,
    judgement: Option<Judgement>,
}

impl Job for Judge {
    const KIND: &'static str = "judge";
    type Task = Judging;

    fn start(self) -> Result<Judging, String> {
        Ok(Judging { work: Box::pin(self.judge()), judgement: None })
    }
}

impl Task for Judging {
    type Report = Option<Judgement>;
    type Question = ();
    type Answer = ();

    fn advance(&mut self) -> bool {
        if let Poll::Ready(result) = self.work.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            self.judgement = Some(result.unwrap_or_else(unfit));
        }
        self.judgement.is_some()
    }

    fn report(&mut self) -> Option<Judgement> {
        self.judgement.clone()
    }

    fn answer(&mut self, (): ()) {}
}

fn read(source: &str, model: Model) -> Result<Rc<Program>, String> {
    let refusal = |line, cause| format!("The program cannot be run: on line {line}, {cause}.");
    let program = fencepost_syntax::parse(source).map_err(|error| refusal(error.line, error.message))?.program;
    let subject = Subject::new(&Rc::new(program), model).map_err(|refused| refusal(refused.line, refused.cause))?;
    Ok(Rc::clone(subject.written()))
}

/// Calls `advance` once each time that the task is given a turn, until it says that it is done.
async fn in_turns(mut advance: impl FnMut(usize) -> bool) {
    poll_fn(|_| if advance(BUDGET) { Poll::Ready(()) } else { Poll::Pending }).await;
}

/// Nothing is marked on a search that was cut short.
async fn complete(mut search: Search) -> Result<Search, String> {
    in_turns(|budget| search.advance(budget)).await;
    search.bound().map_or(Ok(search), |bound| Err(cut_short(bound)))
}

fn cut_short(bound: Bound) -> String {
    format!("This cannot be marked exactly, since {bound}.")
}

fn replayed(program: &Rc<Program>, model: Model, steps: &[Step]) -> Run {
    let mut run = Run::new(program, model);
    run.replay(steps).ok();
    run
}

/// How a run has ended, to follow "ends in".
fn ending(run: &Run) -> String {
    match (run.outcome(), run.execution().faults.first()) {
        (Some(values), _) => format!("`{}`", words::final_state(run.program(), &values)),
        (_, Some(&fault)) => format!("a failure ({})", describe_fault(run.program(), fault)),
        _ if run.status() == Status::Deadlock => "deadlock".to_owned(),
        _ => "no final state".to_owned(),
    }
}
