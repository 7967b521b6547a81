//! Happens-before: program order and synchronises-with, closed under transitivity.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::{Event, Execution};
use crate::machine::EventId;
use crate::program::{Op, Program};

/// The happens-before order of one execution.
#[derive(Clone, Debug)]
pub struct HappensBefore {
    /// Each release, with an acquire that synchronises with it.
    pub synchronisations: Vec<(EventId, EventId)>,
    /// For each acquire, how many events of each thread happen before it.
    clocks: BTreeMap<EventId, Vec<u32>>,
}

impl HappensBefore {
    /// An acquire synchronises with the last release of its lock, and an acquiring read with the
    /// releasing write that it reads. A native read-modify-write is both.
    pub fn of(program: &Program, execution: &Execution) -> HappensBefore {
        let op = |event: &Event| program.thread(event.id.thread).op(event.pc?);
        let source = |event: &Event| {
            let store = execution.event(event.from?)?;
            let orders = |event| op(event).map(Op::ordering).unwrap_or_default();
            let (reading, writing) = (orders(event), orders(store));
            ((reading.acquire || reading.fenced) && (writing.release || writing.fenced)).then_some(store.id)
        };
        let pairs =
            execution.events().filter_map(|event| Some((event.after_release.or_else(|| source(event))?, event.id)));
        let synchronisations: Vec<_> = pairs.filter(|(release, acquire)| release.thread != acquire.thread).collect();
        let mut order = HappensBefore { synchronisations, clocks: BTreeMap::new() };
        while order.spread(program.threads.len()) {}
        order
    }

    fn clock(&self, event: EventId) -> Option<&Vec<u32>> {
        self.clocks.range(EventId { index: 0, ..event }..=event).next_back().map(|(_, clock)| clock)
    }

    /// Carries each clock across each synchronisation once. Returns whether any grew.
    fn spread(&mut self, threads: usize) -> bool {
        let mut grew = false;
        for &(release, acquire) in &self.synchronisations {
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
