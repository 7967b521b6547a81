//! The listing, which shows a thread a line at a time.
//!
//! Every block has its braces there, even if the source leaves them out. A brace that was not typed
//! is in a line's text, and not in its span.

use fencepost_core::program::Statement as Line;

use super::{Parser, Result};
use crate::limits;
use crate::native::lexer::Kind;

/// Where a line of the listing starts.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub(super) token: usize,
    /// Whether it closes a block that has no braces.
    pub(super) adds_brace: bool,
}

impl Parser<'_> {
    /// A line that starts with the next token.
    pub(super) fn line_start(&self) -> Start {
        Start { token: self.at, adds_brace: false }
    }

    /// Adds the tokens from `start` up to the cursor, with one space for each gap, and then `ending`.
    pub(super) fn list_line(&mut self, start: Start, ending: &str) -> Result<()> {
        let mut text = String::from(if start.adds_brace { "}" } else { "" });
        let mut tokens =
            self.tokens[start.token..self.at].iter().filter(|token| token.kind != Kind::Newline).peekable();
        let (span, line) = match tokens.peek() {
            Some(first) => (self.since(first.span.start), first.line),
            None => (self.previous().span.end..self.previous().span.end, self.previous().line),
        };
        limits::STATEMENTS.check(self.listing.len() + 1, self.source, &span)?;
        let mut end = 0;
        for token in tokens {
            let typed = &self.source[token.span.clone()];
            text.push_str(if token.span.start > end && !text.is_empty() { " " } else { "" });
            text.push_str(if typed.is_ascii() { typed } else { token.text });
            end = token.span.end;
        }
        self.listing.push(Line { text: text + ending, span, line, depth: self.depth });
        Ok(())
    }

    /// Lists a statement that must end here.
    pub(super) fn end_line(&mut self, start: Start) -> Result<()> {
        if self.at_statement_end() || self.peek().text == "else" {
            return self.list_line(start, "");
        }
        let error = self.unexpected("the end of the statement");
        Err(match self.peek().text {
            "++" | "--" => error.suggesting("`++` and `--` are statements of their own"),
            "=" if self.listing_starts_with(start, &["assert", "assume", "await"]) => error,
            "=" => error.suggesting("make each assignment a statement of its own, or compare with `==`"),
            _ if self.peek().kind == Kind::Word || self.peek().text == "," => {
                error.suggesting("a new line or `;` goes between statements")
            }
            _ => error,
        })
    }

    fn listing_starts_with(&self, start: Start, words: &[&str]) -> bool {
        words.contains(&self.tokens[start.token].text)
    }
}
