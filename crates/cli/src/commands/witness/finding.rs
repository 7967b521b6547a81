//! The search for a run that is worth showing.

use std::fmt::Write;

use fencepost_answers::models::NamedModel;
use fencepost_answers::subject::Subject;
use fencepost_answers::trace::Trace;
use fencepost_answers::verdict::{Summary, Verdict, has_assertions};
use fencepost_answers::words::counted;
use fencepost_core::explore::Outcome;
use fencepost_core::program::Quantifier;
use fencepost_core::{Bound, Program, Search, Value};

use crate::failures::{self, TracedFailure};
use crate::options::SearchFlags;
use crate::states::StateWriter;

/// What a search for a witness came to.
pub struct Finding {
    /// The answer, in a sentence.
    pub headline: String,
    witness: Option<Trace>,
    /// The final state that the witness ends in.
    pub state: Option<Vec<Value>>,
    pub failures: Vec<TracedFailure>,
    /// What cut the search before it found a witness.
    pub bound: Option<Bound>,
}

impl Finding {
    pub fn of(subject: &Subject, model: &NamedModel, flags: &SearchFlags) -> Finding {
        let (search, outcome) = search(subject, flags);
        let summary = Summary::of(subject, &search, failures::MOST_TOLD);
        let witness = outcome.as_ref().map(|outcome| Trace::of(subject, &search, outcome.witness));
        let state = outcome.map(|outcome| outcome.values);
        let program = subject.program();
        let mut headline =
            format!("{} on {}: {}", program.name, model.name, answer(program, &summary, state.as_deref()));
        let mut failures = TracedFailure::all(subject, &search, &summary.failures);
        // Undefined behaviour is the run to show, before any other failure.
        failures.sort_by_key(|traced| !traced.failure.cause.is_undefined_on(subject));
        match failures.first() {
            Some(traced) if witness.is_none() => _ = write!(headline, " In this run, {}.", traced.failure.message()),
            Some(_) if summary.failures.is_undefined => {
                headline.push_str(" But the program has undefined behaviour, so it may do anything.");
            }
            _ => {}
        }
        let bound = summary.bound.filter(|_| witness.is_none());
        Finding { headline, witness, state, failures, bound }
    }

    /// The run to show.
    pub fn trace(&self) -> Option<&Trace> {
        self.witness.as_ref().or(self.failures.first().map(|traced| &traced.trace))
    }
}

/// Stops at the first witness, unless an assertion could yet fail, or a race be found.
fn search(subject: &Subject, flags: &SearchFlags) -> (Search, Option<Outcome>) {
    let program = subject.program();
    let may_fail = has_assertions(program) || subject.model().descriptor().is_language;
    let mut search = subject.search(flags.options());
    let mut seen = 0;
    let mut found = None;
    flags.drive(|budget| {
        let is_over = search.advance(budget);
        if let (Some(condition), None) = (&program.condition, &found) {
            found = search
                .outcomes_from(seen)
                .inspect(|_| seen += 1)
                .find(|outcome| condition.is_witnessed_by(&outcome.values));
        }
        is_over || (found.is_some() && !may_fail)
    });
    (search, found)
}

fn answer(program: &Program, summary: &Summary, state: Option<&[Value]>) -> String {
    let Some(condition) = &program.condition else {
        let all_clear =
            if summary.verdict() == Verdict::Ok { ", and no run breaks an assertion or deadlocks" } else { "" };
        return format!("there is no condition to meet{all_clear}.");
    };
    let states = counted(summary.outcomes, "final state");
    let claim = fencepost_syntax::logged_condition(program);
    let verb = if condition.quantifier == Quantifier::Exists { "meets" } else { "breaks" };
    match (state, summary.bound) {
        (Some(values), _) => {
            format!("this run {verb} {claim}, and ends with {}", StateWriter::new(program).line(values))
        }
        (None, Some(_)) => {
            format!("no run that {verb} {claim} was found before a bound cut the search, among {states}.")
        }
        (None, None) => format!("no run {verb} {claim}. The search was complete, and found {states}."),
    }
}
