//! The canonical form of a state: without the messages and views that nothing can observe any more.

use smallvec::{SmallVec, smallvec};

use super::thread::{Forward, Register, Thread, Views};
use super::view::{NEVER, Time, View};
use super::{Promising, State};
use crate::flow::Footprint;
use crate::program::{Loc, ThreadId, Value};

impl Promising {
    pub(super) fn canonicalize(&self, state: &mut State) {
        let mut needed = self.context.flow.observed;
        for (id, thread) in (0..).zip(&mut state.threads) {
            self.forget_registers(id, thread);
            self.forget_views(id, thread);
            state.schedule.forget(id, self.window(id, thread).writes);
            needed |= self.future(id, thread).reads;
        }
        // Renaming the times can bring more views down to the floor.
        if self.fold_history(state) {
            (0..).zip(&mut state.threads).for_each(|(id, thread)| self.forget_views(id, thread));
        }
        for (location, value) in (0..).zip(&mut state.history.first) {
            if needed & Footprint::bit(location) == 0 {
                *value = Value::ZERO;
            }
        }
    }

    pub(super) fn forget_registers(&self, id: ThreadId, thread: &mut Thread) {
        let point = self.context.flow.at(id, thread.cursor.pc);
        for (index, register) in thread.registers.iter_mut().enumerate() {
            if thread.cursor.is_stopped() || !point.is_live(index) {
                *register = Register::default();
            }
        }
    }

    fn window(&self, id: ThreadId, thread: &Thread) -> Footprint {
        if thread.cursor.is_stopped() { Footprint::default() } else { self.order.window(id, thread.cursor.pc).touches }
    }

    /// The latest time up to which a location's messages can become its first value. Each of them is
    /// fulfilled, and either hidden from every reader or too old to raise that reader's views.
    fn settled_until(&self, state: &State, location: Loc) -> Time {
        let mut limit = state.history.now();
        for (id, thread) in (0..).zip(&state.threads) {
            let window = self.window(id, thread);
            if window.reads & Footprint::bit(location) != 0 {
                let oldest_visible = state.history.version(location, thread.visit(location).coherence.all).time;
                limit = limit.min(thread.views.new_reads.all.max(oldest_visible.saturating_sub(1)));
            }
            if let Some(promise) = thread.promise_to(location, &state.history) {
                limit = limit.min(promise - 1);
            }
            if let Some(reserved) =
                thread.reservation.filter(|reserved| reserved.location == location && window.writes != 0)
            {
                limit = limit.min(reserved.time);
            }
        }
        limit
    }

    /// Whether each message still matters, oldest first.
    pub(super) fn liveness(&self, state: &State) -> impl Iterator<Item = bool> {
        let mut limits: SmallVec<[(Loc, Time); 16]> = SmallVec::new();
        state.history.after(0).map(move |(time, message)| {
            let known = limits.iter().find(|(location, _)| *location == message.location).map(|&(_, limit)| limit);
            time > known.unwrap_or_else(|| {
                let limit = self.settled_until(state, message.location);
                limits.push((message.location, limit));
                limit
            })
        })
    }

    /// Returns whether any message went.
    fn fold_history(&self, state: &mut State) -> bool {
        // For each time, how many live messages there are up to it: its new name.
        let mut renamed: SmallVec<[Time; 64]> = smallvec![0];
        let mut count = 0;
        for is_live in self.liveness(state) {
            count += Time::from(is_live);
            renamed.push(count);
        }
        if count == state.history.now() {
            return false;
        }
        // A location's dead messages are its oldest, so the last of them becomes its first value.
        let first = &mut state.history.first;
        let mut pairs = renamed.windows(2);
        state.history.messages.retain(|message| {
            let is_live = pairs.next().is_some_and(|pair| pair[0] < pair[1]);
            if !is_live {
                first[usize::from(message.location)] = message.value;
            }
            is_live
        });
        let rename = |time: Time| renamed.get(time as usize).copied().unwrap_or(NEVER);
        for thread in &mut state.threads {
            let Views { new_reads, new_writes, .. } = thread.views;
            change_views(thread, rename);
            thread.views.new_reads = new_reads.map(rename);
            thread.views.new_writes = new_writes.map(rename);
            thread
                .promises
                .iter_mut()
                .chain(thread.reservation.as_mut().map(|reserved| &mut reserved.time))
                .for_each(|time| *time = rename(*time));
        }
        true
    }

    /// Clears the views that can no longer hold an access back.
    fn forget_views(&self, id: ThreadId, thread: &mut Thread) {
        let window = self.window(id, thread);
        if window == Footprint::default() {
            thread.reservation = None;
            return thread.restart_views_at(0);
        }
        let views = &mut thread.views;
        views.new_writes = View::at(if window.writes == 0 { 0 } else { views.write_floor() });
        // Every later access comes after this time anyway, so an earlier view holds nothing back.
        let floor =
            if window.writes == 0 { views.new_reads.all } else { views.new_reads.all.min(views.new_writes.writes) };
        thread.visits.retain_mut(|visit| {
            let bit = Footprint::bit(visit.location);
            if window.reads & bit == 0 {
                visit.forward = Forward::default();
            }
            (window.reads | window.writes) & bit != 0 && !visit.is_blank()
        });
        if floor > 0 {
            change_views(thread, |time| if time <= floor { 0 } else { time });
        }
    }
}

/// Changes every view but the two that later accesses come after.
fn change_views(thread: &mut Thread, change: impl Fn(Time) -> Time + Copy) {
    let Views { old_reads, old_writes, old, control, release, .. } = &mut thread.views;
    let others = thread
        .registers
        .iter_mut()
        .map(|register| &mut register.view)
        .chain(thread.reservation.as_mut().map(|reserved| &mut reserved.view));
    [old_reads, old_writes, old, control, release].into_iter().chain(others).for_each(|view| *view = view.map(change));
    thread.visits.retain_mut(|visit| {
        let Forward { read, acquire, value } = &mut visit.forward;
        [&mut visit.coherence, read, acquire, value].into_iter().for_each(|view| *view = view.map(change));
        !visit.is_blank()
    });
}
