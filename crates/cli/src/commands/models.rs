//! `fencepost models`

use clap::Args;
use fencepost_answers::models::{self, NamedModel};
use serde_json::json;

use crate::diagnostic::Diagnostic;
use crate::options::find_model;
use crate::output::{Reply, table};

/// List the built-in models, or print one as a model file
#[derive(Args)]
#[command(after_help = "Examples:\n  fencepost models\n  fencepost models tso > mine.toml")]
pub struct Arguments {
    /// A model's name or a model file
    #[arg(value_name = "M")]
    model: Option<String>,
}

impl Arguments {
    pub fn execute(&self, json: bool) -> Result<Reply, Diagnostic> {
        let all = || models::builtin().iter();
        Ok(match (self.model.as_deref().map(find_model).transpose()?, json) {
            (Some(named), true) => Reply::json(&to_json(&named)),
            (Some(named), false) => Reply::text(models::print(&named)),
            (None, true) => Reply::json(&Vec::from_iter(all().map(to_json))),
            (None, false) => {
                Reply::text(table(&Vec::from_iter(all().map(|named| vec![named.name.clone(), named.summary.clone()]))))
            }
        })
    }
}

fn to_json(named: &NamedModel) -> serde_json::Value {
    json!({ "name": named.name, "summary": named.summary, "file": models::print(named) })
}
