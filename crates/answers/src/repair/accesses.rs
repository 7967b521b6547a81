//! The accesses and fences in a native statement's text that could be given a stronger ordering.

use std::ops::Range;

use fencepost_core::program::MemoryOrder;
use fencepost_syntax::herd::c::Role;
use fencepost_syntax::{FUNCTIONS, Token, TokenKind};

pub(super) struct Access {
    /// The mention of its location; empty for a fence.
    pub location: Range<usize>,
    pub role: Role,
    /// The ordering that it has, if its location is atomic.
    pub order: MemoryOrder,
    pub form: Form,
}

/// How an access is written.
pub(super) enum Form {
    /// A location in an expression.
    Mention,
    /// `x = e`, with the text of `e`.
    Assignment(Range<usize>),
    /// `load_acquire(…)` or `store_release(…)`, with its name and where its arguments end.
    Shorthand(Range<usize>, usize),
    /// A call, with the word for its ordering.
    Ordered(Range<usize>),
}

impl Access {
    /// Where a change to it is said to start. No two accesses share this.
    pub fn offset(&self) -> usize {
        match &self.form {
            Form::Mention | Form::Assignment(_) => self.location.start,
            Form::Shorthand(word, _) | Form::Ordered(word) => word.start,
        }
    }

    /// Whether it has no ordering of its own, so that it is atomic only if its location is.
    pub fn is_bare(&self) -> bool {
        matches!(self.form, Form::Mention | Form::Assignment(_))
    }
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

    fn span(&self, tokens: Range<usize>) -> Range<usize> {
        self.tokens[tokens.start].span.start..self.tokens[tokens.end - 1].span.end
    }

    /// The access by the location that starts at `index`. The target of `+=` or `++` is none, being both
    /// loaded and stored.
    fn bare(&self, index: usize) -> Option<Access> {
        let end = self.past_operand(index);
        let is_target = index == 0 || matches!(self.text(index - 1), "++" | "--");
        let (role, form) = match (is_target, self.text(end)) {
            (true, "=" | ":=") if end + 1 < self.tokens.len() => {
                let last = self.tokens.len() - usize::from(self.text(self.tokens.len() - 1) == ";");
                (Role::Store, Form::Assignment(self.span(end + 1..last)))
            }
            (true, _) => return None,
            (false, _) => (Role::Load, Form::Mention),
        };
        Some(Access { location: self.span(index..end), role, order: MemoryOrder::Relaxed, form })
    }

    /// The tokens of each argument in the brackets that open at `open`.
    fn arguments(&self, open: usize) -> Vec<Range<usize>> {
        let close = self.past_brackets(open) - 1;
        let mut arguments = Vec::new();
        let mut start = open + 1;
        let mut index = start;
        while index < close {
            match self.text(index) {
                "(" | "[" => index = self.past_brackets(index) - 1,
                "," => arguments.push(std::mem::replace(&mut start, index + 1)..index),
                _ => {}
            }
            index += 1;
        }
        arguments.push(start..close);
        arguments.retain(|argument| !argument.is_empty());
        arguments
    }

    /// An access for each ordering of the call whose name is at `index`.
    fn call(&self, index: usize) -> Vec<Access> {
        let arguments = if self.text(index + 1) == "(" { self.arguments(index + 1) } else { Vec::new() };
        let (Some(first), Some(last)) = (arguments.first(), arguments.last()) else { return Vec::new() };
        let location = self.span(first.clone());
        let shorthand = |role, order| {
            let form = Form::Shorthand(self.span(index..index + 1), self.span(last.clone()).end);
            vec![Access { location: location.clone(), role, order, form }]
        };
        // How many arguments come before the orderings, and what each of those is for.
        let (operands, roles): (usize, &[Role]) = match self.text(index) {
            "load_acquire" => return shorthand(Role::Load, MemoryOrder::Acquire),
            "store_release" => return shorthand(Role::Store, MemoryOrder::Release),
            "fence" | "bar" => (0, &[Role::Fence]),
            "load" => (1, &[Role::Load]),
            "store" => (2, &[Role::Store]),
            "swap" | "fetch_add" => (2, &[Role::Update]),
            "cas" => (3, &[Role::Update, Role::Failure]),
            _ => return Vec::new(),
        };
        let ordered = |(argument, &role): (&Range<usize>, &Role)| {
            let order = MemoryOrder::ATOMIC.into_iter().find(|order| order.name() == self.text(argument.start))?;
            let location = if role == Role::Fence { 0..0 } else { location.clone() };
            Some(Access { location, role, order, form: Form::Ordered(self.span(argument.clone())) })
        };
        arguments.iter().skip(operands).zip(roles).filter_map(ordered).collect()
    }

    pub fn accesses(&self) -> Vec<Access> {
        let is_keyword = self.tokens.first().is_some_and(|first| first.kind == TokenKind::Keyword);
        if is_keyword && matches!(self.text(0), "with" | "acquire" | "release") {
            return Vec::new();
        }
        let bare =
            (0..self.tokens.len()).filter(|&index| self.starts_place(index)).filter_map(|index| self.bare(index));
        bare.chain((0..self.tokens.len()).flat_map(|index| self.call(index))).collect()
    }
}
