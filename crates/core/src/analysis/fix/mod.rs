//! The cheapest repair: the fewest insertions, then the weakest.

mod change;
mod gaps;
mod goal;
mod trials;

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

pub use change::{Change, ChangeKind, Editor};
pub use goal::Goal;

use self::goal::Unwanted;
use self::trials::{Trials, candidates};
use super::Inquiry;
use super::cheapest::{cheapest, is_exhausting};
use super::inquiry::Meter;
use super::site::{counted, listed};
use crate::explore::{Bound, Options};
use crate::machine::Step;
use crate::model::Model;
use crate::program::{Dialect, Program};

/// The most equally cheap repairs that are listed.
pub const MOST_REPAIRS: usize = 6;

/// Whether a program needs a repair, and has one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    NotNeeded,
    Repaired,
    /// No fences, acquire and release accesses or locks achieve the goal.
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
    /// A sentence for each change.
    pub sentences: Vec<String>,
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
    /// Whether `sc` misses the goal too, so that no fence helps.
    pub fails_on_sc: bool,
    /// Why the verdict is unknown or, beside a repair, why a cheaper one may have been missed.
    pub bound: Option<Bound>,
    pub sentence: String,
}

/// The kinds of change, in the order in which they are tried. A later kind is used only if no number
/// of the earlier ones will do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Means {
    Fences,
    FencesInExpressions,
    Orderings,
    FencesAndOrderings,
    Locks,
    Everything,
}

impl Means {
    const ALL: [Means; 6] = [
        Means::Fences,
        Means::FencesInExpressions,
        Means::Orderings,
        Means::FencesAndOrderings,
        Means::Locks,
        Means::Everything,
    ];

    fn include(self, kind: ChangeKind) -> bool {
        use Means::*;
        match kind {
            ChangeKind::Fence(..) => !matches!(self, Orderings | Locks),
            ChangeKind::Barred => !matches!(self, Fences | Orderings | Locks),
            ChangeKind::Acquire | ChangeKind::Release => matches!(self, Orderings | FencesAndOrderings | Everything),
            ChangeKind::Lock(_) => matches!(self, Locks | Everything),
        }
    }
}

/// Finds the cheapest changes, of those that the editor offers, that achieve the goal on a model.
pub fn fix(
    program: &Rc<Program>,
    model: Model,
    goal: Goal,
    editor: impl Editor + 'static,
    options: Options,
) -> Inquiry<Fix> {
    let program = Rc::clone(program);
    Inquiry::new(options, async move |meter| {
        let mut fix = Fix { goal: goal.for_program(&program), ..Fix::default() };
        match fix.work_out(meter, &program, model, &editor).await {
            Ok(verdict) => fix.verdict = verdict,
            Err(bound) => fix.bound = Some(bound),
        }
        Fix { sentence: fix.sentence(&program), ..fix }
    })
}

impl Fix {
    async fn work_out(
        &mut self,
        meter: &Meter,
        program: &Rc<Program>,
        model: Model,
        editor: &impl Editor,
    ) -> Result<Verdict, Bound> {
        let unwanted = Unwanted::of(meter, program, self.goal).await?;
        let hunt = unwanted.hunt(meter, program, model).await;
        if !hunt.verdict()? {
            return Ok(Verdict::NotNeeded);
        }
        self.run = hunt.run();
        drop(hunt);
        let on_sc = unwanted.hunt(meter, program, Model::SC).await;
        self.fails_on_sc = on_sc.verdict()?;
        let on_sc = meter.complete(on_sc.search).await;
        let (could_deadlock, could_end) = (!on_sc.deadlocks().is_empty(), on_sc.outcomes_from(0).len() > 0);
        drop(on_sc);
        let candidates = candidates(meter, program, model, editor).await?;
        let trials = Trials { meter, model, editor, unwanted: &unwanted, candidates, could_deadlock, could_end };
        let mut tried = Vec::new();
        for means in Means::ALL
            .into_iter()
            .filter(|means| !self.fails_on_sc || matches!(means, Means::Locks | Means::Everything))
            .collect::<Vec<_>>()
        {
            let pool: Vec<usize> = (0..trials.candidates.len())
                .filter(|&option| means.include(trials.candidates[option].change.kind))
                .collect();
            if !tried.contains(&pool) && self.try_pool(&trials, &pool).await? {
                return Ok(Verdict::Repaired);
            }
            tried.push(pool);
        }
        self.bound.map_or(Ok(Verdict::Impossible), Err)
    }

    /// Returns whether it found a repair.
    async fn try_pool(&mut self, trials: &Trials<'_, impl Editor>, pool: &[usize]) -> Result<bool, Bound> {
        let found = cheapest(trials.meter, trials, pool, MOST_REPAIRS).await;
        self.bound = found.bound.or(self.bound);
        self.repairs = found.sets.iter().filter_map(|chosen| trials.repair(chosen)).collect();
        match found.bound {
            Some(bound) if self.repairs.is_empty() && is_exhausting(bound) => Err(bound),
            _ => Ok(!self.repairs.is_empty()),
        }
    }

    fn sentence(&self, program: &Program) -> String {
        let aim = if self.goal == Goal::OnlySc { "every outcome that sc forbids" } else { "the unwanted outcome" };
        let on_sc = if self.fails_on_sc { "It happens on sc too, so no fence helps. " } else { "" };
        match (self.verdict, self.repairs.first(), self.bound) {
            (Verdict::NotNeeded, ..) if self.goal == Goal::OnlySc => {
                "Nothing to repair: the model allows only what sc allows.".into()
            }
            (Verdict::NotNeeded, ..) => "Nothing to repair: the unwanted outcome cannot happen on this model.".into(),
            (_, Some(repair), bound) => {
                let has_fence = repair.changes.iter().any(|change| change.fence().is_some());
                let preface = if self.fails_on_sc || has_fence { on_sc } else { "No fence helps here. " };
                let doubt =
                    bound.map(|bound| format!(" Something cheaper may do, but could not be verified: {bound}."));
                format!("{preface}Adding {} rules out {aim}.{}", inventory(&repair.changes), doubt.unwrap_or_default())
            }
            (_, None, Some(bound)) => format!("{on_sc}No repair could be verified: {bound}."),
            _ if program.dialect != Dialect::Native => {
                format!("{on_sc}There is no repair: none of this instruction set's fences rules out {aim}.")
            }
            _ => format!(
                "{on_sc}There is no repair: neither fences, acquire and release accesses, nor a lock round code that never waits rule out {aim}."
            ),
        }
    }
}

/// As "2 fences and 1 acquire load".
fn inventory(changes: &[Change]) -> String {
    let names = |change: &Change| match change.kind {
        ChangeKind::Fence(..) | ChangeKind::Barred => ("fence", "fences"),
        ChangeKind::Acquire => ("acquire load", "acquire loads"),
        ChangeKind::Release => ("release store", "release stores"),
        ChangeKind::Lock(_) => ("critical section", "critical sections"),
    };
    let mut all: Vec<_> = changes.iter().map(names).collect();
    all.sort_unstable();
    listed(&all.chunk_by(PartialEq::eq).map(|same| counted(same.len(), same[0].0, same[0].1)).collect::<Vec<_>>())
}
