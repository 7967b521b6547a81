//! Statements and blocks, and the listing that shows them a line at a time.

use fencepost_core::program::{BinaryOp, Statement as Line};

use super::advice::advise;
use super::{Parser, Result};
use crate::native::ast::{Block, Name, Node, NodeKind, Statement, StatementKind};
use crate::native::lexer::Kind;
use crate::native::{FUNCTIONS, RESERVED, SECTIONS, STATEMENTS, operators};
use crate::{Diagnostic, limits};

impl<'a> Parser<'a> {
    /// The statements after an opening brace, up to but not including the closing one.
    pub(super) fn statements(&mut self, open: &Name<'a>) -> Result<Vec<Statement<'a>>> {
        let mut body = Vec::new();
        loop {
            self.skip_separators();
            if self.peek().text == "}" {
                return Ok(body);
            }
            if self.peek().kind == Kind::End || SECTIONS.contains(&self.keyword()) {
                return Err(self.error(&open.span, "this `{` is never closed").suggesting("add a `}`"));
            }
            body.push(self.statement()?);
        }
    }

    pub(super) fn open_brace(&mut self) -> Result<Name<'a>> {
        if self.reaches(&["{"]) {
            return Ok(self.advance());
        }
        let error = self.unexpected("`{`");
        Err(if error.suggestion.is_some() {
            error
        } else {
            error.suggesting("a body stands in braces, even an empty one: `{ }`")
        })
    }

    /// The next word, unless it is being assigned to or is a label: `bar = 1` is a store.
    fn keyword(&self) -> &'a str {
        let (word, next) = (self.peek().text, self.ahead(1).text);
        let is_name =
            !RESERVED.contains(&word) && (matches!(next, "=" | "[" | ":" | "++" | "--") || compound(next).is_some());
        if self.peek().kind == Kind::Word && !is_name { word } else { "" }
    }

    fn statement(&mut self) -> Result<Statement<'a>> {
        let (first, line) = (self.at, self.listing.len() as u16);
        let kind = match self.keyword() {
            "if" => self.conditional()?,
            "while" => {
                self.advance();
                let test = self.expression()?;
                StatementKind::While(test, self.last_block(first)?)
            }
            "with" => {
                let lock = self.lock()?;
                StatementKind::With(lock, self.last_block(first)?)
            }
            "" if self.peek().kind == Kind::Word && self.ahead(1).text == ":" => {
                let label = self.advance();
                self.advance();
                self.list_line(first)?;
                StatementKind::Label(label)
            }
            _ => {
                let kind = self.simple_statement()?;
                self.end_line(first)?;
                kind
            }
        };
        Ok(Statement { line, kind })
    }

    fn simple_statement(&mut self) -> Result<StatementKind<'a>> {
        Ok(match self.keyword() {
            "fence" | "bar" => StatementKind::Fence(self.fence()?),
            "acquire" => StatementKind::Acquire(self.lock()?),
            "release" => StatementKind::Release(self.lock()?),
            keyword @ ("goto" | "break" | "continue" | "assert" | "assume" | "let") => {
                self.advance();
                match keyword {
                    "goto" => StatementKind::Goto(None, self.name("a label's name")?),
                    "break" => StatementKind::Break,
                    "continue" => StatementKind::Continue,
                    "assert" => StatementKind::Assert(self.expression()?),
                    "assume" => StatementKind::Assume(self.expression()?),
                    _ => self.declaration()?,
                }
            }
            "else" => return Err(self.error(&self.peek().span, "this `else` follows no `if` block")),
            word if !word.is_empty() && !FUNCTIONS.contains(&word) && self.ahead(1).text != "==" => {
                return Err(self.unknown_statement(word));
            }
            _ => self.assignment_or_call()?,
        })
    }

    fn declaration(&mut self) -> Result<StatementKind<'a>> {
        let name = self.name("a register's name")?;
        let target = self.node(NodeKind::Name(name.text), Vec::new(), name.span.start)?;
        self.expect("=").map_err(|error| error.suggesting(format!("write `let {} = 0`", name.text)))?;
        let value = self.expression()?;
        // The register exists only once its value has been worked out.
        self.lets.push(Name { text: name.text, span: value.span.end..value.span.end });
        Ok(StatementKind::Assign(target, None, value))
    }

    fn assignment_or_call(&mut self) -> Result<StatementKind<'a>> {
        if self.peek().kind != Kind::Word && !matches!(self.peek().text, "*" | "(" | "++" | "--") {
            return Err(self.unexpected("a statement"));
        }
        let prefix = self.increment();
        let target = self.unary()?;
        if let Some(op) = prefix.or_else(|| self.increment()) {
            let one = self.node(NodeKind::Number(1), Vec::new(), target.span.start)?;
            return Ok(StatementKind::Assign(target, Some(op), one));
        }
        let op = compound(self.peek().text);
        if op.is_some() || self.peek().text == "=" {
            self.advance();
            return Ok(StatementKind::Assign(target, op, self.expression()?));
        }
        match target.kind {
            NodeKind::Call(..) => Ok(StatementKind::Call(target)),
            _ if self.peek().text == "==" => {
                Err(self.unexpected("`=`").suggesting("to assign, write `=`; to check, start the line with `assert`"))
            }
            _ => Err(self.unexpected("`=`")),
        }
    }

    fn increment(&mut self) -> Option<BinaryOp> {
        if self.eat("++") { Some(BinaryOp::Add) } else { self.eat("--").then_some(BinaryOp::Subtract) }
    }

    /// A keyword, then a lock's name.
    fn lock(&mut self) -> Result<Name<'a>> {
        self.advance();
        let name = |parser: &mut Self| parser.name("a lock's name");
        if self.peek().text == "(" { self.bracketed(")", name) } else { name(self) }
    }

    fn conditional(&mut self) -> Result<StatementKind<'a>> {
        let mut first = self.at;
        self.advance();
        let mut test = Some(self.expression()?);
        if self.eat("goto") {
            let label = self.name("a label's name")?;
            self.end_line(first)?;
            return Ok(StatementKind::Goto(test, label));
        }
        let mut arms: Vec<(Option<Node<'a>>, Block<'a>)> = Vec::new();
        loop {
            let block = self.block(first)?;
            first = self.at - 1;
            let may_go_on = test.is_some();
            arms.push((test, block));
            if !(may_go_on && self.reaches(&["else"])) {
                self.list_line(first)?;
                return Ok(StatementKind::If(arms));
            }
            self.advance();
            test = if self.reaches(&["if"]) && self.eat("if") { Some(self.expression()?) } else { None };
        }
    }

    /// A block whose head began at the token `first`. Its closing brace is read, but not yet listed.
    fn block(&mut self, first: usize) -> Result<Block<'a>> {
        let open = self.open_brace()?;
        self.list_line(first)?;
        self.depth += 1;
        let body = self.nested(|parser| parser.statements(&open))?;
        self.depth -= 1;
        self.advance();
        Ok(Block { body, end: self.listing.len() as u16 })
    }

    fn last_block(&mut self, first: usize) -> Result<Block<'a>> {
        let block = self.block(first)?;
        self.list_line(self.at - 1)?;
        Ok(block)
    }

    fn end_line(&mut self, first: usize) -> Result<()> {
        match self.peek().text {
            _ if self.at_statement_end() => self.list_line(first),
            "++" | "--" => {
                Err(self.unexpected("the end of the statement").suggesting("`++` and `--` are statements of their own"))
            }
            "=" => Err(self.unexpected("the end of the statement")),
            _ => {
                Err(self.unexpected("the end of the statement").suggesting("a new line or `;` goes between statements"))
            }
        }
    }

    /// Adds the tokens from `first` up to the cursor to the listing, with one space for each gap.
    fn list_line(&mut self, first: usize) -> Result<()> {
        let span = self.since(self.tokens[first].span.start);
        limits::STATEMENTS.check(self.listing.len() + 1, self.source, &span)?;
        let (mut text, mut end) = (String::with_capacity(span.len()), span.start);
        for token in self.tokens[first..self.at].iter().filter(|token| token.kind != Kind::Newline) {
            let typed = &self.source[token.span.clone()];
            text.push_str(if token.span.start > end { " " } else { "" });
            text.push_str(if typed.is_ascii() { typed } else { token.text });
            end = token.span.end;
        }
        self.listing.push(Line { text, span, line: self.tokens[first].line, depth: self.depth });
        Ok(())
    }

    fn unknown_statement(&self, word: &str) -> Diagnostic {
        let error = self.error(&self.peek().span, format!("`{word}` is not a statement"));
        let error = error.suggesting(format!("to store to it, write `{word} = 1`; to load it, `r1 = {word}`"));
        advise(error, word, &[&STATEMENTS[..], &FUNCTIONS[..]].concat())
    }
}

/// The operator in a symbol such as `+=`.
fn compound(symbol: &str) -> Option<BinaryOp> {
    let (op, _) = operators::by_symbol(symbol.strip_suffix('=')?)?;
    (!operators::gives_truth(op)).then_some(op)
}
