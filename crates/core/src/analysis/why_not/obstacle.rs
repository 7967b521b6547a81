//! What a removed part was doing, as the run without it shows.

use alloc::vec;
use alloc::vec::Vec;

use super::Removal;
use crate::analysis::{Access, Site};
use crate::execution::{Event, Execution};
use crate::program::{Expr, Op, Pc, Program, ThreadId};

/// A part of the program that stops an outcome.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    pub removal: Removal,
    /// Where it is. An exclusive pair has its load, then its store.
    pub sites: Vec<Site>,
    /// For a read-modify-write or an exclusive pair, the store that came between its halves. If there
    /// is none, then what mattered was the order that it keeps, and not that it is atomic.
    pub intruder: Option<Access>,
    /// For a dependency, the first statement through which it runs in each way.
    pub uses: Vec<(Dependency, Site)>,
}

/// How an instruction depends on an earlier one's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dependency {
    Address,
    Data,
    Control,
}

/// A run of a program without some of its parts.
pub(super) struct Evidence<'a> {
    pub written: &'a Program,
    /// What ran.
    pub relaxed: &'a Program,
    pub scaffolding: &'a [(ThreadId, Pc)],
    pub execution: &'a Execution,
}

impl Evidence<'_> {
    pub fn obstacle(&self, removal: Removal) -> Obstacle {
        let mut obstacle = Obstacle { removal, sites: removal.sites(self.written), intruder: None, uses: Vec::new() };
        let Some(site) = obstacle.sites.first().cloned() else { return obstacle };
        match removal {
            Removal::Atomicity(..) | Removal::ImpliedFence(..) | Removal::Reservation(..) => {
                let pairs = self.pairs(&site);
                let torn = pairs.iter().find_map(|&[load, store]| Some((load, self.intruder(load, store)?)));
                obstacle.intruder = torn.and_then(|(_, intruder)| Access::of(self.relaxed, intruder));
                let load = torn.map(|(load, _)| load).or(pairs.first().map(|pair| pair[0]));
                let load = load.filter(|_| matches!(removal, Removal::Reservation(..)));
                obstacle.sites.splice(..0, load.and_then(|load| Site::of_event(self.relaxed, load)));
            }
            Removal::Dependency(..) => obstacle.uses = self.uses(&site),
            Removal::Fence(..) | Removal::Lock(_) | Removal::Ordering(..) | Removal::Check(..) | Removal::Filter => {}
        }
        obstacle
    }

    fn is_scaffolding(&self, event: &Event) -> bool {
        event.pc.is_some_and(|pc| self.scaffolding.contains(&(event.id.thread, pc)))
    }

    /// The events that the person's own instructions made.
    pub fn own_events(&self) -> impl DoubleEndedIterator<Item = &Event> {
        self.execution.events().filter(|event| !self.is_scaffolding(event))
    }

    fn is_at(&self, event: &Event, site: &Site) -> bool {
        event.id.thread == site.thread
            && event.pc.is_some_and(|pc| self.relaxed.thread(site.thread).statement(pc).span == site.span)
    }

    /// Each store of a statement, after the load that it was paired with.
    fn pairs(&self, site: &Site) -> Vec<[&Event; 2]> {
        let stores = self.own_events().filter(|store| self.is_at(store, site) && store.written.is_some());
        let pairs = stores.filter_map(|store| {
            let is_exclusive = matches!(store.op(self.relaxed), Some(Op::StoreExclusive { .. }));
            let is_partner = |load: &&Event| {
                let is_earlier = load.id.thread == store.id.thread && load.id < store.id;
                let is_alike =
                    matches!(load.op(self.relaxed), Some(&Op::Load { exclusive, .. }) if exclusive == is_exclusive);
                is_earlier && is_alike
            };
            Some([self.own_events().rfind(is_partner)?, store])
        });
        pairs.collect()
    }

    /// Another thread's store that the load did not see, and that the store overwrote or raced with.
    fn intruder<'e>(&'e self, load: &'e Event, store: &'e Event) -> Option<&'e Event> {
        let is_foreign = |other: &&Event| other.id.thread != store.id.thread;
        let between = self.execution.stores_missed_by(load).take_while(|other| other.id != store.id).find(is_foreign);
        // Two read-modify-writes never read one store, so this one's tearing shows in the other's read too.
        let is_rival = |other: &&Event| {
            other.written.is_some()
                && other.read.is_some()
                && (other.location, other.from) == (load.location, load.from)
        };
        between
            .or_else(|| self.own_events().filter(is_foreign).find(is_rival))
            .filter(|_| load.location == store.location)
    }

    /// Follows the predicted result of a statement's access through the registers, along the path that the run took.
    fn uses(&self, site: &Site) -> Vec<(Dependency, Site)> {
        let mut dependent = vec![false; self.relaxed.thread(site.thread).registers.len()];
        let mut uses: Vec<(Dependency, Site)> = Vec::new();
        for event in self.execution.events().filter(|event| event.id.thread == site.thread) {
            let Some(op) = event.op(self.relaxed) else { continue };
            let depends = |expr: Option<&Expr>| {
                let mut depends = false;
                expr.inspect(|expr| expr.each_register(&mut |register| depends |= dependent[usize::from(register)]));
                depends
            };
            let by_value = depends(op.operand());
            let ways = [
                (Dependency::Address, depends(op.address())),
                (Dependency::Data, by_value && op.writes()),
                (Dependency::Control, by_value && matches!(op, Op::Branch { .. } | Op::Assume(_))),
            ];
            for (way, _) in ways.into_iter().filter(|way| way.1 && !self.is_scaffolding(event)) {
                if uses.iter().all(|known| known.0 != way) {
                    uses.extend(Site::of_event(self.relaxed, event).map(|user| (way, user)));
                }
            }
            if let Some(register) = op.output() {
                let is_prediction = self.is_scaffolding(event)
                    && self.is_at(event, site)
                    && matches!(op, Op::Assign { value: Expr::Constant(_), .. });
                dependent[usize::from(register)] = is_prediction || by_value && matches!(op, Op::Assign { .. });
            }
        }
        uses
    }
}
