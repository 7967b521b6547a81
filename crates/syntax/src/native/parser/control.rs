//! Branches, loops and their bodies, with braces or, as in C, without.

use super::listing::Start;
use super::{Parser, Result};
use crate::Diagnostic;
use crate::native::ast::{Block, Loop, Name, Node, Statement, StatementKind};
use crate::native::lexer::Kind;
use crate::native::{follows_name, starts_section};

/// The head of a branch or a loop, once it has been read.
#[derive(Clone, Copy)]
struct Head {
    start: Start,
    /// The token of its `if`, `else`, `while`, `for` or `do`.
    keyword: usize,
    /// Whether its end is plain without a brace: it has no test, or one in brackets.
    is_delimited: bool,
}

impl<'a> Parser<'a> {
    /// The statements after an opening brace, up to and including the closing one.
    pub(super) fn statements(&mut self, open: &Name<'a>) -> Result<Vec<Statement<'a>>> {
        let body = self.statements_until(Self::at_block_end)?;
        if self.eat("}") { Ok(body) } else { Err(self.never_closed(open, "}")) }
    }

    pub(super) fn statements_until(&mut self, at_end: fn(&Self) -> bool) -> Result<Vec<Statement<'a>>> {
        let mut body = Vec::new();
        self.skip_separators();
        while !at_end(self) {
            body.push(self.statement()?);
            self.skip_separators();
        }
        Ok(body)
    }

    /// Within braces, `exists[i] = 1` is a store, and `exists:` a label.
    fn at_block_end(&self) -> bool {
        self.at_thread_end() && !(self.peek().kind == Kind::Word && matches!(self.ahead(1).text, "[" | ":"))
    }

    pub(super) fn at_thread_end(&self) -> bool {
        self.peek().text == "}"
            || matches!(self.peek().kind, Kind::End | Kind::Heading)
            || starts_section(&self.tokens[self.at..])
    }

    pub(super) fn open_brace(&mut self) -> Result<Name<'a>> {
        if self.reaches(&["{"]) { Ok(self.advance()) } else { Err(self.missing_brace()) }
    }

    fn missing_brace(&self) -> Diagnostic {
        let error = self.unexpected("`{`");
        if error.suggestion.is_some() { error } else { error.suggesting("write the body in braces: `{ … }`") }
    }

    pub(super) fn conditional(&mut self) -> Result<StatementKind<'a>> {
        let mut start = self.line_start();
        let mut arms = Vec::new();
        loop {
            let keyword = self.at - usize::from(self.peek().text != "if");
            let test = if self.eat("if") { Some(self.test()?) } else { None };
            if arms.is_empty() && self.peek().text == "goto" && !self.has_else_after(2) {
                self.advance();
                let label = self.name("a label's name")?;
                self.end_line(start)?;
                return Ok(StatementKind::Goto(test, label));
            }
            let is_last = test.is_none();
            let is_delimited = test.as_ref().is_none_or(|test| test.is_bracketed) || self.peek().text == "goto";
            if self.peek().text == ";" && !self.has_else_after(0) {
                self.warn_of_empty_branch();
            }
            let (block, close) = self.body(Head { start, keyword, is_delimited })?;
            arms.push((test, block));
            start = close;
            if is_last || !self.reaches(&["else"]) {
                self.list_line(start, "")?;
                return Ok(StatementKind::If(arms));
            }
            self.advance();
            self.reaches(&["if"]);
        }
    }

    /// Whether `else` comes so many tokens on, or after a `;` or new lines there.
    fn has_else_after(&self, distance: usize) -> bool {
        let mut later = self.tokens.iter().skip(self.at + distance);
        later.find(|token| token.kind != Kind::Newline && token.text != ";").is_some_and(|token| token.text == "else")
    }

    pub(super) fn while_loop(&mut self) -> Result<StatementKind<'a>> {
        let start = self.line_start();
        self.advance();
        let test = self.test()?;
        let body = self.loop_body(Head { start, keyword: start.token, is_delimited: test.is_bracketed })?;
        Ok(StatementKind::Loop(Box::new(Loop { first: None, test: Some(test), step: None, body })))
    }

    pub(super) fn for_loop(&mut self) -> Result<StatementKind<'a>> {
        let start = self.line_start();
        self.advance();
        if self.peek().text != "(" {
            return Err(self.unexpected("`(`").suggesting("write such as `for (int i = 0; i < 2; i++) { … }`"));
        }
        let scope = self.open_scope();
        let (first, test, step) = self.bracketed(")", |parser| {
            let first = parser.clause(";")?;
            parser.expect(";")?;
            let test = if parser.reaches(&[";"]) { None } else { Some(parser.on_any_line(Self::expression)?) };
            parser.expect(";")?;
            Ok((first, test, parser.clause(")")?))
        })?;
        let body = self.loop_body(Head { start, keyword: start.token, is_delimited: true })?;
        self.close_scope(scope);
        Ok(StatementKind::Loop(Box::new(Loop { first, test, step, body })))
    }

    fn on_any_line<T>(&mut self, parse: fn(&mut Self) -> Result<T>) -> Result<T> {
        self.skip_newlines();
        parse(self)
    }

    /// The first or last part of a `for`: statements with commas between them, or nothing.
    fn clause(&mut self, close: &str) -> Result<Option<StatementKind<'a>>> {
        let parts = self.list(close, |parser| parser.on_any_line(Self::assignment_or_declaration))?;
        Ok((!parts.is_empty()).then_some(StatementKind::Sequence(parts)))
    }

    pub(super) fn do_loop(&mut self) -> Result<StatementKind<'a>> {
        let start = self.line_start();
        let keyword = self.advance();
        let (body, close) = self.body(Head { start, keyword: start.token, is_delimited: true })?;
        if !self.reaches(&["while"]) {
            let error =
                self.unexpected("`while`").suggesting("end the loop with `while (…)`, which says when it goes on");
            return Err(error.related_to(&keyword.span, "the loop starts here"));
        }
        self.advance();
        let test = self.expression()?;
        self.end_line(close)?;
        Ok(StatementKind::DoWhile(body, test))
    }

    pub(super) fn with_block(&mut self) -> Result<StatementKind<'a>> {
        let start = self.line_start();
        let lock = self.lock()?;
        let (body, close) = self.body(Head { start, keyword: start.token, is_delimited: false })?;
        self.list_line(close, "")?;
        Ok(StatementKind::With(lock, body))
    }

    /// The test of an `if` or a `while`. In `if (a) *p = 1`, the `*` turns out not to multiply.
    fn test(&mut self) -> Result<Node<'a>> {
        let first = self.at;
        let test = self.expression()?;
        if self.tokens[first].text == "(" && follows_name(self.peek().text) {
            let end = std::mem::replace(&mut self.at, first);
            let bracket = self.primary()?;
            if self.peek().text == "*" {
                return Ok(bracket);
            }
            self.at = end;
        }
        Ok(test)
    }

    /// `while (!x);` is one line of the listing.
    fn loop_body(&mut self, head: Head) -> Result<Block<'a>> {
        if self.eat(";") {
            let end = self.listing.len() as u16;
            self.list_line(head.start, "")?;
            self.warn_of_indented_sequel(head.keyword);
            return Ok(Block { body: Vec::new(), end });
        }
        if head.is_delimited {
            self.warn_of_unindented_body(head.keyword);
        }
        let (block, close) = self.body(head)?;
        self.list_line(close, "")?;
        Ok(block)
    }

    /// Lists a head and reads its body. The line that closes the body is begun, and not yet listed.
    fn body(&mut self, head: Head) -> Result<(Block<'a>, Start)> {
        let open = self.reaches(&["{"]).then(|| self.advance());
        if open.is_none() && !head.is_delimited {
            return Err(self.missing_brace());
        }
        self.list_line(head.start, if open.is_some() { "" } else { " {" })?;
        let scope = self.open_scope();
        self.depth += 1;
        let body = self.nested(|parser| match &open {
            Some(open) => parser.statements(open),
            None => parser.single_statement(),
        })?;
        self.depth -= 1;
        self.close_scope(scope);
        if open.is_none() {
            self.warn_of_indented_sequel(head.keyword);
        }
        let close = Start { token: self.at - usize::from(open.is_some()), adds_brace: open.is_none() };
        Ok((Block { body, end: self.listing.len() as u16 }, close))
    }

    /// A body with no braces: one statement with its labels, or only a `;`.
    fn single_statement(&mut self) -> Result<Vec<Statement<'a>>> {
        let mut body: Vec<Statement<'a>> = Vec::new();
        while body.last().is_none_or(|last| matches!(last.kind, StatementKind::Label(_))) && self.peek().text != ";" {
            let end_of_head = self.at;
            self.skip_newlines();
            if self.at_block_end() || self.peek().text == ":" {
                self.at = end_of_head;
                return Err(self.unexpected("a body").suggesting("write it in braces, even an empty one: `{ }`"));
            }
            if self.peek().text != ";" {
                body.push(self.statement()?);
            }
        }
        self.eat(";");
        Ok(body)
    }
}
