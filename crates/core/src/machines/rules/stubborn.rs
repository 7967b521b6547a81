//! The steps that the reduced search tries where it has a choice.
//!
//! The agents of a state are, processor by processor, the entries of the window and then the cursor.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::guards::{Rule, Wait};
use super::settings::{Order, Stores};
use super::state::{Core, Kind, State};
use super::{Attempt, BYPASS, GUESS, RuleMachine};
use crate::flow::Footprint;
use crate::machine::{Machine, Step};
use crate::machines::agents::{Agent, AgentSet, Agents};
use crate::program::{Op, ThreadId};

impl RuleMachine {
    pub(super) fn stubborn_steps(&self, state: &State, steps: &mut Vec<Step>) {
        if self.guesses_first(state, steps) {
            return;
        }
        let mut firsts: SmallVec<[usize; 17]> = SmallVec::from_slice(&[0]);
        let mut count = 0;
        for (core, thread) in state.cores.iter().zip(0..) {
            count += if core.is_idle(&self.context, thread) { 0 } else { core.window.len() + 1 };
            firsts.push(count);
        }
        if count > Agents::MOST {
            return self.steps(state, steps);
        }
        let mut agents = Agents::default();
        let mut owners: SmallVec<[u8; 32]> = SmallVec::new();
        let of_thread = |thread: ThreadId| firsts[usize::from(thread)]..firsts[usize::from(thread) + 1];
        let all_of = |thread: ThreadId| of_thread(thread).fold(0, |set: AgentSet, agent| set | 1 << agent);
        for (core, thread) in state.cores.iter().zip(0..) {
            for (index, owner) in of_thread(thread).enumerate() {
                let (mut agent, needs_whole_thread) = self.agent(core, thread, index);
                agent.needs = if needs_whole_thread { all_of(thread) } else { 0 };
                let mut offer = |(step, allowed): Attempt| match allowed.and_then(|()| self.put_off_bypass(core, step))
                {
                    Ok(()) => {
                        agent.enabled = agent.enabled.saturating_add(1);
                        steps.push(step);
                        owners.push(owner as u8);
                    }
                    Err(Wait::Access(thread, index, _)) => agent.needs |= 1 << (of_thread(thread).start + index),
                    Err(Wait::Lock(lock)) => agent.needs |= state.locks.holder(lock).map_or(0, all_of),
                    Err(Wait::Limit) => agent.needs |= all_of(thread),
                };
                if index < core.window.len() {
                    self.entry_attempts(state, thread, index, &mut offer);
                } else {
                    self.issue_attempts(state, thread, &mut offer);
                }
                if agent.enabled == 0 {
                    agent.now = Footprint::default();
                }
                agents.push(agent);
            }
        }
        match steps.len() {
            0 => self.steps(state, steps),
            1 => {}
            _ => {
                let set = agents.smallest_stubborn_set();
                let mut owners = owners.into_iter();
                steps.retain(|_| owners.next().is_some_and(|owner| set >> owner & 1 == 1));
            }
        }
    }

    /// Adds one processor's guesses, if any has to guess. The right one loses nothing against waiting.
    fn guesses_first(&self, state: &State, steps: &mut Vec<Step>) -> bool {
        !self.loads_in_order
            && self.program().thread_ids().any(|thread| {
                self.issue_attempts(state, thread, &mut |(step, _)| {
                    steps.extend((step.action == GUESS).then_some(step))
                });
                !steps.is_empty()
            })
    }

    /// A bypass matters only by letting a later access overtake the buffered store. Where none can,
    /// the load may as well wait, and read the same value just after the flush.
    #[inline]
    fn put_off_bypass(&self, core: &Core, step: Step) -> Result<(), Wait> {
        let is_needless = step.action == BYPASS
            && self.loads_in_order
            && self.rules.store_store == Order::Always
            && self.rules.stores == Stores::Atomic
            && self.context.flow.at(step.thread, core.cursor.pc + 1).future.reads == 0;
        if is_needless { Err(Wait::Access(step.thread, 0, Rule::StoreLoad)) } else { Ok(()) }
    }

    /// An agent's footprints, and whether it depends on its whole thread in a way that they do not show.
    #[inline]
    fn agent(&self, core: &Core, thread: ThreadId, index: usize) -> (Agent, bool) {
        if let Some(entry) = core.window.get(index) {
            // A load that brings on a fault also ends the steps that come after it.
            let may_stop_thread = self.context.flow.may_fault
                && entry.is_pending_load()
                && core.window[index..].iter().any(|later| later.is_unresolved() && later.kind != Kind::Load);
            return (Agent { now: entry.footprint(), ever: entry.footprint(), ..Agent::default() }, may_stop_thread);
        }
        let point = self.reissue_point(core, thread);
        let mut now = self.context.flow.at(thread, core.cursor.pc).own;
        let mut ever = point.future;
        // A cumulative fence waits on every store that reaches its processor.
        if self.rules.cumulative && point.fence_ahead {
            ever.reads = u64::MAX;
            if core.cursor.op(&self.context, thread).is_some_and(Op::is_full_fence) {
                now.reads = u64::MAX;
            }
        }
        // A rollback or a waking gives the cursor new steps, and any load may bring one on.
        let awaits_loads = !self.loads_in_order && (core.is_guessing() || core.cursor.is_asleep());
        (Agent { now, ever, ..Agent::default() }, awaits_loads)
    }
}
