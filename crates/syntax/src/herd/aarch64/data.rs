//! AArch64's moves, arithmetic, comparisons and conditional selects.

use fencepost_core::program::BinaryOp::*;
use fencepost_core::program::{Dialect, Expr};

use super::operand::{
    Condition, extension_named, flexible, immediate, immediate_below, shift_named, simple, sized, sized_then,
};
use crate::herd::Result;
use crate::herd::arithmetic::{Arithmetic, high_product, quotient, shift};
use crate::herd::cell::Cell;
use crate::herd::code::Hidden;
use crate::herd::flags::Flags;
use crate::herd::registers::{Part, ZERO};
use crate::herd::types::Type;

pub(super) fn read(cell: &mut Cell, mnemonic: &str) -> Option<Result<()>> {
    let value: fn(&mut Cell, &str, Part) -> Result<Expr> = match mnemonic {
        "mov" | "movz" => |cell, _, to| flexible(cell, to.bits),
        "mvn" | "movn" => |cell, _, to| flexible(cell, to.bits).map(Expr::complement),
        "adr" => |cell, _, _| cell.symbol().map(Expr::Constant),
        "adrp" => |cell, _, _| cell.page().map(Expr::Constant),
        "movk" => move_keeping,
        "add" | "adds" | "sub" | "subs" | "and" | "ands" | "bic" | "bics" | "orr" | "orn" | "eor" | "eon" => {
            |cell, name, to| sized_then(cell, to.bits).and_then(|left| operate(cell, name, left, to.bits))
        }
        "neg" => |cell, _, to| operate(cell, "sub", Expr::int(0), to.bits),
        "negs" => |cell, _, to| operate(cell, "subs", Expr::int(0), to.bits),
        "cmp" | "cmn" | "tst" => return Some(compare(cell, mnemonic)),
        "ccmp" | "ccmn" => return Some(compare_conditionally(cell, mnemonic)),
        "lsl" | "lsr" | "asr" | "ror" | "lslv" | "lsrv" | "asrv" | "rorv" | "udiv" | "sdiv" => shift_or_divide,
        "mul" | "mneg" | "madd" | "msub" | "smull" | "umull" | "smnegl" | "umnegl" | "smaddl" | "umaddl" | "smsubl"
        | "umsubl" => multiply,
        "smulh" | "umulh" => |cell, name, _| {
            Ok(high_product(sized_then(cell, 64)?, sized(cell, 64)?, Type { bits: 64, signed: name == "smulh" }))
        },
        "extr" => extract,
        "sxtb" | "sxth" | "sxtw" | "uxtb" | "uxth" | "uxtw" => {
            |cell, name, _| Ok(cell.source()?.converted(extension_named(name).unwrap_or(Type::INT)))
        }
        "ubfx" | "sbfx" | "ubfiz" | "sbfiz" | "ubfm" | "sbfm" | "bfxil" | "bfi" => bit_field,
        "csel" | "csinc" | "csinv" | "csneg" | "cinc" | "cinv" | "cneg" | "cset" | "csetm" => select,
        _ => return None,
    };
    Some(cell.register_then().and_then(|to| value(cell, mnemonic, to).map(|value| cell.set(to, value))))
}

fn move_keeping(cell: &mut Cell, _: &str, to: Part) -> Result<Expr> {
    let number = immediate(cell)?;
    let mut place = 0;
    if cell.scanner.eat(",") {
        if !cell.scanner.eat_word("lsl") {
            return Err(cell.scanner.expected("`LSL`"));
        }
        place = immediate_below(cell, to.bits)?;
    }
    if !(0..=0xffff).contains(&number) || place % 16 != 0 {
        return cell.refuse("MOVK takes 16 bits, shifted by a multiple of 16");
    }
    Ok(cell.get(to).with_number(BitAnd, !(0xffff << place)).with_number(BitOr, number << place))
}

/// Reads the last operand of a sum or a bitwise operation, and sets the flags if its name ends in `s`.
fn operate(cell: &mut Cell, name: &str, left: Expr, bits: u8) -> Result<Expr> {
    let right = flexible(cell, bits)?;
    let (op, right) = match &name[..3] {
        "add" => (Add, right),
        "sub" => (Subtract, right),
        "and" => (BitAnd, right),
        "orr" => (BitOr, right),
        "eor" => (BitXor, right),
        "bic" => (BitAnd, right.complement()),
        "orn" => (BitOr, right.complement()),
        _ => (BitXor, right.complement()),
    };
    if name.ends_with('s') {
        cell.set_flags(match op {
            Add => Flags::of_sum(&left, &right, bits),
            Subtract => Flags::of_difference(&left, &right, bits, Dialect::AArch64),
            _ => Flags::of_logic(&left.clone().with(op, right.clone()), bits),
        });
    }
    Ok(left.with(op, right))
}

fn compare(cell: &mut Cell, name: &str) -> Result<()> {
    let register = cell.register_then()?;
    let left = cell.get(register);
    let operation = match name {
        "cmp" => "subs",
        "cmn" => "adds",
        _ => "ands",
    };
    operate(cell, operation, left, register.bits).map(drop)
}

/// `CCMP` and `CCMN` compare if their condition holds, and otherwise set the flags N, Z, C and V to a number.
fn compare_conditionally(cell: &mut Cell, name: &str) -> Result<()> {
    let register = cell.register_then()?;
    let left = cell.get(register);
    let right = simple(cell, register.bits)?;
    cell.comma()?;
    let nzcv = immediate_below(cell, 16)?;
    cell.comma()?;
    let test = Condition::read(cell)?;
    let test = cell.set_hidden(Hidden::Saved, test);
    let flags = if name == "ccmp" {
        Flags::of_difference(&left, &right, register.bits, Dialect::AArch64)
    } else {
        Flags::of_sum(&left, &right, register.bits)
    };
    let or_else = |compared, given: u8| Expr::select(test.clone(), compared, Expr::int(i64::from(given & 1)));
    cell.set_flags(Flags {
        negative: or_else(flags.negative, nzcv >> 3),
        zero: or_else(flags.zero, nzcv >> 2),
        carry: flags.carry.map(|carry| or_else(carry, nzcv >> 1)),
        less: or_else(flags.less, nzcv >> 3 ^ nzcv),
    });
    Ok(())
}

fn shift_or_divide(cell: &mut Cell, name: &str, to: Part) -> Result<Expr> {
    let left = sized_then(cell, to.bits)?;
    let right = simple(cell, to.bits)?;
    Ok(match shift_named(&name[..3]) {
        Some(kind) => shift(kind, left, right, to.bits),
        None => quotient(left, right, Type { bits: to.bits, signed: name == "sdiv" }),
    })
}

/// A name that starts with `S` or `U` multiplies two `W` registers into an `X`.
fn multiply(cell: &mut Cell, name: &str, to: Part) -> Result<Expr> {
    let is_long = name.starts_with(['s', 'u']);
    let width = if is_long { 32 } else { to.bits };
    let factor = Type { bits: if is_long { 32 } else { 64 }, signed: name.starts_with('s') };
    let product = sized_then(cell, width)?.converted(factor).with(Multiply, sized(cell, width)?.converted(factor));
    if !name.contains("add") && !name.contains("sub") {
        return Ok(if name.contains("neg") { product.negated() } else { product });
    }
    cell.comma()?;
    Ok(sized(cell, to.bits)?.with(if name.contains("add") { Add } else { Subtract }, product))
}

fn bit_field(cell: &mut Cell, name: &str, to: Part) -> Result<Expr> {
    let value = sized_then(cell, to.bits)?;
    let first = immediate_below(cell, to.bits)?;
    cell.comma()?;
    let second = immediate_below(cell, to.bits + 1)?;
    // The field's lowest bit in the source, its width, and its lowest bit in the result.
    let (from, bits, place) = match name {
        "ubfx" | "sbfx" | "bfxil" => (first, second, 0),
        "ubfiz" | "sbfiz" | "bfi" => (0, second, first),
        _ if second >= first => (first, second - first + 1, 0),
        _ => (0, second + 1, to.bits - first),
    };
    if bits == 0 || from + bits + place > to.bits {
        return cell.refuse("this bit field does not fit in the register");
    }
    let field =
        value.with_number(ShiftRightUnsigned, i64::from(from)).converted(Type { bits, signed: name.starts_with('s') });
    let placed = field.with_number(ShiftLeft, i64::from(place));
    if !name.starts_with('b') {
        return Ok(placed);
    }
    // `BFI` and `BFXIL` keep the destination's other bits.
    let mask = (u64::MAX >> (64 - bits) << place) as i64;
    Ok(cell.get(to).with_number(BitAnd, !mask).with(BitOr, placed))
}

/// `EXTR` takes a register's worth of bits from two that stand side by side.
fn extract(cell: &mut Cell, _: &str, to: Part) -> Result<Expr> {
    let high = sized_then(cell, to.bits)?;
    let low = sized_then(cell, to.bits)?.unsigned(to.bits);
    let place = i64::from(immediate_below(cell, to.bits)?);
    // In two steps, since a shift by all 64 bits would be none.
    let high = high.with_number(ShiftLeft, i64::from(to.bits) - place - 1).with_number(ShiftLeft, 1);
    Ok(high.with(BitOr, low.with_number(ShiftRightUnsigned, place)))
}

/// `armv8` tells the test of a `Select` from its arms, as Arm's model does.
fn select(cell: &mut Cell, name: &str, to: Part) -> Result<Expr> {
    let alter = |value: Expr| match name {
        "csinc" | "cinc" | "cset" => value.with_number(Add, 1),
        "csinv" | "cinv" | "csetm" => value.complement(),
        "csneg" | "cneg" => value.negated(),
        _ => value,
    };
    let first =
        if name.starts_with("cset") { cell.get(Part { number: ZERO, ..to }) } else { sized_then(cell, to.bits)? };
    let (yes, no) = match name {
        "csel" | "csinc" | "csinv" | "csneg" => (first, alter(sized_then(cell, to.bits)?)),
        _ => (alter(first.clone()), first),
    };
    Ok(Expr::select(Condition::read(cell)?, yes, no))
}
