//! Condition flags. Each is a register of its own, and is worked out only if something reads it.
//!
//! Every flag mentions every operand, so a branch depends on the whole comparison.

use fencepost_core::program::BinaryOp::{self, *};
use fencepost_core::program::{Dialect, Expr, Op};

use super::arithmetic::{Arithmetic, equal, less};
use super::cell::Cell;
use super::code::{Code, Hidden};
use super::types::Type;

/// The flags that an operation leaves, each 0 or 1.
pub(super) struct Flags {
    pub zero: Expr,
    pub negative: Expr,
    /// None leaves it as it was.
    pub carry: Option<Expr>,
    pub less: Expr,
}

impl Flags {
    /// After a bitwise operation, which clears the carry and overflow flags.
    pub fn of_logic(result: &Expr, bits: u8) -> Flags {
        let negative = result.clone().signed(bits).with_number(Less, 0);
        let cleared = result.clone().with_number(BitAnd, 0);
        Flags {
            zero: result.clone().unsigned(bits).equals_zero(),
            negative: negative.clone(),
            carry: Some(cleared),
            less: negative,
        }
    }

    pub fn of_sum(left: &Expr, right: &Expr, bits: u8) -> Flags {
        Flags::of_sum_giving(left, right, left.clone().with(Add, right.clone()), bits)
    }

    fn of_sum_giving(left: &Expr, right: &Expr, sum: Expr, bits: u8) -> Flags {
        // A sum overflows if its sign differs from both operands'.
        let turned = |operand: &Expr| operand.clone().with(BitXor, sum.clone());
        let overflow = turned(left).with(BitAnd, turned(right)).signed(bits).with_number(Less, 0);
        let flags = Flags::of_logic(&sum, bits);
        Flags {
            carry: Some(less(sum, left.clone(), Type::unsigned(bits))),
            less: flags.less.with(BitXor, overflow),
            ..flags
        }
    }

    /// After x86's `ADC` or `SBB`, where the incoming carry decides each comparison that is a tie.
    pub fn with_carry(op: BinaryOp, left: &Expr, right: &Expr, carry: &Expr, bits: u8) -> Flags {
        let result = left.clone().with(op, right.clone()).with(op, carry.clone());
        let below = |one: &Expr, other: &Expr, kind| {
            let is_tie = equal(one.clone(), other.clone(), bits);
            less(one.clone(), other.clone(), kind).with(BitOr, is_tie.with(BitAnd, carry.clone()))
        };
        if op == Add {
            let carry = Some(below(&result, left, Type::unsigned(bits)));
            return Flags { carry, ..Flags::of_sum_giving(left, right, result, bits) };
        }
        Flags {
            carry: Some(below(left, right, Type::unsigned(bits))),
            less: below(left, right, Type::signed(bits)),
            ..Flags::of_logic(&result, bits)
        }
    }

    /// After an x86 product, which sets the carry and overflow flags if bits are `lost`.
    pub fn of_product(product: &Expr, lost: Expr, bits: u8) -> Flags {
        let flags = Flags::of_logic(product, bits);
        Flags { carry: Some(lost.clone()), less: flags.less.with(BitXor, lost), ..flags }
    }

    /// x86's carry flag means a borrow, and Arm's means none.
    pub fn of_difference(left: &Expr, right: &Expr, bits: u8, dialect: Dialect) -> Flags {
        let borrow = less(left.clone(), right.clone(), Type::unsigned(bits));
        Flags {
            zero: equal(left.clone(), right.clone(), bits),
            negative: left.clone().with(Subtract, right.clone()).signed(bits).with_number(Less, 0),
            carry: Some(if dialect == Dialect::AArch64 { borrow.equals_zero() } else { borrow }),
            less: less(left.clone(), right.clone(), Type::signed(bits)),
        }
    }
}

/// A test of the flags, before any negation.
#[derive(Clone, Copy)]
pub(super) enum Test {
    Flag(Hidden),
    Overflow,
    LessOrEqual,
    /// Unsigned, by x86's meaning of the carry flag.
    BelowOrEqual,
    /// Unsigned, by Arm's.
    LowerOrSame,
}

impl Cell<'_, '_> {
    pub fn set_flags(&mut self, flags: Flags) {
        self.set_hidden(Hidden::Zero, flags.zero);
        self.set_hidden(Hidden::Negative, flags.negative);
        self.set_hidden(Hidden::Less, flags.less);
        if let Some(carry) = flags.carry {
            self.set_hidden(Hidden::Carry, carry);
        }
    }

    /// 1 if the test comes out as `wanted`, else 0.
    pub fn test(&mut self, test: Test, wanted: bool) -> Expr {
        let holds = match test {
            Test::Flag(flag) => self.hidden(flag),
            Test::Overflow => self.hidden(Hidden::Less).with(BitXor, self.hidden(Hidden::Negative)),
            Test::LessOrEqual => self.hidden(Hidden::Less).with(BitOr, self.hidden(Hidden::Zero)),
            Test::BelowOrEqual => self.hidden(Hidden::Carry).with(BitOr, self.hidden(Hidden::Zero)),
            Test::LowerOrSame => self.hidden(Hidden::Carry).equals_zero().with(BitOr, self.hidden(Hidden::Zero)),
        };
        if wanted { holds } else { holds.equals_zero() }
    }
}

/// Makes idle each assignment to a flag that nothing reads. Such a flag would only tell equal
/// states apart, and the sign of an address cannot be worked out at all.
pub(super) fn drop_unread(code: &mut Code) {
    let flags = code.flags();
    if flags == 0 {
        return;
    }
    let code = &mut code.thread.code;
    // The flags that are read before they are written, from each instruction on.
    let mut live = vec![0_u128; code.len() + 1];
    let after =
        |live: &[u128], pc: usize, op: &Op| op.successors(pc as u16).fold(0, |set, next| set | live[usize::from(next)]);
    let is_dead = |op: &Op, live_after: u128| op.output().is_some_and(|to| flags & !live_after & 1 << to != 0);
    for round in 0.. {
        let mut changed = false;
        for (pc, instruction) in code.iter().enumerate().rev() {
            let mut before = after(&live, pc, &instruction.op);
            if !is_dead(&instruction.op, before) {
                before &= !instruction.op.output().map_or(0, |to| 1 << to);
                instruction.op.each_input(&mut |register| before |= flags & 1 << register);
            }
            changed |= std::mem::replace(&mut live[pc], before) != before;
        }
        match (changed, round) {
            (false, _) => break,
            // Loops that are tangled this deeply keep every flag, which is slower and as right.
            (true, 16) => return,
            _ => {}
        }
    }
    for (pc, instruction) in code.iter_mut().enumerate() {
        if let Some(to) =
            instruction.op.output().filter(|_| is_dead(&instruction.op, after(&live, pc, &instruction.op)))
        {
            instruction.op = Op::Assign { to, value: Expr::Register(to) };
        }
    }
}
