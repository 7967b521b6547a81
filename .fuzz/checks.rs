//! What must hold of every text and every program, whichever reader it came from.

use std::rc::Rc;

use fencepost_core::{Options, Program, Search};
use fencepost_syntax::{Diagnostic, highlight, models};

/// A diagnostic points into the text and says something.
pub fn diagnostic(source: &str, diagnostic: &Diagnostic) {
    assert!(source.get(diagnostic.span.clone()).is_some(), "{diagnostic} is outside the text");
    assert!(diagnostic.line > 0 && diagnostic.column > 0 && !diagnostic.message.is_empty());
}

/// Tokens lie in the text, in order and apart.
pub fn tokens(source: &str) {
    highlight(source).iter().fold(0, |end, token| {
        assert!(end <= token.span.start && source.get(token.span.clone()).is_some(), "{token:?} is misplaced");
        token.span.end
    });
}

/// Statements lie in the text, and a search can start. A bad register or branch target would panic there.
pub fn program(source: &str, program: &Program) {
    let mut statements = program.threads.iter().flat_map(|thread| &thread.statements);
    assert!(statements.all(|statement| source.get(statement.span.clone()).is_some()));
    let sc = models::named("sc").expect("sc is built in").model;
    Search::new(&Rc::new(program.clone()), sc, Options::default()).advance(16);
}
