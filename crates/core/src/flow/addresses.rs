//! Which locations each access may touch, whatever path leads to it.

use alloc::vec::Vec;

use super::{Footprint, Point, instructions};
use crate::program::{BinaryOp, Expr, Loc, Op, Program, Value};

/// The locations in a footprint's bits.
pub(crate) fn may_touch(program: &Program, bits: u64) -> impl Iterator<Item = Loc> + use<> {
    program.locations().filter(move |&location| bits & Footprint::bit(location) != 0)
}

/// The cells of the object that a value points into.
fn targets(program: &Program, value: Value) -> u64 {
    let Value::Address { object, .. } = value else { return 0 };
    program.objects[usize::from(object)].cells.clone().take(64).fold(0, |bits, cell| bits | Footprint::bit(cell))
}

fn targets_of(program: &Program, expr: &Expr, registers: &[u64]) -> u64 {
    match expr {
        Expr::Constant(value) => targets(program, *value),
        Expr::Register(register) => registers[usize::from(*register)],
        // These give a number or nothing, so `&x + (p ^ p)` stays inside x.
        Expr::Binary(BinaryOp::Equal | BinaryOp::NotEqual, _) => 0,
        Expr::Binary(BinaryOp::BitXor | BinaryOp::Subtract, operands) if operands[0] == operands[1] => 0,
        _ => expr.operands().iter().fold(0, |bits, operand| bits | targets_of(program, operand, registers)),
    }
}

fn accessed(program: &Program, address: &Expr, registers: &[u64]) -> u64 {
    let mut is_constant = true;
    address.each_register(&mut |_| is_constant = false);
    if is_constant {
        address.evaluate_in(&[]).and_then(|value| program.locate(value)).map_or(0, Footprint::bit)
    } else {
        targets_of(program, address, registers)
    }
}

/// Sets every point's own footprint.
pub(super) fn mark_footprints(program: &Program, points: &mut [Vec<Point>]) {
    // What a pointer in any cell, or in each register, may point into. Both only grow, so the passes end.
    let mut in_memory = program.memory.iter().fold(0, |bits, &value| bits | targets(program, value));
    let mut in_registers: Vec<Vec<u64>> = program
        .threads
        .iter()
        .map(|thread| thread.registers.iter().map(|register| targets(program, register.initial)).collect())
        .collect();
    let mut changed = true;
    while core::mem::take(&mut changed) {
        let mut widen = |bits: &mut u64, more: u64| {
            changed |= more & !*bits != 0;
            *bits |= more;
        };
        for ((thread, registers), points) in program.threads.iter().zip(&mut in_registers).zip(&mut *points) {
            for (pc, op) in instructions(thread) {
                points[usize::from(pc)].own = footprint(program, op, registers);
                let operand = op.operand().map_or(0, |operand| targets_of(program, operand, registers));
                if op.writes() {
                    widen(&mut in_memory, operand);
                }
                match op {
                    Op::Assign { to, .. } => widen(&mut registers[usize::from(*to)], operand),
                    Op::Load { to, .. } | Op::Atomic { to, .. } => widen(&mut registers[usize::from(*to)], in_memory),
                    _ => {}
                }
            }
        }
    }
}

fn footprint(program: &Program, op: &Op, registers: &[u64]) -> Footprint {
    if let Op::Acquire(lock) | Op::Release(lock) = op {
        return Footprint::of_lock(*lock);
    }
    let bits = op.address().map_or(0, |address| accessed(program, address, registers));
    Footprint { reads: if op.reads() { bits } else { 0 }, writes: if op.writes() { bits } else { 0 } }
}
