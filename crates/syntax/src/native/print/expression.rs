//! Expressions as text, with no bracket that precedence makes needless.

use fencepost_core::program::{BinaryOp, Expr, Program, UnaryOp, Value};

use crate::native::operators;

/// Binds more tightly than any binary operator.
const PREFIX: u8 = 11;
const SUM: u8 = 9;

#[derive(Clone, Copy)]
pub(super) struct Printer<'p> {
    pub(super) program: &'p Program,
    /// What to write for each register.
    pub(super) names: &'p [String],
}

impl Printer<'_> {
    pub(super) fn expression(&self, expr: &Expr) -> String {
        self.within(expr, 0)
    }

    /// A branch's test. The opposite of `a == b` reads better as `a != b`.
    pub(super) fn test(&self, test: &Expr) -> String {
        match test {
            Expr::Unary(UnaryOp::Not, inner) => match &**inner {
                Expr::Binary(BinaryOp::Equal, sides) => self.binary(BinaryOp::NotEqual, sides).0,
                Expr::Binary(BinaryOp::NotEqual, sides) => self.binary(BinaryOp::Equal, sides).0,
                _ => self.expression(test),
            },
            _ => self.expression(test),
        }
    }

    pub(super) fn value(&self, value: Value) -> String {
        self.constant(value).0
    }

    /// What an address points to: `x`, `a[e]` or `*e`.
    pub(super) fn place(&self, address: &Expr) -> String {
        let array = |start: &Expr| match *start {
            Expr::Constant(Value::Address { object, offset: 0 }) => Some(&self.program.objects[usize::from(object)]),
            _ => None,
        };
        match address {
            Expr::Constant(value) if let Some(name) = self.cell_name(*value) => name,
            Expr::Binary(BinaryOp::Add, parts)
                if let Some(array) = array(&parts[0]).filter(|object| object.is_array && object.stride == 1) =>
            {
                format!("{}[{}]", array.name, self.expression(&parts[1]))
            }
            _ => format!("*{}", self.within(address, PREFIX)),
        }
    }

    fn cell_name(&self, address: Value) -> Option<String> {
        self.program.locate(address).ok().map(|cell| self.program.location_name(cell))
    }

    /// The text, in brackets unless it binds at least as tightly as `floor`.
    fn within(&self, expr: &Expr, floor: u8) -> String {
        let (text, precedence) = match expr {
            Expr::Constant(value) => self.constant(*value),
            Expr::Register(register) => (self.names[usize::from(*register)].clone(), PREFIX),
            Expr::Unary(op, operand) => (self.unary(*op, operand), PREFIX),
            Expr::Binary(op, operands) => self.binary(*op, operands),
            Expr::Select(parts) => (self.select(parts), 0),
            _ => ("unknown_expression()".to_owned(), PREFIX),
        };
        if precedence < floor { format!("({text})") } else { text }
    }

    fn constant(&self, value: Value) -> (String, u8) {
        match value {
            Value::Int(number) => (number.to_string(), PREFIX),
            Value::Address { object, offset } => {
                match (&self.program.objects[usize::from(object)].name, self.cell_name(value)) {
                    (name, _) if offset == 0 => (format!("&{name}"), PREFIX),
                    (_, Some(cell)) => (format!("&{cell}"), PREFIX),
                    (name, None) => (format!("&{name} + {offset}"), SUM),
                }
            }
        }
    }

    fn unary(&self, op: UnaryOp, operand: &Expr) -> String {
        let operand = self.within(operand, PREFIX);
        match op {
            UnaryOp::Negate if operand.starts_with('-') => format!("-({operand})"),
            UnaryOp::Negate => format!("-{operand}"),
            UnaryOp::Not => format!("!{operand}"),
            UnaryOp::Complement => format!("~{operand}"),
            UnaryOp::SignExtend(bits) => format!("sign_extend({operand}, {bits})"),
            UnaryOp::ZeroExtend(bits) => format!("zero_extend({operand}, {bits})"),
            _ => format!("unknown_operator({operand})"),
        }
    }

    fn binary(&self, op: BinaryOp, [left, right]: &[Expr; 2]) -> (String, u8) {
        let Some((symbol, precedence)) = operators::symbol_of(op) else {
            let name = if op == BinaryOp::LessUnsigned { "less_unsigned" } else { "shift_right_unsigned" };
            return (format!("{name}({}, {})", self.expression(left), self.expression(right)), PREFIX);
        };
        if operators::compares(op) {
            // In a condition, `a < b == c` would be a chain, and `~a == b` a negation.
            let is_negated = matches!(left, Expr::Unary(UnaryOp::Not | UnaryOp::Complement, _));
            let left = self.within(left, if is_negated { PREFIX + 1 } else { operators::SHIFT });
            return (format!("{left} {symbol} {}", self.within(right, operators::SHIFT)), precedence);
        }
        (format!("{} {symbol} {}", self.within(left, precedence), self.within(right, precedence + 1)), precedence)
    }

    fn select(&self, [test, yes, no]: &[Expr; 3]) -> String {
        format!("{} ? {} : {}", self.within(test, 1), self.expression(yes), self.expression(no))
    }
}
