//! The pomsets Π, reduced to what `ConsistentRead` (Figure 5) can ever ask of them.
//!
//! A processor's items form a chain, so what precedes one of them precedes all its later ones. It is
//! therefore enough to keep, with each write, two positions in each queue: where the write starts
//! to *precede* the actions, and where a second write in between starts to *hide* it. A lock is like
//! a queue of one action, its newest release. In this form a loop comes back to a state that it has
//! been in, where the pomset itself would only grow.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::ops::Range;

use super::pomset::Lock;
use super::queue::Position;
use crate::impl_pack;
use crate::machine::{EventId, Pack};
use crate::program::{Loc, MAX_THREADS, Program, ThreadId, Value};

const NEVER: Position = Position::MAX;

/// A processor or a lock, as one number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Viewer {
    code: u32,
}
impl_pack!(Viewer { code });

impl From<ThreadId> for Viewer {
    fn from(thread: ThreadId) -> Viewer {
        Viewer { code: thread.into() }
    }
}

impl From<Lock> for Viewer {
    fn from(lock: Lock) -> Viewer {
        // Threads take the lowest numbers. Named locks and cells' locks alternate above them.
        let code = match lock {
            Lock::Named(lock) => 2 * u32::from(lock),
            Lock::Cell(location) => 2 * u32::from(location) + 1,
        };
        Viewer { code: MAX_THREADS as u32 + code }
    }
}

impl Viewer {
    /// The lock that it is, or else the processor.
    pub fn lock(self) -> Result<Lock, ThreadId> {
        let code = self.code.checked_sub(MAX_THREADS as u32).ok_or(self.code as ThreadId)?;
        Ok(if code % 2 == 0 { Lock::Named((code / 2) as u16) } else { Lock::Cell((code / 2) as Loc) })
    }
}

/// How a write stands to one viewer's actions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Mark {
    pub viewer: Viewer,
    /// The first action that the write precedes.
    precedes: Position,
    /// The first action for which another write lies in between.
    hidden: Option<Position>,
}
impl_pack!(Mark { viewer, precedes, hidden });

/// A write item.
#[derive(Clone, Debug, Default)]
pub(super) struct Write {
    pub location: Loc,
    /// None until it commits.
    pub value: Option<Value>,
    /// Whether it is `WI⟨val, ⊤⟩`, which precedes everything without a mark to say so.
    pub is_initial: bool,
    /// Whether it precedes another write, and so is not maximal.
    pub is_overwritten: bool,
    /// Its processor, whose earlier reads may not see it.
    pub author: Option<ThreadId>,
    /// In the order of their viewers.
    pub marks: Vec<Mark>,
    pub event: Option<EventId>,
}
impl_pack!(Write { location, value, is_initial, is_overwritten, author, marks; ghosts: event });

/// A run keeps a state for every step, and they share the writes that did not change.
impl Pack for Rc<Write> {
    fn pack(&self, bytes: &mut Vec<u8>) {
        Write::pack(self, bytes);
    }

    fn unpack(&mut self, bytes: &mut &[u8]) {
        Rc::make_mut(self).unpack(bytes);
    }

    fn assign(&mut self, other: &Self) {
        Rc::make_mut(self).assign(other);
    }
}

impl Write {
    fn mark(&self, viewer: Viewer) -> Option<&Mark> {
        self.marks.iter().find(|mark| mark.viewer == viewer)
    }

    pub fn precedes_from(&self, viewer: impl Into<Viewer>) -> Position {
        if self.is_initial { 0 } else { self.mark(viewer.into()).map_or(NEVER, |mark| mark.precedes) }
    }

    pub fn hidden_from(&self, viewer: impl Into<Viewer>) -> Position {
        self.mark(viewer.into()).and_then(|mark| mark.hidden).unwrap_or(NEVER)
    }

    /// Makes it precede a viewer's actions from `position` on, and be hidden from them if `hide`.
    fn order_before(self: &mut Rc<Self>, viewer: Viewer, position: Position, hide: bool) {
        let precedes = self.precedes_from(viewer);
        // Marks only ever move earlier. Returning here also spares a copy of a shared write.
        if position >= if hide { self.hidden_from(viewer) } else { precedes } {
            return;
        }
        let marks = &mut Rc::make_mut(self).marks;
        let index = marks.binary_search_by_key(&viewer, |mark| mark.viewer).unwrap_or_else(|index| {
            marks.insert(index, Mark { viewer, precedes, hidden: None });
            index
        });
        let mark = &mut marks[index];
        mark.precedes = mark.precedes.min(position);
        if hide {
            mark.hidden = Some(position);
        }
    }

    fn overwrite(self: &mut Rc<Self>) {
        if !self.is_overwritten {
            Rc::make_mut(self).is_overwritten = true;
        }
    }

    /// Whether `ConsistentRead` returns it for the read at a position in a processor's queue.
    pub fn is_readable_by(&self, thread: ThreadId, position: Position) -> bool {
        let follows_the_read = self.author == Some(thread) && self.precedes_from(thread) > position;
        self.value.is_some() && !follows_the_read && self.hidden_from(thread) > position
    }

    /// All that tells it from another write.
    pub fn key(&self) -> impl Ord + '_ {
        (self.location, self.value, self.is_initial, self.is_overwritten, self.author, &self.marks)
    }

    /// Whether it can be read, and be maximal, whenever `other` can, now and after any steps.
    pub fn stands_in_for(&self, other: &Write) -> bool {
        let is_no_better_known = |mark: &Mark| {
            other.precedes_from(mark.viewer) <= mark.precedes
                && other.hidden_from(mark.viewer) <= mark.hidden.unwrap_or(NEVER)
        };
        (self.location, self.value) == (other.location, other.value)
            && (self.author.is_none() && !self.is_initial && self.is_overwritten <= other.is_overwritten)
            && self.marks.iter().all(is_no_better_known)
    }
}

/// Every write item, by location and then in the order of issue.
#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    pub writes: Vec<Rc<Write>>,
}
impl_pack!(Memory { writes });

impl Memory {
    pub fn start(program: &Program) -> Memory {
        let initial = |(location, &value)| Write { location, value: Some(value), is_initial: true, ..Write::default() };
        Memory { writes: program.locations().zip(&program.memory).map(initial).map(Rc::new).collect() }
    }

    fn range(&self, location: Loc) -> Range<usize> {
        self.writes.partition_point(|write| write.location < location)
            ..self.writes.partition_point(|write| write.location <= location)
    }

    /// The write items of one pomset. A step chooses one by its place in this list.
    pub fn of(&self, location: Loc) -> &[Rc<Write>] {
        &self.writes[self.range(location)]
    }

    /// Figure 5.
    pub fn consistent_read(
        &self,
        location: Loc,
        thread: ThreadId,
        position: Position,
    ) -> impl Iterator<Item = (&Write, u32)> {
        self.of(location)
            .iter()
            .map(Rc::as_ref)
            .zip(0..)
            .filter(move |(write, _)| write.is_readable_by(thread, position))
    }

    /// The writes that no other write follows.
    pub fn maximal(&self, location: Loc) -> impl Iterator<Item = (&Write, u32)> {
        self.of(location).iter().map(Rc::as_ref).zip(0..).filter(|(write, _)| !write.is_overwritten)
    }

    /// Figure 3, for a write. What it hides is marked at its commit, which every read and release
    /// that could tell must wait for.
    pub fn issue_update(&mut self, location: Loc, event: EventId, position: Position) {
        let mut write = Rc::new(Write { location, author: Some(event.thread), event: Some(event), ..Write::default() });
        write.order_before(event.thread.into(), position + 1, false);
        self.writes.insert(self.range(location).end, write);
    }

    /// Completes the item of the write at a position, or withdraws it if nothing is written after all.
    pub fn complete(&mut self, location: Loc, thread: ThreadId, position: Position, value: Option<Value>) {
        let range = self.range(location);
        let is_own = |write: &Write| {
            write.value.is_none() && write.author == Some(thread) && write.precedes_from(thread) == position + 1
        };
        let Some(own) = range.clone().find(|&index| is_own(&self.writes[index])) else { return };
        if value.is_none() {
            self.writes.remove(own);
            return;
        }
        Rc::make_mut(&mut self.writes[own]).value = value;
        // This write now lies between each earlier one and whatever its processor does next.
        for earlier in self.writes[range].iter_mut().filter(|write| write.precedes_from(thread) <= position) {
            earlier.order_before(thread.into(), position + 1, true);
            earlier.overwrite();
        }
    }

    /// Figure 6: what precedes the lock's releases precedes whatever follows the acquire at `position`.
    pub fn commit_update(&mut self, lock: Lock, thread: ThreadId, position: Position) {
        self.pass_on(lock.into(), thread.into(), position + 1);
    }

    /// Commits the release at the front of a queue.
    pub fn release(&mut self, lock: Lock, thread: ThreadId) {
        self.pass_on(thread.into(), lock.into(), 0);
    }

    /// What precedes all of `from`'s actions, or is hidden from them, becomes so for `to`'s from `position` on.
    fn pass_on(&mut self, from: Viewer, to: Viewer, position: Position) {
        for write in self.writes.iter_mut().filter(|write| write.precedes_from(from) == 0) {
            let is_hidden = write.hidden_from(from) == 0;
            write.order_before(to, position, is_hidden);
        }
    }

    /// Follows the actions that move up as the one at `position` leaves its queue.
    pub fn close_gap(&mut self, thread: ThreadId, position: Position) {
        let moves = |mark: &Mark| mark.viewer == thread.into() && mark.hidden.unwrap_or(mark.precedes) > position;
        let moving = self.writes.iter_mut().filter(|write| write.marks.iter().any(moves));
        for mark in moving.flat_map(|write| &mut Rc::make_mut(write).marks).filter(|mark| moves(mark)) {
            for first in [&mut mark.precedes].into_iter().chain(&mut mark.hidden) {
                *first -= Position::from(*first > position);
            }
        }
    }

    /// Leaves one write as the only maximal one (departure 7).
    pub fn settle(&mut self, location: Loc, choice: usize) {
        let range = self.range(location);
        self.writes[range]
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| *index != choice)
            .for_each(|(_, write)| write.overwrite());
    }
}
