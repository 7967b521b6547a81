//! Which axiom of a language's model an execution breaks, and the chain of edges that shows it.
//!
//! The execution is one that the program has with weaker orderings. Here it is read with the orderings
//! as written, by the definitions of RC11 (Lahav et al., PLDI 2017, section 3).

use alloc::vec;
use alloc::vec::Vec;

use super::paths::{Path, shortest_cycle, shortest_path};
use crate::analysis::Access;
use crate::execution::{Event, Execution, HappensBefore};
use crate::program::{MemoryOrder, Program};

/// The most events that are looked through. The `seq_cst` order takes time of a high degree in their number.
const MOST_EVENTS: usize = 100;

/// A rule of a language's model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axiom {
    /// What happens before an access to a location is no later than it in the modification order.
    HappensBefore,
    /// Two accesses do not race if one happens before the other.
    RaceFreedom,
    /// The `seq_cst` accesses and fences have one order.
    SeqCst,
    /// No value justifies itself.
    NoThinAir,
}

/// An edge of an execution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    SequencedBefore,
    SynchronisesWith {
        is_through_sequence: bool,
    },
    ReadsFrom,
    ModificationOrder,
    /// From a load to a store that comes after the one that it read.
    ReadsBefore,
}

/// Edges that an axiom does not allow together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain {
    pub axiom: Axiom,
    pub start: Access,
    /// Each edge, with the event that it leads to. For the `seq_cst` order and for thin air, the last is the start.
    pub links: Vec<(Link, Access)>,
}

/// An execution's relations. An event is known by its place in `events`.
pub(super) struct Relations<'a> {
    program: &'a Program,
    /// The accesses, fences and lock operations.
    events: Vec<&'a Event>,
    order: HappensBefore,
    /// Twice a store's place in the modification order, and one more for a load of it. Between two accesses
    /// to one location, `eco` leads from the lower rank to the higher.
    ranks: Vec<usize>,
}

impl<'a> Relations<'a> {
    pub fn of(program: &'a Program, execution: &'a Execution) -> Option<Relations<'a>> {
        let events: Vec<_> =
            execution.events().filter(|event| event.performed.is_some() && event.pc.is_some()).collect();
        let place =
            |store| execution.coherence.iter().position(|&other| Some(other) == store).map_or(0, |place| place + 1);
        let rank = |event: &&Event| {
            if event.written.is_some() { 2 * place(Some(event.id)) } else { 2 * place(event.from) + 1 }
        };
        (events.len() <= MOST_EVENTS).then(|| Relations {
            program,
            ranks: events.iter().map(rank).collect(),
            events,
            order: HappensBefore::of(program, execution),
        })
    }

    /// Two accesses that happens-before orders one way, and the modification order the other.
    pub fn against_happens_before(&self) -> Option<Chain> {
        let pairs = self.all().flat_map(|one| self.all().map(move |other| (one, other)));
        let clashes = pairs.filter(|&(one, other)| self.happens_before(one, other) && self.is_eco(other, one));
        let paths = clashes.filter_map(|(one, other)| Some((self.path(one, other)?, other)));
        let (path, end) = paths.min_by_key(|(path, _)| path.len())?;
        self.chain(Axiom::HappensBefore, &path, end)
    }

    /// What orders two accesses that raced under the weaker orderings.
    pub fn ordering_race(&self, execution: &Execution) -> Option<Chain> {
        let place = |id| self.events.iter().position(|event| event.id == id);
        execution.races.iter().flat_map(|&[one, other]| [[one, other], [other, one]]).find_map(|[one, other]| {
            let end = place(other)?;
            self.chain(Axiom::RaceFreedom, &self.path(place(one)?, end)?, end)
        })
    }

    /// A cycle in `psc`, with each of its edges spelt out.
    pub fn against_seq_cst(&self) -> Option<Chain> {
        let is_seq_cst = |&event: &usize| self.events[event].memory_order(self.program) == Some(MemoryOrder::SeqCst);
        let members: Vec<usize> = self.all().filter(is_seq_cst).collect();
        let cycle = shortest_cycle(members.len(), |from, to| self.psc(members[from], members[to]))?;
        let path: Path<Link> = cycle.into_iter().flat_map(|(_, path)| path).collect();
        self.chain(Axiom::SeqCst, &path, path.first()?.0)
    }

    /// A cycle of sb and rf through a load that passes the test.
    pub fn out_of_thin_air(&self, is_start: impl Fn(&Event) -> bool) -> Option<Chain> {
        let edge = |from: usize, to: usize| {
            let is_read = self.events[to].from == Some(self.events[from].id);
            self.is_sequenced(from, to).then_some(Link::SequencedBefore).or(is_read.then_some(Link::ReadsFrom))
        };
        let loads = self.all().filter(|&event| self.events[event].read.is_some() && is_start(self.events[event]));
        let path = loads.filter_map(|load| shortest_path(self.events.len(), &edge, load, load)).min_by_key(Vec::len)?;
        self.chain(Axiom::NoThinAir, &path, path.first()?.0)
    }

    fn all(&self) -> core::ops::Range<usize> {
        0..self.events.len()
    }

    fn chain(&self, axiom: Axiom, path: &Path<Link>, end: usize) -> Option<Chain> {
        let access = |event: usize| Access::of(self.program, self.events[event]);
        let targets = path.iter().skip(1).map(|step| step.0).chain([end]);
        let links = path.iter().zip(targets).map(|(step, target)| Some((step.1, access(target)?)));
        Some(Chain { axiom, start: access(path.first()?.0)?, links: links.collect::<Option<_>>()? })
    }

    fn is_sequenced(&self, earlier: usize, later: usize) -> bool {
        self.events[earlier].id.thread == self.events[later].id.thread && earlier < later
    }

    fn happens_before(&self, earlier: usize, later: usize) -> bool {
        self.order.orders(self.events[earlier].id, self.events[later].id)
    }

    fn share_location(&self, one: usize, other: usize) -> bool {
        self.events[one].location.is_some() && self.events[one].location == self.events[other].location
    }

    fn is_eco(&self, earlier: usize, later: usize) -> bool {
        self.share_location(earlier, later) && self.ranks[earlier] < self.ranks[later]
    }

    /// The fewest sb and sw edges that lead from one event to another.
    fn path(&self, from: usize, to: usize) -> Option<Path<Link>> {
        let edge = |from: usize, to: usize| {
            let ends = (self.events[from].id, self.events[to].id);
            let edge = self.order.synchronisations.iter().find(|edge| (edge.release, edge.acquire) == ends);
            let synchronises =
                edge.map(|edge| Link::SynchronisesWith { is_through_sequence: edge.is_through_sequence });
            self.is_sequenced(from, to).then_some(Link::SequencedBefore).or(synchronises)
        };
        if from == to { Some(Vec::new()) } else { shortest_path(self.events.len(), &edge, from, to) }
    }

    /// The edges that make up an `eco` edge: mo or rb to a store, and then rf if it ends at a load.
    fn eco_path(&self, from: usize, to: usize) -> Option<Path<Link>> {
        let overwritten = if self.events[from].written.is_some() { Link::ModificationOrder } else { Link::ReadsBefore };
        if self.events[to].written.is_some() {
            return Some(vec![(from, overwritten)]);
        }
        let source = self.events.iter().position(|store| Some(store.id) == self.events[to].from)?;
        let to_source = (source != from).then_some((from, overwritten));
        Some(to_source.into_iter().chain([(source, Link::ReadsFrom)]).collect())
    }

    /// Whether happens-before is in `scb` here: `sb | sb|≠loc; hb; sb|≠loc | hb|loc`.
    fn is_strongly_before(&self, earlier: usize, later: usize) -> bool {
        let leaves = self.all().find(|&next| self.is_sequenced(earlier, next) && !self.share_location(earlier, next));
        let arrives = self.all().rfind(|&last| self.is_sequenced(last, later) && !self.share_location(last, later));
        self.is_sequenced(earlier, later)
            || self.share_location(earlier, later) && self.happens_before(earlier, later)
            || leaves.zip(arrives).is_some_and(|(next, last)| self.happens_before(next, last))
    }

    /// The edges that put one `seq_cst` event before another:
    /// `([SC] | [F]; hb?); scb; ([SC] | hb?; [F])  |  [F]; (hb | hb; eco; hb); [F]`.
    fn psc(&self, from: usize, to: usize) -> Option<Path<Link>> {
        let is_fence = |event: usize| self.events[event].location.is_none();
        let are_fences = is_fence(from) && is_fence(to);
        let starts = self.all().filter(|&start| start == from || is_fence(from) && self.happens_before(from, start));
        let ends: Vec<_> =
            self.all().filter(|&end| end == to || is_fence(to) && self.happens_before(end, to)).collect();
        let pairs: Vec<_> = starts.flat_map(|start| ends.iter().map(move |&end| (start, end))).collect();
        if self.happens_before(from, to)
            && (are_fences || pairs.iter().any(|&(start, end)| self.is_strongly_before(start, end)))
        {
            return self.path(from, to).filter(|path| !path.is_empty());
        }
        let is_edge = |&(start, end): &(usize, usize)| {
            self.is_eco(start, end) && (are_fences || self.events[end].written.is_some())
        };
        let (start, end) = pairs.into_iter().find(is_edge)?;
        Some([self.path(from, start)?, self.eco_path(start, end)?, self.path(end, to)?].concat())
    }
}
