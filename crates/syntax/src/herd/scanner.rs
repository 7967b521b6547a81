//! A cursor over the text that always stands at a token.

use std::ops::Range;

use super::Result;
use crate::Diagnostic;
use crate::limits::Limit;
use crate::text::{inside_fence, is_blank};

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    pub source: &'a str,
    /// Where the next token starts.
    pub at: usize,
    /// Where the last token ended.
    pub end: usize,
    /// Whether `(*x)` is code.
    pub is_c: bool,
    unclosed_comment: Option<usize>,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a str) -> Scanner<'a> {
        let inside = inside_fence(source);
        let mut scanner =
            Scanner { source: &source[..inside.end], at: inside.start, end: 0, is_c: false, unclosed_comment: None };
        scanner.advance(0);
        scanner
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.source.as_bytes()[self.at..]
    }

    /// The next token's first byte, or 0 at the end.
    pub fn peek(&self) -> u8 {
        self.source.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    pub fn is_done(&self) -> bool {
        self.at == self.source.len()
    }

    /// Passes a token of so many bytes, and the spaces and comments after it.
    pub fn advance(&mut self, length: usize) {
        self.at += length;
        self.end = self.at;
        loop {
            self.at += self.rest().iter().take_while(|byte| byte.is_ascii_whitespace()).count();
            if !matches!(self.peek(), b'(' | b'/' | 0x80..) || !self.skip_comment_or_wide_space() {
                return;
            }
        }
    }

    fn skip_comment_or_wide_space(&mut self) -> bool {
        let rest = &self.source[self.at..];
        self.at += match comment(rest) {
            _ if self.is_c && super::c::starts_with_dereference(rest) => 0,
            Some(Comment::Closed(length)) => length,
            Some(Comment::Unclosed) => {
                self.unclosed_comment = Some(self.at);
                rest.len()
            }
            None => rest.len() - rest.trim_start_matches(is_blank).len(),
        };
        self.source.len() - self.at < rest.len()
    }

    /// Goes on from a place that the caller found in the raw text.
    pub fn resume_at(&mut self, at: usize) {
        self.at = at;
        self.unclosed_comment = None;
        self.advance(0);
    }

    pub fn check_comments_closed(&self) -> Result<()> {
        self.unclosed_comment.map_or(Ok(()), |start| Err(self.error(start..start + 2, "this comment is never closed")))
    }

    #[inline]
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token.as_bytes());
        if found {
            self.advance(token.len());
        }
        found
    }

    #[inline]
    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// The name that stands next, or nothing.
    pub fn peek_word(&self) -> &'a str {
        if self.peek().is_ascii_digit() { "" } else { self.peek_run() }
    }

    fn peek_run(&self) -> &'a str {
        &self.source[self.at..self.at + self.rest().iter().take_while(|&&byte| is_word_byte(byte)).count()]
    }

    pub fn word(&mut self) -> Option<&'a str> {
        let word = self.peek_word();
        (!word.is_empty()).then(|| {
            self.advance(word.len());
            word
        })
    }

    /// Reads a label's name, which may start with a digit.
    pub fn label(&mut self) -> Option<&'a str> {
        let name = self.peek_run();
        (!name.is_empty()).then(|| {
            self.advance(name.len());
            name
        })
    }

    /// The spaces and comments between the last token and the next.
    pub fn gap(&self) -> &'a str {
        &self.source[self.end..self.at]
    }

    pub fn expect_word(&mut self, what: &str) -> Result<&'a str> {
        self.word().ok_or_else(|| self.expected(what))
    }

    /// Passes a keyword, in either letter case.
    pub fn eat_word(&mut self, keyword: &str) -> bool {
        let found = self.peek_word().eq_ignore_ascii_case(keyword);
        if found {
            self.advance(keyword.len());
        }
        found
    }

    pub fn eat_minus(&mut self) -> bool {
        self.eat("-") || self.eat("−")
    }

    pub fn at_number(&self) -> bool {
        matches!(self.peek(), b'0'..=b'9' | b'-' | b'+') || self.rest().starts_with("−".as_bytes())
    }

    /// A signed or unsigned 64-bit number, in decimal, hexadecimal or binary.
    pub fn number(&mut self) -> Result<i64> {
        let start = self.at;
        let negative = !self.eat("+") && self.eat_minus();
        if !self.peek().is_ascii_digit() {
            return Err(self.expected("a number"));
        }
        let text = self.peek_run();
        self.advance(text.len());
        let magnitude = match text.as_bytes() {
            // As Intel's manuals write it.
            [.., b'h' | b'H'] => u64::from_str_radix(&text[..text.len() - 1], 16),
            [b'0', b'x' | b'X', ..] => u64::from_str_radix(&text[2..], 16),
            [b'0', b'b' | b'B', ..] => u64::from_str_radix(&text[2..], 2),
            _ => text.parse(),
        };
        match magnitude {
            Ok(magnitude) if !negative => Ok(magnitude as i64),
            Ok(magnitude) if magnitude <= 1 << 63 => Ok((magnitude as i64).wrapping_neg()),
            _ => Err(self.error_from(start, format!("`{}` is not a number of at most 64 bits", shortened(text)))),
        }
    }

    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.source, span, message)
    }

    /// An error about everything read since `start`.
    pub fn error_from(&self, start: usize, message: impl Into<String>) -> Diagnostic {
        self.error(start..self.end, message)
    }

    /// Refuses what has been read since `start` if it brings a count past its limit.
    pub fn check_limit(&self, limit: Limit, count: usize, start: usize) -> Result<()> {
        limit.check(count, self.source, &(start..self.end))
    }

    /// An error about the next token.
    #[cold]
    pub fn expected(&self, what: &str) -> Diagnostic {
        let Some(next) = self.source[self.at..].chars().next() else {
            return self.error(self.end..self.end, format!("expected {what}, but the file ends"));
        };
        let span = self.at..self.at + self.peek_run().len().max(next.len_utf8());
        let found = if next.is_control() {
            next.escape_debug().to_string()
        } else {
            shortened(&self.source[span.clone()]).to_owned()
        };
        self.error(span, format!("expected {what}, found `{found}`"))
    }
}

pub(super) enum Comment {
    /// Its length.
    Closed(usize),
    Unclosed,
}

/// The comment that a text starts with.
pub(super) fn comment(text: &str) -> Option<Comment> {
    let length = match text.as_bytes() {
        [b'(', b'*', ..] => nested_comment_length(text.as_bytes()),
        [b'/', b'*', ..] => text[2..].find("*/").map(|inside| inside + 4),
        [b'/', b'/', ..] => Some(line_length(text)),
        _ => return None,
    };
    Some(length.map_or(Comment::Unclosed, Comment::Closed))
}

fn nested_comment_length(text: &[u8]) -> Option<usize> {
    let mut at = 2;
    let mut depth = 1_usize;
    while depth > 0 {
        (at, depth) = match text.get(at..at + 2)? {
            b"(*" => (at + 2, depth + 1),
            b"*)" => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    Some(at)
}

/// The length of a text's first line, without its newline.
pub(super) fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

pub(super) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'.'
}

/// As much of a word as a message should quote.
pub(super) fn shortened(word: &str) -> &str {
    &word[..word.floor_char_boundary(48)]
}

/// Room for any mnemonic or register name.
pub(super) type WordBuffer = [u8; 24];

/// A word in lower case, without allocating. One that is too long to mean anything becomes empty.
pub(super) fn lower<'b>(word: &str, buffer: &'b mut WordBuffer) -> &'b str {
    let Some(room) = buffer.get_mut(..word.len()) else { return "" };
    room.iter_mut().zip(word.bytes()).for_each(|(to, from)| *to = from.to_ascii_lowercase());
    str::from_utf8(room).unwrap_or_default()
}
