//! x86's moves, branches and fences, for 32 and 64 bits. What modifies an operand is in [`modify`].

mod address;
mod frame;
mod modify;
mod operand;
mod scale;
mod wide;

use fencepost_core::program::{Dialect, Expr, Kinds, Ordering};

use super::Result;
use super::arithmetic::Arithmetic;
use super::cell::Cell;
use super::code::Hidden;
use super::flags::Test;
use super::registers::Part;
use super::scanner::{WordBuffer, is_word_byte, lower, shortened};
use super::types::{Type, fits_in};
use operand::{Operand, Spelling};

const COMMON: [&str; 7] = ["MFENCE", "SFENCE", "LFENCE", "XCHG", "XADD", "CMPXCHG", "LOCK"];
const ACCUMULATOR: u8 = 0;

/// The width that a mnemonic's last letter gives, if any.
type Suffix = Option<u8>;

pub(super) fn read(cell: &mut Cell, mnemonic: &str) -> Result<()> {
    match mnemonic {
        "nopl" | "nopw" => cell.skip_operands(),
        "nop" | "pause" | "endbr32" | "endbr64" => {}
        "ret" | "retl" | "retq" => cell.code.branch(None, None),
        "rep" | "repz" => repeated(cell)?,
        "jmp" | "jmpq" => jump(cell, None)?,
        "leave" | "leavel" | "leaveq" => frame::leave(cell),
        "mfence" => cell.fence(Kinds::Both, Kinds::Both),
        "lfence" => cell.fence(Kinds::Reads, Kinds::Both),
        "sfence" => cell.fence(Kinds::Writes, Kinds::Writes),
        "cbtw" | "cbw" => widen_accumulator(cell, 16),
        "cwtl" | "cwde" => widen_accumulator(cell, 32),
        "cltq" | "cdqe" if cell.symbols.dialect == Dialect::X86_64 => widen_accumulator(cell, 64),
        "cltd" | "cdq" => wide::extend_sign(cell, 32),
        "cqto" | "cqo" if cell.symbols.dialect == Dialect::X86_64 => wide::extend_sign(cell, 64),
        "lock" => locked(cell)?,
        _ => return with_suffix(cell, mnemonic, unlocked).unwrap_or_else(|| Err(cell.unknown(&COMMON))),
    }
    Ok(())
}

/// `rep nop` is `pause`, and `rep ret` is `ret`.
fn repeated(cell: &mut Cell) -> Result<()> {
    cell.scanner.eat(";");
    if cell.scanner.eat_word("ret") || cell.scanner.eat_word("retq") {
        cell.code.branch(None, None);
    } else if !cell.scanner.eat_word("nop") {
        return cell.refuse("`REP` is supported only before `NOP` and `RET`");
    }
    Ok(())
}

/// Reads a jump's label, after any `SHORT` or `NEAR`.
fn jump(cell: &mut Cell, test: Option<Expr>) -> Result<()> {
    let mut ahead = cell.scanner.clone();
    if (ahead.eat_word("short") || ahead.eat_word("near")) && is_word_byte(ahead.peek()) {
        *cell.scanner = ahead;
    }
    cell.branch(test)
}

fn widen_accumulator(cell: &mut Cell, bits: u8) {
    let value = cell.get(Part::low(ACCUMULATOR, bits / 2)).signed(bits / 2);
    cell.set(Part::low(ACCUMULATOR, bits), value);
}

fn locked(cell: &mut Cell) -> Result<()> {
    cell.scanner.eat(";");
    let start = cell.scanner.at;
    let mut buffer = WordBuffer::default();
    let mnemonic = lower(cell.scanner.expect_word("the instruction that is locked")?, &mut buffer);
    cell.mnemonic = start..cell.scanner.end;
    with_suffix(cell, mnemonic, |cell, stem, suffix| modify::read(cell, stem, suffix, true)).unwrap_or_else(|| {
        cell.refuse(format!(
            "`LOCK` is not supported before `{}`",
            shortened(&cell.scanner.source[cell.mnemonic.clone()])
        ))
    })
}

fn suffix_bits(letter: u8) -> Option<u8> {
    b"bwlq".iter().position(|&known| known == letter).map(|place| 8 << place)
}

/// Tries the whole mnemonic, then takes its last letter for a width: `shl` is no `sh` of 32 bits.
fn with_suffix(
    cell: &mut Cell,
    mnemonic: &str,
    read: impl Fn(&mut Cell, &str, Suffix) -> Option<Result<()>>,
) -> Option<Result<()>> {
    read(cell, mnemonic, None).or_else(|| {
        let bits = suffix_bits(mnemonic.bytes().last()?)?;
        read(cell, &mnemonic[..mnemonic.len() - 1], Some(bits))
    })
}

/// Reads an instruction that may end in a width. None if `stem` names none.
fn unlocked(cell: &mut Cell, stem: &str, suffix: Suffix) -> Option<Result<()>> {
    Some(match stem.as_bytes() {
        b"mov" | b"movabs" => mov(cell, suffix),
        b"lea" => load_address(cell, suffix),
        b"push" => frame::push(cell, suffix),
        b"pop" => frame::pop(cell, suffix),
        b"movzx" | b"movsx" | b"movsxd" => extend(cell, suffix, (stem == "movsxd").then_some(32), stem != "movzx"),
        // AT&T's `movzbl` names its source's width and then its destination's.
        &[b'm', b'o', b'v', sign @ (b'z' | b's'), from] if suffix.is_some() => {
            extend(cell, suffix, Some(suffix_bits(from)?), sign == b's')
        }
        [b'j', ..] if suffix.is_none() => {
            let test = condition(cell, &stem[1..])?;
            jump(cell, Some(test))
        }
        [b's', b'e', b't', ..] => {
            let test = condition(cell, &stem[3..])?;
            operand::one(cell, suffix).and_then(|to| {
                width(cell, suffix.or(to.bits()).or(Some(8)), &[&to]).and_then(|bits| write(cell, to, test, bits))
            })
        }
        [b'c', b'm', b'o', b'v', ..] => {
            let test = condition(cell, &stem[4..])?;
            move_if(cell, test, suffix)
        }
        _ => return modify::read(cell, stem, suffix, false),
    })
}

/// The test that the letters after `J`, `SET` or `CMOV` name.
fn condition(cell: &mut Cell, name: &str) -> Option<Expr> {
    let (name, as_named) = name.strip_prefix('n').map_or((name, true), |name| (name, false));
    let test = match name {
        "e" | "z" => Test::Flag(Hidden::Zero),
        "b" | "c" | "ae" => Test::Flag(Hidden::Carry),
        "be" | "a" => Test::BelowOrEqual,
        "l" | "lt" | "ge" => Test::Flag(Hidden::Less),
        "le" | "g" | "gt" => Test::LessOrEqual,
        "s" => Test::Flag(Hidden::Negative),
        "o" => Test::Overflow,
        "p" | "pe" | "po" => Test::Flag(Hidden::Parity),
        _ => return None,
    };
    Some(cell.test(test, as_named != matches!(name, "ae" | "a" | "ge" | "g" | "gt" | "po")))
}

/// The width on which the suffix and the operands agree. Where none says, it is 32 bits, as in herd.
fn width(cell: &Cell, suffix: Suffix, operands: &[&Operand]) -> Result<u8> {
    let mut stated = suffix.into_iter().chain(operands.iter().filter_map(|operand| operand.bits()));
    let bits = stated.next().unwrap_or(32);
    if stated.any(|other| other != bits) {
        return cell.refuse("this instruction and its operands differ in width");
    }
    if bits > cell.symbols.word_bits() { cell.refuse("64-bit operands need X86_64") } else { Ok(bits) }
}

/// Warns of a number that an assembler would shorten or refuse.
fn check_fit(cell: &mut Cell, operand: &Operand, bits: u8) {
    if matches!(*operand, Operand::Immediate(number) if !fits_in(number, bits)) {
        cell.warn(&format!("this instruction works on {bits} bits, and keeps only so many of its number"));
    }
}

/// An operand's value, in the low bits. One in memory is loaded.
fn value(cell: &mut Cell, operand: Operand, bits: u8) -> Expr {
    match operand {
        Operand::Immediate(value) => Expr::Constant(value),
        Operand::Register(part) => cell.get(part),
        Operand::Memory(address, _) => cell.load_operand(address, bits),
    }
}

fn write(cell: &mut Cell, to: Operand, value: Expr, bits: u8) -> Result<()> {
    match to {
        Operand::Immediate(_) => return cell.refuse("a number cannot be written to"),
        Operand::Register(part) => cell.set(part, value),
        Operand::Memory(address, _) => cell.store(address, value, bits, Ordering::PLAIN),
    }
    Ok(())
}

fn register(cell: &Cell, operand: &Operand) -> Result<Part> {
    if let Operand::Register(part) = operand {
        Ok(*part)
    } else {
        cell.refuse("this instruction needs a register there")
    }
}

fn mov(cell: &mut Cell, suffix: Suffix) -> Result<()> {
    let (to, from) = operand::two(cell, suffix)?;
    let bits = width(cell, suffix, &[&to, &from])?;
    check_fit(cell, &from, bits);
    match (to, from) {
        (Operand::Register(part), Operand::Memory(address, _)) => {
            cell.load(part, address, Type::unsigned(bits), Ordering::PLAIN, false);
            Ok(())
        }
        (to, from) => {
            let value = value(cell, from, bits);
            write(cell, to, value, bits)
        }
    }
}

fn load_address(cell: &mut Cell, suffix: Suffix) -> Result<()> {
    let mut spelling = Spelling::default();
    let (Operand::Register(to), Operand::Memory(address, _)) = operand::two_spelled(cell, suffix, &mut spelling)?
    else {
        return cell.refuse("LEA takes an address and a register");
    };
    // A sum of 32-bit registers wraps at 32 bits, even on its way to a wider register.
    cell.set(to, if spelling.has_narrow_address && to.bits == 64 { address.unsigned(32) } else { address });
    Ok(())
}

fn extend(cell: &mut Cell, suffix: Suffix, from_bits: Option<u8>, signed: bool) -> Result<()> {
    let (to, from) = operand::two(cell, suffix)?;
    let to = register(cell, &to)?;
    let Some(bits) = from_bits.or(from.bits()).filter(|&bits| bits < to.bits) else {
        return cell.refuse("this instruction needs a source of a stated width, narrower than its destination");
    };
    let value = value(cell, from, bits).converted(Type { bits, signed });
    cell.set(to, value);
    Ok(())
}

/// A source in memory is loaded whether or not the test holds.
fn move_if(cell: &mut Cell, test: Expr, suffix: Suffix) -> Result<()> {
    let (to, from) = operand::two(cell, suffix)?;
    let bits = width(cell, suffix, &[&to, &from])?;
    let to = register(cell, &to)?;
    let chosen = Expr::select(test, value(cell, from, bits), cell.get(to));
    cell.set(to, chosen);
    Ok(())
}
