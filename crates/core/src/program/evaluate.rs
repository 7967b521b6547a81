//! What an instruction means, apart from memory: the one evaluator.
//!
//! It works out registers, branches, assertions and faults, and hands a machine only a [`Request`].
//! A machine that runs in order calls [`Op::request`]. One that runs out of order has an address or
//! an operand before the rest, and asks for each as its registers become known.

use super::{Kinds, Loc, LockId, Op, Ordering, Pc, Program, Reg, Trap, Value};

/// What an instruction asks of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
    /// Nothing: it needs only its thread's registers.
    Compute,
    Load {
        location: Loc,
        ordering: Ordering,
        exclusive: bool,
    },
    Store {
        location: Loc,
        value: Value,
        ordering: Ordering,
    },
    StoreExclusive {
        location: Loc,
        value: Value,
    },
    /// [`Op::updated`] says what to write.
    Atomic {
        location: Loc,
    },
    Fence {
        before: Kinds,
        after: Kinds,
    },
    Acquire(LockId),
    Release(LockId),
}

impl Op {
    /// What it asks of the machine, given each register's value.
    #[inline]
    pub(crate) fn request(&self, program: &Program, register: &impl Fn(Reg) -> Value) -> Result<Request, Trap> {
        let location = self.location(program, register)?.unwrap_or_default();
        Ok(match *self {
            Op::Load { ordering, exclusive, .. } => Request::Load { location, ordering, exclusive },
            Op::Store { ref value, ordering, .. } => {
                Request::Store { location, value: value.evaluate(register)?, ordering }
            }
            Op::StoreExclusive { ref value, .. } => {
                Request::StoreExclusive { location, value: value.evaluate(register)? }
            }
            Op::Atomic { .. } => Request::Atomic { location },
            Op::Fence { before, after } => Request::Fence { before, after },
            Op::Acquire(lock) => Request::Acquire(lock),
            Op::Release(lock) => Request::Release(lock),
            _ => Request::Compute,
        })
    }

    /// The cell that it accesses, if it is an access.
    #[inline]
    pub(crate) fn location(&self, program: &Program, register: &impl Fn(Reg) -> Value) -> Result<Option<Loc>, Trap> {
        self.address().map(|address| program.locate(address.evaluate(register)?)).transpose()
    }

    /// The value that it assigns, stores or tests, unless that faults. A read-modify-write has none
    /// until it has read.
    #[inline]
    pub(crate) fn value(&self, register: &impl Fn(Reg) -> Value) -> Result<Option<Value>, Trap> {
        match (self, self.operand()) {
            (Op::Atomic { .. }, _) | (_, None) => Ok(None),
            (_, Some(operand)) => self.check(operand.evaluate(register)?).map(Some),
        }
    }

    /// Passes on the value of its operand, unless it is an assertion that this makes false.
    #[inline]
    pub(crate) fn check(&self, value: Value) -> Result<Value, Trap> {
        if matches!(self, Op::Assert(_)) && !value.is_true() { Err(Trap::Assertion) } else { Ok(value) }
    }

    /// What a read-modify-write stores over `old`. None for a compare-and-swap that fails, and for
    /// any other instruction.
    #[inline]
    pub(crate) fn updated(&self, old: Value, register: &impl Fn(Reg) -> Value) -> Result<Option<Value>, Trap> {
        match self {
            Op::Atomic { to, update, .. } => update.apply(*to, old, register),
            _ => Ok(None),
        }
    }

    /// Where its thread goes on from `pc`, given its [value](Op::value). None if it discards the run.
    #[inline]
    pub(crate) fn next(&self, pc: Pc, value: Option<Value>) -> Option<Pc> {
        match (self, value.is_none_or(Value::is_true)) {
            (Op::Branch { target, .. }, true) | (Op::Jump(target), _) => Some(*target),
            (Op::Assume(_), false) => None,
            _ => Some(pc + 1),
        }
    }

    /// Whether its value decides what follows it, which then has a control dependency on it.
    #[inline]
    pub(crate) fn is_test(&self) -> bool {
        matches!(self, Op::Branch { .. } | Op::Assume(_))
    }

    /// The values of a test after which its thread goes on: 0 and 1, or 1 alone. They are the guesses worth making.
    pub(crate) fn viable_values(&self) -> impl Iterator<Item = bool> + use<> {
        let is_viable = |truth: bool| self.is_test() && self.next(0, Some(truth.into())).is_some();
        [false, true].map(|truth| is_viable(truth).then_some(truth)).into_iter().flatten()
    }
}
