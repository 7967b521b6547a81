//! Translates one thread, an instruction at a time.

use std::collections::BTreeMap;

use fencepost_core::program::{
    BinaryOp, Dialect, Expr, Kinds, Observed, Op, Reg, Statement, Thread, ThreadId, Update, Value,
};

use super::registers::Registers;
use super::{File, refusal};
use crate::herd::Result;
use crate::herd::bounds::{Bound, Bounds};

/// A result, or why the statement cannot be exported.
pub(super) type Refusable<T> = std::result::Result<T, &'static str>;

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
    let refuse = |statement: Option<&Statement>, cause| {
        refusal(
            statement,
            format!(
                "{} cannot be exported: {cause}",
                statement.map_or(format!("thread {}", thread.name), |statement| format!("`{}`", statement.text))
            ),
        )
    };
    let fenced = if file.dialect == Dialect::RiscV { release_fences(thread) } else { Ok(Vec::new()) };
    let fenced = fenced.map_err(|pc| {
        refuse(Some(thread.statement(pc)), "RISC-V cannot keep only this load after the earlier store_release")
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
    for (instruction, pc) in thread.code.iter().zip(0..) {
        match &instruction.op {
            Op::Store { ordering, .. } if ordering.release => (released, stored, loaded) = (Some(pc + 1), false, false),
            Op::Store { .. } => stored = true,
            Op::Load { ordering, .. } if ordering.acquire && released.is_some() && loaded => return Err(pc),
            Op::Load { ordering, .. } if ordering.acquire => fences.extend(released.take()),
            Op::Load { .. } if stored => loaded = true,
            Op::Load { .. } => released = released.and(Some(pc + 1)),
            Op::Fence { before, after } if before.writes() && after.reads() => released = None,
            Op::Atomic { .. } => released = None,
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
            Op::Atomic { to, address, update, .. } => {
                Some(self.read_modify_write(*to, address, update, !dying.contains(to))?)
            }
            Op::Fence { before, after } => {
                self.fence(*before, *after);
                None
            }
            Op::Acquire(_) | Op::Release(_) => return Err("no architecture has an instruction for a lock"),
            Op::Assert(_) | Op::Assume(_) => return Err("herd7 has nothing like it"),
            _ => return Err("it branches, and only straight-line code is exported"),
        };
        if let Some(to) = op.output() {
            self.places[usize::from(to)] = result;
        }
        Ok(())
    }

    fn read_modify_write(&mut self, to: Reg, address: &Expr, update: &Update, is_used: bool) -> Refusable<Place> {
        fn beside_old(expr: &Expr, wanted: BinaryOp, old: Reg) -> Option<&Expr> {
            if let Expr::Binary(op, operands) = expr {
                (*op == wanted && operands[0] == Expr::Register(old)).then_some(&operands[1])
            } else {
                None
            }
        }
        let address = self.value(address, true)?;
        match (&update.only_if, beside_old(&update.value, BinaryOp::Add, to)) {
            (Some(test), _) => {
                let expected = beside_old(test, BinaryOp::Equal, to).ok_or("it is no native atomic")?;
                let expected = self.value(expected, false)?;
                let new = self.value(&update.value, false)?;
                self.compare_and_swap(address, expected, new)
            }
            (None, Some(_)) if self.accessed.may_be_address() => Err("it may add to an address in memory"),
            (None, Some(step)) => self.value(step, false).and_then(|step| self.fetch_add(address, step, is_used)),
            (None, None) => self.value(&update.value, false).and_then(|new| self.swap(address, new)),
        }
    }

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
