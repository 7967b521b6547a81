//! Building expressions. Only constants are folded, so no dependency is ever lost.

use fencepost_core::program::BinaryOp::{self, *};
use fencepost_core::program::{Expr, UnaryOp, Value};

use super::types::Type;

/// Operators as methods, so that a formula reads from left to right.
pub(super) trait Arithmetic: Sized {
    fn with(self, op: BinaryOp, right: Expr) -> Expr;
    fn converted(self, kind: Type) -> Expr;
    fn under(self, op: UnaryOp) -> Expr;

    fn with_number(self, op: BinaryOp, right: i64) -> Expr {
        self.with(op, Expr::int(right))
    }

    fn signed(self, bits: u8) -> Expr {
        self.converted(Type::signed(bits))
    }

    fn unsigned(self, bits: u8) -> Expr {
        self.converted(Type::unsigned(bits))
    }

    fn equals_zero(self) -> Expr {
        self.under(UnaryOp::Not)
    }

    fn complement(self) -> Expr {
        self.under(UnaryOp::Complement)
    }

    fn negated(self) -> Expr {
        self.under(UnaryOp::Negate)
    }
}

impl Arithmetic for Expr {
    fn with(self, op: BinaryOp, right: Expr) -> Expr {
        match (&self, op, &right) {
            (
                _,
                Add | Subtract | BitOr | BitXor | ShiftLeft | ShiftRight | ShiftRightUnsigned,
                Expr::Constant(Value::ZERO),
            ) => self,
            (Expr::Constant(Value::ZERO), Add | BitOr | BitXor, _) => right,
            (&Expr::Constant(first), _, &Expr::Constant(second)) => {
                op.apply(first, second).map_or_else(|_| Expr::binary(op, self, right), Expr::Constant)
            }
            _ => Expr::binary(op, self, right),
        }
    }

    fn converted(self, kind: Type) -> Expr {
        match self {
            _ if kind.bits == 64 => self,
            Expr::Constant(value) => Expr::Constant(kind.convert(value)),
            _ => Expr::unary(kind.conversion(), self),
        }
    }

    fn under(self, op: UnaryOp) -> Expr {
        let is_constant = matches!(self, Expr::Constant(_));
        let whole = Expr::unary(op, self);
        if is_constant { whole.evaluate_in(&[]).map_or(whole, Expr::Constant) } else { whole }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shift {
    Left,
    Logical,
    Arithmetic,
    Rotate,
}

/// Shifts the low `bits` of a value by `count` modulo `bits`. The result's higher bits are not cleared.
pub(super) fn shift(kind: Shift, value: Expr, count: Expr, bits: u8) -> Expr {
    let count = count.with_number(BitAnd, i64::from(bits) - 1);
    match kind {
        Shift::Left => value.with(ShiftLeft, count),
        Shift::Logical => value.unsigned(bits).with(ShiftRightUnsigned, count),
        Shift::Arithmetic => value.signed(bits).with(ShiftRight, count),
        Shift::Rotate => {
            let wrapped = shift(Shift::Left, value.clone(), count.clone().negated(), bits);
            value.unsigned(bits).with(ShiftRightUnsigned, count).with(BitOr, wrapped)
        }
    }
}

/// `left < right`, on values of this type.
pub(super) fn less(left: Expr, right: Expr, kind: Type) -> Expr {
    left.converted(kind).with(if kind.signed { Less } else { LessUnsigned }, right.converted(kind))
}

/// `left == right`, on their low bits.
pub(super) fn equal(left: Expr, right: Expr, bits: u8) -> Expr {
    left.unsigned(bits).with(Equal, right.unsigned(bits))
}

/// The greater or the lesser. It is no `Select`, since it depends on both whichever it is.
pub(super) fn extreme(left: Expr, right: Expr, kind: Type, greater: bool) -> Expr {
    let take_right =
        if greater { less(left.clone(), right.clone(), kind) } else { less(right.clone(), left.clone(), kind) };
    left.clone().with(Add, right.with(Subtract, left).with(Multiply, take_right))
}

/// The high half of a product that is twice as wide as this type.
pub(super) fn high_product(left: Expr, right: Expr, kind: Type) -> Expr {
    let high = |value: Expr| value.with_number(ShiftRightUnsigned, 32);
    let low = |value: Expr| value.unsigned(32);
    if kind.bits == 32 {
        return high(left.converted(kind).with(Multiply, right.converted(kind)));
    }
    // Long multiplication, with digits of 32 bits.
    let [left_high, right_high] = [&left, &right].map(|factor| high(factor.clone()));
    let [left_low, right_low] = [&left, &right].map(|factor| low(factor.clone()));
    let carried = high(left_low.clone().with(Multiply, right_low.clone()));
    let first = left_high.clone().with(Multiply, right_low).with(Add, carried);
    let second = left_low.with(Multiply, right_high.clone()).with(Add, low(first.clone()));
    let unsigned = left_high.with(Multiply, right_high).with(Add, high(first)).with(Add, high(second));
    if !kind.signed {
        return unsigned;
    }
    // A negative factor was taken to be 2⁶⁴ greater, which added the other factor to the high half.
    let excess = |factor: &Expr, other: &Expr| factor.clone().with_number(Less, 0).with(Multiply, other.clone());
    unsigned.with(Subtract, excess(&left, &right)).with(Subtract, excess(&right, &left))
}

/// The quotient, or 0 for a division by zero: neither Arm nor RISC-V traps.
pub(super) fn quotient(left: Expr, right: Expr, kind: Type) -> Expr {
    let left = left.converted(kind);
    let right = right.converted(kind);
    let divisor = right.clone().with(BitOr, right.clone().equals_zero());
    let quotient =
        if kind == Type::unsigned(64) { unsigned_quotient(left, divisor) } else { left.with(Divide, divisor) };
    quotient.with(Multiply, right.with_number(NotEqual, 0))
}

/// Halves the dividend so that a signed division serves, then corrects the last bit.
fn unsigned_quotient(left: Expr, right: Expr) -> Expr {
    let half = left.clone().with_number(ShiftRightUnsigned, 1).with(Divide, right.clone());
    let estimate = half.with(Multiply, right.clone().with_number(Greater, 0)).with_number(ShiftLeft, 1);
    let remainder = left.with(Subtract, estimate.clone().with(Multiply, right.clone()));
    estimate.with(Add, remainder.with(LessUnsigned, right).equals_zero())
}
