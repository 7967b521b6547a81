//! The most that an input may hold. Each is far above real use, and low enough that nothing which
//! walks a program can exhaust a 1 MB stack or a browser's patience.

use std::ops::Range;

use crate::Diagnostic;

/// A bound on an input, with the words that name it.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub(crate) most: usize,
    what: &'static str,
}

/// The most bytes in a program.
pub const MAX_BYTES: usize = 1 << 20;

pub(crate) const SIZE: Limit = Limit { most: MAX_BYTES, what: "bytes in a file" };
pub(crate) const MODEL_SIZE: Limit = Limit { most: 1 << 16, what: "bytes in a model file" };
pub(crate) const WORD: Limit = Limit { most: 256, what: "bytes in a name or a number" };
pub(crate) const THREADS: Limit = Limit { most: fencepost_core::program::MAX_THREADS, what: "threads" };
pub(crate) const NESTING: Limit = Limit { most: 64, what: "levels of nesting" };
pub(crate) const CHAIN: Limit = Limit { most: 256, what: "operators in a chain" };
pub(crate) const CELLS: Limit = Limit { most: 4096, what: "cells of memory" };
pub(crate) const LOCKS: Limit = Limit { most: 256, what: "locks" };
pub(crate) const STATEMENTS: Limit = Limit { most: 4096, what: "statements in a thread" };
pub(crate) const INSTRUCTIONS: Limit = Limit { most: 4096, what: "instructions in a thread" };
pub(crate) const REGISTERS: Limit = Limit { most: 512, what: "registers in a thread" };

impl Limit {
    /// Refuses a count that is past the limit.
    pub(crate) fn check(self, count: usize, source: &str, span: &Range<usize>) -> Result<(), Diagnostic> {
        if count <= self.most {
            return Ok(());
        }
        Err(Diagnostic::new(source, span.clone(), format!("this is past the limit of {} {}", self.most, self.what)))
    }
}
