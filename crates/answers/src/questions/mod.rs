//! The questions that need a program's text: a repair is an edit of it, and an explanation or a
//! comparison hands back a program to open.

mod edits;
mod listing;
mod native;
mod places;
mod table;

use std::rc::Rc;

use fencepost_core::analysis::compare::{self, Comparison, Map, Reach};
use fencepost_core::analysis::fix::{self, Fix, Goal};
use fencepost_core::analysis::why_not::Question;
use fencepost_core::analysis::{Inquiry, Named, Written};
use fencepost_core::program::Dialect;
use fencepost_core::{Bound, Model, Options, Program};

use crate::models::{self, NamedModel};

/// The cheapest repairs of the text that `program` was read from.
pub fn fix(source: &str, program: &Rc<Program>, model: Model, goal: Goal, options: Options) -> Inquiry<Fix> {
    match program.dialect {
        Dialect::Native => fix::fix(program, model, goal, native::Native::new(source, program), options),
        _ => fix::fix(
            program,
            model,
            goal,
            table::Table { source: source.to_owned(), program: Rc::clone(program) },
            options,
        ),
    }
}

/// The question of what stops a program's condition on a model, ready to ask.
pub fn why_not(program: &Rc<Program>, model: &NamedModel) -> Question {
    Question { program: Rc::clone(program), model: named(model), known: builtin(), reprint }
}

/// The smallest programs that tell two models apart.
pub fn compare(one: &NamedModel, other: &NamedModel, reach: Reach, options: Options) -> Inquiry<Comparison> {
    compare::compare([named(one), named(other)], reach, reprint, options)
}

/// Works out the map of the built-in models afresh. [`examples::map`](crate::examples::map) has it ready.
pub fn map(accesses: usize, options: Options) -> Inquiry<Result<Map, Bound>> {
    compare::map(builtin(), accesses, reprint, options)
}

fn named(model: &NamedModel) -> Named {
    Named { name: model.name.clone(), model: model.model }
}

fn builtin() -> Vec<Named> {
    models::builtin().iter().map(named).collect()
}

fn read(source: String) -> Option<Written> {
    Some(Written { program: fencepost_syntax::parse(&source).ok()?.program, source })
}

/// Machine code is not reprinted: a native fence or atomic may be stronger than the one that it stands for.
fn reprint(program: &Program) -> Option<Written> {
    (program.dialect == Dialect::Native).then(|| read(fencepost_syntax::print(program)))?
}
