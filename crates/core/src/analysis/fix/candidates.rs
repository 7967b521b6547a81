//! The changes that are worth trying on a model, and the order in which their kinds are tried.

use alloc::vec::Vec;

use super::change::{Change, ChangeKind, Editor, Pairs};
use super::gaps::Gap;
use crate::analysis::inquiry::Meter;
use crate::explore::Bound;
use crate::model::Model;
use crate::program::Program;

/// About how many states could be stored in the time that it takes to edit a program and read it.
pub(super) const EDIT: usize = 100;

pub(super) struct Candidate {
    pub change: Change,
    /// Where it stands, if it is a fence.
    pub gap: Option<Gap>,
    /// The fences at its place that the model does not tell from it, itself included, the narrowest first.
    /// The search tries only the widest, and a repair is then given the name that fits.
    synonyms: Vec<Change>,
}

impl Candidate {
    pub fn has_synonyms(&self) -> bool {
        self.synonyms.len() > 1
    }

    /// The narrowest way to write it that names these pairs.
    pub fn naming(&self, pairs: Pairs) -> &Change {
        self.synonyms.iter().find(|fence| pairs & !fence.names() == 0).unwrap_or(&self.change)
    }
}

pub(super) async fn candidates(
    meter: &Meter,
    program: &Program,
    model: Model,
    editor: &dyn Editor,
) -> Result<Vec<Candidate>, Bound> {
    let mut found = Vec::new();
    // One edit tells whether the text can take any of a group, and where its fences would stand.
    let is_same_place = |one: &Change, other: &Change| {
        core::mem::discriminant(&one.kind) == core::mem::discriminant(&other.kind)
            && !matches!(one.kind, ChangeKind::Lock(_))
            && (one.thread, one.statement, one.offset) == (other.thread, other.statement, other.offset)
    };
    for group in editor.changes().chunk_by(is_same_place) {
        meter.spend(EDIT).await?;
        let first = &group[0];
        let Some(edited) = editor.apply(&[first]) else { continue };
        let gap = first.is_fence().then(|| Gap::of(program.thread(first.thread), edited.program.thread(first.thread)));
        if let Some(None) = gap {
            continue;
        }
        for change in group {
            let is_synonym = |other: &&Change| other.names() != 0 && other.orders(model) == change.orders(model);
            let mut synonyms: Vec<Change> = group.iter().filter(is_synonym).cloned().collect();
            synonyms.sort_by_key(|fence| fence.names().count_ones());
            if synonyms.last().is_none_or(|widest| widest == change) {
                found.push(Candidate { change: change.clone(), gap: gap.clone().flatten(), synonyms });
            }
        }
    }
    Ok(found)
}

/// Some kinds of change. One is used only if no number of changes from an earlier one will do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Means {
    /// C's orderings and fences.
    Orderings,
    OrderingsAndAtomics,
    /// A processor's fences.
    Fences,
    FencesInExpressions,
    AcquireRelease,
    AllButLocks,
    Locks,
    Everything,
}

impl Means {
    pub const ALL: [Means; 8] = [
        Means::Orderings,
        Means::OrderingsAndAtomics,
        Means::Fences,
        Means::FencesInExpressions,
        Means::AcquireRelease,
        Means::AllButLocks,
        Means::Locks,
        Means::Everything,
    ];

    pub fn include(self, kind: ChangeKind) -> bool {
        let is_ordering = matches!(kind, ChangeKind::Strengthen(_) | ChangeKind::ThreadFence(_));
        match self {
            Means::Orderings => is_ordering,
            Means::OrderingsAndAtomics => is_ordering || matches!(kind, ChangeKind::Atomic(_)),
            Means::Fences => matches!(kind, ChangeKind::Fence(..)),
            Means::FencesInExpressions => matches!(kind, ChangeKind::Fence(..) | ChangeKind::Barred),
            Means::AcquireRelease => matches!(kind, ChangeKind::Acquire | ChangeKind::Release),
            Means::AllButLocks => !matches!(kind, ChangeKind::Lock(_)),
            Means::Locks => matches!(kind, ChangeKind::Lock(_)),
            Means::Everything => true,
        }
    }

    /// Whether they can rule out what `sc` allows.
    pub fn have_locks(self) -> bool {
        self.include(ChangeKind::Lock(0))
    }
}
