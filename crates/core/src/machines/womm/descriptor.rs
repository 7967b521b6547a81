//! What WOMM and Location Consistency say of themselves.

use alloc::string::String;

use super::settings::Womm;
use crate::machine::Machine;
use crate::machines::Context;
use crate::machines::family::{
    Access, Descriptor, FULL, Family, Guarantees, Mapping, Pair, Preset, Slips, Synchronisation, Table, Weakener,
};
use crate::program::{Kinds, MemoryOrder, Ordering, Program};

impl Family for Womm {
    const PRESETS: &'static [Preset<Womm>] = &[
        Preset::new(
            "womm",
            "WOMM: instructions commit out of order, and a read takes any write that no lock has hidden",
            Womm::OutOfOrder,
        )
        .titled("WOMM"),
        Preset::new(
            "lc",
            "Location consistency: WOMM in program order, where only locks and atomics rule out a stale read",
            Womm::InOrder,
        )
        .titled("LC"),
    ];

    const BLANK: Option<Womm> = None;

    const WEAKENERS: &'static [Weakener<Womm>] =
        &[Weakener::new("commits each instruction as it issues", |variant| *variant = Womm::OutOfOrder)];

    fn machine(self, context: Context) -> impl Machine + 'static {
        super::machine(context, self)
    }

    fn descriptor(self) -> Descriptor {
        Descriptor {
            title: "Pomsets",
            class: None,
            is_language: false,
            has_pomsets: true,
            has_sequence_per_thread: false,
            minds_dependencies: self == Womm::OutOfOrder,
            may_swap_own_accesses: false,
        }
    }

    fn refusal(self, _: &Program) -> Option<(u32, String)> {
        None
    }

    fn fence(self, before: Kinds, after: Kinds) -> (Kinds, Kinds) {
        (before, after)
    }

    /// Theorem 3. Commit-Acq lets a lock's holder take it again, so such a run goes on here, and not on `sc`.
    fn guarantees(self) -> Guarantees {
        use Synchronisation::{AcquireRelease, FencedAtomics, Locks, SeqCst};
        Guarantees { race_freedom: Some(&[Locks, FencedAtomics, AcquireRelease, SeqCst]), barrier_condition: false }
    }

    /// A load may be stale, even after a fence.
    fn keeps_order(self, _: Pair) -> bool {
        false
    }

    /// No fence stops a stale read here, so an access that must synchronise takes its location's lock.
    fn mapping(self, access: Access, order: MemoryOrder) -> Option<Mapping> {
        let drains = (order == MemoryOrder::SeqCst && self == Womm::OutOfOrder).then_some(FULL);
        let locked = |ordering| Mapping { after: drains, ..Mapping::ordered(ordering) };
        Some(match access {
            Access::Load if order.acquires() => Mapping::ordered(Ordering::ACQUIRE),
            Access::Store if order.releases() => locked(Ordering::RELEASE),
            Access::Update => locked(Ordering::FENCED),
            Access::Load | Access::Store | Access::Fence => Slips::ALL.mapping(access, order),
        })
    }

    fn table(&mut self) -> Option<Table<'_>> {
        None
    }
}
