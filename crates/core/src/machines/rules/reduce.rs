//! What the reduced search may skip on the rule machine.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::guards::Wait;
use super::state::{Core, Entry, Kind, State};
use super::{Attempt, FENCE, GUESS, ISSUE, PROPAGATE, RuleMachine};
use crate::flow::{Footprint, Point};
use crate::machine::{Machine, Step};
use crate::machines::Halt;
use crate::machines::agents::{Agent, AgentSet, Agents};
use crate::machines::processor::COMPUTE;
use crate::model::Stores;
use crate::program::{Op, ThreadId, Value};

fn footprint(entry: &Entry) -> Footprint {
    let bit = Footprint::bit(entry.location);
    Footprint {
        reads: if entry.is_pending_load() { bit } else { 0 },
        writes: if entry.kind == Kind::Store { bit } else { 0 },
    }
}

impl RuleMachine {
    /// The point from which a processor may yet issue: its oldest guess, since that may be rolled back.
    #[inline]
    fn reissue_point(&self, core: &Core, thread: ThreadId) -> &Point {
        let guess = if self.loads_in_order { None } else { core.window.iter().find(|entry| entry.is_guess) };
        let end = self.program().thread(thread).code.len() as u16;
        self.context.flow.at(thread, guess.map_or(core.cursor.halt.map_or(core.cursor.pc, |_| end), |entry| entry.pc))
    }

    /// The locations that a processor may yet read.
    #[inline]
    fn future_reads(&self, core: &Core, thread: ThreadId) -> u64 {
        let issued = if self.loads_in_order {
            0
        } else {
            core.window.iter().fold(0, |reads, entry| reads | footprint(entry).reads)
        };
        issued | self.reissue_point(core, thread).future.reads
    }

    /// Clears the registers and cells that nothing will read.
    pub(super) fn clear_dead_values(&self, state: &mut State) {
        let mut live = self.context.flow.observed;
        for (core, thread) in state.cores.iter_mut().zip(0..) {
            live |= self.future_reads(core, thread);
            let oldest = if self.loads_in_order { None } else { core.oldest_pending_load() };
            let point = self.context.flow.at(thread, oldest.map_or(core.cursor.pc, |load| core.window[load].pc));
            for (_, value) in core.registers.iter_mut().enumerate().filter(|(register, _)| !point.is_live(*register)) {
                *value = Value::ZERO;
            }
        }
        for (copies, location) in state.memory.chunks_exact_mut(self.copies).zip(0..) {
            if live & Footprint::bit(location) == 0 {
                copies.iter_mut().for_each(|cell| cell.value = Value::ZERO);
            }
        }
    }

    /// A step that only lets more happen.
    #[inline]
    pub(super) fn harmless_step(&self, state: &State) -> Option<Step> {
        for (core, thread) in state.cores.iter().zip(0..) {
            let touches_memory = match core.cursor.op(&self.context, thread) {
                None | Some(Op::Atomic { .. } | Op::Acquire(_) | Op::Release(_) | Op::StoreExclusive { .. }) => true,
                Some(Op::Load { .. }) => self.loads_in_order,
                Some(Op::Store { .. }) => self.stores_in_order,
                Some(_) => false,
            };
            let mut harmless = None;
            if !touches_memory {
                self.issue_attempts(state, thread, &mut |(step, allowed)| {
                    if allowed.is_ok() && matches!(step.action, ISSUE | COMPUTE | FENCE) {
                        harmless = Some(step);
                    }
                });
            }
            if harmless.is_some() {
                return harmless;
            }
        }
        if self.copies == 1 { None } else { self.unnoticed_propagation(state) }
    }

    /// A store that may reach a processor which can no longer tell when it did.
    fn unnoticed_propagation(&self, state: &State) -> Option<Step> {
        // Where copies may differ in the end, the order of arrival shows in the final state.
        let shown = if self.rules.stores == Stores::Independent { self.context.flow.observed } else { 0 };
        state.spreading().find_map(|(thread, index, store)| {
            let target = self.program().thread_ids().find(|&target| {
                let core = state.core(target);
                !store.is_seen_by(target)
                    && (shown | self.future_reads(core, target)) & Footprint::bit(store.location) == 0
                    && !(self.rules.cumulative && self.reissue_point(core, target).fence_ahead)
                    && self.may_propagate(state, thread, index, target).is_ok()
            })?;
            Some(Step::new(thread, PROPAGATE, state.core(thread).item(index, true)).choosing(target))
        })
    }

    /// The steps of a stubborn set. Its agents are each processor's window entries, then its cursor.
    pub(super) fn stubborn_steps(&self, state: &State, steps: &mut Vec<Step>) {
        let flow = &self.context.flow;
        if flow.has_loops
            && !flow.may_fault
            && state
                .cores
                .iter()
                .any(|core| core.cursor.halt == Some(Halt::Spun) && core.window.iter().all(|entry| !entry.is_guess))
        {
            return;
        }
        let mut firsts: SmallVec<[usize; 17]> = SmallVec::from_slice(&[0]);
        state.cores.iter().for_each(|core| firsts.push(firsts[firsts.len() - 1] + core.window.len() + 1));
        if self.guesses_first(state, steps) {
            return;
        }
        if firsts[state.cores.len()] > Agents::MOST {
            return self.steps(state, steps);
        }
        let mut agents = Agents::default();
        let mut owners: SmallVec<[u8; 32]> = SmallVec::new();
        for (core, thread) in state.cores.iter().zip(0..) {
            let first = firsts[usize::from(thread)];
            let whole_thread = AgentSet::MAX >> (63 - core.window.len()) << first;
            for index in 0..=core.window.len() {
                let mut agent = self.agent(core, thread, index, whole_thread);
                let mut offer = |(step, allowed): Attempt| match allowed {
                    Ok(()) => {
                        agent.enabled = agent.enabled.saturating_add(1);
                        steps.push(step);
                        owners.push((first + index) as u8);
                    }
                    Err(Wait::Access(thread, index, _)) => agent.needs |= 1 << (firsts[usize::from(thread)] + index),
                    Err(Wait::Lock(lock)) => {
                        agent.needs |=
                            state.locks.holder(lock).map_or(0, |holder| 1 << (firsts[usize::from(holder) + 1] - 1))
                    }
                    Err(Wait::Limit) => agent.needs |= whole_thread,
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
        if steps.is_empty() {
            return self.steps(state, steps);
        }
        let (set, mut owners) = (agents.smallest_stubborn_set(), owners.into_iter());
        steps.retain(|_| owners.next().is_some_and(|owner| set >> owner & 1 == 1));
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

    /// An agent's footprints, and what it needs that its guards do not tell.
    #[inline]
    fn agent(&self, core: &Core, thread: ThreadId, index: usize, whole_thread: AgentSet) -> Agent {
        if let Some(entry) = core.window.get(index) {
            // A load that brings on a fault also ends the steps that come after it.
            let may_stop_thread = self.context.flow.may_fault
                && entry.is_pending_load()
                && core.window[index..].iter().any(|later| later.is_unresolved() && later.kind != Kind::Load);
            return Agent {
                enabled: 0,
                now: footprint(entry),
                ever: footprint(entry),
                needs: if may_stop_thread { whole_thread } else { 0 },
            };
        }
        let point = self.reissue_point(core, thread);
        let mut ever = point.future;
        if self.rules.cumulative && point.fence_ahead {
            ever.reads = u64::MAX;
        }
        let mut now = self.context.flow.at(thread, core.cursor.pc).own;
        if self.rules.cumulative && core.cursor.op(&self.context, thread).is_some_and(Op::is_full_fence) {
            now.reads = u64::MAX;
        }
        // A rollback gives the cursor new steps, and any load may bring one on.
        let is_guessing = !self.loads_in_order && core.window.iter().any(|entry| entry.is_guess);
        Agent { enabled: 0, now, ever, needs: if is_guessing { whole_thread } else { 0 } }
    }
}
