//! Spin loops round a read-modify-write, such as `while swap(lock, 1) { }`.
//!
//! An iteration that writes back what it read, and leaves its thread as it found it, can be struck
//! from any run: whoever read its message can read the one before, which orders less.

use smallvec::SmallVec;

use super::moves::synchronises;
use super::thread::Thread;
use super::view::View;
use crate::machines::Context;
use crate::program::{Op, ThreadId, Value};

/// The most instructions in an iteration that is recognised. A longer one is run like any other.
const LONGEST: usize = 64;

/// Whether the thread's next instruction, a read-modify-write that finds `old`, starts such an iteration.
pub(super) fn changes_nothing(context: &Context, id: ThreadId, thread: &Thread, old: Value) -> bool {
    let (code, start) = (context.program.thread(id), thread.cursor.pc);
    let Some(atomic @ Op::Atomic { to, update, .. }) = code.op(start) else { return false };
    if !update.apply(*to, old, &|name| thread.register(name).value).is_ok_and(|new| new.is_none_or(|new| new == old)) {
        return false;
    }
    let mut assigned: SmallVec<[_; 8]> = SmallVec::from_slice(&[(*to, old)]);
    let mut pc = start + 1;
    for _ in 0..LONGEST {
        let newest = |name| {
            assigned.iter().rfind(|(set, _)| *set == name).map_or(thread.register(name).value, |&(_, value)| value)
        };
        if pc == start {
            // Setting a register to the value that it had could still rid it of a dependency.
            let is_as_before = |name| {
                newest(name) == thread.register(name).value
                    && (synchronises(atomic) || thread.register(name).view == View::ZERO)
            };
            return assigned
                .iter()
                .all(|&(name, _)| !context.flow.at(id, start).is_live(name.into()) || is_as_before(name));
        }
        let Some(op) = code.op(pc) else { return false };
        pc = match (op, op.operand().map(|operand| operand.evaluate(&newest))) {
            (Op::Assign { to, .. }, Some(Ok(value))) => {
                assigned.push((*to, value));
                pc + 1
            }
            (Op::Branch { target, .. }, Some(Ok(test))) if test.is_true() => *target,
            (Op::Jump(target), _) => *target,
            (Op::Branch { .. }, Some(Ok(_))) | (Op::Fence { .. } | Op::InstructionBarrier, _) => pc + 1,
            _ => return false,
        };
    }
    false
}
