//! Translates one thread, an instruction at a time.

use std::collections::BTreeMap;

use fencepost_core::program::{
    Dialect, Expr, Kinds, Observed, Op, Ordering, Reg, Statement, Thread, ThreadId, Update, Value,
};

use super::File;
use super::registers::Registers;
use crate::herd::Result;
use crate::herd::bounds::{Bound, Bounds};
use crate::herd::export::{Modification, Refusable, statement_refusal, unexportable};

/// A thread in the architecture's terms.
#[derive(Default)]
pub(super) struct Column<'p> {
    pub cells: Vec<String>,
    pub preset: Vec<(Value, u8)>,
    /// Where each register that a final state reads ends up.
    pub finals: BTreeMap<Reg, u8>,
    /// The registers by which the filter keeps only the runs in which each atomic succeeded.
    pub must_be_zero: Vec<u8>,
    /// The greatest magnitude among its numbers, and where that is.
    pub greatest: u64,
    pub greatest_in: Option<&'p Statement>,
    pub additions: u32,
}

/// Where a value is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Constant(Value),
    Register(u8),
}

pub(super) struct Translator<'r, 'p> {
    pub file: &'r File<'p>,
    pub thread: ThreadId,
    pub registers: Registers,
    /// Where each of the program's registers is, until nothing more reads it.
    pub places: Vec<Option<Place>>,
    /// What each of them may hold.
    pub bounds: Vec<Bound>,
    /// What the instruction may read from memory.
    accessed: Bound,
    pub column: Column<'p>,
    pub statement: Option<&'p Statement>,
}

pub(super) fn translate<'p>(file: &File<'p>, id: ThreadId, bounds: &mut Bounds) -> Result<Column<'p>> {
    let thread = file.program.thread(id);
    let own = |observed| {
        if let Observed::Register(owner, register) = observed { (owner == id).then_some(register) } else { None }
    };
    let shown: Vec<Reg> = file.program.inspected().filter_map(own).collect();
    let places = thread.registers.iter().map(|register| Some(Place::Constant(register.initial))).collect();
    let mut translator = Translator {
        file,
        thread: id,
        registers: Registers::of(file.dialect),
        places,
        bounds: Vec::new(),
        accessed: Bound::default(),
        column: Column::default(),
        statement: None,
    };
    if file.dialect == Dialect::X86_64 && thread.code.iter().any(|instruction| is_compare_and_swap(&instruction.op)) {
        translator.registers.reserve(super::instructions::ACCUMULATOR);
    }
    let refuse = |statement, cause| statement_refusal(thread, statement, cause);
    let fenced = if file.dialect == Dialect::RiscV { release_fences(thread) } else { Ok(Vec::new()) };
    let fenced = fenced.map_err(|pc| {
        refuse(
            Some(thread.statement(pc)),
            "RISC-V cannot keep only this load after the earlier store_release or releasing atomic",
        )
    })?;
    let dying = last_reads(thread, &shown);
    for (instruction, pc) in thread.code.iter().zip(0..) {
        bounds.enter(usize::from(id), thread, pc);
        translator.bounds.clone_from(&bounds.registers);
        translator.accessed = instruction.op.address().map_or(Bound::default(), |address| bounds.read(address, 64));
        translator.statement = Some(thread.statement(pc));
        if fenced.contains(&pc) {
            translator.fence(Kinds::Writes, Kinds::Reads);
        }
        let dying = &dying[usize::from(pc)];
        translator.op(&instruction.op, dying).map_err(|cause| refuse(translator.statement, cause))?;
        translator.forget(dying);
        bounds.pass(usize::from(id), pc, &instruction.op, 64);
    }
    for register in shown {
        translator.show(register).map_err(|cause| refuse(translator.statement, cause))?;
    }
    Ok(Column { preset: translator.registers.preset, ..translator.column })
}

fn is_compare_and_swap(op: &Op) -> bool {
    matches!(op, Op::Atomic { update: Update { only_if: Some(_), .. }, .. })
}

/// The registers whose values nothing reads after each instruction.
fn last_reads(thread: &Thread, shown: &[Reg]) -> Vec<Vec<Reg>> {
    let mut live = vec![false; thread.registers.len()];
    shown.iter().for_each(|&register| live[usize::from(register)] = true);
    let mut dying = vec![Vec::new(); thread.code.len()];
    for (instruction, dying) in thread.code.iter().zip(&mut dying).rev() {
        let mut inputs = Vec::new();
        instruction.op.each_input(&mut |register| inputs.push(register));
        dying.extend(
            inputs.iter().copied().chain(instruction.op.output()).filter(|&register| !live[usize::from(register)]),
        );
        instruction.op.output().into_iter().for_each(|register| live[usize::from(register)] = false);
        inputs.into_iter().for_each(|register| live[usize::from(register)] = true);
    }
    dying
}

/// A native release stays before a later acquire, and RISC-V's `sd.rl` and `ld.aq` do not. A
/// `fence w,r` makes up for that exactly, if no plain store lies above it and no plain load below.
/// Gives the instructions to put one before, or the acquire that cannot have one.
fn release_fences(thread: &Thread) -> std::result::Result<Vec<u16>, u16> {
    let mut fences = Vec::new();
    let mut released = None;
    let mut stored = false;
    let mut loaded = false;
    // An atomic's `.rl` stays before a later atomic's `.aq`, but not before `ld.aq`.
    let mut has_atomic_release = false;
    for (instruction, pc) in thread.code.iter().zip(0..) {
        match &instruction.op {
            Op::Load { ordering, .. } if ordering.acquire && has_atomic_release => return Err(pc),
            Op::Atomic { ordering, .. } if !ordering.fenced => {
                if ordering.acquire && released.is_some() {
                    return Err(pc);
                }
                has_atomic_release |= ordering.release;
                loaded = true;
                stored = true;
            }
            Op::Store { ordering, .. } if ordering.release => {
                released = Some(pc + 1);
                stored = false;
                loaded = false;
            }
            Op::Store { .. } => stored = true,
            Op::Load { ordering, .. } if ordering.acquire && released.is_some() && loaded => return Err(pc),
            Op::Load { ordering, .. } if ordering.acquire => fences.extend(released.take()),
            Op::Load { .. } if stored => loaded = true,
            Op::Load { .. } => released = released.and(Some(pc + 1)),
            Op::Fence { before, after } if !(before.writes() && after.reads()) => {}
            Op::Fence { .. } | Op::Atomic { .. } => {
                released = None;
                has_atomic_release = false;
            }
            _ => {}
        }
    }
    Ok(fences)
}

impl Translator<'_, '_> {
    fn op(&mut self, op: &Op, dying: &[Reg]) -> Refusable<()> {
        let result = match op {
            Op::Assign { value, .. } => Some(self.value(value, false)?),
            Op::Load { address, ordering, exclusive: false, .. } => {
                let address = self.value(address, true)?;
                Some(self.load(address, ordering.acquire)?)
            }
            Op::Store { address, value, ordering } => {
                let address = self.value(address, true)?;
                let value = self.value(value, false)?;
                self.store(address, value, ordering.release)?;
                None
            }
            Op::Atomic { to, address, update, ordering } => {
                Some(self.read_modify_write(*to, address, update, *ordering, !dying.contains(to))?)
            }
            Op::Fence { before, after } => {
                self.fence(*before, *after);
                None
            }
            Op::Branch { .. } | Op::Jump(_) => return Err("it branches, and only straight-line code becomes assembly"),
            _ => return Err(unexportable(op)),
        };
        if let Some(to) = op.output() {
            self.places[usize::from(to)] = result;
        }
        Ok(())
    }

    fn read_modify_write(
        &mut self,
        to: Reg,
        address: &Expr,
        update: &Update,
        ordering: Ordering,
        is_used: bool,
    ) -> Refusable<Place> {
        let address = self.value(address, true)?;
        match Modification::of(to, update)? {
            Modification::CompareAndSwap { expected, new } => {
                let expected = self.value(expected, false)?;
                let new = self.value(new, false)?;
                self.compare_and_swap(address, expected, new, ordering)
            }
            Modification::Add(_) if self.accessed.may_be_address() => Err("it may add to an address in memory"),
            Modification::Add(step) => {
                self.value(step, false).and_then(|step| self.fetch_add(address, step, ordering, is_used))
            }
            Modification::Swap(new) => self.value(new, false).and_then(|new| self.swap(address, new, ordering)),
        }
    }

    /// Frees the architecture's registers that hold nothing still to be read.
    fn forget(&mut self, dying: &[Reg]) {
        dying.iter().for_each(|&register| self.places[usize::from(register)] = None);
        let held = self
            .places
            .iter()
            .filter_map(|place| if let Some(Place::Register(number)) = place { Some(*number) } else { None });
        self.registers.keep_only(held.chain(self.column.must_be_zero.iter().copied()));
    }

    /// Gives a register that a final state reads one of its own.
    fn show(&mut self, register: Reg) -> Refusable<()> {
        let is_shared = |number| {
            self.column.finals.values().any(|&other| other == number)
                || self.registers.preset.iter().any(|&(_, other)| other == number)
        };
        let number = match self.places[usize::from(register)].unwrap_or(Place::Constant(Value::ZERO)) {
            Place::Register(number) if !is_shared(number) => number,
            place => self.copy(place)?,
        };
        self.column.finals.insert(register, number);
        Ok(())
    }
}
