//! What each thread may yet do from each instruction, in the terms that only this family needs.

use alloc::vec;
use alloc::vec::Vec;
use core::cell::OnceCell;

use super::bits::Bits;
use super::dependencies::{FOR_EVER, end_of_control};
use super::settings::Language;
use super::spin::after_failure;
use crate::flow::Footprint;
use crate::machines::Context;
use crate::program::{MemoryOrder, Op, Pc, Thread, ThreadId};

/// What an instruction, and all that can follow it, may do. Each number holds footprint bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ahead {
    /// Its accesses that are not atomic.
    pub plain: Footprint,
    /// The locations that it may read without writing.
    pub loads: u64,
    /// The locations that it may read for a value that a store could depend on.
    pub feeding: u64,
    /// The locations that it may write with a store that is no release.
    pub relaxed: u64,
    /// Those of them for which no release comes first.
    pub unreleased: u64,
    /// Those again that it may write without reading.
    pub unreleased_stores: u64,
    pub has_acquire_fence: bool,
    /// Whether it may write, or use a lock, with no acquire fence first.
    pub writes_unfenced: bool,
    /// The locations from which it need not acquire before it writes, or uses a lock.
    pub unguarded: u64,
}

impl Ahead {
    pub const NOTHING: Ahead = Ahead {
        plain: Footprint { reads: 0, writes: 0 },
        loads: 0,
        feeding: 0,
        relaxed: 0,
        unreleased: 0,
        unreleased_stores: 0,
        has_acquire_fence: false,
        writes_unfenced: false,
        unguarded: 0,
    };

    fn with(self, other: Ahead) -> Ahead {
        Ahead {
            plain: self.plain.with(other.plain),
            loads: self.loads | other.loads,
            feeding: self.feeding | other.feeding,
            relaxed: self.relaxed | other.relaxed,
            unreleased: self.unreleased | other.unreleased,
            unreleased_stores: self.unreleased_stores | other.unreleased_stores,
            has_acquire_fence: self.has_acquire_fence || other.has_acquire_fence,
            writes_unfenced: self.writes_unfenced || other.writes_unfenced,
            unguarded: self.unguarded | other.unguarded,
        }
    }
}

#[derive(Clone, Debug)]
struct ThreadOutlook {
    points: Vec<Ahead>,
    /// The registers that a store could depend on.
    feeding: Bits,
    /// [`Outlook::independent`] for each instruction, once it is asked for.
    independent: Vec<OnceCell<u64>>,
}

#[derive(Clone, Debug)]
pub(super) struct Outlook {
    threads: Vec<ThreadOutlook>,
    /// The locations that some access that is not atomic may touch.
    pub plain: u64,
    pub has_seq_cst: bool,
    pub has_seq_cst_fence: bool,
}

impl Outlook {
    pub fn of(context: &Context, language: Language) -> Outlook {
        let program = &context.program;
        let cells = program.plain_objects.iter().flat_map(|&object| program.objects[usize::from(object)].cells.clone());
        let declared = cells.fold(0, |bits, cell| bits | Footprint::bit(cell));
        let thread = |id| {
            let feeding = feeding_registers(program.thread(id));
            let points = look_ahead(context, language, id, declared, &feeding);
            ThreadOutlook { independent: vec![OnceCell::new(); points.len()], points, feeding }
        };
        let threads: Vec<_> = program.thread_ids().map(thread).collect();
        let ops = || program.threads.iter().flat_map(|thread| &thread.code).map(|instruction| &instruction.op);
        let orders = |op: &Op| [op.fence_order(), op.ordering().memory_order(), op.ordering().on_failure];
        let seq_cst = Some(MemoryOrder::SeqCst);
        let plain = threads.iter().fold(Footprint::default(), |all, thread| all.with(thread.points[0].plain));
        Outlook {
            plain: plain.reads | plain.writes,
            has_seq_cst: language.seq_cst_order && ops().any(|op| orders(op).contains(&seq_cst)),
            has_seq_cst_fence: language.seq_cst_order && ops().any(|op| op.fence_order() == seq_cst),
            threads,
        }
    }

    #[inline]
    pub fn at(&self, id: ThreadId, pc: Pc) -> &Ahead {
        &self.threads[usize::from(id)].points[usize::from(pc)]
    }

    /// Whether a store could depend on a register.
    #[inline]
    pub fn is_feeding(&self, id: ThreadId, register: usize) -> bool {
        self.threads[usize::from(id)].feeding.contains(register)
    }

    /// The locations and locks that a thread may write after the instruction at `pc` without depending on it.
    pub fn independent(&self, context: &Context, id: ThreadId, pc: Pc) -> u64 {
        *self.threads[usize::from(id)].independent[usize::from(pc)].get_or_init(|| independent_writes(context, id, pc))
    }
}

fn feeding_registers(thread: &Thread) -> Bits {
    let mut feeding = Bits::default();
    loop {
        let before = feeding.clone();
        for op in thread.code.iter().rev().map(|instruction| &instruction.op) {
            let passes_on = match *op {
                Op::Assign { to, .. } => feeding.contains(to.into()),
                Op::Assert(_) => false,
                _ => true,
            };
            if passes_on {
                op.each_input(&mut |register| feeding.set(register.into(), true));
            }
        }
        if feeding == before {
            return feeding;
        }
    }
}

/// Works backwards through a thread until nothing changes. `declared` holds the `plain` locations.
fn look_ahead(context: &Context, language: Language, id: ThreadId, declared: u64, feeding: &Bits) -> Vec<Ahead> {
    let code = &context.program.thread(id).code;
    let mut points = vec![Ahead::NOTHING; code.len() + 1];
    let mut changed = true;
    while core::mem::take(&mut changed) {
        for (place, instruction) in code.iter().enumerate().rev() {
            let op = &instruction.op;
            let own = ahead_of(op, context.flow.at(id, place as Pc).own, declared, feeding);
            let mut point = op.successors(place as Pc).fold(own, |point, next| point.with(points[usize::from(next)]));
            let order = op.ordering().memory_order().unwrap_or(MemoryOrder::Relaxed);
            let location = sure_location(context, id, place as Pc);
            if op.fence_order().is_some_and(MemoryOrder::releases) {
                point.unreleased = point.plain.writes;
            } else if language.continues_in_thread() && order.releases() && matches!(op, Op::Store { .. }) {
                // It heads a release sequence for the later stores.
                point.unreleased &= !location | point.plain.writes;
            }
            if op.reads() && order.acquires() {
                let is_relaxed_on_failure = op.ordering().on_failure.is_some_and(|order| !order.acquires());
                let failure = is_relaxed_on_failure.then(|| after_failure(context.program.thread(id), place as Pc));
                point.unguarded &= !location | failure.map_or(0, |pc| points[usize::from(pc)].unguarded);
            }
            point.unreleased_stores &= point.unreleased;
            point.writes_unfenced &= !own.has_acquire_fence;
            changed |= core::mem::replace(&mut points[place], point) != point;
        }
    }
    points
}

/// The footprint bit of an access that can touch only one location, or else 0.
fn sure_location(context: &Context, id: ThreadId, pc: Pc) -> u64 {
    let own = context.flow.at(id, pc).own;
    let bits = own.reads | own.writes;
    if bits.count_ones() == 1 && context.program.memory.len() <= u64::BITS as usize { bits } else { 0 }
}

/// What one instruction does by itself, given what it may touch.
fn ahead_of(op: &Op, own: Footprint, declared: u64, feeding: &Bits) -> Ahead {
    let order = op.ordering().memory_order();
    let plain = order.map_or(declared, |order| if order == MemoryOrder::NonAtomic { u64::MAX } else { 0 });
    let writes = if op.writes() { own.writes } else { 0 };
    let relaxed = if order.is_some_and(MemoryOrder::releases) { 0 } else { writes };
    let always_writes = matches!(op, Op::Atomic { update, .. } if update.only_if.is_none());
    let feeds = op.writes() || op.output().is_some_and(|register| feeding.contains(register.into()));
    Ahead {
        plain: Footprint { reads: own.reads & plain, writes: writes & plain },
        loads: if always_writes { 0 } else { own.reads },
        feeding: if feeds { own.reads } else { 0 },
        relaxed,
        unreleased: relaxed,
        unreleased_stores: if op.reads() { 0 } else { relaxed },
        has_acquire_fence: op.fence_order().is_some_and(MemoryOrder::acquires),
        writes_unfenced: own.writes != 0,
        unguarded: if own.writes == 0 { 0 } else { u64::MAX },
    }
}

/// Works forwards from `start`, with the registers that depend on it by every path.
fn independent_writes(context: &Context, id: ThreadId, start: Pc) -> u64 {
    let thread = context.program.thread(id);
    let mut dependent: Vec<Option<Bits>> = vec![None; thread.code.len() + 1];
    let output = thread.op(start).and_then(Op::output);
    let mut pending = vec![(start + 1, output.into_iter().map(usize::from).collect::<Bits>())];
    let mut writes = 0;
    while let Some((pc, mut registers)) = pending.pop() {
        let Some(op) = thread.op(pc) else { continue };
        if let Some(known) = &dependent[usize::from(pc)] {
            registers = registers.filter(|register| known.contains(register));
            if registers == *known {
                continue;
            }
        }
        dependent[usize::from(pc)] = Some(registers.clone());
        let mut depends = false;
        op.each_input(&mut |register| depends |= registers.contains(register.into()));
        if op.is_test() && depends {
            let end = end_of_control(&context.program, thread, pc);
            // What the `if` assigns may depend on nothing.
            pending.extend((end != FOR_EVER).then(|| (end, Bits::default())));
            continue;
        }
        writes |= if depends { 0 } else { context.flow.at(id, pc).own.writes };
        // A compare-exchange that fails has no use for its new value.
        let passes_on = depends && !matches!(op, Op::Atomic { update, .. } if update.only_if.is_some());
        op.output().into_iter().for_each(|register| registers.set(register.into(), passes_on));
        pending.extend(op.successors(pc).map(|next| (next, registers.clone())));
    }
    writes
}
