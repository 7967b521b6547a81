//! One thread, while it is being read.

use std::collections::BTreeMap;
use std::ops::Range;

use fencepost_core::program::{Expr, Instruction, Op, Pc, Reg, Register, Thread, Value};

use super::Result;
use super::arithmetic::Arithmetic;
use super::registers::{self, FIRST_SYMBOLIC, MAX_SYMBOLIC, ZERO};
use super::scanner::{Scanner, shortened};
use super::symbols::Symbols;
use super::types::Type;

/// The registers that no instruction names.
#[derive(Clone, Copy)]
pub(super) enum Hidden {
    Zero,
    Negative,
    /// Arm's C or x86's CF.
    Carry,
    /// Whether the sign and overflow flags differ, which is how signed comparisons use them.
    Less,
    Parity,
    /// What an access read.
    Old,
    /// An operand that must outlive a write to its register.
    Saved,
}

const FIRST_HIDDEN: usize = FIRST_SYMBOLIC as usize + MAX_SYMBOLIC;
const SLOTS: usize = FIRST_HIDDEN + Hidden::Saved as usize + 1;

pub(super) struct Code<'a> {
    pub thread: Thread,
    /// The width of each instruction's access to memory, or 0.
    pub access_bits: Vec<u8>,
    /// The registers that the initial state gives a type.
    pub declared: Vec<(Reg, Type)>,
    /// The registers that may end up holding an address, as a set, once widths are settled.
    pub pointers: u128,
    /// Where each `CLREX` stands, and its span.
    pub clears: Vec<(Pc, Range<usize>)>,
    /// The instructions, in order, that write a part of a register and keep the rest.
    pub partial_writes: Vec<Pc>,
    /// Where each register stands in the thread's list, once it has been mentioned.
    slots: [Option<u8>; SLOTS],
    /// A number may label many places, so it is paired with where it stands in the text. A name is paired with 0.
    labels: BTreeMap<(&'a str, usize), Pc>,
    /// Each branch, with the span of the label that it goes to: none for the thread's end.
    branches: Vec<(usize, Option<Range<usize>>)>,
}

impl<'a> Code<'a> {
    pub fn new(number: u8) -> Code<'a> {
        let mut thread = Thread::default();
        thread.name = registers::numbered('P', number);
        thread.code = Vec::with_capacity(12);
        thread.statements = Vec::with_capacity(8);
        thread.registers = Vec::with_capacity(8);
        Code {
            thread,
            access_bits: Vec::with_capacity(12),
            declared: Vec::new(),
            pointers: 0,
            clears: Vec::new(),
            partial_writes: Vec::new(),
            slots: [None; SLOTS],
            labels: BTreeMap::new(),
            branches: Vec::new(),
        }
    }

    fn slot(&mut self, slot: usize, new: impl FnOnce() -> Register) -> Reg {
        let registers = &mut self.thread.registers;
        Reg::from(*self.slots[slot].get_or_insert_with(|| {
            registers.push(new());
            registers.len() as u8 - 1
        }))
    }

    pub fn register(&mut self, symbols: &Symbols, number: u8) -> Reg {
        self.slot(usize::from(number), || {
            match number.checked_sub(FIRST_SYMBOLIC).map(|index| symbols.symbolic[usize::from(index)]) {
                Some((name, initial)) => Register { name: Some(["%", name].concat()), initial },
                None => Register { name: Some(registers::name(symbols.dialect, number)), initial: Value::ZERO },
            }
        })
    }

    /// The register of this number, if anything has mentioned it.
    pub fn mentioned(&self, number: u8) -> Option<Reg> {
        self.slots[usize::from(number)].map(Reg::from)
    }

    /// The register of a variable in C.
    pub fn variable(&self, name: &str) -> Option<Reg> {
        let place = self.thread.registers.iter().position(|register| register.name.as_deref() == Some(name));
        place.map(|place| place as Reg)
    }

    pub fn hidden(&mut self, hidden: Hidden) -> Reg {
        self.slot(FIRST_HIDDEN + hidden as usize, || Register { name: None, initial: Value::ZERO })
    }

    /// The flags that have been mentioned, as a set of registers.
    pub fn flags(&self) -> u128 {
        self.slots[FIRST_HIDDEN..FIRST_HIDDEN + Hidden::Old as usize]
            .iter()
            .flatten()
            .fold(0, |set, register| set | 1 << register)
    }

    /// Where a register comes in a final state.
    pub fn rank(&self, register: Reg) -> usize {
        let registers = &self.thread.registers;
        // C's variables have no slots, and go by name.
        let by_name =
            || SLOTS + registers.iter().filter(|other| other.name < registers[usize::from(register)].name).count();
        let slot = self.slots.iter().position(|&slot| slot.map(Reg::from) == Some(register)).unwrap_or_else(by_name);
        if slot == usize::from(ZERO) { 0 } else { slot + 1 }
    }

    /// How a final state shows a register.
    pub fn shown_as(&self, register: Reg) -> Type {
        self.declared.iter().find(|&&(declared, _)| declared == register).map_or(Type::INT, |&(_, kind)| kind)
    }

    /// Adds an instruction to the statement that is being read.
    pub fn push(&mut self, op: Op, access_bits: u8) {
        self.thread.code.push(Instruction { op, statement: self.thread.statements.len() as u16 });
        self.access_bits.push(access_bits);
    }

    /// Adds a branch, or a jump if there is no test.
    pub fn branch(&mut self, test: Option<Expr>, label: Option<Range<usize>>) {
        self.branches.push((self.thread.code.len(), label));
        self.push(test.map_or(Op::Jump(0), |test| Op::Branch { test, target: 0 }), 0);
    }

    /// Marks the next instruction with a label that stands at `at` in the text, and says whether it is new.
    pub fn label(&mut self, name: &'a str, at: usize) -> bool {
        let key = (name, if is_local(name) { at } else { 0 });
        self.labels.insert(key, self.thread.code.len() as Pc).is_none()
    }

    pub fn resolve_labels(&mut self, scanner: &Scanner<'a>) -> Result<()> {
        let end = self.thread.code.len() as Pc;
        for (pc, label) in &self.branches {
            let place = label.clone().map_or(Ok(end), |span| self.find_label(scanner, span))?;
            if let Some(target) = target_of(&mut self.thread.code[*pc].op) {
                *target = place;
            }
        }
        Ok(())
    }

    /// `1b` is the nearest `1:` before it, and `1f` the nearest after it.
    fn find_label(&self, scanner: &Scanner<'a>, span: Range<usize>) -> Result<Pc> {
        let name = &scanner.source[span.clone()];
        let missing = |name: &str, side: &str| {
            scanner.error(span.clone(), format!("{} has no label `{}`{side}", self.thread.name, shortened(name)))
        };
        if !is_local(name) {
            let names = self.labels.keys().map(|&(name, _)| name).filter(|name| !is_local(name));
            return self
                .labels
                .get(&(name, 0))
                .copied()
                .ok_or_else(|| missing(name, "").suggesting_nearest(name, names));
        }
        let (number, direction) = name.split_at(name.len() - 1);
        let here = (number, span.start);
        let (nearest, side) = if direction == "b" {
            (self.labels.range((number, 0)..here).next_back(), " before this")
        } else {
            (self.labels.range(here..(number, usize::MAX)).next(), " after this")
        };
        nearest.map(|(_, &pc)| pc).ok_or_else(|| missing(number, side))
    }

    /// Ends the thread by converting a register to the type in which a final state shows it.
    pub fn show(&mut self, register: Reg) {
        let kind = self.shown_as(register);
        match self.thread.statements.len().checked_sub(1) {
            Some(_) if kind.bits == 64 => {}
            Some(last) => {
                let op = Op::Assign { to: register, value: Expr::Register(register).converted(kind) };
                self.thread.code.push(Instruction { op, statement: last as u16 });
                self.access_bits.push(0);
            }
            None => {
                let initial = &mut self.thread.registers[usize::from(register)].initial;
                *initial = kind.convert(*initial);
            }
        }
    }

    /// The thread, without the assignments that have come to do nothing.
    pub fn finish(mut self) -> Thread {
        let code = &mut self.thread.code;
        if !self.branches.is_empty() {
            let dropped: Vec<Pc> =
                code.iter().zip(0..).filter(|(instruction, _)| is_idle(instruction)).map(|(_, pc)| pc).collect();
            for target in code.iter_mut().filter_map(|instruction| target_of(&mut instruction.op)) {
                *target -= dropped.partition_point(|pc| pc < target) as Pc;
            }
        }
        code.retain(|instruction| !is_idle(instruction));
        self.thread
    }
}

/// Whether an instruction assigns a register to itself.
pub(super) fn is_idle(instruction: &Instruction) -> bool {
    matches!(instruction.op, Op::Assign { to, value: Expr::Register(from) } if to == from)
}

fn is_local(label: &str) -> bool {
    label.starts_with(|first: char| first.is_ascii_digit())
}

fn target_of(op: &mut Op) -> Option<&mut Pc> {
    match op {
        Op::Branch { target, .. } | Op::Jump(target) => Some(target),
        _ => None,
    }
}
