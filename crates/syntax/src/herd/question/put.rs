//! Putting the question to a program whose types are settled.

use fencepost_core::program::{BinaryOp, Expr, Observed, Program, Reg, Value};

use super::{Item, Mention, Question};
use crate::herd::code::Code;
use crate::herd::items::ItemFormat;
use crate::herd::scanner::{Scanner, shortened};
use crate::herd::symbols::Symbols;
use crate::herd::types::{Type, fits_in};

impl Question {
    /// Warns of each comparison with a number that is too wide, or with an address where a value was probably meant.
    pub fn check_values(&self, scanner: &Scanner, symbols: &mut Symbols, threads: &[Code]) {
        for &(item, value, ref span) in &self.doubts {
            let (bits, may_hold_address) = match item {
                Item::Register(thread, register) => {
                    let code = &threads[usize::from(thread)];
                    (code.shown_as(register).bits, code.pointers >> register & 1 == 1)
                }
                Item::Cell(object, _) => {
                    let location = &symbols.locations[usize::from(object)];
                    (location.shown_as().bits, location.may_hold_address)
                }
            };
            match value {
                Value::Address { object, .. } if !may_hold_address => symbols.warnings.add(|| {
                    let name = shortened(&symbols.locations[usize::from(object)].name);
                    let message = format!("this compares with the address of `{name}`, which is never held there");
                    scanner.error(span.clone(), message).suggesting(format!("for its value, write `[{name}]`"))
                }),
                Value::Int(_) if !fits_in(value, bits) => {
                    symbols.warnings.add(|| {
                        let warning = scanner.error(span.clone(), format!("this compares only the low {bits} bits"));
                        warning.suggesting("give it a wider type, such as `uint64_t`, in the initial state")
                    });
                }
                _ => {}
            }
        }
    }

    /// Puts the question to a program whose memory is laid out, with its items in herd7's order.
    /// Gives the format of each item that is shown.
    pub fn put(mut self, program: &mut Program, symbols: &Symbols, threads: &[Code]) -> Vec<ItemFormat> {
        let mut formats = Vec::with_capacity(self.items.len());
        let mut items: Vec<_> = self.items.into_iter().collect();
        items.sort_by_cached_key(|&(item, Mention { shown, .. })| match item {
            Item::Register(thread, register) => (!shown, "", thread, threads[usize::from(thread)].rank(register)),
            Item::Cell(object, index) => (!shown, &*symbols.locations[usize::from(object)].name, 0, usize::from(index)),
        });
        let mut places = vec![(0, Type::INT); items.len()];
        for ((item, mention), place) in items.into_iter().zip(0..) {
            let (observed, kind) = match item {
                Item::Register(thread, register) => {
                    (Observed::Register(thread, register), threads[usize::from(thread)].shown_as(register))
                }
                Item::Cell(object, index) => {
                    let object = usize::from(object);
                    (
                        Observed::Location(program.objects[object].cells.start + index),
                        symbols.locations[object].shown_as(),
                    )
                }
            };
            places[usize::from(mention.number)] = (place, kind);
            if !mention.shown {
                program.unshown.push(observed);
                continue;
            }
            program.observed.push(observed);
            formats.push(match item {
                Item::Register(..) => ItemFormat { bits: kind.bits, is_in_whole_array: false },
                Item::Cell(object, _) => ItemFormat {
                    bits: symbols.locations[usize::from(object)].declared_bits.unwrap_or(Type::INT.bits),
                    is_in_whole_array: self.arrays.contains(&(object, true)),
                },
            });
        }
        for test in self.filter.iter_mut().chain(self.condition.as_mut().map(|condition| &mut condition.test)) {
            renumber(test, &places);
        }
        program.filter = self.filter;
        program.condition = self.condition;
        formats
    }
}

/// Gives each item its place, and converts each number to the type of what it may equal, so that
/// `0xffffffff` is an `int`'s -1. In `x < 200` the number stays what it says.
fn renumber(test: &mut Expr, places: &[(Reg, Type)]) {
    match test {
        Expr::Register(number) => *number = places[usize::from(*number)].0,
        Expr::Unary(_, operand) => renumber(operand, places),
        Expr::Binary(op, operands) => {
            if let (BinaryOp::Equal | BinaryOp::NotEqual, [Expr::Register(number), Expr::Constant(value)]) =
                (op, &mut **operands)
            {
                *value = places[usize::from(*number)].1.convert(*value);
            }
            operands.iter_mut().for_each(|operand| renumber(operand, places));
        }
        _ => {}
    }
}
