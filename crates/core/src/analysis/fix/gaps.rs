//! Where in the flow of control each fence would stand, and so which could stop a given run.
//!
//! A repair moves instructions, so they are known here by their *rank*: how many come before them that
//! are neither fences nor lock operations. That also survives a model's mapping of orderings to fences.

use alloc::vec;
use alloc::vec::Vec;

use super::change::{Pairs, pairs};
use crate::analysis::reorderings::{Inversion, inversions};
use crate::execution::Event;
use crate::program::{Kinds, Op, Pc, Thread, ThreadId};
use crate::run::Run;

/// Whether an instruction is of a kind that a repair or a mapping may add.
fn is_added(thread: &Thread, pc: Pc) -> bool {
    matches!(thread.op(pc), Some(Op::Fence { .. } | Op::ThreadFence(_) | Op::Acquire(_) | Op::Release(_)))
}

pub(super) fn rank(thread: &Thread, pc: Pc) -> usize {
    (0..pc).filter(|&earlier| !is_added(thread, earlier)).count()
}

fn successors(thread: &Thread, pc: Pc) -> impl Iterator<Item = Pc> + use<> {
    thread.op(pc).map(|op| op.successors(pc)).into_iter().flatten()
}

fn predecessors(thread: &Thread, pc: Pc) -> impl Iterator<Item = Pc> {
    (0..thread.code.len() as Pc).filter(move |&from| successors(thread, from).any(|next| next == pc))
}

/// The instructions nearest to `start` along `neighbours` that pass a test, nearest first.
fn nearest<I: Iterator<Item = Pc>>(start: Pc, neighbours: impl Fn(Pc) -> I, is_wanted: impl Fn(Pc) -> bool) -> Vec<Pc> {
    let mut passed = vec![start];
    let mut found = Vec::new();
    let mut next = 0;
    while let Some(&from) = passed.get(next) {
        for pc in neighbours(from) {
            let list = if is_wanted(pc) { &mut found } else { &mut passed };
            if !list.contains(&pc) {
                list.push(pc);
            }
        }
        next += 1;
    }
    found
}

/// A place for a fence.
#[derive(Clone)]
pub(super) struct Gap {
    /// The instructions that lead into it.
    from: Vec<usize>,
    /// The instruction that it leads to.
    to: usize,
    /// The pair that the nearest access on each side make.
    pub between: Pairs,
}

impl Gap {
    /// The place of the one fence that `fenced` adds to `original`; none unless it has an access on each side.
    pub fn of(original: &Thread, fenced: &Thread) -> Option<Gap> {
        let pc = (0..fenced.code.len() as Pc).find(|&pc| is_added(fenced, pc) && fenced.op(pc) != original.op(pc))?;
        let is_access = |pc| fenced.op(pc).is_some_and(|op| op.address().is_some());
        let kind =
            |found: Vec<Pc>| Some(if fenced.op(*found.first()?)?.writes() { Kinds::Writes } else { Kinds::Reads });
        let between = pairs(
            kind(nearest(pc, |pc| predecessors(fenced, pc), is_access))?,
            kind(nearest(pc, |pc| successors(fenced, pc), is_access))?,
        );
        let from = nearest(pc, |pc| predecessors(fenced, pc), |pc| !is_added(fenced, pc));
        Some(Gap { from: from.into_iter().map(|pc| rank(fenced, pc)).collect(), to: rank(fenced, pc), between })
    }

    /// The pairs of kinds that were reordered across it.
    pub fn crossed(&self, thread: ThreadId, crossings: &[Crossing]) -> Pairs {
        let passes = |crossing: &&Crossing| {
            crossing.thread == thread && crossing.to == self.to && self.from.contains(&crossing.from)
        };
        crossings.iter().filter(passes).fold(0, |all, crossing| all | crossing.pairs)
    }
}

/// A move from one instruction to the next, made between two accesses that were reordered.
pub(super) struct Crossing {
    thread: ThreadId,
    from: usize,
    to: usize,
    pairs: Pairs,
}

pub(super) fn crossings(run: &Run) -> Vec<Crossing> {
    let execution = run.execution();
    let mut found = Vec::new();
    let kind = |event: &Event| if event.written.is_some() { Kinds::Writes } else { Kinds::Reads };
    for Inversion { earlier, later, .. } in inversions(&execution) {
        let thread = earlier.id.thread;
        let pairs = pairs(kind(earlier), kind(later));
        let code = run.program().thread(thread);
        let path =
            execution.events().filter(|event| (earlier.id..=later.id).contains(&event.id)).filter_map(|event| event.pc);
        let ranks: Vec<usize> = path.filter(|&pc| !is_added(code, pc)).map(|pc| rank(code, pc)).collect();
        found.extend(ranks.windows(2).map(|pair| Crossing { thread, from: pair[0], to: pair[1], pairs }));
    }
    found
}
