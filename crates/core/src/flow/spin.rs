//! Finds the loop iterations that a search may skip.
//!
//! An iteration that only loads, and sets no register that is read once the loop goes round again,
//! can be struck from any run without changing how the run ends. A *spin point* is an instruction
//! that a thread can come back to in that way. A thread carries the set of spin points that it has
//! passed with no effect since, and the search stops it from reaching one of them again.

use alloc::vec;
use alloc::vec::Vec;

use super::{Point, instructions};
use crate::program::{Op, Pc, Thread};

/// An instruction's part in its thread's spin loops, with one bit for each spin point. A thread
/// with more points than bits still ends its other loops by matching states.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SpinPoints {
    /// The bit of this instruction, if it is a spin point.
    pub here: u64,
    /// The spin points that this instruction can lead back to with no effect.
    pub leads_to: u64,
}

pub(super) fn mark(thread: &Thread, points: &mut [Point]) {
    let mut predecessors: Vec<Vec<Pc>> = vec![Vec::new(); points.len()];
    let mut candidates = Vec::new();
    for (pc, op) in instructions(thread) {
        for next in op.successors(pc) {
            predecessors[usize::from(next)].push(pc);
            // What is live differs round a loop, so each way out of a branch is tried.
            if matches!(op, Op::Branch { .. } | Op::Jump(_)) {
                candidates.push(next);
            }
        }
    }
    candidates.sort_unstable();
    candidates.dedup();
    // Once the bits run out this is 0, and no more points are marked.
    let mut bit = 1u64;
    for candidate in candidates.into_iter().take(1024) {
        let leading = leading_back(thread, &points[usize::from(candidate)], candidate, &predecessors);
        if bit != 0 && leading[usize::from(candidate)] {
            points[usize::from(candidate)].spin.here = bit;
            points
                .iter_mut()
                .zip(leading)
                .filter(|(_, leads)| *leads)
                .for_each(|(point, _)| point.spin.leads_to |= bit);
            bit <<= 1;
        }
    }
}

/// The instructions from which `target` can be reached with no effect that outlives the arrival.
fn leading_back(thread: &Thread, point: &Point, target: Pc, predecessors: &[Vec<Pc>]) -> Vec<bool> {
    let mut leading = vec![false; predecessors.len()];
    let mut pending = vec![target];
    while let Some(pc) = pending.pop() {
        for &earlier in &predecessors[usize::from(pc)] {
            let op = &thread.code[usize::from(earlier)].op;
            // A register that is live at the target would carry something from this iteration into the next.
            let has_effect = op.writes()
                || matches!(op, Op::Acquire(_) | Op::Release(_) | Op::Load { exclusive: true, .. })
                || op.output().is_some_and(|register| point.is_live(register.into()));
            if !has_effect && !core::mem::replace(&mut leading[usize::from(earlier)], true) {
                pending.push(earlier);
            }
        }
    }
    leading
}
