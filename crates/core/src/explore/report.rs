//! What a search found.

use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::Bound;
use crate::machine::Fault;
use crate::program::{Condition, Loc, Pc, ThreadId, Value};

/// Stands for a run that a search found. [`Search::steps_to`](super::Search::steps_to) spells it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Witness {
    /// The last stored state on the run; none if the run ends before the first.
    pub(super) node: Option<u32>,
    /// The fault that ends the run, just after that state.
    pub(super) fault: Option<Fault>,
    /// Whether the run goes on from that state, once round the loops that it cannot leave.
    #[serde(default)]
    pub(super) hangs: bool,
}

impl Witness {
    pub(super) fn to(node: u32) -> Witness {
        Witness { node: Some(node), fault: None, hangs: false }
    }
}

/// A final state.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The value of each item of [`Program::observed`](crate::Program::observed).
    pub values: Vec<Value>,
    /// The shortest run to it that the search tried. On the rule machines, and in a plain search, none is shorter.
    pub witness: Witness,
}

/// A run that can no longer end, whatever happens next.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hang {
    /// The threads that loop for ever: at least one. Any other thread that has not ended waits for a lock.
    pub spins: Vec<Spin>,
    /// A run to it, in which each of those threads has gone round its loop.
    pub witness: Witness,
}

/// A loop that a thread can never leave.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spin {
    /// The thread.
    pub thread: ThreadId,
    /// The test that keeps it in the loop, or the jump back if the loop has no way out.
    pub pc: Pc,
    /// What it reads as it goes round: each location, with each value that it finds there.
    pub reads: Vec<(Loc, Value)>,
}

/// Everything that a search has found.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The final states, in the order of their values.
    pub outcomes: Vec<Outcome>,
    /// A run to each way of deadlocking: one for each set of places at which the threads wait.
    pub deadlocks: Vec<Witness>,
    /// Each instruction that can fault, in program order, with a run in which it does.
    pub faults: Vec<(Fault, Witness)>,
    /// Why there may be more; none if the search was complete.
    pub bound: Option<Bound>,
    /// How many states it stored.
    pub states: usize,
    /// A run to each way of hanging: one for each set of loops that threads spin in and locks that they wait for.
    #[serde(default)]
    pub hangs: Vec<Hang>,
}

impl Report {
    /// How many final states pass the condition's test, and how many fail it.
    pub fn tally(&self, condition: &Condition) -> (usize, usize) {
        let passing = self.outcomes.iter().filter(|outcome| condition.is_met_by(&outcome.values)).count();
        (passing, self.outcomes.len() - passing)
    }

    /// The final state with these values, if it was found.
    pub fn outcome(&self, values: &[Value]) -> Option<&Outcome> {
        let place = self.outcomes.binary_search_by(|outcome| outcome.values[..].cmp(values));
        place.ok().map(|place| &self.outcomes[place])
    }
}
