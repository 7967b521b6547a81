//! A thread's place in its code.
//!
//! In a search it also cuts spin loops short. `spinning` holds the spin points (see `flow/spin.rs`)
//! that the thread has passed with no effect since. To reach one of them again is to have run an
//! iteration for nothing, so the thread falls asleep there and cannot run ahead into another. Once
//! that iteration is complete its machine wakes it, which as a rule gives a state that is already known.

use alloc::vec::Vec;

use super::Context;
use crate::machine::{EventId, Fact, Fault, Log, Pack, Prospect};
use crate::program::{Op, Pc, ThreadId, Trap, Value};

/// Why a thread issues nothing more, though it has not reached its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// It faulted, an `assume` was false, or a bound stopped it.
    Stopped,
    /// It went round a spin loop to no effect, and sleeps until [`Cursor::wake`].
    Spun,
}

/// The next instruction of a thread.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cursor {
    pub pc: Pc,
    pub halt: Option<Halt>,
    /// The spin points passed with no effect since. Always empty for a person.
    pub spinning: u64,
    /// How many instructions it has issued. A ghost.
    issued: u32,
}

impl Cursor {
    pub fn start(context: &Context, thread: ThreadId) -> Cursor {
        let mut cursor = Cursor::default();
        cursor.go_to(context, thread, 0);
        cursor
    }

    /// The instruction to issue; none once the thread has ended or halted.
    #[inline]
    pub fn op<'a>(&self, context: &'a Context, thread: ThreadId) -> Option<&'a Op> {
        if self.halt.is_some() { None } else { context.program.thread(thread).op(self.pc) }
    }

    /// The place of [`Cursor::op`].
    pub fn next(&self, context: &Context, thread: ThreadId) -> Option<Pc> {
        self.op(context, thread).map(|_| self.pc)
    }

    #[inline]
    pub fn has_ended(&self, context: &Context, thread: ThreadId) -> bool {
        self.halt.is_none() && usize::from(self.pc) == context.program.thread(thread).code.len()
    }

    /// Whether it will never issue again, though it has not reached its end.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.halt == Some(Halt::Stopped)
    }

    #[inline]
    pub fn is_asleep(&self) -> bool {
        self.halt == Some(Halt::Spun)
    }

    /// Lets a sleeping thread start its loop afresh. Returns whether it was asleep.
    #[inline]
    pub fn wake(&mut self, context: &Context, thread: ThreadId) -> bool {
        let was_asleep = self.is_asleep();
        if was_asleep {
            self.halt = None;
            self.go_to(context, thread, self.pc);
        }
        was_asleep
    }

    /// The name that the next instruction will have.
    #[inline]
    pub fn event(&self, thread: ThreadId) -> EventId {
        EventId { thread, index: self.issued }
    }

    /// Begins the next instruction, and names it. [`Cursor::go_to`] or [`Cursor::fault`] follows.
    #[inline]
    pub fn issue(&mut self, thread: ThreadId, log: &mut Log) -> EventId {
        let event = self.event(thread);
        log.record(|| Fact::Issued { event, pc: self.pc });
        self.issued = self.issued.wrapping_add(1);
        event
    }

    /// Moves on to `pc`. In a search, an iteration that this shows to be needless halts the thread.
    #[inline]
    pub fn go_to(&mut self, context: &Context, thread: ThreadId, pc: Pc) {
        self.pc = pc;
        if context.flow.has_loops && context.search.is_some() {
            let spin = context.flow.at(thread, pc).spin;
            if self.spinning & spin.here != 0 {
                self.halt = Some(Halt::Spun);
                self.spinning = 0;
            } else {
                // A spin point stays in the set only while this instruction can still lead back to it with no effect.
                self.spinning = (self.spinning | spin.here) & spin.leads_to;
            }
        }
    }

    /// Moves past `op`, the instruction at the cursor, whose operand came to `value`.
    #[inline]
    pub fn follow(&mut self, context: &Context, op: &Op, value: Option<Value>, event: EventId, log: &mut Log) {
        match op.next(self.pc, value) {
            Some(next) => self.go_to(context, event.thread, next),
            None => {
                self.stop();
                log.record(|| Fact::Discarded { event });
            }
        }
    }

    /// Goes back to where the cursor was when it issued `event`, to issue it again.
    pub fn roll_back(&mut self, pc: Pc, spinning: u64, event: EventId, log: &mut Log) {
        *self = Cursor { pc, halt: None, spinning, issued: event.index };
        log.record(|| Fact::RolledBack { event });
    }

    pub fn stop(&mut self) {
        self.halt = Some(Halt::Stopped);
        self.spinning = 0;
    }

    /// Stops the thread, because of the instruction at `pc`.
    pub fn fault(&mut self, thread: ThreadId, pc: Pc, trap: Trap, log: &mut Log) {
        self.stop();
        log.fault(Fault { thread, pc, trap });
    }
}

/// The prospect of a run that rests on no guess.
pub(crate) fn prospect_of<'a>(mut cursors: impl Iterator<Item = &'a Cursor>) -> Prospect {
    if cursors.any(Cursor::is_stopped) { Prospect::Stopped } else { Prospect::Open }
}

/// The place and a two-bit tag share one number, which is one byte in a short thread. Only tag 1 is
/// followed by the spin points.
impl Pack for Cursor {
    #[inline]
    fn pack(&self, bytes: &mut Vec<u8>) {
        let tag = match self.halt {
            None => u32::from(self.spinning != 0),
            Some(Halt::Stopped) => 2,
            Some(Halt::Spun) => 3,
        };
        (u32::from(self.pc) << 2 | tag).pack(bytes);
        if tag == 1 {
            self.spinning.pack(bytes);
        }
    }

    #[inline]
    fn unpack(&mut self, bytes: &mut &[u8]) {
        let mut word = 0u32;
        word.unpack(bytes);
        let halt = [None, None, Some(Halt::Stopped), Some(Halt::Spun)][word as usize & 3];
        *self = Cursor { pc: (word >> 2) as Pc, halt, spinning: 0, issued: 0 };
        if word & 3 == 1 {
            self.spinning.unpack(bytes);
        }
    }

    #[inline]
    fn assign(&mut self, other: &Self) {
        *self = *other;
    }
}
