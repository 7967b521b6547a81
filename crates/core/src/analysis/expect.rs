//! What was expected, against what can happen.

use alloc::collections::BTreeSet;
use alloc::rc::Rc;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::inquiry::Meter;
use super::target::has_failure;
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
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Surprise {
    pub values: Vec<Value>,
    pub run: Vec<Step>,
    pub reorderings: Vec<Reordering>,
}

/// How an expectation fared.
#[derive(Default)]
pub struct Expectations {
    /// The first [`MOST_SURPRISES`] surprises, in the order of their values.
    pub surprises: Vec<Surprise>,
    /// How many surprises there are in all.
    pub surprise_count: usize,
    /// What was expected and cannot happen. Only a complete search lists any.
    pub impossible: Vec<Vec<Value>>,
    /// None unless a run faults, deadlocks or hangs. Such a run has no final state, but nobody expects it.
    pub failing: Option<Failing>,
    /// Why there may be more of any.
    pub bound: Option<Bound>,
}

/// The searches of a program that can go wrong.
pub struct Failing {
    pub search: Search,
    /// What goes wrong here too needs no reordering.
    pub on_sc: Search,
}

/// Checks a model's final states against the expected ones.
pub fn expect(
    program: &Rc<Program>,
    model: Model,
    expectation: Expectation,
    options: Options,
) -> Inquiry<Expectations> {
    let program = Rc::clone(program);
    Inquiry::new(options, async move |meter| {
        let search_sc = async || meter.complete(meter.begin(&program, Model::SC)).await;
        let mut on_sc = None;
        let expected = match expectation {
            Expectation::States(states) => states.into_iter().collect(),
            Expectation::Sc => {
                let search = search_sc().await;
                if let Some(bound) = search.bound() {
                    return Expectations { bound: Some(bound), ..Expectations::default() };
                }
                on_sc.insert(search).outcomes_from(0).map(|outcome| outcome.values).collect()
            }
        };
        let search = meter.complete(meter.begin(&program, model)).await;
        let mut answer = compare(meter, &program, model, &search, expected).await;
        if has_failure(&search) {
            let on_sc = if let Some(search) = on_sc { search } else { search_sc().await };
            answer.failing = Some(Failing { search, on_sc });
        }
        answer
    })
}

async fn compare(
    meter: &Meter,
    program: &Rc<Program>,
    model: Model,
    search: &Search,
    mut expected: BTreeSet<Vec<Value>>,
) -> Expectations {
    let mut unexpected = search.report().outcomes;
    unexpected.retain(|outcome| !expected.remove(&outcome.values));
    let mut answer =
        Expectations { surprise_count: unexpected.len(), bound: search.bound(), ..Expectations::default() };
    for outcome in unexpected.into_iter().take(MOST_SURPRISES) {
        answer.surprises.push(surprise(program, model, search, outcome));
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
    Surprise { values: outcome.values, run: steps, reorderings }
}
