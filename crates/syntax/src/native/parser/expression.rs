//! Expressions, with C's precedence.

use fencepost_core::program::{BinaryOp, UnaryOp};

use super::{Parser, Result};
use crate::limits;
use crate::native::ast::{Node, NodeKind};
use crate::native::lexer::Kind;
use crate::native::{SECTIONS, operators};

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Result<Node<'a>> {
        let start = self.peek().span.start;
        let test = self.binary(0)?;
        if !self.eat("?") {
            return Ok(test);
        }
        self.skip_newlines();
        self.open_selects += 1;
        let yes = self.nested(Self::expression)?;
        self.open_selects -= 1;
        self.skip_newlines();
        self.expect(":")?;
        self.skip_newlines();
        let no = self.nested(Self::expression)?;
        self.node(NodeKind::Select, vec![test, yes, no], start)
    }

    pub(super) fn node(&self, kind: NodeKind<'a>, operands: Vec<Node<'a>>, start: usize) -> Result<Node<'a>> {
        let height = operands.iter().map(|operand| operand.height + 1).max().unwrap_or(0);
        let span = self.since(start);
        limits::CHAIN.check(height, self.source, &span)?;
        Ok(Node { kind, operands, span, height, is_bracketed: false })
    }

    /// Operands joined by operators that bind at least as tightly as `loosest`. Those that wait for a
    /// right side stand on a list, so that only brackets deepen the stack.
    pub(super) fn binary(&mut self, loosest: u8) -> Result<Node<'a>> {
        let mut waiting: Vec<(usize, Node<'a>, BinaryOp, u8)> = Vec::new();
        loop {
            let mut start = self.peek().span.start;
            let mut right = self.unary()?;
            let next = self.operator().filter(|&(_, precedence)| precedence >= loosest);
            let floor = next.map_or(0, |(_, precedence)| precedence);
            while let Some((from, left, op, _)) = waiting.pop_if(|(.., precedence)| *precedence >= floor) {
                start = from;
                right = self.node(NodeKind::Binary(op), vec![left, right], from)?;
            }
            let Some((op, precedence)) = next else {
                return Ok(right);
            };
            waiting.push((start, right, op, precedence));
            self.advance();
            self.skip_newlines();
        }
    }

    fn operator(&mut self) -> Option<(BinaryOp, u8)> {
        if self.open_brackets > 0 {
            self.skip_newlines();
        } else if self.peek().kind == Kind::Newline && !self.reaches(&["&&", "||"]) {
            return None;
        }
        operators::by_symbol(match self.peek().text {
            "=" if self.in_condition => "==",
            "and" => "&&",
            "or" => "||",
            symbol => symbol,
        })
    }

    pub(super) fn unary(&mut self) -> Result<Node<'a>> {
        let kind = match self.peek().text {
            "-" => NodeKind::Unary(UnaryOp::Negate),
            "!" => NodeKind::Unary(UnaryOp::Not),
            "~" => NodeKind::Unary(UnaryOp::Complement),
            "*" => NodeKind::Dereference,
            "&" => NodeKind::AddressOf,
            "+" => return self.nested(|parser| parser.expect("+").and_then(|()| parser.unary())),
            "not" if self.at_negation() => return self.negation(),
            _ => return self.indexed(),
        };
        let start = self.advance().span.start;
        let operand = self.nested(Self::unary)?;
        match (kind, operand.kind) {
            (NodeKind::Unary(UnaryOp::Negate), NodeKind::Number(number)) => {
                self.node(NodeKind::Number(number.wrapping_neg()), Vec::new(), start)
            }
            _ => self.node(kind, vec![operand], start),
        }
    }

    /// Whether `not` is followed by what it negates. Otherwise it is a name.
    fn at_negation(&self) -> bool {
        let next = self.ahead(1);
        let is_operand = !matches!(next.text, "and" | "or" | "goto" | "else") && !SECTIONS.contains(&next.text);
        next.text == "(" || (matches!(next.kind, Kind::Word | Kind::Number) && is_operand)
    }

    /// As in herd's conditions and in Python, `not` takes in a whole comparison.
    fn negation(&mut self) -> Result<Node<'a>> {
        let start = self.advance().span.start;
        let operand = self.nested(|parser| parser.binary(operators::EQUALITY))?;
        self.node(NodeKind::Unary(UnaryOp::Not), vec![operand], start)
    }

    fn indexed(&mut self) -> Result<Node<'a>> {
        let start = self.peek().span.start;
        let mut base = self.primary()?;
        while self.peek().text == "[" {
            let index = self.bracketed("]", Self::expression)?;
            base = self.node(NodeKind::Index, vec![base, index], start)?;
        }
        Ok(base)
    }

    pub(super) fn primary(&mut self) -> Result<Node<'a>> {
        let start = self.peek().span.start;
        let kind = match (self.peek().kind, self.peek().text) {
            (_, "(") => return self.bracketed(")", Self::expression).map(|inner| Node { is_bracketed: true, ..inner }),
            (_, "[") if self.in_condition => {
                let location = self.bracketed("]", Self::indexed)?;
                return self.node(NodeKind::Bracketed, vec![location], start);
            }
            _ if self.in_condition && self.at_qualified_name() => {
                let thread = self.advance().text;
                self.advance();
                NodeKind::Qualified(thread, self.advance().text)
            }
            (Kind::Number, _) => NodeKind::Number(self.number()?),
            (_, "true" | "false") => NodeKind::Number((self.advance().text == "true").into()),
            (Kind::Word, _) if self.ahead(1).text == "(" => return self.call(),
            _ => NodeKind::Name(self.name("a value")?.text),
        };
        self.node(kind, Vec::new(), start)
    }

    /// Between `?` and `:`, only a colon with no gap on either side joins a thread to a register.
    pub(super) fn at_qualified_name(&self) -> bool {
        let [thread, colon, register] = [0, 1, 2].map(|distance| self.ahead(distance));
        let shaped =
            matches!(thread.kind, Kind::Word | Kind::Number) && colon.text == ":" && register.kind == Kind::Word;
        shaped && (self.open_selects == 0 || thread.span.end + 1 == register.span.start)
    }

    pub(super) fn number(&mut self) -> Result<i64> {
        if self.peek().kind != Kind::Number {
            return Err(self.unexpected("a number"));
        }
        let token = self.advance();
        let (digits, radix) = match token.text.split_at_checked(2) {
            Some(("0x" | "0X", digits)) => (digits, 16),
            Some(("0b" | "0B", digits)) => (digits, 2),
            _ => (token.text, 10),
        };
        u64::from_str_radix(&digits.replace('_', ""), radix).map(u64::cast_signed).map_err(|error| match error.kind() {
            std::num::IntErrorKind::PosOverflow => self.error(&token.span, "this number does not fit in 64 bits"),
            _ => self.error(&token.span, format!("`{}` is not a number", token.text)),
        })
    }
}
