//! Load buffering on `cpp20`: a store goes ahead of its thread, which later has to make it good.

use super::LanguageMachine;
use super::bits::Bits;
use super::history::Early;
use super::moves::{Age, EarlyStore, Kind};
use super::state::State;
use super::trail::Site;
use super::view::View;
use crate::flow::Footprint;
use crate::machine::{EventId, Fact, Log, Place};
use crate::program::{Pc, ThreadId};

/// Real events count up from 0, and the names of early stores from here.
const FIRST_EARLY_INDEX: u32 = u32::MAX / 2;

impl State {
    /// The store at a place, if it is early.
    pub(super) fn early_store(&self, place: usize) -> Option<EarlyStore> {
        let store = &self.history[place];
        let kind = Kind::of(store.is_update, store.early?.is_atomic);
        Some(EarlyStore { location: store.location, value: store.value, kind })
    }

    /// Lets a store go ahead of its thread, and returns its place.
    pub(super) fn store_early(&mut self, id: ThreadId, early: EarlyStore, age: Age, log: &mut Log) -> usize {
        let EarlyStore { location, value, kind } = early;
        let previous = self.history.of(location).end - 1 - age;
        let place = self.insert_store(previous, value, kind == Kind::Update);
        let store = &mut self.history[place];
        let is_atomic = kind != Kind::Plain;
        let promise = EventId { thread: id, index: FIRST_EARLY_INDEX + store.serial as u32 };
        store.early = Some(Early { thread: id, is_atomic, is_acquired: false });
        store.released.awaited.set(place, is_atomic);
        store.rests_on.set(place, true);
        store.writer = Some(Site { event: promise, pc: Pc::MAX });
        log.record(|| Fact::Promised { promise, location, value });
        self.report_order(place, log);
        place
    }

    /// Makes the early store at `place` the one at `site`, which says what it releases and rests on.
    pub(super) fn fulfil(&mut self, site: Site, place: usize, released: &View, rests_on: &Bits, log: &mut Log) {
        self.each_view(&mut |view| {
            if view.awaited.contains(place) {
                view.awaited.set(place, false);
                view.join(released);
            }
        });
        self.pass_on_dependencies(place, rests_on);
        let store = &mut self.history[place];
        let promise = store.writer.replace(site).unwrap_or_default().event;
        store.early = None;
        log.record(|| Fact::Fulfilled { promise, event: site.event });
        log.record(|| Fact::Wrote {
            event: site.event,
            location: store.location,
            value: store.value,
            place: Place::MEMORY,
        });
    }

    /// What an acquire takes over now: each early store gives what its thread has released so far.
    pub(super) fn with_awaited(&self, released: &View) -> View {
        let mut view = released.clone();
        for place in core::mem::take(&mut view.awaited).members() {
            let store = &self.history[place];
            store.early.iter().for_each(|early| view.join(&self.thread(early.thread).released_before(store.location)));
        }
        view
    }
}

impl LanguageMachine {
    /// Whether it is plain to see that some early store can no longer be made good.
    pub(super) fn is_doomed(&self, state: &State) -> bool {
        state.history.early().any(|(place, early)| {
            let thread = state.thread(early.thread);
            self.future(state, early.thread).writes & Footprint::bit(state.history[place].location) == 0
                || thread.view.seen.contains(place)
                || thread.dependencies.always_rests_on(place)
                || early.is_acquired && !self.may_stay_unreleased(state, place)
        })
    }
}
