//! C's expressions, from text to a tree.

use std::ops::Range;

use fencepost_core::program::{BinaryOp, UnaryOp};

use super::types::{self, CType};
use crate::herd::Result;
use crate::herd::scanner::{Scanner, shortened};
use crate::herd::types::Type;
use crate::limits;
use crate::native::operators;

pub(super) struct Node<'a> {
    pub span: Range<usize>,
    pub form: Form<'a>,
}

pub(super) enum Form<'a> {
    Number(i64, CType),
    Name(&'a str),
    Unary(UnaryOp, Box<Node<'a>>),
    Binary(BinaryOp, Box<[Node<'a>; 2]>),
    /// `a ? b : c`
    Select(Box<[Node<'a>; 3]>),
    Cast(CType, Box<Node<'a>>),
    /// `(e)`
    Brackets(Box<Node<'a>>),
    /// `*p`
    Dereference(Box<Node<'a>>),
    /// `a[i]`
    Index(Box<[Node<'a>; 2]>),
    /// `&e`
    AddressOf(Box<Node<'a>>),
    Call(&'a str, Vec<Node<'a>>),
    /// `a = b`, `a += b`, `++a`, or `a++`, whose value is the old one.
    Assign {
        op: Option<BinaryOp>,
        sides: Box<[Node<'a>; 2]>,
        gives_old: bool,
    },
}

impl<'a> Node<'a> {
    /// Itself, without any brackets round it.
    pub fn bare(&self) -> &Node<'a> {
        if let Form::Brackets(inner) = &self.form { inner.bare() } else { self }
    }
}

/// The signs that come with text copied from a paper.
const PRINTED: [(&str, &str); 6] = [("−", "-"), ("≠", "!="), ("≤", "<="), ("≥", ">="), ("∧", "&&"), ("∨", "||")];

pub(super) fn read<'a>(scanner: &mut Scanner<'a>) -> Result<Node<'a>> {
    Parser { scanner, depth: 0, nodes: 0 }.assignment()
}

struct Parser<'s, 'a> {
    scanner: &'s mut Scanner<'a>,
    depth: usize,
    nodes: usize,
}

impl<'a> Parser<'_, 'a> {
    /// An operator's node, which reaches from `start` to the last token read.
    fn node(&mut self, start: usize, form: Form<'a>) -> Result<Node<'a>> {
        self.nodes += 1;
        self.scanner.check_limit(limits::CHAIN, self.nodes, start)?;
        Ok(Node { span: start..self.scanner.end, form })
    }

    fn nested(&mut self, read: fn(&mut Self) -> Result<Node<'a>>) -> Result<Node<'a>> {
        self.depth += 1;
        limits::NESTING.check(self.depth, self.scanner.source, &(self.scanner.at..self.scanner.at))?;
        let node = read(self);
        self.depth -= 1;
        node
    }

    /// The binary operator that stands next, with its precedence and its length.
    fn operator(&self) -> Option<(BinaryOp, u8, usize)> {
        let rest = &self.scanner.source[self.scanner.at..];
        let printed = PRINTED.iter().find(|(sign, _)| rest.starts_with(sign)).map(|&(sign, plain)| (plain, sign.len()));
        let typed = [2, 1].into_iter().filter_map(|length| Some((rest.get(..length)?, length)));
        printed
            .into_iter()
            .chain(typed)
            .find_map(|(symbol, length)| operators::by_symbol(symbol).map(|(op, precedence)| (op, precedence, length)))
    }

    /// The operator of a `+=` or its like that stands next, with the length of the whole sign.
    fn compound(&self) -> Option<(BinaryOp, usize)> {
        let (op, _, length) = self.operator()?;
        (!operators::gives_truth(op) && self.scanner.rest().get(length) == Some(&b'=')).then_some((op, length + 1))
    }

    fn assignment(&mut self) -> Result<Node<'a>> {
        let start = self.scanner.at;
        let left = self.binary(0)?;
        if self.scanner.eat("?") {
            let yes = self.nested(Self::assignment)?;
            self.scanner.expect(":")?;
            let no = self.nested(Self::assignment)?;
            return self.node(start, Form::Select(Box::new([left, yes, no])));
        }
        let compound = self.compound();
        match compound {
            Some((_, length)) => self.scanner.advance(length),
            None if self.scanner.eat("=") => {}
            None => return Ok(left),
        }
        let sides = Box::new([left, self.nested(Self::assignment)?]);
        self.node(start, Form::Assign { op: compound.map(|(op, _)| op), sides, gives_old: false })
    }

    /// Operands joined by operators that bind more tightly than `floor`.
    fn binary(&mut self, floor: u8) -> Result<Node<'a>> {
        let start = self.scanner.at;
        let mut left = self.prefixed()?;
        while let Some((op, precedence, length)) = self.operator()
            && precedence > floor
            && self.compound().is_none()
        {
            self.scanner.advance(length);
            let operands = Box::new([left, self.binary(precedence)?]);
            left = self.node(start, Form::Binary(op, operands))?;
        }
        Ok(left)
    }

    fn eat_step(&mut self) -> Option<BinaryOp> {
        [("++", BinaryOp::Add), ("--", BinaryOp::Subtract)]
            .into_iter()
            .find(|(sign, _)| self.scanner.eat(sign))
            .map(|(_, op)| op)
    }

    fn stepped(&mut self, start: usize, op: BinaryOp, target: Node<'a>, gives_old: bool) -> Result<Node<'a>> {
        let one = Node { span: target.span.clone(), form: Form::Number(1, CType::INT) };
        self.node(start, Form::Assign { op: Some(op), sides: Box::new([target, one]), gives_old })
    }

    fn prefixed(&mut self) -> Result<Node<'a>> {
        let start = self.scanner.at;
        if let Some(op) = self.eat_step() {
            let target = self.nested(Self::prefixed)?;
            return self.stepped(start, op, target, false);
        }
        let mut ahead = self.scanner.clone();
        if ahead.eat("(") && types::is_type_word(ahead.peek_word()) {
            *self.scanner = ahead;
            let (base, _) = types::read_base(self.scanner)?;
            let kind = types::read_pointers(self.scanner, base);
            self.scanner.expect(")")?;
            let operand = self.nested(Self::prefixed)?;
            return self.node(start, Form::Cast(kind, Box::new(operand)));
        }
        let form: fn(Box<Node<'a>>) -> Form<'a> = match () {
            () if self.scanner.eat_minus() => |operand| Form::Unary(UnaryOp::Negate, operand),
            () if self.scanner.eat("!") || self.scanner.eat("¬") => |operand| Form::Unary(UnaryOp::Not, operand),
            () if self.scanner.eat("~") => |operand| Form::Unary(UnaryOp::Complement, operand),
            () if self.scanner.eat("+") => Form::Brackets,
            () if self.scanner.eat("*") => Form::Dereference,
            () if self.scanner.eat("&") => Form::AddressOf,
            () => return self.suffixed(),
        };
        let operand = self.nested(Self::prefixed)?;
        self.node(start, form(Box::new(operand)))
    }

    fn suffixed(&mut self) -> Result<Node<'a>> {
        let start = self.scanner.at;
        let mut node = self.primary()?;
        loop {
            node = if let Some(op) = self.eat_step() {
                self.stepped(start, op, node, true)?
            } else if self.scanner.eat("[") {
                let index = self.nested(Self::assignment)?;
                self.scanner.expect("]")?;
                self.node(start, Form::Index(Box::new([node, index])))?
            } else if self.scanner.eat("->") {
                return Err(self.scanner.error_from(start, "structs and methods are not supported"));
            } else {
                return Ok(node);
            };
        }
    }

    fn primary(&mut self) -> Result<Node<'a>> {
        let start = self.scanner.at;
        if self.scanner.peek().is_ascii_digit() {
            return self.number();
        }
        if self.scanner.eat("(") {
            let inner = self.nested(Self::assignment)?;
            self.scanner.expect(")")?;
            return self.node(start, Form::Brackets(Box::new(inner)));
        }
        let name = self.scanner.expect_word("an expression")?;
        self.scanner.check_limit(limits::WORD, name.len(), start)?;
        if super::calls::is_kernels(name) && matches!(self.scanner.peek(), b'(' | b'{') {
            return Err(super::calls::kernel_refusal(self.scanner, start..self.scanner.end));
        }
        if name.contains('.') {
            let error = self.scanner.error_from(start, "structs and methods are not supported");
            return Err(error.suggesting("use the calls of <stdatomic.h>, such as `atomic_load_explicit`"));
        }
        if !self.scanner.eat("(") {
            return Ok(Node { span: start..self.scanner.end, form: Form::Name(name) });
        }
        let mut arguments = Vec::new();
        while !self.scanner.eat(")") {
            if !arguments.is_empty() && !self.scanner.eat(",") {
                return Err(self.scanner.expected("`,` or `)`"));
            }
            arguments.push(self.nested(Self::assignment)?);
        }
        self.node(start, Form::Call(name, arguments))
    }

    fn number(&mut self) -> Result<Node<'a>> {
        let start = self.scanner.at;
        let text = self.scanner.label().unwrap_or_default();
        let digits = text.trim_end_matches(['u', 'U', 'l', 'L']);
        let suffix = text[digits.len()..].to_ascii_lowercase();
        let magnitude = match digits.as_bytes() {
            [b'0', b'x' | b'X', ..] => u64::from_str_radix(&digits[2..], 16),
            [b'0', b'b' | b'B', ..] => u64::from_str_radix(&digits[2..], 2),
            [b'0', _, ..] => return Err(self.scanner.error_from(start, "C reads this as octal and herd7 as decimal")),
            _ => digits.parse(),
        };
        let Ok(magnitude) = magnitude else {
            return Err(self
                .scanner
                .error_from(start, format!("`{}` is not an integer of at most 64 bits", shortened(text))));
        };
        // The first of `int`, `unsigned` and the 64-bit types that holds it. A decimal one is signed unless it says so.
        let signed = !suffix.contains('u');
        let kind = match magnitude {
            _ if suffix.contains("ll") => Type { bits: 64, signed },
            ..=0x7fff_ffff => Type { bits: 32, signed },
            ..=0xffff_ffff if !signed || digits.starts_with('0') => Type::unsigned(32),
            _ => Type { bits: 64, signed: signed && magnitude >> 63 == 0 },
        };
        Ok(Node { span: start..self.scanner.end, form: Form::Number(magnitude as i64, CType::of(kind)) })
    }
}
