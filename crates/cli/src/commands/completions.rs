//! `fencepost completions`

use clap::builder::PossibleValuesParser;
use clap::{Args, Command, CommandFactory};
use clap_complete::Shell;
use fencepost_answers::models;
use serde_json::json;

use crate::output::Reply;

/// Print a script that lets a shell complete commands, flags and models
#[derive(Args)]
#[command(after_help = "Example:\n  fencepost completions bash > ~/.local/share/bash-completion/completions/fencepost")]
pub struct Arguments {
    /// The shell
    shell: Shell,
}

impl Arguments {
    pub fn execute(&self, json: bool) -> Reply {
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut crate::Arguments::command().mut_subcommands(offer_models),
            "fencepost",
            &mut script,
        );
        let script = String::from_utf8_lossy(&script);
        if json {
            Reply::json(&json!({ "shell": self.shell.to_string(), "script": script }))
        } else {
            Reply::text(script)
        }
    }
}

/// The real flag takes files too, so only the script's copy of it lists the names.
fn offer_models(command: Command) -> Command {
    command.mut_args(|flag| {
        if flag.get_id() == "model" { flag.value_parser(PossibleValuesParser::new(models::names())) } else { flag }
    })
}
