//! What the code alone says about order, for the reduced search.

use alloc::vec;
use alloc::vec::Vec;

use smallvec::SmallVec;

use super::code::Code;
use super::influence::{self, Reached};
use super::moves::synchronises;
use crate::flow::Footprint;
use crate::machines::Context;
use crate::program::{Expr, Loc, Op, Ordering, Pc, Reg, ThreadId};

/// How far a scan of the code goes before it assumes the worst.
const SCAN: usize = 64;
/// The longest thread whose accesses are each traced to their followers, which takes quadratic time.
const LONGEST: usize = 256;

/// The accesses that a thread may order after its reads, and after its writes, of one location.
#[derive(Clone, Copy, Default)]
struct Followers {
    of_read: Footprint,
    of_write: Footprint,
}

/// What lies ahead of an instruction, itself included, until its thread next synchronises.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Window {
    pub touches: Footprint,
    /// The writes that no fence or release orders after an earlier write.
    pub unfenced: u64,
    /// Whether the thread may go on to synchronise.
    pub synchronises: bool,
}

#[derive(Clone, Copy, Default)]
struct Point {
    window: Window,
    overtakers: u64,
}

struct ThreadOrder {
    points: Vec<Point>,
    /// By footprint bit.
    followers: Vec<Followers>,
}

pub(super) struct Order {
    threads: Vec<ThreadOrder>,
}

impl Order {
    pub fn of(context: &Context, is_arm: bool) -> Order {
        let mut room = Vec::new();
        Order {
            threads: context
                .program
                .thread_ids()
                .map(|id| ThreadOrder::of(Code { context, id, is_arm }, &mut room))
                .collect(),
        }
    }

    #[inline]
    pub fn window(&self, id: ThreadId, pc: Pc) -> &Window {
        &self.threads[usize::from(id)].points[usize::from(pc)].window
    }

    /// The accesses that a thread may order before its read of `location`.
    pub fn leaders(&self, id: ThreadId, location: Loc) -> Footprint {
        let leads = |followers: Footprint| u64::from(followers.reads & Footprint::bit(location) != 0);
        self.threads[usize::from(id)].followers.iter().enumerate().fold(
            Footprint::default(),
            |all, (index, followers)| {
                all.with(Footprint {
                    reads: leads(followers.of_read) << index,
                    writes: leads(followers.of_write) << index,
                })
            },
        )
    }

    /// The locations of the later writes that may come before the load at `pc` in the history.
    #[inline]
    pub fn overtakers(&self, id: ThreadId, pc: Pc) -> u64 {
        self.threads[usize::from(id)].points[usize::from(pc)].overtakers
    }

    /// For each thread, the locations whose next message may have to follow a message by `writer` to
    /// `location`. Only the reads of one thread can link two neighbours in the history.
    pub fn successors(&self, writer: ThreadId, location: Loc) -> impl Iterator<Item = u64> {
        let index = usize::from(location % 64);
        let own = self.threads[usize::from(writer)].followers[index].of_write;
        // A read anywhere can order a write after this message, through the reads that follow it.
        let by_any = self
            .threads
            .iter()
            .fold(Footprint::bit(location) | own.reads, |bits, thread| bits | thread.followers[index].of_read.reads);
        (0..).zip(&self.threads).map(move |(id, thread): (ThreadId, _)| {
            by_any | thread.followers[index].of_read.writes | if id == writer { own.writes } else { 0 }
        })
    }
}

impl ThreadOrder {
    fn of(code: Code, room: &mut Vec<Option<Reached>>) -> ThreadOrder {
        let mut order = ThreadOrder {
            points: vec![Point::default(); code.len() + 1],
            followers: vec![Followers::default(); code.context.program.memory.len().min(64)],
        };
        // One pass is enough unless a jump back carries a window round a loop.
        while order.widen_windows(code) && code.context.flow.has_loops {}
        for (pc, op) in code.ops().filter(|(_, op)| op.address().is_some() && !synchronises(op)) {
            let later = if code.len() <= LONGEST { influence::followers(code, pc, room) } else { order.window(pc + 1) };
            let own = code.own(pc);
            for (index, followers) in order.followers.iter_mut().enumerate() {
                for (bits, set) in [(own.reads, &mut followers.of_read), (own.writes, &mut followers.of_write)] {
                    if bits >> index & 1 == 1 {
                        *set = set.with(later);
                    }
                }
            }
            if let Op::Load { to, ordering: Ordering { acquire: false, .. }, .. } = op {
                order.points[usize::from(pc)].overtakers = order.may_overtake(code, pc, *to);
            }
        }
        order
    }

    /// One pass from the end. Returns whether it changed anything.
    fn widen_windows(&mut self, code: Code) -> bool {
        let mut changed = false;
        for (pc, op) in code.ops().rev() {
            let own = code.own(pc);
            let mut window = Window {
                touches: own,
                unfenced: if op.ordering().release { 0 } else { own.writes },
                synchronises: false,
            };
            for next in op.successors(pc).map(|next| self.points[usize::from(next)].window) {
                window.touches = window.touches.with(next.touches);
                window.unfenced |= next.unfenced;
                window.synchronises |= next.synchronises;
            }
            if synchronises(op) {
                window = Window { synchronises: true, ..Window::default() };
            } else if matches!(op, Op::Fence { before, after } if before.writes() && after.writes()) {
                window.unfenced = 0;
            }
            changed |= core::mem::replace(&mut self.points[usize::from(pc)].window, window) != window;
        }
        changed
    }

    fn window(&self, pc: Pc) -> Footprint {
        self.points[usize::from(pc)].window.touches
    }

    /// The writes that are not sure to be ordered after the load at `start`, which sets `loaded`.
    fn may_overtake(&self, code: Code, start: Pc, loaded: Reg) -> u64 {
        let mut dependent: SmallVec<[Reg; 8]> = SmallVec::from_slice(&[loaded]);
        let mut pc = start + 1;
        let mut overtakers = 0;
        for _ in 0..SCAN {
            let Some(op) = code.op(pc).filter(|op| !synchronises(op)) else { break };
            let depends = |expr: Option<&Expr>| expr.is_some_and(|expr| surely_uses(expr, &dependent));
            let by_value = depends(op.operand());
            // Each of the first three orders every later write after the load. Past a branch, the scan cannot tell.
            match op {
                Op::Fence { before, after } if before.reads() && after.writes() => return overtakers,
                _ if op.is_test() && by_value => return overtakers,
                Op::Load { .. } | Op::Store { .. } if depends(op.address()) => return overtakers,
                Op::Branch { .. } | Op::Atomic { .. } | Op::StoreExclusive { .. } => break,
                Op::Store { ordering, .. } if !by_value && !ordering.release => overtakers |= code.own(pc).writes,
                _ => {}
            }
            if let Some(output) = op.output() {
                dependent.retain(|name| *name != output);
                dependent.extend(by_value.then_some(output));
            }
            pc = if let Op::Jump(target) = op { *target } else { pc + 1 };
        }
        overtakers | self.window(pc).writes
    }
}

/// Whether an expression depends on one of some registers, whichever way its selections go.
fn surely_uses(expr: &Expr, registers: &[Reg]) -> bool {
    match expr {
        Expr::Register(name) => registers.contains(name),
        Expr::Select(parts) => surely_uses(&parts[0], registers),
        _ => expr.operands().iter().any(|operand| surely_uses(operand, registers)),
    }
}
