//! The documented way to check and repair a test from another program.

use std::fmt;
use std::rc::Rc;

use fencepost_core::Options;
use fencepost_core::analysis::fix::{self, Goal};
use fencepost_syntax::Diagnostic;

use crate::subject::Subject;
use crate::trace::Trace;
use crate::verdict::{Summary, Verdict};
use crate::words::whole_final_state;
use crate::{models, repair};

/// A test on a memory model that can run it.
#[derive(Clone, Debug)]
pub struct Checker {
    source: String,
    subject: Subject,
    options: Options,
}

/// Why a test cannot be checked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// No built-in model has this name.
    UnknownModel(String),
    /// The text is not understood.
    Syntax(Diagnostic),
    /// The model cannot give an exact answer for this program.
    #[non_exhaustive]
    Refused {
        /// The line that it cannot run, from 1.
        line: u32,
        /// Why not.
        cause: String,
    },
}

/// What a search of every run found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// The worst that the program can do. Its `exists`, `forbidden` or `forall` plays no part in this.
    pub verdict: Verdict,
    /// The verdict, in words.
    pub message: String,
    /// The line that a failure is blamed on, from 1.
    pub line: Option<u32>,
    /// A sentence for each step of a run that shows the failure.
    pub steps: Vec<String>,
    /// The final states that were found, each as `r1=0 x=1`, in the order of their values.
    pub final_states: Vec<String>,
    /// Whether the test's condition is true. None if it has none, if a bound kept that from being
    /// known, or if the program's behaviour is undefined.
    pub condition_holds: Option<bool>,
}

/// The answer to "how do I fix it?".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repair {
    /// The test is right as it stands.
    NotNeeded,
    /// A complete search has shown the changed test to be right.
    #[non_exhaustive]
    Found {
        /// The whole test, with its comments and layout.
        source: String,
        /// A sentence for each change.
        changes: Vec<String>,
    },
    /// No fences, orderings or locks make it right.
    Impossible,
    /// A bound kept the answer from being known.
    Bounded,
}

impl Checker {
    /// Reads a test, in Fencepost's language or one of herd's, for the built-in model of this name.
    ///
    /// # Errors
    /// If there is no such model, the text is not understood, or the model refuses the program.
    pub fn new(source: &str, model: &str) -> Result<Checker, Error> {
        let model = models::named(model).ok_or_else(|| Error::UnknownModel(model.to_owned()))?.model;
        let program = Rc::new(fencepost_syntax::parse(source).map_err(Error::Syntax)?.program);
        let subject = Subject::new(&program, model)
            .map_err(|refusal| Error::Refused { line: refusal.line, cause: refusal.cause })?;
        Ok(Checker { source: source.to_owned(), subject, options: Options::default() })
    }

    /// Sets how many states one search may store before it gives up.
    #[must_use]
    pub fn max_states(mut self, states: usize) -> Checker {
        self.options.limits.states = states;
        self
    }

    /// Searches every run, for its final states and for whatever can go wrong.
    pub fn check(&self) -> Check {
        let search = self.subject.search(self.options).finish();
        let summary = Summary::of(&self.subject, &search, 1);
        let failure = summary.failures.gravest();
        let narration = failure.map(|failure| Trace::of(&self.subject, &search, failure.witness).run.narration());
        // One final state can settle a condition, however much is left to search.
        let is_settled = (summary.is_complete() || summary.asked_for > 0) && !summary.failures.is_undefined;
        let program = self.subject.written();
        let outcomes = search.report().outcomes;
        Check {
            verdict: summary.verdict(),
            message: summary.message(),
            line: failure.and_then(|failure| failure.places.first()).map(|place| place.line),
            steps: narration.into_iter().flatten().map(|step| step.sentence).collect(),
            final_states: outcomes.iter().map(|outcome| whole_final_state(program, &outcome.values)).collect(),
            condition_holds: (program.condition.is_some() && is_settled).then(|| summary.holds(program)),
        }
    }

    /// Finds the cheapest change after which nothing goes wrong, an `exists` is out of reach, and a
    /// `forbidden` or a `forall` holds. A test that claims nothing is left with only the final states of `sc`.
    pub fn repair(&self) -> Repair {
        let fix = repair::fix(&self.source, &self.subject, Goal::Stated, self.options).finish();
        match (fix.verdict, fix.repairs.into_iter().next()) {
            (fix::Verdict::NotNeeded, _) => Repair::NotNeeded,
            (_, Some(repair)) => Repair::Found { source: repair.source, changes: repair.sentences },
            (fix::Verdict::Impossible, None) => Repair::Impossible,
            (fix::Verdict::Repaired | fix::Verdict::Unknown, None) => Repair::Bounded,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::UnknownModel(name) => write!(formatter, "there is no model `{name}`"),
            Error::Syntax(diagnostic) => diagnostic.fmt(formatter),
            Error::Refused { line, cause } => write!(formatter, "the model cannot run line {line}: {cause}"),
        }
    }
}

impl std::error::Error for Error {}
