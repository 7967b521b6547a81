//! x86's shifts, rotations and products.

use fencepost_core::program::BinaryOp::*;
use fencepost_core::program::{Expr, Value};

use super::modify::{Target, set_flags};
use super::operand::{self, Operand};
use super::{Suffix, register, value, wide, width};
use crate::herd::Result;
use crate::herd::arithmetic::{self, Arithmetic, Shift};
use crate::herd::cell::Cell;
use crate::herd::code::Hidden;
use crate::herd::flags::Flags;

/// Reads what is shifted and by how much. x86 takes the count modulo 32, or modulo 64 for 64 bits.
fn target_and_count(cell: &mut Cell, suffix: Suffix) -> Result<(Target, Expr)> {
    let (to, count) = if operand::count(cell)? == 1 {
        (operand::one(cell, suffix)?, Operand::Immediate(Value::Int(1)))
    } else {
        operand::two(cell, suffix)?
    };
    let bits = width(cell, suffix, &[&to])?;
    if count.is_memory() {
        return cell.refuse("a shift's count is a number or `CL`");
    }
    let count = value(cell, count, 8).with_number(BitAnd, i64::from(bits.max(32)) - 1);
    Ok((Target { operand: to, bits, locked: false }, count))
}

fn sign(value: Expr, bits: u8) -> Expr {
    value.signed(bits).with_number(Less, 0)
}

pub(super) fn shift(cell: &mut Cell, stem: &str, suffix: Suffix, _: bool) -> Result<()> {
    let (target, count) = target_and_count(cell, suffix)?;
    let bits = target.bits;
    let by = |old: Expr, count: Expr| match stem {
        "shr" => old.unsigned(bits).with(ShiftRightUnsigned, count),
        "sar" => old.signed(bits).with(ShiftRight, count),
        _ => old.with(ShiftLeft, count),
    };
    let flags = |cell: &mut Cell, old: Expr| {
        let result = by(old.clone(), count.clone());
        // The carry is the last bit to leave, which is at the edge one step earlier.
        let nearly = by(old.clone(), count.clone().with_number(Subtract, 1));
        let carry = if matches!(stem, "shr" | "sar") { nearly.with_number(BitAnd, 1) } else { sign(nearly, bits) };
        set_flags_unless(cell, count.clone().equals_zero(), shifted_flags(old, &result, carry, bits), result);
    };
    target.operate(cell, |old| by(old, count.clone()), flags)
}

/// A shift by one overflows if it changes the sign. After a longer one that flag is undefined.
fn shifted_flags(old: Expr, result: &Expr, carry: Expr, bits: u8) -> Flags {
    Flags { carry: Some(carry), less: sign(old, bits), ..Flags::of_logic(result, bits) }
}

/// `SHLD` and `SHRD`, which fill the room that a shift makes with bits of another register.
pub(super) fn shift_double(cell: &mut Cell, stem: &str, suffix: Suffix, _: bool) -> Result<()> {
    let [to, filling, count] = operand::three(cell, suffix)?;
    let bits = width(cell, suffix, &[&to, &filling])?;
    let filling = cell.get(register(cell, &filling)?).unsigned(bits);
    let count = match count {
        Operand::Immediate(Value::Int(count)) if (1..i64::from(bits)).contains(&count) => count,
        _ => return cell.refuse(format!("this shift's count must be from 1 to {}", bits - 1)),
    };
    let rest = i64::from(bits) - count;
    let (toward, back, last_out) =
        if stem == "shld" { (ShiftLeft, ShiftRightUnsigned, rest) } else { (ShiftRightUnsigned, ShiftLeft, count - 1) };
    let new =
        |old: Expr| old.unsigned(bits).with_number(toward, count).with(BitOr, filling.clone().with_number(back, rest));
    Target { operand: to, bits, locked: false }.operate(cell, new, |cell, old| {
        let result = new(old.clone());
        let carry = old.clone().with_number(ShiftRightUnsigned, last_out).with_number(BitAnd, 1);
        set_flags(cell, shifted_flags(old, &result, carry, bits), result);
    })
}

/// `ROL` and `ROR`, which change only the carry and overflow flags.
pub(super) fn rotate(cell: &mut Cell, stem: &str, suffix: Suffix, _: bool) -> Result<()> {
    let (target, count) = target_and_count(cell, suffix)?;
    let bits = target.bits;
    let rightwards = if stem == "rol" { count.clone().negated() } else { count.clone() };
    let new = |old| arithmetic::shift(Shift::Rotate, old, rightwards.clone(), bits);
    target.operate(cell, new, |cell, old| {
        let result = new(old.clone());
        let overflow = sign(old.with(BitXor, result.clone()), bits);
        let less = cell.hidden(Hidden::Negative).with(BitXor, overflow);
        let carry = if stem == "rol" { result.with_number(BitAnd, 1) } else { sign(result, bits) };
        for (flag, value) in [(Hidden::Less, less), (Hidden::Carry, carry)] {
            let kept = cell.hidden(flag);
            cell.set_hidden(flag, Expr::select(count.clone(), value, kept));
        }
    })
}

/// A shift by nothing leaves the flags alone.
fn set_flags_unless(cell: &mut Cell, unmoved: Expr, flags: Flags, result: Expr) {
    if unmoved == Expr::int(0) {
        return set_flags(cell, flags, result);
    }
    let parity_kept = cell.hidden(Hidden::Parity).equals_zero();
    let mut or_kept = |flag, new| Expr::select(unmoved.clone(), cell.hidden(flag), new);
    let flags = Flags {
        zero: or_kept(Hidden::Zero, flags.zero),
        negative: or_kept(Hidden::Negative, flags.negative),
        carry: flags.carry.map(|carry| or_kept(Hidden::Carry, carry)),
        less: or_kept(Hidden::Less, flags.less),
    };
    set_flags(cell, flags, Expr::select(unmoved, parity_kept, result));
}

/// `IMUL`. Its forms that name a destination define only the carry and overflow flags, which say that bits were lost.
pub(super) fn multiply(cell: &mut Cell, stem: &str, suffix: Suffix, _: bool) -> Result<()> {
    let [to, left, right] = match operand::count(cell)? {
        1 => return wide::multiply(cell, stem, suffix, false),
        2 => operand::two(cell, suffix).map(|(to, from)| [to.clone(), to, from])?,
        _ => operand::three(cell, suffix)?,
    };
    let bits = width(cell, suffix, &[&to, &left, &right])?;
    let to = register(cell, &to)?;
    let left = value(cell, left, bits).signed(bits);
    let right = value(cell, right, bits).signed(bits);
    let product = left.clone().with(Multiply, right.clone());
    let lost = if bits < 64 {
        product.clone().with(NotEqual, product.clone().signed(bits))
    } else {
        // With no wider type, see whether a division undoes the product. That misses only -1 times the least number.
        let undone = left.clone().with(And, product.clone().with(Divide, left.clone()).with(NotEqual, right.clone()));
        undone.with(Or, left.with_number(Equal, -1).with(And, right.with_number(Equal, i64::MIN)))
    };
    set_flags(cell, Flags::of_product(&product, lost, bits), product.clone());
    cell.set(to, product);
    Ok(())
}
