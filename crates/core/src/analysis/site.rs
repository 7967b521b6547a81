//! How an answer points at the program.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use serde::{Deserialize, Serialize};

use crate::execution::Event;
use crate::program::{Loc, MemoryOrder, Op, Pc, Program, ThreadId, Value};

/// An instruction, and where to mark it in the editor.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Site {
    pub thread: ThreadId,
    pub pc: Pc,
    /// Its line in the source, from 1.
    pub line: u32,
    /// Its statement's bytes in the source.
    pub span: Range<usize>,
    /// Its statement, without the braces of a block.
    pub text: String,
}

/// An event of a run, as an answer speaks of it. A fence or a lock operation has only a site.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Access {
    pub site: Site,
    pub location: Option<Loc>,
    pub read: Option<Value>,
    pub written: Option<Value>,
}

impl Access {
    pub(super) fn of(program: &Program, event: &Event) -> Option<Access> {
        Some(Access {
            site: Site::of_event(program, event)?,
            location: event.location,
            read: event.read,
            written: event.written,
        })
    }
}

impl Site {
    pub(super) fn of(program: &Program, thread: ThreadId, pc: Pc) -> Site {
        let statement = program.thread(thread).statement(pc);
        let text = statement.text.trim_matches(['{', '}', ' ']).into();
        Site { thread, pc, line: statement.line, span: statement.span.clone(), text }
    }

    /// None for a store that is only promised.
    pub(super) fn of_event(program: &Program, event: &Event) -> Option<Site> {
        Some(Site::of(program, event.id.thread, event.pc?))
    }
}

/// A final state, as `0:r1=0 x=1`.
pub fn state_text(program: &Program, values: &[Value]) -> String {
    let part = |(&item, &value)| format!("{}={}", program.observed_name(item), program.value_name(value));
    program.observed.iter().zip(values).map(part).collect::<Vec<_>>().join(" ")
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

/// Whether a program has an access that is not atomic, and so could race on a language's model.
pub fn has_plain_data(program: &Program) -> bool {
    let is_plain = |op: &Op| op.ordering().language == Some(MemoryOrder::NonAtomic);
    !program.plain_objects.is_empty() || instructions(program).any(|(.., op)| is_plain(op))
}
