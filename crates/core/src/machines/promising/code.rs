//! One thread's code, as an architecture reads it.

use crate::flow::Footprint;
use crate::machines::Context;
use crate::program::{Dialect, Kinds, Op, Pc, ThreadId};

#[derive(Clone, Copy)]
pub(super) struct Code<'a> {
    pub context: &'a Context,
    pub id: ThreadId,
    pub is_arm: bool,
}

impl<'a> Code<'a> {
    pub fn len(self) -> usize {
        self.context.program.thread(self.id).code.len()
    }

    pub fn op(self, pc: Pc) -> Option<&'a Op> {
        self.context.program.thread(self.id).op(pc)
    }

    pub fn ops(self) -> impl DoubleEndedIterator<Item = (Pc, &'a Op)> {
        let instructions = self.context.program.thread(self.id).code.iter().enumerate();
        instructions.map(|(pc, instruction)| (pc as Pc, &instruction.op))
    }

    /// What the instruction at `pc` may touch.
    pub fn own(self, pc: Pc) -> Footprint {
        self.context.flow.at(self.id, pc).own
    }

    /// The weakest barrier of the architecture that covers a fence. RISC-V has every kind. Arm has
    /// `DMB LD`, `DMB ST` and `DMB SY`, and Arm's own code has already chosen.
    pub fn barrier(self, before: Kinds, after: Kinds) -> (Kinds, Kinds) {
        match (before, after) {
            _ if !self.is_arm || self.context.program.dialect == Dialect::AArch64 => (before, after),
            (Kinds::Reads, _) => (Kinds::Reads, Kinds::Both),
            (Kinds::Writes, Kinds::Writes) => (before, after),
            _ => (Kinds::Both, Kinds::Both),
        }
    }
}
