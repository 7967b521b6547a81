//! What a search of a program comes to, as data and in words.

mod failure;
mod headline;
mod place;
mod race;
mod summary;
mod waiting;

use serde::{Deserialize, Serialize};

pub use failure::{Cause, Failure, Failures, fault_sentence};
pub use headline::{Headline, Tone};
pub use place::Place;
pub use summary::{Row, Summary, has_assertions, has_assumptions};
pub use waiting::present_hang;

/// The worst that a program can do. The variants are ordered from the gravest to [`Verdict::Ok`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Verdict {
    /// A data race, which is undefined behaviour. Only a language's model has races.
    Race,
    /// An access to memory that is not the program's to use.
    Memory,
    /// An assertion fails, or the program aborts.
    Assertion,
    /// Every thread that has not ended waits for a lock.
    Deadlock,
    /// A thread can never leave a loop.
    Hang,
    /// Nothing was found before a bound cut the search.
    Bounded,
    /// A complete search found none of these.
    Ok,
}

impl Verdict {
    /// The word that `fencepost check` prints.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Race => "race",
            Verdict::Memory => "memory",
            Verdict::Assertion => "assertion",
            Verdict::Deadlock => "deadlock",
            Verdict::Hang => "hang",
            Verdict::Bounded => "bounded",
            Verdict::Ok => "ok",
        }
    }

    /// The word that stands beside a model on which the program has this verdict.
    #[doc(hidden)]
    pub fn badge(self) -> &'static str {
        if self == Verdict::Assertion { "fails" } else { self.name() }
    }

    /// What it means, in a sentence.
    #[doc(hidden)]
    pub fn meaning(self) -> &'static str {
        match self {
            Verdict::Race => "There is a data race, which is undefined behaviour.",
            Verdict::Memory => "A run can access memory that is not the program's to use.",
            Verdict::Assertion => "An assertion can fail, or a run can abort.",
            Verdict::Deadlock => "A run can end in deadlock.",
            Verdict::Hang => "A thread can spin for ever.",
            Verdict::Bounded => "Nothing was found before a bound cut the search.",
            Verdict::Ok => "A complete search found no run that faults, deadlocks or hangs.",
        }
    }

    /// Whether a run was found that goes wrong.
    pub fn is_failure(self) -> bool {
        self < Verdict::Bounded
    }
}
