//! Repair as a choice among changes, each choice put to a search.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::Repair;
use super::candidates::{Candidate, EDIT};
use super::change::{Change, Editor, Pairs};
use super::gaps::{Crossing, crossings};
use super::goal::{Endless, Searched, Unwanted};
use crate::analysis::Written;
use crate::analysis::cheapest::{Problem, Trial};
use crate::analysis::inquiry::Meter;
use crate::explore::Witness;
use crate::model::Model;
use crate::program::Program;
use crate::run::Run;

/// The most failing runs that are looked at to name a fence.
const MOST_RUNS: usize = 16;

pub(super) struct Trials<'a> {
    pub meter: &'a Meter,
    pub model: Model,
    pub editor: &'a dyn Editor,
    pub unwanted: &'a Unwanted,
    pub candidates: &'a [Candidate],
    /// The hangs and deadlocks that a repair may keep, but must not bring.
    pub kept: &'a Endless,
    /// Whether the program had a final state on `sc` before any change.
    pub could_end: bool,
}

impl Trials<'_> {
    fn edit(&self, changes: &[&Change]) -> Option<Written> {
        self.editor.apply(changes).filter(|edited| self.model.refusal(&edited.program).is_none())
    }

    /// The chosen changes, less those that another covers.
    fn changes(&self, chosen: &[usize]) -> Vec<&Change> {
        let is_needed = |&option: &usize| !chosen.iter().any(|&other| other != option && self.covers(other, option));
        chosen.iter().copied().filter(is_needed).map(|option| &self.candidates[option].change).collect()
    }

    /// A set that works, with each fence under the name that fits it.
    pub async fn repair(&self, chosen: &[usize]) -> Option<Repair> {
        let mut changes = Vec::new();
        for &option in chosen {
            let candidate = &self.candidates[option];
            changes.push(match candidate.has_synonyms() {
                true => candidate.naming(self.needed_pairs(chosen, option).await),
                false => &candidate.change,
            });
        }
        // What the person gets is what was searched. If a renamed fence cannot be, the widest names stay.
        let verified = self.changes(chosen);
        if changes != verified && !matches!(self.judge(&changes, false).await, Trial::Works) {
            changes = verified;
        }
        changes.sort_by_key(|change| (change.thread, change.offset));
        Some(Repair { source: self.edit(&changes)?.source, changes: changes.into_iter().cloned().collect() })
    }

    /// The pairs of kinds that one fence of a repair is there for: those that are reordered across its
    /// place in the runs that fail without it. If those show none, the accesses next to it.
    async fn needed_pairs(&self, chosen: &[usize], option: usize) -> Pairs {
        let Candidate { change, gap: Some(gap), .. } = &self.candidates[option] else { return 0 };
        let others: Vec<usize> = chosen.iter().copied().filter(|&other| other != option).collect();
        let mut crossed = 0;
        if let Some(edited) = self.edit(&self.changes(&others)) {
            let program = Rc::new(edited.program);
            let searched = Searched::completely(self.meter, &program, self.model).await;
            for (_, witness) in self.unwanted.flaws(&searched).into_iter().take(MOST_RUNS) {
                crossed |= gap.crossed(change.thread, &self.crossings(&program, &searched, witness));
            }
        }
        let needed = crossed & change.orders(self.model);
        if needed == 0 { gap.between } else { needed }
    }

    fn crossings(&self, program: &Rc<Program>, searched: &Searched, witness: Witness) -> Vec<Crossing> {
        let mut run = Run::new(program, self.model);
        let steps = searched.search.steps_to(witness).unwrap_or_default();
        run.replay(&steps).map(|()| crossings(&run)).unwrap_or_default()
    }

    /// The fences that stand between two accesses that a run reordered, and would order them.
    fn suspects(&self, crossings: &[Crossing]) -> Vec<usize> {
        let is_suspect = |Candidate { change, gap, .. }: &Candidate| {
            gap.as_ref().is_some_and(|gap| gap.crossed(change.thread, crossings) & change.orders(self.model) != 0)
        };
        (0..self.candidates.len()).filter(|&option| is_suspect(&self.candidates[option])).collect()
    }

    /// Whether a repair's search shows that it brought no hang or deadlock, and left the program a way to end.
    fn is_harmless(&self, searched: &Searched) -> bool {
        searched.endless().without(self.kept).flaw().is_none()
            && (!self.could_end || searched.search.outcomes_from(0).len() > 0)
    }

    async fn judge(&self, changes: &[&Change], wants_suspects: bool) -> Trial {
        if let Err(bound) = self.meter.spend(EDIT).await {
            return Trial::Cut(bound);
        }
        let Some(edited) = self.edit(changes) else { return Trial::Fails(Vec::new()) };
        let program = Rc::new(edited.program);
        let searched = self.unwanted.hunt(self.meter, &program, self.model).await;
        match self.unwanted.first_flaw(&searched) {
            Err(bound) => Trial::Cut(bound),
            Ok(None) if self.is_harmless(&searched) => Trial::Works,
            Ok(None) => Trial::Overshoots,
            Ok(Some((_, witness))) if wants_suspects => {
                Trial::Fails(self.suspects(&self.crossings(&program, &searched, witness)))
            }
            Ok(Some(_)) => Trial::Fails(Vec::new()),
        }
    }
}

impl Problem for Trials<'_> {
    const SMALL_IS_QUICK: bool = false;

    fn size(&self, option: usize) -> u32 {
        self.candidates[option].change.size()
    }

    fn weight(&self, option: usize) -> u32 {
        self.candidates[option].change.weight(self.model)
    }

    fn covers(&self, strong: usize, weak: usize) -> bool {
        self.candidates[strong].change.covers(&self.candidates[weak].change)
    }

    async fn trial(&self, chosen: &[usize], wants_suspects: bool) -> Trial {
        self.judge(&self.changes(chosen), wants_suspects).await
    }
}
