//! Erases what no later step can observe, so that more states match and spin loops end.
//!
//! What can be erased stays erasable, so erasing once at the end gives the same bytes as erasing after each step.

use alloc::vec::Vec;

use super::LanguageMachine;
use super::bits::Bits;
use super::state::{State, Thread};
use super::view::View;
use crate::flow::Footprint;
use crate::program::{Loc, ThreadId, Value};

impl LanguageMachine {
    pub(super) fn forget(&self, state: &mut State) {
        let mut future = Footprint::default();
        for id in self.context.program.thread_ids() {
            future = future.with(self.future(state, id));
            self.forget_in_thread(state, id);
        }
        self.forget_stores(state, future);
        self.forget_footsteps(state);
        if !state.seq_cst.is_empty() {
            state.forget_seq_cst_events();
        }
    }

    fn forget_in_thread(&self, state: &mut State, id: ThreadId) {
        let ahead = self.ahead(state, id);
        let point = self.point(state, id);
        let is_done = self.future(state, id) == Footprint::default();
        let thread = state.thread_mut(id);
        thread.processor.clear_dead_registers(&self.context, id);
        if is_done {
            *thread = Thread { processor: core::mem::take(&mut thread.processor), ..Thread::default() };
            return;
        }
        thread.dependencies.keep_registers(|register| point.is_live(register.into()));
        thread.heads.retain(|head| ahead.relaxed & Footprint::bit(head.location) != 0);
        if !ahead.has_acquire_fence {
            thread.acquirable = View::default();
        }
        if ahead.relaxed == 0 {
            thread.fenced = View::default();
        }
    }

    /// The oldest store to a location that any thread may still read, or put its own directly after.
    pub(super) fn horizon(&self, state: &State, location: Loc) -> usize {
        let history = &state.history;
        let places = history.of(location);
        let bit = Footprint::bit(location);
        let oldest_for = |id: ThreadId| {
            let future = self.future(state, id);
            let visible = state.oldest_visible(id, location)..places.end;
            // Only a load can use a store that a read-modify-write has taken.
            let may_load = self.ahead(state, id).loads & bit != 0;
            visible
                .filter(|_| (future.reads | future.writes) & bit != 0)
                .find(|&place| may_load || !history.is_taken(place))
        };
        let before_early = places.clone().find(|&place| history[place].early.is_some()).map(|place| place - 1);
        self.context.program.thread_ids().filter_map(oldest_for).chain(before_early).min().unwrap_or(places.end - 1)
    }

    fn forget_stores(&self, state: &mut State, future: Footprint) {
        let mut start = 0;
        while let Some(location) = state.history.stores.get(start).map(|store| store.location) {
            if state.history.after(start).is_some() {
                state.remove_stores(start..self.horizon(state, location));
            }
            let places = state.history.of(location);
            start = places.end;
            let bit = Footprint::bit(location);
            if future.reads & bit != 0 || state.history.stores[places.clone()].iter().any(|store| store.early.is_some())
            {
                continue;
            }
            // Nobody will read these, and only the newest can be the final value.
            for place in places {
                let store = &mut state.history[place];
                store.released = View::default();
                store.rests_on = Bits::default();
                if place + 1 < start || self.context.flow.observed & bit == 0 {
                    store.value = Value::ZERO;
                }
            }
        }
    }

    /// An access can race only with a thread that it does not yet happen before.
    fn forget_footsteps(&self, state: &mut State) {
        for place in (0..state.footsteps.len()).rev() {
            let footstep = state.footsteps[place];
            let may_race = |id: ThreadId| {
                let rivals = if footstep.is_atomic { self.ahead(state, id).plain } else { self.future(state, id) };
                let conflicting = rivals.writes | if footstep.writes { rivals.reads } else { 0 };
                conflicting & Footprint::bit(footstep.location) != 0 && !state.thread(id).view.accesses.contains(place)
            };
            if !self.context.program.thread_ids().any(may_race) {
                state.remove_footstep(place);
            }
        }
    }
}

impl State {
    fn forget_seq_cst_events(&mut self) {
        let mut known = Bits::default();
        self.each_seq_cst_set(|set| known.join(set));
        for place in (0..self.seq_cst.len()).rev() {
            // An event closes no cycle if nothing leads on from it, or if its past is empty and so cannot grow.
            let past = &self.seq_cst[place].past;
            if !known.contains(place) || past.written.is_empty() && past.seen.is_empty() || self.is_outdone(place) {
                self.remove_seq_cst_event(place);
            }
        }
    }

    /// Whether a later event of the same thread and location has every edge that this one has.
    fn is_outdone(&mut self, place: usize) -> bool {
        let event = &self.seq_cst[place];
        let later =
            self.seq_cst.iter().enumerate().skip(place + 1).take_while(|(_, other)| other.thread == event.thread);
        let alike = later.filter(|(_, other)| other.location == event.location && other.past.includes(&event.past));
        let mut rivals: Vec<usize> = alike.map(|(other, _)| other).collect();
        if !rivals.is_empty() {
            self.each_seq_cst_set(|set| rivals.retain(|&other| !set.contains(place) || set.contains(other)));
        }
        !rivals.is_empty()
    }
}
