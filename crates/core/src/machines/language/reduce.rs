//! The steps that the reduced search needs.
//!
//! Any part of a consistent execution that is closed under happens-before is consistent too, and a
//! store may take any place in its modification order. So the order of the steps matters only where
//! an instruction *waits for* another thread: a load for a store that is yet to come, an acquire for
//! its release, or a thread for its turn at a lock. The search tries one set of threads that wait for
//! nobody outside it. Only if these could all wait for each other does a store have to go ahead.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::LanguageMachine;
use super::known::Known;
use super::moves::Move;
use super::state::State;
use crate::flow::Footprint;
use crate::machine::Step;
use crate::program::{Op, ThreadId};

/// A set of threads.
type Threads = u64;

fn members(threads: Threads) -> impl Iterator<Item = ThreadId> {
    let without_lowest = |&rest: &Threads| Some(rest & rest.wrapping_sub(1));
    let rests = core::iter::successors(Some(threads), without_lowest).take_while(|&rest| rest != 0);
    rests.map(|rest| rest.trailing_zeros() as ThreadId)
}

/// Whom one thread's next instruction may wait for.
#[derive(Clone, Copy, Default)]
struct Wait {
    /// The locations or the lock.
    on: u64,
    threads: Threads,
    /// Those of them that it may read from without synchronising.
    unsynchronised: Threads,
    /// The thread itself, those that it waits for, those that they wait for, and so on.
    closure: Threads,
}

type Waits = SmallVec<[Wait; 8]>;

impl LanguageMachine {
    fn wait(&self, state: &State, id: ThreadId) -> Wait {
        let mut wait = Wait::default();
        let Some(op) = self.op(state, id) else { return wait };
        let mut is_synchronised = true;
        if let Some(location) = self.location_read(state, id) {
            wait.on = Footprint::bit(location);
            is_synchronised = self.is_sure_to_acquire(op, location);
        } else if let &Op::Acquire(lock) = op {
            wait.on = Footprint::of_lock(lock).writes;
        } else if op.fence_order().is_some_and(|order| order.acquires()) {
            let awaited = state.thread(id).acquirable.awaited.members();
            wait.on = awaited.fold(0, |bits, place| bits | Footprint::bit(state.history[place].location));
        }
        for other in self.context.program.thread_ids().filter(|&other| other != id && wait.on != 0) {
            // All that follows a lock which this thread holds happens after this instruction.
            let is_locked_out =
                matches!(self.op(state, other), Some(&Op::Acquire(lock)) if state.locks.holder(lock) == Some(id));
            if self.future(state, other).writes & wait.on != 0 && !is_locked_out {
                let is_released = !op.reads() || self.ahead(state, other).unreleased & wait.on == 0;
                wait.threads |= 1 << other;
                wait.unsynchronised |= Threads::from(!(is_synchronised && is_released)) << other;
            }
        }
        wait
    }

    fn waits(&self, state: &State) -> Waits {
        let mut waits: Waits = self.context.program.thread_ids().map(|id| self.wait(state, id)).collect();
        waits.iter_mut().enumerate().for_each(|(id, wait)| wait.closure = wait.threads | 1 << id);
        // Warshall's algorithm.
        for via in 0..waits.len() {
            let onward = waits[via].closure;
            waits.iter_mut().filter(|wait| wait.closure >> via & 1 == 1).for_each(|wait| wait.closure |= onward);
        }
        waits
    }

    /// The threads that could be in a cycle of waits which a consistent execution has. Coherence allows
    /// one only if two of its reads do not synchronise, and no-thin-air only if one of its stores does
    /// not depend on its thread's read.
    fn load_buffering_threads(&self, state: &State, waits: &Waits) -> Threads {
        let wait = |id: ThreadId| &waits[usize::from(id)];
        let is_buffering = |&id: &ThreadId| {
            let cycle = members(wait(id).closure).filter(|&other| wait(other).closure >> id & 1 == 1);
            let cycle: Threads = cycle.fold(0, |set, other| set | 1 << other);
            let awaited = members(cycle & !(1 << id)).fold(0, |bits, other| bits | wait(other).on);
            members(cycle).filter(|&other| wait(other).unsynchronised & cycle != 0).count() >= 2
                && self.outlook.independent(&self.context, id, state.pc(id)) & awaited != 0
        };
        let waiting = self.context.program.thread_ids().filter(|&id| wait(id).threads != 0);
        waiting.filter(|_| self.language.load_buffering).filter(is_buffering).fold(0, |set, id| set | 1 << id)
    }

    /// Adds a thread's moves, less the reads after which it only tries again. Of those it keeps the
    /// read of the newest store if that loses a way out of the loop, which is how a hang can begin.
    fn add_useful_moves(&self, state: &State, id: ThreadId, steps: &mut Vec<Step>) {
        let first = steps.len();
        self.add_moves(state, id, steps);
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
        let sets = waits.iter().map(|wait| wait.closure).filter(|set| set & buffering == 0 && size(set) > 0);
        if let Some(set) = sets.min_by_key(size) {
            let all = steps.split_off(first);
            steps.extend(all.into_iter().filter(|step| set >> step.thread & 1 == 1));
        } else if buffering != 0 {
            self.add_needed_early_stores(state, &waits, steps);
        }
        if steps.len() == first {
            ids.for_each(|id| self.add_moves(state, id, steps));
        }
    }

    pub(super) fn add_fair_steps(&self, state: &State, steps: &mut Vec<Step>) {
        self.context.program.thread_ids().for_each(|id| self.add_moves(state, id, steps));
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
