//! Braces for a body that was written without them, so that it can take another statement.
//!
//! The listing shows such a body in braces already, so adding them moves none of its lines.

use std::collections::{BTreeMap, BTreeSet};

use fencepost_core::Program;
use fencepost_core::analysis::fix::{Change, ChangeKind};
use fencepost_core::program::Statement;

use super::edits::{Edits, Part};

/// The lines that open and close the innermost block in which a new statement before this line would stand.
fn block_around(listing: &[Statement], line: usize) -> Option<(usize, usize)> {
    let depth = listing[line].depth + u16::from(listing[line].text.starts_with('}'));
    let is_outside = |&other: &usize| listing[other].depth < depth;
    Some(((0..line).rfind(is_outside)?, (line..listing.len()).find(is_outside)?))
}

/// Adds the braces that these changes need. Returns whether they needed any.
pub(super) fn add(edits: &mut Edits<'_>, source: &str, program: &Program, changes: &[&Change]) -> bool {
    let bare_block = |change: &&Change| {
        if !matches!(change.kind, ChangeKind::Fence(..) | ChangeKind::ThreadFence(_) | ChangeKind::Lock(_)) {
            return None;
        }
        let listing = &program.thread(change.thread).statements;
        let (head, end) = block_around(listing, change.statement.into())?;
        (!source[listing[head].span.clone()].ends_with('{')).then_some((change.thread, end, head))
    };
    // In the order of their ends, so that of two blocks that end together the inner is closed first.
    let blocks: BTreeSet<_> = changes.iter().filter_map(bare_block).collect();
    for &(thread, end, head) in &blocks {
        let listing = &program.thread(thread).statements;
        let [head, end] = [&listing[head], &listing[end]];
        edits.insert(head.span.end, Part::BlockEnd, " {");
        let brace = match edits.indent(head.span.start) {
            _ if !end.span.is_empty() => "} ".to_owned(),
            Some(indent) if end.line > head.line => format!("{}{indent}}}", edits.newline()),
            _ => " }".to_owned(),
        };
        edits.insert(end.span.start, Part::BlockEnd, brace);
    }
    !blocks.is_empty()
}

/// The same changes, for the text with its braces. Each list has the offsets of the accesses in one text, in order.
pub(super) fn moved(
    changes: &[&Change],
    before: impl Iterator<Item = usize>,
    after: impl Iterator<Item = usize>,
) -> Vec<Change> {
    let offsets: BTreeMap<usize, usize> = before.zip(after).collect();
    // What stands at no access is placed by its statement or its object.
    let moved =
        |&change: &&Change| Change { offset: offsets.get(&change.offset).copied().unwrap_or_default(), ..*change };
    changes.iter().map(moved).collect()
}
