//! The cheapest repairs of a program's own text.
//!
//! The core chooses among changes and verifies them. An editor for each language says here which changes
//! its text can take, and makes them.

mod accesses;
mod braces;
mod c;
mod edits;
mod listing;
mod native;
mod orderings;
mod table;
mod wording;

use std::rc::Rc;

use fencepost_core::analysis::fix::{self, Change, Editor, Flaw, Goal, Verdict};
use fencepost_core::analysis::{Inquiry, Written};
use fencepost_core::program::Dialect;
use fencepost_core::{Bound, Options, Step};
use serde::{Deserialize, Serialize};

use self::c::CTest;
use self::native::Native;
use self::table::Table;
use crate::subject::Subject;

/// How to repair a program, in words.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fix {
    pub verdict: Verdict,
    /// The goal that was used.
    pub goal: Goal,
    /// The cheapest repairs, all of one cost.
    pub repairs: Vec<Repair>,
    /// A run of the program as it stands that misses the goal.
    pub run: Option<Vec<Step>>,
    /// How that run misses it.
    pub flaw: Option<Flaw>,
    /// Whether `sc` misses the goal too, so that no fence helps.
    pub fails_on_sc: bool,
    /// Why the verdict is unknown or, beside a repair, why a cheaper one may have been missed.
    pub bound: Option<Bound>,
    pub sentence: String,
}

/// A program that a complete search has shown to meet the goal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Repair {
    /// The whole program, with its comments and layout.
    pub source: String,
    pub changes: Vec<Change>,
    /// A sentence for each change.
    pub sentences: Vec<String>,
}

/// An editor that can also tell a person what to change.
trait Adviser: Editor {
    fn advice(&self, change: &Change) -> String;

    /// That none of the changes that it knows will do, to stand before what was to be ruled out.
    fn exhausted(&self) -> &'static str;
}

/// The cheapest repairs of the text that a subject's program was read from.
pub fn fix(source: &str, subject: &Subject, goal: Goal, options: Options) -> Inquiry<Fix> {
    let program = Rc::clone(subject.written());
    let adviser: Rc<dyn Adviser> = match program.dialect {
        Dialect::Native => Rc::new(Native::new(source, &program, subject.model())),
        Dialect::C => Rc::new(CTest::new(source, &program)),
        _ => Rc::new(Table { source: source.to_owned(), program: Rc::clone(&program) }),
    };
    fix::fix(&program, subject.model(), goal, Rc::clone(&adviser) as _, options).map(move |found| {
        let sentence = wording::summary(&found, &program, adviser.exhausted());
        let fix::Fix { verdict, goal, repairs, run, flaw, fails_on_sc, bound, .. } = found;
        let worded = |fix::Repair { source, changes }| {
            let sentences = changes.iter().map(|change| adviser.advice(change)).collect();
            Repair { source, changes, sentences }
        };
        let repairs = repairs.into_iter().map(worded).collect();
        Fix { verdict, goal, repairs, run, flaw, fails_on_sc, bound, sentence }
    })
}

fn read(source: String) -> Option<Written> {
    Some(Written { program: fencepost_syntax::parse(&source).ok()?.program, source })
}
