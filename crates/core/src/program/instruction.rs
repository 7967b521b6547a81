//! Instructions: at most one access to memory each.

use serde::{Deserialize, Serialize};

use super::{Expr, Kinds, LockId, MemoryOrder, Ordering, Pc, Reg, ThreadId, Trap, Value};

/// An operation, and the line of the listing that it came from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Instruction {
    /// What it does.
    pub op: Op,
    /// Its place in [`Thread::statements`](super::Thread::statements).
    pub statement: u16,
}

/// What an instruction does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Op {
    /// Sets a register.
    Assign { to: Reg, value: Expr },
    /// Reads a cell. An `exclusive` load also reserves it for a later [`Op::StoreExclusive`].
    Load { to: Reg, address: Expr, ordering: Ordering, exclusive: bool },
    /// Writes a cell.
    Store { address: Expr, value: Expr, ordering: Ordering },
    /// Writes a reserved cell and sets `status` to 0, or fails, which it always may, and sets it to 1.
    StoreExclusive { status: Reg, address: Expr, value: Expr, ordering: Ordering },
    /// Reads a cell into `to` and writes it, in one event.
    Atomic { to: Reg, address: Expr, update: Update, ordering: Ordering },
    /// Orders earlier accesses of the kinds `before` with later ones of the kinds `after`.
    Fence { before: Kinds, after: Kinds },
    /// Arm's `ISB`: on `armv8`, later loads wait for earlier branches and addresses. Elsewhere, nothing.
    InstructionBarrier,
    /// Takes a lock.
    Acquire(LockId),
    /// Gives a lock back.
    Release(LockId),
    /// Goes to `target` if the test is true.
    Branch { test: Expr, target: Pc },
    /// Goes to the target.
    Jump(Pc),
    /// Reports the run, and stops the thread, if the test is false. It orders nothing.
    Assert(Expr),
    /// Discards the run if the test is false. It orders what a branch would.
    Assume(Expr),
    /// A fence of C, C++ or Rust. A model of a processor maps it to an [`Op::Fence`], or to nothing.
    ThreadFence(MemoryOrder),
    /// Makes an object of so many cells on the heap, and sets `to` to its address.
    Allocate { to: Reg, cells: Expr },
    /// Ends the life of the heap object at an address.
    Free(Expr),
    /// Starts a thread that [is spawned](super::Thread::is_spawned).
    Spawn(ThreadId),
    /// Waits until a thread has ended.
    Join(ThreadId),
}

/// What a read-modify-write stores. Its expressions see the old value in the instruction's `to`
/// register, which is a temporary that nothing else in the instruction names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Update {
    /// For a compare-and-swap, the test that must be true for anything to be written.
    pub only_if: Option<Expr>,
    /// The new value.
    pub value: Expr,
}

impl Update {
    /// What to write over `old`, or none for a compare-and-swap that fails.
    pub fn apply(&self, to: Reg, old: Value, register: &impl Fn(Reg) -> Value) -> Result<Option<Value>, Trap> {
        let with_old = |name: Reg| if name == to { old } else { register(name) };
        match &self.only_if {
            Some(test) if !test.evaluate(&with_old)?.is_true() => Ok(None),
            _ => self.value.evaluate(&with_old).map(Some),
        }
    }
}

impl Op {
    /// `fence`
    pub const FULL_FENCE: Op = Op::Fence { before: Kinds::Both, after: Kinds::Both };

    /// The register that it sets.
    pub fn output(&self) -> Option<Reg> {
        match self {
            Op::Assign { to, .. } | Op::Load { to, .. } | Op::Atomic { to, .. } | Op::Allocate { to, .. } => Some(*to),
            Op::StoreExclusive { status, .. } => Some(*status),
            _ => None,
        }
    }

    /// The address that it accesses.
    pub fn address(&self) -> Option<&Expr> {
        match self {
            Op::Load { address, .. }
            | Op::Store { address, .. }
            | Op::StoreExclusive { address, .. }
            | Op::Atomic { address, .. } => Some(address),
            _ => None,
        }
    }

    /// The value that it assigns, stores or tests.
    pub fn operand(&self) -> Option<&Expr> {
        match self {
            Op::Assign { value, .. } | Op::Store { value, .. } | Op::StoreExclusive { value, .. } => Some(value),
            Op::Atomic { update, .. } => Some(&update.value),
            Op::Branch { test, .. } | Op::Assert(test) | Op::Assume(test) => Some(test),
            Op::Allocate { cells: operand, .. } | Op::Free(operand) => Some(operand),
            _ => None,
        }
    }

    /// The ordering that an access asks for.
    pub fn ordering(&self) -> Ordering {
        match self {
            Op::Load { ordering, .. }
            | Op::Store { ordering, .. }
            | Op::StoreExclusive { ordering, .. }
            | Op::Atomic { ordering, .. } => *ordering,
            _ => Ordering::PLAIN,
        }
    }

    /// Whether it was written with one of C's orderings.
    #[doc(hidden)]
    pub fn has_memory_order(&self) -> bool {
        matches!(self, Op::ThreadFence(_)) || self.ordering().language.is_some()
    }

    /// What a language's model takes a fence for; none for anything else.
    pub fn fence_order(&self) -> Option<MemoryOrder> {
        match *self {
            Op::ThreadFence(order) => Some(order),
            Op::Fence { before, after } if before.writes() && after.reads() => Some(MemoryOrder::SeqCst),
            Op::Fence { before: Kinds::Reads, .. } => Some(MemoryOrder::Acquire),
            Op::Fence { .. } => Some(MemoryOrder::Release),
            _ => None,
        }
    }

    /// Calls `visit` on each register whose earlier value it reads.
    pub fn each_input(&self, visit: &mut impl FnMut(Reg)) {
        if let Some(address) = self.address() {
            address.each_register(visit);
        }
        if let Op::Atomic { to, update, .. } = self {
            for expr in update.only_if.iter().chain([&update.value]) {
                expr.each_register(&mut |register| {
                    if register != *to {
                        visit(register);
                    }
                });
            }
        } else if let Some(operand) = self.operand() {
            operand.each_register(visit);
        }
    }

    /// Whether it may read memory.
    pub fn reads(&self) -> bool {
        matches!(self, Op::Load { .. } | Op::Atomic { .. })
    }

    /// Whether it may write memory.
    pub fn writes(&self) -> bool {
        matches!(self, Op::Store { .. } | Op::StoreExclusive { .. } | Op::Atomic { .. })
    }

    /// Whether the papers' machines treat it as a full fence.
    pub(crate) fn is_full_fence(&self) -> bool {
        matches!(
            self,
            Op::Fence { before: Kinds::Both, after: Kinds::Both }
                | Op::Atomic { .. }
                | Op::Acquire(_)
                | Op::Release(_)
                | Op::Load { exclusive: true, .. }
                | Op::StoreExclusive { .. }
        )
    }

    /// Where control may go after this instruction, which stands at `pc`.
    pub fn successors(&self, pc: Pc) -> impl Iterator<Item = Pc> + use<> {
        let (next, target) = match self {
            Op::Branch { target, .. } => (Some(pc + 1), Some(*target)),
            Op::Jump(target) => (None, Some(*target)),
            _ => (Some(pc + 1), None),
        };
        next.into_iter().chain(target)
    }
}
