//! AArch64's operands: immediates, shifted and extended registers, addresses and conditions.

use fencepost_core::program::BinaryOp::*;
use fencepost_core::program::{Expr, Value};

use crate::herd::Result;
use crate::herd::arithmetic::{Arithmetic, Shift, shift};
use crate::herd::cell::Cell;
use crate::herd::code::Hidden;
use crate::herd::flags::Test;
use crate::herd::registers::Part;
use crate::herd::relocation::LowHalf;
use crate::herd::scanner::{WordBuffer, lower};
use crate::herd::types::Type;

pub(super) fn at_immediate(cell: &Cell) -> bool {
    cell.scanner.peek() == b'#' || cell.scanner.at_number()
}

pub(super) fn immediate(cell: &mut Cell) -> Result<i64> {
    cell.scanner.eat("#");
    cell.scanner.number()
}

pub(super) fn immediate_below(cell: &mut Cell, end: u8) -> Result<u8> {
    let number = u8::try_from(immediate(cell)?).ok().filter(|&number| number < end);
    number.map_or_else(|| cell.refuse(format!("this number must be from 0 to {}", end - 1)), Ok)
}

/// Reads a register that must be as wide as the instruction's first.
pub(super) fn sized(cell: &mut Cell, bits: u8) -> Result<Expr> {
    let register = cell.register()?;
    if register.bits == bits { Ok(cell.get(register)) } else { mismatch(cell) }
}

pub(super) fn sized_then(cell: &mut Cell, bits: u8) -> Result<Expr> {
    let value = sized(cell, bits)?;
    cell.comma()?;
    Ok(value)
}

fn mismatch<T>(cell: &Cell) -> Result<T> {
    cell.refuse("this instruction cannot take a register of that width there")
}

pub(super) fn shift_named(name: &str) -> Option<Shift> {
    [("lsl", Shift::Left), ("lsr", Shift::Logical), ("asr", Shift::Arithmetic), ("ror", Shift::Rotate)]
        .iter()
        .find(|known| known.0 == name)
        .map(|known| known.1)
}

/// The type that `SXTW` and its kin take their operand to have.
pub(super) fn extension_named(name: &str) -> Option<Type> {
    let &[sign @ (b's' | b'u'), b'x', b't', size] = name.as_bytes() else { return None };
    Some(Type { bits: 8 << b"bhwx".iter().position(|&known| known == size)?, signed: sign == b's' })
}

/// Reads an immediate or a register, without a shift.
pub(super) fn simple(cell: &mut Cell, bits: u8) -> Result<Expr> {
    if at_immediate(cell) { immediate(cell).map(Expr::int) } else { sized(cell, bits) }
}

/// Reads an immediate or a register, with any shift or extension after it.
pub(super) fn flexible(cell: &mut Cell, bits: u8) -> Result<Expr> {
    match cell.low_half()? {
        Some(LowHalf::Direct(address)) => return Ok(Expr::Constant(address)),
        Some(LowHalf::GotEntry(_)) => return cell.refuse("only `LDR` may name an entry of the global offset table"),
        None => {}
    }
    let (value, width) = if at_immediate(cell) {
        (Expr::int(immediate(cell)?), bits)
    } else {
        cell.register().map(|part| (cell.get(part), part.bits))?
    };
    if !cell.scanner.eat(",") {
        return if width == bits { Ok(value) } else { mismatch(cell) };
    }
    let mut buffer = WordBuffer::default();
    let name = lower(cell.scanner.peek_word(), &mut buffer);
    if let Some(kind) = extension_named(name) {
        cell.scanner.advance(name.len());
        let count = if at_immediate(cell) { immediate_below(cell, 5)? } else { 0 };
        return Ok(value
            .converted(Type { bits: kind.bits.min(width), ..kind })
            .with_number(ShiftLeft, i64::from(count)));
    }
    let kind =
        shift_named(name).ok_or_else(|| cell.scanner.expected("a shift or an extension, such as `LSL` or `SXTW`"))?;
    cell.scanner.advance(name.len());
    let count = Expr::int(i64::from(immediate_below(cell, bits)?));
    if width == bits { Ok(shift(kind, value, count, bits)) } else { mismatch(cell) }
}

pub(super) struct Address {
    pub accessed: Expr,
    /// The base register and its next value, if the address is pre- or post-indexed.
    pub write_back: Option<(Part, Expr)>,
}

/// Reads `[X0, :got_lo12:x]`, if it stands next, and gives the address that a load from there finds.
pub(super) fn got_entry(cell: &mut Cell) -> Result<Option<Value>> {
    let start = cell.scanner.clone();
    if cell.scanner.eat("[")
        && cell.scanner.word().is_some()
        && cell.scanner.eat(",")
        && let Some(LowHalf::GotEntry(address)) = cell.low_half()?
    {
        cell.scanner.expect("]")?;
        return Ok(Some(address));
    }
    *cell.scanner = start;
    Ok(None)
}

pub(super) fn address(cell: &mut Cell) -> Result<Address> {
    cell.scanner.expect("[")?;
    let register = cell.register()?;
    if register.bits != 64 {
        return mismatch(cell);
    }
    let base = cell.get(register);
    let offset = if cell.scanner.eat(",") { Some(flexible(cell, 64)?) } else { None };
    cell.scanner.expect("]")?;
    if offset.is_none() && cell.scanner.eat(",") {
        let next = base.clone().with_number(Add, immediate(cell)?);
        return Ok(Address { accessed: base, write_back: Some((register, next)) });
    }
    let is_pre_indexed = matches!(offset, Some(Expr::Constant(_))) && cell.scanner.eat("!");
    let accessed = base.with(Add, offset.unwrap_or(Expr::int(0)));
    Ok(Address { write_back: is_pre_indexed.then(|| (register, accessed.clone())), accessed })
}

/// A test of the flags and the answer that it wants, or none for "always".
#[derive(Clone, Copy)]
pub(super) struct Condition(Option<(Test, bool)>);

impl Condition {
    pub fn named(name: &str) -> Option<Condition> {
        let test = match name {
            "eq" | "ne" => Test::Flag(Hidden::Zero),
            "cs" | "hs" | "cc" | "lo" => Test::Flag(Hidden::Carry),
            "mi" | "pl" => Test::Flag(Hidden::Negative),
            "vs" | "vc" => Test::Overflow,
            "ls" | "hi" => Test::LowerOrSame,
            "lt" | "ge" => Test::Flag(Hidden::Less),
            "le" | "gt" => Test::LessOrEqual,
            "al" | "nv" => return Some(Condition(None)),
            _ => return None,
        };
        Some(Condition(Some((test, matches!(name, "eq" | "cs" | "hs" | "mi" | "vs" | "ls" | "lt" | "le")))))
    }

    /// Reads a condition's name, and gives its test.
    pub fn read(cell: &mut Cell) -> Result<Expr> {
        let mut buffer = WordBuffer::default();
        let name = lower(cell.scanner.peek_word(), &mut buffer);
        let condition = Condition::named(name).ok_or_else(|| cell.scanner.expected("a condition, such as `EQ`"))?;
        cell.scanner.advance(name.len());
        Ok(condition.test(cell))
    }

    pub fn test(self, cell: &mut Cell) -> Expr {
        match self.0 {
            Some((test, wanted)) => cell.test(test, wanted),
            // `AL` always holds, but it reads the flags, and so depends on what set them.
            None => cell.hidden(Hidden::Zero).with_number(BitOr, 1),
        }
    }
}
