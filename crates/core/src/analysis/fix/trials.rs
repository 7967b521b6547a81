//! Repair as a choice among changes, each choice put to a search.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::Repair;
use super::change::{Change, ChangeKind, Editor, has_one_fence};
use super::gaps::{Gap, crossings};
use super::goal::Unwanted;
use crate::analysis::Written;
use crate::analysis::cheapest::{Problem, Trial};
use crate::analysis::inquiry::Meter;
use crate::explore::{Bound, Search};
use crate::machine::Step;
use crate::model::Model;
use crate::program::{Dialect, Program};
use crate::run::Run;

/// About how many states could be stored in the time that it takes to edit a program and read it.
const EDIT: usize = 100;

pub(super) struct Candidate {
    pub change: Change,
    /// Where it stands, if it is a fence.
    gap: Option<Gap>,
}

/// The changes that are worth trying on a model.
pub(super) async fn candidates(
    meter: &Meter,
    program: &Program,
    model: Model,
    editor: &impl Editor,
) -> Result<Vec<Candidate>, Bound> {
    let mut found = Vec::new();
    let is_same_place = |one: &Change, other: &Change| {
        matches!((one.kind, other.kind), (ChangeKind::Fence(..), ChangeKind::Fence(..))) && one.offset == other.offset
    };
    for changes in editor.changes().chunk_by(is_same_place) {
        meter.spend(EDIT).await?;
        let (first, thread) = (&changes[0], changes[0].thread);
        let Some(edited) = editor.apply(&[first]) else { continue };
        let gap = first.fence().and_then(|_| Gap::of(program.thread(thread), edited.program.thread(thread)));
        let is_useful = |change: &&Change| match (change.kind, &gap) {
            (ChangeKind::Fence(..) | ChangeKind::Barred, None) => false,
            // Where all fences are alike, the one that names its neighbours stands for them all.
            (ChangeKind::Fence(before, after), Some(gap))
                if has_one_fence(model) && program.dialect == Dialect::Native =>
            {
                (before, after) == gap.between
            }
            _ => true,
        };
        found.extend(
            changes.iter().filter(is_useful).map(|change| Candidate { change: change.clone(), gap: gap.clone() }),
        );
    }
    Ok(found)
}

pub(super) struct Trials<'a, E> {
    pub meter: &'a Meter,
    pub model: Model,
    pub editor: &'a E,
    pub unwanted: &'a Unwanted,
    pub candidates: Vec<Candidate>,
    /// What the program did on `sc` before any change.
    pub could_deadlock: bool,
    pub could_end: bool,
}

impl<E: Editor> Trials<'_, E> {
    fn apply(&self, chosen: &[usize]) -> Option<Written> {
        let is_needed = |&option: &usize| !chosen.iter().any(|&other| other != option && self.covers(other, option));
        let changes: Vec<&Change> =
            chosen.iter().copied().filter(is_needed).map(|option| &self.candidates[option].change).collect();
        self.editor.apply(&changes).filter(|edited| self.model.refusal(&edited.program).is_none())
    }

    pub fn repair(&self, chosen: &[usize]) -> Option<Repair> {
        let mut changes: Vec<Change> = chosen.iter().map(|&option| self.candidates[option].change.clone()).collect();
        changes.sort_by_key(|change| (change.thread, change.offset));
        let sentences = changes.iter().map(|change| self.editor.describe(change)).collect();
        Some(Repair { source: self.apply(chosen)?.source, changes, sentences })
    }

    /// Whether a repair's search shows that it added no deadlock, and left the program a way to end.
    fn is_harmless(&self, search: &Search) -> bool {
        (self.could_deadlock || search.deadlocks().is_empty()) && (!self.could_end || search.outcomes_from(0).len() > 0)
    }

    /// The fences that stand between two accesses that a run reordered, and would order them.
    fn suspects(&self, program: &Rc<Program>, steps: &[Step]) -> Vec<usize> {
        let mut run = Run::new(program, self.model);
        let crossings = run.replay(steps).map(|()| crossings(&run)).unwrap_or_default();
        let is_suspect = |Candidate { change, gap }: &Candidate| {
            gap.as_ref().is_some_and(|gap| gap.crossed(change.thread, &crossings) & change.orders(self.model) != 0)
        };
        (0..self.candidates.len()).filter(|&option| is_suspect(&self.candidates[option])).collect()
    }
}

impl<E: Editor> Problem for Trials<'_, E> {
    const SMALL_IS_QUICK: bool = false;

    fn weight(&self, option: usize) -> u32 {
        self.candidates[option].change.weight(self.model)
    }

    fn covers(&self, strong: usize, weak: usize) -> bool {
        self.candidates[strong].change.covers(&self.candidates[weak].change)
    }

    async fn trial(&self, chosen: &[usize], wants_suspects: bool) -> Trial {
        if let Err(bound) = self.meter.spend(EDIT).await {
            return Trial::Cut(bound);
        }
        let Some(edited) = self.apply(chosen) else { return Trial::Fails(Vec::new()) };
        let program = Rc::new(edited.program);
        let hunt = self.unwanted.hunt(self.meter, &program, self.model).await;
        match hunt.verdict() {
            Err(bound) => Trial::Cut(bound),
            Ok(false) if self.is_harmless(&hunt.search) => Trial::Works,
            Ok(false) => Trial::Overshoots,
            Ok(true) => Trial::Fails(
                wants_suspects
                    .then(|| hunt.run())
                    .flatten()
                    .map(|steps| self.suspects(&program, &steps))
                    .unwrap_or_default(),
            ),
        }
    }
}
