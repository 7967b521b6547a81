//! A smallest relaxation, with the run that follows from it and what that run shows.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::axioms::{Chain, Relations};
use super::coherence::Incoherence;
use super::obstacle::{Evidence, Obstacle};
use super::relaxations::Relaxation;
use super::relaxed::{scaffolding, without};
use super::{Question, Removal};
use crate::analysis::inquiry::Meter;
use crate::analysis::reorderings::{Inversion, inversions};
use crate::analysis::target::witness;
use crate::execution::{Event, Execution};
use crate::machine::Step;
use crate::machines::family::Rule;
use crate::model::Model;
use crate::program::{Program, ThreadId};
use crate::run::Run;

/// A smallest set of things without which the outcome could happen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    /// The parts of the program among them.
    pub obstacles: Vec<Obstacle>,
    /// The model's rules among them. An order comes with the thread that needs it gone, if only one does.
    pub rules: Vec<(Rule, Option<ThreadId>)>,
    /// The model without those rules, or another if no setting of its own family would do.
    pub model: Model,
    /// The program without those parts, which still has the listing that the person wrote.
    pub program: Rc<Program>,
    /// A run of that program on that model, to the outcome.
    pub run: Vec<Step>,
    /// How the run breaks coherence, if it needs a weaker model and does.
    pub incoherence: Option<Incoherence>,
    /// On a language's model, the edges that rule the run out for the program as written.
    pub chain: Option<Chain>,
}

impl Question {
    /// `base` is the model that was relaxed: the one asked about or, failing that, another.
    pub(super) async fn explain(&self, meter: &Meter, base: Model, relaxation: Relaxation) -> Option<Explanation> {
        let program = Rc::new(without(&self.program, &relaxation.removals));
        let (model, steps) = self.run_without(meter, &program, base, &relaxation).await?;
        let mut run = Run::new(&program, model);
        run.replay(&steps).ok()?;

        let execution = run.execution();
        let scaffolding = scaffolding(&self.program, run.program());
        let evidence = Evidence {
            written: &self.program,
            relaxed: run.program(),
            scaffolding: &scaffolding,
            execution: &execution,
        };
        let obstacles: Vec<_> = relaxation.removals.iter().map(|&removal| evidence.obstacle(removal)).collect();
        let rules = relaxation
            .weakenings
            .iter()
            .map(|weakening| (weakening.rule, sole_user(weakening.rule, &execution)))
            .collect();
        // On the model that was asked about, an incoherent run shows only that the model is not coherent.
        let incoherence = (model != self.model).then(|| {
            let events: Vec<Event> = evidence.own_events().cloned().collect();
            Incoherence::of(run.program(), &events, run.outcome().as_deref())
        });
        let incoherence = incoherence.flatten();
        let is_language = [self.model, model].iter().all(|model| model.descriptor().is_language);
        let chain = is_language.then(|| self.chain(&obstacles, model, execution)).flatten();
        Some(Explanation { obstacles, rules, model, program, run: steps, incoherence, chain })
    }

    /// A run of the relaxed program, and the model that it is on.
    async fn run_without(
        &self,
        meter: &Meter,
        program: &Rc<Program>,
        base: Model,
        relaxation: &Relaxation,
    ) -> Option<(Model, Vec<Step>)> {
        let weakened = relaxation.model(base);
        // No model file can give a language's rules, so a known model that lacks the same ones is tried first.
        let is_alike = |&other: &Model| {
            weakened != base
                && base.descriptor().is_language
                && other.rules() == base.rules()
                && relaxation.model(other) == other
        };
        for model in self.others.iter().copied().filter(is_alike).chain([weakened]) {
            if let Some(steps) = witness(meter, program, model).await.run() {
                return Some((model, steps));
            }
        }
        None
    }

    fn chain(&self, obstacles: &[Obstacle], model: Model, mut execution: Execution) -> Option<Chain> {
        // No instruction moves when an ordering is weakened, so the execution's fit this program too.
        let removals = obstacles.iter().map(|obstacle| obstacle.removal);
        let others: Vec<_> = removals.filter(|removal| !matches!(removal, Removal::Ordering(..))).collect();
        let strict = Rc::new(without(&self.program, &others));
        execution.release_sequence = Run::new(&strict, self.model).execution().release_sequence;
        let relations = Relations::of(&strict, &execution)?;

        // A cycle of sb and rf is to blame only where the model had a rule against it, or a dependency lay on it.
        let is_freed = |load: &Event| {
            let span = load.pc.map(|pc| &strict.thread(load.id.thread).statement(pc).span);
            let frees = |obstacle: &Obstacle| {
                matches!(obstacle.removal, Removal::Dependency(..))
                    && obstacle.sites.first().map(|site| &site.span) == span
            };
            model != self.model || obstacles.iter().any(frees)
        };
        relations
            .against_happens_before()
            .or_else(|| relations.against_seq_cst())
            .or_else(|| relations.ordering_race(&execution).filter(|_| self.program.condition.is_none()))
            .or_else(|| relations.out_of_thin_air(is_freed))
    }
}

/// The thread that takes advantage of a weaker order in the run, if there is just one.
fn sole_user(rule: Rule, execution: &Execution) -> Option<ThreadId> {
    let uses_rule =
        |pair: &Inversion<'_>| rule.pair == Some([pair.earlier, pair.later].map(|event| event.written.is_none()));
    let mut users = inversions(execution).into_iter().filter(uses_rule).map(|pair| pair.earlier.id.thread);
    users.next().filter(|&first| users.all(|other| other == first))
}
