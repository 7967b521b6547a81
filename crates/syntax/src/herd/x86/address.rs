//! x86's addresses: Intel's `x[rbx+rcx*4]` and AT&T's `x(%rbx,%rcx,4)`, any part of which may be missing.

use fencepost_core::program::BinaryOp::*;
use fencepost_core::program::{Dialect, Expr, Value};

use super::operand::{self, Operand, Spelling};
use crate::herd::Result;
use crate::herd::arithmetic::Arithmetic;
use crate::herd::cell::Cell;
use crate::herd::registers;

const MOST_TERMS: usize = 5;

/// Reads an operand that is no register: memory of the width `bits`, or else a number.
pub(super) fn read(cell: &mut Cell, spelling: &mut Spelling, bits: Option<u8>) -> Result<Operand> {
    let mut reader = Reader { cell, spelling, has_location: false, is_relative: false, is_got_entry: false };
    let mut address = if matches!(reader.cell.scanner.peek(), b'[' | b'(') { Expr::int(0) } else { reader.sum()? };
    if reader.cell.scanner.eat("[") {
        address = address.with(Add, reader.bracketed()?);
    } else if reader.cell.scanner.eat("(") {
        address = reader.parenthesised(address)?;
    } else if let Expr::Constant(number @ Value::Int(_)) = address {
        // herd reads a bare number as an immediate, and no location is at a known number.
        return Ok(Operand::Immediate(number));
    }
    match address {
        _ if reader.is_relative && !reader.has_location => {
            cell.refuse("an address that is relative to `rip` must name its location, as in `x(%rip)` or `x[rip]`")
        }
        // The global offset table holds the location's address, and never changes.
        Expr::Constant(address) if reader.is_got_entry => Ok(Operand::Immediate(address)),
        _ if reader.is_got_entry => cell.refuse("an entry of the global offset table takes no index"),
        _ => Ok(Operand::Memory(address, bits)),
    }
}

struct Reader<'c, 'r, 'a> {
    cell: &'c mut Cell<'r, 'a>,
    spelling: &'c mut Spelling,
    has_location: bool,
    /// Whether it names `rip`, which adds nothing to a location's address.
    is_relative: bool,
    is_got_entry: bool,
}

impl Reader<'_, '_, '_> {
    fn bracketed(&mut self) -> Result<Expr> {
        self.spelling.has_brackets = true;
        // NASM's way to ask for an address that is relative to `rip`.
        let mut ahead = self.cell.scanner.clone();
        if ahead.eat_word("rel") && !ahead.peek_word().is_empty() {
            *self.cell.scanner = ahead;
        }
        let address = self.sum()?;
        self.cell.scanner.expect("]")?;
        Ok(address)
    }

    fn parenthesised(&mut self, mut address: Expr) -> Result<Expr> {
        self.spelling.has_parentheses = true;
        if self.cell.scanner.peek() != b',' {
            address = address.with(Add, self.sum()?);
        }
        if self.cell.scanner.eat(",") {
            let index = self.register()?;
            let scale = if self.cell.scanner.eat(",") { self.cell.scanner.number()? } else { 1 };
            address = address.with(Add, self.scaled(index, scale)?);
        }
        self.cell.scanner.expect(")")?;
        Ok(address)
    }

    /// Reads terms such as `x + EBX*4 - 8`.
    fn sum(&mut self) -> Result<Expr> {
        let mut address = Expr::int(0);
        for _ in 0..MOST_TERMS {
            address = address.with(Add, self.term()?);
            if !self.cell.scanner.eat("+") && !self.cell.scanner.at_number() {
                return Ok(address);
            }
        }
        self.cell.refuse("this address has too many terms")
    }

    fn term(&mut self) -> Result<Expr> {
        if self.cell.scanner.at_number() {
            let number = self.cell.scanner.number()?;
            if !self.cell.scanner.eat("*") {
                return Ok(Expr::int(number));
            }
            let index = self.register()?;
            self.scaled(index, number)
        } else if self.eat_rip() {
            self.is_relative = true;
            Ok(Expr::int(0))
        } else if operand::at_register(self.cell) {
            let index = self.register()?;
            let scale = if self.cell.scanner.eat("*") { self.cell.scanner.number()? } else { 1 };
            self.scaled(index, scale)
        } else {
            self.location()
        }
    }

    fn eat_rip(&mut self) -> bool {
        let scanner = &mut self.cell.scanner;
        self.cell.symbols.dialect == Dialect::X86_64
            && (scanner.eat("%rip") || scanner.eat("%RIP") || scanner.eat_word("rip"))
    }

    /// An index counts in the width of an address, so a 32-bit one may be negative.
    fn register(&mut self) -> Result<Expr> {
        let part = operand::register(self.cell, self.spelling)?;
        self.spelling.has_narrow_address |= part.bits == 32;
        Ok(self.cell.get(part).signed(part.bits))
    }

    fn scaled(&self, index: Expr, scale: i64) -> Result<Expr> {
        match scale {
            1 | 2 | 4 | 8 => Ok(index.with_number(ShiftLeft, i64::from(scale.trailing_zeros()))),
            _ => self.cell.refuse("an index is scaled by 1, 2, 4 or 8"),
        }
    }

    fn location(&mut self) -> Result<Expr> {
        let Cell { scanner, symbols, .. } = &mut *self.cell;
        let start = scanner.at;
        let name = scanner.peek_word();
        if let Some(cause) = registers::unavailable(symbols.dialect, name).filter(|_| !symbols.is_declared(name)) {
            return Err(scanner.error(start..start + name.len(), cause));
        }
        let object = symbols.address_of(scanner)?;
        if scanner.eat(":") {
            return Err(scanner.error_from(start, "segments and thread-local storage are not supported"));
        }
        if std::mem::replace(&mut self.has_location, true) {
            let message = format!("an address names one location, and `{name}` is no register");
            return Err(scanner.error_from(start, message));
        }
        if scanner.eat("@") {
            if !scanner.eat_word("gotpcrel") {
                scanner.word();
                return Err(scanner.error_from(start, "of x86's relocations, only `@GOTPCREL` is supported"));
            }
            self.is_got_entry = true;
        }
        Ok(Expr::Constant(Value::Address { object, offset: 0 }))
    }
}
