//! What the worker can work out. A new kind is a [`Job`] in a file here, and a line in `start_analysis`.

pub mod ask;
pub mod explore;
pub mod grid;
pub mod judge;
pub mod reach;

use std::rc::Rc;

use fencepost_core::{Model, Options, Program, Search, Value};
use serde::{Deserialize, Serialize};

use crate::worker::{self, AnyTask, Job};

/// Starts a job of any kind from its bytes.
pub fn start(kind: &str, job: &[u8]) -> Result<Box<dyn AnyTask>, String> {
    match kind {
        explore::Explore::KIND => worker::start::<explore::Explore>(job),
        reach::Reach::KIND => worker::start::<reach::Reach>(job),
        _ => start_analysis(kind, job),
    }
}

/// The page is cut here: the first verdict needs none of these.
#[inline(never)]
fn start_analysis(kind: &str, job: &[u8]) -> Result<Box<dyn AnyTask>, String> {
    match kind {
        ask::Ask::KIND => worker::start::<ask::Ask>(job),
        grid::Grid::KIND => worker::start::<grid::Grid>(job),
        judge::Judge::KIND => worker::start::<judge::Judge>(job),
        _ => Err(format!("The worker has no job called {kind}.")),
    }
}

/// How many states a search goes on for between two looks at the clock.
const BUDGET: usize = 64;

/// A program's text, and a model for it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Setup {
    pub source: String,
    pub model: Model,
}

fn parse(source: &str) -> Result<Rc<Program>, String> {
    fencepost_syntax::parse(source).map(|parsed| Rc::new(parsed.program)).map_err(|error| error.to_string())
}

/// Options for a search that shares the worker's 4 GB with others.
fn within(megabytes: usize) -> Options {
    let mut options = Options::default();
    options.limits.megabytes = megabytes;
    options
}

/// Whether a search reaches a final state; none while that is not known.
fn reaches(search: &Search, values: &[Value]) -> Option<bool> {
    let is_found = search.witness_of(values).is_some();
    (is_found || search.bound().is_none()).then_some(is_found)
}
