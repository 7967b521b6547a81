//! What the machines with caches say of themselves.

use alloc::string::String;
use alloc::vec;

use super::settings::{Caches, Protocol};
use crate::machine::Machine;
use crate::machines::Context;
use crate::machines::family::{
    Access, Descriptor, Family, Guarantees, Mapping, Pair, Preset, Slips, Synchronisation, Table, Weakener,
};
use crate::program::{Kinds, MemoryOrder, Program};

impl Family for Caches {
    const PRESETS: &'static [Preset<Caches>] = &[
        Preset::new(
            "cache-update",
            "A cache for each processor; a write updates the other copies one at a time",
            Caches { protocol: Protocol::Update, cold: false },
        ),
        Preset::new(
            "cache-update-local",
            "Updating caches, where a release waits only for its own cache's dirty lines",
            Caches { protocol: Protocol::UpdateLocal, cold: false },
        ),
        Preset::new(
            "cache-invalidate",
            "A cache for each processor; stale copies are thrown out, never updated",
            Caches { protocol: Protocol::Invalidate, cold: false },
        ),
    ];

    const BLANK: Option<Caches> = None;

    const WEAKENERS: &'static [Weakener<Caches>] = &[
        Weakener::new("throws stale copies out in place of updating them", |caches| {
            if caches.protocol == Protocol::Invalidate {
                caches.protocol = Protocol::Update;
            }
        }),
        Weakener::new("starts with empty caches", |caches| caches.cold = false),
    ];

    fn machine(self, context: Context) -> impl Machine + 'static {
        super::machine(context, self)
    }

    fn descriptor(self) -> Descriptor {
        Descriptor {
            title: "Caches",
            class: None,
            is_language: false,
            has_pomsets: false,
            has_sequence_per_thread: false,
            minds_dependencies: false,
            may_swap_own_accesses: false,
        }
    }

    fn refusal(self, _: &Program) -> Option<(u32, String)> {
        None
    }

    /// Every fence is the paper's `bar`.
    fn fence(self, _: Kinds, _: Kinds) -> (Kinds, Kinds) {
        (Kinds::Both, Kinds::Both)
    }

    /// Theorems 2 and 4.
    fn guarantees(self) -> Guarantees {
        use Synchronisation::{FencedAtomics, Locks, RetakenLock, SeqCst};
        Guarantees { race_freedom: Some(&[Locks, RetakenLock, FencedAtomics, SeqCst]), barrier_condition: true }
    }

    /// A load may hit a stale line.
    fn keeps_order(self, _: Pair) -> bool {
        false
    }

    fn mapping(self, access: Access, order: MemoryOrder) -> Option<Mapping> {
        Some(Slips::ALL.mapping(access, order))
    }

    fn table(&mut self) -> Option<Table<'_>> {
        Some(Table { name: "caches", required: &[], settings: vec![("cold", &mut self.cold)] })
    }
}
