//! The statement that a sentence points at.

use std::ops::Range;

use fencepost_core::Program;
use fencepost_core::program::{Pc, Statement, ThreadId};
use serde::{Deserialize, Serialize};

/// A statement in the person's own text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    pub thread: ThreadId,
    /// Its line in the source, from 1.
    pub line: u32,
    /// Its bytes in the source.
    pub span: Range<usize>,
    /// The statement, without the braces of its block.
    pub text: String,
}

impl Place {
    pub(super) fn of(program: &Program, thread: ThreadId, pc: Pc) -> Place {
        Place::at(thread, program.thread(thread).statement(pc))
    }

    /// The loop that an instruction keeps a thread in. A jump back stands on the loop's closing
    /// brace, which says nothing, so that gives the head of its block.
    pub(super) fn of_loop(program: &Program, thread: ThreadId, pc: Pc) -> Place {
        let code = program.thread(thread);
        let statement = code.statement(pc);
        let earlier = &code.statements[..usize::from(code.code[usize::from(pc)].statement)];
        let head = earlier.iter().rfind(|head| head.depth == statement.depth).filter(|_| bare(statement).is_empty());
        Place::at(thread, head.unwrap_or(statement))
    }

    fn at(thread: ThreadId, statement: &Statement) -> Place {
        Place { thread, line: statement.line, span: statement.span.clone(), text: bare(statement).to_owned() }
    }

    /// As "“x = 1” on line 4".
    pub(super) fn quoted(&self) -> String {
        format!("“{}” on line {}", self.text, self.line)
    }
}

fn bare(statement: &Statement) -> &str {
    statement.text.trim_matches([' ', '{', '}'])
}
