//! What ARMv8 and RISC-V say of themselves.

use alloc::string::String;

use super::settings::Architecture;
use crate::machine::Machine;
use crate::machines::Context;
use crate::machines::family::{
    Access, Descriptor, Family, Guarantees, Mapping, Pair, Preset, Synchronisation, Table, Weakener,
};
use crate::program::{Kinds, MemoryOrder, Program};

impl Family for Architecture {
    const PRESETS: &'static [Preset<Architecture>] = &[
        Preset::new(
            "armv8",
            "ARMv8-A: only dependencies, barriers, acquire and release order different locations",
            Architecture::ArmV8,
        )
        .titled("ARMv8")
        .suggested_for(&["arm", "arm64", "aarch64"]),
        Preset::new(
            "rvwmo",
            "RISC-V: only dependencies, fences and annotated accesses order different locations",
            Architecture::RiscV,
        )
        .titled("RVWMO")
        .suggested_for(&["riscv", "risc-v"]),
    ];

    const BLANK: Option<Architecture> = None;

    const WEAKENERS: &'static [Weakener<Architecture>] = &[];

    fn machine(self, context: Context) -> impl Machine + 'static {
        super::machine(context, self)
    }

    fn descriptor(self) -> Descriptor {
        Descriptor {
            title: "Today's hardware",
            class: None,
            is_language: false,
            has_pomsets: false,
            has_sequence_per_thread: false,
            minds_dependencies: true,
            may_swap_own_accesses: false,
        }
    }

    fn refusal(self, program: &Program) -> Option<(u32, String)> {
        super::refusal::refusal(program, self)
    }

    /// RISC-V has every kind of fence. Arm has `DMB LD`, `DMB ST` and `DMB SY`.
    fn fence(self, before: Kinds, after: Kinds) -> (Kinds, Kinds) {
        match (self, before, after) {
            (Architecture::RiscV, ..) | (_, Kinds::Writes, Kinds::Writes) => (before, after),
            (Architecture::ArmV8, Kinds::Reads, _) => (Kinds::Reads, Kinds::Both),
            (Architecture::ArmV8, ..) => (Kinds::Both, Kinds::Both),
        }
    }

    fn guarantees(self) -> Guarantees {
        use Synchronisation::{AcquireRelease, FencedAtomics, Locks, RetakenLock, SeqCst};
        Guarantees {
            race_freedom: Some(&[Locks, RetakenLock, FencedAtomics, AcquireRelease, SeqCst]),
            barrier_condition: false,
        }
    }

    fn keeps_order(self, _: Pair) -> bool {
        false
    }

    fn mapping(self, access: Access, order: MemoryOrder) -> Option<Mapping> {
        Some(super::mapping::mapping(self, access, order))
    }

    fn table(&mut self) -> Option<Table<'_>> {
        None
    }
}
