//! "Which of these can happen?": every final state, among others that look as likely.

use std::rc::Rc;

use fencepost_core::program::Observed;
use fencepost_core::{Model, Options, Program, Search, Value};

use super::{Evidence, Judgement, complete};
use crate::words;

/// Nobody ticks more final states than this.
const MOST_STATES: usize = 32;
/// More values than this do not fit on a line.
const MOST_VALUES: usize = 12;

pub(super) async fn set(program: &Rc<Program>, model: Model) -> Result<Judgement, String> {
    let search = complete(Search::new(program, model, Options::default())).await?;
    let report = search.report();
    if report.outcomes.is_empty() || program.observed.is_empty() {
        return Err("There is no final state with a value to predict.".to_owned());
    }
    if report.outcomes.len() > MOST_STATES || program.observed.len() > MOST_VALUES {
        return Err(format!(
            "There is too much to predict: more than {MOST_STATES} final states, or than {MOST_VALUES} values in each. \
             Name fewer values in the condition or with `observe`."
        ));
    }
    let choice = |values: Vec<Value>| {
        let run = report.outcome(&values).and_then(|outcome| search.steps_to(outcome.witness));
        (words::final_state(program, &values), run.map_or(Evidence::Impossible, Evidence::Run))
    };
    let possible: Vec<_> = report.outcomes.iter().map(|outcome| outcome.values.clone()).collect();
    Ok(Judgement {
        task: "Tick every final state that can happen.".to_owned(),
        evidence: with_decoys(program, &possible).into_iter().map(choice).collect(),
        ..Judgement::default()
    })
}

/// Adds the nearest states that mix values from different runs, or keep a first value. All are
/// sorted, so that the order gives nothing away.
fn with_decoys(program: &Program, possible: &[Vec<Value>]) -> Vec<Vec<Value>> {
    let first: Vec<Value> = program.observed.iter().map(|&observed| first_value(program, observed)).collect();
    let most = (possible.len() * 3 / 2).max(16);
    let mut states = possible.to_vec();
    let mut next = 0;
    // Breadth first: a decoy differs in one value from a state before it, so the likeliest come first.
    while let Some(state) = states.get(next).cloned() {
        for (item, &value) in possible.iter().chain([&first]).flat_map(|other| other.iter().enumerate()) {
            let mut decoy = state.clone();
            decoy[item] = value;
            if states.len() < most && !states.contains(&decoy) {
                states.push(decoy);
            }
        }
        next += 1;
    }
    let mut sorted = Vec::new();
    for state in states {
        sorted.insert(sorted.partition_point(|other| *other < state), state);
    }
    sorted
}

fn first_value(program: &Program, observed: Observed) -> Value {
    match observed {
        Observed::Register(thread, register) => program.thread(thread).registers[usize::from(register)].initial,
        Observed::Location(location) => program.memory[usize::from(location)],
    }
}
