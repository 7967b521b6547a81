//! What the models of C, C++ and Rust say of themselves.

use alloc::format;
use alloc::string::String;

use super::LanguageMachine;
use super::settings::Language;
use crate::machine::{Machine, ReleaseSequence};
use crate::machines::Context;
use crate::machines::family::{
    Access, Descriptor, Family, Guarantees, Mapping, Pair, Preset, Synchronisation, Table, Weakener,
};
use crate::program::{Dialect, Kinds, MemoryOrder, Op, Program};

impl Family for Language {
    const PRESETS: &'static [Preset<Language>] = &[
        Preset::new("rc11", "RC11: C++11's model as repaired, where no store goes ahead of a load", Language::RC11)
            .titled("RC11")
            .suggested_for(&["c11", "c++11", "cpp11"]),
        Preset {
            aliases: &["c++20", "rust"],
            ..Preset::new(
                "cpp20",
                "What C++20 and Rust promise: orderings, happens-before and data races",
                Language::CPP20,
            )
            .titled("C++20")
            .suggested_for(&["c", "c++", "cpp", "c++23"])
        },
    ];

    const BLANK: Option<Language> = None;

    const WEAKENERS: &'static [Weakener<Language>] = &[
        Weakener::new("lets a thread's later store to the same location continue its release sequence", |language| {
            language.release_sequence = ReleaseSequence::UpdatesOnly;
        }),
        Weakener::new("lets no store go ahead of an earlier load (load buffering)", |language| {
            language.load_buffering = true;
        }),
        Weakener::new("puts all seq_cst accesses and fences in one order", |language| language.seq_cst_order = false),
    ];

    fn machine(self, context: Context) -> impl Machine + 'static {
        LanguageMachine::new(context, self)
    }

    fn descriptor(self) -> Descriptor {
        Descriptor {
            title: "C, C++ and Rust",
            class: None,
            is_language: true,
            has_pomsets: false,
            has_sequence_per_thread: false,
            minds_dependencies: self.load_buffering,
            may_swap_own_accesses: false,
        }
    }

    fn refusal(self, program: &Program) -> Option<(u32, String)> {
        let processor = match program.dialect {
            Dialect::Native | Dialect::C => return unknown_instruction(program),
            Dialect::X86 | Dialect::X86_64 => "x86",
            Dialect::AArch64 => "AArch64",
            Dialect::RiscV => "RISC-V",
        };
        let lines = program.threads.iter().filter_map(|thread| thread.statements.first()).map(|first| first.line);
        let cause = "its instructions have no memory orderings of C, C++ or Rust, so run it on a model of a processor";
        Some((lines.min().unwrap_or(1), format!("this is {processor} machine code: {cause}")))
    }

    /// Each is an acquire, a release or a `seq_cst` fence: see [`Op::fence_order`].
    fn fence(self, before: Kinds, after: Kinds) -> (Kinds, Kinds) {
        match before {
            Kinds::Reads => (Kinds::Reads, Kinds::Both),
            _ if after.reads() => (Kinds::Both, Kinds::Both),
            _ => (Kinds::Both, Kinds::Writes),
        }
    }

    /// Theorem 4, and the standard's note on programs with only mutexes and `seq_cst`.
    fn guarantees(self) -> Guarantees {
        use Synchronisation::{FencedAtomics, Locks, RetakenLock, SeqCst};
        let ways: &[Synchronisation] =
            if self.seq_cst_order { &[Locks, RetakenLock, FencedAtomics, SeqCst] } else { &[Locks, RetakenLock] };
        Guarantees { race_freedom: Some(ways), barrier_condition: false }
    }

    /// A store need not reach all threads at once, whatever its own thread does.
    fn keeps_order(self, _: Pair) -> bool {
        false
    }

    fn mapping(self, _: Access, _: MemoryOrder) -> Option<Mapping> {
        None
    }

    fn table(&mut self) -> Option<Table<'_>> {
        None
    }
}

/// The first instruction of a processor, or of a heap or a later thread, which no reader of C gives.
fn unknown_instruction(program: &Program) -> Option<(u32, String)> {
    let is_unknown = |op: &Op| {
        matches!(op, Op::Load { exclusive: true, .. } | Op::StoreExclusive { .. })
            || matches!(op, Op::Allocate { .. } | Op::Free(_) | Op::Spawn(_) | Op::Join(_))
    };
    program.threads.iter().find_map(|thread| {
        let instruction = thread.code.iter().find(|instruction| is_unknown(&instruction.op))?;
        let statement = &thread.statements[usize::from(instruction.statement)];
        Some((statement.line, format!("`{}` has no meaning on this model", statement.text)))
    })
}
