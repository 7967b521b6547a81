//! What a program can hold that no machine runs.

use alloc::format;
use alloc::string::String;

use crate::program::{Op, Pc, Program};

/// An instruction may be compiled to this many.
const LONGEST_MAPPING: usize = 3;

/// The source line and the cause, for the first such thing in a program.
pub(crate) fn refusal(program: &Program) -> Option<(u32, String)> {
    program.threads.iter().find_map(|thread| {
        let first_line = thread.statements.first().map_or(1, |statement| statement.line);
        if thread.is_spawned {
            return Some((
                first_line,
                format!("{} starts later than the program, which is not supported", thread.name),
            ));
        }
        thread.code.iter().enumerate().find_map(|(pc, instruction)| {
            let cause = match instruction.op {
                Op::Allocate { .. } | Op::Free(_) => "uses the heap, which is not supported",
                Op::Spawn(_) | Op::Join(_) => "starts or joins a thread, which is not supported",
                Op::ThreadFence(_) | Op::Load { .. } | Op::Store { .. }
                    if thread.code.len() * LONGEST_MAPPING >= usize::from(Pc::MAX)
                        && instruction.op.has_memory_order() =>
                {
                    "has an ordering, in a thread that is too long to be compiled"
                }
                _ => return None,
            };
            let statement = thread.statement(pc as Pc);
            Some((statement.line, format!("`{}` {cause}", statement.text)))
        })
    })
}
