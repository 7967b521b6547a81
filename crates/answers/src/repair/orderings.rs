//! What the editors of languages with C's orderings share.

use fencepost_core::analysis::fix::{Change, ChangeKind};
use fencepost_core::program::MemoryOrder::{self, AcqRel, Acquire, Relaxed, Release, SeqCst};

/// What an ordering belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Load,
    Store,
    Update,
    /// A compare-exchange, in the case that it fails.
    Failure,
    Fence,
}

impl Role {
    /// The orderings that it can have in place of a weaker one.
    pub fn stronger_than(self, order: MemoryOrder) -> impl Iterator<Item = MemoryOrder> {
        let allowed: &[MemoryOrder] = match self {
            Role::Load | Role::Failure => &[Acquire, SeqCst],
            Role::Store => &[Release, SeqCst],
            Role::Update | Role::Fence => &[Acquire, Release, AcqRel, SeqCst],
        };
        allowed.iter().copied().filter(move |&other| other != order && joined(order, other) == other)
    }

    /// As "the load of `x`".
    pub fn of(self, location: &str) -> String {
        match self {
            Role::Load => format!("the load of `{location}`"),
            Role::Store => format!("the store to `{location}`"),
            Role::Update => format!("the read-modify-write of `{location}`"),
            Role::Failure => format!("the failure of the compare-exchange of `{location}`"),
            Role::Fence => "the fence".to_owned(),
        }
    }
}

/// The fences that can be added.
pub(super) fn fences() -> Vec<ChangeKind> {
    Role::Fence.stronger_than(Relaxed).map(ChangeKind::ThreadFence).collect()
}

/// The weakest ordering that gives all that these two do.
fn joined(one: MemoryOrder, other: MemoryOrder) -> MemoryOrder {
    match (one.acquires() || other.acquires(), one.releases() || other.releases()) {
        _ if one == SeqCst || other == SeqCst => SeqCst,
        (true, true) => AcqRel,
        (true, false) => Acquire,
        (false, true) => Release,
        (false, false) => Relaxed,
    }
}

/// The ordering that some changes give to what stands at an offset, if they give it one.
pub(super) fn chosen(changes: &[&Change], offset: usize) -> Option<MemoryOrder> {
    let order = |change: &&Change| match change.kind {
        ChangeKind::Strengthen(order) if change.offset == offset => Some(order),
        _ => None,
    };
    changes.iter().filter_map(order).reduce(joined)
}

pub(super) fn makes_atomic(changes: &[&Change], object: u16) -> bool {
    changes.iter().any(|change| change.kind == ChangeKind::Atomic(object))
}
