//! Text to tokens. It never fails, so that the editor can colour whatever is typed.

use std::ops::Range;

use crate::text::{inside_fence, is_blank};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Word,
    Number,
    Symbol,
    /// The rest of the line after `name`.
    Title,
    /// Such as `P1:` or `Thread 1`. The layout makes it out of other tokens.
    Heading,
    Comment,
    Newline,
    Invalid,
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Lexeme<'a> {
    pub(crate) kind: Kind,
    /// What it says; for a symbol with several spellings, C's.
    pub(crate) text: &'a str,
    pub(crate) span: Range<usize>,
    pub(crate) line: u32,
}

impl Lexeme<'_> {
    /// 1 for an opening bracket, -1 for a closing one, and 0 for anything else.
    pub(crate) fn nesting(&self) -> isize {
        match (self.kind, self.text) {
            (Kind::Symbol, "{" | "(" | "[") => 1,
            (Kind::Symbol, "}" | ")" | "]") => -1,
            _ => 0,
        }
    }
}

pub(crate) struct Lexer<'a> {
    source: &'a str,
    at: usize,
    line: u32,
    open_brackets: usize,
    starts_statement: bool,
    starts_line: bool,
    title_follows: bool,
    /// Under a heading no brace shows that `name = 1` is in a thread.
    pub(crate) is_under_heading: bool,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(source: &'a str) -> Lexer<'a> {
        let inside = inside_fence(source);
        let line = source[..inside.start].matches('\n').count() as u32 + 1;
        Lexer { is_under_heading: false, ..Lexer::within(source, inside, line) }
    }

    /// Reads a part of a thread, which starts on the given line.
    pub(crate) fn within(source: &'a str, part: Range<usize>, line: u32) -> Lexer<'a> {
        Lexer {
            source: &source[..part.end],
            at: part.start,
            line,
            open_brackets: 0,
            starts_statement: true,
            starts_line: true,
            title_follows: false,
            is_under_heading: true,
        }
    }

    /// Where the last token ended.
    pub(crate) fn offset(&self) -> usize {
        self.at
    }

    /// The kind and length of the token at the front of `rest`, and its plain spelling if it has another.
    fn measure(&self, rest: &'a str, first: char) -> (Kind, usize, Option<&'static str>) {
        let line = || &rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())];
        let word =
            || rest.find(|character: char| !character.is_alphanumeric() && character != '_').unwrap_or(rest.len());
        match rest.as_bytes() {
            [b'\r', b'\n', ..] => (Kind::Newline, 2, None),
            [b'\n' | b'\r', ..] => (Kind::Newline, 1, None),
            [b'#', ..] | [b'/', b'/', ..] => (Kind::Comment, line().len(), None),
            [b'/', b'*', ..] => {
                rest[2..].find("*/").map_or((Kind::Invalid, rest.len(), None), |end| (Kind::Comment, end + 4, None))
            }
            _ if self.title_follows && (first.is_alphanumeric() || !self.is_under_heading) => {
                (Kind::Title, title(line()).len(), None)
            }
            _ if self.starts_line && !first.is_alphanumeric() && is_underline(line()) => {
                (Kind::Comment, line().len(), None)
            }
            [b'0'..=b'9', ..] => (Kind::Number, word(), None),
            _ if first.is_alphabetic() || first == '_' => (Kind::Word, word(), None),
            _ => symbol(rest, first),
        }
    }

    /// `name` is a keyword only where a part of the file may start.
    fn track(&mut self, kind: Kind, text: &str) {
        self.starts_line = kind == Kind::Newline;
        match (kind, text) {
            (Kind::Comment, _) => return,
            (Kind::Symbol, "{" | "(") => self.open_brackets += 1,
            (Kind::Symbol, "}" | ")") => self.open_brackets = self.open_brackets.saturating_sub(1),
            _ => {}
        }
        self.title_follows = self.starts_statement && self.open_brackets == 0 && text == "name";
        self.starts_statement = kind == Kind::Newline || text == ";";
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Lexeme<'a>;

    fn next(&mut self) -> Option<Lexeme<'a>> {
        let rest = self.source[self.at..]
            .trim_start_matches(|character| !matches!(character, '\n' | '\r') && is_blank(character));
        let (kind, length, plain) = self.measure(rest, rest.chars().next()?);
        let start = self.source.len() - rest.len();
        let lexeme =
            Lexeme { kind, text: plain.unwrap_or(&rest[..length]), span: start..start + length, line: self.line };
        self.at = lexeme.span.end;
        if matches!(kind, Kind::Newline | Kind::Comment) {
            self.line += lexeme.text.matches('\n').count() as u32;
        }
        self.track(kind, lexeme.text);
        Some(lexeme)
    }
}

/// Whether a line only draws a table, as `----+----` does under headings.
fn is_underline(line: &str) -> bool {
    let draws = |character: char| "-=+|:−─┼│".contains(character) || is_blank(character);
    line.chars().all(draws) && ["--", "===", "−−", "───", ":-"].iter().any(|stroke| line.contains(stroke))
}

/// A line without its comment. A `#` starts one only after a gap, so that `bug#12` is a name.
fn title(line: &str) -> &str {
    let hash = line.match_indices('#').map(|(at, _)| at).find(|&at| line[..at].ends_with(is_blank));
    let end = [line.find("//"), line.find("/*"), hash].into_iter().flatten().min().unwrap_or(line.len());
    line[..end].trim_end_matches(is_blank)
}

fn symbol(rest: &str, first: char) -> (Kind, usize, Option<&'static str>) {
    let (length, plain) = match rest.as_bytes() {
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => (3, None),
        [b':', b'=', ..] => (2, Some("=")),
        [b'/', b'\\', ..] => (2, Some("&&")),
        [b'\\', b'/', ..] => (2, Some("||")),
        [b'=' | b'!' | b'<' | b'>' | b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^', b'=', ..] => (2, None),
        [one @ (b'&' | b'|' | b'<' | b'>' | b'+' | b'-'), two, ..] if one == two => (2, None),
        [one, ..] if b"{}()[],;:?=!~<>+-*/%&|^".contains(one) => (1, None),
        _ => match typographic(first) {
            "-" if rest[first.len_utf8()..].starts_with('=') => (first.len_utf8() + 1, Some("-=")),
            "-" if rest[first.len_utf8()..].starts_with(first) => (first.len_utf8() * 2, Some("--")),
            "" => return (Kind::Invalid, first.len_utf8(), None),
            plain => (first.len_utf8(), Some(plain)),
        },
    };
    (Kind::Symbol, length, plain)
}

/// The symbol that a typesetter's character stands for, or nothing.
fn typographic(character: char) -> &'static str {
    match character {
        '−' | '–' | '‐' | '‑' => "-",
        '∧' => "&&",
        '∨' => "||",
        '¬' => "!",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        '×' | '∗' => "*",
        '←' | '≔' => "=",
        _ => "",
    }
}
