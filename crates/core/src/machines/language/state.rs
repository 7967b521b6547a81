//! The state: three lists (stores, accesses that could race, `seq_cst` events), and the sets of
//! places in them that threads, stores and mutexes hold.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::bits::Bits;
use super::dependencies::Dependencies;
use super::history::{History, Store};
use super::races::Footstep;
use super::seq_cst::{SeqCstEvent, Streak};
use super::spin::Idling;
use super::trail::Trail;
use super::view::View;
use crate::impl_pack;
use crate::machines::Context;
use crate::machines::locks::Locks;
use crate::machines::processor::Processor;
use crate::program::{Loc, Pc, ThreadId, Value};

#[derive(Clone, Debug)]
pub(super) struct State {
    pub threads: Box<[Thread]>,
    pub history: History,
    pub locks: Locks,
    pub mutexes: Box<[Mutex]>,
    /// By thread, location and instruction.
    pub footsteps: Vec<Footstep>,
    /// By thread, then in program order.
    pub seq_cst: Vec<SeqCstEvent>,
    /// The faults that a search reports once they are certain, by their places in the machine's list.
    pub withheld: Bits,
}
impl_pack!(State { threads, history, locks, mutexes, footsteps, seq_cst, withheld });

#[derive(Clone, Debug, Default)]
pub(super) struct Thread {
    pub processor: Processor,
    /// What happens before its next instruction.
    pub view: View,
    /// What its atomic loads have found, for an acquire fence to take over.
    pub acquirable: View,
    /// Its view at its last release fence, which every later atomic store carries.
    pub fenced: View,
    /// On `rc11`, its last release store to each location, whose sequence its later stores continue.
    pub heads: Vec<Head>,
    pub streak: Streak,
    pub dependencies: Dependencies,
    pub idling: Idling,
    /// The stores that the reduced search has passed over for its next read, while some store is early.
    pub declined: Bits,
    /// Whether it goes on after a fault, only to make good its early stores.
    pub has_faulted: bool,
    /// A ghost.
    pub trail: Trail,
}
impl_pack!(Thread { processor, view, acquirable, fenced, heads, streak, dependencies, idling, declined, has_faulted; ghosts: trail });

impl Thread {
    /// What a store of its that is no release itself would carry, from a fence or the head of a sequence.
    pub fn released_before(&self, location: Loc) -> View {
        let mut released = self.fenced.clone();
        self.heads.iter().filter(|head| head.location == location).for_each(|head| released.join(&head.released));
        released
    }
}

/// The head of a release sequence.
#[derive(Clone, Debug, Default)]
pub(super) struct Head {
    pub location: Loc,
    pub released: View,
}
impl_pack!(Head { location, released });

/// What a lock's last release left for its next acquire.
#[derive(Clone, Debug, Default)]
pub(super) struct Mutex {
    pub released: View,
    pub rests_on: Bits,
}
impl_pack!(Mutex { released, rests_on });

impl State {
    pub fn start(context: &Context) -> State {
        let program = &context.program;
        let thread = |id| Thread { processor: Processor::start(context, id), ..Thread::default() };
        State {
            threads: program.thread_ids().map(thread).collect(),
            history: History::start(program),
            locks: Locks::free(program.locks.len()),
            mutexes: program.locks.iter().map(|_| Mutex::default()).collect(),
            footsteps: Vec::new(),
            seq_cst: Vec::new(),
            withheld: Bits::default(),
        }
    }

    #[inline]
    pub fn thread(&self, id: ThreadId) -> &Thread {
        &self.threads[usize::from(id)]
    }

    #[inline]
    pub fn thread_mut(&mut self, id: ThreadId) -> &mut Thread {
        &mut self.threads[usize::from(id)]
    }

    #[inline]
    pub fn pc(&self, id: ThreadId) -> Pc {
        self.thread(id).processor.cursor.pc
    }

    /// The oldest store to a location that a thread may still read, or put its own directly after.
    #[inline]
    pub fn oldest_visible(&self, id: ThreadId, location: Loc) -> usize {
        self.history.newest_in(&self.thread(id).view.seen, location)
    }

    pub fn has_early_store(&self) -> bool {
        self.history.early().next().is_some()
    }

    pub fn each_view(&mut self, visit: &mut dyn FnMut(&mut View)) {
        for thread in &mut self.threads {
            [&mut thread.view, &mut thread.acquirable, &mut thread.fenced].into_iter().for_each(&mut *visit);
            thread.heads.iter_mut().for_each(|head| visit(&mut head.released));
        }
        self.history.stores.iter_mut().for_each(|store| visit(&mut store.released));
        self.mutexes.iter_mut().for_each(|mutex| visit(&mut mutex.released));
    }

    /// Every set of early stores that something rests on.
    pub fn each_dependency(&mut self, visit: &mut dyn FnMut(&mut Bits)) {
        self.threads.iter_mut().for_each(|thread| thread.dependencies.each_set(visit));
        self.history.stores.iter_mut().for_each(|store| visit(&mut store.rests_on));
        self.mutexes.iter_mut().for_each(|mutex| visit(&mut mutex.rests_on));
    }

    /// Every set of stores, and whether it is one that holds all that its members overwrote.
    pub fn each_store_set(&mut self, visit: impl Fn(&mut Bits, bool)) {
        self.each_view(&mut |view| {
            visit(&mut view.seen, true);
            visit(&mut view.written, true);
            visit(&mut view.awaited, false);
        });
        for event in &mut self.seq_cst {
            visit(&mut event.past.written, true);
            visit(&mut event.past.seen, true);
        }
        if self.has_early_store() {
            self.each_dependency(&mut |set| visit(set, false));
            self.threads.iter_mut().for_each(|thread| visit(&mut thread.declined, false));
        }
    }

    /// Every set of `seq_cst` events.
    pub fn each_seq_cst_set(&mut self, mut visit: impl FnMut(&mut Bits)) {
        self.each_view(&mut |view| {
            [&mut view.seq_cst, &mut view.left_behind, &mut view.before_fence].into_iter().for_each(&mut visit);
        });
        self.threads.iter_mut().for_each(|thread| visit(&mut thread.streak.before));
        for store in &mut self.history.stores {
            visit(&mut store.preceding);
            visit(&mut store.reading);
        }
    }

    /// Puts a store directly after the one at `previous` in modification order, and returns its place.
    pub fn insert_store(&mut self, previous: usize, value: Value, is_update: bool) -> usize {
        let place = previous + 1;
        let is_last = self.history.after(previous).is_none();
        self.each_store_set(|set, is_closed| {
            // Whoever has seen the next store has now seen this one overwritten.
            let is_overwritten = is_closed && !is_last && set.contains(place);
            set.open(place);
            set.set(place, is_overwritten);
        });
        let before = &self.history[previous];
        let mut store = Store {
            location: before.location,
            value,
            is_update,
            // A read-modify-write continues every release sequence that it reads from.
            released: if is_update { before.released.clone() } else { View::default() },
            preceding: before.preceding.clone(),
            serial: self.history.stores.len(),
            ..Store::default()
        };
        store.preceding.join(&before.reading);
        self.history.stores.insert(place, store);
        place
    }

    /// Drops a location's oldest stores, which no thread can use any more.
    pub fn remove_stores(&mut self, places: Range<usize>) {
        if places.is_empty() {
            return;
        }
        self.each_store_set(|set, is_closed| {
            // The store that is now the oldest hides nothing.
            set.set(places.end, !is_closed && set.contains(places.end));
            places.clone().for_each(|_| set.close(places.start));
        });
        self.history[places.end].is_update = false;
        self.history.stores.drain(places);
    }
}
