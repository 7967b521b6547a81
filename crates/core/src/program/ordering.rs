//! What an access or a fence asks for: a processor's ordering, or a language's.

use serde::{Deserialize, Serialize};

use super::Reg;

/// The ordering that an access asks for by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Ordering {
    /// It precedes every later access.
    pub acquire: bool,
    /// It follows every earlier access.
    pub release: bool,
    /// On `armv8` and `rvwmo`, a release stays before a later acquire only if neither is weak (RCpc).
    pub weak: bool,
    /// It is a full fence on every model, as a native or x86 read-modify-write is.
    pub fenced: bool,
    /// It is an Arm atomic that discards what it read, which a load barrier does not order.
    pub returns_nothing: bool,
    /// The C, C++ or Rust ordering that it was written with. A model of a processor maps it to the fields above.
    pub language: Option<MemoryOrder>,
    /// The ordering of a compare-exchange that fails, where one was written.
    pub on_failure: Option<MemoryOrder>,
    /// For a weak compare-exchange, a register that is 0 before it and that its test wants to stay 0. A model
    /// that lets it fail for no reason sets this to 1.
    pub spurious: Option<Reg>,
}

impl Ordering {
    /// An ordinary access.
    pub const PLAIN: Ordering = Ordering {
        acquire: false,
        release: false,
        weak: false,
        fenced: false,
        returns_nothing: false,
        language: None,
        on_failure: None,
        spurious: None,
    };
    /// `load_acquire`
    pub const ACQUIRE: Ordering = Ordering { acquire: true, ..Ordering::PLAIN };
    /// `store_release`
    pub const RELEASE: Ordering = Ordering { release: true, ..Ordering::PLAIN };
    /// A native read-modify-write.
    pub const FENCED: Ordering = Ordering { acquire: true, release: true, fenced: true, ..Ordering::PLAIN };

    /// An access written with one of C's orderings.
    pub const fn of(order: MemoryOrder) -> Ordering {
        Ordering { language: Some(order), ..Ordering::PLAIN }
    }

    /// What a language's model takes it for; none for a plain access, whose location decides.
    pub fn memory_order(self) -> Option<MemoryOrder> {
        self.language.or(match (self.acquire, self.release) {
            _ if self.fenced => Some(MemoryOrder::SeqCst),
            (true, true) => Some(MemoryOrder::AcqRel),
            (true, false) => Some(MemoryOrder::Acquire),
            (false, true) => Some(MemoryOrder::Release),
            (false, false) => None,
        })
    }
}

/// The orderings of C, C++ and Rust.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum MemoryOrder {
    /// Not atomic, so that a race on it is undefined behaviour.
    NonAtomic,
    /// `relaxed`
    Relaxed,
    /// `acquire`
    Acquire,
    /// `release`
    Release,
    /// `acq_rel`
    AcqRel,
    /// `seq_cst`
    SeqCst,
}

impl MemoryOrder {
    /// Those that can be written, none before a weaker one.
    pub const ATOMIC: [MemoryOrder; 5] =
        [MemoryOrder::Relaxed, MemoryOrder::Acquire, MemoryOrder::Release, MemoryOrder::AcqRel, MemoryOrder::SeqCst];

    /// As the native language spells it.
    pub fn name(self) -> &'static str {
        match self {
            MemoryOrder::NonAtomic => "plain",
            MemoryOrder::Relaxed => "relaxed",
            MemoryOrder::Acquire => "acquire",
            MemoryOrder::Release => "release",
            MemoryOrder::AcqRel => "acq_rel",
            MemoryOrder::SeqCst => "seq_cst",
        }
    }

    /// Whether it is `acquire` or stronger.
    pub fn acquires(self) -> bool {
        matches!(self, MemoryOrder::Acquire | MemoryOrder::AcqRel | MemoryOrder::SeqCst)
    }

    /// Whether it is `release` or stronger.
    pub fn releases(self) -> bool {
        matches!(self, MemoryOrder::Release | MemoryOrder::AcqRel | MemoryOrder::SeqCst)
    }

    /// Its part that concerns a load, which is what a compare-exchange that fails has unless it says otherwise.
    pub fn of_load(self) -> MemoryOrder {
        match self {
            MemoryOrder::Release => MemoryOrder::Relaxed,
            MemoryOrder::AcqRel => MemoryOrder::Acquire,
            other => other,
        }
    }
}

/// The accesses on one side of a fence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Kinds {
    /// `r`
    Reads,
    /// `w`
    Writes,
    /// `rw`
    Both,
}

impl Kinds {
    /// Whether loads are among them.
    pub fn reads(self) -> bool {
        self != Kinds::Writes
    }

    /// Whether stores are among them.
    pub fn writes(self) -> bool {
        self != Kinds::Reads
    }

    /// `r`, `w` or `rw`.
    pub fn name(self) -> &'static str {
        match self {
            Kinds::Reads => "r",
            Kinds::Writes => "w",
            Kinds::Both => "rw",
        }
    }
}
