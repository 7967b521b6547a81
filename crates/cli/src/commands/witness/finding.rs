//! The search for a run that is worth showing.

use std::fmt::Write;

use fencepost_answers::models::NamedModel;
use fencepost_answers::words::counted;
use fencepost_core::explore::Outcome;
use fencepost_core::program::{Op, Quantifier};
use fencepost_core::{Bound, Model, Search, Value};

use crate::input::Test;
use crate::options::SearchFlags;
use crate::states::StateWriter;
use crate::telling::{Mishap, Story};

/// What a search for a witness came to.
pub struct Finding {
    /// The answer, in a sentence.
    pub headline: String,
    witness: Option<Story>,
    /// The final state that the witness ends in.
    pub state: Option<Vec<Value>>,
    pub mishaps: Vec<Mishap>,
    /// What cut the search before it found a witness.
    pub bound: Option<Bound>,
}

impl Finding {
    pub fn of(test: &Test, model: &NamedModel, flags: &SearchFlags) -> Finding {
        let (search, outcome) = search(test, model.model, flags);
        let witness = outcome.as_ref().map(|outcome| Story::of(test, model.model, &search, outcome.witness));
        let (mishaps, bound) = (Mishap::all(test, model.model, &search), search.bound().filter(|_| witness.is_none()));
        let mut headline =
            format!("{} on {}: {}", test.program.name, model.name, answer(test, &search, outcome.as_ref()));
        if let Some(mishap) = mishaps.first().filter(|_| witness.is_none()) {
            _ = write!(headline, " In this run, {}.", mishap.cause());
        }
        Finding { headline, witness, state: outcome.map(|outcome| outcome.values), mishaps, bound }
    }

    /// The run to show.
    pub fn story(&self) -> Option<&Story> {
        self.witness.as_ref().or(self.mishaps.first().map(|mishap| &mishap.story))
    }
}

/// Stops at the first witness, unless there are assertions that could yet fail.
fn search(test: &Test, model: Model, flags: &SearchFlags) -> (Search, Option<Outcome>) {
    let program = &test.program;
    let asserts = program
        .threads
        .iter()
        .flat_map(|thread| &thread.code)
        .any(|instruction| matches!(instruction.op, Op::Assert(_)));
    let (mut search, mut seen, mut found) = (Search::new(program, model, flags.options()), 0, None);
    flags.drive(|budget| {
        let is_over = search.advance(budget);
        if let (Some(condition), None) = (&program.condition, &found) {
            found = search
                .outcomes_from(seen)
                .inspect(|_| seen += 1)
                .find(|outcome| condition.is_witnessed_by(&outcome.values));
        }
        is_over || (found.is_some() && !asserts)
    });
    (search, found)
}

fn answer(test: &Test, search: &Search, outcome: Option<&Outcome>) -> String {
    let (program, states) = (&test.program, counted(search.outcomes_from(0).len(), "final state"));
    let Some(condition) = &program.condition else {
        let is_clean = search.faults().is_empty() && search.deadlocks().is_empty() && search.bound().is_none();
        return format!(
            "there is no condition to meet{}.",
            if is_clean { ", and no run breaks an assertion or deadlocks" } else { "" }
        );
    };
    let claim = fencepost_syntax::logged_condition(program);
    let verb = if condition.quantifier == Quantifier::Exists { "meets" } else { "breaks" };
    match (outcome, search.bound()) {
        (Some(outcome), _) => {
            format!("this run {verb} {claim}, and ends with {}", StateWriter::new(program).line(&outcome.values))
        }
        (None, Some(_)) => {
            format!("no run that {verb} {claim} was found before a bound cut the search, among {states}.")
        }
        (None, None) => format!("no run {verb} {claim}. The search was complete, and found {states}."),
    }
}
