//! How threads lie on the page: one under another below headings, or side by side in columns.
//!
//! The parser gets each thread's tokens in one run, whatever the layout. They keep their own places
//! in the text, so every line and column that is reported is the person's.

mod gaps;
mod heading;
mod ruled;
mod table;

use std::collections::BTreeSet;
use std::ops::Range;

use super::lexer::{Kind, Lexeme, Lexer};
use super::{SECTIONS, starts_section};
use crate::Diagnostic;
use crate::text::splice;
pub(super) use heading::thread_name;
use table::Table;

/// One line's tokens, without its newline.
struct Line<'a> {
    span: Range<usize>,
    tokens: Vec<Lexeme<'a>>,
}

/// The lines of a program, and the cells of those that stand in columns.
#[derive(Default)]
pub struct Layout<'a> {
    source: &'a str,
    tables: Vec<Table<'a>>,
    goto_targets: BTreeSet<&'a str>,
}

/// A text as the parser and the editor take it.
pub(super) struct Arranged<'a> {
    /// Thread by thread. What only draws a table is a comment.
    pub(super) tokens: Vec<Lexeme<'a>>,
    pub(super) layout: Layout<'a>,
    /// The first row whose cells could not be told apart.
    pub(super) error: Option<Diagnostic>,
}

pub(super) fn arrange(source: &str) -> Arranged<'_> {
    let layout = Layout { source, tables: Vec::new(), goto_targets: goto_targets(source) };
    let mut arranged = Arranged { tokens: Vec::new(), layout, error: None };
    let mut lexer = Lexer::new(source);
    let mut context = Context::default();
    let mut open_table: Option<(heading::Row<'_>, Vec<Line<'_>>)> = None;
    while let Some((mut line, newline)) = next_line(&mut lexer) {
        let labels = &arranged.layout.goto_targets;
        let headings = if context.may_start_thread() { heading::find(source, &mut line, labels) } else { None };
        if let Some((row, lines)) = open_table.take_if(|_| headings.is_some() || starts_section(&line.tokens)) {
            arranged.add_table(&row, lines);
        }
        lexer.is_under_heading |= headings.is_some();
        context.pass(&line.tokens);
        match (headings, &mut open_table) {
            (Some(row), _) if row.columns > 1 => open_table = Some((row, vec![line])),
            (_, Some((_, lines))) => lines.push(line),
            _ => arranged.tokens.extend(line.tokens.into_iter().chain(newline)),
        }
    }
    if let Some((row, lines)) = open_table {
        arranged.add_table(&row, lines);
    }
    arranged
}

fn next_line<'a>(lexer: &mut Lexer<'a>) -> Option<(Line<'a>, Option<Lexeme<'a>>)> {
    let start = lexer.offset();
    let mut tokens = Vec::new();
    for token in lexer.by_ref() {
        if token.kind == Kind::Newline {
            return Some((Line { span: start..token.span.start, tokens }, Some(token)));
        }
        tokens.push(token);
    }
    let end = tokens.last()?.span.end;
    Some((Line { span: start..end, tokens }, None))
}

/// `T1:` is a label, and no heading, if something goes to it.
fn goto_targets(source: &str) -> BTreeSet<&str> {
    if !source.contains("goto") {
        return BTreeSet::new();
    }
    let pairs = Lexer::new(source).zip(Lexer::new(source).skip(1));
    pairs.filter(|(keyword, _)| keyword.text == "goto").map(|(_, label)| label.text).collect()
}

/// Whether the lines so far leave something open, as `exists` does above a line that starts `P1:r1`.
#[derive(Default)]
struct Context {
    open_brackets: usize,
    goes_on: bool,
    in_section: bool,
}

impl Context {
    fn may_start_thread(&self) -> bool {
        self.open_brackets == 0 && !self.goes_on
    }

    fn pass(&mut self, tokens: &[Lexeme<'_>]) {
        self.in_section &= !self.may_start_thread();
        for token in tokens.iter().filter(|token| token.kind != Kind::Comment) {
            self.open_brackets = self.open_brackets.saturating_add_signed(token.nesting());
            self.in_section |= SECTIONS.contains(&token.text);
            self.goes_on = match (token.kind, token.text) {
                (Kind::Symbol, ";" | "}" | ")" | "]" | "++" | "--") => false,
                // In a thread these end a label or a row. In a condition they are operators.
                (Kind::Symbol, ":" | "|" | "||") => self.in_section,
                (Kind::Symbol, _) | (Kind::Word, "exists" | "forbidden" | "forall" | "and" | "or") => true,
                _ => false,
            };
        }
    }
}

impl<'a> Arranged<'a> {
    fn add_table(&mut self, headings: &heading::Row<'a>, mut lines: Vec<Line<'a>>) {
        let source = self.layout.source;
        let (cells, unclear) = match headings.rule {
            Some(rule) => ruled::split(source, &mut lines, headings.columns, rule),
            None => gaps::split(source, &mut lines, headings.columns),
        };
        if let Some(span) = unclear.filter(|_| self.error.is_none()) {
            let error = Diagnostic::new(source, span, "it is not clear which thread's column this stands in");
            self.error = Some(error.suggesting(match headings.rule {
                Some(rule) => format!("write one `{rule}` between columns, and brackets round any other"),
                None => "line it up under its heading, or write `|` between the columns of every row".to_owned(),
            }));
        }
        let mut threads = vec![Vec::new(); headings.columns];
        for cell in &cells {
            let tokens = &lines[cell.row].tokens[cell.tokens.clone()];
            let newline = tokens.last().map(|last| Lexeme {
                kind: Kind::Newline,
                text: "\n",
                span: last.span.end..last.span.end,
                line: last.line,
            });
            threads[cell.column].extend(tokens.iter().cloned().chain(newline));
        }
        let remarks = threads.split_off(headings.columns - usize::from(headings.has_comments));
        let remarks = remarks.into_iter().flatten().filter(|token| token.kind != Kind::Newline);
        self.tokens.extend(remarks.map(|token| Lexeme { kind: Kind::Comment, ..token }));
        let is_empty = |thread: &&Vec<Lexeme<'a>>| {
            thread.iter().all(|token| matches!(token.kind, Kind::Heading | Kind::Newline | Kind::Comment))
        };
        if let Some([heading, ..]) = threads.iter().find(is_empty).map(Vec::as_slice).filter(|_| self.error.is_none()) {
            let error = Diagnostic::new(source, heading.span.clone(), "nothing stands under this heading");
            self.error = Some(error.suggesting("line its statements up under it, or write `|` between the columns"));
        }
        self.tokens.extend(threads.into_iter().flatten());
        self.layout.tables.push(Table::new(source, headings, &lines, &cells));
        let outside_cells = lines.iter().enumerate().flat_map(|(row, line)| {
            let own =
                &cells[cells.partition_point(|cell| cell.row < row)..cells.partition_point(|cell| cell.row <= row)];
            let is_outside = move |(index, _): &(usize, _)| own.iter().all(|cell| !cell.tokens.contains(index));
            line.tokens.iter().enumerate().filter(is_outside)
        });
        self.tokens.extend(outside_cells.map(|(_, token)| Lexeme { kind: Kind::Comment, ..token.clone() }));
    }
}

/// Some of a row's tokens, and the column that they stand in.
#[derive(PartialEq, Eq)]
struct Cell {
    row: usize,
    column: usize,
    tokens: Range<usize>,
}

impl Line<'_> {
    fn has_code(&self) -> bool {
        self.tokens.iter().any(|token| token.kind != Kind::Comment)
    }
}

impl<'a> Line<'a> {
    /// Ends the line's last comment at `at`, and reads what follows as code: it is another thread's cell.
    fn end_comment(&mut self, source: &'a str, at: usize) {
        let Some(comment) = self.tokens.last_mut() else { return };
        let rest = Lexer::within(source, at..comment.span.end, comment.line);
        comment.text = source[comment.span.start..at].trim_end();
        comment.span.end = comment.span.start + comment.text.len();
        self.tokens.extend(rest);
    }

    /// The comment that runs to the end of the line.
    fn last_comment(&self) -> Option<&Lexeme<'a>> {
        self.tokens
            .last()
            .filter(|last| last.kind == Kind::Comment && (last.text.starts_with("//") || last.text.starts_with('#')))
    }
}

impl<'a> Layout<'a> {
    /// The layout of a program. One of herd's files is only lines here, since its table has other rules.
    pub fn of(source: &'a str) -> Layout<'a> {
        if crate::herd::recognises(source) { Layout { source, ..Layout::default() } } else { arrange(source).layout }
    }

    /// Whether any threads stand side by side.
    pub fn has_columns(&self) -> bool {
        !self.tables.is_empty()
    }

    pub(super) fn is_goto_target(&self, label: &str) -> bool {
        self.goto_targets.contains(label)
    }

    fn table_at(&self, at: usize) -> Option<&Table<'a>> {
        let before = self.tables.partition_point(|table| table.span().start <= at);
        self.tables[..before].last().filter(|table| at <= table.span().end)
    }

    /// The line that holds a place, without its newline. In columns it is the cell, with its indent.
    pub fn line_around(&self, at: usize) -> Range<usize> {
        self.table_at(at).and_then(|table| table.cell_at(at)).unwrap_or_else(|| {
            let start = self.source[..at].rfind(['\n', '\r']).map_or(0, |newline| newline + 1);
            start..self.source[at..].find(['\n', '\r']).map_or(self.source.len(), |length| at + length)
        })
    }

    /// A span's part of each line that is not empty. In columns, only the column that it starts in counts.
    pub fn lines_in(&self, span: Range<usize>) -> Vec<Range<usize>> {
        if let Some(table) = self.table_at(span.start) {
            return table.column_within(&span);
        }
        let mut start = span.start;
        let lines = self.source[span].split(['\n', '\r']).map(|line| {
            start += line.len() + 1;
            start - line.len() - 1..start - 1
        });
        lines.filter(|line| !line.is_empty()).collect()
    }

    /// The text with each span replaced; none if they overlap or are out of order. In columns, a newline
    /// starts a row, and the columns are lined up again.
    pub fn rewrite(&self, edits: Vec<(Range<usize>, String)>) -> Option<String> {
        let mut merged = Vec::new();
        let mut rest = &edits[..];
        while let [first, ..] = rest {
            let Some(table) = self.table_at(first.0.start) else {
                merged.push(first.clone());
                rest = &rest[1..];
                continue;
            };
            let count = rest.iter().take_while(|(span, _)| span.start <= table.span().end).count();
            merged.push((table.span(), table.rewrite(&rest[..count])?));
            rest = &rest[count..];
        }
        splice(self.source, 0..self.source.len(), &merged)
    }
}
