//! A run that was found, in words: its steps, and what each thread saw.

use std::fmt::Write;
use std::rc::Rc;

use fencepost_core::execution::Event;
use fencepost_core::explore::Witness;
use fencepost_core::program::ThreadId;
use fencepost_core::{Model, Program, Run, Search, Step};

use crate::subject::Subject;

/// More than anyone reads, and few enough to tell at once.
const MOST_STEPS: usize = 2000;

/// A run that a search found.
pub struct Trace {
    pub steps: Vec<Step>,
    /// Its start, which is nearly always the whole of it.
    pub run: Run,
}

impl Trace {
    /// The witness must come from this search, and the search from this subject.
    pub fn of(subject: &Subject, search: &Search, witness: Witness) -> Trace {
        let steps = search.steps_to(witness).expect("the witness is this search's");
        Trace::new(subject.program(), subject.model(), steps)
    }

    /// The steps must be a run that was found for this program on this model.
    pub fn new(program: &Rc<Program>, model: Model, steps: Vec<Step>) -> Trace {
        let mut run = Run::new(program, model);
        run.replay(&steps[..steps.len().min(MOST_STEPS)]).expect("every witness replays");
        Trace { steps, run }
    }

    /// Whether [`Trace::run`] has taken every step.
    pub fn is_whole(&self) -> bool {
        self.steps.len() <= MOST_STEPS
    }

    /// A numbered line for each step, with the paper's name for its rule.
    pub fn text(&self) -> String {
        let narration = self.run.narration();
        let digits = narration.len().to_string().len();
        let rule_width = narration.iter().map(|step| step.rule.chars().count()).max().unwrap_or(0);
        let mut text = String::new();
        for (step, number) in narration.iter().zip(1..) {
            _ = writeln!(text, "  {number:>digits$}  {:rule_width$}  {}", step.rule, step.sentence);
        }
        if !self.is_whole() {
            let untold = self.steps.len() - MOST_STEPS;
            _ = writeln!(text, "  and {untold} more, past the limit of {MOST_STEPS} steps that are told");
        }
        text
    }

    /// For each thread, its own loads and everyone's stores, in the order in which it saw them.
    pub fn sequences(&self) -> Vec<Vec<String>> {
        let execution = self.run.execution();
        let sequence = |(viewer, view): (ThreadId, &Vec<_>)| {
            view.iter().filter_map(|&id| seen(self.run.program(), viewer, execution.event(id)?)).collect()
        };
        (0..).zip(&execution.views).map(sequence).collect()
    }
}

/// An access as a thread saw it. Of another thread's read-modify-write it sees only the write.
fn seen(program: &Program, viewer: ThreadId, event: &Event) -> Option<String> {
    let access = |letter, value| Some(format!("{letter} {}", program.assignment_text(event.location?, value?)));
    if event.id.thread != viewer {
        return Some(format!("{} ({})", access('W', event.written)?, program.thread(event.id.thread).name));
    }
    [access('R', event.read), access('W', event.written)]
        .into_iter()
        .flatten()
        .reduce(|read, write| format!("{read}, {write}"))
}
