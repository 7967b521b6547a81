//! A processor that runs its thread in order, for the machines whose weakness lies in memory.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{Context, Cursor};
use crate::impl_pack;
use crate::machine::{Action, Caption, EventId, Fact, Log, Progress, Step};
pub(crate) use crate::program::Request;
use crate::program::{Op, Reg, ThreadId, Trap, Value};

/// The step of an instruction that touches neither memory nor a lock. Its item is the instruction.
pub(crate) const COMPUTE: Action = Action::new("compute");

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

    #[inline]
    fn register(&self) -> impl Fn(Reg) -> Value {
        |register| self.registers[usize::from(register)]
    }

    /// What the next instruction asks; none once the thread has ended or halted. One that is about
    /// to fault asks nothing.
    #[inline]
    pub fn request(&self, context: &Context, thread: ThreadId) -> Option<Request> {
        let op = self.cursor.op(context, thread)?;
        Some(op.request(&context.program, &self.register()).unwrap_or(Request::Compute))
    }

    /// Carries out a [`Request::Compute`].
    pub fn compute(&mut self, context: &Context, thread: ThreadId, log: &mut Log) {
        let Some(op) = self.cursor.op(context, thread) else { return };
        let event = self.cursor.issue(thread, log);
        let value = op.location(&context.program, &self.register()).and_then(|_| op.value(&self.register()));
        match value {
            Ok(value) => {
                if let Some(value) = value {
                    log.record(|| Fact::Computed { event, value });
                }
                self.set(op, value);
                self.cursor.follow(context, op, value, event, log);
            }
            Err(trap) => self.fault(thread, trap, log),
        }
    }

    #[inline]
    fn set(&mut self, op: &Op, result: Option<Value>) {
        if let (Some(register), Some(value)) = (op.output(), result) {
            self.registers[usize::from(register)] = value;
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
        if let Some(op) = self.cursor.op(context, thread) {
            self.set(op, result);
        }
        self.cursor.go_to(context, thread, self.cursor.pc + 1);
    }

    pub fn fault(&mut self, thread: ThreadId, trap: Trap, log: &mut Log) {
        self.cursor.fault(thread, self.cursor.pc, trap, log);
    }

    /// What a [`Request::Atomic`] writes over `old`; none for a compare-and-swap that fails.
    pub fn update(&self, context: &Context, thread: ThreadId, old: Value) -> Result<Option<Value>, Trap> {
        self.cursor.op(context, thread).map_or(Ok(None), |op| op.updated(old, &self.register()))
    }

    /// Clears the registers that nothing reads again.
    pub fn clear_dead_registers(&mut self, context: &Context, thread: ThreadId) {
        if self.cursor.is_stopped() {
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
