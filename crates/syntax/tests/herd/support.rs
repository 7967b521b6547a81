//! What the tests of herd's files share.

use std::rc::Rc;

use fencepost_core::{Options, Program, Search};
use fencepost_syntax::{models, parse};

/// A file of each architecture, between them in every form that is read.
pub const SAMPLES: [&str; 4] = [
    include_str!("../fixtures/herd/aarch64.litmus"),
    include_str!("../fixtures/herd/riscv.litmus"),
    include_str!("../fixtures/herd/x86.litmus"),
    include_str!("../fixtures/herd/x86_64.litmus"),
];

pub fn read(source: &str) -> Program {
    parse(source).unwrap_or_else(|error| panic!("{error}, in\n{source}")).program
}

/// The final states, sorted, each with its values in the order shown.
pub fn states(source: &str, model: &str) -> Vec<String> {
    let program = Rc::new(read(source));
    let report = Search::new(&program, models::named(model).unwrap().model, Options::default()).finish().report();
    assert!(report.bound.is_none() && report.faults.is_empty(), "{report:?}, for\n{source}");
    let show = |values: &[_]| values.iter().map(|&value| program.value_name(value)).collect::<Vec<_>>().join(" ");
    let mut states: Vec<String> = report.outcomes.iter().map(|outcome| show(&outcome.values)).collect();
    states.sort();
    states
}

/// A test whose threads are given as instructions with ` / ` between them.
pub fn litmus(architecture: &str, init: &str, threads: &[&str], shown: &str) -> String {
    let mut columns: Vec<Vec<String>> =
        threads.iter().map(|code| code.split(" / ").map(str::to_owned).collect()).collect();
    columns.iter_mut().enumerate().for_each(|(thread, column)| column.insert(0, format!("P{thread}")));
    let row = |index: usize| {
        columns.iter().map(|column| column.get(index).map_or("", String::as_str)).collect::<Vec<_>>().join(" | ")
            + " ;\n"
    };
    let rows: String = (0..columns.iter().map(Vec::len).max().unwrap()).map(row).collect();
    format!("{architecture} T\n{{ {init} }}\n{rows}locations [{shown}]\n")
}

/// Each case is an initial state, one thread's code, what is shown, and the one final state.
pub fn check(architecture: &str, cases: &[(&str, &str, &str, &str)]) {
    for &(init, code, shown, expected) in cases {
        assert_eq!(states(&litmus(architecture, init, &[code], shown), "sc"), [expected], "{code}");
    }
}

#[track_caller]
pub fn refused(source: &str, line: u32, words: &str) {
    let error = parse(source).expect_err(words);
    assert!(error.line == line && error.to_string().contains(words), "wanted `{words}` on line {line}, got {error}");
}
