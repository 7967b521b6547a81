//! `fencepost check`

use std::fmt::Write;
use std::num::NonZero;
use std::path::PathBuf;

use clap::Args;
use fencepost_answers::models::{self, NamedModel};
use fencepost_answers::subject;
use fencepost_answers::trace::Trace;
use fencepost_answers::verdict::{Failure, Summary, Verdict};
use fencepost_core::program::Quantifier;
use serde_json::json;

use crate::diagnostic::Diagnostic;
use crate::input::{self, Test};
use crate::options::{ModelFlags, SearchFlags};
use crate::output::{Exit, Reply};
use crate::suite::Suite;
use crate::{failures, json};

/// Say whether each program can race, misuse memory, fail an assertion, deadlock or hang
///
/// It prints `PATH: VERDICT` for each, then a run that shows the fault. The verdict is the first that
/// applies of race, memory, assertion, deadlock and hang, which all exit with 1; else bounded, or ok.
/// A test's exists, forbidden or forall plays no part: `run --expect` checks that.
#[derive(Args)]
#[command(after_help = "Examples:
  fencepost check --model tso peterson.lit
  fencepost check --json tests/")]
pub struct Arguments {
    /// A program, a folder of them, one of herd's @list files, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    model: ModelFlags,
    /// How many programs to check at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    #[command(flatten)]
    search: SearchFlags,
}

/// What the search of one program found.
struct Checked<'a> {
    test: &'a Test,
    model: &'a NamedModel,
    summary: Summary,
    /// A run to the gravest failure.
    trace: Option<Trace>,
}

impl Arguments {
    pub fn execute(&self, json: bool) -> Result<Reply, Diagnostic> {
        let chosen = self.model.single()?;
        let answer = |test: &Test| {
            self.check(test, chosen.as_ref(), json).unwrap_or_else(|diagnostic| Reply::refusal(&diagnostic, json))
        };
        Ok(Suite { paths: &self.paths, jobs: self.jobs, json }.print(answer, |_| {}))
    }

    fn check(&self, test: &Test, chosen: Option<&NamedModel>, json: bool) -> Result<Reply, Diagnostic> {
        let model = chosen.unwrap_or_else(|| models::default_for(test.program.dialect));
        let subject = test.on(model)?;
        let search = self.search.search(&subject);
        let summary = Summary::of(&subject, &search, failures::MOST_TOLD);
        let trace = summary.failures.gravest().map(|failure| Trace::of(&subject, &search, failure.witness));
        let checked = Checked { test, model, summary, trace };

        let mut reply = test.reply();
        if chosen.is_none() {
            test.note_default(model, &mut reply);
        }
        reply.out = if json { checked.to_json(&self.search) } else { checked.text() };
        if checked.summary.verdict().is_failure() {
            reply.exit = Exit::Failed;
        }
        if let Some(bound) = checked.summary.bound {
            reply.note(Exit::Bounded, &test.remark(model, &self.search.describe(bound)));
        }
        if checked.hides_broken_condition() {
            let remark = "a final state breaks the condition, which `check` does not judge; `witness` shows its run";
            reply.note(Exit::Complete, &test.remark(model, remark));
        }
        Ok(reply)
    }
}

impl Checked<'_> {
    /// Whether `ok` could be taken to mean that a `forbidden` or a `forall` holds, when it does not.
    fn hides_broken_condition(&self) -> bool {
        let condition = self.test.program.condition.as_ref();
        let is_claim = condition.is_some_and(|condition| condition.quantifier != Quantifier::Exists);
        is_claim && self.summary.asked_for > 0 && self.summary.verdict() == Verdict::Ok
    }

    /// The line and the column that a failure is blamed on.
    fn position(&self, failure: &Failure) -> Option<(u32, u32)> {
        failure.places.first().map(|place| (place.line, subject::column(&self.test.source, place.span.start)))
    }

    /// The verdict, the gravest failure with its run, then a line for each other one.
    fn text(&self) -> String {
        let file = input::shown(&self.test.path);
        let mut text = format!("{file}: {}\n", self.summary.verdict().name());
        let located = |failure: &Failure| {
            let position = self.position(failure).map(|(line, column)| format!(":{line}:{column}"));
            format!("{file}{}: on {}, {}", position.unwrap_or_default(), self.model.name, failure.message())
        };
        let failures = &self.summary.failures;
        if let Some((gravest, trace)) = failures.gravest().zip(self.trace.as_ref()) {
            _ = write!(text, "{}:\n{}", located(gravest), trace.text());
            for other in failures.listed.iter().filter(|&other| other != gravest) {
                _ = writeln!(text, "{}", located(other));
            }
        }
        if let Some(untold) = failures::untold(failures) {
            _ = writeln!(text, "  {untold}");
        }
        text
    }

    fn to_json(&self, flags: &SearchFlags) -> String {
        let (line, column) = self.summary.failures.gravest().and_then(|failure| self.position(failure)).unzip();
        json::text(&json!({
            "file": input::shown(&self.test.path),
            "model": self.model.name,
            "verdict": self.summary.verdict().name(),
            "message": self.summary.message(),
            "line": line,
            "column": column,
            "steps": self.trace.as_ref().map_or(json!([]), json::steps),
            // A litmus test has final states, and prints no text.
            "outputs": [],
            "bound": json::bound(self.summary.bound, flags),
            "warnings": Vec::from_iter(self.test.warnings.iter().map(Diagnostic::details)),
        }))
    }
}
