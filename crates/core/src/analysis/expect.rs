//! What was expected, against what can happen.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::inquiry::Meter;
use super::site::{counted, listed, state_text};
use super::{Inquiry, Reordering, reorderings};
use crate::explore::{Bound, Options, Outcome, Search};
use crate::machine::Step;
use crate::model::Model;
use crate::program::{Program, Value};
use crate::run::Run;

/// The most surprises that are spelt out with their runs.
pub const MOST_SURPRISES: usize = 100;

/// The final states that a person expects.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Expectation {
    /// Whatever sequential consistency allows.
    Sc,
    /// These, each with a value for every item of [`Program::observed`].
    States(Vec<Vec<Value>>),
}

/// A final state that can happen and was not expected.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Surprise {
    pub values: Vec<Value>,
    /// As `0:r1=0 1:r2=0`.
    pub text: String,
    pub run: Vec<Step>,
    pub reorderings: Vec<Reordering>,
}

/// How an expectation fared.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Expectations {
    /// The first [`MOST_SURPRISES`] surprises, in the order of their values.
    pub surprises: Vec<Surprise>,
    /// How many surprises there are in all.
    pub surprise_count: usize,
    /// What was expected and cannot happen. Only a complete search lists any.
    pub impossible: Vec<Vec<Value>>,
    /// Why there may be more of either.
    pub bound: Option<Bound>,
    pub sentence: String,
}

/// Holds a model's final states against the expected ones.
pub fn expect(
    program: &Rc<Program>,
    model: Model,
    expectation: Expectation,
    options: Options,
) -> Inquiry<Expectations> {
    let program = Rc::clone(program);
    Inquiry::new(options, async move |meter| {
        let expected = match expectation {
            Expectation::States(states) => Ok(states.into_iter().collect()),
            Expectation::Sc => {
                let search = meter.complete(meter.begin(&program, Model::SC)).await;
                search.bound().map_or_else(|| Ok(search.outcomes_from(0).map(|outcome| outcome.values).collect()), Err)
            }
        };
        let answer = match expected {
            Ok(expected) => hold(meter, &program, model, expected).await,
            Err(bound) => Expectations { bound: Some(bound), ..Expectations::default() },
        };
        Expectations { sentence: sentence(&answer), ..answer }
    })
}

async fn hold(meter: &Meter, program: &Rc<Program>, model: Model, mut expected: BTreeSet<Vec<Value>>) -> Expectations {
    let search = meter.complete(meter.begin(program, model)).await;
    let mut unexpected = search.report().outcomes;
    unexpected.retain(|outcome| !expected.remove(&outcome.values));
    let mut answer =
        Expectations { surprise_count: unexpected.len(), bound: search.bound(), ..Expectations::default() };
    for outcome in unexpected.into_iter().take(MOST_SURPRISES) {
        answer.surprises.push(surprise(program, model, &search, outcome));
        _ = meter.spend(500).await;
    }
    if answer.bound.is_none() {
        answer.impossible = expected.into_iter().collect();
    }
    answer
}

fn surprise(program: &Rc<Program>, model: Model, search: &Search, outcome: Outcome) -> Surprise {
    let steps = search.steps_to(outcome.witness).unwrap_or_default();
    let mut run = Run::new(program, model);
    let reorderings = run.replay(&steps).map(|()| reorderings(&run)).unwrap_or_default();
    Surprise { text: state_text(program, &outcome.values), values: outcome.values, run: steps, reorderings }
}

fn sentence(answer: &Expectations) -> String {
    let mut parts = Vec::new();
    if answer.surprise_count > 0 {
        parts.push(counted(answer.surprise_count, "final state is a surprise", "final states are surprises"));
    }
    if !answer.impossible.is_empty() {
        parts.push(counted(answer.impossible.len(), "expected state cannot happen", "expected states cannot happen"));
    }
    match (answer.bound, parts.is_empty()) {
        (None, true) => "Exactly the expected final states can happen.".into(),
        (None, false) => format!("{}.", listed(&parts)),
        (Some(bound), true) => format!("No surprise was found, but {bound}."),
        (Some(bound), false) => format!("At least {}: {bound}.", listed(&parts)),
    }
}
