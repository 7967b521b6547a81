//! What the core's tests share: random programs, and the checks that every machine must pass.

#![allow(dead_code, unused_imports, reason = "each test file uses a part of it")]

use std::collections::BTreeSet;
use std::rc::Rc;

use fencepost_core::explore::Spin;
use fencepost_core::machine::Fact;
use fencepost_core::{Model, Options, Program, Report, Run, Search, Status, Value};
pub use fencepost_generator::{Features, sources};

pub type States = BTreeSet<Vec<Value>>;

pub fn parse(source: &str) -> Rc<Program> {
    Rc::new(fencepost_syntax::parse(source).unwrap_or_else(|error| panic!("{error} in\n{source}")).program)
}

pub fn model(name: &str) -> Model {
    fencepost_syntax::models::named(name).unwrap_or_else(|| panic!("no model {name}")).model
}

pub fn search(source: &str, model: Model, plain: bool) -> Search {
    let mut options = Options::default();
    options.plain = plain;
    Search::new(&parse(source), model, options).finish()
}

/// The report of a search that must be complete.
pub fn explore(source: &str, model: Model) -> Report {
    let report = search(source, model, false).report();
    assert_eq!(report.bound, None, "{model:?} on\n{source}");
    report
}

pub fn states_of(report: &Report) -> States {
    report.outcomes.iter().map(|outcome| outcome.values.clone()).collect()
}

pub fn states(source: &str, model: Model) -> States {
    states_of(&explore(source, model))
}

/// Whether some final state passes the program's test.
pub fn allows(source: &str, model: Model) -> bool {
    explore(source, model).tally(parse(source).condition.as_ref().expect("a condition")).0 > 0
}

pub fn assert_within(source: &str, stronger: &str, weaker: &str) {
    let inner = states(source, model(stronger));
    let outer = states(source, model(weaker));
    let extra: Vec<_> = inner.difference(&outer).collect();
    assert!(extra.is_empty(), "{stronger} has {extra:?} and {weaker} has not, on\n{source}");
}

/// For each hang, the threads that spin, with the source line of each one's loop.
pub fn spins_of(report: &Report, program: &Program) -> Vec<Vec<(u8, u32)>> {
    let line = |spin: &Spin| (spin.thread, program.thread(spin.thread).statement(spin.pc).line);
    report.hangs.iter().map(|hang| hang.spins.iter().map(line).collect()).collect()
}

/// Checks the reduced search against the plain one: final states, deadlocks, hangs and faults.
pub fn assert_reduced_matches_plain(source: &str, model: Model) {
    let program = model.prepare(&parse(source));
    let ends = |plain| {
        let report = search(source, model, plain).report();
        let faults: Vec<_> = report.faults.iter().map(|(fault, _)| (fault.thread, fault.pc)).collect();
        (states_of(&report), report.deadlocks.len(), spins_of(&report, &program), faults, report.bound)
    };
    assert_eq!(ends(false), ends(true), "reduced against plain, {model:?} on\n{source}");
}

/// Replays the run to each final state, deadlock, hang and fault in the stepper, and narrates it.
pub fn assert_witnesses_replay(source: &str, model: Model) {
    let program = parse(source);
    let search = search(source, model, false);
    let replay = |witness| {
        let mut run = Run::new(&program, model);
        let steps = search.steps_to(witness).unwrap_or_else(|| panic!("no run, {model:?} on\n{source}"));
        run.replay(&steps).unwrap_or_else(|error| panic!("{error}, {model:?} on\n{source}"));
        assert_eq!(run.narration().len(), steps.len());
        assert!(run.narration().iter().all(|told| !told.sentence.contains("“”")), "{model:?} on\n{source}");
        run
    };
    let report = search.report();
    for outcome in report.outcomes {
        assert_eq!(replay(outcome.witness).outcome(), Some(outcome.values), "{model:?} on\n{source}");
    }
    for witness in report.deadlocks {
        assert_eq!(replay(witness).status(), Status::Deadlock, "{model:?} on\n{source}");
    }
    for hang in report.hangs {
        let run = replay(hang.witness);
        let ahead = run.search_from_here(Options::default()).finish().report();
        let ends = (ahead.outcomes.len(), ahead.deadlocks.len(), ahead.faults.len());
        assert_eq!((run.status(), ends), (Status::Running, (0, 0, 0)), "{hang:?}, {model:?} on\n{source}");
        assert!(!ahead.hangs.is_empty(), "{hang:?} is lost, {model:?} on\n{source}");
    }
    for (fault, witness) in report.faults {
        let run = replay(witness);
        // A fault that follows an early store is certain only once that store has had its turn.
        let is_early = run.steps().iter().any(|step| step.action.name().starts_with("early"));
        let mut steps = if is_early { 0 } else { run.position() - 1 }..run.position();
        assert!(steps.any(|index| run.facts(index).contains(&Fact::Faulted(fault))), "{model:?} on\n{source}");
    }
}
