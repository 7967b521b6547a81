//! x86's products and quotients of twice a register's width, which stand in `EDX:EAX` or `RDX:RAX`.

use fencepost_core::program::BinaryOp::*;
use fencepost_core::program::Expr;

use super::modify::set_flags;
use super::{ACCUMULATOR, Suffix, operand, value, width};
use crate::herd::Result;
use crate::herd::arithmetic::{Arithmetic, equal, high_product, quotient};
use crate::herd::cell::Cell;
use crate::herd::code::Hidden;
use crate::herd::flags::Flags;
use crate::herd::registers::Part;
use crate::herd::types::Type;

/// The register that holds the high half.
const DATA: u8 = 3;

/// `CDQ` and `CQO` fill the high half with the accumulator's sign.
pub(super) fn extend_sign(cell: &mut Cell, bits: u8) {
    let sign = cell.get(Part::low(ACCUMULATOR, bits)).signed(bits).with_number(ShiftRight, 63);
    cell.set(Part::low(DATA, bits), sign);
}

/// Reads the one operand, and gives its value and its type.
fn source(cell: &mut Cell, stem: &str, suffix: Suffix) -> Result<(Expr, Type)> {
    let operand = operand::one(cell, suffix)?;
    let kind = Type { bits: width(cell, suffix, &[&operand])?, signed: stem.starts_with('i') };
    if kind.bits < 32 || operand.is_immediate() {
        return cell.refuse("this instruction is supported only on a register or memory of at least 32 bits");
    }
    Ok((value(cell, operand, kind.bits).converted(kind), kind))
}

/// `MUL`, and `IMUL` with one operand. The carry and overflow flags say that the high half matters.
pub(super) fn multiply(cell: &mut Cell, stem: &str, suffix: Suffix, _: bool) -> Result<()> {
    let (factor, kind) = source(cell, stem, suffix)?;
    let accumulator = Part::low(ACCUMULATOR, kind.bits);
    let left = cell.get(accumulator).converted(kind);
    let low = left.clone().with(Multiply, factor.clone());
    let high = cell.set_hidden(Hidden::Saved, high_product(left, factor, kind));
    let extension = if kind.signed { low.clone().signed(kind.bits).with_number(ShiftRight, 63) } else { Expr::int(0) };
    let matters = equal(high.clone(), extension, kind.bits).equals_zero();
    set_flags(cell, Flags::of_product(&low, matters, kind.bits), low.clone());
    cell.set(accumulator, low);
    cell.set(Part::low(DATA, kind.bits), high);
    Ok(())
}

/// `DIV` and `IDIV`, which leave the flags undefined.
pub(super) fn divide(cell: &mut Cell, stem: &str, suffix: Suffix, _: bool) -> Result<()> {
    let (divisor, kind) = source(cell, stem, suffix)?;
    if kind.bits == 64 {
        return cell.refuse("a division of `RDX:RAX`, which has 128 bits, is not supported");
    }
    let [high, low] = [DATA, ACCUMULATOR].map(|number| Part::low(number, 32));
    let dividend = cell.get(high).with_number(ShiftLeft, 32).with(BitOr, cell.get(low).unsigned(32));
    let whole = quotient(dividend.clone(), divisor.clone(), Type { bits: 64, ..kind });
    let whole = cell.set_hidden(Hidden::Saved, whole);
    // x86 raises one error for a zero divisor and for a quotient that is too wide. Both divide by zero here.
    let fits = whole.clone().converted(kind).with(Equal, whole.clone());
    let is_defined = fits.with(BitAnd, divisor.clone().with_number(NotEqual, 0));
    cell.set(high, dividend.with(Subtract, whole.clone().with(Multiply, divisor)).with(Divide, is_defined));
    cell.set(low, whole);
    Ok(())
}
