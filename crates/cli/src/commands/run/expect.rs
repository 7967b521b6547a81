//! `fencepost run --expect`

use clap::ValueEnum;
use fencepost_answers::trace::Trace;
use fencepost_answers::why::{self, Surprise};
use fencepost_answers::words::counted;
use fencepost_core::analysis::expect::Expectation;
use serde::Serialize;

use super::answer::Answer;
use crate::options::SearchFlags;
use crate::output::{Exit, Reply};

/// The most surprises that are told on standard error.
const MOST_TOLD: usize = 5;

#[derive(Clone, Copy, ValueEnum)]
pub enum Expected {
    /// Only the final states that sc has
    Sc,
    /// Some final state passes the condition's test
    Allowed,
    /// No final state passes it
    Forbidden,
}

/// How an expectation fared.
#[derive(Serialize)]
pub struct Outcome {
    /// None if a bound kept it from being known.
    met: Option<bool>,
    message: String,
}

impl Expected {
    /// Adds to the reply whatever is not as expected.
    pub fn check(self, answer: &Answer<'_>, flags: &SearchFlags, reply: &mut Reply) -> Outcome {
        let is_complete = answer.report.bound.is_none();
        let passing = format!("the condition's test is passed by {}", counted(answer.passing, "final state"));
        let (met, message) = match self {
            _ if answer.summary.failures.is_undefined => {
                (Some(false), "the program's behaviour is undefined, so nothing can be expected of it".to_owned())
            }
            Expected::Sc => only_sc(answer, flags),
            _ if answer.test.program.condition.is_none() => {
                (Some(false), "there is no condition to be allowed or forbidden".to_owned())
            }
            Expected::Allowed => ((is_complete || answer.passing > 0).then_some(answer.passing > 0), passing),
            Expected::Forbidden => ((is_complete || answer.passing > 0).then_some(answer.passing == 0), passing),
        };
        let mut say =
            |exit, verdict: &str| reply.note(exit, &answer.test.remark(answer.model, &format!("{verdict}: {message}")));
        match met {
            Some(true) => {}
            Some(false) => say(Exit::Failed, "the expectation is not met"),
            None => say(Exit::Bounded, "it is not known whether the expectation is met"),
        }
        Outcome { met, message }
    }
}

fn only_sc(answer: &Answer<'_>, flags: &SearchFlags) -> (Option<bool>, String) {
    let program = &answer.test.program;
    let model = answer.model.model;
    let found = flags.answer(why::expect(program, model, Expectation::Sc, flags.options()));
    let told = |surprise: &Surprise| {
        let pairs: String = surprise.reorderings.iter().map(|pair| format!("  {}\n", pair.sentence)).collect();
        format!(
            "\n{}, which sc forbids:\n{pairs}{}",
            surprise.text,
            Trace::new(program, model, surprise.run.clone()).text().trim_end()
        )
    };
    match (found.surprise_count, found.bound) {
        (0, Some(bound)) => (None, flags.describe(bound)),
        (0, None) => (Some(true), found.sentence),
        _ => (
            Some(false),
            found.sentence.clone() + &found.surprises.iter().take(MOST_TOLD).map(told).collect::<String>(),
        ),
    }
}
