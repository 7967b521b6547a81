//! How each architecture writes the instructions that an export needs.

use fencepost_core::program::BinaryOp::{self, *};
use fencepost_core::program::Dialect::{AArch64, RiscV, X86, X86_64};
use fencepost_core::program::{Kinds, Ordering, Value};

use super::thread::{Place, Translator};
use crate::herd::export::Refusable;
use crate::herd::{fence_covering, registers};

/// The register that x86's `cmpxchg` compares with.
pub(super) const ACCUMULATOR: u8 = 0;

impl Translator<'_, '_> {
    fn is_x86(&self) -> bool {
        matches!(self.file.dialect, X86 | X86_64)
    }

    fn name(&self, register: u8) -> String {
        let name = registers::name(self.file.dialect, register);
        if self.file.dialect == X86_64 { format!("%{name}") } else { name }
    }

    /// Adds a cell. The destination is given first, as everywhere but in AT&T's syntax.
    fn write(&mut self, mnemonic: &str, operands: &[&str]) {
        self.column.cells.push(match (self.file.dialect, operands) {
            (X86_64, [to, from]) => format!("{mnemonic}q {from},{to}"),
            (X86 | AArch64, _) => format!("{} {}", mnemonic.to_ascii_uppercase(), operands.join(",")),
            _ => format!("{mnemonic} {}", operands.join(",")),
        });
    }

    /// The number as an operand, if it is small enough for one.
    fn immediate(&self, place: Place) -> Option<String> {
        let Place::Constant(Value::Int(number)) = place else { return None };
        match self.file.dialect {
            AArch64 => (0..4096).contains(&number).then(|| format!("#{number}")),
            RiscV => (-2048..2048).contains(&number).then(|| number.to_string()),
            _ => (0..1 << 31).contains(&number).then(|| format!("${number}")),
        }
    }

    fn in_register(&mut self, place: Place) -> Refusable<String> {
        let register = match place {
            Place::Register(register) => register,
            Place::Constant(Value::Address { object, offset }) if offset != 0 => {
                let base = Place::Register(self.registers.holding(Value::Address { object, offset: 0 })?);
                let inside = self.operate(Add, base, Place::Constant(Value::Int(offset << self.file.cell_shift())))?;
                return self.in_register(inside);
            }
            _ if self.immediate(place).is_some() => self.copy(place)?,
            Place::Constant(value) => self.registers.holding(value)?,
        };
        Ok(self.name(register))
    }

    fn immediate_or_register(&mut self, place: Place) -> Refusable<String> {
        self.immediate(place).map_or_else(|| self.in_register(place), Ok)
    }

    fn fresh(&mut self) -> Refusable<(Place, String)> {
        self.registers.take().map(|register| (Place::Register(register), self.name(register)))
    }

    /// Puts a value in a register that nothing else uses.
    pub fn copy(&mut self, place: Place) -> Refusable<u8> {
        let from = self.immediate_or_register(place)?;
        let register = self.registers.take()?;
        let to = self.name(register);
        match (self.file.dialect, self.immediate(place)) {
            (RiscV, Some(_)) => self.write("li", &[&to, &from]),
            (RiscV, None) => self.write("addi", &[&to, &from, "0"]),
            _ => self.write("mov", &[&to, &from]),
        }
        Ok(register)
    }

    fn memory(&mut self, address: Place) -> Refusable<String> {
        let inside = match address {
            Place::Constant(value) if self.file.program.locate(value).is_err() => {
                return Err("its address is outside every location");
            }
            Place::Constant(Value::Address { object, offset: 0 }) if self.is_x86() => {
                self.file.names[usize::from(object)].clone()
            }
            _ => self.in_register(address)?,
        };
        Ok(match self.file.dialect {
            X86_64 => format!("({inside})"),
            RiscV => format!("0({inside})"),
            _ => format!("[{inside}]"),
        })
    }

    /// Works out `left op right`, if herd7 has an instruction for it.
    pub fn instruction(&mut self, op: BinaryOp, left: Place, right: Place) -> Refusable<Option<Place>> {
        let mnemonic = match (op, self.file.dialect) {
            (Add, _) => "add",
            (BitXor, AArch64) => "eor",
            (BitXor, _) => "xor",
            (BitOr, AArch64) => "orr",
            (BitOr, _) => "or",
            (_, X86 | X86_64) => return Ok(None),
            (Subtract, _) => "sub",
            (BitAnd, _) => "and",
            (Multiply, AArch64) => "mul",
            (ShiftLeft, AArch64) => "lsl",
            (ShiftLeft, _) => "sll",
            (ShiftRightUnsigned, AArch64) => "lsr",
            (ShiftRightUnsigned, _) => "srl",
            (Less, RiscV) => "slt",
            _ => return Ok(None),
        };
        if self.is_x86() {
            let from = self.immediate_or_register(right)?;
            let to = self.copy(left)?;
            self.column.additions += u32::from(op == Add);
            self.write(mnemonic, &[&self.name(to), &from]);
            return Ok(Some(Place::Register(to)));
        }
        let takes_immediate = if self.file.dialect == RiscV {
            op != Subtract
        } else {
            matches!(op, Add | Subtract | ShiftLeft | ShiftRightUnsigned)
        };
        let immediate = self.immediate(right).filter(|_| takes_immediate);
        let suffix = if immediate.is_some() && self.file.dialect == RiscV { "i" } else { "" };
        let first = self.in_register(left)?;
        let second = immediate.map_or_else(|| self.in_register(right), Ok)?;
        let (result, to) = self.fresh()?;
        self.write(&format!("{mnemonic}{suffix}"), &[&to, &first, &second]);
        Ok(Some(result))
    }

    pub fn load(&mut self, address: Place, acquire: bool) -> Refusable<Place> {
        let mnemonics = match self.file.dialect {
            AArch64 => ["ldr", "ldar"],
            RiscV => ["ld", "ld.aq"],
            _ => ["mov", "mov"],
        };
        let memory = self.memory(address)?;
        let (result, to) = self.fresh()?;
        self.write(mnemonics[usize::from(acquire)], &[&to, &memory]);
        Ok(result)
    }

    pub fn store(&mut self, address: Place, value: Place, release: bool) -> Refusable<()> {
        let memory = self.memory(address)?;
        if self.is_x86() {
            let from = self.immediate_or_register(value)?;
            self.write("mov", &[&memory, &from]);
        } else {
            let mnemonics = if self.file.dialect == AArch64 { ["str", "stlr"] } else { ["sd", "sd.rl"] };
            let from = self.in_register(value)?;
            self.write(mnemonics[usize::from(release)], &[&from, &memory]);
        }
        Ok(())
    }

    pub fn fence(&mut self, before: Kinds, after: Kinds) {
        // x86 keeps every other order by itself.
        if self.is_x86() && !(before.writes() && after.reads()) {
            return;
        }
        let Some(fence) = fence_covering(self.file.dialect, before, after) else { return };
        let cells = &mut self.column.cells;
        let text = match fence.text {
            text if !self.file.is_compiled => text,
            "DMB SY" => "DMB ISH",
            "DMB LD" => "DMB ISHLD",
            "fence w,w" if cells.pop_if(|last| last == "fence r,rw").is_some() => "fence.tso",
            text => text,
        };
        cells.push(text.to_owned());
    }

    /// A read-modify-write that names no ordering is a full fence on both sides. One that does has a suffix.
    fn ordered(&mut self, ordering: Ordering, write: impl FnOnce(&mut Self, &str)) {
        if !ordering.fenced {
            let suffixes =
                if self.file.dialect == AArch64 { ["", "a", "l", "al"] } else { ["", ".aq", ".rl", ".aq.rl"] };
            return write(self, suffixes[usize::from(ordering.acquire) + 2 * usize::from(ordering.release)]);
        }
        self.fence(Kinds::Both, Kinds::Both);
        write(self, "");
        self.fence(Kinds::Both, Kinds::Both);
    }

    fn atomic(
        &mut self,
        [arm, riscv]: [&str; 2],
        address: Place,
        operand: Place,
        ordering: Ordering,
    ) -> Refusable<Place> {
        let memory = self.memory(address)?;
        let from = self.in_register(operand)?;
        let (result, to) = self.fresh()?;
        self.ordered(ordering, |this, suffix| match this.file.dialect {
            AArch64 => this.write(&[arm, suffix].concat(), &[&from, &to, &memory]),
            _ => this.write(&[riscv, suffix].concat(), &[&to, &from, &memory]),
        });
        Ok(result)
    }

    pub fn swap(&mut self, address: Place, new: Place, ordering: Ordering) -> Refusable<Place> {
        if !self.is_x86() {
            return self.atomic(["swp", "amoswap.d"], address, new, ordering);
        }
        let memory = self.memory(address)?;
        let register = self.copy(new)?;
        self.write("xchg", &[&memory, &self.name(register)]);
        Ok(Place::Register(register))
    }

    pub fn fetch_add(&mut self, address: Place, step: Place, ordering: Ordering, is_used: bool) -> Refusable<Place> {
        if !self.is_x86() {
            return self.atomic(["ldadd", "amoadd.d"], address, step, ordering);
        }
        if !is_used {
            let memory = self.memory(address)?;
            let from = self.immediate_or_register(step)?;
            self.column.additions += 1;
            self.write("lock; add", &[&memory, &from]);
            return Ok(Place::Constant(Value::ZERO));
        }
        // herd7 has no XADD. An exchange that finds what was just loaded is the same.
        let expected = self.load(address, false)?;
        let new = self.operate(Add, expected, step)?;
        let old = self.swap(address, new, ordering)?;
        if let Place::Register(difference) = self.operate(BitXor, old, expected)? {
            self.column.must_be_zero.push(difference);
        }
        Ok(old)
    }

    pub fn compare_and_swap(
        &mut self,
        address: Place,
        expected: Place,
        new: Place,
        ordering: Ordering,
    ) -> Refusable<Place> {
        let memory = self.memory(address)?;
        let new = self.in_register(new)?;
        let result = match self.file.dialect {
            X86_64 => {
                let expected = self.immediate_or_register(expected)?;
                self.write("mov", &[&self.name(ACCUMULATOR), &expected]);
                // herd7 takes the operands of this one instruction in Intel's order.
                self.write("lock; cmpxchg", &[&new, &memory]);
                self.copy(Place::Register(ACCUMULATOR))?
            }
            AArch64 => {
                let result = self.copy(expected)?;
                self.ordered(ordering, |this, suffix| {
                    this.write(&format!("cas{suffix}"), &[&this.name(result), &new, &memory])
                });
                result
            }
            RiscV if !(ordering.acquire && ordering.release) => {
                return Err("herd7 has no `amocas`, and `lr` with `sc` matches only an `acq_rel` or `seq_cst` one");
            }
            RiscV => {
                let expected = self.in_register(expected)?;
                let status = self.copy(Place::Constant(Value::ZERO))?;
                let result = self.registers.take()?;
                let old = self.name(result);
                let label = format!("L{}_{}", self.thread, self.column.cells.len());
                self.ordered(ordering, |this, _| {
                    let [load, store] = if ordering.fenced { ["lr.d", "sc.d"] } else { ["lr.d.aq", "sc.d.rl"] };
                    this.write(load, &[&old, &memory]);
                    this.write("bne", &[&old, &expected, &label]);
                    this.write(store, &[&this.name(status), &new, &memory]);
                    // An `amocas.aqrl` that succeeds orders everything. One that fails only acquires.
                    if !ordering.fenced {
                        this.fence(Kinds::Both, Kinds::Both);
                    }
                    this.column.cells.push(format!("{label}:"));
                });
                self.column.must_be_zero.push(status);
                result
            }
            _ => return Err("herd7 has no CMPXCHG for X86, though it has for X86_64"),
        };
        Ok(Place::Register(result))
    }
}
