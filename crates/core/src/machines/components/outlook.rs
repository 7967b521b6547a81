//! What the reduced search needs to know of each thread's code, beyond the footprints that all machines use.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::dependencies::decision;
use super::settings::Chain;
use crate::machines::Context;
use crate::machines::in_order::{has_fence, is_fence, look_ahead};
use crate::program::{Op, Pc, Reg, Thread, ThreadId};

/// One entry for each instruction, in each list that the chain has a use for.
#[derive(Debug, Default)]
pub(super) struct Outlook {
    /// With SetRead: the locations that the thread may read before its next fence.
    pub unfenced_reads: Vec<u64>,
    /// With SetRead: the locations that it may read at or after a fence.
    pub fenced_reads: Vec<u64>,
    /// With FutureRead: whether it is a load whose guess can lead anywhere that waiting would not.
    pub gains_by_guessing: Vec<bool>,
}

fn is_lock(op: &Op) -> bool {
    matches!(op, Op::Acquire(_) | Op::Release(_))
}

impl Outlook {
    pub fn of(context: &Context, thread: ThreadId, chain: Chain) -> Outlook {
        let code = context.program.thread(thread);
        let point = |pc| context.flow.at(thread, pc);
        let mut outlook = Outlook::default();
        if chain.set_read {
            outlook.unfenced_reads =
                look_ahead(
                    code,
                    |pc, op, after| if is_fence(op) || is_lock(op) { 0 } else { after | point(pc).own.reads },
                );
            outlook.fenced_reads =
                look_ahead(
                    code,
                    |pc, op, after| if has_fence(op) || is_lock(op) { point(pc).future.reads } else { after },
                );
        }
        if chain.future_read {
            outlook.gains_by_guessing =
                (0..code.code.len() as Pc).map(|pc| can_be_overtaken(code, pc, chain)).collect();
        }
        outlook
    }
}

/// Whether anything can take effect between a guess at `load` and its payment. If not, the thread
/// might as well wait for the write and read it. A later read counts only without SetRead, which
/// would keep its value for it; a later store counts unless it rests on the guess.
fn can_be_overtaken(thread: &Thread, load: Pc, chain: Chain) -> bool {
    /// Beyond so many paths the answer is yes, which is always safe.
    const MOST_PATHS: usize = 256;
    let Some(Op::Load { to, ordering, exclusive: false, .. }) = thread.op(load) else { return false };
    let bit = |register: Reg| u128::from(chain.dependencies).checked_shl(register.into()).unwrap_or(0);
    // Each path carries the registers that rest on the guess, and whether its very course does.
    let mut pending = vec![(load + 1, bit(*to), false)];
    let mut visited = BTreeSet::new();
    while let Some(path @ (pc, mut resting, mut is_steered)) = pending.pop().filter(|_| !ordering.acquire) {
        let Some(op) = thread.op(pc).filter(|op| !is_fence(op) && !is_lock(op) && !op.ordering().release) else {
            continue;
        };
        if !visited.insert(path) {
            continue;
        }
        let mut rests = false;
        op.each_input(&mut |register| rests |= resting & bit(register) != 0);
        if visited.len() > MOST_PATHS || op.reads() && !chain.set_read || op.writes() && !rests && !is_steered {
            return true;
        }
        if let Some(decision) = decision(op) {
            decision.each_register(&mut |register| is_steered |= resting & bit(register) != 0);
        }
        if let Some(register) = op.output() {
            resting = if rests { resting | bit(register) } else { resting & !bit(register) };
        }
        if !op.ordering().acquire {
            pending.extend(op.successors(pc).map(|next| (next, resting, is_steered)));
        }
    }
    false
}
