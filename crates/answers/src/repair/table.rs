//! Repairs of herd's files of machine code, which take only their own instruction set's fences.

use std::rc::Rc;

use fencepost_core::Program;
use fencepost_core::analysis::Written;
use fencepost_core::analysis::fix::{Change, ChangeKind, Editor};

use fencepost_syntax::herd::{self, Insertion};

use super::wording::Pointer;
use super::{Adviser, listing};

pub(super) struct Table {
    pub source: String,
    pub program: Rc<Program>,
}

fn insertion(change: &Change) -> Option<Insertion> {
    let ChangeKind::Fence(before, after) = change.kind else { return None };
    Some(Insertion { thread: change.thread, statement: change.statement.into(), before, after })
}

impl Editor for Table {
    fn changes(&self) -> Vec<Change> {
        let kinds: Vec<_> = herd::fences(self.program.dialect)
            .iter()
            .map(|fence| ChangeKind::Fence(fence.before, fence.after))
            .collect();
        let mut changes: Vec<Change> =
            self.program.thread_ids().flat_map(|thread| listing::fences(&self.program, thread, &kinds)).collect();
        // A fence goes after a label, so one at a label's own line is the same as one at the next.
        changes.retain(|change| !listing::statement(&self.program, change).text.ends_with(':'));
        changes
    }

    fn apply(&self, changes: &[&Change]) -> Option<Written> {
        let insertions: Option<Vec<Insertion>> = changes.iter().copied().map(insertion).collect();
        super::read(herd::insert_fences(&self.source, &self.program, &insertions?)?)
    }
}

impl Adviser for Table {
    fn advice(&self, change: &Change) -> String {
        let fence = insertion(change).and_then(|at| herd::fence_covering(self.program.dialect, at.before, at.after));
        Pointer { source: &self.source, program: &self.program }.fence(change, fence.map_or("", |fence| fence.text))
    }

    fn exhausted(&self) -> &'static str {
        "none of this instruction set's fences rules out"
    }
}
