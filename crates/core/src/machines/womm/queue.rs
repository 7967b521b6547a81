//! A processor's local state (section 3.1): the instruction queue Q, and the renamed registers μ and σ.
//!
//! A dynamic register is named by the action that assigns it. While that action is in the queue,
//! whatever refers to the register holds the action's position; its commit hands them the value.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::pomset::Lock;
use crate::impl_pack;
use crate::machine::{EventId, Pack};
use crate::machines::{Context, Cursor};
use crate::program::{Kinds, Loc, Op, Ordering, Pc, Reg, ThreadId, Trap, Value};

/// A place in a queue, from its oldest action. One past the last is where the next action will go.
pub(super) type Position = u32;

/// What a dynamic register holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Dynamic {
    value: Value,
    /// While it is `undef`, the action that will define it.
    awaits: Option<Position>,
}
impl_pack!(Dynamic { value, awaits });

impl Dynamic {
    pub fn holding(value: Value) -> Dynamic {
        Dynamic { value, awaits: None }
    }

    pub fn awaiting(position: Position) -> Dynamic {
        Dynamic { value: Value::ZERO, awaits: Some(position) }
    }

    pub fn value(self) -> Option<Value> {
        self.awaits.is_none().then_some(self.value)
    }

    pub fn awaits(self) -> Option<Position> {
        self.awaits
    }
}

/// A register that an action reads, as it was renamed at issue.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Input {
    pub register: Reg,
    pub dynamic: Dynamic,
}
impl_pack!(Input { register, dynamic });

/// Which of its instruction's actions an action is. An atomic has all three, and the rest one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Part {
    #[default]
    Itself,
    Lock,
    Unlock,
}

impl Pack for Part {
    fn pack(&self, bytes: &mut Vec<u8>) {
        (*self as u8).pack(bytes);
    }

    fn unpack(&mut self, bytes: &mut &[u8]) {
        let mut tag = 0u8;
        tag.unpack(bytes);
        *self = [Part::Itself, Part::Lock, Part::Unlock][usize::from(tag)];
    }

    fn assign(&mut self, other: &Self) {
        *self = *other;
    }
}

/// The paper's types of instruction, with the two that the language adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Rd,
    Wr,
    /// A read and a write in one action.
    Rmw,
    Loc,
    Cond,
    Jmp,
    Acq(Lock),
    Rel(Lock),
    Fence {
        before: Kinds,
        after: Kinds,
    },
}

impl Kind {
    pub fn reads(self) -> bool {
        matches!(self, Kind::Rd | Kind::Rmw)
    }

    pub fn writes(self) -> bool {
        matches!(self, Kind::Wr | Kind::Rmw)
    }

    pub fn is_among(self, kinds: Kinds) -> bool {
        self.reads() && kinds.reads() || self.writes() && kinds.writes()
    }
}

pub(super) fn is_exclusive(op: &Op) -> bool {
    matches!(op, Op::Load { exclusive: true, .. } | Op::StoreExclusive { .. })
}

/// Whether an access stands between an acquire and a release of its location (departure 5).
pub(super) fn is_locked(op: &Op) -> bool {
    matches!(op, Op::Atomic { .. }) || is_exclusive(op) || op.ordering() != Ordering::PLAIN
}

/// Whether nothing commits across an instruction, either way (departures 4 and 6).
pub(super) fn is_barrier(op: &Op) -> bool {
    matches!(op, Op::Fence { before: Kinds::Both, after: Kinds::Both }) || is_exclusive(op)
}

/// An action: an instruction that is issued and not yet committed.
#[derive(Clone, Debug, Default)]
pub(super) struct Action {
    pub pc: Pc,
    pub part: Part,
    /// The location, for the actions of an access.
    pub location: Loc,
    pub inputs: Vec<Input>,
    pub event: EventId,
}
impl_pack!(Action { pc, part, location, inputs; ghosts: event });

impl Action {
    #[inline]
    pub fn kind(&self, op: &Op) -> Kind {
        match (self.part, op) {
            (Part::Lock, _) => Kind::Acq(Lock::Cell(self.location)),
            (Part::Unlock, _) => Kind::Rel(Lock::Cell(self.location)),
            (_, Op::Load { .. }) => Kind::Rd,
            (_, Op::Store { .. } | Op::StoreExclusive { .. }) => Kind::Wr,
            (_, Op::Atomic { .. }) => Kind::Rmw,
            (_, op) if op.is_test() => Kind::Cond,
            (_, Op::Jump(_)) => Kind::Jmp,
            (_, Op::Acquire(lock)) => Kind::Acq(Lock::Named(*lock)),
            (_, Op::Release(lock)) => Kind::Rel(Lock::Named(*lock)),
            (_, &Op::Fence { before, after }) => Kind::Fence { before, after },
            _ => Kind::Loc,
        }
    }

    /// The value of a register that it reads, once that is defined.
    pub fn input(&self, register: Reg) -> Value {
        self.inputs.iter().find(|input| input.register == register).map_or(Value::ZERO, |input| input.dynamic.value)
    }

    /// The paper's `Evaluate` of `op`, its instruction, once every input is defined.
    pub fn evaluate(&self, op: &Op) -> Result<Option<Value>, Trap> {
        op.value(&|register| self.input(register))
    }
}

/// Φ, less δ: an action finds its pomset item by its own position.
#[derive(Clone, Debug, Default)]
pub(super) struct Processor {
    /// It stays on a `Cond` until that commits.
    pub cursor: Cursor,
    /// σ∘μ: each static register's newest dynamic one.
    pub registers: Box<[Dynamic]>,
    pub queue: Vec<Action>,
}
impl_pack!(Processor { cursor, registers, queue });

impl Processor {
    pub fn start(context: &Context, thread: ThreadId) -> Processor {
        let registers =
            context.program.thread(thread).registers.iter().map(|register| Dynamic::holding(register.initial));
        Processor { cursor: Cursor::start(context, thread), registers: registers.collect(), queue: Vec::new() }
    }

    /// The paper's `Rename`: returns the registers that `op` reads, then gives a new name to the one
    /// that it assigns, for the action at `position` to define.
    pub fn rename(&mut self, op: &Op, position: Position) -> Vec<Input> {
        let mut inputs: Vec<Input> = Vec::new();
        op.each_input(&mut |register| {
            if inputs.iter().all(|input| input.register != register) {
                inputs.push(Input { register, dynamic: self.registers[usize::from(register)] });
            }
        });
        if let Some(register) = op.output() {
            self.registers[usize::from(register)] = Dynamic::awaiting(position);
        }
        inputs
    }

    /// Takes an action out of the queue, and defines its dynamic register as `result`.
    pub fn retire(&mut self, position: Position, result: Value) {
        self.queue.remove(position as usize);
        let inputs = self.queue.iter_mut().flat_map(|action| &mut action.inputs).map(|input| &mut input.dynamic);
        for dynamic in inputs.chain(&mut self.registers) {
            match dynamic.awaits {
                Some(awaited) if awaited == position => *dynamic = Dynamic::holding(result),
                Some(awaited) if awaited > position => dynamic.awaits = Some(awaited - 1),
                _ => {}
            }
        }
    }
}
