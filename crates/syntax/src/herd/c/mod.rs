//! herd's `C` litmus tests, with the calls of `<stdatomic.h>`.
//!
//! The header, the initial state and the question are those of any herd file. Between them each thread
//! is a function whose parameters point to the locations of the same names. As in herd7, `*x` is not
//! atomic whatever type `x` has, a variable lives as long as its thread, and a control dependency
//! ends with its `if`.

mod calls;
mod expression;
mod function;
mod highlight;
mod sites;
mod statement;
mod types;
mod values;

use fencepost_core::program::{Dialect, Program};

pub(crate) use self::highlight::tokens;
pub use self::sites::{Access, Edit, Role, Sites};
use super::code::Code;
use super::items::ItemFormat;
use super::scanner::{Scanner, line_length};
use super::symbols::Symbols;
use super::{Result, header, init, question};
use crate::{Parsed, limits};

/// How far to look for the bracket that closes a `(*`.
const LONGEST_DEREFERENCE: usize = 512;

/// Whether a text starts with the word `C`.
pub fn is_c(source: &str) -> bool {
    Scanner::new(source).peek_word() == "C"
}

/// Whether a text starts as `(*x)` does, and not as the comment `(* x *)`.
pub(super) fn starts_with_dereference(text: &str) -> bool {
    let bytes = text.as_bytes();
    let mut depth = 0;
    let closes = |&byte: &u8| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    };
    text.starts_with("(*")
        && bytes.iter().take(LONGEST_DEREFERENCE).position(closes).is_some_and(|end| bytes[end - 1] != b'*')
}

/// Where each ordering of a `C` test is written, for a repair to change it. None for any other text.
pub fn sites(source: &str) -> Option<Sites> {
    let mut scanner = Scanner::new(source);
    let (_, name) = header::read(&mut scanner).ok().filter(|&(dialect, _)| dialect == Dialect::C)?;
    read(&mut scanner, name).ok().map(|test| test.sites)
}

pub(super) struct Test {
    pub parsed: Parsed,
    pub formats: Vec<ItemFormat>,
    sites: Sites,
}

/// What the functions of a test share.
struct File<'a> {
    symbols: Symbols<'a>,
    locks: Vec<&'a str>,
    sites: Sites,
}

/// Reads all that follows the header.
pub(super) fn read(scanner: &mut Scanner, name: &str) -> Result<Test> {
    let mut file = File { symbols: Symbols::new(Dialect::C), locks: Vec::new(), sites: Sites::default() };
    let settings = init::read(scanner, &mut file.symbols)?;
    scanner.is_c = true;
    let mut threads: Vec<Code> = Vec::new();
    loop {
        while scanner.rest().starts_with(b"#include") {
            scanner.advance(line_length(&scanner.source[scanner.at..]));
        }
        if !threads.is_empty() && question::starts(scanner) {
            break;
        }
        limits::THREADS.check(threads.len() + 1, scanner.source, &(scanner.at..scanner.at))?;
        threads.push(function::read(scanner, &mut file, threads.len() as u8, &settings)?);
    }
    if let Some(setting) = settings.iter().find(|setting| setting.thread >= threads.len()) {
        return Err(scanner.error(setting.span.clone(), format!("the test has no thread P{}", setting.thread)));
    }
    scanner.is_c = false;
    let File { mut symbols, locks, sites } = file;
    let known = symbols.locations.len();
    let question = question::read(scanner, &mut symbols, &mut threads)?;
    for location in &symbols.locations[known..] {
        let user = threads.iter().position(|code| code.variable(&location.name).is_some());
        let about = |message| scanner.error(location.first_mention.clone(), message);
        let name = &location.name;
        if let Some(thread) = user {
            let error = about(format!("`{name}` is a variable, and each thread has its own"));
            return Err(error.suggesting(format!("name its thread too, as in `{thread}:{name}`")));
        }
        symbols.warnings.add(|| about(format!("neither the initial state nor the code mentions `{name}`")));
    }

    let mut program = Program::default();
    program.name = name.to_owned();
    program.dialect = Dialect::C;
    program.locks = locks.into_iter().map(str::to_owned).collect();
    symbols.lay_out(&mut program);
    let formats = question.put(&mut program, &symbols, &threads);
    program.threads = threads.into_iter().map(|code| code.thread).collect();
    Ok(Test { parsed: Parsed { program, warnings: symbols.warnings.finish() }, formats, sites })
}
