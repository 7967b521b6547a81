//! Faults, deadlocks and hangs, as `run` and `witness` report them.

use fencepost_answers::subject::Subject;
use fencepost_answers::trace::Trace;
use fencepost_answers::verdict::{Cause, Failure, Failures};
use fencepost_core::Search;
use serde_json::json;

use crate::json;
use crate::output::Exit;

/// The most that are told of one test.
pub const MOST_TOLD: usize = 20;

/// A failure, with the run that reaches it.
pub struct TracedFailure {
    pub failure: Failure,
    pub trace: Trace,
}

impl TracedFailure {
    pub fn all(subject: &Subject, search: &Search, failures: &Failures) -> Vec<TracedFailure> {
        let traced = |failure: &Failure| TracedFailure {
            failure: failure.clone(),
            trace: Trace::of(subject, search, failure.witness),
        };
        failures.listed.iter().map(traced).collect()
    }

    /// A run that cannot end is part of a complete answer. Only `check` fails on one.
    pub fn exit(&self) -> Exit {
        match self.failure.cause {
            Cause::Fault(_) => Exit::Failed,
            Cause::Deadlock | Cause::Hang(_) => Exit::Complete,
        }
    }

    pub fn to_json(&self) -> serde_json::Value {
        let Failure { cause, places, .. } = &self.failure;
        // No one thread is to blame for a deadlock.
        let place = places.first().filter(|_| *cause != Cause::Deadlock);
        json!({
            "kind": cause.kind(),
            "message": self.failure.message(),
            "thread": place.map(|place| place.thread),
            "line": place.map(|place| place.line),
            "steps": json::steps(&self.trace),
        })
    }
}

/// Says so, if some were left out.
pub fn untold(failures: &Failures) -> Option<String> {
    let told = failures.listed.len();
    (failures.unlisted() > 0).then(|| format!("those are the first {told} of {} faults and deadlocks", failures.count))
}
