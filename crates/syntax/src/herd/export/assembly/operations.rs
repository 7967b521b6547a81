//! Expressions, in the few operations that herd7 has for each architecture.
//!
//! Comparisons become arithmetic, since a flag or a branch would be another kind of dependency.

use fencepost_core::program::BinaryOp::{self, *};
use fencepost_core::program::{Expr, UnaryOp, Value};

use super::thread::{Place, Translator};
use crate::herd::bounds::Bound;
use crate::herd::export::{ON_ADDRESS, Refusable, constant};

const NO_INSTRUCTION: &str = "herd7 has no instruction of this architecture for one of its operators";

const fn number(number: i64) -> Place {
    Place::Constant(Value::Int(number))
}

impl Translator<'_, '_> {
    /// Works an expression out. Where `is_accessed`, it is an address in every run that does not fail.
    pub fn value(&mut self, expr: &Expr, is_accessed: bool) -> Refusable<Place> {
        let may_be_address = |expr| Bound::of_expression(expr, &self.bounds).may_be_address();
        let place = match expr {
            Expr::Constant(value) => Place::Constant(*value),
            Expr::Register(register) => self.places[usize::from(*register)].unwrap_or(number(0)),
            Expr::Binary(BitXor, operands) if operands[0] == operands[1] => {
                let operand = self.value(&operands[0], false)?;
                self.operate(BitXor, operand, operand)?
            }
            Expr::Binary(op @ (Add | Subtract), operands)
                if may_be_address(&operands[0]) != may_be_address(&operands[1]) =>
            {
                let (base, index) = if may_be_address(&operands[0]) {
                    (&operands[0], &operands[1])
                } else {
                    (&operands[1], &operands[0])
                };
                self.step_address(*op, base, index, is_accessed)?
            }
            _ if expr.operands().iter().any(may_be_address) => Place::Constant(constant(expr).ok_or(ON_ADDRESS)?),
            _ => self.arithmetic(expr)?,
        };
        if let Place::Constant(Value::Int(found)) = place
            && found.unsigned_abs() > self.column.greatest
        {
            self.column.greatest = found.unsigned_abs();
            self.column.greatest_in = self.statement;
        }
        Ok(place)
    }

    /// A native address counts in cells, and a machine's in bytes.
    fn step_address(&mut self, op: BinaryOp, base: &Expr, index: &Expr, is_accessed: bool) -> Refusable<Place> {
        let is_zero = Bound::of_expression(index, &self.bounds).fits(0);
        let base = self.value(base, is_accessed)?;
        let mut index = self.value(index, false)?;
        if !is_zero && !is_accessed && !matches!(base, Place::Constant(Value::Address { .. })) {
            return Err(ON_ADDRESS);
        }
        if !is_zero && !matches!((base, index), (Place::Constant(_), Place::Constant(_))) {
            index = self.operate(ShiftLeft, index, number(self.file.cell_shift()))?;
        }
        if op == Subtract {
            index = self.operate(Subtract, number(0), index)?;
        }
        self.operate(Add, base, index)
    }

    fn arithmetic(&mut self, expr: &Expr) -> Refusable<Place> {
        let before = self.registers.busy();
        let operands =
            expr.operands().iter().map(|operand| self.value(operand, false)).collect::<Refusable<Vec<_>>>()?;
        let result = match (expr, &operands[..]) {
            (Expr::Unary(UnaryOp::Negate, _), &[operand]) => self.operate(Subtract, number(0), operand),
            (Expr::Unary(UnaryOp::Complement, _), &[operand]) => self.operate(BitXor, operand, number(-1)),
            (Expr::Unary(UnaryOp::Not, _), &[operand]) => self.operate(Equal, operand, number(0)),
            (Expr::Binary(op, _), &[left, right]) => self.operate(*op, left, right),
            (Expr::Select(_), &[test, yes, no]) => {
                let mask = self.chain(test, [(Equal, number(0)), (Subtract, number(1))])?;
                self.chain(yes, [(BitXor, no), (BitAnd, mask), (BitXor, no)])
            }
            _ => Err(NO_INSTRUCTION),
        }?;
        self.registers.free_since(before, result);
        Ok(result)
    }

    fn chain<const N: usize>(&mut self, first: Place, steps: [(BinaryOp, Place); N]) -> Refusable<Place> {
        let before = self.registers.busy();
        steps.into_iter().try_fold(first, |left, (op, right)| {
            self.operate(op, left, right).inspect(|&result| self.registers.free_since(before, result))
        })
    }

    /// One instruction if herd7 has it, else others that come to the same.
    pub fn operate(&mut self, op: BinaryOp, left: Place, right: Place) -> Refusable<Place> {
        let right = match (left, op, right) {
            (Place::Constant(left), _, Place::Constant(right)) => {
                return op.apply(left, right).map(Place::Constant).or(Err("it always fails"));
            }
            (_, ShiftLeft | ShiftRight, Place::Constant(Value::Int(count))) => number(count & 63),
            (_, ShiftLeft | ShiftRight, _) => return Err("it shifts by an amount that is not constant"),
            _ => right,
        };
        if let Some(result) = self.instruction(op, left, right)? {
            return Ok(result);
        }
        match (op, right) {
            (Subtract, Place::Constant(Value::Int(step))) => self.operate(Add, left, number(step.wrapping_neg())),
            (Subtract, _) => self.chain(right, [(BitXor, number(-1)), (Add, number(1)), (Add, left)]),
            // a & b is (a | b) ^ a ^ b.
            (BitAnd, _) => self.chain(left, [(BitOr, right), (BitXor, left), (BitXor, right)]),
            (ShiftLeft, Place::Constant(Value::Int(count))) => self.multiple(left, 1 << count),
            (Multiply, Place::Constant(Value::Int(factor))) => self.multiple(left, factor),
            (Multiply, _) if matches!(left, Place::Constant(_)) => self.operate(Multiply, right, left),
            // Flipping the shifted sign bit and subtracting it extends the sign.
            (ShiftRight, Place::Constant(Value::Int(count))) => {
                let sign = number((1_u64 << 63 >> count) as i64);
                self.chain(left, [(ShiftRightUnsigned, right), (BitXor, sign), (Subtract, sign)])
            }
            (Equal, _) => self.chain(left, [(NotEqual, right), (BitXor, number(1))]),
            // Unless a number is 0, it or its negation has the sign bit.
            (NotEqual, _) => {
                let difference = self.operate(BitXor, left, right)?;
                self.chain(number(0), [(Subtract, difference), (BitOr, difference), (ShiftRightUnsigned, number(63))])
            }
            // The sign of the difference, corrected where that overflows.
            (Less, _) => {
                let difference = self.operate(Subtract, left, right)?;
                let unlike = self.operate(BitXor, left, right)?;
                self.chain(
                    difference,
                    [(BitXor, left), (BitAnd, unlike), (BitXor, difference), (ShiftRightUnsigned, number(63))],
                )
            }
            (Greater, _) => self.operate(Less, right, left),
            (LessOrEqual, _) => self.chain(right, [(Less, left), (BitXor, number(1))]),
            (GreaterOrEqual, _) => self.operate(LessOrEqual, right, left),
            (Or, _) => self.chain(left, [(BitOr, right), (NotEqual, number(0))]),
            (And, _) => self
                .operate(NotEqual, right, number(0))
                .and_then(|right| self.chain(left, [(NotEqual, number(0)), (BitAnd, right)])),
            _ => Err(NO_INSTRUCTION),
        }
    }

    /// Multiplies by doubling and adding. Zero times a register still depends on it.
    fn multiple(&mut self, value: Place, factor: i64) -> Refusable<Place> {
        let before = self.registers.busy();
        let magnitude = factor.unsigned_abs();
        let Some(top) = magnitude.checked_ilog2() else { return self.operate(BitXor, value, value) };
        let mut sum = value;
        for bit in (0..top).rev() {
            sum = self.operate(Add, sum, sum)?;
            if magnitude >> bit & 1 == 1 {
                sum = self.operate(Add, sum, value)?;
            }
            self.registers.free_since(before, sum);
        }
        if factor < 0 { self.operate(Subtract, number(0), sum) } else { Ok(sum) }
    }
}
