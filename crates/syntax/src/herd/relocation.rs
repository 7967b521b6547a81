//! A location's address in two halves, as AArch64 and RISC-V compilers build it.
//!
//! Locations lie at no known number, so an address cannot really be split. One half stands for
//! all of it and the other for 0, which gives the right sum.

use fencepost_core::program::Value;

use super::Result;
use super::cell::Cell;

/// The low half of an address on AArch64.
pub(super) enum LowHalf {
    /// `:lo12:x` or `x@PAGEOFF`
    Direct(Value),
    /// `:got_lo12:x` or `x@GOTPAGEOFF`: a load from it gives the address.
    GotEntry(Value),
}

impl Cell<'_, '_> {
    /// Reads the operand of AArch64's `ADRP`: `x`, `:got:x`, `x@PAGE` or `x@GOTPAGE`.
    pub fn page(&mut self) -> Result<Value> {
        self.scanner.eat(":got:");
        self.symbol()?;
        if self.scanner.eat("@") && !self.scanner.eat_word("page") && !self.scanner.eat_word("gotpage") {
            return Err(self.scanner.expected("`PAGE` or `GOTPAGE`"));
        }
        if self.scanner.peek() == b'+' {
            self.scanner.number()?;
        }
        Ok(Value::ZERO)
    }

    /// Reads the low half of an address on AArch64, if one stands next.
    pub fn low_half(&mut self) -> Result<Option<LowHalf>> {
        if self.scanner.eat("#:") || self.scanner.eat(":") {
            return if self.scanner.eat("lo12:") {
                Ok(Some(LowHalf::Direct(self.symbol()?)))
            } else if self.scanner.eat("got_lo12:") {
                Ok(Some(LowHalf::GotEntry(self.symbol()?)))
            } else {
                Err(self.scanner.expected("`lo12` or `got_lo12`"))
            };
        }
        if self.scanner.rest().get(self.scanner.peek_word().len()) != Some(&b'@') {
            return Ok(None);
        }
        let object = self.symbols.address_of(self.scanner)?;
        self.scanner.expect("@")?;
        if self.scanner.eat_word("gotpageoff") {
            return Ok(Some(LowHalf::GotEntry(Value::Address { object, offset: 0 })));
        }
        if !self.scanner.eat_word("pageoff") {
            return Err(self.scanner.expected("`PAGEOFF` or `GOTPAGEOFF`"));
        }
        let offset = if self.scanner.peek() == b'+' { self.scanner.number()? } else { 0 };
        Ok(Some(LowHalf::Direct(Value::Address { object, offset })))
    }

    /// Reads RISC-V's `%hi(x)`, `%lo(x)`, `%pcrel_hi(x)` or `%pcrel_lo(label)`, if one stands next.
    pub fn half(&mut self) -> Result<Option<Value>> {
        let half = if self.scanner.eat("%hi(") {
            self.symbol()?;
            Value::ZERO
        } else if self.scanner.eat("%lo(") || self.scanner.eat("%pcrel_hi(") {
            self.symbol()?
        } else if self.scanner.eat("%pcrel_lo(") {
            // This names the `auipc` and not the location, so there the first half is the address.
            self.scanner.label().ok_or_else(|| self.scanner.expected("a label"))?;
            Value::ZERO
        } else {
            return Ok(None);
        };
        self.scanner.expect(")")?;
        Ok(Some(half))
    }

    /// Reads `x` or `x+4`.
    pub fn symbol(&mut self) -> Result<Value> {
        let object = self.symbols.address_of(self.scanner)?;
        let offset = if self.scanner.at_number() { self.scanner.number()? } else { 0 };
        Ok(Value::Address { object, offset })
    }
}
