//! The plain loads and stores in a native statement's text.

use std::ops::Range;

use fencepost_syntax::{FUNCTIONS, Token, TokenKind};

/// The mention of a location in a plain access.
pub(super) struct Place {
    pub span: Range<usize>,
    /// For a store, where the value's text starts.
    pub value: Option<usize>,
}

/// One statement's tokens, without comments.
pub(super) struct Words<'a> {
    pub source: &'a str,
    pub tokens: &'a [Token],
}

impl Words<'_> {
    fn text(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| &self.source[token.span.clone()])
    }

    /// Whether the token at `index` starts an operand, so that a `*` or `&` there is a prefix.
    fn is_prefix(&self, index: usize) -> bool {
        let before = index.wrapping_sub(1);
        let is_value =
            |token: &Token| matches!(token.kind, TokenKind::Register | TokenKind::Location | TokenKind::Number);
        !self.tokens.get(before).is_some_and(is_value) && !matches!(self.text(before), ")" | "]")
    }

    /// The token after the bracket that closes the one at `open`.
    fn past_brackets(&self, open: usize) -> usize {
        let mut depth = 0;
        let closes = |&index: &usize| {
            depth +=
                i32::from(matches!(self.text(index), "(" | "[")) - i32::from(matches!(self.text(index), ")" | "]"));
            depth == 0
        };
        (open..self.tokens.len()).find(closes).map_or(self.tokens.len(), |close| close + 1)
    }

    /// The token after the operand that starts at `index`.
    fn past_operand(&self, mut index: usize) -> usize {
        while matches!(self.text(index), "*" | "&" | "-" | "+" | "!" | "~") {
            index += 1;
        }
        index += usize::from(self.text(index) != "(");
        while matches!(self.text(index), "(" | "[") {
            index = self.past_brackets(index);
        }
        index.min(self.tokens.len())
    }

    fn starts_place(&self, index: usize) -> bool {
        let before = index.wrapping_sub(1);
        let is_mention = match self.tokens[index].kind {
            TokenKind::Location => true,
            TokenKind::Register => self.text(index + 1) == "[",
            _ => self.text(index) == "*" && self.is_prefix(index),
        };
        let is_operand_of_call = self.text(before) == "(" && FUNCTIONS.contains(&self.text(index.wrapping_sub(2)));
        is_mention && !is_operand_of_call && !(self.text(before) == "&" && self.is_prefix(before))
    }

    /// The places in the order of their text. The target of `+=` or `++` is left out, being both loaded and stored.
    pub fn places(&self) -> Vec<Place> {
        if self.tokens.first().is_some_and(|first| {
            first.kind == TokenKind::Keyword && matches!(self.text(0), "with" | "acquire" | "release")
        }) {
            return Vec::new();
        }
        let place = |index: usize| {
            let end = self.past_operand(index);
            let is_target = index == 0 || matches!(self.text(index - 1), "++" | "--");
            let value = self
                .tokens
                .get(end + 1)
                .filter(|_| is_target && matches!(self.text(end), "=" | ":="))
                .map(|token| token.span.start);
            (!is_target || value.is_some())
                .then(|| Place { span: self.tokens[index].span.start..self.tokens[end - 1].span.end, value })
        };
        (0..self.tokens.len()).filter(|&index| self.starts_place(index)).filter_map(place).collect()
    }
}
