//! Each architecture's fences, and writing them into a file's code table.

use std::collections::BTreeMap;
use std::ops::Range;

use fencepost_core::program::Kinds::{self, Both, Reads, Writes};
use fencepost_core::program::{Dialect, Program, Statement, ThreadId};

use super::scanner::{Scanner, line_length};
use crate::text::is_blank;

/// A fence that is one instruction of an architecture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fence {
    /// The earlier accesses that it orders.
    pub before: Kinds,
    /// The later accesses that it orders.
    pub after: Kinds,
    /// How it is written.
    pub text: &'static str,
}

const fn fence(before: Kinds, after: Kinds, text: &'static str) -> Fence {
    Fence { before, after, text }
}

const X86: [Fence; 3] = [fence(Writes, Writes, "SFENCE"), fence(Reads, Both, "LFENCE"), fence(Both, Both, "MFENCE")];
const X86_64: [Fence; 3] = [fence(Writes, Writes, "sfence"), fence(Reads, Both, "lfence"), fence(Both, Both, "mfence")];
const AARCH64: [Fence; 3] =
    [fence(Writes, Writes, "DMB ST"), fence(Reads, Both, "DMB LD"), fence(Both, Both, "DMB SY")];
const RISCV: [Fence; 9] = [
    fence(Reads, Reads, "fence r,r"),
    fence(Reads, Writes, "fence r,w"),
    fence(Writes, Reads, "fence w,r"),
    fence(Writes, Writes, "fence w,w"),
    fence(Reads, Both, "fence r,rw"),
    fence(Writes, Both, "fence w,rw"),
    fence(Both, Reads, "fence rw,r"),
    fence(Both, Writes, "fence rw,w"),
    fence(Both, Both, "fence rw,rw"),
];

/// The fences that a dialect has, weakest first. The native language has none of these.
pub fn fences(dialect: Dialect) -> &'static [Fence] {
    match dialect {
        Dialect::X86 => &X86,
        Dialect::X86_64 => &X86_64,
        Dialect::AArch64 => &AARCH64,
        Dialect::RiscV => &RISCV,
        _ => &[],
    }
}

/// A dialect's weakest fence that orders these kinds.
pub fn fence_covering(dialect: Dialect, before: Kinds, after: Kinds) -> Option<Fence> {
    let covers = |have: Kinds, need: Kinds| have == Both || have == need;
    fences(dialect).iter().copied().find(|fence| covers(fence.before, before) && covers(fence.after, after))
}

/// A fence to add to a thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Insertion {
    /// The thread.
    pub thread: ThreadId,
    /// The statement whose instruction it goes before, after any label. One past the last is the end.
    pub statement: usize,
    /// The earlier accesses that it must order.
    pub before: Kinds,
    /// The later accesses that it must order.
    pub after: Kinds,
}

/// Adds fences to the text that `program` was read from, in new rows of its code table.
///
/// Fences of different threads at one place share a row. Comments and alignment are kept. It gives
/// none for a program that was not read from this text, or a thread that has no statement.
pub fn insert_fences(source: &str, program: &Program, insertions: &[Insertion]) -> Option<String> {
    let table = Table::of(source, program)?;
    let mut new_cells: BTreeMap<usize, Vec<Vec<String>>> = BTreeMap::new();
    let mut edits: Vec<(Range<usize>, String)> = Vec::new();
    for insertion in insertions {
        let column = usize::from(insertion.thread);
        let mut text = fence_covering(program.dialect, insertion.before, insertion.after)?.text.to_owned();
        let statements = &program.threads.get(column)?.statements;
        let statement = statements.get(insertion.statement).or(statements.last())?;
        let labels = statement.span.start..instruction_start(source, statement)?;
        let goes_below = insertion.statement >= statements.len() || labels.end == statement.span.end;
        if !goes_below && !labels.is_empty() && edits.iter().all(|(moved, _)| *moved != labels) {
            text.insert_str(0, &source[labels.clone()]);
            edits.push((labels.clone(), blanked(&source[labels])));
        }
        let row = table.row_of(statement) + usize::from(goes_below);
        let cells = &mut new_cells.entry(row).or_insert_with(|| vec![Vec::new(); table.columns])[column];
        // What follows the row above comes before what precedes this one, and so before its label.
        cells.insert(if goes_below { 0 } else { cells.len() }, text);
    }
    edits.extend(new_cells.iter().map(|(&row, cells)| table.rows_before(row, cells)));
    edits.sort_by_key(|(span, _)| (span.start, span.end));
    let mut text = String::new();
    let mut done = 0;
    for (span, replacement) in edits {
        text.extend([source.get(done..span.start)?, &replacement]);
        done = span.end;
    }
    Some(text + &source[done..])
}

/// Where a cell's instruction starts, after its labels; the cell's end if it has none.
fn instruction_start(source: &str, statement: &Statement) -> Option<usize> {
    let mut scanner = Scanner::new(source.get(statement.span.clone())?);
    let mut start = 0;
    while scanner.label().is_some() && scanner.eat(":") {
        start = scanner.at;
    }
    Some(statement.span.start + start)
}

/// Spaces that take up the same room.
fn blanked(text: &str) -> String {
    text.chars().map(|character| if character.is_ascii_whitespace() { character } else { ' ' }).collect()
}

struct Table<'a> {
    source: &'a str,
    columns: usize,
    /// Where the `|` or `;` after each cell is, row by row, starting with the heading.
    separators: Vec<usize>,
    heading: usize,
}

impl<'a> Table<'a> {
    fn of(source: &'a str, program: &Program) -> Option<Table<'a>> {
        let mut scanner = Scanner::new(source);
        let (dialect, _) = super::header::read(&mut scanner).ok()?;
        super::init::read(&mut scanner, &mut super::Symbols::new(dialect)).ok()?;
        let mut table = Table { source, columns: program.threads.len(), separators: Vec::new(), heading: scanner.at };
        let statements = program.threads.iter().flat_map(|thread| &thread.statements);
        let ends: BTreeMap<usize, usize> =
            statements.map(|statement| (statement.span.start, statement.span.end)).collect();
        loop {
            if table.separators.len() < table.columns {
                scanner.word()?;
            } else if let Some(&end) = ends.get(&scanner.at) {
                scanner.advance(source.get(scanner.at..end)?.len());
            }
            if !matches!(scanner.peek(), b'|' | b';') {
                let is_whole = table.separators.len().checked_rem(table.columns) == Some(0)
                    && ends.range(scanner.at..).next().is_none();
                return is_whole.then_some(table);
            }
            table.separators.push(scanner.at);
            scanner.advance(1);
        }
    }

    fn row_of(&self, statement: &Statement) -> usize {
        self.separators.partition_point(|&at| at < statement.span.start) / self.columns
    }

    /// The edit that puts new rows before a row, below any comment that ends the line above.
    fn rows_before(&self, row: usize, cells: &[Vec<String>]) -> (Range<usize>, String) {
        let after = self.separators[row * self.columns - 1] + 1;
        let line = self.source[after..][..line_length(&self.source[after..])].trim_end_matches('\r');
        let tail = Scanner::new(line);
        let at = if tail.is_done() && tail.check_comments_closed().is_ok() { after + line.len() } else { after };
        let newline = if self.source.contains("\r\n") { "\r\n" } else { "\n" };
        let height = cells.iter().map(Vec::len).max().unwrap_or(0);
        let rows =
            (0..height).map(|index| newline.to_owned() + &self.row(cells.iter().map(|column| column.get(index))));
        (at..at, rows.collect())
    }

    /// A row that is laid out as the heading is.
    fn row<'c>(&self, cells: impl Iterator<Item = Option<&'c String>>) -> String {
        let before = &self.source[..self.heading];
        let mut start = before.trim_end_matches(|character| is_blank(character) && character != '\n').len();
        let mut row = String::new();
        for (cell, &end) in cells.zip(&self.separators) {
            let room = blanked(self.source[start..end].rsplit('\n').next().unwrap_or_default());
            let indent =
                self.source[start..end].chars().take_while(|&character| is_blank(character)).count().min(room.len());
            let text = cell.map_or("", String::as_str);
            let (indent, rest) = room.split_at(indent);
            let padding = if rest.contains('\t') {
                rest.trim_start_matches(' ')
            } else {
                rest.get(text.chars().count()..).unwrap_or(" ")
            };
            row.extend([indent, text, padding, &self.source[end..=end]]);
            start = end + 1;
        }
        row
    }
}
