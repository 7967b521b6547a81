//! `fencepost examples`

use clap::Args;
use fencepost_answers::examples::{self, Example};
use serde_json::json;

use crate::diagnostic::Diagnostic;
use crate::output::{Reply, table};

/// List the bundled programs, or print one
#[derive(Args)]
#[command(after_help = "Examples:\n  fencepost examples\n  fencepost examples SB > SB.lit")]
pub struct Arguments {
    /// The example to print
    name: Option<String>,
}

impl Arguments {
    pub fn execute(&self, json: bool) -> Result<Reply, Diagnostic> {
        let all = || examples::all().iter();
        Ok(match (self.name.as_deref().map(find).transpose()?, json) {
            (Some(example), true) => Reply::json(&to_json(example)),
            (Some(example), false) => Reply::text(example.source),
            (None, true) => Reply::json(&Vec::from_iter(all().map(to_json))),
            (None, false) => Reply::text(table(&Vec::from_iter(
                all().map(|example| vec![example.name.to_owned(), example.about.to_owned()]),
            ))),
        })
    }
}

fn find(name: &str) -> Result<&'static Example, Diagnostic> {
    let found = examples::named(name)
        .or_else(|| examples::all().iter().find(|example| example.name.eq_ignore_ascii_case(name)));
    found.ok_or_else(|| {
        Diagnostic::new(format!("there is no example `{name}`")).suggesting("`fencepost examples` lists them")
    })
}

fn to_json(example: &Example) -> serde_json::Value {
    let Example { name, group, about, source, model, .. } = example;
    json!({ "name": name, "group": group, "about": about, "model": model, "source": source })
}
