//! The steps that the reduced search takes at once, because they only let more happen.

use super::settings::{Order, Stores};
use super::state::{Core, State};
use super::{BYPASS, FENCE, FLUSH, ISSUE, PROPAGATE, READ, RuleMachine};
use crate::flow::Footprint;
use crate::machine::{Machine, Step};
use crate::machines::processor::COMPUTE;
use crate::program::{Op, ThreadId};

/// What all the processors together may yet touch.
#[derive(Clone, Copy, Default)]
struct Contention {
    by_one: Footprint,
    by_several: Footprint,
}

impl Contention {
    #[inline]
    fn add(&mut self, reach: Footprint) {
        let shared = Footprint { reads: self.by_one.reads & reach.reads, writes: self.by_one.writes & reach.writes };
        self.by_several = self.by_several.with(shared);
        self.by_one = self.by_one.with(reach);
    }

    /// What the processors other than the one with this reach may touch.
    #[inline]
    fn besides(self, reach: Footprint) -> Footprint {
        self.by_several
            .with(Footprint { reads: self.by_one.reads & !reach.reads, writes: self.by_one.writes & !reach.writes })
    }
}

impl RuleMachine {
    #[inline]
    pub(super) fn harmless_step(&self, state: &State) -> Option<Step> {
        let mut contention = Contention::default();
        for (core, thread) in state.cores.iter().zip(0..) {
            if core.is_idle(&self.context, thread) {
                continue;
            }
            if let Some(step) = self.private_issue(state, core, thread) {
                return Some(step);
            }
            contention.add(self.reach(core, thread));
        }
        if self.copies > 1 {
            self.unnoticed_propagation(state)
        } else if self.rules.store_store == Order::Never {
            // A processor's own stores to one location then race with each other.
            None
        } else {
            let mut busy = state.cores.iter().zip(0..).filter(|&(core, thread)| !core.is_idle(&self.context, thread));
            busy.find_map(|(core, thread)| {
                self.uncontended_access(state, thread, contention.besides(self.reach(core, thread)))
            })
        }
    }

    /// The next instruction, if it may issue and touches no memory in doing so.
    #[inline]
    fn private_issue(&self, state: &State, core: &Core, thread: ThreadId) -> Option<Step> {
        match core.cursor.op(&self.context, thread)? {
            Op::Atomic { .. } | Op::Acquire(_) | Op::Release(_) | Op::StoreExclusive { .. } => None,
            Op::Load { .. } if self.loads_in_order => None,
            Op::Store { .. } if self.stores_in_order => None,
            op if op.is_full_fence() && !core.window.is_empty() => None,
            _ => self.enabled_issue(state, thread).filter(|step| matches!(step.action, ISSUE | COMPUTE | FENCE)),
        }
    }

    fn enabled_issue(&self, state: &State, thread: ThreadId) -> Option<Step> {
        let mut enabled = None;
        self.issue_attempts(state, thread, &mut |(step, allowed)| enabled = allowed.ok().map(|()| step));
        enabled
    }

    /// A processor's oldest store or its next load, if no other processor will ever conflict with it.
    #[inline]
    fn uncontended_access(&self, state: &State, thread: ThreadId, others: Footprint) -> Option<Step> {
        let core = state.core(thread);
        if let Some(store) = core.window.first().filter(|entry| entry.is_unflushed())
            && !store.footprint().conflicts_with(others)
            && self.may_flush(state, thread, 0, store).is_ok()
        {
            return Some(Step::new(thread, FLUSH, store.pc));
        }
        let is_load = self.loads_in_order && matches!(core.cursor.op(&self.context, thread)?, Op::Load { .. });
        if !is_load || self.context.flow.at(thread, core.cursor.pc).own.conflicts_with(others) {
            return None;
        }
        self.enabled_issue(state, thread).filter(|step| matches!(step.action, READ | BYPASS))
    }

    /// A store that may reach a processor which can no longer tell when it did.
    fn unnoticed_propagation(&self, state: &State) -> Option<Step> {
        // Where copies may differ in the end, the order of arrival shows in the final state.
        let shown = if self.rules.stores == Stores::Independent { self.context.flow.observed } else { 0 };
        state.spreading().find_map(|(thread, index, store)| {
            let target = self.program().thread_ids().find(|&target| {
                let core = state.core(target);
                !store.is_seen_by(target)
                    && (shown | self.reach(core, target).reads) & Footprint::bit(store.location) == 0
                    && !(self.rules.cumulative && self.reissue_point(core, target).fence_ahead)
                    && self.may_propagate(state, thread, index, target).is_ok()
            })?;
            Some(Step::new(thread, PROPAGATE, state.core(thread).item(index, true)).choosing(target))
        })
    }
}
