//! Expressions over registers. They touch no memory: each load is an instruction of its own.

use alloc::boxed::Box;

use serde::{Deserialize, Serialize};

use super::{Reg, Trap, Value};

/// An expression. It depends on every register that it mentions, whatever their values.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Expr {
    /// A number or an address.
    Constant(Value),
    /// A register's value.
    Register(Reg),
    /// An operator with one operand.
    Unary(UnaryOp, Box<Expr>),
    /// An operator with two.
    Binary(BinaryOp, Box<[Expr; 2]>),
    /// A test, the value if it is true, and the value if it is false.
    Select(Box<[Expr; 3]>),
}

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum UnaryOp {
    /// `-e`
    Negate,
    /// `!e`
    Not,
    /// `~e`
    Complement,
    /// Keeps so many low bits, and fills the rest with the highest of them. An address is unchanged.
    SignExtend(u8),
    /// Keeps so many low bits, and clears the rest. An address is unchanged.
    ZeroExtend(u8),
}

/// An operator with two operands. Numbers are signed unless the name says otherwise, and a shift
/// uses the low six bits of its count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it all")]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    LessUnsigned,
    And,
    Or,
}

impl Expr {
    /// A number.
    pub fn int(number: i64) -> Expr {
        Expr::Constant(Value::Int(number))
    }

    /// `op operand`
    pub fn unary(op: UnaryOp, operand: Expr) -> Expr {
        Expr::Unary(op, Box::new(operand))
    }

    /// `left op right`
    pub fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
        Expr::Binary(op, Box::new([left, right]))
    }

    /// `test ? yes : no`
    pub fn select(test: Expr, yes: Expr, no: Expr) -> Expr {
        Expr::Select(Box::new([test, yes, no]))
    }

    /// The value, given each register's. `&&`, `||` and `?:` skip what they do not need.
    #[inline]
    pub fn evaluate(&self, register: &impl Fn(Reg) -> Value) -> Result<Value, Trap> {
        match self {
            Expr::Constant(value) => Ok(*value),
            Expr::Register(name) => Ok(register(*name)),
            _ => self.evaluate_operator(register),
        }
    }

    fn evaluate_operator(&self, register: &impl Fn(Reg) -> Value) -> Result<Value, Trap> {
        match self {
            Expr::Constant(_) | Expr::Register(_) => self.evaluate(register),
            Expr::Unary(op, operand) => op.apply(operand.evaluate(register)?),
            Expr::Binary(op, operands) => match (op, operands[0].evaluate(register)?) {
                (BinaryOp::And, Value::ZERO) => Ok(false.into()),
                (BinaryOp::Or, left) if left.is_true() => Ok(true.into()),
                (_, left) => op.apply(left, operands[1].evaluate(register)?),
            },
            Expr::Select(parts) => parts[if parts[0].evaluate(register)?.is_true() { 1 } else { 2 }].evaluate(register),
        }
    }

    /// The value, with register `i` at `registers[i]`.
    #[inline]
    pub fn evaluate_in(&self, registers: &[Value]) -> Result<Value, Trap> {
        self.evaluate(&|register| registers[usize::from(register)])
    }

    pub(crate) fn holds_of(&self, state: &[Value]) -> bool {
        self.evaluate_in(state).is_ok_and(Value::is_true)
    }

    /// The expressions directly inside this one.
    pub fn operands(&self) -> &[Expr] {
        match self {
            Expr::Constant(_) | Expr::Register(_) => &[],
            Expr::Unary(_, operand) => core::slice::from_ref(operand),
            Expr::Binary(_, operands) => &operands[..],
            Expr::Select(parts) => &parts[..],
        }
    }

    /// Calls `visit` on each register mentioned.
    pub fn each_register(&self, visit: &mut impl FnMut(Reg)) {
        match self {
            Expr::Register(register) => visit(*register),
            _ => self.operands().iter().for_each(|operand| operand.each_register(visit)),
        }
    }
}

impl UnaryOp {
    fn apply(self, operand: Value) -> Result<Value, Trap> {
        let spare = |bits: u8| 64 - u32::from(bits.clamp(1, 64));
        Ok(match (self, operand) {
            (UnaryOp::Not, _) => (!operand.is_true()).into(),
            (UnaryOp::Negate, Value::Int(number)) => Value::Int(number.wrapping_neg()),
            (UnaryOp::Complement, Value::Int(number)) => Value::Int(!number),
            (UnaryOp::SignExtend(bits), Value::Int(number)) => Value::Int(number << spare(bits) >> spare(bits)),
            (UnaryOp::ZeroExtend(bits), Value::Int(number)) => Value::Int(number & (u64::MAX >> spare(bits)) as i64),
            (UnaryOp::SignExtend(_) | UnaryOp::ZeroExtend(_), _) => operand,
            _ => return Err(Trap::AddressArithmetic),
        })
    }
}

impl BinaryOp {
    /// `left op right`
    pub fn apply(self, left: Value, right: Value) -> Result<Value, Trap> {
        match (self, left, right) {
            (_, Value::Int(left), Value::Int(right)) => self.on_numbers(left, right),
            (BinaryOp::Equal, ..) => Ok((left == right).into()),
            (BinaryOp::NotEqual, ..) => Ok((left != right).into()),
            (BinaryOp::And, ..) => Ok((left.is_true() && right.is_true()).into()),
            (BinaryOp::Or, ..) => Ok((left.is_true() || right.is_true()).into()),
            _ => self.on_addresses(left, right),
        }
    }

    fn on_numbers(self, left: i64, right: i64) -> Result<Value, Trap> {
        use BinaryOp::*;
        Ok(Value::Int(match self {
            Add => left.wrapping_add(right),
            Subtract => left.wrapping_sub(right),
            Multiply => left.wrapping_mul(right),
            Divide | Remainder if right == 0 => return Err(Trap::DivisionByZero),
            Divide => left.wrapping_div(right),
            Remainder => left.wrapping_rem(right),
            BitAnd => left & right,
            BitOr => left | right,
            BitXor => left ^ right,
            ShiftLeft => left.wrapping_shl(right as u32),
            ShiftRight => left.wrapping_shr(right as u32),
            ShiftRightUnsigned => (left as u64).wrapping_shr(right as u32) as i64,
            Equal => i64::from(left == right),
            NotEqual => i64::from(left != right),
            Less => i64::from(left < right),
            LessOrEqual => i64::from(left <= right),
            Greater => i64::from(left > right),
            GreaterOrEqual => i64::from(left >= right),
            LessUnsigned => i64::from((left as u64) < right as u64),
            And => i64::from(left != 0 && right != 0),
            Or => i64::from(left != 0 || right != 0),
        }))
    }

    /// Only what gives the same answer wherever the objects lie in memory.
    fn on_addresses(self, left: Value, right: Value) -> Result<Value, Trap> {
        use BinaryOp::*;
        use Value::{Address, Int};
        match (self, left, right) {
            (Add, Address { object, offset }, Int(step)) | (Add, Int(step), Address { object, offset }) => {
                Ok(Address { object, offset: offset.wrapping_add(step) })
            }
            (Subtract, Address { object, offset }, Int(step)) => {
                Ok(Address { object, offset: offset.wrapping_sub(step) })
            }
            (
                Subtract | Less | LessOrEqual | Greater | GreaterOrEqual | LessUnsigned,
                Address { object, offset: left },
                Address { object: other, offset: right },
            ) if object == other => self.on_numbers(left, right),
            (BitXor, ..) if left == right => Ok(Value::ZERO),
            (BitAnd | BitOr, ..) if left == right => Ok(left),
            (BitAnd | Multiply, Value::ZERO, _) | (BitAnd | Multiply, _, Value::ZERO) => Ok(Value::ZERO),
            (BitOr | BitXor, Value::ZERO, address) | (BitOr | BitXor, address, Value::ZERO) => Ok(address),
            _ => Err(Trap::AddressArithmetic),
        }
    }
}
