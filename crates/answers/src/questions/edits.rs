//! Edits of a native program that follow its layout: a new line among lines, and `;` on one line.

use std::ops::Range;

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
    edits: Vec<(Range<usize>, Part, String)>,
}

impl<'a> Edits<'a> {
    pub fn new(source: &'a str) -> Edits<'a> {
        Edits { source, edits: Vec::new() }
    }

    pub fn insert(&mut self, at: usize, part: Part, text: impl Into<String>) {
        self.edits.push((at..at, part, text.into()));
    }

    pub fn replace(&mut self, span: Range<usize>, text: impl Into<String>) {
        self.edits.push((span, Part::Call, text.into()));
    }

    fn newline(&self) -> &'static str {
        ["\r\n", "\n", "\r"].into_iter().find(|newline| self.source.contains(newline)).unwrap_or("\n")
    }

    fn line_start(&self, at: usize) -> usize {
        self.source[..at].rfind(['\n', '\r']).map_or(0, |newline| newline + 1)
    }

    /// The blanks before `at`, if nothing else is before it on its line.
    pub fn indent(&self, at: usize) -> Option<&'a str> {
        Some(&self.source[self.line_start(at)..at]).filter(|before| before.trim().is_empty())
    }

    /// Where the line ends, if nothing but a comment follows `at` on it.
    fn line_end(&self, at: usize) -> Option<usize> {
        let rest = self.source[at..].split(['\n', '\r']).next().unwrap_or_default();
        let tail = rest.trim_start_matches(|character: char| character.is_whitespace() || character == ';');
        (tail.is_empty() || tail.starts_with('#') || tail.starts_with("//")).then_some(at + rest.len())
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
            let separator = if before.ends_with(['{', ';', ':']) { "" } else { ";" };
            let padding = if before.len() == at && before.ends_with('{') { " " } else { "" };
            self.insert(before.len(), Part::Statement, format!("{separator} {text}{padding}"));
        } else {
            self.insert(at, Part::Statement, format!("{text}; "));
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
        let starts = self.source[span.clone()].match_indices(['\n', '\r']).map(|(newline, _)| span.start + newline + 1);
        for start in starts.filter(|&start| !self.source[start..].starts_with(['\n', '\r'])).collect::<Vec<_>>() {
            self.insert(start, Part::Indent, step);
        }
        self.insert(end, Part::BlockEnd, format!("{newline}{indent}}}"));
    }

    /// The edited text; none if two edits overlap.
    pub fn finish(mut self) -> Option<String> {
        self.edits.sort_by_key(|(span, part, _)| (span.start, span.end, *part));
        let (mut text, mut done) = (String::with_capacity(self.source.len() + 64), 0);
        for (span, _, replacement) in &self.edits {
            text.extend([self.source.get(done..span.start)?, replacement]);
            done = span.end;
        }
        Some(text + &self.source[done..])
    }
}
