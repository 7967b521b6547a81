//! Whether a program can fault at all.

use crate::program::{BinaryOp, Expr, MemoryOrder, Op, Program, Value};

/// False only if no instruction can fault, on any run.
pub(crate) fn may_fault(program: &Program) -> bool {
    let ops = || program.threads.iter().flat_map(|thread| &thread.code).map(|instruction| &instruction.op);
    let is_address = |value: &Value| matches!(value, Value::Address { .. });
    let registers = program.threads.iter().flat_map(|thread| &thread.registers);
    let holds_addresses =
        program.memory.iter().any(is_address) || registers.map(|register| &register.initial).any(is_address);
    ops().any(|op| {
        let condition = if let Op::Atomic { update, .. } = op { update.only_if.as_ref() } else { None };
        matches!(op, Op::Assert(_) | Op::Release(_))
            // What is not atomic may race.
            || op.address().is_some() && !program.plain_objects.is_empty()
            || op.ordering().language == Some(MemoryOrder::NonAtomic)
            || op
                .address()
                .is_some_and(|address| !matches!(address, Expr::Constant(value) if program.locate(*value).is_ok()))
            || op.operand().into_iter().chain(condition).any(|operand| holds_addresses || is_risky(operand))
    })
}

/// Whether an expression divides, or brings an address into play.
fn is_risky(expr: &Expr) -> bool {
    matches!(expr, Expr::Constant(Value::Address { .. }) | Expr::Binary(BinaryOp::Divide | BinaryOp::Remainder, _))
        || expr.operands().iter().any(is_risky)
}
