//! x86's shifts and products.

use fencepost_core::program::BinaryOp::*;
use fencepost_core::program::{Expr, Value};

use super::modify::{Target, set_flags};
use super::operand::{self, Operand};
use super::{Suffix, register, value, width};
use crate::herd::Result;
use crate::herd::arithmetic::Arithmetic;
use crate::herd::cell::Cell;
use crate::herd::code::Hidden;
use crate::herd::flags::Flags;

pub(super) fn shift(cell: &mut Cell, stem: &str, suffix: Suffix, _: bool) -> Result<()> {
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
    let by = |old: Expr, count: Expr| match stem {
        "shr" => old.unsigned(bits).with(ShiftRightUnsigned, count),
        "sar" => old.signed(bits).with(ShiftRight, count),
        _ => old.with(ShiftLeft, count),
    };
    let flags = |cell: &mut Cell, old: Expr| {
        let (result, nearly) =
            (by(old.clone(), count.clone()), by(old.clone(), count.clone().with_number(Subtract, 1)));
        let sign = |value: Expr| value.signed(bits).with_number(Less, 0);
        let carry = if matches!(stem, "shr" | "sar") { nearly.with_number(BitAnd, 1) } else { sign(nearly) };
        // A shift by one overflows if it changes the sign. After a longer one the flag is undefined.
        let flags = Flags { carry: Some(carry), less: sign(old), ..Flags::of_logic(&result, bits) };
        set_flags_unless(cell, count.clone().equals_zero(), flags, result);
    };
    Target { operand: to, bits, locked: false }.operate(cell, |old| by(old, count.clone()), flags)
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

/// The forms that name a destination. They define only the carry and overflow flags, which say that bits were lost.
pub(super) fn multiply(cell: &mut Cell, _: &str, suffix: Suffix, _: bool) -> Result<()> {
    let [to, left, right] = match operand::count(cell)? {
        1 => return cell.refuse("`IMUL` with one operand, which writes two registers, is not supported"),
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
        let undone = left.clone().with(And, product.clone().with(Divide, left.clone()).with(NotEqual, right.clone()));
        undone.with(Or, left.with_number(Equal, -1).with(And, right.with_number(Equal, i64::MIN)))
    };
    let flags = Flags::of_logic(&product, bits);
    set_flags(cell, Flags { carry: Some(lost.clone()), less: flags.less.with(BitXor, lost), ..flags }, product.clone());
    cell.set(to, product);
    Ok(())
}
