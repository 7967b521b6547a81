//! The parts of a program that can stop an outcome, and the program without them.

use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::values::Values;
use crate::analysis::Site;
use crate::analysis::site::instructions;
use crate::flow;
use crate::program::{
    BinaryOp, Expr, Instruction, LockId, Op, Ordering, Pc, Program, Reg, Register, Thread, ThreadId, UnaryOp, Value,
};

/// A part of a program to do without.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Removal {
    /// A fence, or an instruction barrier.
    Fence(ThreadId, Pc),
    /// Every `acquire` and `release` of a lock.
    Lock(LockId),
    /// An access's acquire or release ordering.
    Ordering(ThreadId, Pc),
    /// A read-modify-write's atomicity: it becomes a plain load and a plain store.
    Atomicity(ThreadId, Pc),
    /// All that depends on a load. The thread goes on with this value, and checks at its end that the load found it.
    Dependency(ThreadId, Pc, Value),
}

/// Every removal but those of dependencies.
pub(super) fn synchronisation(program: &Program) -> Vec<Removal> {
    let removal = |(thread, pc, op): (ThreadId, Pc, &Op)| match op {
        Op::Fence { .. } | Op::InstructionBarrier => Some(Removal::Fence(thread, pc)),
        Op::Atomic { .. } => Some(Removal::Atomicity(thread, pc)),
        _ => (op.ordering() != Ordering::PLAIN).then_some(Removal::Ordering(thread, pc)),
    };
    instructions(program).filter_map(removal).chain((0..program.locks.len() as LockId).map(Removal::Lock)).collect()
}

/// For each load that something depends on, a removal for each value that it could read.
pub(super) fn dependencies(program: &Program, values: &Values<'_>) -> Vec<Removal> {
    let mut found = Vec::new();
    for (thread, pc, op) in instructions(program) {
        let (&Op::Load { to, .. }, mut is_used) = (op, false) else { continue };
        let users = program.thread(thread).code.iter().filter(|instruction| !matches!(instruction.op, Op::Assert(_)));
        users.for_each(|instruction| instruction.op.each_input(&mut |register| is_used |= register == to));
        let readable = || values.read(thread, pc).map_or_else(|| (0..3).map(Value::Int).collect(), Vec::from_iter);
        found.extend(is_used.then(readable).into_iter().flatten().map(|value| Removal::Dependency(thread, pc, value)));
    }
    found
}

impl Removal {
    fn applies_to(self, thread: ThreadId, pc: Pc, op: &Op) -> bool {
        match self {
            Removal::Lock(lock) => *op == Op::Acquire(lock) || *op == Op::Release(lock),
            Removal::Fence(own, at)
            | Removal::Ordering(own, at)
            | Removal::Atomicity(own, at)
            | Removal::Dependency(own, at, _) => (own, at) == (thread, pc),
        }
    }

    pub(super) fn sites(self, program: &Program) -> Vec<Site> {
        instructions(program)
            .filter(|&(thread, pc, op)| self.applies_to(thread, pc, op))
            .map(|(thread, pc, _)| Site::of(program, thread, pc))
            .collect()
    }

    /// What is removed, as a noun phrase.
    pub(super) fn phrase(self, program: &Program) -> String {
        let owned = |thread, pc| Site::of(program, thread, pc).owned(program);
        match self {
            Removal::Lock(lock) => format!("the lock {}", program.locks[usize::from(lock)]),
            Removal::Fence(thread, pc) => owned(thread, pc),
            Removal::Ordering(thread, pc) if program.thread(thread).op(pc).is_some_and(Op::reads) => {
                format!("the acquire ordering of {}", owned(thread, pc))
            }
            Removal::Ordering(thread, pc) => format!("the release ordering of {}", owned(thread, pc)),
            Removal::Atomicity(thread, pc) => format!("the atomic step in {}", owned(thread, pc)),
            Removal::Dependency(thread, pc, _) => format!("the dependency on what {} loads", owned(thread, pc)),
        }
    }
}

/// The program without these parts. Its listing is unchanged.
pub fn without(program: &Program, removals: &[Removal]) -> Program {
    let mut relaxed = program.clone();
    for (thread, pc, op) in instructions(program).collect::<Vec<_>>().into_iter().rev() {
        let code = &mut relaxed.threads[usize::from(thread)];
        let mut here: Vec<Removal> =
            removals.iter().copied().filter(|removal| removal.applies_to(thread, pc, op)).collect();
        // A dependency's removal moves the load, so it comes last.
        here.sort_by_key(|removal| matches!(removal, Removal::Dependency(..)));
        for removal in here {
            match removal {
                Removal::Fence(..) | Removal::Lock(_) => splice(code, pc, Vec::new()),
                Removal::Ordering(..) => make_plain(&mut code.code[usize::from(pc)].op),
                Removal::Atomicity(..) => split(code, pc),
                Removal::Dependency(.., value) => predict(code, pc, value),
            }
        }
    }
    relaxed
}

/// Puts operations in the place of one. Their own targets count from the first of them.
fn splice(thread: &mut Thread, pc: Pc, mut ops: Vec<Op>) {
    fn target(op: &mut Op) -> Option<&mut Pc> {
        if let Op::Branch { target, .. } | Op::Jump(target) = op { Some(target) } else { None }
    }
    let later =
        thread.code.iter_mut().filter_map(|instruction| target(&mut instruction.op)).filter(|target| **target > pc);
    later.for_each(|target| *target = *target + ops.len() as Pc - 1);
    ops.iter_mut().filter_map(target).for_each(|target| *target += pc);
    let (pc, statement) = (usize::from(pc), thread.code[usize::from(pc)].statement);
    thread.code.splice(pc..=pc, ops.into_iter().map(|op| Instruction { op, statement }));
}

fn make_plain(op: &mut Op) {
    if let Op::Load { ordering, .. } | Op::Store { ordering, .. } | Op::StoreExclusive { ordering, .. } = op {
        *ordering = Ordering::PLAIN;
    }
}

fn split(thread: &mut Thread, pc: Pc) {
    let Some(Op::Atomic { to, address, update, .. }) = thread.op(pc).cloned() else { return };
    let mut ops = vec![Op::Load { to, address: address.clone(), ordering: Ordering::PLAIN, exclusive: false }];
    ops.extend(update.only_if.map(|test| Op::Branch { test: Expr::unary(UnaryOp::Not, test), target: 3 }));
    ops.push(Op::Store { address, value: update.value, ordering: Ordering::PLAIN });
    splice(thread, pc, ops);
}

fn add_register(thread: &mut Thread, initial: Value) -> Reg {
    thread.registers.push(Register { name: None, initial });
    (thread.registers.len() - 1) as Reg
}

/// In a loop, only the runs that make the load once are kept: for a spin loop, its last iteration.
fn predict(thread: &mut Thread, pc: Pc, value: Value) {
    let Some(Op::Load { to, address, ordering, exclusive }) = thread.op(pc).cloned() else { return };
    let found = add_register(thread, value);
    let mut ops =
        vec![Op::Load { to: found, address, ordering, exclusive }, Op::Assign { to, value: Expr::Constant(value) }];
    if flow::loops(thread) {
        let is_first = add_register(thread, Value::Int(1));
        ops.splice(..0, [Op::Assume(Expr::Register(is_first)), Op::Assign { to: is_first, value: Expr::int(0) }]);
    }
    let check = Op::Assume(Expr::binary(BinaryOp::Equal, Expr::Register(found), Expr::Constant(value)));
    thread.code.push(Instruction { op: check, statement: thread.code[usize::from(pc)].statement });
    splice(thread, pc, ops);
}
