//! What a compiler makes of one of C's orderings, for one machine.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::program::{Kinds, MemoryOrder, Ordering};

/// What an ordering can be written on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Load,
    Store,
    /// A read-modify-write.
    Update,
    Fence,
}

/// The kinds of access before and after a fence.
pub(crate) type Sides = (Kinds, Kinds);

pub(crate) const FULL: Sides = (Kinds::Both, Kinds::Both);

/// The instructions that stand for an access. A fence is only its `before` and `after`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mapping {
    pub before: Option<Sides>,
    /// What the access itself then asks for.
    pub ordering: Ordering,
    /// Whether a store becomes a swap whose result is dropped.
    pub swaps: bool,
    pub after: Option<Sides>,
    /// The architecture's own words for it all, where it has some.
    pub mnemonic: Option<&'static str>,
}

impl Mapping {
    pub fn fenced(before: Option<Sides>, after: Option<Sides>) -> Mapping {
        Mapping { before, after, ..Mapping::default() }
    }

    pub fn ordered(ordering: Ordering) -> Mapping {
        Mapping { ordering, ..Mapping::default() }
    }

    pub fn named(self, mnemonic: &'static str) -> Mapping {
        Mapping { mnemonic: Some(mnemonic), ..self }
    }

    /// As a listing shows it: "LDAR", or "load; fence(r, rw)".
    pub fn text(self, access: Access) -> String {
        if let Some(mnemonic) = self.mnemonic {
            return mnemonic.into();
        }
        let fence = |(before, after): Sides| match (before, after) {
            FULL => String::from("fence"),
            _ => format!("fence({}, {})", before.name(), after.name()),
        };
        let itself = match access {
            Access::Load if self.ordering.acquire => Some("load_acquire"),
            Access::Load => Some("load"),
            Access::Store if self.swaps => Some("swap"),
            Access::Store if self.ordering.release => Some("store_release"),
            Access::Store => Some("store"),
            Access::Update => Some("fenced update"),
            Access::Fence => None,
        };
        let parts = [self.before.map(fence), itself.map(String::from), self.after.map(fence)];
        let parts: Vec<String> = parts.into_iter().flatten().collect();
        if parts.is_empty() { "nothing".into() } else { parts.join("; ") }
    }
}

/// The pairs of one thread's accesses that others may see out of order, unless a fence stands between.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slips {
    pub load_load: bool,
    pub load_store: bool,
    pub store_load: bool,
    pub store_store: bool,
}

impl Slips {
    pub const ALL: Slips = Slips { load_load: true, load_store: true, store_load: true, store_store: true };

    /// The weakest fences that give an ordering. Of the two usual places for `seq_cst`'s fence, it
    /// follows the store, since loads are the commoner.
    pub fn mapping(self, access: Access, order: MemoryOrder) -> Mapping {
        let acquiring = kinds(self.load_load, self.load_store).map(|later| (Kinds::Reads, later));
        let releasing = kinds(self.load_store, self.store_store).map(|earlier| (earlier, Kinds::Writes));
        let acquiring = acquiring.filter(|_| order.acquires());
        let releasing = releasing.filter(|_| order.releases());
        let drains = order == MemoryOrder::SeqCst && self.store_load;
        match access {
            Access::Load => Mapping::fenced(None, acquiring),
            Access::Store => Mapping::fenced(releasing, drains.then_some((Kinds::Writes, Kinds::Reads))),
            // The papers' machines have no other kind.
            Access::Update => Mapping::ordered(Ordering::FENCED),
            Access::Fence if drains => Mapping::fenced(Some(FULL), None),
            Access::Fence => Mapping::fenced(acquiring, releasing),
        }
    }
}

fn kinds(reads: bool, writes: bool) -> Option<Kinds> {
    match (reads, writes) {
        (true, true) => Some(Kinds::Both),
        (true, false) => Some(Kinds::Reads),
        (false, true) => Some(Kinds::Writes),
        (false, false) => None,
    }
}
