//! Carries out a thread's move: the paper's thread-local steps.

use alloc::format;

use super::access::Write;
use super::moves::{Move, Returns, Rules, Target};
use super::thread::{Reservation, Thread};
use super::view::{NEVER, Time, View};
use crate::machine::{EventId, Fact, Fault, Log, Place};
use crate::program::{Kinds, Loc, Op, Pc, Trap, Value};

/// Where every value is read from and written to.
const HISTORY: Place = Place { name: "the history", owner: None };

/// What a move wrote. The caller adds it to the history, unless it was promised.
#[derive(Clone, Copy)]
pub(super) struct Written {
    pub location: Loc,
    pub value: Value,
    pub time: Time,
    /// The time that it had to come after.
    pub floor: Time,
}

impl Rules<'_> {
    /// Takes one of [`Rules::moves`], other than [`Move::Synchronise`].
    pub fn execute(&self, thread: &mut Thread, chosen: Move, log: &mut Log) -> Option<Written> {
        let op = self.op(thread)?;
        let pc = thread.cursor.pc;
        let event = thread.cursor.issue(self.id, log);
        let mut next = Ok(Some(pc + 1));
        let mut written = None;
        match op.address().map(|address| self.target(thread, address)) {
            None => next = self.run(thread, op, event, log),
            Some(Err(trap)) => next = Err(trap),
            Some(Ok(target)) => match self.access(thread, op, target, chosen, event, log) {
                Ok(message) => written = message,
                Err(trap) => next = Err(trap),
            },
        }
        self.advance(thread, op, next, log);
        written
    }

    /// Moves on to the next instruction, or stops the thread if there is none or it has faulted.
    pub fn advance(&self, thread: &mut Thread, op: &Op, next: Result<Option<Pc>, Trap>, log: &mut Log) {
        let pc = thread.cursor.pc;
        let next = next.unwrap_or_else(|trap| {
            if !core::mem::replace(&mut thread.faulted, true) {
                log.fault(Fault { thread: self.id, pc, trap });
            }
            if let Op::Assign { to, .. } = op {
                thread.set(*to, Value::ZERO, View::at(NEVER));
            }
            self.orders_nothing(thread, op).then_some(pc + 1)
        });
        let must_stop = thread.faulted && thread.promises.is_empty() && !self.is_probing;
        match next {
            Some(next) if !must_stop => thread.cursor.go_to(&self.machine.context, self.id, next),
            _ => thread.cursor.stop(),
        }
    }

    /// Whether later writes may overtake a fault in this instruction (departure 5).
    fn orders_nothing(&self, thread: &Thread, op: &Op) -> bool {
        matches!(op, Op::Assign { .. } | Op::Assert(_))
            || matches!(op, Op::Store { .. }) && self.next_target(thread).is_some()
    }

    /// Whether the next instruction is about to fault in that way.
    #[inline]
    pub fn faults_in_passing(&self, thread: &Thread, op: &Op) -> bool {
        matches!(op, Op::Assign { .. } | Op::Assert(_) | Op::Store { .. })
            && op.value(&thread.values()).is_err()
            && self.orders_nothing(thread, op)
    }

    /// *register*, *branch*, *fence* and *isb*. Returns where the thread goes on, if it does.
    fn run(&self, thread: &mut Thread, op: &Op, event: EventId, log: &mut Log) -> Result<Option<Pc>, Trap> {
        let value = op.value(&thread.values())?;
        match (op, op.operand().zip(value)) {
            (_, Some((operand, value))) => {
                log.record(|| Fact::Computed { event, value });
                let view = self.view_of(thread, operand);
                if let Some(to) = op.output() {
                    thread.set(to, value, view);
                } else if op.is_test() {
                    thread.views.control |= view;
                }
            }
            (Op::Jump(_), _) => {}
            _ => {
                self.barrier(thread, op);
                log.record(|| Fact::Fenced { event });
            }
        }
        let next = op.next(thread.cursor.pc, value);
        if next.is_none() {
            log.record(|| Fact::Discarded { event });
        }
        Ok(next)
    }

    fn barrier(&self, thread: &mut Thread, op: &Op) {
        match *op {
            Op::Fence { before, after } => self.fence(thread, before, after),
            Op::InstructionBarrier if self.machine.is_arm => {
                thread.views.new_reads |= View { all: thread.views.control.picked, ..thread.views.control }
            }
            _ => {}
        }
    }

    fn fence(&self, thread: &mut Thread, before: Kinds, after: Kinds) {
        let (before, after) = self.code().barrier(before, after);
        let views = &mut thread.views;
        let earlier = match before {
            Kinds::Reads => views.old_reads,
            Kinds::Writes => views.old_writes,
            Kinds::Both => views.old,
        };
        if after.reads() {
            views.new_reads |= earlier;
        }
        if after.writes() {
            views.new_writes |= earlier;
        }
    }

    fn access(
        &self,
        thread: &mut Thread,
        op: &Op,
        target: Target,
        chosen: Move,
        event: EventId,
        log: &mut Log,
    ) -> Result<Option<Written>, Trap> {
        match (chosen, op) {
            (Move::Read(time), &(Op::Load { to, .. } | Op::Atomic { to, .. })) => {
                let read = self.plan_read(thread, target, self.read_ordering(op), self.version(target.location, time));
                self.read(thread, to, &read);
                self.report_read(event, target.location, time, log);
                // A newer store of its own is one that it promised, and comes after the read in its code.
                let newer = self.history.next_to(target.location, time).map(|(newer, _)| newer);
                if let Some(newer) = newer.filter(|&newer| self.history.at(newer).thread != event.thread) {
                    log.record(|| Fact::Remark(format!("nothing orders that read after {}", self.message_text(newer))));
                }
                if matches!(op, Op::Load { exclusive: true, .. }) {
                    thread.reservation = Some(Reservation {
                        location: target.location,
                        time,
                        view: read.view.as_order(),
                        overwritten: false,
                    });
                }
                Ok(None)
            }
            // *exclusive-failure*
            (Move::Fail, &Op::StoreExclusive { status, .. }) => {
                thread.set(status, Value::Int(1), View::ZERO);
                thread.reservation = None;
                log.record(|| Fact::Computed { event, value: Value::Int(1) });
                Ok(None)
            }
            (Move::Fulfil(returns) | Move::Write(returns), _) => Ok(self
                .plan_write(thread, op, target)?
                .map(|write| self.write(thread, op, &write, returns, event, log))),
            _ => self.plan_write(thread, op, target).map(|_| None),
        }
    }

    fn write(
        &self,
        thread: &mut Thread,
        op: &Op,
        write: &Write,
        returns: Returns,
        event: EventId,
        log: &mut Log,
    ) -> Written {
        let location = write.target.location;
        let value = write.value;
        let promise = thread.promise_to(location, self.history);
        let time = promise.unwrap_or(self.history.now() + 1);
        self.fulfil(thread, op, write, time, returns);
        if let Some(read) = &write.read {
            self.report_read(event, location, read.source.time, log);
        }
        match promise {
            Some(time) => log.record(|| Fact::Fulfilled { promise: self.history.at(time).event, event }),
            None => report_write(event, location, value, log),
        }
        if matches!(op, Op::StoreExclusive { .. }) {
            log.record(|| Fact::Computed { event, value: Value::ZERO });
        }
        Written { location, value, time, floor: write.floor }
    }

    pub fn report_read(&self, event: EventId, location: Loc, time: Time, log: &mut Log) {
        log.record(|| Fact::Read {
            event,
            location,
            value: self.version(location, time).value,
            from: self.history.store_at(time),
            place: HISTORY,
        });
    }
}

/// Reports a write that goes to the end of the history with no promise before it.
pub(super) fn report_write(event: EventId, location: Loc, value: Value, log: &mut Log) {
    log.record(|| Fact::Wrote { event, location, value, place: HISTORY });
    log.record(|| Fact::Ordered { store: event });
}
