//! Statements that hold no other.

use fencepost_core::program::BinaryOp;

use super::{Parser, Result};
use crate::native::ast::{Name, NodeKind, Statement, StatementKind};
use crate::native::lexer::Kind;
use crate::native::{FUNCTIONS, RESERVED, TYPES, follows_name, operators};

impl<'a> Parser<'a> {
    /// The next word, unless it is being assigned to or is a label: `bar = 1` is a store.
    fn keyword(&self) -> &'a str {
        let word = self.peek().text;
        let is_name = !RESERVED.contains(&word) && follows_name(self.ahead(1).text);
        if self.peek().kind == Kind::Word && !is_name { word } else { "" }
    }

    pub(super) fn statement(&mut self) -> Result<Statement<'a>> {
        self.skip_step_number();
        let start = self.line_start();
        let line = self.listing.len() as u16;
        let kind = match self.keyword() {
            "if" => self.conditional(),
            "while" => self.while_loop(),
            "for" => self.for_loop(),
            "do" => self.do_loop(),
            "with" => self.with_block(),
            "" if self.peek().kind == Kind::Word && self.ahead(1).text == ":" => {
                let label = self.advance();
                self.advance();
                self.list_line(start, "").map(|()| StatementKind::Label(label))
            }
            _ => self.simple_statement().and_then(|kind| self.end_line(start).map(|()| kind)),
        };
        kind.map(|kind| Statement { line, kind })
    }

    /// Textbooks number their statements `1:`, `(1)` or `(a)`, to refer to them in the text.
    fn skip_step_number(&mut self) {
        let length = match [0, 1, 2].map(|distance| (self.ahead(distance).kind, self.ahead(distance).text)) {
            [(Kind::Number, _), (_, ":" | "." | ")"), _] => 2,
            [(_, "("), (Kind::Number, _), (_, ")")] => 3,
            [(_, "("), (Kind::Word, _), (_, ")")] if self.ahead(3).kind == Kind::Word => 3,
            _ => return,
        };
        if self.ahead(length).kind == Kind::Word || matches!(self.ahead(length).text, "*" | "++" | "--") {
            self.at += length;
        }
    }

    fn simple_statement(&mut self) -> Result<StatementKind<'a>> {
        Ok(match self.keyword() {
            "fence" | "bar" => StatementKind::Fence(self.fence()?),
            "acquire" => StatementKind::Acquire(self.lock()?),
            "release" => StatementKind::Release(self.lock()?),
            keyword @ ("goto" | "break" | "continue" | "assert" | "assume" | "await" | "print") => {
                self.advance();
                match keyword {
                    "goto" => StatementKind::Goto(None, self.name("a label's name")?),
                    "break" => StatementKind::Break,
                    "continue" => StatementKind::Continue,
                    "assert" => StatementKind::Assert(self.expression()?),
                    "assume" => StatementKind::Assume(self.expression()?),
                    "await" => StatementKind::Await(self.expression()?),
                    _ => self.printed()?,
                }
            }
            "else" => return Err(self.error(&self.peek().span, "this `else` follows no `if` block")),
            _ => self.assignment_or_declaration()?,
        })
    }

    /// What follows `print`: values with commas between them, in brackets or not.
    fn printed(&mut self) -> Result<StatementKind<'a>> {
        let first = self.at;
        if self.peek().text == "(" {
            let values = self.bracketed(")", |parser| parser.list(")", Self::expression))?;
            if values.len() > 1 {
                return Ok(StatementKind::Sequence(values.into_iter().map(StatementKind::Print).collect()));
            }
            // The bracket may be only the start of the value, as in `print (a + b) * 2`.
            self.at = first;
        }
        let mut values = vec![StatementKind::Print(self.expression()?)];
        while self.eat(",") {
            values.push(StatementKind::Print(self.expression()?));
        }
        Ok(StatementKind::Sequence(values))
    }

    pub(super) fn assignment_or_declaration(&mut self) -> Result<StatementKind<'a>> {
        match self.keyword() {
            "let" => self.let_statement(),
            word if TYPES.contains(&word) => self.typed_declaration(),
            word if word.is_empty() || self.ahead(1).text == "==" || self.at_arrow(1) => self.assignment_or_call(),
            word if FUNCTIONS.contains(&word) && self.ahead(1).text == "(" => self.assignment_or_call(),
            _ => Err(self.unknown_statement()),
        }
    }

    /// Whether `<-` comes so many tokens on.
    fn at_arrow(&self, distance: usize) -> bool {
        self.ahead(distance).text == "<" && matches!(self.ahead(distance + 1).text, "-" | "--")
    }

    fn assignment_or_call(&mut self) -> Result<StatementKind<'a>> {
        if self.peek().kind != Kind::Word && !matches!(self.peek().text, "*" | "(" | "++" | "--") {
            return Err(self.not_a_statement());
        }
        let prefix = self.increment();
        let target = self.unary()?;
        if let Some(op) = prefix.or_else(|| self.increment()) {
            let one = self.node(NodeKind::Number(1), Vec::new(), target.span.start)?;
            return Ok(StatementKind::Assign(target, Some(op), one));
        }
        let op = operators::compound(self.peek().text);
        if op.is_some() || self.peek().text == "=" {
            self.advance();
            return Ok(StatementKind::Assign(target, op, self.expression()?));
        }
        match target.kind {
            NodeKind::Call(..) => Ok(StatementKind::Call(target)),
            _ if self.peek().text == "==" => {
                Err(self.unexpected("`=`").suggesting("to assign, write `=`; to check, start the line with `assert`"))
            }
            _ if self.at_arrow(0) => {
                let arrow = self.peek().span.start..self.ahead(1).span.end;
                let error = self.error(&arrow, format!("`{}` is not an operator", &self.source[arrow.clone()]));
                Err(error.replacing(arrow, "=").suggesting("to assign, write `=`"))
            }
            _ => Err(self.unexpected("`=`")),
        }
    }

    fn increment(&mut self) -> Option<BinaryOp> {
        if self.eat("++") { Some(BinaryOp::Add) } else { self.eat("--").then_some(BinaryOp::Subtract) }
    }

    /// A keyword, then a lock's name.
    pub(super) fn lock(&mut self) -> Result<Name<'a>> {
        let keyword = self.at;
        self.advance();
        let name = |parser: &mut Self| parser.name("a lock's name");
        if self.peek().text != "(" {
            return name(self);
        }
        self.bracketed(")", name).map_err(|error| self.translate(keyword, error))
    }
}
