//! One cell of the code table: what every architecture's instructions are read and lowered with.

use std::ops::Range;

use fencepost_core::program::{BinaryOp, Expr, Kinds, Op, Ordering, Pc, Reg, Update};

use super::Result;
use super::arithmetic::Arithmetic;
use super::code::{Code, Hidden};
use super::registers::{Part, ZERO};
use super::scanner::Scanner;
use super::symbols::Symbols;
use super::types::Type;

pub(super) struct Cell<'r, 'a> {
    pub scanner: &'r mut Scanner<'a>,
    pub symbols: &'r mut Symbols<'a>,
    pub code: &'r mut Code<'a>,
    /// The span of the instruction's name.
    pub mnemonic: Range<usize>,
}

impl Cell<'_, '_> {
    /// Refuses the instruction for what has been read of its operands.
    pub fn refuse<T>(&self, message: impl Into<String>) -> Result<T> {
        Err(self.scanner.error_from(self.mnemonic.start, message))
    }

    /// Warns of what has been read of the instruction.
    pub fn warn(&mut self, message: &str) {
        self.symbols.warnings.add(|| self.scanner.error_from(self.mnemonic.start, message));
    }

    pub fn comma(&mut self) -> Result<()> {
        self.scanner.expect(",")
    }

    /// Whether the cell has no more to read, but perhaps an assembler's comment.
    pub fn is_over(&self) -> bool {
        matches!(self.scanner.peek(), b'|' | b';' | b'#')
    }

    /// Passes operands that make no difference, as far as the end of the cell or of the line.
    pub fn skip_operands(&mut self) {
        while !self.is_over() && !self.scanner.is_done() && !self.scanner.gap().contains('\n') {
            self.scanner.advance(self.scanner.source[self.scanner.at..].ceil_char_boundary(1));
        }
    }

    pub fn register(&mut self) -> Result<Part> {
        self.symbols.register(self.scanner)
    }

    /// Reads a register and the comma after it.
    pub fn register_then(&mut self) -> Result<Part> {
        let part = self.register()?;
        self.comma()?;
        Ok(part)
    }

    /// A register's value, in the low bits. The bits above the part are not cleared.
    pub fn get(&mut self, part: Part) -> Expr {
        if part.number == ZERO {
            return Expr::int(0);
        }
        Expr::Register(self.code.register(self.symbols, part.number))
            .with_number(BinaryOp::ShiftRightUnsigned, i64::from(part.shift))
    }

    /// Reads a register and gives its value.
    pub fn source(&mut self) -> Result<Expr> {
        let part = self.register()?;
        Ok(self.get(part))
    }

    fn destination(&mut self, part: Part) -> Reg {
        if part.number == ZERO { self.code.hidden(Hidden::Old) } else { self.code.register(self.symbols, part.number) }
    }

    /// Writes a register. A 32-bit write clears the bits above it, and a narrower one keeps them.
    pub fn set(&mut self, part: Part, value: Expr) {
        if part.number == ZERO {
            return;
        }
        let to = self.destination(part);
        let mut value = value.unsigned(part.bits);
        if part.bits < 32 {
            let kept = Expr::Register(to).with_number(BinaryOp::BitAnd, !(((1 << part.bits) - 1) << part.shift));
            value = kept.with(BinaryOp::BitOr, value.with_number(BinaryOp::ShiftLeft, i64::from(part.shift)));
            self.code.partial_writes.push(self.code.thread.code.len() as Pc);
        }
        self.code.push(Op::Assign { to, value }, 0);
    }

    pub fn hidden(&mut self, hidden: Hidden) -> Expr {
        Expr::Register(self.code.hidden(hidden))
    }

    /// Writes a hidden register, and gives its value.
    pub fn set_hidden(&mut self, hidden: Hidden, value: Expr) -> Expr {
        let to = self.code.hidden(hidden);
        self.code.push(Op::Assign { to, value }, 0);
        Expr::Register(to)
    }

    /// Loads a value of this type into a register.
    pub fn load(&mut self, part: Part, address: Expr, kind: Type, ordering: Ordering, exclusive: bool) {
        let to = if part.bits < 32 { self.code.hidden(Hidden::Old) } else { self.destination(part) };
        self.code.push(Op::Load { to, address, ordering, exclusive }, kind.bits);
        let loaded = Expr::Register(to);
        self.set(part, if kind.bits < part.bits { loaded.converted(kind) } else { loaded });
    }

    /// Loads an operand, and gives its value in the low bits.
    pub fn load_operand(&mut self, address: Expr, bits: u8) -> Expr {
        let to = self.code.hidden(Hidden::Old);
        self.code.push(Op::Load { to, address, ordering: Ordering::PLAIN, exclusive: false }, bits);
        Expr::Register(to)
    }

    pub fn store(&mut self, address: Expr, value: Expr, bits: u8, ordering: Ordering) {
        self.code.push(Op::Store { address, value, ordering }, bits);
    }

    pub fn store_exclusive(&mut self, status: Part, address: Expr, value: Expr, bits: u8, ordering: Ordering) {
        let status = self.destination(status);
        self.code.push(Op::StoreExclusive { status, address, value, ordering }, bits);
    }

    /// Adds a read-modify-write, whose old value is in [`Hidden::Old`] during it and after it.
    pub fn atomic(&mut self, address: Expr, update: Update, bits: u8, ordering: Ordering) {
        let to = self.code.hidden(Hidden::Old);
        self.code.push(Op::Atomic { to, address, update, ordering }, bits);
    }

    pub fn fence(&mut self, before: Kinds, after: Kinds) {
        self.code.push(Op::Fence { before, after }, 0);
    }

    /// Reads a label, and goes there if the test is true, or always if there is none.
    pub fn branch(&mut self, test: Option<Expr>) -> Result<()> {
        let start = self.scanner.at;
        let is_signed = self.scanner.eat("+") || self.scanner.eat_minus() || self.scanner.eat("#");
        let label = self.scanner.label().ok_or_else(|| self.scanner.expected("a label"))?;
        let is_number = label.as_bytes()[0].is_ascii_digit();
        let is_local = matches!(label.trim_start_matches(|digit: char| digit.is_ascii_digit()), "b" | "f");
        if is_signed || label == "." || (is_number && !is_local) {
            return self.refuse("a branch by an offset is not supported: give its target a label");
        }
        self.code.branch(test, Some(start..self.scanner.end));
        Ok(())
    }
}

/// An ordering that is as strong as its letters say.
pub(super) fn ordering(acquire: bool, release: bool) -> Ordering {
    let mut ordering = Ordering::PLAIN;
    ordering.acquire = acquire;
    ordering.release = release;
    ordering
}
