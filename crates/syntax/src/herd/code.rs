//! One thread, while it is being read.

use std::collections::BTreeMap;
use std::ops::Range;

use fencepost_core::program::{Expr, Instruction, Op, Pc, Reg, Register, Thread, Value};

use super::Result;
use super::arithmetic::Arithmetic;
use super::registers::{self, FIRST_SYMBOLIC, MAX_SYMBOLIC, ZERO};
use super::scanner::{Scanner, shortened};
use super::symbols::{Symbols, Type};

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
    /// Where each register stands in the thread's list, once it has been mentioned.
    slots: [Option<u8>; SLOTS],
    labels: BTreeMap<&'a str, Pc>,
    /// Each branch, with the span of the label that it goes to: none for the thread's end.
    branches: Vec<(usize, Option<Range<usize>>)>,
}

impl<'a> Code<'a> {
    pub fn new(number: u8) -> Code<'a> {
        let mut thread = Thread::default();
        thread.name = registers::numbered('P', number);
        (thread.code, thread.statements, thread.registers) =
            (Vec::with_capacity(12), Vec::with_capacity(8), Vec::with_capacity(8));
        Code {
            thread,
            access_bits: Vec::with_capacity(12),
            declared: Vec::new(),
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
        let slot = self.slots.iter().position(|&slot| slot.map(Reg::from) == Some(register)).unwrap_or(SLOTS);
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

    /// Marks the next instruction, and says whether the label is new.
    pub fn label(&mut self, name: &'a str) -> bool {
        self.labels.insert(name, self.thread.code.len() as Pc).is_none()
    }

    pub fn resolve_labels(&mut self, scanner: &Scanner) -> Result<()> {
        let end = self.thread.code.len() as Pc;
        for (pc, label) in &self.branches {
            let place = label.clone().map_or(Ok(end), |span| {
                let name = &scanner.source[span.clone()];
                self.labels.get(name).copied().ok_or_else(|| {
                    let message = format!("{} has no label `{}`", self.thread.name, shortened(name));
                    scanner.error(span, message).suggesting_nearest(name, self.labels.keys().copied())
                })
            })?;
            if let Some(target) = target_of(&mut self.thread.code[*pc].op) {
                *target = place;
            }
        }
        Ok(())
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
        let idle = |instruction: &Instruction| matches!(instruction.op, Op::Assign { to, value: Expr::Register(from) } if to == from);
        let code = &mut self.thread.code;
        if !self.branches.is_empty() {
            let dropped: Vec<Pc> =
                code.iter().zip(0..).filter(|(instruction, _)| idle(instruction)).map(|(_, pc)| pc).collect();
            for target in code.iter_mut().filter_map(|instruction| target_of(&mut instruction.op)) {
                *target -= dropped.partition_point(|pc| pc < target) as Pc;
            }
        }
        code.retain(|instruction| !idle(instruction));
        self.thread
    }
}

fn target_of(op: &mut Op) -> Option<&mut Pc> {
    match op {
        Op::Branch { target, .. } | Op::Jump(target) => Some(target),
        _ => None,
    }
}
