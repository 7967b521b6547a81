//! What stops an outcome: a smallest set of the program's fences, locks and dependencies, and of the
//! model's rules or components, without which it could happen.

mod explanation;
mod relaxations;
mod removal;
mod values;
mod weakening;

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

pub use explanation::Explanation;
pub use removal::{Removal, without};

use self::relaxations::{Relaxation, Relaxations, Smallest};
use self::values::Values;
use super::cheapest::is_exhausting;
use super::inquiry::Meter;
use super::site::makes_claim;
use super::target::{ends_as, witness};
use super::{Inquiry, Named, Reprint};
use crate::explore::{Bound, Options};
use crate::machine::Step;
use crate::program::{Program, Quantifier, Value};

/// The most equally small explanations that are listed.
pub const MOST_EXPLANATIONS: usize = 4;

/// What is asked.
pub struct Question {
    /// The outcome is a final state that meets its `exists`, or breaks its `forbidden` or `forall`.
    /// With no condition, it is an assertion that fails.
    pub program: Rc<Program>,
    pub model: Named,
    /// The models that an answer may name, in the order in which to try them.
    pub known: Vec<Named>,
    pub reprint: Reprint,
}

/// Whether the outcome can happen, and if not, whether anything would let it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Allowed,
    /// It cannot, and there are explanations.
    Stopped,
    /// It cannot on any model, whatever is taken out.
    Impossible,
    /// The program has no condition and no assertion.
    NothingAsked,
    /// A bound kept it from telling.
    #[default]
    Unknown,
}

/// Why an outcome cannot happen.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct WhyNot {
    pub verdict: Verdict,
    /// A run to the outcome, if it is allowed.
    pub run: Option<Vec<Step>>,
    /// Each is enough by itself, and all are of one size.
    pub explanations: Vec<Explanation>,
    /// Why the verdict is unknown, or why a smaller explanation may have been missed.
    pub bound: Option<Bound>,
    pub sentence: String,
}

impl Question {
    /// Asks about one final state, in place of the program's condition.
    #[must_use]
    pub fn about(self, state: &[Value]) -> Question {
        let state = &state[..state.len().min(self.program.observed.len())];
        Question {
            program: Rc::new(Program { condition: Some(ends_as(state)), ..Program::clone(&self.program) }),
            ..self
        }
    }

    /// Works out the answer.
    pub fn ask(self, options: Options) -> Inquiry<WhyNot> {
        Inquiry::new(options, async move |meter| self.answer(meter).await)
    }

    async fn answer(&self, meter: &Meter) -> WhyNot {
        let said = |verdict, sentence: String| WhyNot { verdict, sentence, ..WhyNot::default() };
        let (program, model) = (&self.program, &self.model.name);
        if !makes_claim(program) {
            return said(Verdict::NothingAsked, "The program has no condition and no assertion to ask about.".into());
        }
        let values = Values::of(program);
        let demanded = program.condition.as_ref().filter(|condition| condition.quantifier != Quantifier::Forall);
        if let Some(clause) = demanded.and_then(|condition| values.never_supplied(&condition.test)) {
            return said(Verdict::Impossible, format!("No model could allow it: {clause}."));
        }
        let hunt = witness(meter, program, self.model.model).await;
        match hunt.verdict() {
            Ok(true) => {
                return WhyNot { run: hunt.run(), ..said(Verdict::Allowed, format!("It can happen on {model}.")) };
            }
            Err(bound) => {
                return WhyNot {
                    bound: Some(bound),
                    ..said(Verdict::Unknown, format!("No run was found, but {bound}."))
                };
            }
            Ok(false) => drop(hunt),
        }
        // A wrong value is found out only at a thread's end, too late for an assertion.
        let dependencies =
            if program.condition.is_some() { removal::dependencies(program, &values) } else { Vec::new() };
        let (explanations, bound) = self.explanations(meter, &dependencies).await;
        let answer = match (explanations.first(), bound) {
            (Some(first), _) => said(Verdict::Stopped, first.sentence.clone()),
            (None, Some(bound)) => {
                said(Verdict::Unknown, format!("It cannot happen on {model}. What stops it was not found: {bound}."))
            }
            (None, None) => said(
                Verdict::Impossible,
                "No built-in model allows it, even without the program's fences, locks and atomics.".into(),
            ),
        };
        WhyNot { explanations, bound, ..answer }
    }

    async fn explanations(&self, meter: &Meter, dependencies: &[Removal]) -> (Vec<Explanation>, Option<Bound>) {
        let own = Relaxations::new(meter, &self.program, self.model.model, true).smallest(dependencies).await;
        let (base, Smallest { relaxations, mut bound }) =
            if own.relaxations.is_empty() { self.on_another_machine(meter, own).await } else { (&self.model, own) };
        let mut explanations: Vec<Explanation> = Vec::new();
        for relaxation in relaxations.into_iter().take(4 * MOST_EXPLANATIONS) {
            let explanation = self.explain(meter, base, relaxation).await;
            explanations
                .extend(explanation.filter(|new| explanations.iter().all(|known| known.sentence != new.sentence)));
            bound = meter.spend(500).await.err().or(bound);
        }
        explanations.sort_by_key(|explanation| explanation.model_name.is_none());
        explanations.truncate(MOST_EXPLANATIONS);
        (explanations, bound)
    }

    /// Where no setting of the model will do: the known model that needs the least taken out of the program.
    async fn on_another_machine(&self, meter: &Meter, none: Smallest) -> (&Named, Smallest) {
        let (mut base, mut best) = (&self.model, none);
        let size = |smallest: &Smallest| smallest.relaxations.first().map_or(usize::MAX, Relaxation::size);
        for known in &self.known {
            if size(&best) == 0 || best.bound.is_some_and(is_exhausting) {
                break;
            }
            let found = Relaxations::new(meter, &self.program, known.model, false).smallest(&[]).await;
            best.bound = found.bound.or(best.bound);
            if size(&found) < size(&best) {
                (base, best.relaxations) = (known, found.relaxations);
            }
        }
        (base, best)
    }
}
