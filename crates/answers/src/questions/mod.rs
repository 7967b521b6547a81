//! The questions that need a program's text: an explanation hands back a program to open.

use std::rc::Rc;

use fencepost_core::Program;
use fencepost_core::analysis::why_not::Question;
use fencepost_core::analysis::{Named, Written};
use fencepost_core::program::Dialect;

use crate::models::{self, NamedModel};

/// The question of what stops a program's condition on a model, ready to ask.
pub fn why_not(program: &Rc<Program>, model: &NamedModel) -> Question {
    Question { program: Rc::clone(program), model: named(model), known: builtin(), reprint }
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
