//! The steps that the reduced search needs.
//!
//! Any part of a consistent execution that is closed under happens-before is consistent too, and a
//! store may take any place in its modification order. So the order of the steps matters only where
//! an instruction waits for another thread (see `waits.rs`). The search tries one set of threads that
//! wait for nobody outside it.
//!
//! A store has to go ahead only if every thread waits. So once one has, no thread need read a store
//! that it could have read before: it *declines* them, as with a sleep set.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::LanguageMachine;
use super::bits::Bits;
use super::known::Known;
use super::moves::Move;
use super::state::State;
use super::waits::{Threads, Waits, members};
use crate::flow::Footprint;
use crate::machine::Step;
use crate::program::{Op, ThreadId};

impl State {
    /// Notes that a thread has moved on.
    pub(super) fn end_declining(&mut self, id: ThreadId) {
        self.thread_mut(id).declined = Bits::default();
        if self.threads.iter().any(|thread| !thread.declined.is_empty()) && !self.has_early_store() {
            self.threads.iter_mut().for_each(|thread| thread.declined = Bits::default());
        }
    }
}

impl LanguageMachine {
    /// Makes each thread decline what it could read before the store at `early` went ahead.
    pub(super) fn decline_all_but(&self, state: &mut State, early: usize) {
        for id in self.context.program.thread_ids().filter(|_| !self.is_watched()) {
            let Some(location) = self.location_read(state, id) else { continue };
            // An acquire may be waiting for the release of a store that is there already.
            let awaits = self.awaits_release(state, id);
            let was_ready =
                |&place: &usize| place != early && (!awaits || state.history[place].released.awaited.is_empty());
            let visible = state.oldest_visible(id, location)..state.history.of(location).end;
            let ready: Bits = visible.filter(was_ready).collect();
            state.thread_mut(id).declined.join(&ready);
        }
    }

    /// Adds a thread's moves, less the reads that it has declined.
    fn add_undeclined_moves(&self, state: &State, id: ThreadId, steps: &mut Vec<Step>) {
        let first = steps.len();
        self.add_moves(state, id, steps);
        let declined = &state.thread(id).declined;
        if !declined.is_empty() {
            let is_open = |step: &Step| {
                self.attempt(state, id, Move::of(*step)).is_none_or(|access| !declined.contains(access.previous))
            };
            let moves = steps.split_off(first);
            steps.extend(moves.into_iter().filter(is_open));
        }
    }

    /// Adds a thread's moves, less the reads after which it only tries again. Of those it keeps the
    /// read of the newest store if that loses a way out of the loop, which is how a hang can begin.
    fn add_useful_moves(&self, state: &State, id: ThreadId, steps: &mut Vec<Step>) {
        let first = steps.len();
        self.add_undeclined_moves(state, id, steps);
        let Some(location) = self.location_read(state, id).filter(|_| self.point(state, id).is_in_loop) else { return };
        if self.outlook.plain & Footprint::bit(location) != 0 {
            return;
        }
        let known = Known::all(&state.thread(id).processor.registers);
        let mut newest = None;
        for step in steps.split_off(first) {
            let chosen = Move::of(step);
            let is_needless = self.access(state, id, chosen).ok().flatten().is_some_and(|access| {
                access.write.is_none()
                    && self.spins_again(id, state.pc(id), &known, state.history[access.previous].value)
            });
            if !is_needless {
                steps.push(step);
            } else if chosen == Move::Read(0) {
                newest = Some(step);
            }
        }
        if steps.len() > first {
            steps.extend(newest);
        }
    }

    pub(super) fn add_reduced_steps(&self, state: &State, steps: &mut Vec<Step>) {
        let ids = self.context.program.thread_ids();
        let first = steps.len();
        let mut counts: SmallVec<[usize; 8]> = SmallVec::new();
        for id in ids.clone() {
            let before = steps.len();
            self.add_useful_moves(state, id, steps);
            counts.push(steps.len() - before);
        }
        let waits = self.waits(state);
        let buffering = self.load_buffering_threads(state, &waits);
        let size = |set: &Threads| members(*set).map(|id| counts[usize::from(id)]).sum::<usize>();
        let sets = || waits.iter().map(|wait| wait.closure).filter(|set| set & buffering == 0);
        let owing: Threads = state.history.early().fold(0, |set, (_, early)| set | 1 << early.thread);
        if sets().any(|set| set & owing != 0 && size(&set) == 0) {
            // A thread that can never move again has an early store.
            steps.truncate(first);
        } else if let Some(set) = sets().filter(|set| size(set) > 0).min_by_key(size) {
            let all = steps.split_off(first);
            steps.extend(all.into_iter().filter(|step| set >> step.thread & 1 == 1));
        } else if buffering != 0 {
            self.add_needed_early_stores(state, &waits, steps);
        }
        if steps.len() == first && owing == 0 {
            ids.for_each(|id| self.add_moves(state, id, steps));
        }
    }

    pub(super) fn add_fair_steps(&self, state: &State, steps: &mut Vec<Step>) {
        self.context.program.thread_ids().for_each(|id| self.add_undeclined_moves(state, id, steps));
        let waits = self.waits(state);
        if self.load_buffering_threads(state, &waits) != 0 {
            self.add_needed_early_stores(state, &waits, steps);
        }
    }

    /// The early stores that another thread waits for, or that one of its own early stores could depend on.
    fn add_needed_early_stores(&self, state: &State, waits: &Waits, steps: &mut Vec<Step>) {
        let ids = self.context.program.thread_ids();
        for id in ids.clone() {
            let wanted_by = |other: ThreadId| waits[usize::from(other)].on | self.ahead(state, other).feeding;
            let wanted = ids.clone().filter(|&other| other != id).fold(0, |bits, other| bits | wanted_by(other));
            self.add_early_stores(state, id, wanted & self.read_by_others(state, id), steps);
        }
    }

    /// The only move of a thread that waits for nobody.
    pub(super) fn forced_step(&self, state: &State) -> Option<Step> {
        if state.has_early_store() && self.is_doomed(state) {
            return None;
        }
        self.context.program.thread_ids().find_map(|id| {
            let op = self.op(state, id)?;
            if op.address().is_none() && op.fence_order().is_none() && !matches!(op, Op::Acquire(_) | Op::Release(_)) {
                return Some(Move::Run.step(id, state.pc(id)));
            }
            // A loop is left to the search, which sees when it comes back to a state.
            if self.point(state, id).is_in_loop || self.wait(state, id).threads != 0 {
                return None;
            }
            let mut moves: SmallVec<[Move; 4]> = SmallVec::new();
            self.each_move(state, id, false, &mut |chosen| {
                if moves.len() < 2 && self.obstacle(state, id, chosen).is_none() {
                    moves.push(chosen);
                }
            });
            (moves.len() == 1).then(|| moves[0].step(id, state.pc(id)))
        })
    }
}
