//! What a repair has to rule out.

use alloc::collections::BTreeSet;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::gaps::rank;
use crate::analysis::inquiry::Meter;
use crate::analysis::site::state_text;
use crate::explore::{Bound, Search, Witness};
use crate::machine::Fault;
use crate::model::Model;
use crate::program::{Pc, Program, ThreadId, Value};

/// What a repair has to achieve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Goal {
    /// The `exists` cannot be met, or the `forbidden` or `forall` holds, and no run faults, hangs, or deadlocks
    /// where `sc` does not. A program with no condition, no `assert` and no data race must meet [`Goal::OnlySc`] too.
    #[default]
    Stated,
    /// Nothing happens that does not happen on `sc`.
    OnlySc,
}

/// The way in which a run misses the goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Flaw {
    /// It ends in an unwanted final state.
    Outcome,
    Fault(Fault),
    Hang,
    Deadlock,
}

/// An instruction, by its thread and its rank, which survive a repair.
type Place = (ThreadId, usize);

/// A search, with the program as its model runs it.
pub(super) struct Searched {
    pub search: Search,
    program: Rc<Program>,
}

impl Searched {
    pub async fn completely(meter: &Meter, program: &Rc<Program>, model: Model) -> Searched {
        Searched { search: meter.complete(meter.begin(program, model)).await, program: model.prepare(program) }
    }

    pub fn endless(&self) -> Endless {
        let spins = self.search.hangs().into_iter().flat_map(|hang| hang.spins);
        Endless {
            spins: spins.map(|spin| place(&self.program, spin.thread, spin.pc)).collect(),
            deadlocks: !self.search.deadlocks().is_empty(),
        }
    }
}

fn place(program: &Program, thread: ThreadId, pc: Pc) -> Place {
    (thread, rank(program.thread(thread), pc))
}

/// The ways in which a program's runs can fail to end.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Endless {
    /// The loops that some run hangs in.
    spins: BTreeSet<Place>,
    deadlocks: bool,
}

impl Endless {
    /// The ways that are in both.
    pub fn and(&self, other: &Endless) -> Endless {
        Endless { spins: &self.spins & &other.spins, deadlocks: self.deadlocks && other.deadlocks }
    }

    /// The ways that the other has not.
    pub fn without(&self, other: &Endless) -> Endless {
        Endless { spins: &self.spins - &other.spins, deadlocks: self.deadlocks && !other.deadlocks }
    }

    pub fn without_hangs(&self) -> Endless {
        Endless { spins: BTreeSet::new(), deadlocks: self.deadlocks }
    }

    /// One of its ways, if it has any.
    pub fn flaw(&self) -> Option<Flaw> {
        if self.spins.is_empty() { self.deadlocks.then_some(Flaw::Deadlock) } else { Some(Flaw::Hang) }
    }
}

/// The ends that are unwanted, told in a way that survives a change to the program.
#[derive(Default)]
pub(super) struct Unwanted {
    /// The only final states and faults that are wanted. None for those that the program's condition allows.
    only: Option<(BTreeSet<String>, BTreeSet<Place>)>,
    /// The hangs and deadlocks that do not count.
    pub excused: Endless,
}

impl Unwanted {
    /// Every final state and fault that this complete search did not find.
    pub fn all_but(Searched { search, program }: &Searched) -> Unwanted {
        let states = search.outcomes_from(0).map(|outcome| state_text(program, &outcome.values)).collect();
        let faults = search.faults().into_iter().map(|(fault, _)| place(program, fault.thread, fault.pc)).collect();
        Unwanted { only: Some((states, faults)), excused: Endless::default() }
    }

    fn has_state(&self, program: &Program, values: &[Value]) -> bool {
        match &self.only {
            None => program.condition.as_ref().is_some_and(|condition| condition.is_witnessed_by(values)),
            Some((states, _)) => !states.contains(&state_text(program, values)),
        }
    }

    fn has_fault(&self, program: &Program, fault: Fault) -> bool {
        self.only.as_ref().is_none_or(|(_, faults)| !faults.contains(&place(program, fault.thread, fault.pc)))
    }

    /// Searches until it finds an unwanted final state or fault. Hangs are known only at a search's end.
    pub async fn hunt(&self, meter: &Meter, program: &Rc<Program>, model: Model) -> Searched {
        let state = |values: &[Value]| self.has_state(program, values);
        let hunt = meter.hunt(meter.begin(program, model), state, |fault| self.has_fault(program, fault)).await;
        Searched { search: hunt.search, program: model.prepare(program) }
    }

    /// Every unwanted end that a search has found, the faults first.
    pub fn flaws(&self, Searched { search, program }: &Searched) -> Vec<(Flaw, Witness)> {
        let faults = search.faults().into_iter().filter(|&(fault, _)| self.has_fault(program, fault));
        let outcomes = search.outcomes_from(0).filter(|outcome| self.has_state(program, &outcome.values));
        let is_excused = |thread, pc| self.excused.spins.contains(&place(program, thread, pc));
        let hangs = search.hangs().into_iter();
        let hangs = hangs.filter(|hang| !hang.spins.iter().all(|spin| is_excused(spin.thread, spin.pc)));
        let deadlocks = search.deadlocks().into_iter().filter(|_| !self.excused.deadlocks);
        (faults.map(|(fault, witness)| (Flaw::Fault(fault), witness)))
            .chain(outcomes.map(|outcome| (Flaw::Outcome, outcome.witness)))
            .chain(hangs.map(|hang| (Flaw::Hang, hang.witness)))
            .chain(deadlocks.map(|witness| (Flaw::Deadlock, witness)))
            .collect()
    }

    /// An unwanted end that a search has found; the bound if it found none and was cut short.
    pub fn first_flaw(&self, searched: &Searched) -> Result<Option<(Flaw, Witness)>, Bound> {
        match (self.flaws(searched).first(), searched.search.bound()) {
            (None, Some(bound)) => Err(bound),
            (found, _) => Ok(found.copied()),
        }
    }
}
