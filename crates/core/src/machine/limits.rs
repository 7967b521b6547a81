//! The bounds on a search. One that is met is always named in the result.

use core::fmt;

use serde::{Deserialize, Serialize};

/// How far a search may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Limits {
    /// The most states to store.
    pub states: usize,
    /// The most memory for them, in megabytes.
    pub megabytes: usize,
    /// The most entries that a loop may leave in one buffer, queue or history.
    pub buffer: usize,
    /// The most iterations of a loop that a thread may run on unconfirmed guesses.
    pub run_ahead: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { states: 5_000_000, megabytes: 1000, buffer: 32, run_ahead: 3 }
    }
}

/// What cut a search short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Bound {
    /// [`Limits::states`], which was this.
    States(usize),
    /// [`Limits::megabytes`], which was this.
    Memory(usize),
    /// [`Limits::buffer`], which was this.
    Buffer(usize),
    /// [`Limits::run_ahead`], which was this.
    RunAhead(usize),
    /// The caller stopped it: a time-out, or a cancel.
    Stopped,
}

impl fmt::Display for Bound {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Bound::States(limit) => write!(formatter, "the search reached its limit of {limit} states"),
            Bound::Memory(limit) => write!(formatter, "the search reached its limit of {limit} MB of memory"),
            Bound::Buffer(limit) => {
                write!(formatter, "a loop filled a buffer or a history to its limit of {limit} entries")
            }
            Bound::RunAhead(limit) => {
                write!(formatter, "a thread ran ahead on guesses to its limit of {limit} loop iterations")
            }
            Bound::Stopped => formatter.write_str("the search was stopped before its end"),
        }
    }
}
