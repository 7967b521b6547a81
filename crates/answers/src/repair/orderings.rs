//! What the editors of languages with C's orderings share.

use fencepost_core::analysis::fix::{Change, ChangeKind};
use fencepost_core::program::MemoryOrder::{self, AcqRel, Acquire, Relaxed, Release, SeqCst};
use fencepost_syntax::herd::c::Role;

/// The orderings that an access or a fence can have in place of a weaker one.
pub(super) fn stronger(role: Role, order: MemoryOrder) -> impl Iterator<Item = MemoryOrder> {
    let allowed: &[MemoryOrder] = match role {
        Role::Load | Role::Failure => &[Acquire, SeqCst],
        Role::Store => &[Release, SeqCst],
        Role::Update | Role::Fence => &[Acquire, Release, AcqRel, SeqCst],
    };
    allowed.iter().copied().filter(move |&other| other != order && joined(order, other) == other)
}

/// The fences that can be added.
pub(super) fn fences() -> Vec<ChangeKind> {
    stronger(Role::Fence, Relaxed).map(ChangeKind::ThreadFence).collect()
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
