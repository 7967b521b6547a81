//! A thread's place in its code.

use alloc::vec::Vec;

use super::Context;
use crate::machine::{EventId, Fact, Fault, Log, Pack};
use crate::program::{Op, Pc, ThreadId, Trap};

/// Why a thread issues nothing more, though it has not reached its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// It faulted, an `assume` was false, or a bound stopped it.
    Stopped,
    /// It went round a spin loop to no effect. The search has the same run without that iteration.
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
                (self.halt, self.spinning) = (Some(Halt::Spun), 0);
            } else {
                self.spinning = (self.spinning | spin.here) & spin.leads_to;
            }
        }
    }

    /// Goes back to where the cursor was when it issued `event`, to issue it again.
    pub fn roll_back(&mut self, pc: Pc, spinning: u64, event: EventId, log: &mut Log) {
        *self = Cursor { pc, halt: None, spinning, issued: event.index };
        log.record(|| Fact::RolledBack { event });
    }

    pub fn stop(&mut self) {
        (self.halt, self.spinning) = (Some(Halt::Stopped), 0);
    }

    /// Stops the thread, because of the instruction at `pc`.
    pub fn fault(&mut self, thread: ThreadId, pc: Pc, trap: Trap, log: &mut Log) {
        self.stop();
        log.fault(Fault { thread, pc, trap });
    }
}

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
