//! A relaxation in words, with the run that follows from it.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::Question;
use super::relaxations::Relaxation;
use super::removal::{Removal, without};
use super::weakening::Weakening;
use crate::analysis::inquiry::Meter;
use crate::analysis::reorderings::{Inversion, inversions};
use crate::analysis::site::listed;
use crate::analysis::target::witness;
use crate::analysis::{Named, Site};
use crate::machine::Step;
use crate::model::Model;
use crate::run::Run;

/// A smallest set of things without which the outcome could happen.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Explanation {
    /// The parts of the program among them.
    pub removals: Vec<Removal>,
    /// Where those are in the program as it stands.
    pub sites: Vec<Site>,
    /// The model without the rules among them.
    pub model: Model,
    /// That model's name, if it has one.
    pub model_name: Option<String>,
    /// A native program without its parts, if there are any.
    pub source: Option<String>,
    /// The run that follows, on `model`: of `source` if there is one, else of [`without`] these removals.
    pub run: Vec<Step>,
    pub sentence: String,
}

impl Question {
    /// `base` is the model that was relaxed: the one asked about or, failing that, another machine.
    pub(super) async fn explain(&self, meter: &Meter, base: &Named, relaxation: Relaxation) -> Option<Explanation> {
        let (model, relaxed) = (relaxation.model(base.model), without(&self.program, &relaxation.removals));
        let written = (!relaxation.removals.is_empty()).then(|| (self.reprint)(&relaxed)).flatten();
        let (source, program) = written.map_or((None, relaxed), |written| (Some(written.source), written.program));
        let program = Rc::new(program);
        let steps = witness(meter, &program, model).await.run()?;
        let mut run = Run::new(&program, model);
        run.replay(&steps).ok()?;
        let model_name =
            [base].into_iter().chain(&self.known).find(|known| known.model == model).map(|known| known.name.clone());
        let sentence = self.sentence(&relaxation, &run, model_name.as_deref().filter(|_| model != self.model.model));
        let sites = relaxation.removals.iter().flat_map(|removal| removal.sites(&self.program)).collect();
        Some(Explanation { removals: relaxation.removals, sites, model, model_name, source, run: steps, sentence })
    }

    fn sentence(&self, relaxation: &Relaxation, run: &Run, weaker: Option<&str>) -> String {
        let parts: Vec<String> = relaxation.removals.iter().map(|removal| removal.phrase(&self.program)).collect();
        let rules: Vec<String> = relaxation.weakenings.iter().map(|&rule| rule.predicate(&whose(rule, run))).collect();
        let (stops, them) = if parts.len() == 1 { ("stops", "that") } else { ("each stop", "them") };
        let (model, parts, rules) = (&self.model.name, listed(&parts), listed(&rules));
        match (parts.is_empty(), rules.is_empty(), weaker) {
            (true, true, _) => format!(
                "No: the machine of {model} cannot do it, whatever is taken out of the program. That of {} can.",
                weaker.unwrap_or("another model")
            ),
            (true, false, Some(weaker)) => format!("No: {model} {rules}. {weaker} does not."),
            (true, false, None) => format!("No: {model} {rules}. On a model that does not, it can happen."),
            (false, true, None) => format!("No: {parts} {stops} it. Without {them} it can happen."),
            (false, true, Some(weaker)) => format!(
                "No: the machine of {model} cannot do it, and {parts} {stops} it too. Without {them} it can happen on {weaker}."
            ),
            (false, false, _) => {
                let weaker = weaker.unwrap_or("a model that does not");
                format!("No: {parts} {stops} it, and {model} {rules}. Without {them} it can happen on {weaker}.")
            }
        }
    }
}

/// The thread that takes advantage of a weaker order in the run, as "P0's".
fn whose(rule: Weakening, run: &Run) -> String {
    let execution = run.execution();
    let uses_rule =
        |pair: &Inversion<'_>| rule.pair() == Some([pair.earlier, pair.later].map(|event| event.written.is_none()));
    let mut users = inversions(&execution).into_iter().filter(uses_rule).map(|pair| pair.earlier.id.thread);
    let only = users.next().filter(|&first| users.all(|other| other == first));
    only.map_or_else(|| "each thread's".into(), |thread| format!("{}'s", run.program().thread(thread).name))
}
