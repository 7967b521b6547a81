//! RV64's moves, arithmetic and comparisons, with the assembler's usual aliases.

use fencepost_core::program::BinaryOp::*;
use fencepost_core::program::Expr;

use super::{immediate, source_then};
use crate::herd::Result;
use crate::herd::arithmetic::{Arithmetic, Shift, extreme, high_product, quotient, shift};
use crate::herd::cell::Cell;
use crate::herd::types::Type;

/// What an instruction makes of two operands of so many bits.
pub(super) type Operation = fn(Expr, Expr, u8) -> Expr;

pub(super) fn operation(name: &str) -> Option<Operation> {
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
        "mulh" => |left, right, _| high_product(left, right, Type::signed(64)),
        "mulhu" => |left, right, _| high_product(left, right, Type::unsigned(64)),
        "andn" => |left, right, _| left.with(BitAnd, right.complement()),
        "orn" => |left, right, _| left.with(BitOr, right.complement()),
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

/// An `i` takes a number for the last register, and a `w` works on 32 bits and extends the sign.
pub(super) fn arithmetic(cell: &mut Cell, mnemonic: &str) -> Option<Result<()>> {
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
    let to = cell.register_then()?;
    let left = source_then(cell)?;
    let right = if is_immediate || cell.scanner.at_number() { immediate(cell)? } else { cell.source()? };
    cell.set(to, operation(left, right, bits).signed(bits));
    Ok(())
}

pub(super) fn unary(cell: &mut Cell, mnemonic: &str) -> Option<Result<()>> {
    let operation: fn(Expr) -> Expr = match mnemonic {
        "li" | "la" | "lla" | "mv" | "auipc" => |value| value,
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
            "li" => Expr::int(cell.scanner.number()?),
            "lui" => immediate(cell)?,
            "auipc" if cell.scanner.rest().starts_with(b"%pcrel_hi(") => immediate(cell)?,
            "auipc" => return cell.refuse("`auipc` is supported only with `%pcrel_hi`"),
            "la" | "lla" => Expr::Constant(cell.symbols.value(cell.scanner)?),
            _ => cell.source()?,
        };
        cell.set(to, operation(value));
        Ok(())
    }))
}
