//! Every location's stores, in modification order.

use alloc::vec::Vec;
use core::ops::{Index, IndexMut, Range};

use super::bits::Bits;
use super::trail::{Serial, Site};
use super::view::View;
use crate::impl_pack;
use crate::program::{Loc, Program, ThreadId, Value};

/// A store, or a location's first value.
#[derive(Clone, Debug, Default)]
pub(super) struct Store {
    pub location: Loc,
    pub value: Value,
    /// Whether a read-modify-write made it, so that nothing may come between it and the store before.
    pub is_update: bool,
    /// Set while its thread has yet to reach it.
    pub early: Option<Early>,
    /// What an acquire that reads it takes over, from the heads of its release sequences.
    pub released: View,
    /// The early stores that it rests on, by dependencies and reads-from.
    pub rests_on: Bits,
    /// The `seq_cst` events that are, or are fences before, this store or an access that precedes it in coherence.
    pub preceding: Bits,
    /// The same for the loads that read it.
    pub reading: Bits,
    /// None for a first value. A ghost.
    pub writer: Option<Site>,
    /// A ghost.
    pub serial: Serial,
}
impl_pack!(Store { location, value, is_update, early, released, rests_on, preceding, reading; ghosts: writer, serial });

/// What is known of a store that has gone ahead of its thread.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Early {
    pub thread: ThreadId,
    pub is_atomic: bool,
    /// Whether an acquire has read it, so that it may release no more than it did then.
    pub is_acquired: bool,
}
impl_pack!(Early { thread, is_atomic, is_acquired });

/// The stores by location, then in modification order. A set of stores holds their places here.
#[derive(Clone, Debug)]
pub(super) struct History {
    pub stores: Vec<Store>,
}
impl_pack!(History { stores });

impl History {
    pub fn start(program: &Program) -> History {
        let first = |(location, &value)| Store { location, value, serial: usize::from(location), ..Store::default() };
        History { stores: (0..).zip(&program.memory).map(first).collect() }
    }

    /// The places of a location's stores. There is always one.
    #[inline]
    pub fn of(&self, location: Loc) -> Range<usize> {
        let start = self.stores.partition_point(|store| store.location < location);
        start..start + self.stores[start..].iter().take_while(|store| store.location == location).count()
    }

    /// The store that follows one in modification order.
    #[inline]
    pub fn after(&self, place: usize) -> Option<usize> {
        self.stores.get(place + 1).filter(|next| next.location == self[place].location).map(|_| place + 1)
    }

    /// The newest of a location's stores in a set, or else its oldest.
    #[inline]
    pub fn newest_in(&self, set: &Bits, location: Loc) -> usize {
        let places = self.of(location);
        places.clone().rfind(|&place| set.contains(place)).unwrap_or(places.start)
    }

    /// Adds a store to a set, with all that it overwrote. The oldest hides nothing, so no set holds it.
    #[inline]
    pub fn add_up_to(&self, set: &mut Bits, place: usize) {
        set.add_all(self.of(self[place].location).start + 1..place + 1);
    }

    /// Whether a read-modify-write has read a store, so that nothing else may follow it directly.
    #[inline]
    pub fn is_taken(&self, place: usize) -> bool {
        self.after(place).is_some_and(|next| self[next].is_update)
    }

    /// The early stores, with their places.
    pub fn early(&self) -> impl Iterator<Item = (usize, Early)> + '_ {
        self.stores.iter().enumerate().filter_map(|(place, store)| Some((place, store.early?)))
    }

    /// The oldest early store of a thread to a location.
    pub fn first_early(&self, thread: ThreadId, location: Loc) -> Option<usize> {
        self.of(location).find(|&place| self[place].early.is_some_and(|early| early.thread == thread))
    }
}

impl Index<usize> for History {
    type Output = Store;

    #[inline]
    fn index(&self, place: usize) -> &Store {
        &self.stores[place]
    }
}

impl IndexMut<usize> for History {
    #[inline]
    fn index_mut(&mut self, place: usize) -> &mut Store {
        &mut self.stores[place]
    }
}
