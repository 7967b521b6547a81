//! x86's operands, in Intel's syntax and in AT&T's.

use fencepost_core::program::BinaryOp::*;
use fencepost_core::program::{Dialect, Expr, Value};

use crate::herd::Result;
use crate::herd::arithmetic::Arithmetic;
use crate::herd::cell::Cell;
use crate::herd::registers::{self, Part};

#[derive(Clone)]
pub(super) enum Operand {
    Immediate(Value),
    Register(Part),
    /// An address, and the width that `DWORD PTR` or its like gave it.
    Memory(Expr, Option<u8>),
}

impl Operand {
    /// The width that the operand shows by itself.
    pub fn bits(&self) -> Option<u8> {
        match self {
            Operand::Immediate(_) => None,
            Operand::Register(part) => Some(part.bits),
            Operand::Memory(_, bits) => *bits,
        }
    }

    pub fn is_memory(&self) -> bool {
        matches!(self, Operand::Memory(..))
    }
}

/// Reads two operands, and gives the destination first.
pub(super) fn two(cell: &mut Cell) -> Result<(Operand, Operand)> {
    let first = one(cell)?;
    cell.comma()?;
    let second = one(cell)?;
    if first.is_memory() && second.is_memory() {
        return cell.refuse("only one operand can be in memory");
    }
    Ok(if cell.symbols.dialect == Dialect::X86 { (first, second) } else { (second, first) })
}

pub(super) fn one(cell: &mut Cell) -> Result<Operand> {
    if cell.scanner.eat("$") {
        return cell.symbols.value(cell.scanner).map(Operand::Immediate);
    }
    if at_register(cell) {
        return cell.register().map(Operand::Register);
    }
    if cell.is_over() {
        return Err(cell.scanner.expected("an operand"));
    }
    let bits = pointer_size(cell);
    let address = if cell.scanner.eat("[") {
        bracketed(cell, "]")?
    } else if cell.symbols.dialect == Dialect::X86_64 {
        return displaced(cell);
    } else if cell.scanner.eat("(") {
        bracketed(cell, ")")?
    } else if cell.scanner.at_number() {
        return Ok(Operand::Immediate(Value::Int(cell.scanner.number()?)));
    } else {
        location(cell)?
    };
    Ok(Operand::Memory(address, bits))
}

fn at_register(cell: &Cell) -> bool {
    cell.scanner.peek() == b'%' || registers::named(cell.symbols.dialect, cell.scanner.peek_word()).is_some()
}

fn pointer_size(cell: &mut Cell) -> Option<u8> {
    let mut ahead = cell.scanner.clone();
    let word = ahead.word()?;
    let place = ["byte", "word", "dword", "qword"].iter().position(|size| size.eq_ignore_ascii_case(word))?;
    (ahead.eat_word("ptr") || ahead.peek() == b'[').then(|| {
        *cell.scanner = ahead;
        8 << place
    })
}

fn location(cell: &mut Cell) -> Result<Expr> {
    Ok(Expr::Constant(Value::Address { object: cell.symbols.location(cell.scanner)?, offset: 0 }))
}

/// An index counts in the width of an address, so a 32-bit one may be negative.
fn address_register(cell: &mut Cell) -> Result<Expr> {
    let part = cell.register()?;
    Ok(cell.get(part).signed(part.bits))
}

fn scaled(cell: &mut Cell, index: Expr) -> Result<Expr> {
    match cell.scanner.number()? {
        scale @ (1 | 2 | 4 | 8) => Ok(index.with_number(ShiftLeft, i64::from(scale.trailing_zeros()))),
        _ => cell.refuse("an index is scaled by 1, 2, 4 or 8"),
    }
}

/// Reads terms such as `x + EBX*4 - 8`.
fn sum(cell: &mut Cell) -> Result<Expr> {
    let mut address = Expr::int(0);
    for _ in 0..4 {
        let term = if cell.scanner.at_number() {
            Expr::int(cell.scanner.number()?)
        } else if at_register(cell) {
            let register = address_register(cell)?;
            if cell.scanner.eat("*") { scaled(cell, register)? } else { register }
        } else {
            location(cell)?
        };
        address = address.with(Add, term);
        if !cell.scanner.eat("+") && !cell.scanner.at_number() {
            return Ok(address);
        }
    }
    cell.refuse("this address has too many terms")
}

fn bracketed(cell: &mut Cell, close: &str) -> Result<Expr> {
    let address = sum(cell)?;
    cell.scanner.expect(close)?;
    Ok(address)
}

/// Reads AT&T's `displacement(base, index, scale)`, any part of which may be missing.
fn displaced(cell: &mut Cell) -> Result<Operand> {
    let mut address = if cell.scanner.peek() == b'(' { Expr::int(0) } else { sum(cell)? };
    if !cell.scanner.eat("(") {
        // herd reads a bare number as an immediate, and no location is at a known number.
        return Ok(if let Expr::Constant(number @ Value::Int(_)) = address {
            Operand::Immediate(number)
        } else {
            Operand::Memory(address, None)
        });
    }
    if !cell.scanner.eat("%rip") && !cell.scanner.eat("%RIP") && cell.scanner.peek() != b',' {
        address = address.with(Add, sum(cell)?);
    }
    if cell.scanner.eat(",") {
        let index = address_register(cell)?;
        address = address.with(Add, if cell.scanner.eat(",") { scaled(cell, index)? } else { index });
    }
    cell.scanner.expect(")")?;
    Ok(Operand::Memory(address, None))
}
