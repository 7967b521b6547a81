//! The `seq_cst` order: RC11's `acyclic psc`, checked as each event comes.
//!
//! ```text
//! scb = sb | sb|≠loc; hb; sb|≠loc | hb|loc | mo | rb
//! psc = ([SC] | [F & SC]; hb?); scb; ([SC] | hb?; [F & SC])  |  [F & SC]; (hb | hb; eco; hb); [F & SC]
//! ```
//!
//! A new event happens before nothing. So its only edges out come from being coherence-before some
//! store, and an event need only remember which stores would lead back to it: its [`Past`]. One whose
//! past holds no store that can still be overtaken is forgotten.
//!
//! Where a fence and another event are ordered by `hb`, we add that edge even if `psc` lacks it. It
//! closes no new cycle, since the fence has every edge that the other event has on its far side.

use super::bits::Bits;
use super::moves::Access;
use super::state::State;
use super::trail::Site;
use super::view::View;
use crate::impl_pack;
use crate::program::{Loc, MemoryOrder, ThreadId};

/// A `seq_cst` access or fence.
#[derive(Clone, Debug, Default)]
pub(super) struct SeqCstEvent {
    pub thread: ThreadId,
    /// None for a fence.
    pub location: Option<Loc>,
    pub past: Past,
    /// A ghost.
    pub site: Site,
}
impl_pack!(SeqCstEvent { thread, location, past; ghosts: site });

/// What the events up to one in the `seq_cst` order have done.
#[derive(Clone, Debug, Default)]
pub(super) struct Past {
    /// The stores that a later `seq_cst` access cannot precede in coherence.
    pub written: Bits,
    /// The stores that no access after a later `seq_cst` fence can precede.
    pub seen: Bits,
    /// The events themselves. A ghost.
    pub events: Bits,
}
impl_pack!(Past { written, seen; ghosts: events });

impl Past {
    pub fn includes(&self, other: &Past) -> bool {
        self.written.includes(&other.written) && self.seen.includes(&other.seen)
    }

    fn join(&mut self, other: &Past) {
        self.written.join(&other.written);
        self.seen.join(&other.seen);
        self.events.join(&other.events);
    }
}

/// A thread's latest accesses, while they all go to one location.
#[derive(Clone, Debug, Default)]
pub(super) struct Streak {
    pub location: Option<Loc>,
    /// The thread's [`View::left_behind`] before the first of them.
    pub before: Bits,
}
impl_pack!(Streak { location, before });

impl State {
    fn fences_in(&self, events: &Bits) -> Bits {
        events.filter(|event| self.seq_cst[event].location.is_none())
    }

    fn past_of(&self, events: &Bits) -> Past {
        let mut past = Past::default();
        events.members().for_each(|event| past.join(&self.seq_cst[event].past));
        past
    }

    /// The events with an edge to a `seq_cst` access, before which `happened` happen.
    fn predecessors(&self, id: ThreadId, access: &Access, happened: &Bits) -> Bits {
        let mut events = happened.filter(|event| {
            let event = &self.seq_cst[event];
            event.thread == id || event.location.is_none_or(|location| location == access.location)
        });
        let thread = self.thread(id);
        let is_in_streak = thread.streak.location == Some(access.location);
        events.join(if is_in_streak { &thread.streak.before } else { &thread.view.left_behind });
        if access.write.is_some() {
            events.join(&self.history[access.previous].preceding);
            events.join(&self.history[access.previous].reading);
        }
        events
    }

    /// The event that keeps an access from preceding the store at `next`, given what it acquires.
    pub(super) fn seq_cst_obstacle(
        &self,
        id: ThreadId,
        access: &Access,
        acquired: &View,
        next: usize,
    ) -> Option<usize> {
        let mut happened = self.thread(id).view.seq_cst.clone();
        happened.join(&acquired.seq_cst);
        let fence = self.fences_in(&happened).members().find(|&fence| self.seq_cst[fence].past.seen.contains(next));
        if fence.is_some() || access.order != MemoryOrder::SeqCst {
            return fence;
        }
        self.predecessors(id, access, &happened)
            .members()
            .find(|&event| self.seq_cst[event].past.written.contains(next))
    }

    /// Notes that a thread goes on to an access to `location`, or else to a fence or a mutex.
    pub(super) fn continue_streak(&mut self, id: ThreadId, location: Option<Loc>) {
        let thread = &mut self.threads[usize::from(id)];
        if location.is_none() || location != thread.streak.location {
            thread.streak = Streak { location, before: thread.view.left_behind.clone() };
            let own = self.seq_cst.iter().enumerate().filter(|(_, event)| event.thread == id);
            own.for_each(|(place, _)| thread.view.left_behind.set(place, true));
        }
    }

    fn add_seq_cst_event(&mut self, site: Site, location: Option<Loc>, past: Past) -> usize {
        let thread = site.event.thread;
        let place = self.seq_cst.partition_point(|event| event.thread <= thread);
        self.each_seq_cst_set(|set| set.open(place));
        self.seq_cst.insert(place, SeqCstEvent { thread, location, past, site });
        self.seq_cst.iter_mut().for_each(|event| event.past.events.open(place));
        self.seq_cst[place].past.events.set(place, true);
        self.thread_mut(thread).view.seq_cst.set(place, true);
        place
    }

    pub(super) fn remove_seq_cst_event(&mut self, place: usize) {
        self.each_seq_cst_set(|set| set.close(place));
        self.seq_cst.remove(place);
        self.seq_cst.iter_mut().for_each(|event| event.past.events.close(place));
    }

    pub(super) fn order_fence(&mut self, site: Site) {
        let view = &self.thread(site.event.thread).view;
        let mut past = self.past_of(&view.seq_cst);
        past.join(&self.past_of(&view.before_fence));
        past.written.join(&view.written);
        past.seen.join(&view.seen);
        self.add_seq_cst_event(site, None, past);
    }

    /// Adds the edges of an access of any ordering, once it has acquired and its store has its place.
    pub(super) fn order_access(&mut self, site: Site, access: &Access, has_fences: bool) {
        let id = site.event.thread;
        let own = (access.order == MemoryOrder::SeqCst).then(|| {
            let mut past = self.past_of(&self.predecessors(id, access, &self.thread(id).view.seq_cst));
            if access.write.is_some() {
                self.history.add_up_to(&mut past.written, access.place());
                if has_fences {
                    self.history.add_up_to(&mut past.seen, access.place());
                }
            }
            self.add_seq_cst_event(site, Some(access.location), past)
        });
        let fences = self.fences_in(&self.thread(id).view.seq_cst);
        let mut sources = fences.clone();
        sources.join(&own.into_iter().collect());
        if access.write.is_none() {
            self.history[access.previous].reading.join(&sources);
        }
        // For a store this is the store itself, which may have been read while it was early.
        if let Some(next) = self.history.after(access.previous).filter(|_| !sources.is_empty()) {
            self.precede(next, &sources, &fences, has_fences);
        }
        if has_fences {
            let preceding = &self.history[access.place()].preceding;
            let before_fence = if access.write.is_some() { preceding.clone() } else { self.fences_in(preceding) };
            self.thread_mut(id).view.before_fence.join(&before_fence);
        }
    }

    /// Adds the edges from an access's `sources`, some of them `fences`, through the store at `next`.
    fn precede(&mut self, next: usize, sources: &Bits, fences: &Bits, has_fences: bool) {
        let past_of_sources = self.past_of(sources);
        let past_of_fences = self.past_of(fences);
        for SeqCstEvent { past, .. } in &mut self.seq_cst {
            if past.written.contains(next) {
                past.join(&past_of_sources);
            } else if past.seen.contains(next) {
                past.join(&past_of_fences);
            }
        }
        let end = self.history.of(self.history[next].location).end;
        self.history.stores[next..end].iter_mut().for_each(|store| store.preceding.join(sources));
        if has_fences {
            self.each_view(&mut |view| {
                if view.written.contains(next) {
                    view.before_fence.join(sources);
                } else if view.seen.contains(next) {
                    view.before_fence.join(fences);
                }
            });
        }
    }
}
