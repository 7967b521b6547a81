//! Text to tokens. It never fails, so that the editor can colour whatever is typed.

use std::ops::Range;

use crate::text::is_blank;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Word,
    Number,
    Symbol,
    /// The rest of the line after `name`.
    Title,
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

pub(crate) struct Lexer<'a> {
    source: &'a str,
    at: usize,
    line: u32,
    open_brackets: usize,
    starts_statement: bool,
    title_follows: bool,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(source: &'a str) -> Lexer<'a> {
        Lexer { source, at: 0, line: 1, open_brackets: 0, starts_statement: true, title_follows: false }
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
            _ if self.title_follows => (Kind::Title, title(line()).len(), None),
            [b'0'..=b'9', ..] => (Kind::Number, word(), None),
            _ if first.is_alphabetic() || first == '_' => (Kind::Word, word(), None),
            _ => symbol(rest, first),
        }
    }

    /// `name` is a keyword only where a part of the file may start.
    fn track(&mut self, kind: Kind, text: &str) {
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
