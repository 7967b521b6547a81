//! What each step means. Links store steps, so these names and numbers never change.

use alloc::vec::Vec;

use crate::impl_pack;
use crate::machine::{Action, Pack, Step};
use crate::program::{Loc, MemoryOrder, Pc, ThreadId, Value};

const RUN: Action = Action::new("run");
const READ: Action = Action::new("read");
const FAIL: Action = Action::new("fail");
const WRITE: Action = Action::new("write");
const FULFIL: Action = Action::new("fulfil");
const GIVE_UP: Action = Action::new("give-up");
const EARLY: [(Action, Kind); 3] = [
    (Action::new("early-plain"), Kind::Plain),
    (Action::new("early-store"), Kind::Atomic),
    (Action::new("early-update"), Kind::Update),
];

/// In an early store's item, above the location and the age: its choice is an address.
const IS_ADDRESS: u32 = 1 << 31;
const OFFSET_BITS: u32 = 48;

/// Names a store by how many follow it in its location's modification order: 0 is the newest.
pub(super) type Age = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    /// The next instruction, which is no access.
    Run,
    /// The next load or read-modify-write reads this store.
    Read(Age),
    /// The next instruction, a weak compare-exchange, reads this store and fails for no reason.
    Fail(Age),
    /// The next store goes directly after this one.
    Write(Age),
    /// The next store is the thread's oldest early one to its location.
    Fulfil,
    /// A later store goes ahead of its thread, directly after this one.
    Early(EarlyStore, Age),
    /// A search could not list a thread's early stores, and says so.
    GiveUp,
}

/// A store that a thread could make ahead of its turn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct EarlyStore {
    pub location: Loc,
    pub value: Value,
    pub kind: Kind,
}
impl_pack!(EarlyStore { location, value, kind });

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Plain,
    Atomic,
    Update,
}

impl Kind {
    pub fn of(is_update: bool, is_atomic: bool) -> Kind {
        match (is_update, is_atomic) {
            (true, _) => Kind::Update,
            (false, true) => Kind::Atomic,
            (false, false) => Kind::Plain,
        }
    }
}

impl Pack for Kind {
    fn pack(&self, bytes: &mut Vec<u8>) {
        (*self as u8).pack(bytes);
    }

    fn unpack(&mut self, bytes: &mut &[u8]) {
        let mut number = 0u8;
        number.unpack(bytes);
        *self = EARLY[usize::from(number)].1;
    }

    fn assign(&mut self, other: &Kind) {
        *self = *other;
    }
}

/// What a move does to memory.
#[derive(Clone, Copy, Debug)]
pub(super) struct Access {
    pub location: Loc,
    pub order: MemoryOrder,
    /// The place of the store that it reads, or that its own store directly follows.
    pub previous: usize,
    pub reads: bool,
    pub write: Option<Value>,
    /// Whether its store is already there, as an early one.
    pub fulfils: bool,
    /// Whether it is an exchange that counts as a load (departure 5).
    pub is_idle: bool,
}

impl Access {
    pub fn adds_store(&self) -> bool {
        self.write.is_some() && !self.fulfils
    }

    /// The place of its own store, or else of the one that it reads.
    pub fn place(&self) -> usize {
        self.previous + usize::from(self.write.is_some())
    }
}

impl Move {
    /// The step of a thread whose next instruction is at `pc`.
    pub fn step(self, id: ThreadId, pc: Pc) -> Step {
        match self {
            Move::Run => Step::new(id, RUN, pc),
            Move::Read(age) => Step::new(id, READ, pc).choosing(age as i64),
            Move::Fail(age) => Step::new(id, FAIL, pc).choosing(age as i64),
            Move::Write(age) => Step::new(id, WRITE, pc).choosing(age as i64),
            Move::Fulfil => Step::new(id, FULFIL, pc),
            Move::GiveUp => Step::new(id, GIVE_UP, pc),
            Move::Early(EarlyStore { location, value, kind }, age) => {
                let action = EARLY[kind as usize].0;
                let item = (age as u32) << Loc::BITS | u32::from(location);
                match value {
                    Value::Int(number) => Step::new(id, action, item).choosing(number),
                    Value::Address { object, offset } => Step::new(id, action, item | IS_ADDRESS)
                        .choosing(i64::from(object) << OFFSET_BITS | offset & ((1 << OFFSET_BITS) - 1)),
                }
            }
        }
    }

    #[inline]
    pub fn of(step: Step) -> Move {
        match step.action {
            RUN => Move::Run,
            READ => Move::Read(step.choice as Age),
            FAIL => Move::Fail(step.choice as Age),
            WRITE => Move::Write(step.choice as Age),
            FULFIL => Move::Fulfil,
            action => EARLY.iter().find(|(name, _)| *name == action).map_or(Move::GiveUp, |&(_, kind)| {
                let spare = i64::BITS - OFFSET_BITS;
                let value = match step.item & IS_ADDRESS {
                    0 => Value::Int(step.choice),
                    _ => Value::Address {
                        object: (step.choice >> OFFSET_BITS) as u16,
                        offset: step.choice << spare >> spare,
                    },
                };
                let age = (step.item & !IS_ADDRESS) >> Loc::BITS;
                Move::Early(EarlyStore { location: step.item as Loc, value, kind }, age as Age)
            }),
        }
    }
}
