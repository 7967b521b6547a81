//! One file for each command: its flags, and an `execute` that gives its reply.

mod check;
mod compare;
mod completions;
mod examples;
mod export;
mod fix;
mod link;
mod models;
mod races;
mod run;
mod why_not;
mod witness;

use clap::Subcommand;

use crate::diagnostic::Diagnostic;
use crate::output::Reply;

#[derive(Subcommand)]
pub enum Command {
    Run(run::Arguments),
    Check(check::Arguments),
    Witness(witness::Arguments),
    WhyNot(why_not::Arguments),
    Races(races::Arguments),
    Fix(fix::Arguments),
    Compare(compare::Arguments),
    Link(link::Arguments),
    Export(export::Arguments),
    Models(models::Arguments),
    Examples(examples::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    pub fn execute(&self, json: bool) -> Result<Reply, Diagnostic> {
        match self {
            Command::Run(arguments) => arguments.execute(json),
            Command::Check(arguments) => arguments.execute(json),
            Command::Witness(arguments) => arguments.execute(json),
            Command::WhyNot(arguments) => arguments.execute(json),
            Command::Races(arguments) => arguments.execute(json),
            Command::Fix(arguments) => arguments.execute(json),
            Command::Compare(arguments) => arguments.execute(json),
            Command::Link(arguments) => arguments.execute(json),
            Command::Export(arguments) => arguments.execute(json),
            Command::Models(arguments) => arguments.execute(json),
            Command::Examples(arguments) => arguments.execute(json),
            Command::Completions(arguments) => Ok(arguments.execute(json)),
        }
    }
}
