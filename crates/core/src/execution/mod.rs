//! What a run did, gathered from its steps' facts in the same way for every machine.

mod graph;
mod happens_before;
mod narration;
mod node;
mod synchronisation;

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

pub use graph::{Edge, Graph, Relation};
pub use happens_before::HappensBefore;
pub(crate) use narration::narrate;
pub use narration::{Narration, describe_fault};
pub use node::{Node, NodeKind, order_suffix};
pub use synchronisation::Synchronisation;

use crate::machine::{EventId, Fact, Fault, Place, ReleaseSequence};
use crate::program::{Loc, LockId, MemoryOrder, Op, Pc, Program, ThreadId, Value};

/// One execution of an instruction, as far as it has got.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Event {
    pub id: EventId,
    /// None for a store that is promised and not yet issued.
    pub pc: Option<Pc>,
    pub location: Option<Loc>,
    pub read: Option<Value>,
    /// The store that it read; none for the location's first value.
    pub from: Option<EventId>,
    pub written: Option<Value>,
    /// Where its store has been, oldest first.
    pub places: Vec<Place>,
    /// What an assignment or a test came to.
    pub computed: Option<Value>,
    /// When it took effect, counted in facts: a load read, a store entered the coherence order, or
    /// a fence or lock operation completed.
    pub performed: Option<usize>,
    /// The release that an acquire took its lock after.
    pub after_release: Option<EventId>,
}

impl Event {
    /// Its instruction, once it is issued.
    pub fn op<'a>(&self, program: &'a Program) -> Option<&'a Op> {
        program.thread(self.id.thread).op(self.pc?)
    }

    /// What a language's model takes an access or a fence for. None for anything else, and for a plain
    /// access whose location is not yet known.
    pub fn memory_order(&self, program: &Program) -> Option<MemoryOrder> {
        let op = self.op(program)?;
        let ordering = op.ordering();
        let Some(location) = self.location else { return op.fence_order().or(ordering.memory_order()) };
        let order = program.memory_order(ordering, location);
        let is_failed_exchange = matches!(op, Op::Atomic { .. }) && self.written.is_none();
        Some(if is_failed_exchange { ordering.on_failure.unwrap_or(order.of_load()) } else { order })
    }
}

/// The events of a whole or partial run. Those that were rolled back are gone.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Execution {
    events: BTreeMap<EventId, Event>,
    /// The stores that have taken their place in their locations' coherence orders, in that order.
    pub coherence: Vec<EventId>,
    /// For each thread, its own loads and all stores, in the order in which it saw them.
    pub views: Vec<Vec<EventId>>,
    pub faults: Vec<Fault>,
    /// On a language's model, the two accesses of each data race.
    pub races: Vec<[EventId; 2]>,
    /// The model's rule, if it is a language's.
    pub release_sequence: Option<ReleaseSequence>,
    last_releases: BTreeMap<LockId, EventId>,
    clock: usize,
}

impl Execution {
    pub(crate) fn new(program: &Program, release_sequence: Option<ReleaseSequence>) -> Execution {
        Execution { views: vec![Vec::new(); program.threads.len()], release_sequence, ..Execution::default() }
    }

    /// Every event: thread by thread, in program order.
    pub fn events(&self) -> impl DoubleEndedIterator<Item = &Event> {
        self.events.values()
    }

    pub fn event(&self, id: EventId) -> Option<&Event> {
        self.events.get(&id)
    }

    /// The stores to a location, in its coherence order.
    pub fn stores_to(&self, location: Option<Loc>) -> impl Iterator<Item = &Event> {
        self.coherence.iter().filter_map(|&store| self.event(store)).filter(move |store| store.location == location)
    }

    /// The stores that come after the one that a load read, in coherence order.
    pub fn stores_missed_by<'a>(&'a self, load: &'a Event) -> impl Iterator<Item = &'a Event> {
        let stores = self.stores_to(load.location).filter(|_| load.read.is_some());
        let from_source = stores.skip_while(|store| load.from.is_some_and(|source| source != store.id));
        from_source.skip(usize::from(load.from.is_some())).filter(|store| store.id != load.id)
    }

    /// Whether the stores reached different threads in different steps, so that no one sequence explains the run.
    pub fn has_private_memories(&self) -> bool {
        self.events()
            .any(|event| event.places.iter().any(|place| place.owner.is_some_and(|owner| owner != event.id.thread)))
    }

    fn entry(&mut self, id: EventId) -> &mut Event {
        self.events.entry(id).or_insert_with(|| Event { id, ..Event::default() })
    }

    fn perform(&mut self, id: EventId) -> &mut Event {
        let clock = self.clock;
        let event = self.entry(id);
        event.performed.get_or_insert(clock);
        event
    }

    fn see(&mut self, id: EventId, viewer: Option<ThreadId>) {
        for (view, thread) in self.views.iter_mut().zip(0..) {
            if viewer.is_none_or(|viewer| viewer == thread) && !view.contains(&id) {
                view.push(id);
            }
        }
    }

    fn place(&mut self, store: EventId, place: Place) {
        self.entry(store).places.push(place);
        self.see(store, place.owner);
    }

    /// Puts a store into the coherence order: just before `next`, or else last.
    fn order(&mut self, store: EventId, next: Option<EventId>) {
        self.coherence.retain(|&other| other != store);
        let place = self.coherence.iter().position(|&other| Some(other) == next);
        self.coherence.insert(place.unwrap_or(self.coherence.len()), store);
        self.perform(store);
    }

    pub(crate) fn add(&mut self, fact: &Fact) {
        self.clock += 1;
        match *fact {
            Fact::Issued { event, pc } => self.entry(event).pc = Some(pc),
            Fact::Computed { event, value } => self.entry(event).computed = Some(value),
            Fact::Read { event, location, value, from, .. } => {
                let load = self.perform(event);
                load.location = Some(location);
                load.read = Some(value);
                load.from = from;
                self.see(event, Some(event.thread));
            }
            Fact::Wrote { event, location, value, place } => {
                let store = self.entry(event);
                store.location = Some(location);
                store.written = Some(value);
                self.place(event, place);
            }
            Fact::Promised { promise, location, value } => {
                let store = self.entry(promise);
                store.location = Some(location);
                store.written = Some(value);
            }
            Fact::Moved { store, to } => self.place(store, to),
            Fact::Ordered { store } | Fact::Settled { store: Some(store), .. } => self.order(store, None),
            Fact::OrderedBefore { store, next } => self.order(store, Some(next)),
            Fact::Fenced { event } => _ = self.perform(event),
            Fact::Acquired { event, lock } => {
                self.perform(event).after_release = self.last_releases.get(&lock).copied()
            }
            Fact::Released { event, lock } => {
                self.perform(event);
                self.last_releases.insert(lock, event);
            }
            Fact::RolledBack { event } => self.roll_back(event),
            Fact::Fulfilled { promise, event } => self.fulfil(promise, event),
            Fact::Faulted(fault) => self.faults.push(fault),
            Fact::Raced { earlier, later } => self.races.push([earlier, later]),
            Fact::Settled { .. }
            | Fact::Guessed { .. }
            | Fact::Confirmed { .. }
            | Fact::Discarded { .. }
            | Fact::Remark(_) => {}
        }
    }

    fn roll_back(&mut self, first: EventId) {
        let stands = |id: &EventId| id.thread != first.thread || id.index < first.index;
        self.events.retain(|id, _| stands(id));
        self.coherence.retain(stands);
        self.views.iter_mut().for_each(|view| view.retain(stands));
    }

    /// Gives the event all that was known of the promise, and its name wherever the promise had one.
    fn fulfil(&mut self, promise: EventId, event: EventId) {
        let Some(promised) = self.events.remove(&promise) else { return };
        let store = self.entry(event);
        store.location = promised.location;
        store.written = promised.written;
        store.performed = promised.performed.or(store.performed);
        store.places.extend(promised.places);
        let sources = self.events.values_mut().filter_map(|event| event.from.as_mut());
        let names = sources.chain(&mut self.coherence).chain(self.views.iter_mut().flatten());
        names.filter(|name| **name == promise).for_each(|name| *name = event);
    }
}
