//! What the rule machines say of themselves.

use alloc::string::String;
use alloc::vec;

use super::settings::{Order, Rules, Stores};
use crate::machine::Machine;
use crate::machines::Context;
use crate::machines::family::{
    Access, Descriptor, Family, Guarantees, Mapping, Pair, Preset, Synchronisation, Table, Weakener, setting,
};
use crate::program::{Kinds, MemoryOrder, Program};

setting!(Order: Always => "always", SameLocation => "same-location", Never => "never");
setting!(Stores: Atomic => "atomic", Coherent => "coherent", Independent => "independent");

const STORE_LOAD: &str = "keeps {whose} store before its later load (st→ld)";
const STORE_STORE: &str = "keeps {whose} two stores in order (st→st)";
const LOAD_LOAD: &str = "keeps {whose} two loads in order (ld→ld)";
const LOAD_STORE: &str = "keeps {whose} load before its later store (ld→st)";

fn lower<T: Ord + Copy>(setting: &mut T, to: T) {
    *setting = to.min(*setting);
}

impl Family for Rules {
    const PRESETS: &'static [Preset<Rules>] = super::presets::PRESETS;

    const BLANK: Option<Rules> = Some(Rules::SC);

    const WEAKENERS: &'static [Weakener<Rules>] = &[
        Weakener::order([false, true], STORE_LOAD, |rules| lower(&mut rules.store_load, Order::SameLocation)),
        Weakener::order([false, true], STORE_LOAD, |rules| rules.store_load = Order::Never),
        Weakener::order([false, false], STORE_STORE, |rules| lower(&mut rules.store_store, Order::SameLocation)),
        Weakener::order([false, false], STORE_STORE, |rules| rules.store_store = Order::Never),
        Weakener::order([true, true], LOAD_LOAD, |rules| lower(&mut rules.load_load, Order::SameLocation)),
        Weakener::order([true, true], LOAD_LOAD, |rules| rules.load_load = Order::Never),
        Weakener::order([true, false], LOAD_STORE, |rules| lower(&mut rules.load_store, Order::SameLocation)),
        Weakener::order([true, false], LOAD_STORE, |rules| rules.load_store = Order::Never),
        Weakener::new("makes each store visible to all processors at once", |rules| {
            lower(&mut rules.stores, Stores::Coherent);
        }),
        Weakener::new("shows all processors a location's stores in one order (coherence)", |rules| {
            rules.stores = Stores::Independent;
        }),
        Weakener::new("makes a full fence wait for every store that its processor has seen", |rules| {
            rules.cumulative = false;
        }),
        Weakener::new("keeps an access behind the load that it depends on", |rules| rules.dependencies = false),
    ];

    fn machine(self, context: Context) -> impl Machine + 'static {
        super::machine(context, self)
    }

    fn descriptor(self) -> Descriptor {
        Descriptor {
            title: "Ordering rules",
            class: Some(self.class().name()),
            is_language: false,
            has_pomsets: false,
            has_sequence_per_thread: self.stores != Stores::Atomic,
            minds_dependencies: self.load_load != Order::Always || self.load_store != Order::Always,
            may_swap_own_accesses: self.store_store == Order::Never,
        }
    }

    fn refusal(self, _: &Program) -> Option<(u32, String)> {
        None
    }

    fn fence(self, before: Kinds, after: Kinds) -> (Kinds, Kinds) {
        (before, after)
    }

    fn guarantees(self) -> Guarantees {
        use Synchronisation::{FencedAtomics, Locks, RetakenLock, SeqCst};
        // Where a thread's own stores to a location can swap, even one thread alone is not sequential.
        let is_sequential = self.store_store != Order::Never;
        Guarantees {
            race_freedom: is_sequential.then_some(&[Locks, RetakenLock, FencedAtomics, SeqCst]),
            barrier_condition: false,
        }
    }

    fn keeps_order(self, pair: Pair) -> bool {
        let order = match (pair.earlier_reads, pair.later_reads) {
            (true, true) => self.load_load,
            (true, false) => self.load_store,
            (false, false) => self.store_store,
            // A load that bypasses memory reads that very store or a newer one, so a cycle can skip the load.
            (false, true) => self.store_load.max(self.store_store.min(Order::SameLocation)),
        };
        let is_kept = order == Order::Always || order == Order::SameLocation && pair.is_same_location || pair.is_fenced;
        // Unless stores are atomic a load may be stale, and then any pair may seem to slip.
        is_kept && self.stores == Stores::Atomic
    }

    fn mapping(self, access: Access, order: MemoryOrder) -> Option<Mapping> {
        Some(super::mapping::mapping(self, access, order))
    }

    fn table(&mut self) -> Option<Table<'_>> {
        Some(Table {
            name: "rules",
            required: &["load-load", "load-store", "store-load", "store-store"],
            settings: vec![
                ("load-load", &mut self.load_load),
                ("load-store", &mut self.load_store),
                ("store-load", &mut self.store_load),
                ("store-store", &mut self.store_store),
                ("stores", &mut self.stores),
                ("dependencies", &mut self.dependencies),
                ("cumulative", &mut self.cumulative),
            ],
        })
    }
}
