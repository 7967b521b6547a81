//! The trait that every model implements. The stepper, the explorer and the analyses use nothing
//! else, so what is drawn is what is explored.

pub(crate) mod limits;
mod log;
mod pack;
mod step;

use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

pub use log::{EventId, Fact, Fault, Guess, Log, Place};
pub use pack::Pack;
pub use step::{Action, Step};

use crate::program::{Observed, Pc, Program, ThreadId, Value};

/// A memory model, set up to run one program.
///
/// Seven methods give its meaning. The rest have defaults: some add words and a picture for the
/// stepper, and some let the explorer skip work.
pub trait Machine {
    /// Everything that changes during a run.
    type State: Pack + Clone;

    /// The program that it runs.
    fn program(&self) -> &Program;

    /// The state before any step.
    fn start(&self) -> Self::State;

    /// Adds every step that is enabled in `state` to `steps`.
    fn steps(&self, state: &Self::State, steps: &mut Vec<Step>);

    /// Takes a step that is enabled in `state`, and reports what it did.
    fn apply(&self, state: &mut Self::State, step: Step, log: &mut Log);

    /// Whether the run is over, and how.
    fn status(&self, state: &Self::State) -> Status;

    /// A register's or a location's value in a final state.
    fn final_value(&self, state: &Self::State, observed: Observed) -> Value;

    /// Where a thread has got to.
    fn progress(&self, state: &Self::State, thread: ThreadId) -> Progress;

    /// The words for a step that is enabled or blocked in `state`.
    fn caption(&self, _state: &Self::State, step: Step) -> Caption {
        Caption::new(step.action.name(), "")
    }

    /// The steps that wait for something, each with what it waits for: "waits for the earlier
    /// store to x (st→st)".
    fn blocked(&self, _state: &Self::State) -> Vec<(Step, String)> {
        Vec::new()
    }

    /// The parts of the machine, as data for its drawing.
    fn picture(&self, _state: &Self::State) -> alloc::boxed::Box<dyn core::any::Any> {
        alloc::boxed::Box::new(())
    }

    /// For a model of C, C++ or Rust, its rule for release sequences. Graphs and sentences then follow the standard.
    fn release_sequence(&self) -> Option<ReleaseSequence> {
        None
    }

    /// Erases what no later step and no final state can observe, so that more states match. The
    /// steps that are enabled may be renamed by it, but must lead to the same ends.
    fn normalize(&self, _state: &mut Self::State) {}

    /// An enabled step that loses nothing by being taken at once: every end that `state` can reach
    /// can still be reached after it, by a run no longer. The reduced search stores no state before it.
    fn eager_step(&self, _state: &Self::State) -> Option<Step> {
        None
    }

    /// Adds enough of the enabled steps to reach every final state, deadlock and fault that
    /// `state` can reach, such as a persistent set. The reduced search tries only these.
    fn sufficient_steps(&self, state: &Self::State, steps: &mut Vec<Step>) {
        self.steps(state, steps);
    }

    /// Adds enough of the enabled steps that no thread is put off. The reduced search tries these where
    /// it may have gone round a cycle, so that one thread's loop cannot hide another's fault.
    fn fair_steps(&self, state: &Self::State, steps: &mut Vec<Step>) {
        self.steps(state, steps);
    }

    /// Wakes the threads that a search put to sleep after a needless iteration of a spin loop, so
    /// that the loop shows as a cycle of states. Returns whether it changed the state.
    #[doc(hidden)]
    fn wake(&self, _state: &mut Self::State, _when: Wake) -> bool {
        false
    }

    /// Whether a run that goes round and round from this state would count as a hang.
    #[doc(hidden)]
    fn prospect(&self, _state: &Self::State) -> Prospect {
        Prospect::Open
    }
}

/// How soon sleeping threads are to be woken.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wake {
    /// As late as suits the reduced search.
    WhenDue,
    /// As soon as their iterations are complete. The search then owes nothing to the order in which
    /// it came to the state, and can reach every end from it.
    Now,
}

/// What a run can still come to.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prospect {
    /// A final state, a deadlock or a hang.
    Open,
    /// None of those: a fault, a false `assume` or a bound has stopped a thread.
    Stopped,
    /// It rests on a guess, and counts for nothing until that is confirmed.
    Unproven,
}

/// Whether a run is over, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Status {
    /// It goes on, if a step is enabled.
    Running,
    /// Every thread has ended and nothing is pending.
    Final,
    /// Every thread that has not ended waits for a lock that will never be free.
    Deadlock,
    /// It has no final state, because of a fault, a false `assume` or a guess that cannot come true, and
    /// nothing is left to do.
    Abandoned,
}

/// Which stores carry on what a release store publishes, so that an acquire may read one of them in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ReleaseSequence {
    /// Its thread's later stores to the location, and read-modify-writes, as in C++11.
    SameThread,
    /// Only read-modify-writes, as in C++20.
    UpdatesOnly,
}

/// The words for a step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caption {
    /// What its button says: "flush", "read 0".
    pub label: String,
    /// The rule's name in the paper.
    pub rule: &'static str,
    /// The instruction whose line carries the button; none if it stands on a part of the drawing.
    pub instruction: Option<Pc>,
    /// Whether the step decides nothing, so that the stepper may take it unasked.
    pub automatic: bool,
}

impl Caption {
    /// A step that stands on a part of the drawing.
    pub fn new(label: impl Into<String>, rule: &'static str) -> Caption {
        Caption { label: label.into(), rule, instruction: None, automatic: false }
    }

    /// Puts the button on an instruction of the step's thread.
    pub fn on(self, pc: Pc) -> Caption {
        Caption { instruction: Some(pc), ..self }
    }

    /// Marks the step as one that decides nothing.
    pub fn automatic(self) -> Caption {
        Caption { automatic: true, ..self }
    }
}

/// Where a thread has got to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The instruction that it issues next; none once it has issued its last, or has stopped.
    pub next: Option<Pc>,
    /// Each register's newest value; none while that is still being worked out.
    pub registers: Vec<Option<Value>>,
    /// The instructions that are issued and not yet complete.
    pub pending: Vec<EventId>,
    /// The oldest guess that is not yet confirmed. Everything after it may be rolled back.
    pub guess: Option<EventId>,
}
