//! `fencepost witness`

mod finding;

use std::fmt::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fencepost_answers::models::NamedModel;
use fencepost_answers::trace::Trace;
use fencepost_answers::why;
use fencepost_core::Model;
use fencepost_figures::{Format, GraphOptions};
use serde_json::json;

pub use self::finding::Finding;
use crate::diagnostic::Diagnostic;
use crate::failures::TracedFailure;
use crate::input::Test;
use crate::json::{self, State};
use crate::options::{ModelFlags, SearchFlags};
use crate::output::{Exit, Reply, table};

/// Show a run that meets the condition, or say why there is none
///
/// For `forbidden` and `forall` the run is a counterexample. Failing that, it is one that breaks an
/// `assert`, deadlocks or hangs.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  fencepost witness --model tso SB.lit\n  fencepost witness --model tso --format svg SB.lit > SB.svg"
)]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    model: ModelFlags,
    /// How to show the run: in words, or as a figure
    #[arg(long, value_enum, default_value_t)]
    format: Form,
    /// What the figure shows [default: graph]
    #[arg(long, value_enum)]
    figure: Option<Figure>,
    #[command(flatten)]
    search: SearchFlags,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Form {
    #[default]
    Text,
    Svg,
    Dot,
    Tikz,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Figure {
    /// The execution graph
    Graph,
    /// Each location's pomset, on womm and lc
    Pomsets,
}

impl Arguments {
    pub fn execute(&self, json: bool) -> Result<Reply, Diagnostic> {
        let test = Test::read(&self.file)?;
        let (model, subject) = self.model.subject(&test)?;
        if self.figure == Some(Figure::Pomsets) && !model.model.descriptor().has_pomsets {
            return Err(Diagnostic::new(format!("{} has no pomsets", model.name)).suggesting("`womm` and `lc` have"));
        }
        let mut finding = Finding::of(&subject, &model, &self.search);
        let mut reply = test.reply();
        if finding.trace().is_none() && finding.bound.is_none() {
            finding.headline.extend(self.cause(&test, &model).map(|cause| format!("\n{cause}")));
        }
        for traced in &finding.failures {
            reply.note(traced.exit(), &test.remark(&model, &traced.failure.message()));
        }
        if let Some(bound) = finding.bound {
            reply.note(Exit::Bounded, &test.remark(&model, &self.search.describe(bound)));
        }
        let wants_figure = self.format != Form::Text || self.figure.is_some();
        let figure = finding.trace().filter(|_| wants_figure).map(|trace| self.draw(trace)).transpose()?;
        if wants_figure && figure.is_none() {
            reply.note(if finding.bound.is_some() { Exit::Bounded } else { Exit::Failed }, &finding.headline);
        }
        reply.out = match (json, wants_figure) {
            (true, _) => json::text(&self.to_json(&test, &model, &finding, figure)) + "\n",
            (false, true) => figure.unwrap_or_default(),
            (false, false) => text(&finding, model.model),
        };
        Ok(reply)
    }

    /// What stops the condition, if that is quickly found. `why-not` looks for as long as it takes.
    fn cause(&self, test: &Test, model: &NamedModel) -> Option<String> {
        const BUDGET: usize = 100_000;
        test.program.condition.as_ref()?;
        let mut inquiry = why::why_not(&test.source, &test.program, model, None, self.search.options());
        inquiry.advance(BUDGET);
        Some(inquiry.stop()).filter(|answer| answer.bound.is_none()).map(|answer| answer.message())
    }

    fn draw(&self, trace: &Trace) -> Result<String, Diagnostic> {
        if !trace.is_whole() {
            return Err(Diagnostic::new(format!("the run has {} steps, which is too many to draw", trace.steps.len())));
        }
        let figure = match self.figure {
            Some(Figure::Pomsets) => fencepost_figures::pomsets(&trace.run).unwrap_or_default(),
            Some(Figure::Graph) | None => fencepost_figures::graph(&trace.run, &GraphOptions::default()),
        };
        Ok(figure.write(match self.format {
            Form::Text => Format::Text,
            Form::Svg => Format::Svg,
            Form::Dot => Format::Dot,
            Form::Tikz => Format::Tikz,
        }))
    }

    fn to_json(&self, test: &Test, model: &NamedModel, finding: &Finding, figure: Option<String>) -> serde_json::Value {
        let program = &*test.program;
        let names = &json::observed_names(program);
        json!({
            "test": program.name,
            "model": model.name,
            "found": finding.trace().is_some(),
            "message": finding.headline,
            "state": finding.state.as_ref().map(|values| State { program, names, values }),
            "steps": finding.trace().map(json::steps),
            "sequences": finding.trace().and_then(|trace| sequences(trace, model.model)),
            "figure": figure,
            "faults": Vec::from_iter(finding.failures.iter().map(TracedFailure::to_json)),
            "bound": json::bound(finding.bound, &self.search),
        })
    }
}

/// One sequence for each thread, where stores are not atomic and so no single sequence explains a run.
fn sequences(trace: &Trace, model: Model) -> Option<Vec<Vec<String>>> {
    (model.descriptor().has_sequence_per_thread && trace.is_whole()).then(|| trace.sequences())
}

fn text(finding: &Finding, model: Model) -> String {
    let mut text = format!("{}\n", finding.headline);
    let Some(trace) = finding.trace() else {
        return text;
    };
    _ = write!(text, "\n{}", trace.text());
    if let Some(mut columns) = sequences(trace, model) {
        columns
            .iter_mut()
            .zip(&trace.run.program().threads)
            .for_each(|(column, thread)| column.insert(0, thread.name.clone()));
        let row = |index: usize| {
            [String::new()]
                .into_iter()
                .chain(columns.iter().map(|column| column.get(index).cloned().unwrap_or_default()))
                .collect()
        };
        let rows: Vec<Vec<String>> = (0..columns.iter().map(Vec::len).max().unwrap_or(0)).map(row).collect();
        _ = write!(text, "\nStores are not atomic here, so each thread saw a sequence of its own:\n\n{}", table(&rows));
    }
    text
}
