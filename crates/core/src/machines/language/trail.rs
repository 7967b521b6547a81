//! What only words and drawings need: who released what, and who acquired it. It is kept for a
//! person, whose history never forgets a store, and not in a search.

use alloc::vec::Vec;

use crate::machine::EventId;
use crate::program::Pc;

/// One execution of an instruction, with its place in the code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Site {
    /// The execution.
    pub event: EventId,
    /// The instruction.
    pub pc: Pc,
}

/// Names a store while others are put before it: how many the history held when it came.
pub(super) type Serial = usize;

/// A release store, a release fence or an unlock.
#[derive(Clone, Debug)]
pub(super) struct Release {
    pub site: Site,
    /// The newest store to each location that its thread had seen, where that is not the first value.
    pub carries: Vec<Serial>,
    /// Each thread's last event that happens before it, itself included.
    pub clock: Vec<EventId>,
}

impl Release {
    /// Whether an event happens before it.
    pub fn follows(&self, event: EventId) -> bool {
        self.clock.iter().any(|last| last.thread == event.thread && last.index >= event.index)
    }
}

/// How a thread came to see what it has seen.
#[derive(Clone, Debug, Default)]
pub(super) struct Trail {
    /// The stores that it wrote or read itself.
    pub touched: Vec<Serial>,
    /// Each release that synchronises with it, and its own acquire.
    pub acquired: Vec<(Release, Site)>,
}

impl Trail {
    /// The clock of one of its thread's events, from here on.
    pub fn clock(&self, event: EventId) -> Vec<EventId> {
        let mut clock: Vec<EventId> = self.acquired.iter().flat_map(|(release, _)| &release.clock).copied().collect();
        clock.push(event);
        clock.sort_by(|one, other| other.cmp(one));
        clock.dedup_by_key(|last| last.thread);
        clock
    }
}
