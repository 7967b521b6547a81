//! A run in words: its steps, what each thread saw, and what went wrong in it.

use std::fmt::Write;
use std::rc::Rc;

use fencepost_core::execution::{Event, describe_fault};
use fencepost_core::explore::Witness;
use fencepost_core::machine::Fault;
use fencepost_core::program::{ThreadId, Trap};
use fencepost_core::{Model, Program, Run, Search, Step};
use serde_json::json;

use crate::input::Test;
use crate::output::Exit;

/// More than anyone reads, and few enough to tell at once.
const MOST_STEPS: usize = 2000;
const MOST_MISHAPS: usize = 20;

/// A run that a search found.
pub struct Story {
    pub steps: Vec<Step>,
    /// Its start, which is nearly always the whole of it.
    pub run: Run,
}

impl Story {
    pub fn of(test: &Test, model: Model, search: &Search, witness: Witness) -> Story {
        Story::new(&test.program, model, search.steps_to(witness).expect("the witness is this search's"))
    }

    /// The steps must be a run that was found for this program on this model.
    pub fn new(program: &Rc<Program>, model: Model, steps: Vec<Step>) -> Story {
        let mut run = Run::new(program, model);
        run.replay(&steps[..steps.len().min(MOST_STEPS)]).expect("every witness replays");
        Story { steps, run }
    }

    pub fn is_whole(&self) -> bool {
        self.steps.len() <= MOST_STEPS
    }

    /// A numbered line for each step, with the paper's name for its rule.
    pub fn text(&self) -> String {
        let narration = self.run.narration();
        let (digits, rule_width) = (
            narration.len().to_string().len(),
            narration.iter().map(|step| step.rule.chars().count()).max().unwrap_or(0),
        );
        let mut text = String::new();
        for (step, number) in narration.iter().zip(1..) {
            _ = writeln!(text, "  {number:>digits$}  {:rule_width$}  {}", step.rule, step.sentence);
        }
        if !self.is_whole() {
            _ = writeln!(
                text,
                "  and {} more, past the limit of {MOST_STEPS} steps that are told",
                self.steps.len() - MOST_STEPS
            );
        }
        text
    }

    /// Every step. Those that are not told have null for their words.
    pub fn to_json(&self) -> serde_json::Value {
        let narration = self.run.narration();
        let steps = self.steps.iter().enumerate().map(|(index, step)| {
            let (rule, text) = narration.get(index).map(|told| (told.rule, &told.sentence)).unzip();
            json!({ "thread": step.thread, "action": step.action, "item": step.item, "choice": step.choice, "rule": rule, "text": text })
        });
        steps.collect()
    }
}

/// For each thread, its own loads and everyone's stores, in the order in which it saw them.
pub fn sequences(run: &Run) -> Vec<Vec<String>> {
    let (program, execution) = (run.program(), run.execution());
    let sequence = |(viewer, view): (ThreadId, &Vec<_>)| {
        view.iter().filter_map(|&id| seen(program, viewer, execution.event(id)?)).collect()
    };
    (0..).zip(&execution.views).map(sequence).collect()
}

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

/// A fault or a deadlock, with a run that reaches it.
pub struct Mishap {
    fault: Option<Fault>,
    pub story: Story,
}

impl Mishap {
    /// The first that a search found: the faults, then the deadlocks.
    pub fn all(test: &Test, model: Model, search: &Search) -> Vec<Mishap> {
        let faults = search.faults().into_iter().map(|(fault, witness)| (Some(fault), witness));
        let deadlocks = search.deadlocks().into_iter().map(|witness| (None, witness));
        faults
            .chain(deadlocks)
            .take(MOST_MISHAPS)
            .map(|(fault, witness)| Mishap { fault, story: Story::of(test, model, search, witness) })
            .collect()
    }

    /// Says so, if [`Mishap::all`] left some out.
    pub fn untold(search: &Search) -> Option<String> {
        let count = search.faults().len() + search.deadlocks().len();
        (count > MOST_MISHAPS).then(|| format!("those are the first {MOST_MISHAPS} of {count} faults and deadlocks"))
    }

    /// A deadlock is part of a complete answer, and no failure.
    pub fn exit(&self) -> Exit {
        if self.fault.is_some() { Exit::Failed } else { Exit::Complete }
    }

    /// What happened, as a clause.
    pub fn cause(&self) -> String {
        let program = self.story.run.program();
        if let Some(fault) = self.fault {
            return describe_fault(program, fault);
        }
        if !self.story.is_whole() {
            return "there is a deadlock".to_owned();
        }
        let waits: Vec<String> = program.thread_ids().filter_map(|id| self.wait(id)).collect();
        format!("there is a deadlock: {}", waits.join(", and "))
    }

    fn wait(&self, id: ThreadId) -> Option<String> {
        let (thread, progress, execution) =
            (self.story.run.program().thread(id), self.story.run.progress(id), self.story.run.execution());
        let pending = progress.pending.iter().min().and_then(|&event| execution.event(event)?.pc);
        let statement = thread.statement(pending.or(progress.next)?);
        Some(format!(
            "{} waits at “{}” on line {}",
            thread.name,
            statement.text.trim_end_matches([' ', '{']),
            statement.line
        ))
    }

    pub fn to_json(&self) -> serde_json::Value {
        let kind = self.fault.map_or("deadlock", |fault| match fault.trap {
            Trap::Assertion => "assertion",
            Trap::BadAddress(_) => "bad-address",
            Trap::DivisionByZero => "division-by-zero",
            Trap::LockNotHeld => "lock-not-held",
            _ => "address-arithmetic",
        });
        let place = self
            .fault
            .map(|fault| (fault.thread, self.story.run.program().thread(fault.thread).statement(fault.pc).line));
        let (thread, line) = place.unzip();
        json!({ "kind": kind, "message": self.cause(), "thread": thread, "line": line, "steps": self.story.to_json() })
    }
}
