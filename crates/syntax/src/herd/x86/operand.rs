//! x86's operands, and the order in which Intel's syntax and AT&T's write them.

use std::ops::Range;

use fencepost_core::program::{Dialect, Expr, Value};

use super::{Suffix, address};
use crate::herd::Result;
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

    pub fn is_immediate(&self) -> bool {
        matches!(self, Operand::Immediate(_))
    }
}

/// How an instruction's operands are written. `$` tells nothing, since herd has it in both syntaxes.
#[derive(Default)]
pub(super) struct Spelling {
    /// Intel's `DWORD PTR` and its like.
    has_size: bool,
    /// Intel's `[x]`.
    pub has_brackets: bool,
    /// Intel's `eax`.
    has_bare_register: bool,
    /// AT&T's `(x)`.
    pub has_parentheses: bool,
    /// AT&T's `%eax`.
    has_percent: bool,
    /// Whether an address is worked out from 32-bit registers.
    pub has_narrow_address: bool,
    /// An operand that is a name alone, which may have been meant as a register.
    lone_name: Option<Range<usize>>,
}

impl Spelling {
    fn looks_like_att(&self, suffix: Suffix) -> bool {
        self.has_parentheses || self.has_percent || suffix.is_some()
    }

    /// Whether the destination comes first. Where the spelling is mixed or tells nothing, the header decides.
    fn is_intel(&self, suffix: Suffix, dialect: Dialect) -> bool {
        match (self.has_brackets || self.has_bare_register, self.looks_like_att(suffix)) {
            _ if self.has_size => true,
            (true, false) => true,
            (false, true) => false,
            _ => dialect == Dialect::X86,
        }
    }

    /// What belongs to the other syntax, and so leaves the order of the operands in doubt.
    fn stray_part(&self, is_intel: bool) -> Option<&'static str> {
        match is_intel {
            _ if self.has_size => None,
            true if self.has_percent => Some("AT&T's `%`"),
            true if self.has_parentheses => Some("AT&T's `(…)`"),
            false if self.has_brackets => Some("Intel's `[…]`"),
            false if self.has_bare_register => Some("a register that has no `%`"),
            _ => None,
        }
    }
}

/// Reads an instruction's only operand.
pub(super) fn one(cell: &mut Cell, suffix: Suffix) -> Result<Operand> {
    let mut spelling = Spelling::default();
    let operand = read(cell, &mut spelling)?;
    check_lone_name(cell, &spelling, suffix)?;
    Ok(operand)
}

/// Reads two operands, and gives the destination first.
pub(super) fn two(cell: &mut Cell, suffix: Suffix) -> Result<(Operand, Operand)> {
    two_spelled(cell, suffix, &mut Spelling::default())
}

pub(super) fn two_spelled(cell: &mut Cell, suffix: Suffix, spelling: &mut Spelling) -> Result<(Operand, Operand)> {
    let first = read(cell, spelling)?;
    cell.comma()?;
    let second = read(cell, spelling)?;
    check_lone_name(cell, spelling, suffix)?;
    if first.is_memory() && second.is_memory() {
        return cell.refuse("only one operand can be in memory");
    }
    // A number is never the destination.
    if first.is_immediate() != second.is_immediate() {
        return Ok(if second.is_immediate() { (first, second) } else { (second, first) });
    }
    let is_intel = spelling.is_intel(suffix, cell.symbols.dialect);
    if let Some(stray) = spelling.stray_part(is_intel) {
        let (syntax, place) = if is_intel { ("Intel's", "first") } else { ("AT&T's", "last") };
        cell.warn(&format!(
            "this mixes {stray} with {syntax} syntax, and is read as {syntax}: the destination comes {place}"
        ));
    }
    Ok(if is_intel { (first, second) } else { (second, first) })
}

/// Reads a destination, a source and a number, which AT&T's syntax writes backwards.
pub(super) fn three(cell: &mut Cell, suffix: Suffix) -> Result<[Operand; 3]> {
    let mut spelling = Spelling::default();
    let first = read(cell, &mut spelling)?;
    cell.comma()?;
    let second = read(cell, &mut spelling)?;
    cell.comma()?;
    let third = read(cell, &mut spelling)?;
    check_lone_name(cell, &spelling, suffix)?;
    match (first.is_immediate(), third.is_immediate()) {
        (false, true) => Ok([first, second, third]),
        (true, false) => Ok([third, second, first]),
        _ => cell.refuse("of three operands, one must be a number"),
    }
}

/// How many operands stand next. It reads none of them.
pub(super) fn count(cell: &mut Cell) -> Result<usize> {
    let start = cell.scanner.clone();
    let mut count = 0;
    while count == 0 || cell.scanner.eat(",") {
        read(cell, &mut Spelling::default())?;
        count += 1;
    }
    *cell.scanner = start;
    Ok(count)
}

fn read(cell: &mut Cell, spelling: &mut Spelling) -> Result<Operand> {
    if cell.scanner.eat("$") {
        return cell.symbols.value(cell.scanner).map(Operand::Immediate);
    }
    if at_register(cell) {
        return register(cell, spelling).map(Operand::Register);
    }
    if cell.is_over() {
        return Err(cell.scanner.expected("an operand"));
    }
    let name = cell.scanner.at..cell.scanner.at + cell.scanner.peek_word().len();
    if !name.is_empty() && eat_offset(cell) {
        return cell.symbols.value(cell.scanner).map(Operand::Immediate);
    }
    let bits = if name.is_empty() { None } else { pointer_size(cell) };
    spelling.has_size |= bits.is_some();
    let operand = address::read(cell, spelling, bits)?;
    if cell.scanner.end == name.end {
        spelling.lone_name = Some(name);
    }
    Ok(operand)
}

pub(super) fn at_register(cell: &Cell) -> bool {
    cell.scanner.peek() == b'%' || registers::named(cell.symbols.dialect, cell.scanner.peek_word()).is_some()
}

pub(super) fn register(cell: &mut Cell, spelling: &mut Spelling) -> Result<Part> {
    let has_percent = cell.scanner.peek() == b'%';
    let part = cell.register()?;
    // herd's symbolic registers have a `%` in either syntax.
    if part.number < registers::FIRST_SYMBOLIC {
        spelling.has_percent |= has_percent;
        spelling.has_bare_register |= !has_percent;
    }
    Ok(part)
}

/// Passes Intel's `OFFSET` or `OFFSET FLAT:`, which make a number of the address that follows.
fn eat_offset(cell: &mut Cell) -> bool {
    let mut ahead = cell.scanner.clone();
    if !ahead.eat_word("offset") || ahead.peek_word().is_empty() {
        return false;
    }
    *cell.scanner = ahead.clone();
    if ahead.eat_word("flat") && ahead.eat(":") {
        *cell.scanner = ahead;
    }
    true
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

/// In Intel's syntax only its name tells a register from a location, so `mov w0, 1` must not store to `w0`.
fn check_lone_name(cell: &Cell, spelling: &Spelling, suffix: Suffix) -> Result<()> {
    let Some(span) = spelling.lone_name.clone().filter(|_| !spelling.looks_like_att(suffix)) else { return Ok(()) };
    let name = &cell.scanner.source[span.clone()];
    if !registers::is_any_register(name) || cell.symbols.is_declared(name) {
        return Ok(());
    }
    let error = cell.scanner.error(span, format!("`{name}` is not one of x86's general-purpose registers"));
    Err(error.suggesting(format!("for a location of that name, write `[{name}]`")))
}
