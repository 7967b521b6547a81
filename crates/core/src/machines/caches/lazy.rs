//! The reduced search: a system step is taken only when something is about to observe it.
//!
//! A system step on one location commutes with every step on another. So any run can be reordered
//! until each system step stands in a burst just before the program transition that needs it: an
//! access to that location, a wait for consistency, or the end. The last step of a burst is its
//! [`Focus`], and only steps that carry the burst on are tried after it.
//!
//! A clean line can be evicted at any time, so having one loses nothing: a miss always fills, and a
//! line is evicted only to be filled again, to end its staleness, or because nothing will read it.
//!
//! A stale line is a way out of a loop, though, and a run hangs only once it has lost them all. So a
//! read in a loop may also be preceded by the steps that make its location consistent.

use alloc::vec::Vec;

use super::CacheMachine;
use super::state::{Copies, Line, State};
use super::system::{CACHE_UPDATE, EVICT, STORE_UPDATE, cache_update, lagging};
use super::transitions::{FILL, HIT, WRITE, Wait};
use crate::flow::Footprint;
use crate::impl_pack;
use crate::machine::{Status, Step};
use crate::machines::in_order::ATOMIC;
use crate::machines::processor::Request;
use crate::program::{Loc, ThreadId};

/// A system step: where a value came from and went to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Focus {
    location: Loc,
    from: ThreadId,
    /// A processor, or [`THE_STORE`]. An eviction goes from a processor to itself.
    to: ThreadId,
}
impl_pack!(Focus { location, from, to });

const THE_STORE: ThreadId = 127;

impl Focus {
    fn of(step: Step) -> Focus {
        let to = match step.action {
            CACHE_UPDATE => step.choice as ThreadId,
            STORE_UPDATE => THE_STORE,
            _ => step.thread,
        };
        Focus { location: step.item as Loc, from: step.thread, to }
    }
}

/// A thread that is about to access a location, with what has just happened there.
#[derive(Clone, Copy)]
struct Access<'a> {
    state: &'a State,
    thread: ThreadId,
    location: Loc,
    copies: &'a Copies,
    focus: Option<Focus>,
}

impl Access<'_> {
    /// Whether the burst is empty, or its last step passes a test.
    fn follows(&self, test: impl Fn(Focus) -> bool) -> bool {
        self.focus.is_none_or(test)
    }

    fn others_are_dirty(&self) -> bool {
        self.copies.dirty().any(|(owner, _)| owner != self.thread)
    }
}

impl CacheMachine {
    /// Offers enough steps to reach every end.
    pub(super) fn lazy_steps(&self, state: &State, steps: &mut Vec<Step>) {
        match self.context.program.thread_ids().find(|&thread| self.is_independent(state, thread)) {
            Some(thread) => self.lazy_steps_of(state, thread, state.focus, steps),
            None => self.lazy_steps_of_all(state, state.focus, steps),
        }
    }

    /// Offers what [`Self::lazy_steps`] does, and more, so that no thread is left out.
    pub(super) fn lazy_steps_of_every_thread(&self, state: &State, steps: &mut Vec<Step>) {
        self.lazy_steps_of_all(state, None, steps);
        if state.focus.is_some() {
            self.lazy_steps_of_all(state, state.focus, steps);
        }
    }

    fn lazy_steps_of_all(&self, state: &State, focus: Option<Focus>, steps: &mut Vec<Step>) {
        if self.status_of_threads(state) != Status::Final {
            self.context.program.thread_ids().for_each(|thread| self.lazy_steps_of(state, thread, focus, steps));
        } else if let Some(location) = state.find(Copies::is_dirty) {
            self.settling_steps(state.copies(location), location, &mut |step| steps.push(step));
        }
    }

    fn lazy_steps_of(&self, state: &State, thread: ThreadId, focus: Option<Focus>, steps: &mut Vec<Step>) {
        let Some(request) = state.thread(thread).request(&self.context, thread) else { return };
        let access = |location| Access { state, thread, location, copies: state.copies(location), focus };
        let is_in_focus = |location| focus.is_none_or(|focus| focus.location == location);
        let offer = &mut |step| {
            if !steps.contains(&step) {
                steps.push(step);
            }
        };
        match (self.wait(state, thread, request), request) {
            (Some(Wait::Lock(_)), _) => {}
            (Some(Wait::Consistency(location)), _) => self.settling_steps(state.copies(location), location, offer),
            (Some(Wait::OwnLines(location)), _) => self.before_losing_a_line(access(location), offer),
            (None, Request::Load { location, exclusive: false, .. }) if is_in_focus(location) => {
                self.towards_read(access(location), offer);
                if self.context.flow.at(thread, state.thread(thread).pc()).is_in_loop {
                    self.towards_settled_read(access(location), offer);
                }
            }
            (None, Request::Store { location, .. }) if is_in_focus(location) => {
                self.towards_write(access(location), offer)
            }
            (None, Request::Load { exclusive: false, .. } | Request::Store { .. }) => {}
            (None, Request::Compute | Request::Acquire(_)) if focus.is_some() => {}
            (None, _) => self.program_steps(state, thread, request, steps),
        }
    }

    fn towards_read(&self, access: Access, offer: &mut impl FnMut(Step)) {
        let Access { state, thread, location, copies, focus } = access;
        // A read is offered only where the burst could have changed what it finds. Otherwise it came before the
        // burst.
        let line_just_changed = focus.is_some_and(|focus| focus.to == thread);
        let read = |action| state.thread(thread).step(thread, action);
        match copies.line(thread) {
            Line::Absent => {
                if access.follows(|focus| focus.to == thread || focus.to == THE_STORE) {
                    offer(read(FILL));
                }
                if !line_just_changed {
                    self.change_the_store(access, offer);
                }
            }
            Line::Clean(contents) => {
                if focus.is_none() || line_just_changed {
                    offer(read(HIT));
                }
                // An eviction is worth taking only if the fill after it would find another value.
                let may_refill =
                    access.follows(|focus| focus.to == if self.invalidates() { THE_STORE } else { thread });
                if may_refill && contents.value != copies.store.value {
                    offer(Step::new(thread, EVICT, location));
                }
                if self.invalidates() {
                    self.change_the_store(access, offer);
                } else if focus.is_none() {
                    let news = copies.dirty().filter(|(_, value)| *value != contents.value);
                    news.for_each(|(owner, _)| offer(cache_update(owner, thread, location)));
                }
            }
            Line::Dirty(_) => {
                if focus.is_none() {
                    offer(read(HIT));
                }
                if access.others_are_dirty() {
                    self.before_losing_a_line(access, offer);
                }
            }
        }
    }

    fn towards_settled_read(&self, access: Access, offer: &mut impl FnMut(Step)) {
        let Access { state, thread, location, copies, .. } = access;
        if copies.is_consistent() {
            let action = if copies.line(thread).contents().is_some() { HIT } else { FILL };
            offer(state.thread(thread).step(thread, action));
        } else {
            self.settling_steps(copies, location, offer);
        }
    }

    fn towards_write(&self, access: Access, offer: &mut impl FnMut(Step)) {
        let Access { state, thread, copies, .. } = access;
        if access
            .follows(|focus| focus.from == thread && focus.to != thread || focus.to == THE_STORE && !self.invalidates())
        {
            offer(state.thread(thread).step(thread, WRITE));
        }
        if copies.line(thread).is_dirty() {
            self.before_losing_a_line(access, offer);
        } else if !self.invalidates() {
            // After this write, no other line could reach the store without overwriting it.
            self.change_the_store(access, offer);
        }
    }

    /// The steps towards each value that the store could take now.
    fn change_the_store(&self, Access { copies, location, .. }: Access, offer: &mut impl FnMut(Step)) {
        if self.invalidates() {
            copies.dirty().for_each(|(owner, _)| offer(Step::new(owner, STORE_UPDATE, location)));
        } else {
            self.settling_steps(copies, location, offer);
        }
    }

    /// A dirty value is about to vanish, so it may first go anywhere that it could be seen.
    fn before_losing_a_line(&self, access: Access, offer: &mut impl FnMut(Step)) {
        let Access { state, copies, location, .. } = access;
        self.change_the_store(access, offer);
        if !self.invalidates() {
            let matters = |other| copies.line(other).is_dirty() || self.may_read(state, other, location);
            for (owner, _) in copies.dirty() {
                lagging(copies, owner)
                    .filter(|&other| matters(other))
                    .for_each(|other| offer(cache_update(owner, other, location)));
            }
        }
    }

    /// Evicts a clean line that its processor will never read, once it could be in the way of a write.
    pub(super) fn needless_line(&self, state: &State) -> Option<Step> {
        let mut unsettled = state.locations.iter().zip(0..).filter(|(copies, _)| !copies.is_consistent());
        unsettled.find_map(|(copies, location)| {
            let is_needless =
                |&(owner, line): &_| matches!(line, Line::Clean(_)) && !self.may_read(state, owner, location);
            copies.each_line().find(is_needless).map(|(owner, _)| Step::new(owner, EVICT, location))
        })
    }

    /// Makes a system step the focus, unless it only dropped a needless line.
    pub(super) fn refocus(&self, state: &mut State, step: Step) {
        if step.action != EVICT || self.may_read(state, step.thread, step.item as Loc) {
            state.focus = Some(Focus::of(step));
        }
    }

    fn may_read(&self, state: &State, thread: ThreadId, location: Loc) -> bool {
        self.future(state, thread).reads & Footprint::bit(location) != 0
    }

    fn future(&self, state: &State, thread: ThreadId) -> Footprint {
        let runner = state.thread(thread);
        if runner.is_stopped() { Footprint::default() } else { self.context.flow.at(thread, runner.pc()).future }
    }

    /// Whether a thread's next transition loses nothing by coming before every other thread's.
    fn is_independent(&self, state: &State, thread: ThreadId) -> bool {
        let runner = state.thread(thread);
        let Some(request) = runner.request(&self.context, thread) else { return false };
        let others = || self.context.program.thread_ids().filter(|&other| other != thread);
        let rivals = || others().fold(Footprint::default(), |all, other| all.with(self.future(state, other)));
        let is_dirty_elsewhere = |location| state.copies(location).dirty().any(|(owner, _)| owner != thread);
        match request {
            Request::Fence { .. } | Request::Release(_) => self.wait(state, thread, request).is_none(),
            _ if state.focus.is_some() => false,
            Request::Compute => true,
            Request::Load { location, exclusive: false, .. } => {
                let changes_only_its_line =
                    !self.invalidates() && matches!(state.copies(location).line(thread), Line::Clean(_));
                let rivals = rivals();
                let bit = Footprint::bit(location);
                rivals.writes & bit == 0
                    && (changes_only_its_line || rivals.reads & bit == 0 || !is_dirty_elsewhere(location))
            }
            Request::Store { location, .. } => {
                let rivals = rivals();
                let bit = Footprint::bit(location);
                let is_sole_writer = rivals.writes & bit == 0 && !is_dirty_elsewhere(location);
                // A dirty line can stay unseen, unless another thread waits for consistency.
                let can_hide = || {
                    !state.copies(location).line(thread).is_dirty()
                        && (is_sole_writer || self.invalidates())
                        && !others().any(|other| self.may_wait_for_consistency(state, other))
                };
                is_sole_writer && rivals.reads & bit == 0 || can_hide()
            }
            _ => false,
        }
    }

    fn may_wait_for_consistency(&self, state: &State, thread: ThreadId) -> bool {
        let runner = state.thread(thread);
        !runner.is_stopped() && self.barriers_ahead[usize::from(thread)][usize::from(runner.pc())] != 0
    }

    /// The only step that the reduced search would try, if there is just one.
    pub(super) fn only_lazy_step(&self, state: &State) -> Option<Step> {
        let mut steps = self.scratch.borrow_mut();
        steps.clear();
        self.lazy_steps(state, &mut steps);
        match steps[..] {
            [step] if !self.may_spin(state, step) => Some(step),
            _ => None,
        }
    }

    /// Whether a step is a read that a loop may repeat. The search must store a state there, to see it come round.
    fn may_spin(&self, state: &State, step: Step) -> bool {
        let flow = &self.context.flow;
        let pc = state.thread(step.thread).pc();
        flow.has_loops
            && matches!(step.action, HIT | ATOMIC)
            && flow.at(step.thread, pc).own.reads & flow.at(step.thread, pc + 1).future.reads != 0
    }
}
