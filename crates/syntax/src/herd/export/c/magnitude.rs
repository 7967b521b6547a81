//! Whether a program's 64-bit numbers all fit C's `int`.
//!
//! The bound takes every operator once, in the worst order: all the sums with constants, and then all
//! the products. A loop's sums count once too, since no search follows a loop for 2³¹ iterations.

use fencepost_core::program::BinaryOp::*;
use fencepost_core::program::{Expr, Op, Program, UnaryOp, Value};

use crate::herd::Result;
use crate::herd::export::{constant, refusal};

struct Magnitude {
    greatest: u64,
    added: u64,
    factor: u64,
    /// How many products of two variables there are, each of which may square the bound.
    squarings: u32,
    /// Whether the last instruction has a product or a shift that can make a number grow.
    multiplies: bool,
}

pub(super) fn check(program: &Program) -> Result<()> {
    let too_wide = |statement| refusal(statement, "this program's numbers may not fit the 32 bits of C's `int`");
    let registers = program.threads.iter().flat_map(|thread| &thread.registers).map(|register| &register.initial);
    let greatest = program.memory.iter().chain(registers).map(|&value| size(value)).fold(1, u64::max);
    let mut magnitude = Magnitude { greatest, added: 0, factor: 1, squarings: 0, multiplies: false };
    if !magnitude.fits() {
        return Err(too_wide(None));
    }
    for thread in &program.threads {
        for (instruction, pc) in thread.code.iter().zip(0..) {
            magnitude.multiplies = false;
            let only_if = if let Op::Atomic { update, .. } = &instruction.op { update.only_if.as_ref() } else { None };
            instruction.op.operand().into_iter().chain(only_if).for_each(|expr| magnitude.take_in(expr));
            let mut later = thread.code.iter().zip(0..).skip(usize::from(pc));
            let mut is_in_loop = || later.any(|(later, at)| later.op.successors(at).any(|next| next <= pc));
            if !magnitude.fits() || (magnitude.multiplies && is_in_loop()) {
                return Err(too_wide(Some(thread.statement(pc))));
            }
        }
    }
    Ok(())
}

fn size(value: Value) -> u64 {
    if let Value::Int(number) = value { number.unsigned_abs() } else { 0 }
}

impl Magnitude {
    fn fits(&self) -> bool {
        let bound = self.greatest.saturating_add(self.added).saturating_mul(self.factor);
        (0..self.squarings).fold(bound, |bound, _| bound.saturating_mul(bound)) < 1 << 31
    }

    fn take_in(&mut self, expr: &Expr) {
        if let Some(value) = constant(expr) {
            self.greatest = self.greatest.max(size(value));
            return;
        }
        let operands = expr.operands();
        operands.iter().for_each(|operand| self.take_in(operand));
        let known = operands.iter().rev().find_map(constant).map(size);
        match (expr, known) {
            (Expr::Binary(BitXor | Subtract, _), _) if operands[0] == operands[1] => {}
            (Expr::Unary(UnaryOp::Complement, _), _) => self.added = self.added.saturating_add(1),
            (Expr::Binary(Add | Subtract | BitOr | BitXor | BitAnd, _), Some(step)) => {
                self.added = self.added.saturating_add(step);
            }
            (Expr::Binary(Add | Subtract | BitOr | BitXor | BitAnd, _), None) => {
                self.factor = self.factor.saturating_mul(2)
            }
            (Expr::Binary(Multiply, _), Some(factor)) => self.multiply(factor),
            (Expr::Binary(ShiftLeft, _), Some(count)) => self.multiply(1 << count.min(63)),
            (Expr::Binary(Multiply, _), None) => {
                self.squarings += 1;
                self.multiplies = true;
            }
            _ => {}
        }
    }

    fn multiply(&mut self, factor: u64) {
        self.factor = self.factor.saturating_mul(factor.max(1));
        self.multiplies |= factor > 1;
    }
}
