//! The paper's fourth aspect: which of a processor's values and decisions rest on unpaid guesses.

use alloc::boxed::Box;
use alloc::vec;

use super::component::{Debts, without};
use crate::flow::Point;
use crate::impl_pack;
use crate::program::{Expr, Op, Thread};

#[derive(Clone, Debug, Default)]
pub(super) struct Dependencies {
    /// What each register rests on, and last what getting this far does. Empty if nothing is tracked.
    rests_on: Box<[Debts]>,
}
impl_pack!(Dependencies { rests_on });

impl Dependencies {
    pub fn tracking(thread: &Thread) -> Dependencies {
        Dependencies { rests_on: vec![0; thread.registers.len() + 1].into() }
    }

    /// What an instruction's operands, and its being run at all, rest on.
    #[inline]
    pub fn of(&self, op: &Op) -> Debts {
        self.rests_on.last().map_or(0, |control| control | self.inputs(op))
    }

    fn inputs(&self, op: &Op) -> Debts {
        let mut debts = 0;
        op.each_input(&mut |register| debts |= self.rests_on[usize::from(register)]);
        debts
    }

    /// Follows an instruction that has run, and whose reply rests on `reply`.
    #[inline]
    pub fn follow(&mut self, op: &Op, reply: Debts) {
        let Some(control) = self.rests_on.len().checked_sub(1) else { return };
        let inputs = self.inputs(op);
        if let Some(decision) = decision(op) {
            decision.each_register(&mut |register| self.rests_on[control] |= self.rests_on[usize::from(register)]);
        }
        if let Some(register) = op.output() {
            self.rests_on[usize::from(register)] = inputs | reply;
        }
    }

    pub fn pay(&mut self, place: usize) {
        self.rests_on.iter_mut().for_each(|debts| *debts = without(*debts, place));
    }

    /// Forgets the registers that nothing reads again, and what the path so far already rests on.
    pub fn forget_dead(&mut self, point: &Point) {
        let Some((control, registers)) = self.rests_on.split_last_mut() else { return };
        for (register, debts) in registers.iter_mut().enumerate() {
            *debts = if point.is_live(register) { *debts & !*control } else { 0 };
        }
    }
}

/// What decides whether anything after an instruction runs: a test, or an address, which may be a bad one.
pub(super) fn decision(op: &Op) -> Option<&Expr> {
    if op.is_test() { op.operand() } else { op.address() }
}
