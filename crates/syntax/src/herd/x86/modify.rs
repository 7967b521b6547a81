//! x86's instructions that read an operand and write it again, and its comparisons.
//!
//! On memory, a locked one is one fenced event. An unlocked one is a load and then a store.

use fencepost_core::program::BinaryOp::{self, *};
use fencepost_core::program::{Dialect, Expr, Ordering, Update};

use super::operand::{self, Operand};
use super::{ACCUMULATOR, Suffix, check_fit, register, scale, value, wide, width, write};
use crate::herd::Result;
use crate::herd::arithmetic::{Arithmetic, equal};
use crate::herd::cell::Cell;
use crate::herd::code::Hidden;
use crate::herd::flags::Flags;
use crate::herd::registers::Part;

pub(super) fn read(cell: &mut Cell, stem: &str, suffix: Suffix, locked: bool) -> Option<Result<()>> {
    let instruction: fn(&mut Cell, &str, Suffix, bool) -> Result<()> = match stem {
        "add" | "sub" | "and" | "or" | "xor" => binary,
        "adc" | "sbb" => with_carry,
        "inc" | "dec" | "neg" | "not" => unary,
        "xchg" | "xadd" => exchange,
        "cmpxchg" => compare_and_exchange,
        "bts" | "btr" | "btc" => bit_test,
        _ if locked => return None,
        "bt" => bit_test,
        "cmp" | "test" => binary,
        "shl" | "sal" | "shr" | "sar" => scale::shift,
        "rol" | "ror" => scale::rotate,
        "shld" | "shrd" => scale::shift_double,
        "imul" => scale::multiply,
        "mul" => wide::multiply,
        "div" | "idiv" => wide::divide,
        _ => return None,
    };
    Some(instruction(cell, stem, suffix, locked))
}

/// The operand that is read and written.
pub(super) struct Target {
    pub operand: Operand,
    pub bits: u8,
    pub locked: bool,
}

impl Target {
    /// Writes `new(old)`, and gives the old value, which later writes to registers leave alone.
    fn modify(self, cell: &mut Cell, new: impl FnOnce(Expr) -> Expr) -> Result<Expr> {
        let old = match (self.operand.clone(), self.locked) {
            (Operand::Memory(address, _), true) => {
                let old = cell.hidden(Hidden::Old);
                cell.atomic(address, Update { only_if: None, value: new(old.clone()) }, self.bits, Ordering::FENCED);
                return Ok(old);
            }
            (_, true) => return cell.refuse("`LOCK` needs a destination in memory"),
            (Operand::Memory(address, _), false) => cell.load_operand(address, self.bits),
            (operand, false) => {
                let old = value(cell, operand, self.bits);
                cell.set_hidden(Hidden::Saved, old)
            }
        };
        write(cell, self.operand, new(old.clone()), self.bits)?;
        Ok(old)
    }

    /// Writes `new(old)`, and calls `flags` on the old value while every operand still has its own.
    pub fn operate(
        self,
        cell: &mut Cell,
        new: impl Fn(Expr) -> Expr,
        flags: impl FnOnce(&mut Cell, Expr),
    ) -> Result<()> {
        if let (Operand::Register(part), false) = (&self.operand, self.locked) {
            let old = cell.get(*part);
            flags(cell, old.clone());
            cell.set(*part, new(old));
            return Ok(());
        }
        self.modify(cell, new).map(|old| flags(cell, old))
    }
}

/// Sets the flags that Arm has too, and the parity of the result's low byte.
pub(super) fn set_flags(cell: &mut Cell, flags: Flags, result: Expr) {
    cell.set_flags(flags);
    // Bit n of this number says whether n, below 16, has an even number of ones.
    let folded = result.clone().with(BitXor, result.with_number(ShiftRightUnsigned, 4)).with_number(BitAnd, 15);
    cell.set_hidden(Hidden::Parity, Expr::int(0x9669).with(ShiftRightUnsigned, folded).with_number(BitAnd, 1));
}

fn flags_of(op: BinaryOp, left: &Expr, right: &Expr, bits: u8) -> Flags {
    match op {
        Add => Flags::of_sum(left, right, bits),
        Subtract => Flags::of_difference(left, right, bits, Dialect::X86),
        _ => Flags::of_logic(&left.clone().with(op, right.clone()), bits),
    }
}

fn set_flags_of(cell: &mut Cell, op: BinaryOp, left: Expr, right: Expr, bits: u8) {
    set_flags(cell, flags_of(op, &left, &right, bits), left.with(op, right));
}

fn binary(cell: &mut Cell, stem: &str, suffix: Suffix, locked: bool) -> Result<()> {
    let op = match stem {
        "add" => Add,
        "sub" | "cmp" => Subtract,
        "and" | "test" => BitAnd,
        "or" => BitOr,
        _ => BitXor,
    };
    let (to, from) = operand::two(cell, suffix)?;
    let bits = width(cell, suffix, &[&to, &from])?;
    check_fit(cell, &from, bits);
    let right = value(cell, from, bits);
    if matches!(stem, "cmp" | "test") {
        let left = value(cell, to, bits);
        set_flags_of(cell, op, left, right, bits);
        return Ok(());
    }
    Target { operand: to, bits, locked }.operate(
        cell,
        |old| old.with(op, right.clone()),
        |cell, old| set_flags_of(cell, op, old, right.clone(), bits),
    )
}

/// `ADC` and `SBB`, by which compilers turn a comparison into a number.
fn with_carry(cell: &mut Cell, stem: &str, suffix: Suffix, locked: bool) -> Result<()> {
    let op = if stem == "adc" { Add } else { Subtract };
    let (to, from) = operand::two(cell, suffix)?;
    let bits = width(cell, suffix, &[&to, &from])?;
    let right = value(cell, from, bits);
    // The new flags are set before the result is worked out.
    let carry = cell.hidden(Hidden::Carry);
    let carry = cell.set_hidden(Hidden::Saved, carry);
    let new = |old: Expr| old.with(op, right.clone()).with(op, carry.clone());
    Target { operand: to, bits, locked }.operate(cell, new, |cell, old| {
        set_flags(cell, Flags::with_carry(op, &old, &right, &carry, bits), new(old));
    })
}

fn unary(cell: &mut Cell, stem: &str, suffix: Suffix, locked: bool) -> Result<()> {
    let operand = operand::one(cell, suffix)?;
    let bits = width(cell, suffix, &[&operand])?;
    let target = Target { operand, bits, locked };
    let step = if stem == "inc" { Add } else { Subtract };
    match stem {
        "not" => target.operate(cell, Expr::complement, |_, _| {}),
        "neg" => target.operate(cell, Expr::negated, |cell, old| set_flags_of(cell, Subtract, Expr::int(0), old, bits)),
        _ => target.operate(
            cell,
            |old| old.with_number(step, 1),
            |cell, old| {
                set_flags(
                    cell,
                    Flags { carry: None, ..flags_of(step, &old, &Expr::int(1), bits) },
                    old.with_number(step, 1),
                )
            },
        ),
    }
}

/// Reads two operands in either order. herd writes `cmpxchg` in Intel's order even for X86_64.
fn memory_first(cell: &mut Cell, suffix: Suffix) -> Result<(Operand, Operand)> {
    operand::two(cell, suffix).map(|(to, from)| if from.is_memory() { (from, to) } else { (to, from) })
}

fn exchange(cell: &mut Cell, stem: &str, suffix: Suffix, locked: bool) -> Result<()> {
    let (to, from) = if stem == "xchg" { memory_first(cell, suffix)? } else { operand::two(cell, suffix)? };
    let bits = width(cell, suffix, &[&to, &from])?;
    let from = register(cell, &from)?;
    // With one register as both operands, only the destination's new value stays.
    let is_same = matches!(to, Operand::Register(part) if part == from);
    // XCHG with memory is locked whether or not it says so.
    let target = Target { locked: locked || (stem == "xchg" && to.is_memory()), operand: to, bits };
    let given = cell.get(from);
    let old = target.modify(cell, |old| if stem == "xadd" { old.with(Add, given.clone()) } else { given.clone() })?;
    if stem == "xadd" {
        set_flags_of(cell, Add, old.clone(), if is_same { old.clone() } else { given }, bits);
    }
    if !is_same {
        cell.set(from, old);
    }
    Ok(())
}

/// Memory is written even if the comparison fails, with its old value. A register is then left alone.
fn compare_and_exchange(cell: &mut Cell, _: &str, suffix: Suffix, locked: bool) -> Result<()> {
    let (to, from) = memory_first(cell, suffix)?;
    let bits = width(cell, suffix, &[&to, &from])?;
    let from = register(cell, &from)?;
    let accumulator = Part::low(ACCUMULATOR, bits);
    let expected = cell.get(accumulator);
    let new = cell.get(from);
    let old = if let (&Operand::Register(part), false) = (&to, locked) {
        let old = cell.get(part);
        cell.set_hidden(Hidden::Saved, old)
    } else {
        let target = Target { operand: to.clone(), bits, locked };
        target.modify(cell, |old| Expr::select(equal(old.clone(), expected.clone(), bits), new.clone(), old))?
    };
    set_flags_of(cell, Subtract, expected, old.clone(), bits);
    let same = cell.hidden(Hidden::Zero);
    if let Operand::Register(part) = to {
        set_if(cell, part, same.clone(), new);
    }
    set_if(cell, accumulator, same.equals_zero(), old);
    Ok(())
}

/// Unlike `CMOV`, leaves the top half of a 64-bit register alone if the test fails.
fn set_if(cell: &mut Cell, part: Part, test: Expr, value: Expr) {
    let (written, value) =
        if part.bits == 32 { (Part { bits: 64, ..part }, value.unsigned(32)) } else { (part, value) };
    let kept = cell.get(written);
    cell.set(written, Expr::select(test, value, kept));
}

fn bit_test(cell: &mut Cell, stem: &str, suffix: Suffix, locked: bool) -> Result<()> {
    let (to, index) = operand::two(cell, suffix)?;
    let bits = width(cell, suffix, &[&to, &index])?;
    if index.is_memory() || (to.is_memory() && !matches!(index, Operand::Immediate(_))) {
        return cell.refuse("a bit of memory must be named by a number");
    }
    let mask = Expr::int(1).with(ShiftLeft, value(cell, index, bits).with_number(BitAnd, i64::from(bits) - 1));
    let carry = |cell: &mut Cell, old: Expr| {
        drop(cell.set_hidden(Hidden::Carry, old.with(BitAnd, mask.clone()).with_number(NotEqual, 0)))
    };
    let (op, operand) = match stem {
        "bts" => (BitOr, mask.clone()),
        "btr" => (BitAnd, mask.clone().complement()),
        "btc" => (BitXor, mask.clone()),
        _ => {
            let old = value(cell, to, bits);
            carry(cell, old);
            return Ok(());
        }
    };
    Target { operand: to, bits, locked }.operate(cell, |old| old.with(op, operand.clone()), carry)
}
