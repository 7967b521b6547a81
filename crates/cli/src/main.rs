//! The `fencepost` command: arguments in, text out.
//!
//! ```sh
//! fencepost examples SB > SB.lit          # store buffering, from the gallery
//! fencepost run --model sc,tso SB.lit     # every final state, on two models
//! fencepost witness --model tso SB.lit    # the run in which both loads miss
//! fencepost fix --model tso SB.lit > fenced.lit
//! fencepost check --model tso fenced.lit  # no fault, deadlock or hang
//! ```
//!
//! `fencepost --help` lists the other commands. To do the same from Rust, use `fencepost-answers`.

mod batch;
mod commands;
mod diagnostic;
mod failures;
mod herd_flags;
mod input;
mod json;
mod options;
mod output;
mod paths;
mod states;
mod suite;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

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
  1  an assert can fail, `check` finds a fault, a repair does not exist, or an expectation is not met
  2  bad input
  3  a bound cut the search";

fn main() -> ExitCode {
    let reply = match herd_flags::check(std::env::args_os().skip(1), Arguments::command) {
        Ok(()) => {
            let Arguments { command, json } = Arguments::parse();
            command.execute(json).unwrap_or_else(|diagnostic| Reply::refusal(&diagnostic, json))
        }
        Err(diagnostic) => Reply::refusal(&diagnostic, false),
    };
    reply.print().unwrap_or_else(|exit| exit).into()
}
