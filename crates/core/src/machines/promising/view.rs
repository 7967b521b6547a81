//! Timestamps and views.

use alloc::vec::Vec;
use core::ops::{BitOr, BitOrAssign};

use crate::machine::Pack;

/// A message's place in the history, from 1. Every location's first value is at 0.
pub(super) type Time = u32;

/// The time of a result that a fault kept from being worked out.
pub(super) const NEVER: Time = Time::MAX;

/// How late in the history something happens.
///
/// The paper's view is one timestamp. Arm's pick dependencies (departure 2) order writes and not
/// reads, so here it has three parts, which differ only after a `CSEL`, a `CAS` or an `LDADD`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct View {
    /// What it orders every access after.
    pub all: Time,
    /// What it orders reads after too, once an `ISB` follows a branch or an address made from it.
    pub picked: Time,
    /// What it orders writes after.
    pub writes: Time,
}

impl View {
    pub const ZERO: View = View::at(0);

    pub const fn at(time: Time) -> View {
        View { all: time, picked: time, writes: time }
    }

    /// What a value gets from the test that picked it.
    pub fn as_pick(self) -> View {
        View { all: 0, ..self }
    }

    /// What an access passes on by a barrier, which continues no chain of picks.
    pub fn as_order(self) -> View {
        View { picked: self.all, ..self }
    }

    pub fn map(self, change: impl Fn(Time) -> Time) -> View {
        View { all: change(self.all), picked: change(self.picked), writes: change(self.writes) }
    }
}

/// The paper's join, ⊔.
impl BitOr for View {
    type Output = View;

    #[inline]
    fn bitor(self, other: View) -> View {
        View {
            all: self.all.max(other.all),
            picked: self.picked.max(other.picked),
            writes: self.writes.max(other.writes),
        }
    }
}

impl BitOrAssign for View {
    #[inline]
    fn bitor_assign(&mut self, other: View) {
        *self = *self | other;
    }
}

impl Pack for View {
    #[inline]
    fn pack(&self, bytes: &mut Vec<u8>) {
        let is_split = *self != View::at(self.all);
        (u64::from(self.all) << 1 | u64::from(is_split)).pack(bytes);
        if is_split {
            self.picked.pack(bytes);
            self.writes.pack(bytes);
        }
    }

    #[inline]
    fn unpack(&mut self, bytes: &mut &[u8]) {
        let mut word = 0u64;
        word.unpack(bytes);
        *self = View::at((word >> 1) as Time);
        if word & 1 == 1 {
            self.picked.unpack(bytes);
            self.writes.unpack(bytes);
        }
    }

    #[inline]
    fn assign(&mut self, other: &Self) {
        *self = *other;
    }
}
