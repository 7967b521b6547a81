//! The later accesses that a thread's code may order after one of its accesses.
//!
//! This is the thread's own rules run on one bit for each view: whether it may have reached the access.

use alloc::vec::Vec;

use super::code::Code;
use super::moves::synchronises;
use crate::flow::Footprint;
use crate::program::{Expr, Op, Pc, Reg};

/// The views that may have reached the access.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Reached {
    /// Registers past the last bit share it, and never give it up.
    registers: u128,
    /// A set of the constants below.
    views: u8,
    /// The locations whose coherence views, and whose forwarding views, have.
    coherence: u64,
    forward: u64,
}

const OLD_READS: u8 = 1;
const OLD_WRITES: u8 = 2;
const NEW_READS: u8 = 4;
const NEW_WRITES: u8 = 8;
const CONTROL: u8 = 16;
const RELEASE: u8 = 32;

const LAST_REGISTER: Reg = u128::BITS as Reg - 1;

impl Reached {
    fn has(&self, views: u8) -> bool {
        self.views & views != 0
    }

    fn add(&mut self, views: u8, condition: bool) {
        self.views |= if condition { views } else { 0 };
    }

    fn set(&mut self, register: Reg, is_reached: bool) {
        let bit = 1 << register.min(LAST_REGISTER);
        if is_reached {
            self.registers |= bit;
        } else if register < LAST_REGISTER {
            self.registers &= !bit;
        }
    }

    fn holds(&self, register: Reg) -> bool {
        self.registers >> register.min(LAST_REGISTER) & 1 == 1
    }

    fn reaches(&self, expr: Option<&Expr>) -> bool {
        let mut is_reached = false;
        expr.into_iter().for_each(|expr| expr.each_register(&mut |name| is_reached |= self.holds(name)));
        is_reached
    }

    fn with(self, other: Reached) -> Reached {
        Reached {
            registers: self.registers | other.registers,
            views: self.views | other.views,
            coherence: self.coherence | other.coherence,
            forward: self.forward | other.forward,
        }
    }

    /// Notes an access that is ordered after the first, or is the first.
    fn note(&mut self, op: &Op, own: Footprint) {
        self.add(OLD_READS, op.reads());
        self.add(OLD_WRITES, op.writes());
        self.add(NEW_READS | NEW_WRITES, op.ordering().acquire);
        self.add(RELEASE, op.ordering().release);
        self.coherence |= own.reads | own.writes;
        if let Some(output) = op.output() {
            self.set(output, true);
            self.forward |= own.writes;
        }
    }

    /// Runs an instruction. Returns whether it is an access that is ordered after the first.
    fn run(&mut self, code: Code, op: &Op, own: Footprint) -> bool {
        let mut by_input = false;
        op.each_input(&mut |name| by_input |= self.holds(name));
        match *op {
            Op::Assign { to, .. } => self.set(to, by_input),
            _ if op.is_test() => self.add(CONTROL, by_input),
            Op::InstructionBarrier => self.add(NEW_READS, self.has(CONTROL)),
            Op::Fence { before, after } => {
                let (before, after) = code.barrier(before, after);
                let orders = before.reads() && self.has(OLD_READS) || before.writes() && self.has(OLD_WRITES);
                self.add(NEW_READS, orders && after.reads());
                self.add(NEW_WRITES, orders && after.writes());
            }
            _ if op.address().is_some() => return self.access(op, own, by_input),
            _ => {}
        }
        false
    }

    fn access(&mut self, op: &Op, own: Footprint, by_input: bool) -> bool {
        let ordering = op.ordering();
        let is_ordered = by_input
            || ordering.release && self.has(OLD_READS | OLD_WRITES)
            || ordering.acquire && self.has(RELEASE)
            || op.reads() && (self.has(NEW_READS) || own.reads & self.forward != 0)
            || op.writes() && (self.has(NEW_WRITES | CONTROL) || own.writes & self.coherence != 0);
        self.add(CONTROL, self.reaches(op.address()));
        self.forward |= if by_input { own.writes } else { 0 };
        match op.output() {
            Some(_) if is_ordered => self.note(op, own),
            Some(output) => self.set(output, false),
            // What follows a plain write follows its message, which has successors of its own.
            None => {}
        }
        is_ordered
    }
}

/// What may be ordered after the access at `start`, before its thread next synchronises. `points`
/// is room to work in.
pub(super) fn followers(code: Code, start: Pc, points: &mut Vec<Option<Reached>>) -> Footprint {
    let mut first = Reached::default();
    let mut followers = Footprint::default();
    code.op(start).into_iter().for_each(|access| first.note(access, code.own(start)));
    points.clear();
    points.resize(code.len() + 1, None);
    points[usize::from(start) + 1] = Some(first);
    let mut pc = start + 1;
    while usize::from(pc) < code.len() {
        let mut resume = pc + 1;
        if let (Some(mut reached), Some(op)) = (points[usize::from(pc)], code.op(pc).filter(|op| !synchronises(op))) {
            if reached.run(code, op, code.own(pc)) {
                followers = followers.with(code.own(pc));
            }
            for next in op.successors(pc) {
                let known = &mut points[usize::from(next)];
                let joined = known.map_or(reached, |known| known.with(reached));
                if known.replace(joined) != Some(joined) {
                    resume = resume.min(next);
                }
            }
        }
        pc = resume;
    }
    followers
}
