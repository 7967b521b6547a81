//! All that a verdict is made from.

use fencepost_core::explore::Witness;
use fencepost_core::program::{Op, Quantifier};
use fencepost_core::{Bound, Program, Search, Value};
use serde::{Deserialize, Serialize};

use super::{Failures, Verdict};
use crate::subject::Subject;

/// What a search has found, in few enough bytes to send at each moment of its progress.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    /// Whether the search has ended, completely or not. The comparison with SC may still go on.
    pub is_over: bool,
    /// Why there may be more to find.
    pub bound: Option<Bound>,
    pub states: usize,
    pub outcomes: usize,
    /// How many meet an `exists`, or break a `forbidden` or a `forall`.
    pub asked_for: usize,
    pub failures: Failures,
    /// How many SC forbids, once that is known.
    pub weak: Option<usize>,
    /// The final state most worth showing, if one was looked for.
    pub example: Option<Row>,
}

/// A final state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub values: Vec<Value>,
    pub witness: Witness,
    pub is_asked_for: bool,
    /// Whether SC allows it, once that is known.
    pub on_sc: Option<bool>,
}

impl Summary {
    /// Of a search that will go no further, with no comparison with SC.
    pub fn of(subject: &Subject, search: &Search, most_failures: usize) -> Summary {
        let asked_for = subject.program().condition.as_ref().map_or(0, |condition| {
            search.outcomes_from(0).filter(|outcome| condition.is_witnessed_by(&outcome.values)).count()
        });
        Summary {
            is_over: true,
            bound: search.bound(),
            states: search.states(),
            outcomes: search.outcomes_from(0).len(),
            asked_for,
            failures: Failures::of(subject, search, most_failures),
            weak: None,
            example: None,
        }
    }

    /// Whether what was not found cannot happen.
    pub fn is_complete(&self) -> bool {
        self.is_over && self.bound.is_none()
    }

    /// The worst that the program was found to do. Its condition plays no part.
    pub fn verdict(&self) -> Verdict {
        match self.failures.gravest() {
            Some(failure) => failure.cause.verdict(),
            None if self.is_complete() => Verdict::Ok,
            None => Verdict::Bounded,
        }
    }

    /// The verdict, in words.
    pub fn message(&self) -> String {
        match (self.failures.gravest(), self.bound) {
            (Some(failure), _) => failure.sentences(),
            (None, Some(bound)) => format!("Nothing was found, but {bound}."),
            (None, None) => Verdict::Ok.meaning().to_owned(),
        }
    }

    /// How many final states pass the condition's test, and how many fail it. With no condition, all pass.
    pub fn tally(&self, program: &Program) -> (usize, usize) {
        let others = self.outcomes - self.asked_for;
        match quantifier(program) {
            Some(Quantifier::Exists | Quantifier::Forbidden) => (self.asked_for, others),
            Some(Quantifier::Forall) | None => (others, self.asked_for),
        }
    }

    /// Whether the condition is true of the final states that were found.
    pub fn holds(&self, program: &Program) -> bool {
        (self.asked_for > 0) == (quantifier(program) == Some(Quantifier::Exists))
    }

    /// herd7's verdict line.
    pub fn logged_verdict(&self, program: &Program) -> String {
        let verdict = match self.holds(program) {
            _ if self.failures.is_undefined => "Undef",
            true => "Ok",
            false => "No",
        };
        [if self.is_complete() { "" } else { "Loop " }, verdict].concat()
    }

    /// herd7's word for how often the condition's test is passed.
    pub fn observation(&self, program: &Program) -> &'static str {
        match self.tally(program) {
            (0, _) => "Never",
            (_, 0) => "Always",
            _ => "Sometimes",
        }
    }
}

pub(super) fn quantifier(program: &Program) -> Option<Quantifier> {
    program.condition.as_ref().map(|condition| condition.quantifier)
}

fn has_op(program: &Program, is_wanted: impl Fn(&Op) -> bool) -> bool {
    program.threads.iter().flat_map(|thread| &thread.code).any(|instruction| is_wanted(&instruction.op))
}

pub fn has_assertions(program: &Program) -> bool {
    has_op(program, |op| matches!(op, Op::Assert(_)))
}

pub fn has_assumptions(program: &Program) -> bool {
    has_op(program, |op| matches!(op, Op::Assume(_)))
}
