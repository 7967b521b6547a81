//! The pairs of accesses that took effect out of program order in a run, and mattered.

use alloc::vec;
use alloc::vec::Vec;

use super::Access;
use crate::execution::{Event, Execution};
use crate::machine::EventId;
use crate::run::Run;

/// Two accesses of one thread that the other threads saw out of order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reordering {
    pub earlier: Access,
    pub later: Access,
    /// Whether the later one took effect in its turn, but behind a store that was already there: it read a value that
    /// was overwritten, or wrote one that was overwritten at once.
    pub is_stale: bool,
}

/// The reordered pairs in the steps taken, each pair of instructions once. Only those count that lie
/// on a cycle of program order and communication, so a run that an interleaving explains has none.
pub fn reorderings(run: &Run) -> Vec<Reordering> {
    let execution = run.execution();
    let mut found: Vec<Reordering> = Vec::new();
    for inversion in inversions(&execution) {
        let access = |event| Access::of(run.program(), event);
        let Some((earlier, later)) = access(inversion.earlier).zip(access(inversion.later)) else { continue };
        if found.iter().all(|known| known.earlier.site != earlier.site || known.later.site != later.site) {
            found.push(Reordering { earlier, later, is_stale: inversion.is_stale });
        }
    }
    found
}

pub(super) struct Inversion<'a> {
    pub earlier: &'a Event,
    pub later: &'a Event,
    pub is_stale: bool,
}

pub(super) fn inversions(execution: &Execution) -> Vec<Inversion<'_>> {
    let accesses = Timeline::of(execution);
    let mut found = Vec::new();
    for later in &accesses.0 {
        // A load that takes its value from its own thread's store does not overtake that store.
        let is_overtaken = |earlier: &&Timed<'_>| {
            earlier.precedes(later) && later.seems_at < earlier.at && later.event.from != Some(earlier.event.id)
        };
        let mut overtaken = accesses.0.iter().filter(is_overtaken).peekable();
        if overtaken.peek().is_some() {
            let informed = accesses.informed_by(later);
            let closes_cycle = |earlier: &&Timed<'_>| informed.iter().any(|other| other.informs(earlier));
            found.extend(overtaken.filter(closes_cycle).map(|earlier| Inversion {
                earlier: earlier.event,
                later: later.event,
                is_stale: later.at > earlier.at,
            }));
        }
    }
    found
}

/// An access, with its place in time and in its location's order.
struct Timed<'a> {
    event: &'a Event,
    /// When it took effect.
    at: usize,
    /// The same, but no later than the moment at which the value that it read or wrote was overwritten.
    seems_at: usize,
    /// Its store's place in the coherence order, from 1.
    rank: Option<usize>,
    /// The place of the store that it read, which is 0 for a first value.
    read_rank: Option<usize>,
}

impl Timed<'_> {
    fn precedes(&self, other: &Timed<'_>) -> bool {
        self.event.id.thread == other.event.id.thread && self.event.id < other.event.id
    }

    /// Whether an rf, co or fr edge leads from this access to the other.
    fn informs(&self, other: &Timed<'_>) -> bool {
        let is_overwritten = self.rank.or(self.read_rank).zip(other.rank).is_some_and(|(own, theirs)| own < theirs);
        self.event.location == other.event.location && (is_overwritten || other.event.from == Some(self.event.id))
    }
}

struct Timeline<'a>(Vec<Timed<'a>>);

impl<'a> Timeline<'a> {
    fn of(execution: &'a Execution) -> Timeline<'a> {
        // A store that is still buffered will come after all that have left their buffers.
        let rank = |store: EventId| {
            execution.coherence.iter().position(|&other| other == store).map_or(usize::MAX, |place| place + 1)
        };
        let access = |event: &'a Event| {
            let at = event.performed.unwrap_or(usize::MAX);
            let read_rank = event.read.map(|_| event.from.map_or(0, rank));
            let own_rank = event.written.map(|_| rank(event.id));
            let newer = execution.coherence.iter().skip(read_rank.or(own_rank).unwrap_or(usize::MAX));
            let newer = newer.filter_map(|&store| execution.event(store));
            let overwritten =
                newer.filter(|store| store.location == event.location).filter_map(|store| store.performed).min();
            Timed { event, at, seems_at: at.min(overwritten.unwrap_or(at)), rank: own_rank, read_rank }
        };
        Timeline(
            execution.events().filter(|event| event.location.is_some() && event.pc.is_some()).map(access).collect(),
        )
    }

    /// The access itself, and all that it leads to in other threads.
    fn informed_by<'s>(&'s self, start: &'s Timed<'a>) -> Vec<&'s Timed<'a>> {
        let mut waiting: Vec<_> =
            self.0.iter().filter(|access| access.event.id.thread != start.event.id.thread).collect();
        let mut reached = vec![start];
        let mut next = 0;
        while let Some(&from) = reached.get(next) {
            reached.extend(waiting.extract_if(.., |to| from.informs(to) || from.precedes(to)));
            next += 1;
        }
        reached
    }
}
