//! Which of an architecture's registers are in use while a thread is translated.

use fencepost_core::program::{Dialect, Value};

use super::thread::Place;
use crate::herd::export::Refusable;

pub(super) struct Registers {
    usable: u32,
    busy: u32,
    /// Those that have been written, and so cannot be given a first value.
    touched: u32,
    /// The constants that the initial state puts in registers.
    pub preset: Vec<(Value, u8)>,
}

impl Registers {
    /// Leaves out the stack, frame, link and platform registers, so that litmus7 can run the test.
    pub fn of(dialect: Dialect) -> Registers {
        let usable = match dialect {
            Dialect::X86 => 0x3f,
            Dialect::X86_64 => 0xff3f,
            Dialect::AArch64 => 0x1ffb_ffff,
            _ => 0xffff_fee0,
        };
        Registers { usable, busy: 0, touched: 0, preset: Vec::new() }
    }

    /// Keeps a register for the caller alone.
    pub fn reserve(&mut self, number: u8) {
        self.usable &= !(1 << number);
    }

    pub fn take(&mut self) -> Refusable<u8> {
        let number = lowest(self.usable & !self.busy)?;
        self.busy |= 1 << number;
        self.touched |= 1 << number;
        Ok(number)
    }

    /// Frees every register but these.
    pub fn keep_only(&mut self, kept: impl IntoIterator<Item = u8>) {
        self.busy = kept.into_iter().fold(0, |set, number| set | 1 << number);
    }

    pub fn busy(&self) -> u32 {
        self.busy
    }

    /// Frees what has been taken since `before` was busy, but for the register that holds a result.
    pub fn free_since(&mut self, before: u32, result: Place) {
        self.busy = before | if let Place::Register(number) = result { 1 << number } else { 0 };
    }

    /// A register that holds a constant from the start.
    pub fn holding(&mut self, value: Value) -> Refusable<u8> {
        if let Some(&(_, number)) = self.preset.iter().find(|(held, _)| *held == value) {
            return Ok(number);
        }
        let number = lowest(self.usable & !self.touched)?;
        self.reserve(number);
        self.preset.push((value, number));
        Ok(number)
    }
}

fn lowest(set: u32) -> Refusable<u8> {
    if set == 0 { Err("the architecture has too few registers for it") } else { Ok(set.trailing_zeros() as u8) }
}
