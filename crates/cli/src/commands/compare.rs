//! `fencepost compare`

use clap::{Args, value_parser};
use fencepost_answers::compare::{self, Comparison};
use fencepost_answers::models::NamedModel;
use fencepost_core::Bound;
use fencepost_core::analysis::compare::{MOST_ACCESSES, Reach};
use serde_json::json;

use crate::diagnostic::Diagnostic;
use crate::json;
use crate::options::{SearchFlags, find_model};
use crate::output::{Exit, Reply};

/// Print a smallest program whose `exists` holds on one model and not on the other
///
/// It tries programs of loads, stores, full fences and address dependencies. If none tells the
/// models apart it prints nothing, and standard error says how far it looked.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  fencepost compare tso pso | fencepost run --model tso,pso -\n  fencepost compare --both mine.toml pc"
)]
pub struct Arguments {
    /// Two models, each a name or a model file
    #[arg(value_name = "M", num_args = 2, required_unless_present = "map", action = clap::ArgAction::Set)]
    models: Vec<String>,
    /// The most accesses in a program
    #[arg(long, value_name = "N", default_value_t = Reach::default().accesses as u8, value_parser = value_parser!(u8).range(1..=MOST_ACCESSES as i64))]
    accesses: u8,
    /// Go on until there is a program for each direction, and print both
    #[arg(long)]
    both: bool,
    /// Order all the built-in models by strength, with a program for each step; this is slow
    #[arg(long, conflicts_with_all = ["models", "both"])]
    map: bool,
    #[command(flatten)]
    search: SearchFlags,
}

impl Arguments {
    pub fn execute(&self, json: bool) -> Result<Reply, Diagnostic> {
        let [one, other] = &self.models[..] else { return Ok(self.map(json)) };
        let models = [find_model(one)?, find_model(other)?];
        let reach = Reach { accesses: self.accesses.into(), both_directions: self.both };
        let comparison = self.search.answer(compare::compare(&models[0], &models[1], reach, self.search.options()));
        let smallest = comparison.found.smallest().map(|(side, _)| side);
        let shown = (0..2).filter(|&side| self.both || Some(side) == smallest);
        let sources = shown.filter_map(|side| Some(comparison.found.differences[side].as_ref()?.source.as_str()));
        let mut reply = if json {
            Reply::json(&self.to_json(&models, &comparison))
        } else {
            Reply::text(Vec::from_iter(sources).join("\n"))
        };
        reply.note(Exit::Complete, &comparison.sentence);
        if smallest.is_some() {
            comparison.directions.iter().for_each(|direction| reply.note(Exit::Complete, direction));
        }
        Ok(self.with_bound(reply, comparison.found.bound))
    }

    fn with_bound(&self, mut reply: Reply, bound: Option<Bound>) -> Reply {
        bound
            .into_iter()
            .for_each(|bound| reply.note(Exit::Bounded, &format!("fencepost: {}", self.search.describe(bound))));
        reply
    }

    fn to_json(&self, models: &[NamedModel; 2], comparison: &Comparison) -> serde_json::Value {
        let directions = [0, 1].map(|side| {
            let difference = comparison.found.differences[side].as_ref();
            let (accesses, source) = difference.map(|found| (found.accesses, &found.source)).unzip();
            json!({ "allows": models[side].name, "forbids": models[1 - side].name, "accesses": accesses, "source": source, "message": comparison.directions[side] })
        });
        json!({
            "message": comparison.sentence,
            "source": comparison.found.smallest().map(|(_, difference)| &difference.source),
            "directions": directions,
            "accesses": comparison.found.accesses,
            "tried": comparison.found.tried,
            "bound": json::bound(comparison.found.bound, &self.search),
        })
    }

    fn map(&self, json: bool) -> Reply {
        match self.search.answer(compare::map(self.accesses.into(), self.search.options())) {
            Ok(map) if json => Reply::json(&map),
            Ok(map) => Reply::text(compare::map_text(&map)),
            Err(bound) if json => {
                self.with_bound(Reply::json(&json!({ "bound": json::bound(Some(bound), &self.search) })), Some(bound))
            }
            Err(bound) => self.with_bound(Reply::default(), Some(bound)),
        }
    }
}
