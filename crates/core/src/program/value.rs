//! What registers and cells hold.

use serde::{Deserialize, Serialize};

use super::{Loc, Pc, ThreadId};

/// A 64-bit wrapping integer, or an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Value {
    /// A number.
    Int(i64),
    /// A place in or near an object.
    Address {
        /// The object's place in [`Program::objects`](super::Program::objects).
        object: u16,
        /// The distance from its first cell.
        offset: i64,
    },
}

impl Value {
    /// What everything starts at.
    pub const ZERO: Value = Value::Int(0);

    /// Whether a branch on this value is taken. Every address is true.
    pub fn is_true(self) -> bool {
        self != Value::ZERO
    }
}

impl Default for Value {
    fn default() -> Self {
        Value::ZERO
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Value::Int(i64::from(truth))
    }
}

/// Why a thread cannot carry out an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Trap {
    /// An `assert` was false.
    Assertion,
    /// An access went outside every location.
    BadAddress(Value),
    /// A division or remainder by zero.
    DivisionByZero,
    /// Arithmetic that has no meaning on an address, such as multiplying one.
    AddressArithmetic,
    /// A `release` of a lock that the thread does not hold.
    LockNotHeld,
    /// An access races with another thread's. That stops neither thread, but leaves the whole program undefined.
    DataRace {
        /// The cell that both access.
        location: Loc,
        /// The other thread, which is the one with the higher number.
        thread: ThreadId,
        /// Its access.
        pc: Pc,
    },
}

/// What a trap says of a program.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TrapClass {
    /// It has a data race.
    Race,
    /// It uses memory that is not its to use.
    Memory,
    /// It stops itself, as a failed assertion or a panic does.
    Abort,
}

impl Trap {
    /// What JSON calls it.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Trap::Assertion => "assertion",
            Trap::BadAddress(_) => "bad-address",
            Trap::DivisionByZero => "division-by-zero",
            Trap::AddressArithmetic => "address-arithmetic",
            Trap::LockNotHeld => "lock-not-held",
            Trap::DataRace { .. } => "data-race",
        }
    }

    /// What it says of the program.
    #[doc(hidden)]
    pub fn class(self) -> TrapClass {
        match self {
            Trap::DataRace { .. } => TrapClass::Race,
            Trap::BadAddress(_) | Trap::AddressArithmetic => TrapClass::Memory,
            Trap::Assertion | Trap::DivisionByZero | Trap::LockNotHeld => TrapClass::Abort,
        }
    }
}
