//! What stops an outcome: a smallest set of the program's fences, orderings, locks and dependencies, and
//! of the model's rules or components, without which it could happen.

mod axioms;
mod candidates;
mod coherence;
mod explanation;
mod obstacle;
mod paths;
mod relaxations;
mod relaxed;
mod removal;
mod values;
mod weakening;

use alloc::rc::Rc;
use alloc::vec::Vec;

pub use axioms::{Axiom, Chain, Link};
pub use coherence::{Demand, Incoherence};
pub use explanation::Explanation;
pub use obstacle::{Dependency, Obstacle};
pub use relaxed::scaffolding;
pub use removal::Removal;
pub use values::MissingValue;

use self::relaxations::{Relaxation, Relaxations, Smallest};
use self::values::Values;
use super::Inquiry;
use super::cheapest::is_exhausting;
use super::inquiry::Meter;
use super::site::{has_plain_data, makes_claim};
use super::target::{ends_as, has_failure, witness};
use crate::explore::{Bound, Options, Search};
use crate::machine::Step;
use crate::model::Model;
use crate::program::{Program, Quantifier, Value};

/// The most equally small explanations that are worth listing.
pub const MOST_EXPLANATIONS: usize = 4;

/// What is asked.
pub struct Question {
    /// The outcome is a final state that meets its `exists`, or breaks its `forbidden` or `forall`.
    /// With no condition, it is an assertion that fails.
    pub program: Rc<Program>,
    pub model: Model,
    /// The models to try, in order, if no setting of the model's own family allows the outcome.
    pub others: Vec<Model>,
}

/// Whether the outcome can happen, and if not, what stops it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// The program has no condition and no assertion.
    NothingAsked,
    /// It can happen, by this run.
    Allowed(Vec<Step>),
    /// It needs a value that nothing supplies.
    MissingValue(MissingValue),
    /// No run has a final state, and some fault, deadlock or hang.
    NoRunEnds,
    /// Each explanation is enough by itself, and all are of one size. Some may differ in nothing that shows.
    Stopped(Vec<Explanation>),
    /// It breaks coherence in a way that no known model allows.
    Incoherent(Incoherence),
    /// It cannot happen, and nothing was found that would let it. Unless a bound cut the search, there is nothing.
    Unexplained,
    /// A bound kept it from telling whether the outcome can happen.
    Undecided,
}

/// Why an outcome cannot happen.
pub struct WhyNot {
    pub finding: Finding,
    /// Why the finding is undecided, or why a smaller explanation may have been missed.
    pub bound: Option<Bound>,
    /// The search that ruled the outcome out, if it found a run that faults, deadlocks or hangs.
    pub failing: Option<Search>,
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
        let settled = |finding| WhyNot { finding, bound: None, failing: None };
        let program = &self.program;
        // On a language's model plain data is a claim too: that there is no race on it.
        let may_race = self.model.descriptor().is_language && has_plain_data(program);
        if !makes_claim(program) && !may_race {
            return settled(Finding::NothingAsked);
        }
        let values = Values::of(program);
        if let Some(missing) = program
            .condition
            .as_ref()
            .and_then(|condition| values.missing(&condition.test, condition.quantifier != Quantifier::Forall))
        {
            return settled(Finding::MissingValue(missing));
        }
        let hunt = witness(meter, program, self.model).await;
        match hunt.verdict() {
            Ok(true) => return settled(Finding::Allowed(hunt.run().unwrap_or_default())),
            Err(bound) => return WhyNot { bound: Some(bound), ..settled(Finding::Undecided) },
            Ok(false) => {}
        }
        let failing = Some(hunt.search).filter(has_failure);
        // With a filter, runs may end unseen. With no condition, they need not end at all.
        let needs_end = program.condition.is_some() && program.filter.is_none();
        if needs_end && failing.as_ref().is_some_and(|search| search.outcomes_from(0).len() == 0) {
            return WhyNot { failing, ..settled(Finding::NoRunEnds) };
        }
        let (explanations, bound) = self.explanations(meter, &values).await;
        let finding = match explanations.first() {
            None if bound.is_some() => Finding::Unexplained,
            None => candidates::incoherence_of_all(program).map_or(Finding::Unexplained, Finding::Incoherent),
            // What another machine needs taken out before it breaks coherence says nothing about this one.
            Some(Explanation { incoherence: Some(incoherence), obstacles, rules, .. })
                if rules.is_empty() && !obstacles.is_empty() =>
            {
                Finding::Incoherent(incoherence.clone())
            }
            Some(_) => Finding::Stopped(explanations),
        };
        WhyNot { finding, bound, failing }
    }

    async fn explanations(&self, meter: &Meter, values: &Values<'_>) -> (Vec<Explanation>, Option<Bound>) {
        let (base, Smallest { relaxations, mut bound }) = self.smallest(meter, values).await;
        let mut explanations = Vec::new();
        // Several may come to the same words, such as the values of one dependency.
        for relaxation in relaxations.into_iter().take(4 * MOST_EXPLANATIONS) {
            explanations.extend(self.explain(meter, base, relaxation).await);
            bound = meter.spend(500).await.err().or(bound);
        }
        (explanations, bound)
    }

    /// The smallest relaxations, and the model that they start from.
    async fn smallest(&self, meter: &Meter, values: &Values<'_>) -> (Model, Smallest) {
        let program = &*self.program;
        // A wrong value is found out only at a thread's end, too late for an assertion.
        let dependencies =
            if program.condition.is_some() { removal::dependencies(program, values) } else { Vec::new() };
        let own = || Relaxations::new(meter, program, self.model).with_rules();
        let found = own().smallest(&dependencies).await;
        if !found.relaxations.is_empty() {
            return (self.model, found);
        }
        let (base, found) = self.on_another_model(meter, found).await;
        // An `assume` or a filter is part of the question, so it takes the blame only when nothing else can.
        let checks = removal::checks(program);
        if !found.relaxations.is_empty() || checks.is_empty() || found.bound.is_some_and(is_exhausting) {
            return (base, found);
        }
        let unchecked = own().with_removals(checks).smallest(&[]).await;
        (self.model, Smallest { bound: unchecked.bound.or(found.bound), ..unchecked })
    }

    /// Where no setting of the model will do: the other model that needs the least taken out of the program.
    async fn on_another_model(&self, meter: &Meter, none: Smallest) -> (Model, Smallest) {
        let mut base = self.model;
        let mut best = none;
        let size = |smallest: &Smallest| smallest.relaxations.first().map_or(usize::MAX, Relaxation::size);
        // A language's model finds races too, so that it fails a program says nothing of what a processor does.
        let is_comparable = |other: &&Model| {
            **other != self.model && (self.program.condition.is_some() || !other.descriptor().is_language)
        };
        for &other in self.others.iter().filter(is_comparable) {
            if size(&best) == 0 || best.bound.is_some_and(is_exhausting) {
                break;
            }
            let found = Relaxations::new(meter, &self.program, other).smallest(&[]).await;
            best.bound = found.bound.or(best.bound);
            if size(&found) < size(&best) {
                base = other;
                best.relaxations = found.relaxations;
            }
        }
        (base, best)
    }
}
