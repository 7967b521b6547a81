//! What was expected against what can happen, and the reorderings behind each surprise and each failure.

use std::rc::Rc;

use fencepost_core::analysis::expect::{self, Expectation, Failing};
use fencepost_core::analysis::{Inquiry, Reordering, Site, reorderings, state_text};
use fencepost_core::{Bound, Model, Options, Program, Step, Value};
use serde::{Deserialize, Serialize};

use super::phrases;
use crate::subject::Subject;
use crate::trace::Trace;
use crate::verdict::{Failure, Failures, Verdict};
use crate::words::{agreeing, listed};

/// The most failures that are explained.
const MOST_FAILURES: usize = 8;
/// The most of SC's failures that those are looked for among.
const MOST_COMPARED: usize = 100;

/// How an expectation fared.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Expectations {
    pub sentence: String,
    /// The first surprises, in the order of their values.
    pub surprises: Vec<Surprise>,
    /// How many surprises there are in all.
    pub surprise_count: usize,
    /// What was expected and cannot happen. Only a complete search lists any.
    pub impossible: Vec<Vec<Value>>,
    /// The first faults, deadlocks and hangs, which nobody expects.
    pub failures: Vec<ExplainedFailure>,
    /// How many of those there are in all.
    pub failure_count: usize,
    /// Why there may be more of any.
    pub bound: Option<Bound>,
}

/// A final state that can happen and was not expected.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Surprise {
    pub values: Vec<Value>,
    /// As `0:r1=0 1:r2=0`.
    pub text: String,
    pub run: Vec<Step>,
    pub reorderings: Vec<ReorderedPair>,
}

/// A run that goes wrong, and what it needed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ExplainedFailure {
    /// What goes wrong.
    pub sentence: String,
    /// Whether the model is to blame. It leads on to the reorderings, if there are any.
    pub reason: String,
    pub run: Vec<Step>,
    pub reorderings: Vec<ReorderedPair>,
}

/// Two accesses of one thread that the other threads saw out of order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ReorderedPair {
    pub earlier: Site,
    pub later: Site,
    pub sentence: String,
}

/// Checks a model's final states against the expected ones.
pub fn expect(program: &Rc<Program>, model: Model, expected: Expectation, options: Options) -> Inquiry<Expectations> {
    let program = Rc::clone(program);
    expect::expect(&program, model, expected, options).map(move |found| {
        let explained = found.failing.as_ref().and_then(|failing| failures(&program, model, failing));
        let (failures, failure_count) = explained.unwrap_or_default();
        Expectations {
            sentence: sentence(&found),
            surprises: found.surprises.into_iter().map(|found| surprise(&program, found)).collect(),
            surprise_count: found.surprise_count,
            impossible: found.impossible,
            failures,
            failure_count,
            bound: found.bound,
        }
    })
}

fn sentence(found: &expect::Expectations) -> String {
    let part = |count: usize, one, many| (count > 0).then(|| format!("{count} {}", agreeing(count, one, many)));
    let surprises = part(found.surprise_count, "final state is a surprise", "final states are surprises");
    let impossible = part(found.impossible.len(), "expected state cannot happen", "expected states cannot happen");
    let parts: Vec<String> = surprises.into_iter().chain(impossible).collect();
    match (found.bound, parts.is_empty()) {
        (None, true) if found.failing.is_some() => "No final state is a surprise, but a run can go wrong.".into(),
        (None, true) => "Exactly the expected final states can happen.".into(),
        (None, false) => format!("{}.", listed(&parts)),
        (Some(bound), true) => format!("No surprise was found, but {bound}."),
        (Some(bound), false) => format!("At least {}: {bound}.", listed(&parts)),
    }
}

fn pairs(program: &Program, found: Vec<Reordering>) -> Vec<ReorderedPair> {
    let word = |pair: Reordering| ReorderedPair {
        sentence: phrases::reordering(program, &pair),
        earlier: pair.earlier.site,
        later: pair.later.site,
    };
    found.into_iter().map(word).collect()
}

fn surprise(program: &Program, found: expect::Surprise) -> Surprise {
    let text = state_text(program, &found.values);
    Surprise { text, values: found.values, run: found.run, reorderings: pairs(program, found.reorderings) }
}

/// The first failures, and how many there are.
fn failures(program: &Rc<Program>, model: Model, failing: &Failing) -> Option<(Vec<ExplainedFailure>, usize)> {
    let subject = Subject::new(program, model).ok()?;
    let found = Failures::of(&subject, &failing.search, MOST_FAILURES);
    let on_sc = Failures::of(&Subject::new(program, Model::SC).ok()?, &failing.on_sc, MOST_COMPARED);
    let is_sc_known = failing.on_sc.bound().is_none() && on_sc.unlisted() == 0;
    let explain = |failure: &Failure| {
        let trace = Trace::of(&subject, &failing.search, failure.witness);
        // The two models may have mapped the orderings differently, so instructions are compared by their statements.
        let is_alike = |other: &Failure| other.cause.kind() == failure.cause.kind() && other.places == failure.places;
        let (reason, needed) = if failure.cause.verdict() == Verdict::Race {
            ("That needs no reordering: it is enough that neither access happens before the other.".into(), Vec::new())
        } else if on_sc.listed.iter().any(is_alike) {
            ("That needs no reordering: it can happen on SC, by the threads' taking turns alone.".into(), Vec::new())
        } else {
            let needed = pairs(program, reorderings(&trace.run));
            (blame(needed.len(), is_sc_known, trace.is_whole()), needed)
        };
        ExplainedFailure { sentence: failure.sentence(), reason, run: trace.steps, reorderings: needed }
    };
    Some((found.listed.iter().map(explain).collect(), found.count))
}

/// The reason for a failure that was not found on SC.
fn blame(pairs: usize, is_sc_known: bool, is_whole: bool) -> String {
    let on_sc = if is_sc_known { "That cannot happen on SC. " } else { "" };
    match pairs {
        0 if is_whole => format!("{on_sc}The run reorders no two accesses that another thread sees."),
        0 => format!("{on_sc}The run is too long to look for reorderings in."),
        1 => format!("{on_sc}The run needs this reordering:"),
        _ => format!("{on_sc}The run needs these reorderings:"),
    }
}
