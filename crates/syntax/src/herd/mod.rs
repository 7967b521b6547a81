//! herd's `.litmus` files for x86, AArch64, RISC-V and [C](c).
//!
//! One pass reads the parts of a file in order: `header`, `init`, `table` and `question`.
//! Each instruction is lowered as it is read, with its exact widths. `stack` then gives each stack
//! slot a location, and `widths` refuses mixed sizes and drops the conversions that can change no value.

mod aarch64;
mod arithmetic;
mod bounds;
pub mod c;
mod cell;
mod code;
mod export;
mod fences;
mod flags;
mod header;
mod init;
mod items;
mod question;
mod registers;
mod relocation;
mod riscv;
mod scanner;
mod slips;
mod stack;
mod symbols;
mod table;
mod types;
mod unsupported;
mod widths;
mod x86;

use std::ops::Range;

use fencepost_core::program::{Dialect, Program};

use crate::{Diagnostic, Parsed, limits, warnings};
pub use export::export;
pub use fences::{Fence, Insertion, fence_covering, fences, insert_fences};
#[doc(hidden)]
pub use header::hash;
#[doc(hidden)]
pub use items::ItemFormat;
use scanner::{Comment, Scanner};
use symbols::Symbols;

type Result<T> = std::result::Result<T, Diagnostic>;

/// Whether a text starts with the name of an architecture, even one that [`parse`] refuses.
pub fn recognises(source: &str) -> bool {
    Scanner::new(source).word().is_some_and(header::is_architecture)
}

/// Reads a test.
#[inline(never)] // The page is cut here.
pub fn parse(source: &str) -> Result<Parsed> {
    limits::SIZE.check(source.len(), source, &(0..0))?;
    let mut scanner = Scanner::new(source);
    let parsed = read(&mut scanner);
    scanner.check_comments_closed()?;
    parsed.map(|(parsed, _)| parsed)
}

/// How herd's tools print each item of a test's final states. None for a text that is not in assembly.
#[doc(hidden)]
pub fn item_formats(source: &str) -> Option<Vec<ItemFormat>> {
    read(&mut Scanner::new(source)).ok().map(|(_, formats)| formats)
}

/// The comments, the quoted description and the `<< … >>` blocks, in order, even of a faulty file.
pub fn comments(source: &str) -> Vec<Range<usize>> {
    let mut spans = Vec::new();
    let mut at = 0;
    let mut in_header = true;
    let is_c = c::is_c(source);
    while let Some(skipped) = source[at..].find(['(', '/', '"', '<', '{']) {
        at += skipped;
        let rest = &source[at..];
        let closed_by =
            |open: &str, close: &str| rest[open.len()..].find(close).map(|inside| open.len() + inside + close.len());
        // In C, `<<` is a shift unless it starts a line.
        let is_code = is_c
            && !in_header
            && (c::starts_with_dereference(rest) || rest.starts_with("<<") && !source[..at].ends_with('\n'));
        let length = match scanner::comment(rest) {
            _ if is_code => {
                at += 2;
                continue;
            }
            Some(Comment::Closed(length)) => Some(length),
            Some(Comment::Unclosed) => None,
            None if in_header && rest.starts_with('"') => closed_by("\"", "\""),
            None if rest.starts_with("<<") => closed_by("<<", ">>"),
            None => {
                in_header &= !rest.starts_with('{');
                at += 1;
                continue;
            }
        };
        // As in the reader, the initial state ends what the header left open.
        let length = length.or_else(|| rest.find("\n{").filter(|_| in_header)).unwrap_or(rest.len());
        spans.push(at..at + length);
        at += length;
    }
    spans
}

fn read(scanner: &mut Scanner) -> Result<(Parsed, Vec<ItemFormat>)> {
    let (dialect, name) = header::read(scanner)?;
    if dialect == Dialect::C {
        return c::read(scanner, name).map(|test| (test.parsed, test.formats));
    }
    let mut symbols = Symbols::new(dialect);
    let settings = init::read(scanner, &mut symbols)?;
    let mut threads = table::read(scanner, &mut symbols, &settings)?;
    let known = symbols.locations.len();
    let question = question::read(scanner, &mut symbols, &mut threads)?;
    slips::check_locations(scanner, &mut symbols, &threads, known)?;
    widths::settle(scanner, &mut symbols, &mut threads)?;
    slips::check_first_values(scanner, &mut symbols);
    question.check_values(scanner, &mut symbols, &threads);

    let mut program = Program::default();
    program.name = name.to_owned();
    program.dialect = dialect;
    symbols.lay_out(&mut program);
    let formats = question.put(&mut program, &symbols, &threads);
    program.threads = threads.into_iter().map(code::Code::finish).collect();
    Ok((Parsed { program, warnings: symbols.warnings.finish() }, formats))
}
