//! The `fencepost` command.

mod batch;
mod commands;
mod diagnostic;
mod failures;
mod input;
mod json;
mod options;
mod output;
mod paths;
mod states;
mod suite;

use std::process::ExitCode;

use clap::Parser;

use commands::Command;
use output::Reply;

/// Lists everything that a few lines of concurrent code can do on a weak memory model.
#[derive(Parser)]
#[command(name = "fencepost", version, max_term_width = 110, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print JSON
    #[arg(long, global = true)]
    json: bool,
}

const AFTER_HELP: &str = "\
Example:
  fencepost examples SB | fencepost run --model tso -

Exit status:
  0  a complete answer
  1  an assert can fail, a repair does not exist, or an expectation is not met
  2  bad input
  3  a bound cut the search";

fn main() -> ExitCode {
    let Arguments { command, json } = Arguments::parse();
    let reply = command.execute(json).unwrap_or_else(|diagnostic| Reply::refusal(&diagnostic, json));
    reply.print().unwrap_or_else(|exit| exit).into()
}
