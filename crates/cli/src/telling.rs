//! A run in words: its steps, what each thread saw, and what went wrong in it.

use std::fmt::Write;

use fencepost_core::execution::{Event, describe_fault};
use fencepost_core::explore::Witness;
use fencepost_core::machine::Fault;
use fencepost_core::program::{ThreadId, Trap};
use fencepost_core::{Model, Program, Run, Search};
use serde_json::json;

use crate::input::Test;
use crate::output::Exit;

/// The run that a search of this test on this model found.
pub fn replay(test: &Test, model: Model, search: &Search, witness: Witness) -> Run {
    let mut run = Run::new(&test.program, model);
    run.replay(&search.steps_to(witness).expect("the witness is this search's")).expect("every witness replays");
    run
}

/// A numbered line for each step, with the paper's name for its rule.
pub fn steps(run: &Run) -> String {
    let narration = run.narration();
    let (digits, rule_width) =
        (narration.len().to_string().len(), narration.iter().map(|step| step.rule.chars().count()).max().unwrap_or(0));
    let mut text = String::new();
    for (step, number) in narration.iter().zip(1..) {
        _ = writeln!(text, "  {number:>digits$}  {:rule_width$}  {}", step.rule, step.sentence);
    }
    text
}

pub fn steps_json(run: &Run) -> serde_json::Value {
    let steps = run.steps().iter().zip(run.narration()).map(|(step, told)| {
        json!({ "thread": step.thread, "action": step.action, "item": step.item, "choice": step.choice, "rule": told.rule, "text": told.sentence })
    });
    steps.collect()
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
    pub run: Run,
}

impl Mishap {
    /// All that a search found: the faults, then the deadlocks.
    pub fn all(test: &Test, model: Model, search: &Search) -> Vec<Mishap> {
        let faults = search.faults().into_iter().map(|(fault, witness)| (Some(fault), witness));
        let deadlocks = search.deadlocks().into_iter().map(|witness| (None, witness));
        faults
            .chain(deadlocks)
            .map(|(fault, witness)| Mishap { fault, run: replay(test, model, search, witness) })
            .collect()
    }

    /// A deadlock is part of a complete answer, and no failure.
    pub fn exit(&self) -> Exit {
        if self.fault.is_some() { Exit::Failed } else { Exit::Complete }
    }

    /// What happened, as a clause.
    pub fn cause(&self) -> String {
        let program = self.run.program();
        if let Some(fault) = self.fault {
            return describe_fault(program, fault);
        }
        let waits: Vec<String> = program.thread_ids().filter_map(|id| self.wait(id)).collect();
        format!("there is a deadlock: {}", waits.join(", and "))
    }

    fn wait(&self, id: ThreadId) -> Option<String> {
        let (thread, progress, execution) =
            (self.run.program().thread(id), self.run.progress(id), self.run.execution());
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
        let place =
            self.fault.map(|fault| (fault.thread, self.run.program().thread(fault.thread).statement(fault.pc).line));
        let (thread, line) = place.unzip();
        json!({ "kind": kind, "message": self.cause(), "thread": thread, "line": line, "steps": steps_json(&self.run) })
    }
}
