//! The questions: races, repair and comparison.

mod compare;
mod fix;
mod orderings;
mod races;
#[path = "../support/mod.rs"]
mod support;

use std::rc::Rc;

use fencepost_core::{Model, Program, Run, Step};
use fencepost_syntax::models::{self, NamedModel};

fn example(name: &str) -> &'static str {
    fencepost_answers::examples::named(name).unwrap_or_else(|| panic!("no example {name}")).source
}

fn named(name: &str) -> &'static NamedModel {
    models::named(name).unwrap_or_else(|| panic!("no model {name}"))
}

fn replayed(program: &Rc<Program>, model: Model, steps: &[Step]) -> Run {
    let mut run = Run::new(program, model);
    run.replay(steps).unwrap();
    run
}

/// Whether a run ends in a final state that witnesses its program's condition.
fn is_witness(run: &Run) -> bool {
    run.program()
        .condition
        .as_ref()
        .zip(run.outcome())
        .is_some_and(|(condition, state)| condition.is_witnessed_by(&state))
}
