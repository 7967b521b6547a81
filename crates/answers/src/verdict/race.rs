//! The edge that a data race lacks.
//!
//! Two accesses race because no chain of happens-before joins them. Often one thread does hear of the
//! other, by reading a flag, and only the orderings are too weak for that read to synchronise. Such a
//! read is the missing edge.

use std::collections::BTreeMap;
use std::iter::successors;

use fencepost_core::execution::{Event, Execution, HappensBefore};
use fencepost_core::machine::{EventId, Fact, Fault};
use fencepost_core::program::MemoryOrder;
use fencepost_core::{Program, Run};

use super::Place;

/// An atomic write, and another thread's atomic read that sees it.
#[derive(Clone, Copy)]
struct Handover<'a> {
    write: &'a Event,
    read: &'a Event,
}

/// A handover that does not synchronise, and which of its ends is too weak.
struct Gap<'a> {
    handover: Handover<'a>,
    lacks_release: bool,
    lacks_acquire: bool,
}

struct RacyRun<'a> {
    program: &'a Program,
    execution: &'a Execution,
    order: HappensBefore,
}

/// What would have ordered the two accesses, as a sentence without its full stop. None if the run has not
/// got as far as the race.
pub(super) fn missing_edge(run: &Run, race: Fault) -> Option<String> {
    let (one, other) = accesses(run, race)?;
    let execution = run.execution();
    let program = run.program();
    let racy = RacyRun { program, execution: &execution, order: HappensBefore::of(program, &execution) };
    // A store may have been taken ahead of its turn, so either access can be the one that should come first.
    let gaps = racy.gaps(one, other).or_else(|| racy.gaps(other, one)).unwrap_or_default();
    let clauses: Vec<String> = gaps.iter().map(|gap| gap.clause(program)).collect::<Option<_>>()?;
    Some(match &clauses[..] {
        [] => "The missing edge is synchronises-with: in this run no lock and no atomic location leads from one \
               access to the other"
            .to_owned(),
        [clause] => format!("The missing edge is synchronises-with, {clause}"),
        _ => format!("The missing edges are synchronises-with, {}", clauses.join("; and ")),
    })
}

/// The two events of a race. A step reports them just before the fault itself.
fn accesses(run: &Run, race: Fault) -> Option<(EventId, EventId)> {
    (0..run.position()).flat_map(|step| run.facts(step).windows(2)).find_map(|facts| match *facts {
        [Fact::Raced { earlier, later }, Fact::Faulted(fault)] if fault == race => Some((earlier, later)),
        _ => None,
    })
}

impl<'a> RacyRun<'a> {
    /// The fewest handovers that would make `first` happen before `last` if they synchronised, with what each lacks.
    fn gaps(&self, first: EventId, last: EventId) -> Option<Vec<Gap<'a>>> {
        let handovers = self.handovers();
        // Breadth first. Each read that has been reached keeps the chain that leads to it.
        let mut chains: BTreeMap<EventId, Vec<Handover>> = BTreeMap::from([(first, Vec::new())]);
        let mut frontier = vec![first];
        while !frontier.is_empty() {
            let mut longer: Vec<(EventId, Vec<Handover>)> = Vec::new();
            for start in frontier.drain(..) {
                let onward = handovers.iter().filter(|handover| self.leads_to(start, handover.write.id));
                let unseen = onward.filter(|handover| !chains.contains_key(&handover.read.id));
                longer.extend(unseen.map(|&handover| (handover.read.id, [&chains[&start][..], &[handover]].concat())));
            }
            let arrived = longer.iter().filter(|(read, _)| self.leads_to(*read, last));
            let weak_ends = |gaps: &Vec<Gap>| -> usize {
                gaps.iter().map(|gap| usize::from(gap.lacks_release) + usize::from(gap.lacks_acquire)).sum()
            };
            if let Some(gaps) = arrived.map(|(_, chain)| self.gaps_in(chain, first, last)).min_by_key(weak_ends) {
                return Some(gaps);
            }
            for (read, chain) in longer {
                chains.entry(read).or_insert_with(|| {
                    frontier.push(read);
                    chain
                });
            }
        }
        None
    }

    fn handovers(&self) -> Vec<Handover<'a>> {
        let execution = self.execution;
        let is_atomic = |event: &Event| self.has_order(event, |order| order != MemoryOrder::NonAtomic);
        let seen_by = |read: &'a Event| {
            // A read-modify-write carries on the release sequence of the write that it read.
            let sequence = successors(Some(read), |event| execution.event(event.from?)).skip(1);
            sequence.take(execution.coherence.len()).map(move |write| Handover { write, read })
        };
        let all = execution.events().filter(|read| is_atomic(read)).flat_map(seen_by);
        all.filter(|Handover { write, read }| write.id.thread != read.id.thread && is_atomic(write)).collect()
    }

    fn gaps_in(&self, chain: &[Handover<'a>], first: EventId, last: EventId) -> Vec<Gap<'a>> {
        let gap = |(index, &handover): (usize, &Handover<'a>)| {
            let Handover { write, read } = handover;
            let before = index.checked_sub(1).map_or(first, |previous| chain[previous].read.id);
            let after = chain.get(index + 1).map_or(last, |next| next.write.id);
            // A fence does for an ordering, if it stands between the handover and what is to be ordered.
            let is_released = self.has_order(write, MemoryOrder::releases)
                || self.has_fence(write, before, write.id, MemoryOrder::releases);
            let is_acquired = self.has_order(read, MemoryOrder::acquires)
                || self.has_fence(read, read.id, after, MemoryOrder::acquires);
            Gap { handover, lacks_release: !is_released, lacks_acquire: !is_acquired }
        };
        chain.iter().enumerate().map(gap).filter(|gap| gap.lacks_release || gap.lacks_acquire).collect()
    }

    fn leads_to(&self, earlier: EventId, later: EventId) -> bool {
        earlier == later || self.order.orders(earlier, later)
    }

    fn has_order(&self, event: &Event, is_enough: fn(MemoryOrder) -> bool) -> bool {
        event.memory_order(self.program).is_some_and(is_enough)
    }

    /// Whether the thread of an access has a strong enough fence between two events.
    fn has_fence(&self, access: &Event, from: EventId, to: EventId, is_enough: fn(MemoryOrder) -> bool) -> bool {
        self.execution.events().filter(|event| event.id.thread == access.id.thread).any(|event| {
            event.op(self.program).and_then(|op| op.fence_order()).is_some_and(is_enough)
                && self.leads_to(from, event.id)
                && self.leads_to(event.id, to)
        })
    }
}

impl Gap<'_> {
    fn clause(&self, program: &Program) -> Option<String> {
        let named = |event: &Event| {
            let place = Place::of(program, event.id.thread, event.pc?);
            Some(format!("{}'s {}", program.thread(place.thread).name, place.quoted()))
        };
        let lack = match (self.lacks_release, self.lacks_acquire) {
            (true, true) => "the write is not a release, and the read is not an acquire",
            (true, false) => "the write is not a release",
            (false, _) => "the read is not an acquire",
        };
        Some(format!("from {} to {}, which sees it: {lack}", named(self.handover.write)?, named(self.handover.read)?))
    }
}
