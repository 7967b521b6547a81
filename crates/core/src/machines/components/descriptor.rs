//! What the chains of components say of themselves.

use alloc::string::String;
use alloc::vec;

use super::settings::{Chain, WriteBuffer};
use crate::machine::Machine;
use crate::machines::Context;
use crate::machines::family::{
    Access, Descriptor, Family, Guarantees, Mapping, Pair, Preset, Slips, Synchronisation, Table, Weakener, setting,
};
use crate::program::{Kinds, MemoryOrder, Program};

setting!(WriteBuffer: None => "none", One => "one", PerLocation => "per-location");

const PSO: Chain = Chain { write_buffer: WriteBuffer::PerLocation, ..Chain::DIRECT };

impl Family for Chain {
    const PRESETS: &'static [Preset<Chain>] = &[
        Preset::new("parts-sc", "Components: each processor wired straight to memory, which is SC", Chain::DIRECT),
        Preset::new(
            "parts-tso",
            "Components: one write buffer before memory, which is TSO",
            Chain { write_buffer: WriteBuffer::One, ..Chain::DIRECT },
        ),
        Preset::new("parts-pso", "Components: a write buffer for each location, which is PSO", PSO),
        Preset::new(
            "pslo",
            "Components: PSO's buffers, and reads that may return a value from the past",
            Chain { set_read: true, ..PSO },
        )
        .titled("PSLO"),
        Preset::new(
            "parts-rmo",
            "Components: PSLO, and reads that may guess a value from the future; it lies within RMO",
            Chain { set_read: true, future_read: true, ..PSO },
        ),
    ];

    const BLANK: Option<Chain> = Some(Chain::DIRECT);

    const WEAKENERS: &'static [Weakener<Chain>] = &[
        Weakener::new("lacks a WriteBuf", |chain| {
            if chain.write_buffer == WriteBuffer::None {
                chain.write_buffer = WriteBuffer::One;
            }
        }),
        Weakener::new("lacks a WriteBuf for each location", |chain| chain.write_buffer = WriteBuffer::PerLocation),
        Weakener::new("lacks a SetRead to answer a load with an old value", |chain| chain.set_read = true),
        Weakener::new("lacks a FutureRead to answer a load with a value yet to come", |chain| chain.future_read = true),
        Weakener::new("keeps an access behind the load that it depends on", |chain| chain.dependencies = false),
    ];

    fn machine(self, context: Context) -> impl Machine + 'static {
        super::machine(context, self)
    }

    fn descriptor(self) -> Descriptor {
        Descriptor {
            title: "Components",
            class: None,
            is_language: false,
            has_pomsets: false,
            has_sequence_per_thread: false,
            minds_dependencies: self.future_read,
            may_swap_own_accesses: false,
        }
    }

    fn refusal(self, _: &Program) -> Option<(u32, String)> {
        None
    }

    /// Every fence is a full one.
    fn fence(self, _: Kinds, _: Kinds) -> (Kinds, Kinds) {
        (Kinds::Both, Kinds::Both)
    }

    fn guarantees(self) -> Guarantees {
        use Synchronisation::{FencedAtomics, Locks, RetakenLock, SeqCst};
        // A guess that may justify itself makes stores happen that no sequentially consistent run has.
        let has_thin_air = self.future_read && !self.dependencies;
        Guarantees {
            race_freedom: (!has_thin_air).then_some(&[Locks, RetakenLock, FencedAtomics, SeqCst]),
            barrier_condition: false,
        }
    }

    fn keeps_order(self, pair: Pair) -> bool {
        // A load after a store to its location is answered by the buffer, so a cycle can skip the load.
        let is_kept = pair.earlier_reads
            || pair.is_same_location
            || pair.is_fenced
            || match self.write_buffer {
                WriteBuffer::None => true,
                WriteBuffer::One => !pair.later_reads,
                WriteBuffer::PerLocation => false,
            };
        // With these a load may be stale or early, and then any pair may seem to slip.
        is_kept && !self.set_read && !self.future_read
    }

    fn mapping(self, access: Access, order: MemoryOrder) -> Option<Mapping> {
        let slips = Slips {
            load_load: self.set_read || self.future_read,
            load_store: self.future_read,
            store_load: self.write_buffer != WriteBuffer::None || self.set_read,
            store_store: self.write_buffer == WriteBuffer::PerLocation,
        };
        Some(slips.mapping(access, order))
    }

    fn table(&mut self) -> Option<Table<'_>> {
        Some(Table {
            name: "chain",
            required: &[],
            settings: vec![
                ("future-read", &mut self.future_read),
                ("write-buffer", &mut self.write_buffer),
                ("set-read", &mut self.set_read),
                ("dependencies", &mut self.dependencies),
            ],
        })
    }
}
