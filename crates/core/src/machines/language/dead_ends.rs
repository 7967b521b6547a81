//! Keeps a person out of dead ends, by searching on from each step until no store is early.
//!
//! A run with no early store is a consistent execution, and any thread can extend it, by reading
//! the newest store or writing after it.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::LanguageMachine;
use super::bits::Bits;
use super::moves::Move;
use super::settings::Language;
use super::state::State;
use crate::machine::limits::Limits;
use crate::machine::{Log, Machine, Pack, Status, Step, Wake};
use crate::machines::Context;

/// The most states to try after one step. A step that takes more is offered, since it may be good.
const MOST_STATES: usize = 20_000;

/// A searching machine, and what it has found out so far.
pub(super) struct Lookahead {
    machine: LanguageMachine,
    is_dead_end: RefCell<BTreeMap<Vec<u8>, bool>>,
}

impl Lookahead {
    pub fn new(context: &Context, language: Language) -> Lookahead {
        let context = Context { search: Some(Limits::default()), ..context.clone() };
        Lookahead { machine: LanguageMachine::new(context, language), is_dead_end: RefCell::default() }
    }

    /// If a step leads to a dead end, the early stores of `state`, of which one would be stranded.
    pub fn stranded_by(&self, state: &State, step: Step) -> Option<Vec<usize>> {
        let early: Vec<usize> = state.history.early().map(|(place, _)| place).collect();
        let is_risky = !early.is_empty() || matches!(Move::of(step), Move::Early(..));
        (is_risky && self.leads_nowhere(state, step)).then_some(early)
    }

    /// The state after a step, and its bytes; none if a bound has cut the run.
    fn after(&self, state: &State, step: Step, is_persons: bool) -> Option<(State, Vec<u8>)> {
        let mut next = state.clone();
        let mut log = Log::default();
        self.machine.apply(&mut next, step, &mut log);
        if is_persons {
            // A person has passed nothing over, and may run a needless iteration.
            next.threads.iter_mut().for_each(|thread| thread.declined = Bits::default());
        }
        self.machine.wake(&mut next, Wake::Now);
        self.machine.normalize(&mut next);
        let mut key = Vec::new();
        next.pack(&mut key);
        log.bound.is_none().then_some((next, key))
    }

    fn leads_nowhere(&self, state: &State, step: Step) -> bool {
        let Some((first, first_key)) = self.after(state, step, true) else { return false };
        let mut known = self.is_dead_end.borrow_mut();
        let mut visited = BTreeSet::from([first_key.clone()]);
        let mut pending = vec![(first, first_key.clone())];
        let mut steps = Vec::new();
        while let Some((state, key)) = pending.pop() {
            let verdict = known.get(&key).copied();
            if !state.has_early_store() || verdict == Some(false) || visited.len() > MOST_STATES {
                known.insert(first_key, false);
                return false;
            }
            if verdict.is_some() || self.machine.status(&state) != Status::Running {
                continue;
            }
            steps.clear();
            if self.machine.context.flow.has_loops {
                self.machine.fair_steps(&state, &mut steps);
            } else {
                self.machine.sufficient_steps(&state, &mut steps);
            }
            // The last is tried first, and more early stores are the last resort.
            let arrivals = steps.iter().rev().filter_map(|&step| self.after(&state, step, false));
            pending.extend(arrivals.filter(|(_, key)| visited.insert(key.clone())));
        }
        known.extend(visited.into_iter().map(|key| (key, true)));
        true
    }
}
