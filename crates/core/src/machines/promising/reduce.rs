//! The reduced search: promises first, and then each thread alone.
//!
//! A thread's own steps stay enabled, with the same effect, however the history grows. So the search
//! builds the history from promises while the threads stand still, and runs a thread only
//!
//! - at once, where no message to come could give it another choice (it is *urgent*);
//! - on its *turn*, without a break, up to a lock, a fenced read-modify-write or a fault;
//! - or at the *close*, when the history is complete and each thread in order runs to its end.
//!
//! Of the histories that differ only by swapping neighbours that nothing can order, it builds the
//! one that is least by thread and then by location.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::moves::{Meaning, Move, Moves, Reads, synchronises};
use super::thread::Thread;
use super::{Promising, State};
use crate::flow::Footprint;
use crate::impl_pack;
use crate::machine::{Step, Wake};
use crate::program::{Loc, Op, ThreadId};

/// Where the reduced search is in that order. It never changes what the plain machine may do.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Schedule {
    turn: Option<ThreadId>,
    is_closing: bool,
    /// For each thread, the locations whose next message belongs earlier in a least history.
    asleep: Box<[u64]>,
}
impl_pack!(Schedule { turn, is_closing, asleep });

impl Schedule {
    pub fn open(threads: usize) -> Schedule {
        Schedule { turn: None, is_closing: false, asleep: vec![0; threads].into() }
    }

    /// Drops what no later step consults.
    pub fn forget(&mut self, id: ThreadId, writes: u64) {
        self.asleep[usize::from(id)] &= writes;
    }
}

impl Promising {
    /// Keeps the schedule up with a move that is about to be made.
    pub(super) fn schedule_move(&self, state: &mut State, id: ThreadId, chosen: Move) {
        match chosen {
            Move::Write(_) => return,
            // A turn that synchronises ends, and the history is open to promises again.
            Move::Synchronise => {
                state.schedule.turn = None;
                state.schedule.is_closing = false;
            }
            _ if state.schedule.turn == Some(id) || self.is_urgent(state, id) => return,
            // A second turn in a row, with no synchronisation between, starts the close.
            _ => state.schedule.is_closing = state.schedule.turn.replace(id).is_some(),
        }
        state.schedule.asleep.fill(0);
    }

    /// Keeps the schedule up with a new message.
    pub(super) fn schedule_message(&self, state: &mut State, writer: ThreadId, location: Loc) {
        for ((id, asleep), successors) in
            (0..).zip(&mut state.schedule.asleep).zip(self.order.successors(writer, location))
        {
            // A lesser message that need not follow this one could have come before it, and that history is built
            // instead.
            let lesser = match writer.cmp(&id) {
                core::cmp::Ordering::Greater => u64::MAX,
                core::cmp::Ordering::Equal => Footprint::bit(location) - 1,
                core::cmp::Ordering::Less => 0,
            };
            *asleep = (*asleep | lesser) & !successors;
        }
    }

    /// Whether a thread already has every choice for its next instruction that it will ever have.
    #[inline]
    fn is_urgent(&self, state: &State, id: ThreadId) -> bool {
        let thread = state.thread(id);
        let rules = self.rules(&state.history, id);
        // A fault stops the thread, which may first promise a later write.
        let may_hurry = |op: &&Op| !synchronises(op) && !rules.faults_in_passing(thread, op);
        let Some(op) = rules.op(thread).filter(may_hurry) else { return false };
        let Some(address) = op.address() else {
            // A loop that nothing waits for could run for ever, and starve the other threads.
            return !thread.promises.is_empty() || !self.loops_back(state, id);
        };
        let Ok(location) = thread.value_of(address).and_then(|address| self.context.program.locate(address)) else {
            return true;
        };
        // Coherence keeps this access at or before the promise, so no later message concerns it.
        if thread.promise_to(location, &state.history).is_some() {
            return true;
        }
        let overtakers = self.order.overtakers(id, thread.cursor.pc);
        let precedes_a_promise =
            || thread.promises.iter().any(|&time| overtakers & Footprint::bit(state.history.at(time).location) == 0);
        let may_write = |other: ThreadId| {
            other != id && self.future(other, state.thread(other)).writes & Footprint::bit(location) != 0
        };
        !op.writes() && (precedes_a_promise() || !self.context.program.thread_ids().any(may_write))
    }

    #[inline]
    fn loops_back(&self, state: &State, id: ThreadId) -> bool {
        let thread = state.thread(id);
        let pc = thread.cursor.pc;
        let next = |op: &Op| op.next(pc, op.value(&thread.values()).ok()?);
        self.context.flow.has_loops && thread.cursor.op(&self.context, id).and_then(next).is_some_and(|next| next <= pc)
    }

    /// The certified moves that need no new promise.
    fn moves_alone(&self, state: &State, id: ThreadId) -> Moves {
        let thread = state.thread(id);
        let rules = self.rules(&state.history, id);
        let mut moves = rules.moves(thread, Reads::Distinct);
        // A certified thread with one move is still certified after it.
        let is_forced = moves.len() == 1;
        moves.retain(|chosen| match *chosen {
            Move::Write(_) => false,
            Move::Synchronise => !state.schedule.is_closing && !self.waits_for_lock(state, id),
            chosen => is_forced || rules.certifies(thread, Some(chosen)),
        });
        moves
    }

    fn add_moves_alone(&self, state: &State, id: ThreadId, steps: &mut Vec<Step>) {
        steps.extend(self.moves_alone(state, id).into_iter().map(|chosen| chosen.step(id, state.thread(id))));
    }

    pub(super) fn forced_step(&self, state: &State) -> Option<Step> {
        (0..).zip(&state.threads).find_map(|(id, thread)| {
            let op = thread.cursor.op(&self.context, id)?;
            if op.address().is_none() && !synchronises(op) {
                let is_routine =
                    !self.loops_back(state, id) && !self.rules(&state.history, id).faults_in_passing(thread, op);
                return is_routine.then(|| Move::Run.step(id, thread));
            }
            // How many forms a `CAS` has depends on views that normalizing may merge.
            let is_cas =
                matches!(op, Op::Atomic { update, ordering, .. } if update.only_if.is_some() && !ordering.fenced);
            if is_cas || (state.schedule.turn != Some(id) && !self.is_urgent(state, id)) {
                return None;
            }
            match self.rules(&state.history, id).moves(thread, Reads::Distinct)[..] {
                [Move::Write(_)] => None,
                [Move::Synchronise] if state.schedule.is_closing || self.waits_for_lock(state, id) => None,
                [only] => Some(only.step(id, thread)),
                _ => None,
            }
        })
    }

    pub(super) fn add_reduced_steps(&self, state: &State, steps: &mut Vec<Step>) {
        let mut ids = self.context.program.thread_ids();
        if let Some(urgent) = ids.clone().find(|&id| self.is_urgent(state, id)) {
            return self.add_moves_alone(state, urgent, steps);
        }
        match state.schedule.turn {
            None => self.add_open_steps(state, steps),
            Some(turn) if !self.has_finished(state, turn) => self.add_moves_alone(state, turn, steps),
            // At the close the threads run in order, so any other order is a dead end.
            Some(turn) => {
                if let Some(next) = ids
                    .find(|&id| !self.has_finished(state, id))
                    .filter(|&next| next > turn && !self.would_synchronise(state, next))
                {
                    self.add_moves_alone(state, next, steps);
                }
            }
        }
    }

    fn would_synchronise(&self, state: &State, id: ThreadId) -> bool {
        state.thread(id).cursor.op(&self.context, id).is_some_and(synchronises)
    }

    fn has_finished(&self, state: &State, id: ThreadId) -> bool {
        let thread = state.thread(id);
        thread.promises.is_empty() && (thread.cursor.has_ended(&self.context, id) || self.waits_for_lock(state, id))
            || self.context.flow.has_loops && self.is_stranded(state, id)
    }

    /// Whether a thread is in a loop that only a new message could end, and the search has no move for it.
    fn is_stranded(&self, state: &State, id: ThreadId) -> bool {
        let thread = state.thread(id);
        let rules = self.rules(&state.history, id);
        let is_futile = |op| rules.is_futile(thread, op) && rules.moves(thread, Reads::Distinct).is_empty();
        (thread.cursor.is_asleep() || rules.op(thread).is_some_and(is_futile)) && rules.spins_on_newest(thread)
    }

    /// Wakes the sleeping threads, and starts the order afresh. That is due only once no other thread
    /// can move, since an iteration raises views and so would multiply the states.
    pub(super) fn restart(&self, state: &mut State, when: Wake) -> bool {
        let is_asleep = |thread: &Thread| thread.cursor.is_asleep();
        let is_due = || {
            state.threads.iter().any(is_asleep)
                && self.context.program.thread_ids().all(|id| self.has_finished(state, id))
        };
        if when == Wake::WhenDue && !is_due() {
            return false;
        }
        let open = Schedule::open(state.threads.len());
        let mut changed = core::mem::replace(&mut state.schedule, open.clone()) != open;
        for (id, thread) in (0..).zip(&mut state.threads) {
            changed |= thread.cursor.wake(&self.context, id);
        }
        changed
    }

    /// Every promise that is awake, the start of every turn that leads somewhere, and the start of the close.
    fn add_open_steps(&self, state: &State, steps: &mut Vec<Step>) {
        let start = steps.len();
        let mut actors = 0u64;
        let mut first = None;
        let mut may_close = true;
        for (id, thread) in (0..).zip(&state.threads).filter(|&(id, _)| !self.has_finished(state, id)) {
            let survey = self.rules(&state.history, id).survey(thread, &state.locks);
            // A write that is sure to come and can follow nothing new is next, unless a lesser one is.
            let due = survey.certain.iter().filter(|&&(location, own)| self.follows_nothing(state, id, location, own));
            let due = due.map(|&(location, _)| Footprint::bit(location)).min();
            let asleep = state.schedule.asleep[usize::from(id)];
            if survey.is_cut {
                steps.push(Meaning::GiveUp.step(id, thread));
            } else if !survey.is_certified || due.is_some_and(|due| asleep & due != 0) {
                return steps.truncate(start);
            }
            let wanted = !asleep & due.map_or(u64::MAX, |due| due | (due - 1));
            for &(location, value) in
                survey.promises.iter().filter(|(location, _)| wanted & Footprint::bit(*location) != 0)
            {
                let meaning =
                    self.direct_write(state, id, location).map_or(Meaning::Promise(location, value), Meaning::Move);
                steps.push(meaning.step(id, thread));
            }
            // Any greater message, or any turn, would leave the one that is due out of its place.
            if due.is_some() {
                return;
            }
            actors |= u64::from(survey.may_act) << id;
            may_close &= survey.may_finish;
            first.get_or_insert(id);
        }
        for id in
            self.context.program.thread_ids().filter(|&id| actors >> id & 1 == 1 || may_close && first == Some(id))
        {
            self.add_moves_alone(state, id, steps);
        }
    }

    /// Whether nothing yet to happen can be ordered before a write that waits for no access of its own
    /// thread. That would take another thread's write there, or its read there after something new,
    /// such as one of the writer's `own` other messages.
    fn follows_nothing(&self, state: &State, writer: ThreadId, location: Loc, own: u64) -> bool {
        let others = || {
            (0..)
                .zip(&state.threads)
                .filter(|(id, _)| *id != writer)
                .map(|(id, thread)| (id, thread.cursor.pc, self.future(id, thread)))
        };
        let bit = Footprint::bit(location);
        let foreign = others().fold(0, |bits, (.., future)| bits | future.writes);
        foreign & bit == 0
            && others().filter(|(.., future)| future.reads & bit != 0).all(|(id, pc, future)| {
                let leaders = self.order.leaders(id, location);
                !self.order.window(id, pc).synchronises
                    && leaders.writes & future.writes == 0
                    && leaders.reads & (own | foreign) == 0
            })
    }
}
