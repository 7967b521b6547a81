//! The person's own text with an explanation's parts struck out, so that its run can be stepped.
//!
//! Every statement stays on its line. Where no such edit says what the explanation means, there is no text.

use std::ops::Range;
use std::rc::Rc;

use fencepost_core::analysis::Site;
use fencepost_core::analysis::why_not::{Explanation, Removal};
use fencepost_core::program::{Dialect, MemoryOrder, Op};
use fencepost_core::{Program, Run};

use crate::trace::Trace;

/// The edited text, once the explanation's run has been replayed on it to the same end.
pub(super) fn struck_out(source: &str, program: &Program, found: &Explanation, trace: &Trace) -> Option<String> {
    if program.dialect != Dialect::Native || found.obstacles.is_empty() || !trace.hidden.is_empty() {
        return None;
    }
    let mut edits: Vec<(Range<usize>, String)> = Vec::new();
    for obstacle in &found.obstacles {
        for site in &obstacle.sites {
            let statement = source.get(site.span.clone())?;
            let replacement = match obstacle.removal {
                Removal::Fence(..) | Removal::Lock(_) | Removal::Check(..) => deleted(source, site),
                Removal::Ordering(thread, pc, _) => {
                    weakened(statement, program.thread(thread).op(pc)?, ordering_at(&found.program, site)?)?
                }
                _ => return None,
            };
            edits.push((site.span.clone(), replacement));
        }
    }
    edits.sort_by_key(|(span, _)| span.start);
    let mut text = String::new();
    let mut done = 0;
    for (span, replacement) in edits {
        // Two edits of one statement overlap, and give no text.
        text.extend([source.get(done..span.start)?, &replacement]);
        done = span.end;
    }
    text.push_str(&source[done..]);

    let edited = Rc::new(fencepost_syntax::parse(&text).ok()?.program);
    let mut run = Run::new(&edited, found.model);
    run.replay(&trace.steps).ok()?;
    (run.outcome() == trace.run.outcome() && run.execution() == trace.run.execution()).then_some(text)
}

/// A statement that ends its line becomes a comment, which shows what went.
fn deleted(source: &str, site: &Site) -> String {
    let statement = &source[site.span.clone()];
    let rest = source[site.span.end..].lines().next().unwrap_or_default().trim_start_matches([' ', '\t', ';']);
    let ends_line = rest.is_empty() || rest.starts_with("//") || rest.starts_with('#');
    if ends_line && !statement.contains('\n') { format!("// {statement}") } else { String::new() }
}

/// The ordering that is left to a statement in the relaxed program.
fn ordering_at(relaxed: &Program, site: &Site) -> Option<MemoryOrder> {
    let thread = relaxed.thread(site.thread);
    let own = thread
        .code
        .iter()
        .filter(|instruction| thread.statements[usize::from(instruction.statement)].span == site.span);
    let mut orders =
        own.filter_map(|instruction| instruction.op.fence_order().or(instruction.op.ordering().memory_order()));
    Some(orders.next().unwrap_or(MemoryOrder::Relaxed)).filter(|_| orders.next().is_none())
}

fn weakened(statement: &str, op: &Op, left: MemoryOrder) -> Option<String> {
    if let Some(written) = op.ordering().language {
        let at = statement.rfind(written.name())?;
        return Some([&statement[..at], left.name(), &statement[at + written.name().len()..]].concat());
    }
    if op.fence_order().is_some() {
        return Some(format!("fence({})", left.name()));
    }
    // The last argument of `load` and `store` says what their longer names did.
    let (name, short) =
        [("load_acquire", "load"), ("store_release", "store")].into_iter().find(|call| statement.contains(call.0))?;
    let (before, call) = statement.split_once(name)?;
    let mut depth = 0;
    let end = call.find(|letter| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        letter == ')' && depth == 0
    })?;
    Some(format!("{before}{short}{}, {}{}", &call[..end], left.name(), &call[end..]))
}
