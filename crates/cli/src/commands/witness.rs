//! `fencepost witness`

use std::fmt::Write;
use std::path::PathBuf;

use clap::Args;
use fencepost_core::explore::Outcome;
use fencepost_core::model::Stores;
use fencepost_core::program::{Op, Quantifier};
use fencepost_core::{Bound, Model, Run, Search};
use fencepost_syntax::models::NamedModel;
use serde_json::json;

use super::run::StateWriter;
use crate::complaint::Complaint;
use crate::input::Test;
use crate::json::{self, State};
use crate::options::{ModelFlags, SearchFlags};
use crate::output::{Exit, Reply, counted, table};
use crate::telling::{self, Mishap};

/// Show a run that meets the condition, or say why there is none
///
/// For `forbidden` and `forall` the run is a counterexample. Failing that, it is one that breaks an
/// `assert` or deadlocks.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  fencepost witness --model tso SB.lit\n  fencepost witness --model tso --format svg SB.lit > SB.svg"
)]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    search: SearchFlags,
}

impl Arguments {
    pub fn execute(&self, json: bool) -> Result<Reply, Complaint> {
        let test = Test::read(&self.file)?;
        let model = self.model.one(&test)?;
        let (finding, mut reply) = (Finding::of(&test, &model, &self.search), test.reply());
        for mishap in &finding.mishaps {
            reply.note(mishap.exit(), &test.remark(&model, &mishap.cause()));
        }
        if let Some(bound) = finding.bound {
            reply.note(Exit::Bounded, &test.remark(&model, &self.search.describe(bound)));
        }
        reply.out =
            if json { json::text(&self.to_json(&test, &model, &finding)) + "\n" } else { text(&finding, model.model) };
        Ok(reply)
    }

    fn to_json(&self, test: &Test, model: &NamedModel, finding: &Finding) -> serde_json::Value {
        let (program, names) = (&*test.program, &json::observed_names(&test.program));
        let values = finding.run().and_then(Run::outcome);
        json!({
            "test": program.name,
            "model": model.name,
            "found": finding.run().is_some(),
            "message": finding.headline,
            "state": values.as_ref().map(|values| State { program, names, values }),
            "steps": finding.run().map(telling::steps_json),
            "sequences": finding.run().and_then(|run| sequences(run, model.model)),
            "faults": Vec::from_iter(finding.mishaps.iter().map(Mishap::to_json)),
            "bound": json::bound(finding.bound, &self.search),
        })
    }
}

/// What a search for a witness came to.
pub struct Finding {
    /// The answer, in a sentence.
    pub headline: String,
    witness: Option<Run>,
    mishaps: Vec<Mishap>,
    /// What cut the search before it found a witness.
    pub bound: Option<Bound>,
}

impl Finding {
    pub fn of(test: &Test, model: &NamedModel, flags: &SearchFlags) -> Finding {
        let (search, outcome) = search(test, model.model, flags);
        let witness = outcome.as_ref().map(|outcome| telling::replay(test, model.model, &search, outcome.witness));
        let (mishaps, bound) = (Mishap::all(test, model.model, &search), search.bound().filter(|_| witness.is_none()));
        let mut headline =
            format!("{} on {}: {}", test.program.name, model.name, answer(test, &search, outcome.as_ref()));
        if let Some(mishap) = mishaps.first().filter(|_| witness.is_none()) {
            _ = write!(headline, " In this run, {}.", mishap.cause());
        }
        Finding { headline, witness, mishaps, bound }
    }

    /// The run to show.
    pub fn run(&self) -> Option<&Run> {
        self.witness.as_ref().or(self.mishaps.first().map(|mishap| &mishap.run))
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

/// One sequence for each thread, where stores are not atomic and so no single sequence explains a run.
fn sequences(run: &Run, model: Model) -> Option<Vec<Vec<String>>> {
    matches!(model, Model::Rules(rules) if rules.stores != Stores::Atomic).then(|| telling::sequences(run))
}

fn text(finding: &Finding, model: Model) -> String {
    let mut text = format!("{}\n", finding.headline);
    let Some(run) = finding.run() else {
        return text;
    };
    _ = write!(text, "\n{}", telling::steps(run));
    if let Some(mut columns) = sequences(run, model) {
        columns
            .iter_mut()
            .zip(&run.program().threads)
            .for_each(|(column, thread)| column.insert(0, thread.name.clone()));
        let row = |index: usize| {
            [String::new()]
                .into_iter()
                .chain(columns.iter().map(|column| column.get(index).cloned().unwrap_or_default()))
                .collect()
        };
        let rows: Vec<Vec<String>> = (0..columns.iter().map(Vec::len).max().unwrap_or(0)).map(row).collect();
        _ = write!(text, "\nStores are not atomic here, so each thread saw a sequence of its own:\n\n{}", table(&rows));
    }
    text
}
