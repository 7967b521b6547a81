//! The programs that the machine does not answer for.

use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::settings::Architecture;
use crate::program::{Op, Pc, Program, Thread};

/// The line and the cause, if a read-modify-write may run between a load-exclusive and its
/// store-exclusive. herd7 then unpairs the two and lets the store succeed whatever came between,
/// which neither architecture allows, so no answer could agree with both.
pub(crate) fn refusal(program: &Program, _architecture: Architecture) -> Option<(u32, String)> {
    program.threads.iter().find_map(|thread| {
        let statement = thread.statement(atomic_inside_exclusives(thread)?);
        let cause =
            "may run between a load-exclusive and its store-exclusive, where herd7 and the architecture disagree";
        Some((statement.line, format!("the atomic `{}` {cause}", statement.text)))
    })
}

fn atomic_inside_exclusives(thread: &Thread) -> Option<Pc> {
    // Each entry is an instruction that runs under a reservation, and the first atomic since it was made.
    let reserving =
        (0..).zip(&thread.code).filter(|(_, instruction)| matches!(instruction.op, Op::Load { exclusive: true, .. }));
    let mut pending: Vec<(Pc, Option<Pc>)> = reserving.map(|(pc, _): (Pc, _)| (pc + 1, None)).collect();
    let mut seen = vec![[false; 2]; thread.code.len() + 1];
    while let Some((pc, atomic)) = pending.pop() {
        if core::mem::replace(&mut seen[usize::from(pc)][usize::from(atomic.is_some())], true) {
            continue;
        }
        match thread.op(pc) {
            Some(Op::StoreExclusive { .. }) if atomic.is_some() => return atomic,
            None | Some(Op::StoreExclusive { .. } | Op::Load { exclusive: true, .. }) => {}
            Some(op) => {
                let atomic = atomic.or(matches!(op, Op::Atomic { .. }).then_some(pc));
                pending.extend(op.successors(pc).map(|next| (next, atomic)));
            }
        }
    }
    None
}
