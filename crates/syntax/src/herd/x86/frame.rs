//! x86's `PUSH`, `POP` and `LEAVE`.

use fencepost_core::program::BinaryOp::{Add, Subtract};
use fencepost_core::program::{Expr, Ordering};

use super::operand::{self, Operand};
use super::{Suffix, value};
use crate::herd::Result;
use crate::herd::arithmetic::Arithmetic;
use crate::herd::cell::Cell;
use crate::herd::registers::{self, Part};
use crate::herd::types::Type;

const FRAME_POINTER: u8 = 6;

fn stack_pointer(cell: &Cell) -> Part {
    Part::low(registers::stack_pointer(cell.symbols.dialect), cell.symbols.word_bits())
}

fn whole_word(cell: &mut Cell, suffix: Suffix) -> Result<Operand> {
    let operand = operand::one(cell, suffix)?;
    let bits = cell.symbols.word_bits();
    if suffix.into_iter().chain(operand.bits()).any(|stated| stated != bits) {
        return cell.refuse(format!("under this header the stack takes {bits} bits at a time"));
    }
    Ok(operand)
}

pub(super) fn push(cell: &mut Cell, suffix: Suffix) -> Result<()> {
    let from = whole_word(cell, suffix)?;
    let pointer = stack_pointer(cell);
    let pushed = value(cell, from, pointer.bits);
    let top = cell.get(pointer).with_number(Subtract, i64::from(pointer.bits / 8));
    cell.store(top.clone(), pushed, pointer.bits, Ordering::PLAIN);
    cell.set(pointer, top);
    Ok(())
}

pub(super) fn pop(cell: &mut Cell, suffix: Suffix) -> Result<()> {
    let pointer = stack_pointer(cell);
    match whole_word(cell, suffix)? {
        Operand::Register(to) if to != pointer => pop_into(cell, to),
        Operand::Memory(address, _) => {
            let top = cell.get(pointer);
            let popped = cell.load_operand(top.clone(), pointer.bits);
            shrink(cell, top);
            cell.store(address, popped, pointer.bits, Ordering::PLAIN);
        }
        _ => return cell.refuse("`POP` needs memory, or a register other than the stack pointer"),
    }
    Ok(())
}

pub(super) fn leave(cell: &mut Cell) {
    let pointer = stack_pointer(cell);
    let frame_pointer = Part { number: FRAME_POINTER, ..pointer };
    let frame = cell.get(frame_pointer);
    cell.set(pointer, frame);
    pop_into(cell, frame_pointer);
}

fn pop_into(cell: &mut Cell, to: Part) {
    let top = cell.get(stack_pointer(cell));
    cell.load(to, top.clone(), Type::unsigned(to.bits), Ordering::PLAIN, false);
    shrink(cell, top);
}

fn shrink(cell: &mut Cell, top: Expr) {
    let pointer = stack_pointer(cell);
    cell.set(pointer, top.with_number(Add, i64::from(pointer.bits / 8)));
}
