//! Edits of a program that follow its layout: a new line among lines, and `;` on one line.

use std::ops::Range;

use fencepost_core::program::{Statement, Thread};
use fencepost_syntax::Layout;

/// What is inserted, in the order in which insertions at one place are made.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Bracket,
    BlockEnd,
    Indent,
    Statement,
    BlockStart,
    Call,
}

pub(super) struct Edits<'a> {
    source: &'a str,
    layout: Layout<'a>,
    edits: Vec<(Range<usize>, Part, String)>,
}

impl<'a> Edits<'a> {
    pub fn new(source: &'a str) -> Edits<'a> {
        Edits { source, layout: Layout::of(source), edits: Vec::new() }
    }

    pub fn insert(&mut self, at: usize, part: Part, text: impl Into<String>) {
        self.edits.push((at..at, part, text.into()));
    }

    pub fn replace(&mut self, span: Range<usize>, text: impl Into<String>) {
        self.edits.push((span, Part::Call, text.into()));
    }

    pub fn newline(&self) -> &'static str {
        ["\r\n", "\n", "\r"].into_iter().find(|newline| self.source.contains(newline)).unwrap_or("\n")
    }

    /// The blanks before `at`, if nothing else is before it on its line.
    pub fn indent(&self, at: usize) -> Option<&'a str> {
        Some(&self.source[self.layout.line_around(at).start.min(at)..at]).filter(|before| before.trim().is_empty())
    }

    /// Where the line ends, if nothing but a comment follows `at` on it.
    fn line_end(&self, at: usize) -> Option<usize> {
        let rest = &self.source[at..self.layout.line_around(at).end.max(at)];
        let tail = rest.trim_start_matches(|character: char| character.is_whitespace() || character == ';');
        (tail.is_empty() || tail.starts_with('#') || tail.starts_with("//")).then_some(at + rest.len())
    }

    /// One level of the indentation of these threads.
    pub fn step(&self, threads: &[Thread]) -> &'a str {
        let outermost = threads.iter().flat_map(|thread| &thread.statements).filter(|statement| statement.depth == 0);
        let mut indents = outermost.filter_map(|statement| self.indent(statement.span.start));
        indents.find(|indent| !indent.is_empty()).unwrap_or("  ")
    }

    /// The indentation for a new statement between two lines of a listing.
    pub fn indent_between(&self, above: &Statement, below: &Statement, step: &str) -> String {
        let is_outdented = below.text.starts_with('}') || below.text.ends_with(':');
        let own = self.indent(below.span.start).unwrap_or_default();
        match self.indent(above.span.start) {
            _ if !is_outdented => own.to_owned(),
            Some(indent) if !above.text.ends_with(['{', ':']) => indent.to_owned(),
            _ => format!("{own}{step}"),
        }
    }

    /// Adds a statement before the one at `at`. A line of its own is indented by `indent`, and goes
    /// straight after the statement that ends at `above`, so that no comment is parted from its line.
    pub fn add_statement(&mut self, above: usize, at: usize, indent: &str, text: &str) {
        if self.indent(at).is_some() {
            let end = self.line_end(above).unwrap_or(above);
            return self.insert(end, Part::Statement, format!("{}{indent}{text}", self.newline()));
        }
        let before = self.source[..at].trim_end();
        if self.source[at..].starts_with('}') {
            let is_second =
                self.edits.iter().any(|(span, part, _)| span.start == before.len() && *part == Part::Statement);
            let separator = if before.ends_with(['{', ';', ':']) && !is_second { "" } else { ";" };
            let padding = if before.len() == at && before.ends_with('{') { " " } else { "" };
            self.insert(before.len(), Part::Statement, format!("{separator} {text}{padding}"));
        } else {
            self.insert(at, Part::Statement, format!("{}; ", text.trim_end_matches(';')));
        }
    }

    /// Puts whole statements in a block, and moves them in by `step` if they have their lines to themselves.
    pub fn enclose(&mut self, span: Range<usize>, head: &str, step: &str) {
        let Some((indent, end)) = self.indent(span.start).zip(self.line_end(span.end)) else {
            self.insert(span.start, Part::BlockStart, format!("{head} {{ "));
            return self.insert(span.end, Part::BlockEnd, " }");
        };
        let newline = self.newline();
        self.insert(span.start, Part::BlockStart, format!("{head} {{{newline}{indent}{step}"));
        for line in self.layout.lines_in(span).into_iter().skip(1) {
            self.insert(line.start, Part::Indent, step);
        }
        self.insert(end, Part::BlockEnd, format!("{newline}{indent}}}"));
    }

    /// The edited text; none if two edits overlap.
    pub fn finish(mut self) -> Option<String> {
        self.edits.sort_by_key(|(span, part, _)| (span.start, span.end, *part));
        self.layout.rewrite(self.edits.into_iter().map(|(span, _, text)| (span, text)).collect())
    }
}
