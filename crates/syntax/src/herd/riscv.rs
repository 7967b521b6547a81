//! RV64's integer, atomic and fence instructions, with the assembler's usual aliases.

use fencepost_core::program::BinaryOp::*;
use fencepost_core::program::{Expr, Kinds, Op, Ordering, Update};

use super::Result;
use super::arithmetic::{Arithmetic, Shift, extreme, quotient, shift};
use super::cell::{Cell, ordering};
use super::code::Hidden;
use super::symbols::Type;

const COMMON: [&str; 12] =
    ["addi", "andi", "xori", "fence", "fence.i", "fence.tso", "lr.w", "sc.w", "amoswap.w", "amoadd.w", "beqz", "bnez"];

pub(super) fn read(cell: &mut Cell, mnemonic: &str) -> Result<()> {
    match mnemonic {
        "nop" | "pause" => {}
        "ret" => cell.code.branch(None, None),
        "j" => cell.branch(None)?,
        "fence" => fence(cell)?,
        "fence.i" => cell.code.push(Op::InstructionBarrier, 0),
        "fence.tso" => {
            cell.fence(Kinds::Reads, Kinds::Both);
            cell.fence(Kinds::Writes, Kinds::Writes);
        }
        _ => {
            let mut families = [access, arithmetic, unary, branch].into_iter();
            return families.find_map(|family| family(cell, mnemonic)).unwrap_or_else(|| Err(cell.unknown(&COMMON)));
        }
    }
    Ok(())
}

fn fence(cell: &mut Cell) -> Result<()> {
    if cell.is_over() {
        cell.fence(Kinds::Both, Kinds::Both);
        return Ok(());
    }
    let before = fence_side(cell)?;
    cell.comma()?;
    if let (Some(before), Some(after)) = (before, fence_side(cell)?) {
        cell.fence(before, after);
    }
    Ok(())
}

/// None for a side that names only device input and output.
fn fence_side(cell: &mut Cell) -> Result<Option<Kinds>> {
    let word = cell.scanner.peek_word();
    let mut letters = b"iorw".iter();
    if word.is_empty() || !word.bytes().all(|letter| letters.any(|known| known.eq_ignore_ascii_case(&letter))) {
        return Err(cell.scanner.expected("`r`, `w` or `rw`"));
    }
    cell.scanner.advance(word.len());
    Ok(match (word.contains(['r', 'R']), word.contains(['w', 'W'])) {
        (true, true) => Some(Kinds::Both),
        (true, false) => Some(Kinds::Reads),
        (false, true) => Some(Kinds::Writes),
        (false, false) => None,
    })
}

/// Reads `offset(base)`.
fn address(cell: &mut Cell, may_have_offset: bool) -> Result<Expr> {
    let offset = if cell.scanner.at_number() { cell.scanner.number()? } else { 0 };
    cell.scanner.expect("(")?;
    let base = cell.source()?;
    cell.scanner.expect(")")?;
    if offset != 0 && !may_have_offset {
        return cell.refuse("an atomic instruction takes no offset");
    }
    Ok(base.with_number(Add, offset))
}

fn width(letter: u8) -> Option<u8> {
    b"bhwd".iter().position(|&known| known == letter).map(|place| 8 << place)
}

fn access(cell: &mut Cell, mnemonic: &str) -> Option<Result<()>> {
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
        [b'a', b'm', b'o', .., b'.', size] => amo(cell, amo_operation(&stem[3..stem.len() - 2])?, width(size)?, strong),
        _ => return None,
    })
}

fn load(cell: &mut Cell, kind: Type, ordering: Ordering, exclusive: bool) -> Result<()> {
    let to = cell.register_then()?;
    let address = address(cell, !exclusive)?;
    cell.load(to, address, kind, ordering, exclusive);
    Ok(())
}

fn store(cell: &mut Cell, bits: u8, ordering: Ordering) -> Result<()> {
    let value = source_then(cell)?;
    let address = address(cell, true)?;
    cell.store(address, value, bits, ordering);
    Ok(())
}

fn store_conditional(cell: &mut Cell, bits: u8, ordering: Ordering) -> Result<()> {
    let (status, value, address) = (cell.register_then()?, source_then(cell)?, address(cell, false)?);
    cell.store_exclusive(status, address, value, bits, ordering);
    Ok(())
}

fn source_then(cell: &mut Cell) -> Result<Expr> {
    cell.register_then().map(|part| cell.get(part))
}

/// What an instruction makes of two operands of so many bits.
type Operation = fn(Expr, Expr, u8) -> Expr;

fn amo_operation(name: &str) -> Option<Operation> {
    match name {
        "swap" => Some(|_, new, _| new),
        "add" | "and" | "or" | "xor" | "min" | "minu" | "max" | "maxu" => operation(name),
        _ => None,
    }
}

fn amo(cell: &mut Cell, operation: Operation, bits: u8, ordering: Ordering) -> Result<()> {
    let (to, operand, address) = (cell.register_then()?, source_then(cell)?, address(cell, false)?);
    let old = cell.hidden(Hidden::Old);
    cell.atomic(address, Update { only_if: None, value: operation(old.clone(), operand, bits) }, bits, ordering);
    cell.set(to, old.signed(bits));
    Ok(())
}

fn operation(name: &str) -> Option<Operation> {
    Some(match name {
        "add" => |left, right, _| left.with(Add, right),
        "sub" => |left, right, _| left.with(Subtract, right),
        "and" => |left, right, _| left.with(BitAnd, right),
        "or" => |left, right, _| left.with(BitOr, right),
        "xor" => |left, right, _| left.with(BitXor, right),
        "slt" => |left, right, _| left.with(Less, right),
        "sltu" => |left, right, _| left.with(LessUnsigned, right),
        "sgt" => |left, right, _| right.with(Less, left),
        "sgtu" => |left, right, _| right.with(LessUnsigned, left),
        "sll" => |left, right, bits| shift(Shift::Left, left, right, bits),
        "srl" => |left, right, bits| shift(Shift::Logical, left, right, bits),
        "sra" => |left, right, bits| shift(Shift::Arithmetic, left, right, bits),
        "mul" => |left, right, _| left.with(Multiply, right),
        "div" => |left, right, bits| divide(left, right, Type::signed(bits)),
        "divu" => |left, right, bits| divide(left, right, Type::unsigned(bits)),
        "rem" => |left, right, bits| remainder(left, right, Type::signed(bits)),
        "remu" => |left, right, bits| remainder(left, right, Type::unsigned(bits)),
        "min" => |left, right, bits| extreme(left, right, Type::signed(bits), false),
        "minu" => |left, right, bits| extreme(left, right, Type::unsigned(bits), false),
        "max" => |left, right, bits| extreme(left, right, Type::signed(bits), true),
        "maxu" => |left, right, bits| extreme(left, right, Type::unsigned(bits), true),
        _ => return None,
    })
}

/// A division by zero sets every bit.
fn divide(left: Expr, right: Expr, kind: Type) -> Expr {
    quotient(left, right.clone(), kind).with(Subtract, right.converted(kind).equals_zero())
}

fn remainder(left: Expr, right: Expr, kind: Type) -> Expr {
    left.clone().with(Subtract, quotient(left, right.clone(), kind).with(Multiply, right))
}

fn arithmetic(cell: &mut Cell, mnemonic: &str) -> Option<Result<()>> {
    let (stem, bits) = mnemonic.strip_suffix('w').map_or((mnemonic, 64), |stem| (stem, 32));
    let (name, is_immediate) = match stem {
        "addi" | "andi" | "ori" | "xori" | "slti" | "slli" | "srli" | "srai" => (&stem[..stem.len() - 1], true),
        "sltiu" => ("sltu", true),
        _ => (stem, false),
    };
    let has_word_form = matches!(name, "add" | "sub" | "sll" | "srl" | "sra" | "mul" | "div" | "divu" | "rem" | "remu");
    let operation = operation(name).filter(|_| bits == 64 || has_word_form)?;
    Some(binary(cell, operation, bits, is_immediate))
}

fn binary(cell: &mut Cell, operation: Operation, bits: u8, is_immediate: bool) -> Result<()> {
    let (to, left) = (cell.register_then()?, source_then(cell)?);
    let right =
        if is_immediate || cell.scanner.at_number() { Expr::int(cell.scanner.number()?) } else { cell.source()? };
    cell.set(to, operation(left, right, bits).signed(bits));
    Ok(())
}

fn unary(cell: &mut Cell, mnemonic: &str) -> Option<Result<()>> {
    let operation: fn(Expr) -> Expr = match mnemonic {
        "li" | "la" | "lla" | "mv" => |value| value,
        "lui" => |value| value.with_number(ShiftLeft, 12).signed(32),
        "not" => |value| value.complement(),
        "neg" => |value| value.negated(),
        "negw" => |value| value.negated().signed(32),
        "seqz" => |value| value.equals_zero(),
        "snez" => |value| value.with_number(NotEqual, 0),
        "sltz" => |value| value.with_number(Less, 0),
        "sgtz" => |value| value.with_number(Greater, 0),
        "sext.b" => |value| value.signed(8),
        "sext.h" => |value| value.signed(16),
        "sext.w" => |value| value.signed(32),
        "zext.b" => |value| value.unsigned(8),
        "zext.h" => |value| value.unsigned(16),
        "zext.w" => |value| value.unsigned(32),
        _ => return None,
    };
    Some(cell.register_then().and_then(|to| {
        let value = match mnemonic {
            "li" | "lui" => Expr::int(cell.scanner.number()?),
            "la" | "lla" => Expr::Constant(cell.symbols.value(cell.scanner)?),
            _ => cell.source()?,
        };
        cell.set(to, operation(value));
        Ok(())
    }))
}

fn branch(cell: &mut Cell, mnemonic: &str) -> Option<Result<()>> {
    let name = mnemonic.strip_prefix('b')?;
    let (name, against_zero) =
        name.strip_suffix('z').filter(|name| name.len() == 2).map_or((name, false), |name| (name, true));
    let test: fn(Expr, Expr) -> Expr = match name {
        "eq" => |left, right| left.with(Equal, right),
        "ne" => |left, right| left.with(NotEqual, right),
        "lt" => |left, right| left.with(Less, right),
        "le" => |left, right| left.with(LessOrEqual, right),
        "gt" => |left, right| left.with(Greater, right),
        "ge" => |left, right| left.with(GreaterOrEqual, right),
        "ltu" => |left, right| left.with(LessUnsigned, right),
        "leu" => |left, right| right.with(LessUnsigned, left).equals_zero(),
        "gtu" => |left, right| right.with(LessUnsigned, left),
        "geu" => |left, right| left.with(LessUnsigned, right).equals_zero(),
        _ => return None,
    };
    Some(source_then(cell).and_then(|left| {
        let right = if against_zero { Expr::int(0) } else { source_then(cell)? };
        cell.branch(Some(test(left, right)))
    }))
}
