//! Spin loops that only the values can show to be such.
//!
//! In `while swap(lock, 1) { }`, an iteration that writes back what it read, and leaves its thread
//! as it found it, can be struck from any run: whoever read its message can read the one before,
//! which orders less.

use smallvec::SmallVec;

use super::history::History;
use super::moves::synchronises;
use super::thread::Thread;
use super::view::View;
use crate::machines::Context;
use crate::program::{Op, Pc, Request, ThreadId, Value};

/// The most instructions in an iteration that is recognised. A longer one is run like any other.
const LONGEST: usize = 64;
/// The most instructions that are run to see whether a loop ends.
const MOST_FORESEEN: usize = 1024;

/// Whether the thread's next instruction, a read-modify-write that finds `old`, starts such an iteration.
pub(super) fn changes_nothing(context: &Context, id: ThreadId, thread: &Thread, old: Value) -> bool {
    let code = context.program.thread(id);
    let start = thread.cursor.pc;
    let Some(atomic @ Op::Atomic { to, .. }) = code.op(start) else { return false };
    if !atomic.updated(old, &thread.values()).is_ok_and(|new| new.is_none_or(|new| new == old)) {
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
        let is_private = |op: &&Op| op.address().is_none() && !synchronises(op);
        let Some(op) = code.op(pc).filter(is_private) else { return false };
        let Ok(value) = op.value(&newest) else { return false };
        let Some(next) = op.next(pc, value) else { return false };
        assigned.extend(op.output().zip(value));
        pc = next;
    }
    false
}

/// Whether a thread that reads only the newest messages comes back to where it has been, having changed no value in memory.
pub(super) fn is_endless(context: &Context, id: ThreadId, thread: &Thread, history: &History) -> bool {
    type Place = (Pc, SmallVec<[Value; 16]>);
    let step = |(pc, registers): &mut Place| {
        let op = context.program.thread(id).op(*pc).filter(|_| context.flow.at(id, *pc).is_in_loop)?;
        let register = |name| registers[usize::from(name)];
        let value = match op.request(&context.program, &register).ok()? {
            Request::Compute | Request::Fence { .. } => op.value(&register).ok()?,
            Request::Load { location, .. } => Some(history.newest(location).value),
            Request::Atomic { location } => {
                let old = history.newest(location).value;
                op.updated(old, &register).ok()?.is_none_or(|new| new == old).then_some(Some(old))?
            }
            _ => return None,
        };
        if let Some((to, value)) = op.output().zip(value) {
            registers[usize::from(to)] = value;
        }
        *pc = op.next(*pc, value)?;
        Some(())
    };
    // Brent's test for a cycle: compare with a mark that moves up at each power of two.
    let mut place: Place = (thread.cursor.pc, thread.registers.iter().map(|register| register.value).collect());
    let mut mark = place.clone();
    for count in 1..MOST_FORESEEN {
        if step(&mut place).is_none() {
            return false;
        }
        if place == mark {
            return true;
        }
        if count.is_power_of_two() {
            mark.clone_from(&place);
        }
    }
    // The search itself then finds out, or meets a bound.
    true
}
