//! What one model says of one test.

use std::time::Instant;

use fencepost_answers::models::NamedModel;
use fencepost_answers::verdict::{Summary, Verdict};
use fencepost_core::Report;
use serde::Serialize;

use super::against::Comparison;
use super::expect;
use crate::diagnostic::Diagnostic;
use crate::failures::{self, TracedFailure};
use crate::input::{self, Test};
use crate::json::{self, State};
use crate::options::SearchFlags;
use crate::output::{Exit, Reply};

pub struct Answer<'t> {
    pub test: &'t Test,
    pub model: &'t NamedModel,
    pub report: Report,
    pub summary: Summary,
    failures: Vec<TracedFailure>,
    /// How many final states pass the condition's test. With no condition, all do.
    pub passing: usize,
    pub failing: usize,
    pub seconds: f64,
    pub comparison: Option<Comparison>,
    pub expectation: Option<expect::Outcome>,
}

impl<'t> Answer<'t> {
    pub fn of(test: &'t Test, model: &'t NamedModel, flags: &SearchFlags) -> Result<Answer<'t>, Diagnostic> {
        let start = Instant::now();
        let subject = test.on(model)?;
        let search = flags.search(&subject);
        let summary = Summary::of(&subject, &search, failures::MOST_TOLD);
        let (passing, failing) = summary.tally(&test.program);
        Ok(Answer {
            test,
            model,
            report: search.report(),
            failures: TracedFailure::all(&subject, &search, &summary.failures),
            summary,
            passing,
            failing,
            seconds: start.elapsed().as_secs_f64(),
            comparison: None,
            expectation: None,
        })
    }

    /// herd7's verdict line.
    pub fn verdict(&self) -> String {
        self.summary.logged_verdict(&self.test.program)
    }

    /// herd7's word for how often the condition's test is passed.
    pub fn observation(&self) -> &'static str {
        self.summary.observation(&self.test.program)
    }

    /// Tells of faults, deadlocks, hangs and bounds, and explains an empty answer.
    pub fn remark(&self, flags: &SearchFlags, with_runs: bool, reply: &mut Reply) {
        let mut say = |exit, remark: &str| reply.note(exit, &self.test.remark(self.model, remark));
        for traced in &self.failures {
            let run = if with_runs { format!(":\n{}", traced.trace.text()) } else { String::new() };
            say(traced.exit(), &format!("{}{run}", traced.failure.message()));
        }
        failures::untold(&self.summary.failures).iter().for_each(|untold| say(Exit::Complete, untold));
        // A fault or a deadlock explains an empty answer by itself.
        let only_hangs = self.failures.iter().all(|traced| traced.failure.cause.verdict() == Verdict::Hang);
        match self.report.bound {
            Some(bound) => say(Exit::Bounded, &flags.describe(bound)),
            None if self.report.outcomes.is_empty() && only_hangs => {
                say(
                    Exit::Complete,
                    "there is no final state: every run loops for ever, or is dropped by an `assume` or a filter",
                );
            }
            None => {}
        }
    }

    pub fn to_json(&self, flags: &SearchFlags) -> String {
        #[derive(Serialize)]
        struct Record<'a> {
            file: String,
            test: &'a str,
            model: &'a str,
            condition: String,
            ok: bool,
            #[serde(skip_serializing_if = "std::ops::Not::not")]
            undefined: bool,
            complete: bool,
            observation: &'static str,
            passing: usize,
            failing: usize,
            states: Vec<State<'a>>,
            faults: Vec<serde_json::Value>,
            bound: serde_json::Value,
            warnings: Vec<serde_json::Value>,
            #[serde(skip_serializing_if = "Option::is_none")]
            against: Option<&'a Comparison>,
            #[serde(skip_serializing_if = "Option::is_none")]
            expectation: Option<&'a expect::Outcome>,
            explored: usize,
            seconds: f64,
        }
        let program = &*self.test.program;
        let names = &json::observed_names(program);
        let undefined = self.summary.failures.is_undefined;
        json::text(&Record {
            file: input::shown(&self.test.path),
            test: &program.name,
            model: &self.model.name,
            condition: fencepost_syntax::logged_condition(program),
            ok: self.summary.holds(program) && !undefined,
            undefined,
            complete: self.report.bound.is_none(),
            observation: self.observation(),
            passing: self.passing,
            failing: self.failing,
            states: self
                .report
                .outcomes
                .iter()
                .map(|outcome| State { program, names, values: &outcome.values })
                .collect(),
            faults: self.failures.iter().map(TracedFailure::to_json).collect(),
            bound: json::bound(self.report.bound, flags),
            warnings: self.test.warnings.iter().map(Diagnostic::details).collect(),
            against: self.comparison.as_ref(),
            expectation: self.expectation.as_ref(),
            explored: self.report.states,
            seconds: self.seconds,
        })
    }
}
