//! The end that a question is about: a final state that meets the condition, or a fault.

use alloc::rc::Rc;

use super::inquiry::{Hunt, Meter};
use crate::explore::Search;
use crate::model::Model;
use crate::program::{BinaryOp, Condition, Expr, Program, Quantifier, Reg, Value};

/// The condition that only this final state meets.
pub(super) fn ends_as(state: &[Value]) -> Condition {
    let equal = |item: usize| Expr::binary(BinaryOp::Equal, Expr::Register(item as Reg), Expr::Constant(state[item]));
    let both = |left, right| Expr::binary(BinaryOp::And, left, right);
    // In groups, so that a large state does not nest deeply.
    let group = |first: usize| (first..state.len().min(first + 64)).map(equal).reduce(both);
    let test = (0..state.len()).step_by(64).filter_map(group).reduce(both);
    Condition { quantifier: Quantifier::Exists, test: test.unwrap_or(Expr::int(1)) }
}

/// Looks for a run that witnesses the condition or, if there is no condition, for one that faults.
pub(super) async fn witness(meter: &Meter, program: &Rc<Program>, model: Model) -> Hunt {
    let state =
        |values: &[Value]| program.condition.as_ref().is_some_and(|condition| condition.is_witnessed_by(values));
    meter.hunt(meter.begin(program, model), state, |_| program.condition.is_none()).await
}

/// Whether a search has found a run that faults, deadlocks or hangs.
pub(super) fn has_failure(search: &Search) -> bool {
    !(search.faults().is_empty() && search.deadlocks().is_empty() && search.hangs().is_empty())
}
