//! `fencepost why-not`

use std::fmt::Write;
use std::path::PathBuf;

use clap::Args;
use fencepost_answers::trace;
use fencepost_answers::why::{self, Argument, ChainStep, Explanation, Verdict, WhyNot};
use serde_json::json;

use crate::diagnostic::Diagnostic;
use crate::input::Test;
use crate::json;
use crate::options::{ModelFlags, SearchFlags};
use crate::output::{Exit, Reply};

/// Say what stops the condition from being met
///
/// It names a smallest set of the program's fences, orderings, locks and dependencies and of the model's
/// rules without which it could be, and tells the run that would follow. For `forall`, `forbidden` or an
/// `assert`, it says what keeps that true.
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
        let answer = self.search.answer(why::why_not(&test.source, &test.program, &model, None, self.search.options()));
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
        if !json {
            return Ok(Reply { out: text(&answer), ..reply });
        }
        let explanations = answer.explanations.iter().map(|explanation| to_json(&answer.lead, explanation));
        let record = json!({
            "test": test.program.name,
            "model": model.name,
            "verdict": answer.verdict,
            "message": answer.message(),
            "steps": answer.run.as_deref().map(json::lines),
            "explanations": Vec::from_iter(explanations),
            "bound": json::bound(answer.bound, &self.search),
        });
        Ok(Reply { out: json::text(&record) + "\n", ..reply })
    }
}

fn text(answer: &WhyNot) -> String {
    let paragraphs =
        [Some(answer.headline.clone()), answer.argument.as_ref().map(Argument::prose), answer.caveat.clone()];
    let mut text: String = paragraphs.into_iter().flatten().map(|paragraph| paragraph + "\n").collect();
    if let Some(run) = answer.run.as_ref().or(answer.explanations.first().map(|first| &first.run)) {
        _ = write!(text, "\n{}", trace::text(run));
    }
    for (index, other) in answer.explanations.iter().enumerate().skip(1) {
        _ = writeln!(text, "\nAlso: {}", other.reason);
        let is_new = |argument: &&Argument| {
            answer.explanations[..index].iter().all(|told| told.argument.as_ref() != Some(argument))
        };
        if let Some(argument) = other.argument.as_ref().filter(is_new) {
            _ = writeln!(text, "{}", argument.prose());
        }
    }
    text
}

fn to_json(lead: &str, explanation: &Explanation) -> serde_json::Value {
    let argument = explanation.argument.as_ref();
    let prose = argument.map(|argument| format!(" {}", argument.prose())).unwrap_or_default();
    let end = |step: &ChainStep| json!({ "thread": step.site.thread, "line": step.site.line });
    let edge = |pair: &[ChainStep]| json!({ "from": end(&pair[0]), "relation": pair[1].relation, "to": end(&pair[1]) });
    json!({
        "message": format!("{lead} {}{prose}", explanation.reason),
        "lines": Vec::from_iter(explanation.sites.iter().map(|site| site.line)),
        "model": explanation.model_name,
        "source": explanation.source,
        "steps": json::lines(&explanation.run),
        "chain": Vec::from_iter(argument.iter().flat_map(|argument| argument.chain.windows(2)).map(edge)),
    })
}
