//! `fencepost link`

use std::path::PathBuf;

use clap::Args;
use fencepost_syntax::link::Link;
use serde_json::json;

use super::witness::Finding;
use crate::diagnostic::Diagnostic;
use crate::input::Test;
use crate::options::{ModelFlags, SearchFlags};
use crate::output::{Exit, Reply};

/// Print the link that opens a program in the page
#[derive(Args)]
#[command(after_help = "Example:\n  fencepost link --model tso --witness --base https://example.org/fencepost/ SB.lit")]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    model: ModelFlags,
    /// The page's address, for a whole link and not just its fragment
    #[arg(long, value_name = "URL")]
    base: Option<String>,
    /// Put in the run that `fencepost witness` shows, ready to play
    #[arg(long)]
    witness: bool,
    /// Write plain parameters, not the packed form
    #[arg(long)]
    readable: bool,
    #[command(flatten)]
    search: SearchFlags,
}

impl Arguments {
    pub fn execute(&self, json: bool) -> Result<Reply, Diagnostic> {
        let test = Test::read(&self.file)?;
        let (model, subject) = self.model.subject(&test)?;
        let mut link = Link::to_source(&*test.source);
        let mut reply = test.reply();
        if self.witness {
            let finding = Finding::of(&subject, &model, &self.search);
            match finding.trace() {
                Some(trace) => {
                    link.steps = trace.steps.clone();
                    link.position = Some(0);
                }
                None => {
                    reply.note(if finding.bound.is_some() { Exit::Bounded } else { Exit::Failed }, &finding.headline)
                }
            }
        }
        link.model = Some(model);
        let fragment = if self.readable { link.readable_fragment() } else { link.fragment() };
        let address =
            format!("{}{fragment}", self.base.as_deref().and_then(|base| base.split('#').next()).unwrap_or_default());
        reply.out =
            if json { crate::json::text(&json!({ "fragment": fragment, "link": address })) } else { address } + "\n";
        Ok(reply)
    }
}
