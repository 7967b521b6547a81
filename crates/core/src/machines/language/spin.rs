//! The iterations of a loop that change nothing, and the bound on those that do.
//!
//! Such an iteration can be struck from any run. So an exchange in it that writes what it read needs
//! no place in the modification order (departure 5), and the reduced search need not run it at all.

use alloc::vec::Vec;

use super::LanguageMachine;
use super::known::Known;
use super::moves::Move;
use super::state::State;
use crate::impl_pack;
use crate::machine::Log;
use crate::machine::limits::Bound;
use crate::machines::Context;
use crate::program::{BinaryOp, Expr, Loc, Op, Pc, Thread, ThreadId, UnaryOp, Value};

/// The most instructions between a load and its next try, for the loop to be seen as a spin.
const LONGEST_TEST: usize = 64;

/// An exchange that wrote what it read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct IdleExchange {
    pub pc: Pc,
    pub location: Loc,
    pub value: Value,
}
impl_pack!(IdleExchange { pc, location, value });

/// The idle exchanges since which a thread has done nothing. To repeat one is to have gone round for nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Idling {
    exchanges: Vec<IdleExchange>,
}
impl_pack!(Idling { exchanges });

impl Idling {
    pub fn add(&mut self, exchange: IdleExchange) {
        if let Err(place) = self.exchanges.binary_search(&exchange) {
            self.exchanges.insert(place, exchange);
        }
    }

    pub fn clear(&mut self) {
        self.exchanges.clear();
    }

    /// Notes an instruction's effects on locks and registers. One that changes memory calls [`Idling::clear`].
    #[inline]
    pub fn pass(&mut self, context: &Context, id: ThreadId, op: &Op) {
        self.exchanges.retain(|exchange| match op {
            Op::Acquire(_) | Op::Release(_) => false,
            _ => op.output().is_none_or(|register| !context.flow.at(id, exchange.pc).is_live(register.into())),
        });
    }
}

/// Whether a test is true, if that follows from these being false.
fn truth(test: &Expr, false_ones: &[Expr]) -> Option<bool> {
    match test {
        _ if false_ones.contains(test) => Some(false),
        Expr::Constant(value) => Some(value.is_true()),
        Expr::Unary(UnaryOp::Not, operand) => truth(operand, false_ones).map(|truth| !truth),
        Expr::Binary(BinaryOp::NotEqual, operands) => {
            false_ones.contains(&Expr::Binary(BinaryOp::Equal, operands.clone())).then_some(true)
        }
        _ => None,
    }
}

/// The furthest instruction that a thread is sure to reach, with no access on the way, once the
/// compare-exchange at `pc` has failed.
pub(super) fn after_failure(thread: &Thread, pc: Pc) -> Pc {
    let mut next = pc + 1;
    let Some(Op::Atomic { update, .. }) = thread.op(pc) else { return next };
    let mut false_ones: Vec<Expr> = update.only_if.iter().cloned().collect();
    for _ in 0..LONGEST_TEST {
        let Some(op @ (Op::Assign { .. } | Op::Branch { .. } | Op::Jump(_))) = thread.op(next) else { break };
        let value = op.operand().and_then(|operand| truth(operand, &false_ones));
        if op.is_test() && value.is_none() {
            break;
        }
        if let Some(to) = op.output() {
            false_ones.retain(|test| {
                let mut is_stale = false;
                test.each_register(&mut |register| is_stale |= register == to);
                !is_stale
            });
            false_ones.extend((value == Some(false)).then_some(Expr::Register(to)));
        }
        next = op.next(next, value.map(Value::from)).unwrap_or(next);
    }
    next
}

impl LanguageMachine {
    /// Whether a thread that reads `value` at `pc` comes straight back there, with nothing changed.
    pub(super) fn spins_again(&self, id: ThreadId, pc: Pc, before: &Known, value: Value) -> bool {
        let thread = self.context.program.thread(id);
        let point = self.context.flow.at(id, pc);
        let mut known = before.clone();
        thread.op(pc).and_then(Op::output).into_iter().for_each(|register| known.set(register, Some(value)));
        let mut next = pc + 1;
        for _ in 0..LONGEST_TEST {
            if next == pc {
                let is_same =
                    |(register, now): (usize, _)| !point.is_live(register) || before.registers[register] == now;
                return known.registers.iter().copied().enumerate().all(is_same);
            }
            let Some(op @ (Op::Assign { .. } | Op::Branch { .. } | Op::Jump(_))) = thread.op(next) else { break };
            let value = known.value(op);
            if value.is_none() && op.operand().is_some() {
                break;
            }
            op.output().into_iter().for_each(|register| known.set(register, value));
            next = op.next(next, value).unwrap_or(next);
        }
        false
    }

    /// Whether an exchange that writes what it read counts as a load.
    pub(super) fn only_loads(&self, id: ThreadId, exchange: IdleExchange, idling: &Idling, before: &Known) -> bool {
        self.context.flow.at(id, exchange.pc).is_in_loop
            && (idling.exchanges.contains(&exchange) || self.spins_again(id, exchange.pc, before, exchange.value))
    }

    /// Whether a search is to stop a loop that would add one more store to a full modification order.
    pub(super) fn overfills(&self, state: &State, id: ThreadId, chosen: Move) -> bool {
        if !self.context.flow.has_loops || self.is_watched() || state.history.stores.len() <= self.limits().buffer {
            return false;
        }
        let location = match (chosen, self.access(state, id, chosen)) {
            (Move::Early(store, _), _) => store.location,
            (_, Ok(Some(access))) if access.adds_store() && self.point(state, id).is_in_loop => access.location,
            _ => return false,
        };
        state.history.of(location).end - self.horizon(state, location) > self.limits().buffer
    }

    /// Stops a thread at a bound.
    pub(super) fn cut(&self, state: &mut State, id: ThreadId, bound: Bound, log: &mut Log) {
        log.cut(bound);
        state.thread_mut(id).processor.cursor.stop();
    }
}
