//! Gives each location one width, and keeps only the conversions that can change a value.
//!
//! A cell holds its value as a final state shows it, so a store converts to the location's type.
//! Most tests use small numbers, and come out with no conversion at all.

use fencepost_core::program::{BinaryOp, Expr, Op, Pc};

use super::Result;
use super::arithmetic::Arithmetic;
use super::bounds::{Bound, Bounds};
use super::code::Code;
use super::scanner::{Scanner, shortened};
use super::symbols::Symbols;
use super::types::Type;

/// Goes through each thread once, with the bounds that hold at each instruction.
pub(super) fn settle(scanner: &Scanner, symbols: &mut Symbols, threads: &mut [Code]) -> Result<()> {
    let initial = symbols.locations.iter().map(|location| &location.initial[..]);
    let mut bounds = Bounds::of(initial, threads.iter().map(|code| (&code.thread, &code.access_bits[..])));
    for (index, Code { thread, access_bits, pointers, partial_writes, .. }) in threads.iter_mut().enumerate() {
        for (&bits, pc) in access_bits.iter().zip(0..) {
            bounds.enter(index, thread, pc);
            let instruction = &mut thread.code[usize::from(pc)];
            let span = &thread.statements[usize::from(instruction.statement)].span;
            if let Op::Assign { to, value } = &mut instruction.op
                && bounds.registers[usize::from(*to)].may_be_address()
                && partial_writes.binary_search(&pc).is_ok()
            {
                forget_address(value);
            }
            settle_one(&mut instruction.op, bits, symbols, &mut bounds)
                .map_err(|message| scanner.error(span.clone(), message))?;
            bounds.pass(index, pc, &instruction.op, bits);
        }
        bounds.enter(index, thread, thread.code.len() as Pc);
        *pointers = bounds.registers.iter().rev().fold(0, |set, bound| set << 1 | u128::from(bound.may_be_address()));
    }
    for (object, location) in symbols.locations.iter_mut().enumerate() {
        location.may_hold_address = bounds.held_in(object).may_be_address();
    }
    Ok(())
}

/// An address has no bits to keep, so writing `CL` over one leaves a number. The kept register is the leftmost leaf.
fn forget_address(merged: &mut Expr) {
    if let Expr::Binary(_, operands) = merged {
        return forget_address(&mut operands[0]);
    }
    // A conversion leaves an address alone, and brings any number down to its last bit.
    let last_bit = merged.clone().unsigned(1);
    let is_number = last_bit.clone().equals_zero().with(BinaryOp::Or, last_bit.with_number(BinaryOp::Equal, 1));
    *merged = Expr::select(is_number, merged.clone(), Expr::int(0));
}

/// Simplifies an instruction's expressions, and converts what it stores to its location's type.
fn settle_one(op: &mut Op, bits: u8, symbols: &mut Symbols, bounds: &mut Bounds) -> std::result::Result<(), String> {
    if let Op::Atomic { to, address, update, .. } = op {
        bounds.registers[usize::from(*to)] = bounds.read(address, bits);
        update.only_if.iter_mut().for_each(|test| simplify(test, &bounds.registers));
    }
    let registers = &bounds.registers;
    let (address, value) = match op {
        Op::Assign { value, .. } | Op::Branch { test: value, .. } => (None, Some(value)),
        Op::Load { address, .. } => (Some(address), None),
        Op::Store { address, value, .. } | Op::StoreExclusive { address, value, .. } => (Some(address), Some(value)),
        Op::Atomic { address, update, .. } => (Some(address), Some(&mut update.value)),
        _ => (None, None),
    };
    let Some(address) = address else {
        value.into_iter().for_each(|value| simplify(value, registers));
        return Ok(());
    };
    simplify(address, registers);
    let kind = accessed_type(Bound::of_expression(address, registers), bits, symbols, bounds)?;
    if let Some(value) = value {
        simplify(value, registers);
        if bits < 64 && !Bound::of_expression(value, registers).fits(bits - 1) {
            let kind = kind.ok_or("this may store to a signed or an unsigned location: declare them with one type")?;
            *value = std::mem::replace(value, Expr::int(0)).converted(kind);
        }
    }
    Ok(())
}

/// The type of the locations that an access may reach, unless some are signed and some are not.
fn accessed_type(
    address: Bound,
    bits: u8,
    symbols: &mut Symbols,
    bounds: &Bounds,
) -> std::result::Result<Option<Type>, String> {
    let mut signed = false;
    let mut unsigned = false;
    for object in address.locations(symbols.locations.len()) {
        let location = &mut symbols.locations[object];
        let kind = *location.kind.get_or_insert(Type { bits, signed: bits >= 32 });
        let earlier = *location.access_bits.get_or_insert(bits);
        // A declared size that no access has is harmless at a scalar's start, while every value fits both.
        let is_harmless =
            location.length.is_none() && address.fits(0) && bounds.held_in(object).fits(kind.bits.min(bits) - 1);
        if earlier != bits || (kind.bits != bits && !is_harmless) {
            let other = if earlier == bits { kind.bits } else { earlier };
            return Err(format!(
                "mixed sizes are not supported: `{}` has {other} bits, and this access has {bits}",
                shortened(&location.name)
            ));
        }
        *if kind.signed { &mut signed } else { &mut unsigned } = true;
    }
    Ok((!signed || !unsigned).then_some(Type { bits, signed }))
}

fn simplify(expr: &mut Expr, registers: &[Bound]) {
    match expr {
        Expr::Unary(op, operand) => {
            simplify(operand, registers);
            if Bound::of_expression(operand, registers).survives(*op) {
                *expr = std::mem::replace(operand, Expr::int(0));
            }
        }
        Expr::Binary(_, operands) => operands.iter_mut().for_each(|operand| simplify(operand, registers)),
        Expr::Select(parts) => parts.iter_mut().for_each(|part| simplify(part, registers)),
        _ => {}
    }
}
