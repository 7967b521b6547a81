//! Which cells a program may write, as far as its text shows.

use fencepost_core::program::{BinaryOp, Expr, Program, Value};

use super::memory::Memory;

/// A store through a pointer counts as a store to every object whose address is ever held.
pub(super) fn written_cells(memory: &Memory<'_>, program: &Program) -> Vec<bool> {
    let mut written = vec![false; memory.cells.len()];
    let cells = |object: u16| memory.objects[usize::from(object)].cells.clone().map(usize::from);
    let ops = || program.threads.iter().flat_map(|thread| &thread.code).map(|instruction| &instruction.op);
    let mut wholly = Vec::new();
    let mut through_pointer = false;
    for address in ops().filter(|op| op.writes()).filter_map(|op| op.address()) {
        match (address, base(address)) {
            (&Expr::Constant(Value::Address { object, offset }), _) => {
                usize::try_from(offset)
                    .ok()
                    .and_then(|index| cells(object).nth(index))
                    .into_iter()
                    .for_each(|cell| written[cell] = true);
            }
            (_, Some(object)) => wholly.push(object),
            (_, None) => {
                through_pointer = true;
                objects_in(address, &mut wholly);
            }
        }
    }
    if through_pointer {
        let registers = program.threads.iter().flat_map(|thread| &thread.registers).map(|register| register.initial);
        memory.cells.iter().copied().chain(registers).for_each(|value| objects_in(&Expr::Constant(value), &mut wholly));
        ops().filter_map(|op| op.operand()).for_each(|operand| objects_in(operand, &mut wholly));
    }
    wholly.sort_unstable();
    wholly.dedup();
    wholly.into_iter().flat_map(cells).for_each(|cell| written[cell] = true);
    written
}

/// The object in `&a`, `&a + e` or `&a - e`.
pub(in crate::native) fn base(address: &Expr) -> Option<u16> {
    match address {
        Expr::Constant(Value::Address { object, .. }) => Some(*object),
        Expr::Binary(BinaryOp::Add, operands) => base(&operands[0]).or_else(|| base(&operands[1])),
        Expr::Binary(BinaryOp::Subtract, operands) if base(&operands[1]).is_none() => base(&operands[0]),
        _ => None,
    }
}

fn objects_in(expr: &Expr, objects: &mut Vec<u16>) {
    match expr {
        Expr::Constant(Value::Address { object, .. }) => objects.push(*object),
        _ => expr.operands().iter().for_each(|operand| objects_in(operand, objects)),
    }
}
