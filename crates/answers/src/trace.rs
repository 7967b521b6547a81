//! A run that was found, in words: its steps, and what each thread saw.

use std::fmt::Write;
use std::rc::Rc;

use fencepost_core::execution::{Event, Narration};
use fencepost_core::explore::Witness;
use fencepost_core::program::{Pc, ThreadId};
use fencepost_core::{Model, Program, Run, Search, Step};
use serde::{Deserialize, Serialize};

use crate::subject::Subject;

/// More than anyone reads, and few enough to tell at once.
const MOST_STEPS: usize = 2000;

/// A run that a search found.
pub struct Trace {
    pub steps: Vec<Step>,
    /// Its start, which is nearly always the whole of it.
    pub run: Run,
    /// The instructions that the person did not write, of which nothing is said.
    pub hidden: Vec<(ThreadId, Pc)>,
}

/// A step, with its words. Past the limit of the steps that are told, it has none.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TraceLine {
    pub step: Step,
    /// The paper's name for its rule.
    pub rule: Option<String>,
    pub sentence: Option<String>,
}

/// A numbered line for each step, with the name of its rule.
pub fn text(lines: &[TraceLine]) -> String {
    let told: Vec<_> = lines.iter().filter_map(|line| line.rule.as_ref().zip(line.sentence.as_ref())).collect();
    let digits = told.len().to_string().len();
    let rule_width = told.iter().map(|(rule, _)| rule.chars().count()).max().unwrap_or(0);
    let mut text = String::new();
    for ((rule, sentence), number) in told.iter().zip(1..) {
        _ = writeln!(text, "  {number:>digits$}  {rule:rule_width$}  {sentence}");
    }
    if told.len() < lines.len() {
        _ = writeln!(
            text,
            "  and {} more, past the limit of {MOST_STEPS} steps that are told",
            lines.len() - told.len()
        );
    }
    text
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
        Trace { steps, run, hidden: Vec::new() }
    }

    /// Whether [`Trace::run`] has taken every step.
    pub fn is_whole(&self) -> bool {
        self.steps.len() <= MOST_STEPS
    }

    /// Every step but those of the hidden instructions.
    pub fn lines(&self) -> Vec<TraceLine> {
        let narration = self.run.narration_without(&self.hidden);
        let line = |(index, &step)| {
            let Some(told): Option<&Option<Narration>> = narration.get(index) else {
                return Some(TraceLine { step, rule: None, sentence: None });
            };
            told.as_ref().map(|told| TraceLine {
                step,
                rule: Some(told.rule.to_owned()),
                sentence: Some(told.sentence.clone()),
            })
        };
        self.steps.iter().enumerate().filter_map(line).collect()
    }

    /// Its [lines](Trace::lines), as [`text`] lays them out.
    pub fn text(&self) -> String {
        text(&self.lines())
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
