//! Synchronises-with, by the rule of the model that the run is on.
//!
//! Everywhere, the taking of a lock synchronises with its last release. On a processor's model, an acquiring read
//! synchronises with the releasing write that it reads, and a native read-modify-write is both. On a language's model
//! it is RC11's definition (Lahav et al., PLDI 2017, section 3.1), which takes in fences and release sequences.

use alloc::vec::Vec;
use core::iter::successors;

use super::{Event, Execution};
use crate::machine::{EventId, ReleaseSequence};
use crate::program::{MemoryOrder, Program};

/// A release that synchronises with an acquire of another thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Synchronisation {
    /// A store, a fence or the release of a lock.
    pub release: EventId,
    /// A load, a fence or the taking of a lock.
    pub acquire: EventId,
    /// The load that joins the two: the acquire itself, unless that is a fence. None for a lock.
    pub load: Option<EventId>,
    /// Whether the store that was read is further along a release sequence than its head.
    pub is_through_sequence: bool,
}

impl Synchronisation {
    /// Of several releases of one thread that an acquire takes over through one load, only the last is given.
    pub(super) fn all(program: &Program, execution: &Execution) -> Vec<Synchronisation> {
        execution.events().flat_map(|event| Synchronisation::through(program, execution, event)).collect()
    }

    /// Those that one load, or one taking of a lock, brings about.
    pub(super) fn through(program: &Program, execution: &Execution, event: &Event) -> Vec<Synchronisation> {
        let direct = |release, load| Synchronisation { release, acquire: event.id, load, is_through_sequence: false };
        let mut found = Vec::from_iter(event.after_release.map(|release| direct(release, None)));
        match (event.from.and_then(|store| execution.event(store)), execution.release_sequence) {
            (Some(store), Some(rule)) => found = Language { program, execution, rule }.through(event, store),
            (Some(store), None) if acquires(program, event) && releases(program, store) => {
                found.push(direct(store.id, Some(event.id)));
            }
            _ => {}
        }
        found.retain(|edge| edge.release.thread != edge.acquire.thread);
        found
    }
}

fn acquires(program: &Program, load: &Event) -> bool {
    load.op(program).and_then(|op| op.ordering().memory_order()).is_some_and(MemoryOrder::acquires)
}

fn releases(program: &Program, store: &Event) -> bool {
    store.op(program).and_then(|op| op.ordering().memory_order()).is_some_and(MemoryOrder::releases)
}

struct Language<'a> {
    program: &'a Program,
    execution: &'a Execution,
    rule: ReleaseSequence,
}

impl Language<'_> {
    fn through(&self, load: &Event, store: &Event) -> Vec<Synchronisation> {
        let mut found: Vec<Synchronisation> = Vec::new();
        let Some(acquire) = self.acquire_for(load) else { return found };
        // A read-modify-write carries on the release sequences of the store that it read.
        let sequence = successors(Some(store), |update| self.execution.event(update.from?));
        for member in sequence.take(self.execution.coherence.len() + 1) {
            let Some(release) = self.release_for(member) else { continue };
            if found.iter().all(|known| known.release.thread != release.id.thread) {
                let head = if self.is_fence(release) { member } else { release };
                let is_through_sequence = head.id != store.id;
                found.push(Synchronisation { release: release.id, acquire, load: Some(load.id), is_through_sequence });
            }
        }
        found
    }

    /// The load if it acquires, else the first acquire fence that its thread has passed since.
    fn acquire_for(&self, load: &Event) -> Option<EventId> {
        let mut own = self.execution.events().filter(|event| event.id.thread == load.id.thread && event.id >= load.id);
        let takes_over = |event: &&Event| {
            (event.id == load.id || self.is_fence(event) && event.performed.is_some())
                && event.memory_order(self.program).is_some_and(MemoryOrder::acquires)
        };
        Some(own.find(takes_over).filter(|_| self.is_atomic(load))?.id)
    }

    /// The last release of a store's own thread that the store publishes.
    fn release_for(&self, store: &Event) -> Option<&Event> {
        let own = self.execution.events().filter(|event| event.id.thread == store.id.thread && event.id <= store.id);
        let heads_sequence = |event: &Event| {
            self.rule == ReleaseSequence::SameThread && event.written.is_some() && event.location == store.location
        };
        let is_published = |event: &&Event| {
            (event.id == store.id || self.is_fence(event) || heads_sequence(event))
                && event.memory_order(self.program).is_some_and(MemoryOrder::releases)
        };
        own.rev().find(is_published).filter(|_| self.is_atomic(store))
    }

    fn is_fence(&self, event: &Event) -> bool {
        event.op(self.program).is_some_and(|op| op.fence_order().is_some())
    }

    fn is_atomic(&self, access: &Event) -> bool {
        access.memory_order(self.program).is_some_and(|order| order != MemoryOrder::NonAtomic)
    }
}
