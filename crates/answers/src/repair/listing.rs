//! The places in a thread's listing where a fence or a critical section could go.

use fencepost_core::Program;
use fencepost_core::analysis::fix::{Change, ChangeKind};
use fencepost_core::program::{Op, Statement, Thread, ThreadId};

/// The most lines in one critical section.
const LONGEST_SECTION: usize = 64;

/// The line that a change stands before or in.
pub(super) fn statement<'p>(program: &'p Program, change: &Change) -> &'p Statement {
    &program.thread(change.thread).statements[usize::from(change.statement)]
}

/// The lines above and below the place of a new fence.
pub(super) fn neighbours<'p>(program: &'p Program, change: &Change) -> [&'p Statement; 2] {
    [change.statement - 1, change.statement].map(|line| &program.thread(change.thread).statements[usize::from(line)])
}

/// Each line's instructions, with their places.
fn lines(thread: &Thread) -> Vec<Vec<(u16, &Op)>> {
    let mut lines = vec![Vec::new(); thread.statements.len()];
    for (pc, instruction) in (0..).zip(&thread.code) {
        lines[usize::from(instruction.statement)].push((pc, &instruction.op));
    }
    lines
}

/// Each kind of fence before each line, but for those that could as well go one line earlier. The last
/// line comes first, so that of equal repairs the one that fences just before the later access leads.
pub(super) fn fences(program: &Program, id: ThreadId, kinds: &[ChangeKind]) -> Vec<Change> {
    let thread = program.thread(id);
    let mut found = Vec::new();
    let lines = lines(thread);
    let is_target = |pc: u16| {
        thread
            .code
            .iter()
            .any(|instruction| matches!(instruction.op, Op::Branch { target, .. } | Op::Jump(target) if target == pc))
    };
    for (index, statement) in thread.statements.iter().enumerate().skip(1).rev() {
        let above = &lines[index - 1];
        let is_idle = above.iter().all(|(_, op)| matches!(op, Op::Assign { .. } | Op::Assert(_)));
        if !(is_idle && above.last().is_some_and(|&(pc, _)| !is_target(pc + 1))) {
            let change = |&kind| Change { thread: id, statement: index as u16, offset: statement.span.start, kind };
            found.extend(kinds.iter().map(change));
        }
    }
    found
}

/// Each run of whole statements in one block that starts and ends with an access, and in which the
/// thread cannot wait: it has no loop, label, jump or lock. So a new lock round it adds no deadlock.
pub(super) fn sections(program: &Program, id: ThreadId) -> Vec<Change> {
    let thread = program.thread(id);
    let mut found = Vec::new();
    let lines = lines(thread);
    let listing = &thread.statements;
    let accesses =
        |range: std::ops::RangeInclusive<usize>| lines[range].iter().flatten().any(|(_, op)| op.address().is_some());
    let may_wait = |index: usize| {
        let mut words = listing[index].text.split(|character: char| !character.is_alphanumeric() && character != '_');
        let waits = |&(pc, op): &(u16, &Op)| {
            matches!(op, Op::Acquire(_) | Op::Release(_) | Op::Join(_)) || op.successors(pc).any(|next| next <= pc)
        };
        lines[index].iter().any(waits)
            || listing[index].text.ends_with(':')
            || words.any(|word| matches!(word, "goto" | "break" | "continue"))
    };
    for first in (0..listing.len()).filter(|&first| !listing[first].text.starts_with('}')) {
        let depth = listing[first].depth;
        // The first line of the statement that `last` belongs to.
        let mut item = first;
        for last in (first..listing.len())
            .take(LONGEST_SECTION)
            .take_while(|&last| listing[last].depth >= depth && !may_wait(last))
        {
            if listing[last].depth > depth || listing[last].text.ends_with('{') {
                continue;
            }
            match accesses(item..=last) {
                true => found.push(Change {
                    thread: id,
                    statement: first as u16,
                    offset: listing[first].span.start,
                    kind: ChangeKind::Lock(last as u16),
                }),
                false if item == first => break,
                false => {}
            }
            item = last + 1;
        }
    }
    found
}
