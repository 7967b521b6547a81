//! Expressions, in the operators that herd7's C has: `+ - * / & | ^` and the comparisons.
//!
//! Whatever stands in for another operator mentions the same registers, so every dependency stays.

use fencepost_core::program::BinaryOp::{self, *};
use fencepost_core::program::{Expr, UnaryOp, Value};

use super::function::Writer;
use crate::herd::export::{ON_ADDRESS, Refusable, constant};

/// A comparison's sign, and the sign of its opposite.
fn signs(op: BinaryOp) -> Option<[&'static str; 2]> {
    Some(match op {
        Equal => ["==", "!="],
        NotEqual => ["!=", "=="],
        Less => ["<", ">="],
        LessOrEqual => ["<=", ">"],
        Greater => [">", "<="],
        GreaterOrEqual => [">=", "<"],
        _ => return None,
    })
}

impl Writer<'_, '_> {
    pub fn expression(&mut self, expr: &Expr) -> Refusable<String> {
        if let Some(value) = constant(expr) {
            self.parameters.extend(self.file.program.locate(value));
            return self.file.value(value).ok_or("its address is outside every location");
        }
        if !self.keeps_addresses(expr) {
            return Err(ON_ADDRESS);
        }
        Ok(match (expr, expr.operands()) {
            (Expr::Register(register), _) => self.registers[usize::from(*register)].clone(),
            (Expr::Unary(UnaryOp::Not, _), _) => self.test(expr, true)?,
            (Expr::Unary(UnaryOp::Negate, operand), _) => format!("0 - {}", self.operand(operand)?),
            (Expr::Unary(UnaryOp::Complement, operand), _) => format!("{} ^ -1", self.operand(operand)?),
            (Expr::Binary(op, _), [left, right]) => self.binary(*op, left, right)?,
            (Expr::Select(_), [test, yes, no]) => {
                let [chosen, other] = [self.test(test, true)?, self.test(test, false)?];
                format!("({chosen}) * {} + ({other}) * {}", self.operand(yes)?, self.operand(no)?)
            }
            _ => return Err("herd7's C has nothing for one of its operators"),
        })
    }

    /// An expression, in brackets unless it is one word.
    pub fn operand(&mut self, expr: &Expr) -> Refusable<String> {
        self.expression(expr).map(|text| if text.contains(' ') { format!("({text})") } else { text })
    }

    /// 1 if the expression is as true or false as `wanted`, else 0.
    pub fn test(&mut self, expr: &Expr, wanted: bool) -> Refusable<String> {
        match expr {
            Expr::Unary(UnaryOp::Not, operand) => self.test(operand, !wanted),
            Expr::Binary(op, operands)
                if self.keeps_addresses(expr)
                    && let Some(signs) = signs(*op) =>
            {
                self.infix(&operands[0], signs[usize::from(!wanted)], &operands[1])
            }
            _ => self.infix(expr, if wanted { "!=" } else { "==" }, &Expr::int(0)),
        }
    }

    /// Whether its operator only tests an address, or adds a dependency to one that leaves it where it is.
    fn keeps_addresses(&self, expr: &Expr) -> bool {
        let is_number = |operand| !self.bound(operand).may_be_address();
        let is_zero = |operand| is_number(operand) && self.bound(operand).fits(0);
        match (expr, expr.operands()) {
            (Expr::Unary(UnaryOp::Not, _) | Expr::Binary(Equal | NotEqual | And | Or, _), _) => true,
            (Expr::Binary(Add, _), [left, right]) if is_zero(left) || is_zero(right) => true,
            (Expr::Select(_), [_, yes, no]) => is_number(yes) && is_number(no),
            (_, operands) => operands.iter().all(is_number),
        }
    }

    fn infix(&mut self, left: &Expr, sign: &str, right: &Expr) -> Refusable<String> {
        Ok(format!("{} {sign} {}", self.operand(left)?, self.operand(right)?))
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Refusable<String> {
        let sign = match op {
            Add => "+",
            Subtract => "-",
            Multiply => "*",
            BitAnd => "&",
            BitOr => "|",
            BitXor => "^",
            And | Or => {
                let sign = if op == And { "&" } else { "|" };
                return Ok(format!("({}) {sign} ({})", self.test(left, true)?, self.test(right, true)?));
            }
            _ if let Some([sign, _]) = signs(op) => sign,
            _ => return self.by_constant(op, left, right),
        };
        self.infix(left, sign, right)
    }

    /// A division or a shift. herd7 has no shifts, and gives up on a whole test at a division by zero.
    fn by_constant(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Refusable<String> {
        let left = self.operand(left)?;
        let Some(Value::Int(number)) = constant(right) else {
            return Err("it divides or shifts by an amount that is not constant");
        };
        Ok(match (op, number) {
            (Divide | Remainder, 0) => return Err("it always fails"),
            (Divide, _) => format!("{left} / {number}"),
            (Remainder, _) => format!("{left} - {left} / {number} * {number}"),
            (ShiftLeft, 0..31) => format!("{left} * {}", 1 << number),
            // With its low bits cleared the division is exact, so a negative number rounds as a shift does.
            (ShiftRight, 0..31) => format!("({left} & {}) / {}", -1 << number, 1 << number),
            _ => return Err("it shifts by more bits than an `int` has"),
        })
    }
}
