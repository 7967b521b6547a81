//! A processor that runs its thread in order, for the machines whose weakness lies in memory.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{Context, Cursor};
use crate::impl_pack;
use crate::machine::{Action, Caption, EventId, Fact, Log, Progress, Step};
use crate::program::{Kinds, Loc, LockId, Op, Ordering, ThreadId, Trap, Value};

/// The step of an instruction that touches neither memory nor a lock. Its item is the instruction.
pub(crate) const COMPUTE: Action = Action::new("compute");

/// What a processor's next instruction asks of the rest of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
    /// Nothing: [`Processor::compute`] carries it out. An instruction that is about to fault is one.
    Compute,
    Load {
        location: Loc,
        ordering: Ordering,
        exclusive: bool,
    },
    Store {
        location: Loc,
        value: Value,
        ordering: Ordering,
    },
    StoreExclusive {
        location: Loc,
        value: Value,
    },
    /// [`Processor::update`] says what to write.
    Atomic {
        location: Loc,
    },
    Fence {
        before: Kinds,
        after: Kinds,
    },
    Acquire(LockId),
    Release(LockId),
}

/// A thread's place in its code, and its registers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Processor {
    pub cursor: Cursor,
    pub registers: Box<[Value]>,
}
impl_pack!(Processor { cursor, registers });

impl Processor {
    pub fn start(context: &Context, thread: ThreadId) -> Processor {
        let registers = context.program.thread(thread).registers.iter().map(|register| register.initial).collect();
        Processor { cursor: Cursor::start(context, thread), registers }
    }

    /// What the next instruction asks; none once the thread has ended or halted.
    #[inline]
    pub fn request(&self, context: &Context, thread: ThreadId) -> Option<Request> {
        Some(self.decode(context, self.cursor.op(context, thread)?).unwrap_or(Request::Compute))
    }

    fn decode(&self, context: &Context, op: &Op) -> Result<Request, Trap> {
        let locate = |address: &crate::program::Expr| context.program.locate(address.evaluate_in(&self.registers)?);
        Ok(match op {
            &Op::Load { ref address, ordering, exclusive, .. } => {
                Request::Load { location: locate(address)?, ordering, exclusive }
            }
            &Op::Store { ref address, ref value, ordering } => {
                Request::Store { location: locate(address)?, value: value.evaluate_in(&self.registers)?, ordering }
            }
            Op::StoreExclusive { address, value, .. } => {
                Request::StoreExclusive { location: locate(address)?, value: value.evaluate_in(&self.registers)? }
            }
            Op::Atomic { address, .. } => Request::Atomic { location: locate(address)? },
            &Op::Fence { before, after } => Request::Fence { before, after },
            Op::Acquire(lock) => Request::Acquire(*lock),
            Op::Release(lock) => Request::Release(*lock),
            _ => Request::Compute,
        })
    }

    /// Carries out a [`Request::Compute`].
    pub fn compute(&mut self, context: &Context, thread: ThreadId, log: &mut Log) {
        let Some(op) = self.cursor.op(context, thread) else { return };
        let event = self.cursor.issue(thread, log);
        let operand = || op.operand().map(|operand| operand.evaluate_in(&self.registers)).transpose();
        let value = match self.decode(context, op).and_then(|_| operand()) {
            Ok(value) => value,
            Err(trap) => return self.fault(thread, trap, log),
        };
        if let Some(value) = value {
            log.record(|| Fact::Computed { event, value });
        }
        match (op, value.is_none_or(Value::is_true)) {
            (Op::Branch { target, .. } | Op::Jump(target), true) => self.cursor.go_to(context, thread, *target),
            (Op::Assert(_), false) => self.fault(thread, Trap::Assertion, log),
            (Op::Assume(_), false) => {
                self.cursor.stop();
                log.record(|| Fact::Discarded { event });
            }
            _ => self.finish(context, thread, value),
        }
    }

    /// Begins any other request. [`Processor::finish`] or [`Processor::fault`] ends it.
    #[inline]
    pub fn begin(&mut self, thread: ThreadId, log: &mut Log) -> EventId {
        self.cursor.issue(thread, log)
    }

    /// Ends the instruction, with the value for its register if it has one.
    #[inline]
    pub fn finish(&mut self, context: &Context, thread: ThreadId, result: Option<Value>) {
        if let (Some(register), Some(value)) = (self.cursor.op(context, thread).and_then(Op::output), result) {
            self.registers[usize::from(register)] = value;
        }
        self.cursor.go_to(context, thread, self.cursor.pc + 1);
    }

    pub fn fault(&mut self, thread: ThreadId, trap: Trap, log: &mut Log) {
        self.cursor.fault(thread, self.cursor.pc, trap, log);
    }

    /// What a [`Request::Atomic`] writes over `old`; none for a compare-and-swap that fails.
    pub fn update(&self, context: &Context, thread: ThreadId, old: Value) -> Result<Option<Value>, Trap> {
        match self.cursor.op(context, thread) {
            Some(Op::Atomic { to, update, .. }) => {
                update.apply(*to, old, &|register| self.registers[usize::from(register)])
            }
            _ => Ok(None),
        }
    }

    /// Clears the registers that nothing reads again.
    pub fn clear_dead_registers(&mut self, context: &Context, thread: ThreadId) {
        if self.cursor.halt.is_some() {
            self.registers.fill(Value::ZERO);
        } else {
            context.flow.at(thread, self.cursor.pc).clear_dead(&mut self.registers);
        }
    }

    pub fn progress(&self, context: &Context, thread: ThreadId) -> Progress {
        let registers = self.registers.iter().copied().map(Some).collect();
        Progress { next: self.cursor.next(context, thread), registers, pending: Vec::new(), guess: None }
    }
}

/// The words for a [`COMPUTE`] step.
pub(crate) fn compute_caption(context: &Context, step: Step, rule: &'static str) -> Caption {
    let pc = step.item as u16;
    let label = match context.program.thread(step.thread).op(pc) {
        Some(Op::Branch { .. }) => "test",
        Some(Op::Jump(_)) => "jump",
        Some(Op::Assert(_) | Op::Assume(_)) => "check",
        Some(Op::Assign { .. }) => "compute",
        _ => "run",
    };
    Caption::new(label, rule).on(pc).automatic()
}
