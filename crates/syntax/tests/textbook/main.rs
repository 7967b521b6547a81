//! The native language as students and textbooks write it.

mod columns;
mod conditions;
mod hints;
mod layouts;
mod statements;
mod warnings;

use std::rc::Rc;

use fencepost_core::{Options, Program, Search};
use fencepost_syntax::{Parsed, models, parse};

#[track_caller]
fn read(source: &str) -> Parsed {
    parse(source).unwrap_or_else(|error| panic!("{error} in\n{source}"))
}

/// A program that reads with no warning.
#[track_caller]
fn program(source: &str) -> Program {
    let Parsed { program, warnings } = read(source);
    assert!(warnings.is_empty(), "{} in\n{source}", warnings[0]);
    program
}

#[track_caller]
fn error(source: &str) -> String {
    parse(source).expect_err(source).to_string()
}

/// Each final state, as `0:r1=1 x=2`.
#[track_caller]
fn states(source: &str, model: &str) -> Vec<String> {
    let program = Rc::new(read(source).program);
    let report = Search::new(&program, models::named(model).unwrap().model, Options::default()).finish().report();
    assert!(report.bound.is_none() && report.faults.is_empty(), "{source}");
    let item = |(&name, &value): (&_, &_)| format!("{}={}", program.observed_name(name), program.value_text(value));
    let state = |values: &[_]| program.observed.iter().zip(values).map(item).collect::<Vec<_>>().join(" ");
    let mut states: Vec<String> = report.outcomes.iter().map(|outcome| state(&outcome.values)).collect();
    states.sort();
    states
}

/// The text that following the first error or warning gives.
#[track_caller]
fn fixed(source: &str) -> String {
    let diagnostic = parse(source).map_or_else(|error| error, |parsed| parsed.warnings[0].clone());
    diagnostic.fix.as_ref().and_then(|fix| fix.apply(source)).unwrap_or_else(|| panic!("no fix for {diagnostic}"))
}
