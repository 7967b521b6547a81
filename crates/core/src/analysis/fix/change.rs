//! The changes that a repair is made of.

use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use crate::analysis::Written;
use crate::model::Model;
use crate::program::{Kinds, MemoryOrder, ThreadId};

/// One change to a program's text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Change {
    pub thread: ThreadId,
    /// The line of the thread's listing that it stands before or in, or at which a lock is taken.
    pub statement: u16,
    /// Where in the source it starts.
    pub offset: usize,
    pub kind: ChangeKind,
}

/// What is changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ChangeKind {
    /// A fence before the statement.
    Fence(Kinds, Kinds),
    /// A full fence inside the statement, before one of its loads.
    Barred,
    /// A load becomes an acquire load.
    Acquire,
    /// A store becomes a release store.
    Release,
    /// A new lock is held up to the end of this line of the listing.
    Lock(u16),
    /// An access or a fence gets this ordering of C's, which is stronger than it had.
    Strengthen(MemoryOrder),
    /// A fence of C's before the statement.
    ThreadFence(MemoryOrder),
    /// Every access to this object becomes atomic. The change belongs to no one thread or statement.
    Atomic(u16),
}

/// The text side of a repair. What is verified is the very text that the person gets.
pub trait Editor {
    /// Every change that the text can take. A new lock must never be held across a wait.
    fn changes(&self) -> Vec<Change>;

    /// The program with these changes made; none if it cannot take them all.
    fn apply(&self, changes: &[&Change]) -> Option<Written>;
}

/// A set of the four pairs of kinds that a fence can order.
pub(super) type Pairs = u8;

pub(super) fn pairs(before: Kinds, after: Kinds) -> Pairs {
    let later = Pairs::from(after.reads()) | Pairs::from(after.writes()) << 1;
    later * (Pairs::from(before.reads()) | Pairs::from(before.writes()) << 2)
}

/// Whether one ordering gives all that another does.
fn implies(strong: MemoryOrder, weak: MemoryOrder) -> bool {
    strong == MemoryOrder::SeqCst
        || weak != MemoryOrder::SeqCst && strong.acquires() >= weak.acquires() && strong.releases() >= weak.releases()
}

fn strength(order: MemoryOrder) -> u32 {
    u32::from(order.acquires()) + u32::from(order.releases()) + u32::from(order == MemoryOrder::SeqCst)
}

impl Change {
    /// Whether it adds a fence of any sort.
    pub fn is_fence(&self) -> bool {
        matches!(self.kind, ChangeKind::Fence(..) | ChangeKind::Barred | ChangeKind::ThreadFence(_))
    }

    /// The pairs that it names, if it is a processor's fence.
    pub(super) fn names(&self) -> Pairs {
        match self.kind {
            ChangeKind::Fence(before, after) => pairs(before, after),
            ChangeKind::Barred => pairs(Kinds::Both, Kinds::Both),
            _ => 0,
        }
    }

    /// The pairs that it orders on a model as a fence, which may be more than it names.
    pub(super) fn orders(&self, model: Model) -> Pairs {
        match self.kind {
            ChangeKind::Fence(before, after) => {
                let (before, after) = model.fence(before, after);
                pairs(before, after)
            }
            ChangeKind::Barred | ChangeKind::ThreadFence(MemoryOrder::SeqCst) => pairs(Kinds::Both, Kinds::Both),
            ChangeKind::ThreadFence(order) => {
                let after_loads = if order.acquires() { pairs(Kinds::Reads, Kinds::Both) } else { 0 };
                let before_stores = if order.releases() { pairs(Kinds::Both, Kinds::Writes) } else { 0 };
                after_loads | before_stores
            }
            _ => 0,
        }
    }

    /// How many changes it counts as. A fence of C's is added only where it saves more than two
    /// orderings, and no more locations become atomic than must.
    pub(super) fn size(&self) -> u32 {
        match self.kind {
            ChangeKind::ThreadFence(_) => 2,
            ChangeKind::Atomic(_) => 1 << 12,
            _ => 1,
        }
    }

    /// A fence weighs what it orders, and more than any ordering; a lock, the lines that it is held for.
    pub(super) fn weight(&self, model: Model) -> u32 {
        const FENCE: u32 = 256;
        match self.kind {
            ChangeKind::Fence(..) | ChangeKind::Barred => FENCE * self.orders(model).count_ones(),
            ChangeKind::ThreadFence(order) => FENCE * strength(order),
            ChangeKind::Strengthen(order) => strength(order),
            ChangeKind::Lock(last) => u32::from(last - self.statement) + 1,
            ChangeKind::Acquire | ChangeKind::Release | ChangeKind::Atomic(_) => 1,
        }
    }

    /// Whether it does all that the other does.
    pub(super) fn covers(&self, other: &Change) -> bool {
        match (self.kind, other.kind) {
            _ if self.thread != other.thread => false,
            (ChangeKind::Lock(last), ChangeKind::Lock(other_last)) => {
                self.statement <= other.statement && other_last <= last
            }
            (ChangeKind::Fence(..), ChangeKind::Fence(..)) => {
                self.statement == other.statement && other.names() & !self.names() == 0
            }
            (ChangeKind::Strengthen(strong), ChangeKind::Strengthen(weak)) => {
                self.offset == other.offset && implies(strong, weak)
            }
            (ChangeKind::ThreadFence(strong), ChangeKind::ThreadFence(weak)) => {
                self.statement == other.statement && implies(strong, weak)
            }
            _ => self == other,
        }
    }
}
