//! One explanation in words, with the run that would follow.

use fencepost_core::Model;
use fencepost_core::analysis::why_not::{self, scaffolding};
use fencepost_core::analysis::{Site, reorderings};
use serde::{Deserialize, Serialize};

use super::{Argument, Asked, Outcome, edit, phrases};
use crate::models;
use crate::trace::{Trace, TraceLine};
use crate::words::listed;

/// A smallest set of things without which the outcome could happen.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Explanation {
    /// What stops the outcome, and that it can happen otherwise. It goes on from [`WhyNot::lead`](super::WhyNot::lead).
    pub reason: String,
    pub argument: Option<Argument>,
    /// The statements that are to blame.
    pub sites: Vec<Site>,
    /// The model on which the run is.
    pub model: Model,
    /// That model's name, if it has one.
    pub model_name: Option<String>,
    /// The person's own text with those parts struck out, if there are any and the run is a run of that text.
    pub source: Option<String>,
    /// The steps that the person's own statements take in the run that would follow.
    pub run: Vec<TraceLine>,
    /// Whether those steps can be replayed: on `source` if there is one, else on the program as it stands.
    pub is_replayable: bool,
}

impl Asked {
    pub(super) fn name_of(&self, model: Model) -> Option<&str> {
        let mut known = [&self.model].into_iter().chain(models::builtin());
        known.find(|known| known.model == model).map(|known| known.name.as_str())
    }

    pub(super) fn explanation(&self, found: why_not::Explanation, outcome: &Outcome) -> Explanation {
        let mut trace = Trace::new(&found.program, found.model, found.run.clone());
        trace.hidden = scaffolding(&self.program, trace.run.program());
        let source = edit::struck_out(&self.source, &self.program, &found, &trace);
        let mut model = found.model;
        // The page can switch only to a model that a link can hold.
        let can_be_chosen = self.name_of(found.model).is_some() || model.table().is_some();
        Explanation {
            reason: format!("{} {}", self.cause(&found, outcome), self.otherwise(&found, outcome)),
            argument: self.argument(&found, &trace),
            sites: found.obstacles.iter().flat_map(|obstacle| obstacle.sites.clone()).collect(),
            model: found.model,
            model_name: self.name_of(found.model).map(str::to_owned),
            is_replayable: can_be_chosen && trace.hidden.is_empty() && (source.is_some() || found.obstacles.is_empty()),
            source,
            run: trace.lines(),
        }
    }

    /// The parts that are to blame. Coherence stands for whichever rules of the model gave it.
    fn parts(&self, found: &why_not::Explanation) -> Vec<String> {
        let parts = phrases::obstacles(&self.program, &found.obstacles);
        found.incoherence.iter().map(|_| "coherence".to_owned()).chain(parts).collect()
    }

    /// What the model does that the weaker one does not, to follow its name.
    fn rules(&self, found: &why_not::Explanation) -> String {
        let rules = found.rules.iter().filter(|_| found.incoherence.is_none()).map(|&(rule, thread)| {
            rule.predicate(
                &thread.map_or("each thread's".into(), |thread| format!("{}'s", self.program.thread(thread).name)),
            )
        });
        listed(&rules.collect::<Vec<_>>())
    }

    /// The sentence that says what stops the outcome.
    pub(super) fn cause(&self, found: &why_not::Explanation, outcome: &Outcome) -> String {
        let model = &self.model.name;
        let parts = self.parts(found);
        let stop =
            format!("{} {} {}", listed(&parts), if parts.len() == 1 { "stops" } else { "each stop" }, outcome.object);
        let rules = self.rules(found);
        let is_other_machine = self.is_on_another_machine(found) && found.incoherence.is_none();
        match (parts.is_empty(), rules.is_empty()) {
            // The parts are then in the way on the other machine, and perhaps not on this one.
            _ if is_other_machine => {
                format!("the machine of {model} stops {}, whatever is taken out of the program.", outcome.object)
            }
            (true, _) => format!("{model} {rules}."),
            (false, true) => format!("{stop}."),
            (false, false) => format!("{stop}, and {model} {rules}."),
        }
    }

    fn is_on_another_machine(&self, found: &why_not::Explanation) -> bool {
        found.model != self.model.model && found.rules.is_empty()
    }

    /// The sentence that says how it could happen.
    fn otherwise(&self, found: &why_not::Explanation, outcome: &Outcome) -> String {
        let possible = outcome.possible;
        let them = if self.parts(found).len() == 1 { "that" } else { "them" };
        let weaker = self.name_of(found.model);
        let has_rules = !self.rules(found).is_empty();
        match weaker {
            _ if found.model == self.model.model => format!("Without {them} {possible}."),
            Some(weaker) if found.obstacles.is_empty() && has_rules => format!("{weaker} does not."),
            Some(weaker) if found.obstacles.is_empty() => format!("On {weaker} {possible}."),
            None if found.obstacles.is_empty() && has_rules => format!("On a model that does not, {possible}."),
            Some(weaker) if self.is_on_another_machine(found) => {
                format!("On {weaker} {possible} without {}.", listed(&self.parts(found)))
            }
            Some(weaker) => format!("Without {them} {possible} on {weaker}."),
            None if has_rules => format!("Without {them} {possible} on a model that does not."),
            None => format!("Without {them} {possible}."),
        }
    }

    fn argument(&self, found: &why_not::Explanation, trace: &Trace) -> Option<Argument> {
        let program = &self.program;
        let torn = || {
            let intruder = found.obstacles.iter().find_map(|obstacle| obstacle.intruder.as_ref())?;
            let intruder = phrases::owned(program, &intruder.site);
            Some(Argument::from(format!("The store of {intruder} would have to come between its load and its store.")))
        };
        // With no rule to name, the run itself shows what the other machine does.
        let reordered = || {
            let weaker = self.name_of(found.model).filter(|_| self.is_on_another_machine(found))?;
            let pairs: Vec<_> = reorderings(&trace.run).iter().map(|pair| phrases::reordering(program, pair)).collect();
            (!pairs.is_empty()).then(|| Argument::from(format!("{} That is what {weaker} allows.", pairs.join(" "))))
        };
        let incoherence = found.incoherence.as_ref().map(|incoherence| self.incoherence(incoherence));
        incoherence.or_else(|| found.chain.as_ref().map(|chain| self.chain(chain))).or_else(torn).or_else(reordered)
    }
}
