//! RV64's loads, stores and atomics.

use fencepost_core::program::BinaryOp::Add;
use fencepost_core::program::{Dialect, Expr, Instruction, Op, Ordering, Update};

use super::data::{Operation, operation};
use super::{immediate, source_then};
use crate::herd::arithmetic::{Arithmetic, equal};
use crate::herd::cell::{Cell, ordering};
use crate::herd::code::{Code, Hidden};
use crate::herd::scanner::Scanner;
use crate::herd::symbols::Symbols;
use crate::herd::types::Type;
use crate::herd::{Result, registers};

/// Reads `offset(base)`.
fn address(cell: &mut Cell, may_have_offset: bool) -> Result<Expr> {
    let offset = if cell.scanner.at_number() || cell.scanner.peek() == b'%' { immediate(cell)? } else { Expr::int(0) };
    cell.scanner.expect("(")?;
    let base = cell.source()?;
    cell.scanner.expect(")")?;
    if offset != Expr::int(0) && !may_have_offset {
        return cell.refuse("an atomic instruction takes no offset");
    }
    Ok(base.with(Add, offset))
}

/// Whether a location's name stands next, as in the assembler's `lw a0,x` and `sw a0,x,t0`.
fn at_symbol(cell: &Cell) -> bool {
    let word = cell.scanner.peek_word();
    let is_foreign_register = registers::is_any_register(word) && !cell.symbols.is_declared(word);
    !word.is_empty() && registers::named(Dialect::RiscV, word).is_none() && !is_foreign_register
}

fn width(letter: u8) -> Option<u8> {
    b"bhwd".iter().position(|&known| known == letter).map(|place| 8 << place)
}

pub(super) fn access(cell: &mut Cell, mnemonic: &str) -> Option<Result<()>> {
    let suffixes =
        [(".aq.rl", true, true), (".aqrl", true, true), (".aq", true, false), (".rl", false, true), ("", false, false)];
    let (stem, strong) = suffixes
        .iter()
        .find_map(|&(suffix, acquire, release)| Some((mnemonic.strip_suffix(suffix)?, ordering(acquire, release))))?;
    // RVWMO keeps a release before an acquire only if both are atomic instructions.
    let mut weak = strong;
    weak.weak = strong != Ordering::PLAIN;
    Some(match *stem.as_bytes() {
        [b'l', size] => load(cell, Type::signed(width(size)?), weak, false),
        [b'l', size @ (b'b' | b'h' | b'w'), b'u'] => load(cell, Type::unsigned(width(size)?), weak, false),
        [b's', size] => store(cell, width(size)?, weak),
        [b'l', b'r', b'.', size @ (b'w' | b'd')] => load(cell, Type::signed(width(size)?), strong, true),
        [b's', b'c', b'.', size @ (b'w' | b'd')] => store_conditional(cell, width(size)?, strong),
        [b'a', b'm', b'o', b'c', b'a', b's', b'.', size] => compare_and_swap(cell, width(size)?, strong),
        [b'a', b'm', b'o', .., b'.', size] => amo(cell, amo_operation(&stem[3..stem.len() - 2])?, width(size)?, strong),
        _ => return None,
    })
}

fn load(cell: &mut Cell, kind: Type, ordering: Ordering, exclusive: bool) -> Result<()> {
    let to = cell.register_then()?;
    let address =
        if !exclusive && at_symbol(cell) { Expr::Constant(cell.symbol()?) } else { address(cell, !exclusive)? };
    cell.load(to, address, kind, ordering, exclusive);
    Ok(())
}

fn store(cell: &mut Cell, bits: u8, ordering: Ordering) -> Result<()> {
    let value = source_then(cell)?;
    if !at_symbol(cell) {
        let address = address(cell, true)?;
        cell.store(address, value, bits, ordering);
        return Ok(());
    }
    let address = Expr::Constant(cell.symbol()?);
    cell.comma()?;
    let scratch = cell.register()?;
    cell.store(address.clone(), value, bits, ordering);
    cell.set(scratch, address);
    Ok(())
}

fn store_conditional(cell: &mut Cell, bits: u8, ordering: Ordering) -> Result<()> {
    let status = cell.register_then()?;
    let value = source_then(cell)?;
    let address = address(cell, false)?;
    cell.store_exclusive(status, address, value, bits, ordering);
    Ok(())
}

fn amo_operation(name: &str) -> Option<Operation> {
    match name {
        "swap" => Some(|_, new, _| new),
        "add" | "and" | "or" | "xor" | "min" | "minu" | "max" | "maxu" => operation(name),
        _ => None,
    }
}

fn amo(cell: &mut Cell, operation: Operation, bits: u8, ordering: Ordering) -> Result<()> {
    let to = cell.register_then()?;
    let operand = source_then(cell)?;
    let address = address(cell, false)?;
    let old = cell.hidden(Hidden::Old);
    cell.atomic(address, Update { only_if: None, value: operation(old.clone(), operand, bits) }, bits, ordering);
    cell.set(to, old.signed(bits));
    Ok(())
}

/// Zacas's `amocas`, which writes nothing if it fails.
fn compare_and_swap(cell: &mut Cell, bits: u8, ordering: Ordering) -> Result<()> {
    let compared = cell.register_then()?;
    let value = source_then(cell)?;
    let address = address(cell, false)?;
    let old = cell.hidden(Hidden::Old);
    let only_if = Some(equal(old.clone(), cell.get(compared), bits));
    cell.atomic(address, Update { only_if, value }, bits, ordering);
    cell.set(compared, old.signed(bits));
    Ok(())
}

/// Warns where herd7's meaning of `sw.rl` and `lw.aq`, which is ours, is weaker than the ratified one.
pub(in crate::herd) fn check_annotations(scanner: &Scanner, symbols: &mut Symbols, code: &Code) {
    // The last release that no fence keeps before a later load.
    let mut release: Option<&Op> = None;
    for (Instruction { op, .. }, pc) in code.thread.code.iter().zip(0..) {
        let ordering = op.ordering();
        let is_unordered =
            |release: &Op| (release.ordering().weak || ordering.weak) && release.address() != op.address();
        if ordering.acquire && op.reads() && release.is_some_and(is_unordered) {
            return symbols.warnings.add(|| {
                let message = "this acquire may pass the release before it, as in herd7; \
                               Zalasr's `sw.rl` and `lw.aq` are RCsc, and forbid that";
                let warning = scanner.error(code.thread.statement(pc).span.clone(), message);
                warning.suggesting("to keep them in order here too, put `fence w,r` between them")
            });
        }
        match op {
            Op::Fence { before, after } if before.writes() && after.reads() => release = None,
            _ if ordering.release && op.writes() => release = Some(op),
            _ => {}
        }
    }
}
