//! The code table: a column for each thread.

use fencepost_core::program::{Dialect, Statement, Value};

use super::cell::Cell;
use super::code::Code;
use super::init::Setting;
use super::scanner::{Scanner, WordBuffer, line_length, lower, shortened};
use super::symbols::Symbols;
use super::types::Type;
use super::{Result, aarch64, flags, question, riscv, stack, x86};
use crate::limits;

/// The most statements in all threads together, which bounds the memory and time that reading takes.
const MAX_STATEMENTS: usize = 16_384;

pub(super) fn read<'a>(
    scanner: &mut Scanner<'a>,
    symbols: &mut Symbols<'a>,
    settings: &[Setting],
) -> Result<Vec<Code<'a>>> {
    let mut threads = heading(scanner)?;
    for setting in settings {
        apply(scanner, symbols, &mut threads, setting)?;
    }
    let mut progress = Progress { at: 0, line: 1, statements: 0 };
    while !question::starts(scanner) {
        row(scanner, symbols, &mut threads, &mut progress)?;
    }
    for code in &mut threads {
        code.resolve_labels(scanner)?;
        flags::drop_unread(code);
        stack::allocate(scanner, symbols, code)?;
        match symbols.dialect {
            Dialect::AArch64 => aarch64::check_clears(scanner, code)?,
            Dialect::RiscV => riscv::check_annotations(scanner, symbols, code),
            _ => {}
        }
    }
    Ok(threads)
}

/// How much of the table has been read.
struct Progress {
    at: usize,
    /// The line that `at` is on.
    line: u32,
    statements: usize,
}

fn heading<'a>(scanner: &mut Scanner) -> Result<Vec<Code<'a>>> {
    let mut threads = Vec::with_capacity(4);
    loop {
        let start = scanner.at;
        let code = Code::new(threads.len() as u8);
        if !scanner.eat_word(&code.thread.name) {
            return Err(scanner.expected(&format!("`{}` at the head of its column", code.thread.name)));
        }
        scanner.check_limit(limits::THREADS, threads.len() + 1, start)?;
        threads.push(code);
        if !scanner.eat("|") {
            return if scanner.eat(";") { Ok(threads) } else { Err(scanner.expected("`|` or `;`")) };
        }
    }
}

fn apply(scanner: &Scanner, symbols: &Symbols, threads: &mut [Code], setting: &Setting) -> Result<()> {
    let refuse = |message: String| scanner.error(setting.span.clone(), message);
    let code =
        threads.get_mut(setting.thread).ok_or_else(|| refuse(format!("the test has no thread P{}", setting.thread)))?;
    let register = code.register(symbols, setting.register.number);
    // herd takes a register that starts as an address to be a pointer.
    let is_pointer = matches!(setting.value, Some(Value::Address { .. }));
    let kind = setting.kind.or(is_pointer.then_some(Type::unsigned(symbols.word_bits())));
    if code.declared.iter().all(|&(declared, _)| declared != register) {
        code.declared.extend(kind.map(|kind| (register, kind)));
    }
    if let Some(value) = setting.value {
        let earlier = std::mem::replace(&mut code.thread.registers[usize::from(register)].initial, value);
        if earlier != Value::ZERO && earlier != value {
            return Err(refuse("this register is given two first values".to_owned()));
        }
    }
    Ok(())
}

fn row<'a>(
    scanner: &mut Scanner<'a>,
    symbols: &mut Symbols<'a>,
    threads: &mut [Code<'a>],
    progress: &mut Progress,
) -> Result<()> {
    let row_start = scanner.at;
    let columns = threads.len();
    for (column, code) in threads.iter_mut().enumerate() {
        if column == 0 && scanner.peek() == b'#' {
            let error = scanner.error(scanner.at..scanner.at + 1, "a row cannot start with a `#` comment");
            return Err(error.suggesting("write `//` for a comment that runs to the end of its line"));
        }
        if !matches!(scanner.peek(), b'|' | b';') {
            statement(&mut Cell { scanner, symbols, code, mnemonic: 0..0 }, progress)?;
        }
        if scanner.end > row_start {
            check_line_comment(scanner)?;
        }
        let separator = if column + 1 == columns { b';' } else { b'|' };
        match scanner.peek() {
            found if found == separator => scanner.advance(1),
            b'|' | b';' => {
                return Err(scanner.error(
                    row_start..scanner.at + 1,
                    format!("this row needs one cell for each of the {columns} threads"),
                ));
            }
            _ => return Err(scanner.expected(&format!("`{}`", char::from(separator)))),
        }
    }
    Ok(())
}

/// A `//` comment inside a row would hide the cells after it, and the next row's would take their place.
fn check_line_comment(scanner: &Scanner) -> Result<()> {
    let gap = scanner.gap();
    if gap.bytes().all(|byte| byte != b'/') || !gap.trim_start().starts_with("//") {
        return Ok(());
    }
    let start = scanner.at - gap.trim_start().len();
    let line = scanner.source[start..][..line_length(&scanner.source[start..])].trim_end();
    if !line.ends_with(';') || gap[..start - scanner.end].contains('\n') {
        return Ok(());
    }
    let error = scanner.error(start..start + line.len(), "this comment hides the rest of its row");
    Err(error.suggesting("inside a row, write a comment as `(* … *)`"))
}

/// Reads any labels, and any instruction after them.
fn labelled_instruction(cell: &mut Cell) -> Result<()> {
    while !cell.is_over() {
        let start = cell.scanner.at;
        let word = cell.scanner.label().ok_or_else(|| cell.scanner.expected("an instruction or a label"))?;
        cell.mnemonic = start..cell.scanner.end;
        let is_label = cell.scanner.eat(":");
        if word.as_bytes()[0].is_ascii_digit() && !(is_label && word.bytes().all(|byte| byte.is_ascii_digit())) {
            return cell.refuse(format!("expected an instruction or a label, found `{}`", shortened(word)));
        }
        if !is_label {
            return instruction(cell, word);
        }
        if !cell.code.label(word, start) {
            return cell.refuse(format!("{} already has a label `{}`", cell.code.thread.name, shortened(word)));
        }
    }
    Ok(())
}

fn statement(cell: &mut Cell, progress: &mut Progress) -> Result<()> {
    let start = cell.scanner.at;
    labelled_instruction(cell)?;
    // An assembler's comment ends with its cell. On AArch64 `#` starts a number.
    if cell.scanner.peek() == b'#' && cell.symbols.dialect != Dialect::AArch64 {
        let rest = &cell.scanner.source[cell.scanner.at..];
        cell.scanner.advance(rest[..rest.find(['|', ';', '\n']).unwrap_or(rest.len())].trim_end().len());
    } else if cell.scanner.at == start {
        return Err(cell.scanner.expected("an instruction or a label"));
    }
    let source = cell.scanner.source;
    let span = start..cell.scanner.end;
    progress.line += source.as_bytes()[progress.at..start].iter().filter(|&&byte| byte == b'\n').count() as u32;
    progress.at = start;
    progress.statements += 1;
    cell.scanner.check_limit(limits::STATEMENTS, cell.code.thread.statements.len() + 1, start)?;
    cell.scanner.check_limit(limits::INSTRUCTIONS, cell.code.thread.code.len(), start)?;
    if progress.statements > MAX_STATEMENTS {
        return cell.refuse(format!("this is past the limit of {MAX_STATEMENTS} statements in a code table"));
    }
    cell.code.thread.statements.push(Statement {
        text: source[span.clone()].to_owned(),
        span,
        line: progress.line,
        depth: 0,
    });
    Ok(())
}

fn instruction(cell: &mut Cell, mnemonic: &str) -> Result<()> {
    if mnemonic.starts_with('.') {
        return cell.directive(mnemonic);
    }
    let mut buffer = WordBuffer::default();
    let mnemonic = lower(mnemonic, &mut buffer);
    match cell.symbols.dialect {
        Dialect::AArch64 => aarch64::read(cell, mnemonic),
        Dialect::RiscV => riscv::read(cell, mnemonic),
        _ => x86::read(cell, mnemonic),
    }
}
