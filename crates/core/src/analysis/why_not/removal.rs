//! The parts of a program that can stop an outcome.

use alloc::vec::Vec;

use super::values::Values;
use crate::analysis::Site;
use crate::analysis::site::instructions;
use crate::program::{LockId, MemoryOrder, Op, Pc, Program, ThreadId, Value};

/// A part of a program to do without. Its place is in the program as written, before a model maps its orderings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Removal {
    /// A fence, or an instruction barrier.
    Fence(ThreadId, Pc),
    /// Every `acquire` and `release` of a lock.
    Lock(LockId),
    /// What an ordering has of this one: its acquire half, its release half, both, or its place in the `seq_cst` order.
    Ordering(ThreadId, Pc, MemoryOrder),
    /// A read-modify-write's atomicity: it becomes a load and a store, which keep its ordering.
    Atomicity(ThreadId, Pc),
    /// The full fence that a read-modify-write is. Few machines have one without it, so its atomicity goes too.
    ImpliedFence(ThreadId, Pc),
    /// A store-exclusive's pairing with its load: it may succeed whatever came between.
    Reservation(ThreadId, Pc),
    /// All that depends on an access's result. The thread goes on with this value, and checks it at its end.
    Dependency(ThreadId, Pc, Value),
    /// An `assert` or an `assume`, which keeps some runs from ending.
    Check(ThreadId, Pc),
    /// The filter on final states.
    Filter,
}

/// Every removal of something that orders accesses, but for dependencies.
pub(super) fn synchronisation(program: &Program, is_language: bool) -> Vec<Removal> {
    let mut found = Vec::new();
    for (thread, pc, op) in instructions(program) {
        let ordering = op.ordering();
        // To a processor a native read-modify-write is a fence, and to a language an access with an ordering.
        let is_fence = ordering.fenced && ordering.language.is_none() && !is_language;
        if !is_fence {
            let orders = || ordering.memory_order().into_iter().chain(ordering.on_failure);
            let halves = [
                (MemoryOrder::SeqCst, orders().any(|order| order == MemoryOrder::SeqCst)),
                (MemoryOrder::Release, op.writes() && orders().any(MemoryOrder::releases)),
                (MemoryOrder::Acquire, op.reads() && orders().any(MemoryOrder::acquires)),
            ];
            found.extend(halves.iter().filter(|half| half.1).map(|half| Removal::Ordering(thread, pc, half.0)));
        }
        match op {
            // There a fence stays, as a relaxed one, so that a run can be held to the orderings as written.
            _ if is_language && op.fence_order().is_some() => {
                found.push(Removal::Ordering(thread, pc, MemoryOrder::AcqRel));
            }
            Op::Fence { .. } | Op::ThreadFence(_) | Op::InstructionBarrier => found.push(Removal::Fence(thread, pc)),
            Op::StoreExclusive { .. } => found.push(Removal::Reservation(thread, pc)),
            Op::Atomic { .. } => {
                found.push(Removal::Atomicity(thread, pc));
                found.extend(is_fence.then_some(Removal::ImpliedFence(thread, pc)));
            }
            _ => {}
        }
    }
    found.extend((0..program.locks.len() as LockId).map(Removal::Lock));
    found
}

/// Every removal of something that discards runs.
pub(super) fn checks(program: &Program) -> Vec<Removal> {
    // With no condition, the assertions are what is asked about.
    let is_check = |op: &Op| matches!(op, Op::Assume(_)) || matches!(op, Op::Assert(_)) && program.condition.is_some();
    let checks =
        instructions(program).filter(|(.., op)| is_check(op)).map(|(thread, pc, _)| Removal::Check(thread, pc));
    checks.chain(program.filter.as_ref().map(|_| Removal::Filter)).collect()
}

/// For each access whose result something depends on, a removal for each value that the result could have.
pub(super) fn dependencies(program: &Program, values: &Values<'_>) -> Vec<Removal> {
    let mut found = Vec::new();
    for (thread, pc, op) in instructions(program) {
        // Nothing overtakes an access that is a full fence.
        let Some(result) = op.output().filter(|_| op.address().is_some() && !op.ordering().fenced) else { continue };
        let mut is_used = false;
        let users = program.thread(thread).code.iter().filter(|instruction| !matches!(instruction.op, Op::Assert(_)));
        users.for_each(|instruction| instruction.op.each_input(&mut |register| is_used |= register == result));
        if is_used {
            let results = values.result(thread, pc).unwrap_or_else(|| (0..3).map(Value::Int).collect());
            found.extend(results.into_iter().map(|value| Removal::Dependency(thread, pc, value)));
        }
    }
    found
}

impl Removal {
    /// The one instruction that it concerns, if there is one.
    pub(super) fn instruction(self) -> Option<(ThreadId, Pc)> {
        match self {
            Removal::Lock(_) | Removal::Filter => None,
            Removal::Fence(thread, pc)
            | Removal::Ordering(thread, pc, _)
            | Removal::Atomicity(thread, pc)
            | Removal::ImpliedFence(thread, pc)
            | Removal::Reservation(thread, pc)
            | Removal::Dependency(thread, pc, _)
            | Removal::Check(thread, pc) => Some((thread, pc)),
        }
    }

    pub(super) fn applies_to(self, thread: ThreadId, pc: Pc, op: &Op) -> bool {
        match self {
            Removal::Lock(lock) => *op == Op::Acquire(lock) || *op == Op::Release(lock),
            _ => self.instruction() == Some((thread, pc)),
        }
    }

    /// Whether it takes away all that the other does.
    pub(super) fn covers(self, other: Removal) -> bool {
        let is_wider = matches!(
            (self, other),
            (Removal::ImpliedFence(..), Removal::Atomicity(..))
                | (Removal::Ordering(..), Removal::Ordering(.., MemoryOrder::SeqCst))
        );
        self == other || is_wider && self.instruction() == other.instruction()
    }

    pub(super) fn sites(self, program: &Program) -> Vec<Site> {
        instructions(program)
            .filter(|&(thread, pc, op)| self.applies_to(thread, pc, op))
            .map(|(thread, pc, _)| Site::of(program, thread, pc))
            .collect()
    }
}
