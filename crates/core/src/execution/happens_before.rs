//! Happens-before: program order and synchronises-with, closed under transitivity.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::{Execution, Synchronisation};
use crate::machine::EventId;
use crate::program::Program;

/// The happens-before order of one execution.
#[derive(Clone, Debug)]
pub struct HappensBefore {
    /// The edges between threads that it is made of.
    pub synchronisations: Vec<Synchronisation>,
    /// For each acquire, how many events of each thread happen before it.
    clocks: BTreeMap<EventId, Vec<u32>>,
}

impl HappensBefore {
    pub fn of(program: &Program, execution: &Execution) -> HappensBefore {
        let synchronisations = Synchronisation::all(program, execution);
        let mut order = HappensBefore { synchronisations, clocks: BTreeMap::new() };
        while order.spread(program.threads.len()) {}
        order
    }

    /// The clock of the last acquire of an event's thread, up to that event.
    fn clock(&self, event: EventId) -> Option<&Vec<u32>> {
        self.clocks.range(EventId { index: 0, ..event }..=event).next_back().map(|(_, clock)| clock)
    }

    /// Carries each clock across each synchronisation once. Returns whether any grew.
    fn spread(&mut self, threads: usize) -> bool {
        let mut grew = false;
        for &Synchronisation { release, acquire, .. } in &self.synchronisations {
            let before = EventId { index: acquire.index.saturating_sub(1), ..acquire };
            let mut clock = vec![0; threads];
            clock[usize::from(release.thread)] = release.index.saturating_add(1);
            for known in [release, before, acquire].into_iter().filter_map(|event| self.clock(event)) {
                clock.iter_mut().zip(known).for_each(|(count, &other)| *count = other.max(*count));
            }
            grew |= self.clocks.get(&acquire) != Some(&clock);
            self.clocks.insert(acquire, clock);
        }
        grew
    }

    /// Whether `earlier` happens before `later`.
    pub fn orders(&self, earlier: EventId, later: EventId) -> bool {
        if earlier.thread == later.thread {
            earlier.index < later.index
        } else {
            self.clock(later).is_some_and(|clock| earlier.index < clock[usize::from(earlier.thread)])
        }
    }
}
