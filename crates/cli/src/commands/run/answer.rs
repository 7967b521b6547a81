//! What one model says of one test.

use std::time::Instant;

use fencepost_answers::models::NamedModel;
use fencepost_core::Report;
use serde::Serialize;

use super::against::Comparison;
use super::expect;
use crate::diagnostic::Diagnostic;
use crate::input::{self, Test};
use crate::json::{self, State};
use crate::options::SearchFlags;
use crate::output::{Exit, Reply};
use crate::telling::Mishap;

pub struct Answer<'t> {
    pub test: &'t Test,
    pub model: &'t NamedModel,
    pub report: Report,
    pub mishaps: Vec<Mishap>,
    untold: Option<String>,
    /// How many final states pass the condition's test. With no condition, all do.
    pub passing: usize,
    pub failing: usize,
    pub seconds: f64,
    pub comparison: Option<Comparison>,
    pub expectation: Option<expect::Outcome>,
}

impl<'t> Answer<'t> {
    pub fn of(test: &'t Test, model: &'t NamedModel, flags: &SearchFlags) -> Answer<'t> {
        let start = Instant::now();
        let search = flags.search(test, model.model);
        let report = search.report();
        let (passing, failing) =
            test.program.condition.as_ref().map_or((report.outcomes.len(), 0), |condition| report.tally(condition));
        let mishaps = Mishap::all(test, model.model, &search);
        Answer {
            test,
            model,
            report,
            mishaps,
            untold: Mishap::untold(&search),
            passing,
            failing,
            seconds: start.elapsed().as_secs_f64(),
            comparison: None,
            expectation: None,
        }
    }

    pub fn holds(&self) -> bool {
        self.test.program.condition.as_ref().is_none_or(|condition| condition.holds(self.passing, self.failing))
    }

    /// herd7's verdict line.
    pub fn verdict(&self) -> &'static str {
        match (self.report.bound, self.holds()) {
            (None, true) => "Ok",
            (None, false) => "No",
            (Some(_), true) => "Loop Ok",
            (Some(_), false) => "Loop No",
        }
    }

    /// herd7's word for how often the condition's test is passed.
    pub fn observation(&self) -> &'static str {
        match (self.passing, self.failing) {
            (0, _) => "Never",
            (_, 0) => "Always",
            _ => "Sometimes",
        }
    }

    /// Tells of faults, deadlocks and bounds, and explains an empty answer.
    pub fn remark(&self, flags: &SearchFlags, with_runs: bool, reply: &mut Reply) {
        let mut say = |exit, remark: &str| reply.note(exit, &self.test.remark(self.model, remark));
        for mishap in &self.mishaps {
            say(
                mishap.exit(),
                &if with_runs { format!("{}:\n{}", mishap.cause(), mishap.story.text()) } else { mishap.cause() },
            );
        }
        self.untold.iter().for_each(|untold| say(Exit::Complete, untold));
        match self.report.bound {
            Some(bound) => say(Exit::Bounded, &flags.describe(bound)),
            None if self.report.outcomes.is_empty() && self.mishaps.is_empty() => {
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
        let (program, names) = (&*self.test.program, &json::observed_names(&self.test.program));
        json::text(&Record {
            file: input::shown(&self.test.path),
            test: &program.name,
            model: &self.model.name,
            condition: fencepost_syntax::logged_condition(program),
            ok: self.holds(),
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
            faults: self.mishaps.iter().map(Mishap::to_json).collect(),
            bound: json::bound(self.report.bound, flags),
            warnings: self.test.warnings.iter().map(Diagnostic::details).collect(),
            against: self.comparison.as_ref(),
            expectation: self.expectation.as_ref(),
            explored: self.report.states,
            seconds: self.seconds,
        })
    }
}
