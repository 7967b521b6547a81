//! The pomsets as the paper has them, item for item. They are kept only for a person, to be drawn.

use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use crate::machine::EventId;
use crate::program::{Loc, LockId, Program, Value};

/// Something to acquire and release.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lock {
    /// One of the program's locks.
    Named(LockId),
    /// A location, which an atomic access holds for as long as it takes.
    Cell(Loc),
}

impl Lock {
    /// Its name in the program.
    pub fn name(self, program: &Program) -> String {
        match self {
            Lock::Named(lock) => program.locks[usize::from(lock)].clone(),
            Lock::Cell(location) => program.location_name(location),
        }
    }
}

/// The four types of item. An acquire or a release is in every location's pomset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    /// `WI`
    Write(Loc),
    /// `DI`
    Read(Loc),
    /// `AI`
    Acquire(Lock),
    /// `RI`
    Release(Lock),
}

/// An item's place in [`Pomsets::items`].
pub type ItemId = usize;

/// One item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    /// The instruction that added it; none for a location's first value, `WI⟨val, ⊤⟩`.
    pub event: Option<EventId>,
    /// Its type.
    pub kind: ItemKind,
    /// Whether its action has committed.
    pub is_complete: bool,
    /// What a complete write wrote, or a complete read saw.
    pub value: Option<Value>,
    /// The write that a complete read saw.
    pub source: Option<ItemId>,
    /// For each processor, its newest item that is this one or precedes it.
    newest: Vec<Option<ItemId>>,
}

impl Item {
    /// Whether it is in a location's pomset. A write that in the end wrote nothing is in none.
    pub fn is_in(&self, location: Loc) -> bool {
        match self.kind {
            ItemKind::Write(at) => at == location && !self.is_withdrawn(),
            ItemKind::Read(at) => at == location,
            ItemKind::Acquire(_) | ItemKind::Release(_) => true,
        }
    }

    /// Whether it is the write of a compare-and-swap or a store-exclusive that failed.
    pub fn is_withdrawn(&self) -> bool {
        matches!(self.kind, ItemKind::Write(_)) && self.is_complete && self.value.is_none()
    }
}

/// The clause of `ConsistentRead` that keeps a write from a read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hidden {
    /// This other write lies between the two.
    Behind(ItemId),
    /// The read precedes the write.
    Later,
    /// The write has no value yet.
    Incomplete,
}

/// Π: every location's pomset. They share their acquires and releases, and so one order serves all.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pomsets {
    /// A run keeps a copy for every step, and they share the items that did not change.
    items: Vec<Rc<Item>>,
    threads: usize,
}

impl Pomsets {
    pub(super) fn start(program: &Program) -> Pomsets {
        let initial = |(location, &value)| Item {
            event: None,
            kind: ItemKind::Write(location),
            is_complete: true,
            value: Some(value),
            source: None,
            newest: Vec::new(),
        };
        Pomsets {
            items: program.locations().zip(&program.memory).map(initial).map(Rc::new).collect(),
            threads: program.threads.len(),
        }
    }

    /// Every item: the locations' first values, then the rest in the order of issue.
    pub fn items(&self) -> &[Rc<Item>] {
        &self.items
    }

    /// The items of one location's pomset.
    pub fn of(&self, location: Loc) -> impl Iterator<Item = ItemId> + '_ {
        (0..self.items.len()).filter(move |&item| self.items[item].is_in(location))
    }

    /// The item of this kind that an instruction added.
    pub fn find(&self, event: Option<EventId>, kind: ItemKind) -> Option<ItemId> {
        self.items.iter().rposition(|item| item.event == event && item.kind == kind)
    }

    /// `earlier ≺ later`
    pub fn precedes(&self, earlier: ItemId, later: ItemId) -> bool {
        match (self.items[earlier].event, self.items[later].event) {
            (_, None) => false,
            (None, Some(_)) => true,
            (Some(event), Some(_)) => {
                earlier != later && self.items[later].newest[usize::from(event.thread)] >= Some(earlier)
            }
        }
    }

    /// The edges of the Hasse diagram of some items, given in order: the pairs with none of them in between.
    pub fn covers(&self, among: &[ItemId]) -> Vec<(ItemId, ItemId)> {
        let mut covers = Vec::new();
        for &later in among {
            let mut newest = vec![None; self.threads + 1];
            for &earlier in among.iter().filter(|&&earlier| self.precedes(earlier, later)) {
                newest[self.items[earlier].event.map_or(self.threads, |event| event.thread.into())] = Some(earlier);
            }
            let nearest = || newest.iter().flatten().copied();
            covers.extend(
                nearest()
                    .filter(|&one| !nearest().any(|other| self.precedes(one, other)))
                    .map(|earlier| (earlier, later)),
            );
        }
        covers
    }

    /// Figure 5: every write in a read's pomset, with what hides it, if anything does.
    pub fn consistent_read(&self, read: ItemId) -> Vec<(ItemId, Option<Hidden>)> {
        let ItemKind::Read(location) = self.items[read].kind else { return Vec::new() };
        let writes: Vec<ItemId> =
            self.of(location).filter(|&item| self.items[item].kind == ItemKind::Write(location)).collect();
        let hidden = |write: ItemId| match writes
            .iter()
            .rfind(|&&other| self.precedes(write, other) && self.precedes(other, read))
        {
            Some(&other) => Some(Hidden::Behind(other)),
            None if self.precedes(read, write) => Some(Hidden::Later),
            None => (!self.items[write].is_complete).then_some(Hidden::Incomplete),
        };
        writes.iter().map(|&write| (write, hidden(write))).collect()
    }

    /// Figure 3: a new item follows its processor's earlier ones.
    pub(super) fn issue_update(&mut self, event: EventId, kind: ItemKind) {
        let last = self.items.iter().rfind(|item| item.event.is_some_and(|other| other.thread == event.thread));
        let mut newest = last.map_or_else(|| vec![None; self.threads], |item| item.newest.clone());
        newest[usize::from(event.thread)] = Some(self.items.len());
        self.items.push(Rc::new(Item {
            event: Some(event),
            kind,
            is_complete: false,
            value: None,
            source: None,
            newest,
        }));
    }

    pub(super) fn complete(&mut self, event: EventId, kind: ItemKind, value: Option<Value>, source: Option<ItemId>) {
        let Some(id) = self.find(Some(event), kind) else { return };
        let item = Rc::make_mut(&mut self.items[id]);
        item.is_complete = true;
        item.value = value;
        item.source = source;
        if let ItemKind::Acquire(lock) = kind {
            self.commit_update(id, lock);
        }
    }

    /// Figure 6: an acquire, and so all that follows it, follows the committed releases of its lock.
    fn commit_update(&mut self, acquire: ItemId, lock: Lock) {
        let mut released = vec![None; self.threads];
        for release in self.items.iter().filter(|item| item.is_complete && item.kind == ItemKind::Release(lock)) {
            join(&mut released, &release.newest);
        }
        for later in acquire..self.items.len() {
            if later == acquire || self.precedes(acquire, later) {
                join(&mut Rc::make_mut(&mut self.items[later]).newest, &released);
            }
        }
    }
}

fn join(newest: &mut [Option<ItemId>], other: &[Option<ItemId>]) {
    newest.iter_mut().zip(other).for_each(|(own, other)| *own = (*own).max(*other));
}
