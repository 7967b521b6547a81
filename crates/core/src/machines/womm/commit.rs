//! Figure 7: Commit-Rd, Commit-Wr, Commit-Loc, Commit-Acq and Commit-Rel.

use alloc::format;
use alloc::vec::Vec;

use super::pomset::{ItemKind, Lock};
use super::queue::{Action, Kind, Position, is_barrier, is_exclusive};
use super::state::State;
use super::words::Wait;
use super::{COMMIT, WommMachine};
use crate::machine::{EventId, Fact, Log, Place, Step};
use crate::program::{Loc, Op, Pc, ThreadId, Trap, Value};

const POMSET: Place = Place { name: "the pomset", owner: None };
/// The choice, and the status, of a store-exclusive that fails.
pub(super) const FAILS: i64 = 1;

/// The commit of the action at a position, before any choice.
pub(super) fn commit_step(queue: &[Action], thread: ThreadId, position: Position) -> Step {
    let pc = queue[position as usize].pc;
    let older = queue[..position as usize].iter().filter(|action| action.pc == pc).count() as u32;
    Step::new(thread, COMMIT, older << Pc::BITS | u32::from(pc))
}

/// The position of the action that a step commits.
pub(super) fn committed_by(queue: &[Action], step: Step) -> Option<Position> {
    let mut same = queue.iter().zip(0..).filter(|(action, _)| action.pc == step.item as Pc);
    same.nth((step.item >> Pc::BITS) as usize).map(|(_, position)| position)
}

/// The action being committed.
#[derive(Clone, Copy)]
struct Committing<'a> {
    op: &'a Op,
    event: EventId,
    position: Position,
    location: Loc,
}

impl WommMachine {
    /// The premises: why the action at a position cannot commit.
    pub(super) fn commit_wait(&self, state: &State, thread: ThreadId, position: Position) -> Option<Wait> {
        let queue = state.queue(thread);
        let action = &queue[position as usize];
        if let Some(producer) = action.inputs.iter().find_map(|input| input.dynamic.awaits()) {
            return Some(Wait::Operand(producer));
        }
        if let Some(wait) = (0..position).find_map(|earlier| self.order(thread, queue, earlier, action)) {
            return Some(wait);
        }
        match self.kind(thread, action) {
            Kind::Acq(lock) => {
                state.holder(lock).filter(|&holder| holder != thread).map(|holder| Wait::Lock(lock, holder))
            }
            _ => (position > 0 && self.trap(state, thread, action).is_some()).then_some(Wait::Fault),
        }
    }

    /// The restrictions of section 3.5, on one action of `Pre(Q, later)`.
    #[inline]
    fn order(&self, thread: ThreadId, queue: &[Action], position: Position, later: &Action) -> Option<Wait> {
        let earlier = &queue[position as usize];
        let first = self.op(thread, earlier.pc);
        let second = self.op(thread, later.pc);
        let wait = match (earlier.kind(first), later.kind(second)) {
            (Kind::Acq(_), _) => Wait::Acquire,
            (_, Kind::Rel(_)) => Wait::Release,
            (Kind::Rel(_), Kind::Acq(_)) => Wait::Synchronisation,
            (write, read) if write.writes() && read.reads() && earlier.location == later.location => Wait::Write,
            _ if is_barrier(first) || is_barrier(second) => Wait::Fence,
            (Kind::Fence { after, .. }, access) if access.is_among(after) => Wait::Fence,
            (access, Kind::Fence { before, .. }) if access.is_among(before) => Wait::Fence,
            _ => return None,
        };
        Some(wait(position))
    }

    /// The fault that an action is sure to raise (departure 8).
    pub(super) fn trap(&self, state: &State, thread: ThreadId, action: &Action) -> Option<Trap> {
        match self.op(thread, action.pc) {
            Op::Release(lock) => (state.holder(Lock::Named(*lock)) != Some(thread)).then_some(Trap::LockNotHeld),
            _ if action.inputs.iter().any(|input| input.dynamic.awaits().is_some()) => None,
            op if !matches!(action.kind(op), Kind::Loc | Kind::Cond | Kind::Wr) => None,
            op => action.evaluate(op).err(),
        }
    }

    /// Each way to commit an action that waits for nothing.
    pub(super) fn commit_steps(&self, state: &State, thread: ThreadId, position: Position, steps: &mut Vec<Step>) {
        let step = commit_step(state.queue(thread), thread, position);
        let action = &state.queue(thread)[position as usize];
        let op = self.op(thread, action.pc);
        match action.kind(op) {
            Kind::Rd | Kind::Rmw => {
                steps.extend(
                    state
                        .memory
                        .consistent_read(action.location, thread, position)
                        .map(|(_, choice)| step.choosing(choice)),
                );
            }
            Kind::Wr if is_exclusive(op) => {
                steps.extend(state.reservations.holds(thread, action.location).then_some(step));
                steps.push(step.choosing(FAILS));
            }
            _ => steps.push(step),
        }
    }

    /// The effects: carries out an action, and takes it out of its queue.
    pub(super) fn commit(&self, state: &mut State, step: Step, log: &mut Log) {
        let thread = step.thread;
        let Some(position) = committed_by(state.queue(thread), step) else { return };
        let action = &state.queue(thread)[position as usize];
        let pc = action.pc;
        let op = self.op(thread, action.pc);
        // In a search the action's own event is a ghost, and only the step knows the thread.
        let this = Committing { op, event: EventId { thread, ..action.event }, position, location: action.location };
        let kind = action.kind(op);
        let result = match self.trap(state, thread, action) {
            Some(trap) => Err(trap),
            None => self.carry_out(state, this, kind, step.choice, log),
        };
        match result {
            Ok(value) => {
                state.processor_mut(thread).retire(position, value);
                state.memory.close_gap(thread, position);
            }
            Err(trap) => {
                self.abandon(state, thread, position);
                state.processor_mut(thread).cursor.fault(thread, pc, trap, log);
            }
        }
    }

    /// Returns the value for the action's register, if it has one.
    fn carry_out(
        &self,
        state: &mut State,
        this: Committing,
        kind: Kind,
        choice: i64,
        log: &mut Log,
    ) -> Result<Value, Trap> {
        let Committing { op, event, position, .. } = this;
        let operand = |state: &State| state.queue(event.thread)[position as usize].evaluate(op);
        match kind {
            Kind::Rd => return Ok(self.commit_rd(state, this, choice, log)),
            Kind::Rmw => return self.commit_rmw(state, this, choice, log),
            Kind::Wr if is_exclusive(op) => {
                self.commit_wr(state, this, operand(state)?.filter(|_| choice != FAILS), log);
                state.reservations.set(event.thread, None);
                log.record(|| Fact::Computed { event, value: Value::Int(choice) });
                return Ok(Value::Int(choice));
            }
            Kind::Wr => self.commit_wr(state, this, operand(state)?, log),
            Kind::Loc | Kind::Cond | Kind::Jmp => match operand(state)? {
                Some(value) => return Ok(self.commit_loc(state, this, value, log)),
                None => log.record(|| {
                    Fact::Remark(format!("{} committed an instruction that changes no value", self.name(event.thread)))
                }),
            },
            Kind::Acq(lock) => self.commit_acq(state, this, lock, log),
            Kind::Rel(lock) => self.commit_rel(state, this, lock, log),
            Kind::Fence { .. } => log.record(|| Fact::Fenced { event }),
        }
        Ok(Value::ZERO)
    }

    fn commit_rd(
        &self,
        state: &mut State,
        Committing { op, event, position, location }: Committing,
        choice: i64,
        log: &mut Log,
    ) -> Value {
        let write = &state.memory.of(location)[choice as usize];
        let value = write.value.unwrap_or_default();
        let from = write.event;
        log.record(|| Fact::Read { event, location, value, from, place: POMSET });
        let allowed = state.memory.consistent_read(location, event.thread, position);
        if let Some(other) = allowed.filter_map(|(write, _)| write.value).find(|&other| other != value) {
            log.record(|| {
                Fact::Remark(format!(
                    "it could also have read {}",
                    self.context.program.assignment_text(location, other)
                ))
            });
        }
        if is_exclusive(op) {
            state.reservations.set(event.thread, Some(location));
        }
        state.remember(&self.context, |history| {
            let source = history.pomsets.find(from, ItemKind::Write(location));
            history.pomsets.complete(event, ItemKind::Read(location), Some(value), source);
        });
        value
    }

    /// With no value, the access has failed and writes nothing.
    fn commit_wr(
        &self,
        state: &mut State,
        Committing { event, position, location, .. }: Committing,
        value: Option<Value>,
        log: &mut Log,
    ) {
        state.memory.complete(location, event.thread, position, value);
        state
            .remember(&self.context, |history| history.pomsets.complete(event, ItemKind::Write(location), value, None));
        let Some(value) = value else { return };
        state.reservations.written(event.thread, location);
        log.record(|| Fact::Wrote { event, location, value, place: POMSET });
        // A pomset has no coherence order. A graph's is the order of commit, mended to keep program order.
        let complete =
            state.memory.of(location).iter().filter(|write| write.value.is_some()).filter_map(|write| write.event);
        for store in complete.filter(|store| store.thread == event.thread && *store >= event) {
            log.record(|| Fact::Ordered { store });
        }
    }

    fn commit_rmw(&self, state: &mut State, this: Committing, choice: i64, log: &mut Log) -> Result<Value, Trap> {
        let old = self.commit_rd(state, this, choice, log);
        let action = &state.queue(this.event.thread)[this.position as usize];
        let new = this.op.updated(old, &|register| action.input(register))?;
        self.commit_wr(state, this, new, log);
        Ok(old)
    }

    /// A local computation, or a `Cond`, which now knows where its processor goes next.
    fn commit_loc(
        &self,
        state: &mut State,
        Committing { op, event, .. }: Committing,
        value: Value,
        log: &mut Log,
    ) -> Value {
        log.record(|| Fact::Computed { event, value });
        if op.is_test() {
            state.processor_mut(event.thread).cursor.follow(&self.context, op, Some(value), event, log);
        }
        value
    }

    fn commit_acq(&self, state: &mut State, Committing { event, position, .. }: Committing, lock: Lock, log: &mut Log) {
        state.set_holder(lock, Some(event.thread));
        state.memory.commit_update(lock, event.thread, position);
        state.remember(&self.context, |history| history.pomsets.complete(event, ItemKind::Acquire(lock), None, None));
        log.record(|| match lock {
            Lock::Named(lock) => Fact::Acquired { event, lock },
            Lock::Cell(_) => Fact::Remark(format!(
                "{} acquired {} for its atomic access",
                self.name(event.thread),
                self.lock_name(lock)
            )),
        });
    }

    fn commit_rel(&self, state: &mut State, Committing { event, .. }: Committing, lock: Lock, log: &mut Log) {
        state.set_holder(lock, None);
        state.memory.release(lock, event.thread);
        state.remember(&self.context, |history| history.pomsets.complete(event, ItemKind::Release(lock), None, None));
        log.record(|| match lock {
            Lock::Named(lock) => Fact::Released { event, lock },
            Lock::Cell(_) => Fact::Remark(format!(
                "{} released {} after its atomic access",
                self.name(event.thread),
                self.lock_name(lock)
            )),
        });
    }

    /// Drops a faulting action and all that follow it in its queue.
    fn abandon(&self, state: &mut State, thread: ThreadId, from: Position) {
        for position in (from..state.queue(thread).len() as Position).rev() {
            let action = &state.queue(thread)[position as usize];
            if self.kind(thread, action).writes() {
                state.memory.complete(action.location, thread, position, None);
            }
            state.processor_mut(thread).retire(position, Value::ZERO);
            state.memory.close_gap(thread, position);
        }
    }
}
