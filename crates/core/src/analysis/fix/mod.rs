//! The cheapest repair: the fewest changes, then the weakest.

mod candidates;
mod change;
mod gaps;
mod goal;
mod trials;

use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

pub use change::{Change, ChangeKind, Editor};
pub use goal::{Flaw, Goal};

use self::candidates::{Means, candidates};
use self::goal::{Endless, Searched, Unwanted};
use self::trials::Trials;
use super::Inquiry;
use super::cheapest::{cheapest, is_exhausting};
use super::inquiry::Meter;
use super::races::language;
use super::site::makes_claim;
use crate::explore::{Bound, Options};
use crate::machine::Step;
use crate::model::Model;
use crate::program::Program;

/// The most equally cheap repairs that are listed.
pub const MOST_REPAIRS: usize = 6;

/// Whether a program needs a repair, and has one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    NotNeeded,
    Repaired,
    /// No changes that the text can take achieve the goal.
    Impossible,
    /// A bound kept it from telling.
    #[default]
    Unknown,
}

/// A program that a complete search has shown to meet the goal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Repair {
    /// The whole program, with its comments and layout.
    pub source: String,
    pub changes: Vec<Change>,
}

/// How to repair a program.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fix {
    pub verdict: Verdict,
    /// The goal that was used.
    pub goal: Goal,
    /// The cheapest repairs, all of one cost.
    pub repairs: Vec<Repair>,
    /// A run of the program as it stands that misses the goal.
    pub run: Option<Vec<Step>>,
    /// How that run misses it.
    pub flaw: Option<Flaw>,
    /// Whether `sc` misses the goal too, so that no fence helps.
    pub fails_on_sc: bool,
    /// Why the verdict is unknown or, beside a repair, why a cheaper one may have been missed.
    pub bound: Option<Bound>,
    /// A hang or a deadlock that `sc` has too, and that is left as it is.
    pub unrepaired: Option<Flaw>,
}

/// Finds the cheapest changes, of those that the editor offers, that achieve the goal on a model.
pub fn fix(program: &Rc<Program>, model: Model, goal: Goal, editor: Rc<dyn Editor>, options: Options) -> Inquiry<Fix> {
    let program = Rc::clone(program);
    Inquiry::new(options, async move |meter| {
        let mut fix = Fix { goal, ..Fix::default() };
        match fix.work_out(meter, &program, model, &*editor).await {
            Ok(verdict) => fix.verdict = verdict,
            Err(bound) => fix.bound = Some(bound),
        }
        fix
    })
}

impl Fix {
    async fn work_out(
        &mut self,
        meter: &Meter,
        program: &Rc<Program>,
        model: Model,
        editor: &dyn Editor,
    ) -> Result<Verdict, Bound> {
        let asked = self.goal;
        // With no claim, the thing to repair is a data race if there is one, and else whatever `sc` forbids.
        let has_race = async || {
            model.descriptor().is_language && language::hunt(meter, program, model).await.verdict() == Ok(true)
        };
        if !makes_claim(program) && !has_race().await {
            self.goal = Goal::OnlySc;
        }
        let mut unwanted = Unwanted::default();
        if self.goal == Goal::OnlySc {
            let on_sc = Searched::completely(meter, program, Model::SC).await;
            on_sc.search.bound().map_or(Ok(()), Err)?;
            unwanted = Unwanted::all_but(&on_sc);
            if asked == Goal::OnlySc {
                unwanted.excused = on_sc.endless();
            }
        }
        if !self.find_flaw(meter, program, model, &unwanted).await? {
            return Ok(Verdict::NotNeeded);
        }
        let baseline = Baseline::of(meter, program, model).await?;
        let candidates = candidates(meter, program, model, editor).await?;
        // At first a repair must remove every hang. Failing that, it may keep those that `sc` has too. A
        // deadlock that `sc` has comes of the program's own locks, which no change touches.
        let mut allowances = Vec::from_iter((asked == Goal::Stated).then(|| baseline.inherited.without_hangs()));
        allowances.push(baseline.inherited.clone());
        allowances.dedup();
        for (attempt, kept) in allowances.iter().enumerate() {
            // What only `sc` does is not ruled out by more changes, but brought by too many. `Trials` minds that.
            unwanted.excused = baseline.endless.without(&baseline.inherited.without(kept));
            if kept.flaw().is_some() && !self.find_flaw(meter, program, model, &unwanted).await? {
                if attempt > 0 {
                    break;
                }
                *self = Fix { goal: self.goal, unrepaired: kept.flaw(), ..Fix::default() };
                return Ok(Verdict::NotNeeded);
            }
            self.fails_on_sc = !unwanted.flaws(&baseline.on_sc).is_empty();
            let could_end = baseline.on_sc.search.outcomes_from(0).len() > 0;
            let trials = Trials { meter, model, editor, unwanted: &unwanted, candidates: &candidates, kept, could_end };
            if self.try_all_means(&trials).await? {
                self.unrepaired = kept.flaw();
                return Ok(Verdict::Repaired);
            }
        }
        self.bound.map_or(Ok(Verdict::Impossible), Err)
    }

    /// Returns whether the program as it stands misses the goal, and if so keeps a run that does.
    async fn find_flaw(
        &mut self,
        meter: &Meter,
        program: &Rc<Program>,
        model: Model,
        unwanted: &Unwanted,
    ) -> Result<bool, Bound> {
        let searched = unwanted.hunt(meter, program, model).await;
        let Some((flaw, witness)) = unwanted.first_flaw(&searched)? else { return Ok(false) };
        self.flaw = Some(flaw);
        self.run = searched.search.steps_to(witness);
        Ok(true)
    }

    /// Returns whether it found a repair.
    async fn try_all_means(&mut self, trials: &Trials<'_>) -> Result<bool, Bound> {
        let mut tried = Vec::from([Vec::new()]);
        for means in Means::ALL {
            let is_included = |&option: &usize| means.include(trials.candidates[option].change.kind);
            let pool: Vec<usize> = (0..trials.candidates.len()).filter(is_included).collect();
            if tried.contains(&pool) || self.fails_on_sc && !means.have_locks() {
                continue;
            }
            let found = cheapest(trials.meter, trials, &pool, MOST_REPAIRS).await;
            self.bound = found.bound.or(self.bound);
            for chosen in &found.sets {
                self.repairs.extend(trials.repair(chosen).await);
            }
            match found.bound {
                _ if !self.repairs.is_empty() => return Ok(true),
                Some(bound) if is_exhausting(bound) => return Err(bound),
                _ => tried.push(pool),
            }
        }
        Ok(false)
    }
}

/// What a program does on `sc`, which every fence and ordering brings it closer to.
struct Baseline {
    on_sc: Searched,
    endless: Endless,
    /// The part of `endless` that the program has on the model too.
    inherited: Endless,
}

impl Baseline {
    async fn of(meter: &Meter, program: &Rc<Program>, model: Model) -> Result<Baseline, Bound> {
        let on_sc = Searched::completely(meter, program, Model::SC).await;
        let endless = on_sc.endless();
        let mut inherited = Endless::default();
        if endless.flaw().is_some() {
            let on_model = Searched::completely(meter, program, model).await;
            on_model.search.bound().map_or(Ok(()), Err)?;
            inherited = endless.and(&on_model.endless());
        }
        Ok(Baseline { on_sc, endless, inherited })
    }
}
