//! `fencepost run`

mod against;
mod answer;
mod expect;
mod grid;
mod log;

use std::num::NonZero;
use std::path::PathBuf;

use clap::Args;
use fencepost_answers::models::{self, NamedModel};

use self::against::SavedLog;
use self::answer::Answer;
use self::expect::Expected;
use crate::diagnostic::Diagnostic;
use crate::input::Test;
use crate::json;
use crate::options::{ModelFlags, SearchFlags};
use crate::output::Reply;
use crate::suite::Suite;

/// Print every final state of each test, in herd7's log format
///
/// With several models, as in `--model sc,tso` or `--model all`, it prints a grid of states against
/// models. Failed assertions, deadlocks and hangs go to standard error, each with its run.
#[derive(Args)]
#[command(after_help = "Examples:
  fencepost run --model tso SB.lit
  fencepost run --model sc,tso,pso MP.lit
  fencepost run --model pso --expect sc queue.lit
  fencepost run --timeout 10 --against herd.log tests/")]
pub struct Arguments {
    /// A test, a folder of tests, one of herd's @list files, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    model: ModelFlags,
    /// Compare with a saved log: herd7's must have the same states, and litmus7's none that the model forbids
    #[arg(long, value_name = "LOG")]
    against: Option<PathBuf>,
    /// Exit with 1 unless every test is as expected
    #[arg(long, value_enum, value_name = "WHAT")]
    expect: Option<Expected>,
    /// How many tests to run at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    #[command(flatten)]
    search: SearchFlags,
}

/// What every test of a batch shares.
struct Plan<'a> {
    /// None means each test's own default.
    models: Vec<NamedModel>,
    flags: &'a SearchFlags,
    saved: Option<SavedLog>,
    expected: Option<Expected>,
    json: bool,
}

impl Arguments {
    pub fn execute(&self, json: bool) -> Result<Reply, Diagnostic> {
        let saved = self.against.as_deref().map(SavedLog::read).transpose()?;
        let plan = Plan { models: self.model.several()?, flags: &self.search, saved, expected: self.expect, json };
        let suite = Suite { paths: &self.paths, jobs: self.jobs, json };
        Ok(suite.print(|test| plan.run(test), |last| plan.saved.iter().for_each(|saved| saved.conclude(last))))
    }
}

impl Plan<'_> {
    fn run(&self, test: &Test) -> Reply {
        let models = if self.models.is_empty() {
            std::slice::from_ref(models::default_for(test.program.dialect))
        } else {
            &self.models
        };
        let mut reply = test.reply();
        if self.models.is_empty() {
            test.note_default(&models[0], &mut reply);
        }
        let answers: Vec<_> = models.iter().map(|model| self.answer(test, model, &mut reply)).collect();
        reply.out = match &answers[..] {
            _ if self.json => {
                let record = |(model, answer): (&NamedModel, &Result<Answer<'_>, Diagnostic>)| match answer {
                    Ok(answer) => answer.to_json(self.flags),
                    Err(diagnostic) => {
                        let mut record = diagnostic.to_json();
                        record["model"] = model.name.as_str().into();
                        json::text(&record)
                    }
                };
                models.iter().zip(&answers).map(record).collect::<Vec<_>>().join(",\n")
            }
            [Ok(answer)] => log::block(answer),
            [Err(_)] => String::new(),
            _ => grid::text(test, models, &answers),
        };
        reply
    }

    /// Searches, and adds to the reply whatever belongs on standard error.
    fn answer<'t>(&self, test: &'t Test, model: &'t NamedModel, reply: &mut Reply) -> Result<Answer<'t>, Diagnostic> {
        let mut answer = Answer::of(test, model, self.flags).inspect_err(|diagnostic| reply.refuse(diagnostic))?;
        // A grid has room to name what went wrong, but not to tell each model's run.
        answer.remark(self.flags, self.models.len() <= 1, reply);
        if let Some(saved) = &self.saved {
            answer.comparison = saved.compare(&answer, reply);
        }
        answer.expectation = self.expected.map(|expected| expected.check(&answer, self.flags, reply));
        Ok(answer)
    }
}
