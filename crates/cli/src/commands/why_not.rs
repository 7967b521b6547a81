//! `fencepost why-not`

use std::fmt::Write;
use std::path::PathBuf;
use std::rc::Rc;

use clap::Args;
use fencepost_answers::questions;
use fencepost_answers::trace::Trace;
use fencepost_core::analysis::why_not::{Explanation, Verdict, without};
use serde_json::json;

use crate::diagnostic::Diagnostic;
use crate::input::Test;
use crate::json;
use crate::options::{ModelFlags, SearchFlags};
use crate::output::{Exit, Reply};

/// Say what stops the condition from being met
///
/// It names a smallest set of the program's fences, locks and dependencies and of the model's rules
/// without which it could be, and tells the run that would follow.
#[derive(Args)]
#[command(after_help = "Example:\n  fencepost why-not --model tso MP.lit")]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    search: SearchFlags,
}

impl Arguments {
    pub fn execute(&self, json: bool) -> Result<Reply, Diagnostic> {
        let test = Test::read(&self.file)?;
        let model = self.model.one(&test)?;
        let answer = self.search.answer(questions::why_not(&test.program, &model).ask(self.search.options()));
        if answer.verdict == Verdict::NothingAsked {
            let diagnostic = Diagnostic::about(&test.path, "it has no condition and no assertion to ask about");
            return Err(diagnostic.suggesting("add such as `exists r1 == 0`"));
        }
        let mut reply = test.reply();
        if let Some(bound) = answer.bound {
            reply.note(Exit::Bounded, &test.remark(&model, &self.search.describe(bound)));
        }
        if answer.verdict == Verdict::Allowed && test.program.condition.is_none() {
            reply.exit = Exit::Failed;
        }
        let allowed = answer.run.map(|steps| Trace::new(&test.program, model.model, steps));
        if json {
            let record = json!({
                "test": test.program.name,
                "model": model.name,
                "verdict": answer.verdict,
                "message": answer.sentence,
                "steps": allowed.as_ref().map(json::steps),
                "explanations": Vec::from_iter(answer.explanations.iter().map(|explanation| to_json(&test, explanation))),
                "bound": json::bound(answer.bound, &self.search),
            });
            return Ok(Reply { out: json::text(&record) + "\n", ..reply });
        }
        reply.out = answer.sentence + "\n";
        if let Some(trace) = allowed.or_else(|| Some(trace(&test, answer.explanations.first()?))) {
            _ = write!(reply.out, "\n{}", trace.text());
        }
        for other in answer.explanations.iter().skip(1) {
            _ = writeln!(reply.out, "\nAlso: {}", other.sentence.trim_start_matches("No: "));
        }
        Ok(reply)
    }
}

fn trace(test: &Test, explanation: &Explanation) -> Trace {
    let written = explanation.source.as_deref().and_then(|source| fencepost_syntax::parse(source).ok());
    let program = written.map_or_else(|| without(&test.program, &explanation.removals), |parsed| parsed.program);
    Trace::new(&Rc::new(program), explanation.model, explanation.run.clone())
}

fn to_json(test: &Test, explanation: &Explanation) -> serde_json::Value {
    json!({
        "message": explanation.sentence,
        "lines": Vec::from_iter(explanation.sites.iter().map(|site| site.line)),
        "model": explanation.model_name,
        "source": explanation.source,
        "steps": json::steps(&trace(test, explanation)),
    })
}
