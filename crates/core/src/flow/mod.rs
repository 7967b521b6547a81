//! What can be known of a program before it runs, for the search to skip work with.

mod addresses;
mod faults;
mod spin;

use alloc::vec;
use alloc::vec::Vec;

pub(crate) use addresses::may_touch;
pub(crate) use faults::may_fault;
pub(crate) use spin::SpinPoints;

use crate::program::{Loc, LockId, Observed, Op, Pc, Program, Reg, Thread, ThreadId, Value};

/// A set of a thread's registers. Those past its width count as always in it.
pub(crate) type Registers = u128;

fn register_bit(register: Reg) -> Registers {
    Registers::checked_shl(1, register.into()).unwrap_or(0)
}

/// The locations and locks that something may read and write. Several may share a bit, which only
/// makes the search more careful.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Footprint {
    pub reads: u64,
    pub writes: u64,
}

impl Footprint {
    pub fn bit(location: Loc) -> u64 {
        1 << (location % 64)
    }

    /// Locks take bits from the top, away from the locations of a small program.
    pub fn of_lock(lock: LockId) -> Footprint {
        Footprint { reads: 0, writes: 1 << (63 - lock % 64) }
    }

    pub fn conflicts_with(self, other: Footprint) -> bool {
        self.writes & (other.reads | other.writes) | self.reads & other.writes != 0
    }

    pub fn with(self, other: Footprint) -> Footprint {
        Footprint { reads: self.reads | other.reads, writes: self.writes | other.writes }
    }
}

/// What is known at one instruction, or at a thread's end.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Point {
    /// The registers whose values here may still be read, by an instruction or by a final state.
    live: Registers,
    /// What this instruction may touch.
    pub own: Footprint,
    /// What this instruction and all that can follow it may touch.
    pub future: Footprint,
    /// Whether this instruction or one that can follow it is a full fence on the papers' machines.
    pub fence_ahead: bool,
    /// Whether it stands between a jump back and that jump's target.
    pub is_in_loop: bool,
    pub spin: SpinPoints,
}

impl Point {
    /// Zeroes the registers that are not live, so that states which differ only in them match.
    #[inline]
    pub fn clear_dead(&self, registers: &mut [Value]) {
        let mut live = self.live;
        for value in registers.iter_mut().take(Registers::BITS as usize) {
            if live & 1 == 0 {
                *value = Value::ZERO;
            }
            live >>= 1;
        }
    }

    pub fn is_live(&self, register: usize) -> bool {
        register >= Registers::BITS as usize || self.live >> register & 1 == 1
    }
}

/// What is known of a whole program.
#[derive(Clone, Debug)]
pub(crate) struct Flow {
    threads: Vec<Vec<Point>>,
    /// The locations that a final state or the filter reads, as footprint bits.
    pub observed: u64,
    /// Whether some thread can come back to an instruction.
    pub has_loops: bool,
    /// Whether some instruction might fault. If none can, a run with no final state is of no interest.
    pub may_fault: bool,
}

impl Flow {
    pub fn of(program: &Program) -> Flow {
        let mut threads: Vec<Vec<Point>> =
            program.threads.iter().map(|thread| vec![Point::default(); thread.code.len() + 1]).collect();
        let mut observed = 0;
        for item in program.inspected() {
            match item {
                Observed::Register(thread, register) => {
                    threads[usize::from(thread)][program.thread(thread).code.len()].live |= register_bit(register);
                }
                Observed::Location(location) => observed |= Footprint::bit(location),
            }
        }
        addresses::mark_footprints(program, &mut threads);
        let mut has_loops = false;
        for (thread, points) in program.threads.iter().zip(&mut threads) {
            let loops = loops(thread);
            // One pass is enough unless a jump back carries something round a loop.
            while propagate_backwards(thread, points) && loops {}
            if loops {
                mark_loops(thread, points);
                spin::mark(thread, points);
            }
            has_loops |= loops;
        }
        Flow { threads, observed, has_loops, may_fault: may_fault(program) }
    }

    #[inline]
    pub fn at(&self, thread: ThreadId, pc: Pc) -> &Point {
        &self.threads[usize::from(thread)][usize::from(pc)]
    }
}

fn instructions(thread: &Thread) -> impl DoubleEndedIterator<Item = (Pc, &Op)> {
    thread.code.iter().enumerate().map(|(pc, instruction)| (pc as Pc, &instruction.op))
}

pub(crate) fn loops(thread: &Thread) -> bool {
    instructions(thread).any(|(pc, op)| op.successors(pc).any(|next| next <= pc))
}

fn mark_loops(thread: &Thread, points: &mut [Point]) {
    // From the end: an instruction is in a loop if it, or a later one, jumps to it or before it.
    let mut earliest_target = Pc::MAX;
    for (pc, op) in instructions(thread).rev() {
        earliest_target = op.successors(pc).fold(earliest_target, Pc::min);
        points[usize::from(pc)].is_in_loop = earliest_target <= pc;
    }
}

/// One pass of liveness and future footprints. Returns whether it changed anything.
fn propagate_backwards(thread: &Thread, points: &mut [Point]) -> bool {
    let mut changed = false;
    for (pc, op) in instructions(thread).rev() {
        let mut live = 0;
        let mut future = points[usize::from(pc)].own;
        let mut fence_ahead = op.is_full_fence();
        for next in op.successors(pc) {
            fence_ahead |= points[usize::from(next)].fence_ahead;
            live |= points[usize::from(next)].live;
            future = future.with(points[usize::from(next)].future);
        }
        live &= !op.output().map_or(0, register_bit);
        op.each_input(&mut |register| live |= register_bit(register));
        let point = &mut points[usize::from(pc)];
        changed |= (point.live, point.future, point.fence_ahead) != (live, future, fence_ahead);
        point.live = live;
        point.future = future;
        point.fence_ahead = fence_ahead;
    }
    changed
}
