//! The changes that a repair is made of.

use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use crate::analysis::Written;
use crate::model::Model;
use crate::program::{Kinds, ThreadId};

/// One insertion into a program's text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Change {
    pub thread: ThreadId,
    /// The line of the thread's listing that it stands before or in, or at which a lock is taken.
    pub statement: u16,
    /// Where in the source it starts.
    pub offset: usize,
    pub kind: ChangeKind,
}

/// What is inserted.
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
}

/// The text side of a repair. What is verified is the very text that the person gets.
pub trait Editor {
    /// Every change that the text can take. A new lock must never be held across a wait.
    fn changes(&self) -> Vec<Change>;

    /// The program with these changes made; none if it cannot take them all.
    fn apply(&self, changes: &[&Change]) -> Option<Written>;

    /// A sentence that tells a person to make the change.
    fn describe(&self, change: &Change) -> String;
}

/// A set of the four pairs of kinds that a fence can order.
pub(super) type Pairs = u8;

pub(super) fn pairs(before: Kinds, after: Kinds) -> Pairs {
    let later = Pairs::from(after.reads()) | Pairs::from(after.writes()) << 1;
    later * (Pairs::from(before.reads()) | Pairs::from(before.writes()) << 2)
}

/// Whether a model makes a full fence of every fence.
pub(super) fn has_one_fence(model: Model) -> bool {
    let kinds = [Kinds::Reads, Kinds::Writes];
    kinds.iter().all(|&before| kinds.iter().all(|&after| model.fence(before, after) == (Kinds::Both, Kinds::Both)))
}

impl Change {
    /// The kinds that it names, if it is a fence.
    pub(super) fn fence(&self) -> Option<(Kinds, Kinds)> {
        match self.kind {
            ChangeKind::Fence(before, after) => Some((before, after)),
            ChangeKind::Barred => Some((Kinds::Both, Kinds::Both)),
            _ => None,
        }
    }

    /// The pairs that it orders on a model, which may be more than it names.
    pub(super) fn orders(&self, model: Model) -> Pairs {
        self.fence().map(|(before, after)| model.fence(before, after)).map_or(0, |(before, after)| pairs(before, after))
    }

    /// A fence weighs what it orders, then what it names; a lock, the lines that it is held for.
    pub(super) fn weight(&self, model: Model) -> u32 {
        match (self.kind, self.fence()) {
            (ChangeKind::Lock(last), _) => u32::from(last - self.statement) + 1,
            (_, Some((before, after))) => 256 * self.orders(model).count_ones() + pairs(before, after).count_ones(),
            _ => 1,
        }
    }

    pub(super) fn covers(&self, other: &Change) -> bool {
        match (self.kind, other.kind) {
            _ if self.thread != other.thread => false,
            (ChangeKind::Lock(last), ChangeKind::Lock(other_last)) => {
                self.statement <= other.statement && other_last <= last
            }
            (ChangeKind::Fence(a, b), ChangeKind::Fence(c, d)) => {
                self.statement == other.statement && pairs(c, d) & !pairs(a, b) == 0
            }
            _ => self == other,
        }
    }
}
