//! `fencepost run`

mod against;
mod answer;
mod expect;
mod grid;
mod log;

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use fencepost_answers::models::{self, NamedModel};
use fencepost_answers::words::counted;

use self::against::SavedLog;
use self::answer::Answer;
use self::expect::Expected;
use crate::diagnostic::Diagnostic;
use crate::input::Test;
use crate::options::{ModelFlags, SearchFlags};
use crate::output::{Exit, Reply};
use crate::{batch, json, paths};

/// Print every final state of each test, in herd7's log format
///
/// With several models, as in `--model sc,tso` or `--model all`, it prints a grid of states against
/// models. Failed assertions and deadlocks go to standard error, each with its run.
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
        let start = Instant::now();
        let saved = self.against.as_deref().map(SavedLog::read).transpose()?;
        let plan = Plan { models: self.model.several()?, flags: &self.search, saved, expected: self.expect, json };
        let entries = paths::expand(&self.paths);
        let printed = batch::print_all(entries.len(), self.jobs, |index| {
            let test = entries[index].as_ref().map_err(Diagnostic::clone).and_then(|path| Test::read(path));
            let mut reply = test.map_or_else(|diagnostic| Reply::refusal(&diagnostic, json), |test| plan.run(&test));
            if json {
                let (before, after) =
                    (if index == 0 { "[\n" } else { "" }, if index + 1 == entries.len() { "\n]\n" } else { ",\n" });
                reply.out = format!("{before}{}{after}", reply.out.trim_end());
            }
            reply
        });
        let exits = match printed {
            Ok(exits) => exits,
            Err(exit) => return Ok(Reply { exit, ..Reply::default() }),
        };
        let mut last = Reply { exit: exits.iter().copied().max().unwrap_or_default(), ..Reply::default() };
        plan.saved.iter().for_each(|saved| saved.conclude(&mut last));
        if entries.len() > 1 || entries[0].as_ref().is_ok_and(|path| *path != self.paths[0]) {
            last.note(Exit::Complete, &summary(&exits, start));
        }
        Ok(last)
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
        test.check(model).inspect_err(|diagnostic| reply.refuse(diagnostic))?;
        let mut answer = Answer::of(test, model, self.flags);
        // A grid has room to name what went wrong, but not to tell each model's run.
        answer.remark(self.flags, self.models.len() <= 1, reply);
        if let Some(saved) = &self.saved {
            answer.comparison = saved.compare(&answer, reply);
        }
        answer.expectation = self.expected.map(|expected| expected.check(&answer, self.flags, reply));
        Ok(answer)
    }
}

fn summary(exits: &[Exit], start: Instant) -> String {
    let words = [
        (Exit::Complete, "complete"),
        (Exit::Failed, "failed"),
        (Exit::Bounded, "cut by a bound"),
        (Exit::BadInput, "refused"),
    ];
    let counts = words.map(|(kind, word)| (exits.iter().filter(|&&exit| exit == kind).count(), word));
    let parts: Vec<_> =
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, word)| format!("{count} {word}")).collect();
    format!("{} in {:.2} s: {}", counted(exits.len(), "test"), start.elapsed().as_secs_f64(), parts.join(", "))
}
