//! The plain facts about a model.

use serde::{Deserialize, Serialize};

/// What a model is, for those who list it, draw it or ask questions of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Descriptor {
    /// Its family's title, under which a menu groups it.
    pub title: &'static str,
    /// Its class within the family, if the family has classes.
    pub class: Option<&'static str>,
    /// Whether it is a programming language's model. There each access has an ordering of its own, which a
    /// repair strengthens before it adds a fence, and a data race is a fault.
    pub is_language: bool,
    /// Whether its picture holds a pomset for each location.
    pub has_pomsets: bool,
    /// Whether a run is explained by one sequence of accesses for each thread, and not by one for all.
    pub has_sequence_per_thread: bool,
    /// Whether anything can overtake a load, so that a dependency can matter. True is always safe.
    pub minds_dependencies: bool,
    /// Whether a thread's two accesses to one location can give a result that no interleaving does, even
    /// if no other thread touches it.
    pub may_swap_own_accesses: bool,
}

/// The conditions under which a program has only the final states on a model that it has on `sc`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guarantees {
    /// Race freedom is enough, for a program that synchronises in no other ways than these. None if
    /// it is never enough.
    pub race_freedom: Option<&'static [Synchronisation]>,
    /// Whether the barrier condition is enough.
    pub barrier_condition: bool,
}

/// A way in which a program synchronises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Synchronisation {
    /// Locks.
    Locks,
    /// A lock that is taken by the thread that holds it, which on `sc` waits for ever.
    RetakenLock,
    /// Read-modify-writes that are full fences, as native and x86 ones are.
    FencedAtomics,
    /// `load_acquire` and `store_release`, or the instructions that they stand for.
    AcquireRelease,
    /// Accesses that ask for `seq_cst`.
    SeqCst,
    /// Exclusive accesses, and atomic ones with any weaker ordering.
    WeakAtomics,
}

/// Two plain accesses of one thread, in program order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    pub earlier_reads: bool,
    pub later_reads: bool,
    pub is_same_location: bool,
    /// Whether a full fence stands between them.
    pub is_fenced: bool,
}
