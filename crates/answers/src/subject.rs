//! A program on a model that can run it. Every search and run that a person is told of starts here.

use std::ops::Range;
use std::rc::Rc;

use fencepost_core::{Model, Options, Program, Run, Search};
use serde::{Deserialize, Serialize};

/// A program on a model that does not refuse it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subject {
    written: Rc<Program>,
    program: Rc<Program>,
    model: Model,
}

/// Why a model cannot give an exact answer for a program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Refusal {
    /// The line in the source, from 1.
    pub line: u32,
    pub cause: String,
}

impl Subject {
    pub fn new(program: &Rc<Program>, model: Model) -> Result<Subject, Refusal> {
        match model.refusal(program) {
            Some((line, cause)) => Err(Refusal { line, cause }),
            None => Ok(Subject { written: Rc::clone(program), program: model.prepare(program), model }),
        }
    }

    /// The program as the model runs it. The instructions that a search or a run names are this one's.
    pub fn program(&self) -> &Rc<Program> {
        &self.program
    }

    /// The program as it was written, which is what a repair edits.
    pub fn written(&self) -> &Rc<Program> {
        &self.written
    }

    pub fn model(&self) -> Model {
        self.model
    }

    /// A search that has yet to take its first step.
    pub fn search(&self, options: Options) -> Search {
        Search::new(&self.program, self.model, options)
    }

    /// A run that has yet to take its first step.
    pub fn run(&self) -> Run {
        Run::new(&self.program, self.model)
    }
}

impl Refusal {
    /// The bytes of its line, without the space at either end.
    pub fn span(&self, source: &str) -> Range<usize> {
        let earlier_lines = source.split_inclusive('\n').take(self.line.saturating_sub(1) as usize);
        let line_start: usize = earlier_lines.map(str::len).sum();
        let line = source[line_start..].lines().next().unwrap_or_default();
        let start = line_start + line.len() - line.trim_start().len();
        start..start + line.trim().len()
    }
}

/// The character at which a byte stands in its line, from 1.
pub fn column(source: &str, byte: usize) -> u32 {
    let before = &source[..source.floor_char_boundary(byte)];
    before.chars().rev().take_while(|&character| character != '\n').count() as u32 + 1
}
