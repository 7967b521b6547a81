//! `fencepost races`

use std::fmt::Write;
use std::path::PathBuf;

use clap::Args;
use fencepost_answers::models::NamedModel;
use fencepost_answers::races::{Answer, Races, races};
use fencepost_answers::trace::Trace;
use fencepost_core::analysis::races::{Access, Verdict};
use fencepost_core::{Model, Program, Step};
use serde_json::json;

use crate::diagnostic::Diagnostic;
use crate::input::{self, Test};
use crate::json;
use crate::options::{SearchFlags, find_model};
use crate::output::{Exit, Reply};

/// Look for a data race, and check the barrier condition
///
/// The first line is `race-free`, or starts with `race:` or `unknown:`. Both questions are about the
/// program's sequentially consistent runs, so no model is needed. On rc11 or cpp20, and for a
/// program with orderings, a race is a data race as C++ defines it.
#[derive(Args)]
#[command(after_help = "Example:\n  fencepost races counter.lit")]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    /// rc11 or cpp20, whose data races to look for [default: cpp20 for a program with orderings]
    #[arg(short, long, value_name = "M")]
    model: Option<String>,
    #[command(flatten)]
    search: SearchFlags,
}

impl Arguments {
    pub fn execute(&self, json: bool) -> Result<Reply, Diagnostic> {
        let test = Test::read(&self.file)?;
        let model = self.model.as_deref().map_or(Ok(NamedModel::of(Model::SC)), find_model)?;
        let answer = self.search.answer(races(&test.on(&model)?, self.search.options()));
        let mut reply = test.reply();
        if let Some(bound) = answer.race.verdict.bound().or(answer.barrier.verdict.bound()) {
            reply.note(Exit::Bounded, &format!("{}: {}", input::shown(&test.path), self.search.describe(bound)));
        }
        reply.out = if json { json::text(&self.to_json(&test, &answer)) + "\n" } else { text(&test, &answer) };
        Ok(reply)
    }

    fn to_json(&self, test: &Test, Races { race, barrier }: &Races) -> serde_json::Value {
        let pair = |accesses: &[Access; 2]| accesses.each_ref().map(|one| access(&test.program, one));
        let race = self.verdict(
            race,
            |race| json!({ "accesses": pair(&race.accesses), "steps": json::steps(&trace(test, race.model, &race.run)) }),
        );
        let barrier = self.verdict(barrier, |stretch| {
            json!({ "races": stretch.races.each_ref().map(pair), "start": stretch.start, "steps": json::steps(&trace(test, Model::SC, &stretch.run)) })
        });
        json!({ "test": test.program.name, "race_free": race, "barrier_condition": barrier })
    }

    fn verdict<T>(&self, answer: &Answer<T>, violation: impl Fn(&T) -> serde_json::Value) -> serde_json::Value {
        let verdict = &answer.verdict;
        json!({
            "holds": verdict.bound().is_none().then(|| verdict.holds()),
            "message": answer.sentence,
            "guarantee": answer.guarantee,
            "violation": verdict.violation().map(violation),
            "bound": json::bound(verdict.bound(), &self.search),
        })
    }
}

fn trace(test: &Test, model: Model, steps: &[Step]) -> Trace {
    Trace::new(&test.program, model, steps.to_vec())
}

fn access(program: &Program, access: &Access) -> serde_json::Value {
    let location = program.location_name(access.location);
    json!({ "thread": access.site.thread, "line": access.site.line, "location": location, "writes": access.writes })
}

fn text(test: &Test, Races { race, barrier }: &Races) -> String {
    let mut text = match &race.verdict {
        Verdict::Violated(found) => {
            format!("race: {}\n\n{}\n", race.sentence, trace(test, found.model, &found.run).text())
        }
        Verdict::Holds(_) => format!("race-free\n{}\n", race.sentence),
        Verdict::Unknown(_) => format!("unknown: {}\n", race.sentence),
    };
    _ = writeln!(text, "{}\n\n{}", race.guarantee, barrier.sentence);
    if let Some(stretch) = barrier.verdict.violation() {
        _ = writeln!(
            text,
            "The stretch starts at step {} of this run:\n\n{}",
            stretch.start + 1,
            trace(test, Model::SC, &stretch.run).text()
        );
    }
    text + &barrier.guarantee + "\n"
}
