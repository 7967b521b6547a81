//! The smallest programs that tell models apart.
//!
//! The programs are made of loads, stores, full fences, and addresses that depend on the load just
//! before. Every register and the final memory are observed.

mod map;
mod pruning;
mod sketch;
mod survey;

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

pub use map::{Edge, Map, map};

use self::survey::{Finding, Survey};
use super::target::witness;
use super::{Inquiry, Named, Reprint, Written};
use crate::explore::{Bound, Options};
use crate::machine::Step;
use crate::program::Program;

/// The most accesses that a comparison can go up to.
pub const MOST_ACCESSES: usize = 8;

/// How far to compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reach {
    /// The most accesses in a program, up to [`MOST_ACCESSES`].
    pub accesses: usize,
    /// Whether to go on to larger programs for the other direction once one has its program.
    pub both_directions: bool,
}

impl Default for Reach {
    fn default() -> Self {
        Reach { accesses: 6, both_directions: false }
    }
}

/// A smallest program whose `exists` one model can meet and the other cannot.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Difference {
    pub accesses: usize,
    pub source: String,
    /// A run of that text, on the model that allows it.
    pub run: Vec<Step>,
}

/// How two models differ.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Comparison {
    /// What only the first model allows, and what only the second does.
    pub differences: [Option<Difference>; 2],
    /// A direction with no difference has none of up to so many accesses.
    pub accesses: usize,
    /// How many programs were searched. The rest are proved to need no search.
    pub tried: usize,
    /// Why it ended short of its reach.
    pub bound: Option<Bound>,
}

impl Comparison {
    /// The smaller difference, with the place of the model that allows it.
    pub fn smallest(&self) -> Option<(usize, &Difference)> {
        let found = self.differences.iter().enumerate().filter_map(|(side, found)| Some((side, found.as_ref()?)));
        found.min_by_key(|(_, difference)| difference.accesses)
    }
}

/// Looks for a smallest program that tells two models apart, in each direction.
pub fn compare(models: [Named; 2], reach: Reach, reprint: Reprint, options: Options) -> Inquiry<Comparison> {
    Inquiry::new(options, async move |meter| {
        let mut survey = Survey::new(models.iter().map(|named| named.model).collect());
        let wanted = if reach.both_directions { 2 } else { 1 };
        let mut bound = None;
        while bound.is_none() && survey.findings.len() < wanted && survey.accesses < reach.accesses.min(MOST_ACCESSES) {
            bound = survey.grow(meter).await.err();
        }
        let differences = [0, 1].map(|side| difference(&survey, &models, side, reprint));
        Comparison { differences, accesses: survey.accesses, tried: survey.tried, bound }
    })
}

impl Finding {
    fn written(&self, models: &[Named], reprint: Reprint) -> Option<Written> {
        let name = format!("{}-not-{}", models[self.allows].name, models[self.forbids].name);
        let name = name.replace(|character: char| !character.is_alphanumeric() && !"+._".contains(character), "-");
        reprint(&Program { name, ..self.program.clone() })
    }
}

fn difference(survey: &Survey, models: &[Named; 2], side: usize, reprint: Reprint) -> Option<Difference> {
    let finding = survey.findings.iter().find(|finding| finding.allows == side)?;
    let Written { source, program } = finding.written(models, reprint)?;
    let program = Rc::new(program);
    let model = models[side].model;
    // An inquiry of its own, so that a comparison that was stopped still has runs for what it found.
    let run = Inquiry::new(Options::default(), async move |meter| witness(meter, &program, model).await.run()).finish();
    Some(Difference { accesses: finding.accesses, source, run: run.unwrap_or_default() })
}
