//! How an answer points at the program.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use serde::{Deserialize, Serialize};

use crate::program::{Op, Pc, Program, ThreadId, Value};

/// An instruction, and where to mark it in the editor.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Site {
    pub thread: ThreadId,
    pub pc: Pc,
    /// Its line in the source, from 1.
    pub line: u32,
    /// Its statement's bytes in the source.
    pub span: Range<usize>,
}

impl Site {
    pub(super) fn of(program: &Program, thread: ThreadId, pc: Pc) -> Site {
        let statement = program.thread(thread).statement(pc);
        Site { thread, pc, line: statement.line, span: statement.span.clone() }
    }

    /// As "`x = 1` (line 4)".
    pub(super) fn quoted(&self, program: &Program) -> String {
        let text = &program.thread(self.thread).statement(self.pc).text;
        format!("`{}` (line {})", text.trim_matches(['{', '}', ' ']), self.line)
    }

    /// As "P0's `x = 1` (line 4)".
    pub(super) fn owned(&self, program: &Program) -> String {
        format!("{}'s {}", program.thread(self.thread).name, self.quoted(program))
    }
}

/// A final state, as `0:r1=0 x=1`.
pub(super) fn state_text(program: &Program, values: &[Value]) -> String {
    let part = |(&item, &value)| format!("{}={}", program.observed_name(item), program.value_name(value));
    program.observed.iter().zip(values).map(part).collect::<Vec<_>>().join(" ")
}

/// As "1 fence" or "2 fences".
pub(super) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// As "a", "a and b" or "a, b and c".
pub(super) fn listed(parts: &[String]) -> String {
    match parts {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => parts.concat(),
    }
}

/// Every instruction, with its thread and its place.
pub(super) fn instructions(program: &Program) -> impl Iterator<Item = (ThreadId, Pc, &Op)> {
    program.thread_ids().flat_map(|thread| {
        (0..).zip(&program.thread(thread).code).map(move |(pc, instruction)| (thread, pc, &instruction.op))
    })
}

/// Whether a program has a condition or an assertion.
pub(super) fn makes_claim(program: &Program) -> bool {
    program.condition.is_some() || instructions(program).any(|(.., op)| matches!(op, Op::Assert(_)))
}
