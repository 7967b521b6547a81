//! What tells the models of C, C++ and Rust apart.

use serde::{Deserialize, Serialize};

use crate::machine::ReleaseSequence;

/// The memory model of C, C++ and Rust.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Language {
    /// Which stores carry on what a release store publishes.
    pub release_sequence: ReleaseSequence,
    /// Whether a store may go ahead of an earlier load that it does not depend on.
    pub load_buffering: bool,
    /// Whether `seq_cst` accesses and fences have their one order. Without it they only acquire and release.
    pub seq_cst_order: bool,
}

impl Language {
    /// RC11.
    pub const RC11: Language =
        Language { release_sequence: ReleaseSequence::SameThread, load_buffering: false, seq_cst_order: true };
    /// What C++20 and Rust promise.
    pub const CPP20: Language =
        Language { release_sequence: ReleaseSequence::UpdatesOnly, load_buffering: true, seq_cst_order: true };

    /// Whether a thread's later stores to a location continue its release sequence.
    pub(super) fn continues_in_thread(self) -> bool {
        self.release_sequence == ReleaseSequence::SameThread
    }
}
