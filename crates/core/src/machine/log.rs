//! What a step did, as data. Graphs and sentences are built from it once, for all machines.

use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::limits::Bound;
use crate::program::{Loc, LockId, Pc, ThreadId, Trap, Value};

/// One execution of an instruction: the thread, and how many it had issued before this one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct EventId {
    /// The thread that ran it.
    pub thread: ThreadId,
    /// Its place in program order.
    pub index: u32,
}

/// Somewhere that a value can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// What a sentence calls it: "memory", "buffer", "cache".
    pub name: &'static str,
    /// The processor that it belongs to; none if all share it.
    pub owner: Option<ThreadId>,
}

impl Place {
    /// The one memory that all processors share.
    pub const MEMORY: Place = Place { name: "memory", owner: None };

    /// A part of one processor.
    pub fn of(owner: ThreadId, name: &'static str) -> Place {
        Place { name, owner: Some(owner) }
    }
}

/// Something that a processor takes on trust.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guess {
    /// The test of a branch or an `assume` will come out so.
    Test(bool),
    /// An access will go to this location.
    Address(Loc),
    /// A load will find this value at this location.
    Value(Loc, Value),
}

/// An instruction that a thread could not carry out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Fault {
    /// The thread.
    pub thread: ThreadId,
    /// The instruction.
    pub pc: Pc,
    /// What was wrong.
    pub trap: Trap,
}

/// One thing that a step did. Wherever a store is optional, none is the location's first value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Fact {
    /// A thread began the instruction at `pc`. This comes before any other fact about the event.
    Issued { event: EventId, pc: Pc },
    /// An assignment or a store-exclusive set its register, or a test came out as `value`.
    Computed { event: EventId, value: Value },
    /// A load found, in `place`, the value that the store `from` wrote.
    Read { event: EventId, location: Loc, value: Value, from: Option<EventId>, place: Place },
    /// A store put its value in `place`.
    Wrote { event: EventId, location: Loc, value: Value, place: Place },
    /// A store's value was moved or copied to another place.
    Moved { store: EventId, to: Place },
    /// A store went to the end of its location's coherence order, even if it was in it before.
    Ordered { store: EventId },
    /// A store's value is its location's final one, of several that it could have been.
    Settled { location: Loc, value: Value, store: Option<EventId> },
    /// A fence took effect.
    Fenced { event: EventId },
    /// A thread took a lock.
    Acquired { event: EventId, lock: LockId },
    /// A thread gave a lock back.
    Released { event: EventId, lock: LockId },
    /// A thread went on without knowing.
    Guessed { event: EventId, guess: Guess },
    /// A guess proved right.
    Confirmed { event: EventId },
    /// A guess proved wrong: the event, and its thread's later ones, never happened.
    RolledBack { event: EventId },
    /// A thread announced a store that it has yet to issue. Until then `promise` stands for it, and
    /// must be no real event's name.
    Promised { promise: EventId, location: Loc, value: Value },
    /// The store `event` is the one that was promised.
    Fulfilled { promise: EventId, event: EventId },
    /// A thread stopped at an instruction that it could not carry out.
    Faulted(Fault),
    /// A thread stopped at an `assume` that was false.
    Discarded { event: EventId },
    /// Something that only this machine does, as a clause with no full stop.
    Remark(String),
    /// A store took the place just before the store `next` in its location's coherence order.
    OrderedBefore { store: EventId, next: EventId },
    /// An access races with an earlier one, which does not happen before it. Its [`Fact::Faulted`] follows.
    Raced { earlier: EventId, later: EventId },
}

/// Where a step reports what it did. A search keeps only faults and bounds, and builds no facts.
#[derive(Debug, Default)]
pub struct Log {
    pub(crate) facts: Option<Vec<Fact>>,
    pub(crate) faults: Vec<Fault>,
    pub(crate) bound: Option<Bound>,
}

impl Log {
    pub(crate) fn recording() -> Log {
        Log { facts: Some(Vec::new()), ..Log::default() }
    }

    /// Reports a fact, which is built only if someone is listening.
    #[inline]
    pub fn record(&mut self, fact: impl FnOnce() -> Fact) {
        if let Some(facts) = &mut self.facts {
            facts.push(fact());
        }
    }

    /// Reports a fault. The machine stops that thread, and lets the others go on.
    pub fn fault(&mut self, fault: Fault) {
        self.faults.push(fault);
        self.record(|| Fact::Faulted(fault));
    }

    /// Reports that a bound kept the machine from doing something that the model allows, so that
    /// the search is not complete. The search still goes on from the new state.
    pub fn cut(&mut self, bound: Bound) {
        self.bound = Some(bound);
    }
}
