//! The paper's machine steps: a thread's move or promise, after which it must still be certified.

use alloc::vec::Vec;

use super::execute::report_write;
use super::history::Message;
use super::moves::{Meaning, Move, Reads, Returns};
use super::{Promising, State};
use crate::machine::limits::Bound;
use crate::machine::{EventId, Fact, Log, Machine, Step};
use crate::program::{Loc, Op, ThreadId, Trap, Value};

impl Promising {
    /// Every step that leaves its own thread certified.
    pub(super) fn add_candidates(&self, state: &State, steps: &mut Vec<Step>) {
        for (id, thread) in (0..).zip(&state.threads) {
            let rules = self.rules(&state.history, id);
            if rules.op(thread).is_none() || self.waits_for_lock(state, id) {
                continue;
            }
            let moves =
                rules.moves(thread, Reads::All).into_iter().filter(|&chosen| rules.certifies(thread, Some(chosen)));
            steps.extend(moves.map(|chosen| chosen.step(id, thread)));
            let survey = rules.survey(thread, &state.locks);
            let early =
                survey.promises.into_iter().filter(|&(location, _)| self.direct_write(state, id, location).is_none());
            steps.extend(early.map(|(location, value)| Meaning::Promise(location, value).step(id, thread)));
            if survey.is_cut && self.context.search.is_some() {
                steps.push(Meaning::GiveUp.step(id, thread));
            }
        }
    }

    /// The move to make in place of a promise to `location`, if only the next instruction could fulfil it.
    pub(super) fn direct_write(&self, state: &State, id: ThreadId, location: Loc) -> Option<Move> {
        let thread = state.thread(id);
        let rules = self.rules(&state.history, id);
        let address = match rules.op(thread)? {
            Op::Store { address, .. } => address,
            Op::Atomic { address, update, .. } if update.only_if.is_none() => address,
            _ => return None,
        };
        let is_next = rules.target(thread, address).is_ok_and(|target| target.location == location);
        (is_next && thread.promise_to(location, &state.history).is_none()).then_some(Move::Write(Returns::Expected))
    }

    /// A thread that could no longer keep its promises after another's step (departure 6).
    pub(super) fn spoiled_by(&self, state: &State, step: Step) -> Option<ThreadId> {
        let mut others = (0..)
            .zip(&state.threads)
            .filter(|(id, thread)| *id != step.thread && !thread.promises.is_empty())
            .peekable();
        if others.peek().is_none() || !matches!(Meaning::of(step), Meaning::Promise(..) | Meaning::Move(Move::Write(_)))
        {
            return None;
        }
        let mut next = state.clone();
        self.apply(&mut next, step, &mut Log::default());
        others.find(|&(id, thread)| !self.rules(&next.history, id).certifies(thread, None)).map(|(id, _)| id)
    }

    /// *promise*
    pub(super) fn promise(&self, state: &mut State, id: ThreadId, location: Loc, value: Value, log: &mut Log) {
        let time = state.history.now() + 1;
        // Real events count up from 0.
        let promise = EventId { thread: id, index: u32::MAX / 2 + time };
        log.record(|| Fact::Promised { promise, location, value });
        log.record(|| Fact::Ordered { store: promise });
        state.threads[usize::from(id)].promises.push(time);
        self.append(state, Message { location, value, thread: id, event: promise }, log);
    }

    pub(super) fn make_move(&self, state: &mut State, id: ThreadId, chosen: Move, log: &mut Log) {
        if self.context.search.is_some() {
            self.schedule_move(state, id, chosen);
        }
        if chosen == Move::Synchronise {
            return self.synchronise(state, id, log);
        }
        let thread = &mut state.threads[usize::from(id)];
        let event = thread.cursor.event(id);
        let Some(written) = self.rules(&state.history, id).execute(thread, chosen, log) else { return };
        match state.history.messages.get_mut(written.time as usize - 1) {
            Some(promised) => promised.event = event,
            None => {
                self.append(state, Message { location: written.location, value: written.value, thread: id, event }, log)
            }
        }
    }

    fn append(&self, state: &mut State, message: Message, log: &mut Log) {
        state.history.messages.push(message);
        if self.context.search.is_some() {
            self.schedule_message(state, message.thread, message.location);
            self.bound_history(state, message.thread, log);
        }
    }

    /// Stops a thread whose loop has filled the history with messages that can still be observed.
    fn bound_history(&self, state: &mut State, id: ThreadId, log: &mut Log) {
        let Some(limits) = self.context.search else { return };
        let room = self.stores.saturating_add(limits.buffer);
        if state.history.messages.len() > room && self.liveness(state).filter(|&is_live| is_live).count() > room {
            log.cut(Bound::Buffer(limits.buffer));
            state.threads[usize::from(id)].cursor.stop();
        }
    }

    /// A lock operation or a fully fenced read-modify-write (departure 1).
    fn synchronise(&self, state: &mut State, id: ThreadId, log: &mut Log) {
        let index = usize::from(id);
        let Some(op) = state.threads[index].cursor.op(&self.context, id) else { return };
        let event = state.threads[index].cursor.issue(id, log);
        let done = match *op {
            Op::Acquire(lock) => {
                state.locks.acquire(lock, event, log);
                Ok(())
            }
            Op::Release(lock) => state.locks.release(lock, event, log),
            _ => self.update(state, op, event, log),
        };
        let thread = &mut state.threads[index];
        thread.restart_views_at(state.history.now());
        let next = done.map(|()| Some(thread.cursor.pc + 1));
        self.rules(&state.history, id).advance(thread, op, next, log);
        self.bound_history(state, id, log);
    }

    fn update(&self, state: &mut State, op: &Op, event: EventId, log: &mut Log) -> Result<(), Trap> {
        let Op::Atomic { to, address, .. } = op else { return Ok(()) };
        let thread = &mut state.threads[usize::from(event.thread)];
        let rules = self.rules(&state.history, event.thread);
        let target = rules.target(thread, address)?;
        let location = target.location;
        let old = state.history.newest(target.location);
        let new = op.updated(old.value, &thread.values())?;
        thread.set(*to, old.value, target.view);
        rules.report_read(event, location, old.time, log);
        if let Some(value) = new {
            report_write(event, location, value, log);
            state.history.messages.push(Message { location, value, thread: event.thread, event });
        }
        Ok(())
    }
}
