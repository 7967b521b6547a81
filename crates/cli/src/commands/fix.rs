//! `fencepost fix`

use std::num::NonZero;
use std::path::PathBuf;

use clap::Args;
use fencepost_answers::repair::{self, Fix};
use fencepost_answers::words::counted;
use fencepost_core::analysis::fix::{Goal, Verdict};
use serde_json::json;

use crate::diagnostic::Diagnostic;
use crate::input::Test;
use crate::json;
use crate::options::{ModelFlags, SearchFlags};
use crate::output::{Exit, Reply};

/// Print the program with the cheapest repair
///
/// The repair makes `exists` unreachable, or `forbidden` or `forall` hold, and every `assert` too.
/// With none of these it leaves only what sc allows. It also rules out hangs and data races. What it
/// changes is listed on standard error.
#[derive(Args)]
#[command(after_help = "Example:\n  fencepost fix --model pso peterson.lit > repaired.lit")]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    model: ModelFlags,
    /// Leave only the final states that sc has, whatever the condition asks
    #[arg(long)]
    only_sc: bool,
    /// Which of the equally cheap repairs to print
    #[arg(long, value_name = "N", default_value = "1")]
    choice: NonZero<usize>,
    #[command(flatten)]
    search: SearchFlags,
}

impl Arguments {
    pub fn execute(&self, json: bool) -> Result<Reply, Diagnostic> {
        let test = Test::read(&self.file)?;
        let (model, subject) = self.model.subject(&test)?;
        let goal = if self.only_sc { Goal::OnlySc } else { Goal::Stated };
        let fix = self.search.answer(repair::fix(&test.source, &subject, goal, self.search.options()));
        let source = match (fix.verdict, fix.repairs.get(self.choice.get() - 1)) {
            (Verdict::NotNeeded, _) => Some(&test.source),
            (Verdict::Repaired, None) => {
                let listed = counted(fix.repairs.len(), "repair");
                return Err(Diagnostic::new(format!(
                    "there is no choice {}, with {listed} to choose from",
                    self.choice
                )));
            }
            (_, repair) => repair.map(|repair| &repair.source),
        };
        let mut reply = test.reply();
        reply.note(if fix.verdict == Verdict::Impossible { Exit::Failed } else { Exit::Complete }, &self.account(&fix));
        if let Some(bound) = fix.bound {
            reply.note(Exit::Bounded, &test.remark(&model, &self.search.describe(bound)));
        }
        reply.out = source.cloned().unwrap_or_default();
        if json {
            let repairs =
                fix.repairs.iter().map(|repair| json!({ "source": repair.source, "changes": repair.sentences }));
            let record = json!({
                "test": test.program.name,
                "model": model.name,
                "verdict": fix.verdict,
                "message": fix.sentence,
                "fails_on_sc": fix.fails_on_sc,
                "source": source,
                "repairs": Vec::from_iter(repairs),
                "bound": json::bound(fix.bound, &self.search),
            });
            reply.out = json::text(&record) + "\n";
        }
        Ok(reply)
    }

    /// What the printed repair adds, then what each other one would.
    fn account(&self, fix: &Fix) -> String {
        let mut repairs: Vec<_> = (1..).zip(&fix.repairs).collect();
        repairs.sort_by_key(|&(number, _)| number != self.choice.get());
        let mut lines = vec![fix.sentence.clone()];
        for (number, repair) in repairs {
            lines.extend((number != self.choice.get()).then(|| format!("Or, as cheaply, with --choice {number}:")));
            lines.extend(repair.sentences.iter().map(|sentence| format!("  {sentence}")));
        }
        lines.join("\n")
    }
}
