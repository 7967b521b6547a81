//! Why an outcome cannot happen, and why a surprising or failing one can.

mod argument;
mod edit;
mod expectations;
mod explanation;
mod phrases;

use std::rc::Rc;

use fencepost_core::analysis::why_not::{self, Finding, MOST_EXPLANATIONS, MissingValue, Question, Removal};
use fencepost_core::analysis::{Inquiry, has_plain_data};
use fencepost_core::program::{Observed, Quantifier};
use fencepost_core::{Bound, Options, Program, Search, Value};
use serde::{Deserialize, Serialize};

pub use argument::{Argument, ChainStep};
pub use expectations::{Expectations, ExplainedFailure, ReorderedPair, Surprise, expect};
pub use explanation::Explanation;

use crate::models::{self, NamedModel};
use crate::subject::Subject;
use crate::trace::{Trace, TraceLine};
use crate::verdict::{Failures, has_assumptions};
use crate::words::listed;

/// The most failures that an answer names.
const MOST_FAILURES: usize = 4;

/// Whether the outcome can happen, and if not, whether anything would let it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Allowed,
    /// It cannot, and there are explanations.
    Stopped,
    /// It cannot, and nothing that could be taken out is to blame.
    Impossible,
    /// The program has no condition and no assertion.
    NothingAsked,
    /// A bound kept it from telling.
    Unknown,
}

/// Why an outcome cannot happen, in words.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct WhyNot {
    pub verdict: Verdict,
    /// The answer in brief. Where there are explanations, it ends with the first one's reason.
    pub headline: String,
    /// The words that go before any explanation's reason, with their colon: "No:".
    pub lead: String,
    /// What backs the headline up.
    pub argument: Option<Argument>,
    /// A run to the outcome, if it is allowed.
    pub run: Option<Vec<TraceLine>>,
    /// Each is enough by itself, and all are of one size.
    pub explanations: Vec<Explanation>,
    /// What else goes wrong, since an outcome's being impossible may be mistaken for the program's being right.
    pub caveat: Option<String>,
    /// Why the verdict is unknown, or why a smaller explanation may have been missed.
    pub bound: Option<Bound>,
}

impl WhyNot {
    /// The whole answer, as one paragraph.
    pub fn message(&self) -> String {
        let parts = [Some(self.headline.clone()), self.argument.as_ref().map(Argument::prose), self.caveat.clone()];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}

/// Asks what stops this final state or, given none, the program's condition. `program` was read from `source`.
pub fn why_not(
    source: &str,
    program: &Rc<Program>,
    model: &NamedModel,
    state: Option<&[Value]>,
    options: Options,
) -> Inquiry<WhyNot> {
    let others = models::builtin().iter().map(|other| other.model).collect();
    let question = Question { program: Rc::clone(program), model: model.model, others };
    let question = if let Some(state) = state { question.about(state) } else { question };
    let asked = Asked { source: source.to_owned(), program: Rc::clone(&question.program), model: model.clone() };
    question.ask(options).map(move |answer| asked.word(answer))
}

/// The question, for wording its answer.
struct Asked {
    source: String,
    program: Rc<Program>,
    model: NamedModel,
}

/// How sentences speak of the outcome. Only for `exists` is it what the person wrote, and not its opposite.
struct Outcome {
    /// What is so if it cannot happen; none if that is simply "No".
    claim: Option<&'static str>,
    /// What follows "stops".
    object: &'static str,
    /// That it can happen.
    possible: &'static str,
}

impl Asked {
    fn outcome(&self, can_fail: bool) -> Outcome {
        let holds = if can_fail { "The condition holds in every run that ends" } else { "The condition always holds" };
        let (claim, object, possible) = match self.program.condition.as_ref().map(|condition| condition.quantifier) {
            Some(Quantifier::Exists) => (None, "it", "it can happen"),
            Some(Quantifier::Forbidden) => (Some(holds), "the forbidden state", "it can happen"),
            Some(Quantifier::Forall) => (Some(holds), "every run that would break it", "the condition can be broken"),
            None if !has_plain_data(&self.program) || !self.model.model.descriptor().is_language => {
                (Some("Every assertion always holds"), "every run that would break one", "an assertion can fail")
            }
            None => (Some("No run races or fails an assertion"), "every run that would", "a run can go wrong"),
        };
        Outcome { claim, object, possible }
    }

    fn word(&self, answer: why_not::WhyNot) -> WhyNot {
        let failures = self.failures(&answer);
        let outcome = self.outcome(!failures.is_empty());
        let lead = format!("{}:", outcome.claim.unwrap_or("No"));
        let model = &self.model.name;
        let on_any_model = |reason: &str| match outcome.claim {
            None => format!("No model could allow it: {reason}."),
            Some(claim) => format!("{claim}, on any model: {reason}."),
        };
        let bound = answer.bound.map(|bound| bound.to_string()).unwrap_or_default();
        let caveat = (!failures.is_empty()).then(|| format!("But a run can go wrong: {}.", listed(&failures)));
        let said = |verdict, headline: String| WhyNot {
            verdict,
            headline,
            lead: lead.clone(),
            argument: None,
            run: None,
            explanations: Vec::new(),
            caveat: caveat.clone(),
            bound: answer.bound,
        };
        match answer.finding {
            Finding::NothingAsked => {
                said(Verdict::NothingAsked, "The program has no condition and no assertion to ask about.".into())
            }
            Finding::Allowed(steps) => {
                let is_forall = self.program.condition.as_ref().is_some_and(|own| own.quantifier == Quantifier::Forall);
                let possible = if is_forall { "The condition can be broken" } else { "It can happen" };
                let run = Some(Trace::new(&self.program, self.model.model, steps).lines());
                WhyNot { run, ..said(Verdict::Allowed, format!("{possible} on {model}.")) }
            }
            Finding::MissingValue(missing) => said(Verdict::Impossible, on_any_model(&self.missing(missing))),
            Finding::NoRunEnds => {
                let headline = format!(
                    "No run reaches a final state on {model}: {}",
                    self.why_none_ends(answer.failing.as_ref(), &failures)
                );
                WhyNot { caveat: None, ..said(Verdict::Impossible, headline) }
            }
            Finding::Incoherent(incoherence) => WhyNot {
                argument: Some(self.incoherence(&incoherence)),
                ..said(Verdict::Impossible, format!("{lead} coherence stops {}.", outcome.object))
            },
            Finding::Stopped(found) => {
                let explanations = self.distinct(found, &outcome);
                let first = &explanations[0];
                let brief = said(Verdict::Stopped, format!("{lead} {}", first.reason));
                WhyNot { argument: first.argument.clone(), explanations, ..brief }
            }
            Finding::Unexplained if answer.bound.is_some() => {
                let claim = outcome.claim.unwrap_or("It cannot happen");
                said(
                    Verdict::Unknown,
                    format!("{claim} on {model}. What stops {} was not found: {bound}.", outcome.object),
                )
            }
            Finding::Unexplained => {
                let even = "even without the program's fences, locks and atomics";
                said(
                    Verdict::Impossible,
                    match outcome.claim {
                        None => format!("No built-in model allows it, {even}."),
                        Some(claim) => format!("{claim}, on every built-in model and {even}."),
                    },
                )
            }
            Finding::Undecided => said(Verdict::Unknown, format!("No run was found, but {bound}.")),
        }
    }

    /// What goes wrong in the runs that have no final state, each as a clause.
    fn failures(&self, answer: &why_not::WhyNot) -> Vec<String> {
        let failing = answer.failing.as_ref().zip(Subject::new(&self.program, self.model.model).ok());
        let failures = failing.map(|(search, subject)| Failures::of(&subject, search, MOST_FAILURES));
        failures.into_iter().flat_map(|failures| failures.listed).map(|failure| failure.summary).collect()
    }

    fn why_none_ends(&self, search: Option<&Search>, failures: &[String]) -> String {
        let only_faults = search.is_some_and(|search| search.deadlocks().is_empty() && search.hangs().is_empty());
        let discarded = if has_assumptions(&self.program) { " or breaks an assumption" } else { "" };
        let how = if only_faults { "faults" } else { "goes wrong" };
        format!("every run {how}{discarded}. For example, {}.", failures.join("; "))
    }

    fn missing(&self, MissingValue { item, value, origin }: MissingValue) -> String {
        let name = self.program.observed_name(item);
        let value = self.program.value_text(value);
        match (item, origin) {
            (Observed::Location(_), _) => format!("nobody writes {value} to {name}"),
            (_, Some(cell)) => {
                format!("nobody writes {value} to {}, which {name} is loaded from", self.program.location_name(cell))
            }
            (_, None) => format!("nothing that {name} is set from can be {value}"),
        }
    }

    /// The explanations that blame different things, the plainest first.
    fn distinct(&self, mut found: Vec<why_not::Explanation>, outcome: &Outcome) -> Vec<Explanation> {
        // To split a read-modify-write loosens much at once, so an ordering that does as well is the better answer.
        let splits = |explanation: &why_not::Explanation| {
            explanation
                .obstacles
                .iter()
                .any(|obstacle| matches!(obstacle.removal, Removal::Atomicity(..)) && obstacle.intruder.is_none())
        };
        found.sort_by_key(|explanation| (self.name_of(explanation.model).is_none(), splits(explanation)));
        let mut causes = Vec::new();
        found.retain(|explanation| {
            let cause = self.cause(explanation, outcome);
            let is_new = !causes.contains(&cause);
            causes.push(cause);
            is_new
        });
        found.into_iter().take(MOST_EXPLANATIONS).map(|explanation| self.explanation(explanation, outcome)).collect()
    }
}
