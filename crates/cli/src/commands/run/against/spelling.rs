//! One spelling for a state, whichever tool printed it.
//!
//! The tools differ in the order of items, in brackets round a location, in a register's letter case,
//! in radix and sign, and in how they write an array and an address inside one.

use std::collections::BTreeMap;

use fencepost_core::Program;
use fencepost_core::program::{Dialect, Object};
use fencepost_syntax::herd;

use crate::input::Test;

/// The value of each item that a test observes, in the test's order.
pub type State = Vec<String>;

/// Reads states as one test's.
pub struct Speller<'t> {
    program: &'t Program,
    /// Each item's place in a state, and how many of its bits a log has.
    items: BTreeMap<String, (usize, u8)>,
}

impl<'t> Speller<'t> {
    pub fn new(test: &'t Test) -> Speller<'t> {
        let program = &*test.program;
        let formats = herd::item_formats(&test.source).unwrap_or_default();
        // herd takes whatever has no declared type to be an `int`.
        let usual_bits = if program.dialect == Dialect::Native { 64 } else { 32 };
        let items = program.observed.iter().enumerate().map(|(place, &item)| {
            let bits = formats.get(place).map_or(usual_bits, |format| format.bits);
            (item_name(&program.observed_name(item)), (place, bits))
        });
        Speller { program, items: items.collect() }
    }

    /// None for a state of other items than the test's.
    pub fn state(&self, line: &str) -> Option<State> {
        let mut state = vec![None; self.program.observed.len()];
        for (name, value) in line.split(';').filter_map(|item| item.split_once('=')) {
            let name = item_name(name);
            let is_array = self.array(&name).is_some();
            for (index, value) in value.trim().trim_matches(['{', '}']).split(',').enumerate() {
                let element = if is_array { format!("{name}[{index}]") } else { name.clone() };
                let &(place, bits) = self.item(&element)?;
                state[place] = Some(self.value(value.trim(), bits));
            }
        }
        state.into_iter().collect()
    }

    /// A register's name may be in either letter case.
    fn item(&self, name: &str) -> Option<&(usize, u8)> {
        let in_other_case = || self.items.iter().find(|(own, _)| name.contains(':') && own.eq_ignore_ascii_case(name));
        self.items.get(name).or_else(|| in_other_case().map(|(_, item)| item))
    }

    fn array(&self, name: &str) -> Option<&Object> {
        self.program.objects.iter().find(|object| object.is_array && object.name == name)
    }

    /// A number as its low bits, and an address as herd7 writes it.
    fn value(&self, text: &str, bits: u8) -> String {
        if let Some(number) = number(text) {
            return (number << (64 - bits)).to_string();
        }
        let offset = || {
            let (name, index) = text.strip_suffix(']')?.split_once('[')?;
            Some((name, number(index)?.wrapping_mul(self.array(name)?.stride.into())))
        };
        match offset().or_else(|| text.split_once('+').and_then(|(name, offset)| Some((name, number(offset)?)))) {
            Some((name, 0)) => name.to_owned(),
            Some((name, offset)) => format!("{name}+{offset}"),
            None => text.to_owned(),
        }
    }
}

fn item_name(text: &str) -> String {
    let name = text.trim();
    let name = name.strip_prefix('[').and_then(|inside| inside.strip_suffix(']')).unwrap_or(name);
    if name.contains(':') { name.trim_start_matches('P').to_owned() } else { name.to_owned() }
}

/// The bits of a signed or unsigned number, in decimal or hexadecimal.
fn number(text: &str) -> Option<u64> {
    let digits = text.trim_start_matches('-');
    let magnitude =
        digits.strip_prefix("0x").map_or_else(|| digits.parse(), |hex| u64::from_str_radix(hex, 16)).ok()?;
    Some(if digits == text { magnitude } else { magnitude.wrapping_neg() })
}
