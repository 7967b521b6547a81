//! The fewest things to do without, as a choice among them that is put to searches.

use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::MOST_EXPLANATIONS;
use super::relaxed::without;
use super::removal::{Removal, synchronisation};
use super::weakening::{Weakening, weakenings};
use crate::analysis::cheapest::{Problem, Trial, cheapest, is_exhausting};
use crate::analysis::inquiry::Meter;
use crate::analysis::target::witness;
use crate::explore::Bound;
use crate::model::Model;
use crate::program::Program;

/// What to do without.
pub(super) struct Relaxation {
    pub removals: Vec<Removal>,
    pub weakenings: Vec<Weakening>,
}

impl Relaxation {
    pub fn size(&self) -> usize {
        self.removals.len() + self.weakenings.len()
    }

    pub fn model(&self, model: Model) -> Model {
        self.weakenings.iter().fold(model, |model, weakening| weakening.applied(model))
    }
}

/// The smallest relaxations found so far.
#[derive(Default)]
pub(super) struct Smallest {
    pub relaxations: Vec<Relaxation>,
    pub bound: Option<Bound>,
}

pub(super) struct Relaxations<'a> {
    meter: &'a Meter,
    program: &'a Program,
    model: Model,
    /// The first options. The removals come after them.
    weakenings: Vec<Weakening>,
    removals: Vec<Removal>,
    /// The dependencies that are done without whatever is chosen.
    given: Vec<Removal>,
}

impl<'a> Relaxations<'a> {
    /// To begin with, only the program's synchronisation may be done without.
    pub fn new(meter: &'a Meter, program: &'a Program, model: Model) -> Relaxations<'a> {
        let removals = synchronisation(program, model.descriptor().is_language);
        Relaxations { meter, program, model, weakenings: Vec::new(), removals, given: Vec::new() }
    }

    pub fn with_rules(self) -> Relaxations<'a> {
        Relaxations { weakenings: weakenings(self.model), ..self }
    }

    pub fn with_removals(mut self, more: Vec<Removal>) -> Relaxations<'a> {
        self.removals.extend(more);
        self
    }

    fn options(&self) -> Range<usize> {
        0..self.weakenings.len() + self.removals.len()
    }

    fn removal(&self, option: usize) -> Option<Removal> {
        self.removals.get(option.checked_sub(self.weakenings.len())?).copied()
    }

    fn chosen(&self, chosen: &[usize]) -> Relaxation {
        let removals = chosen.iter().filter_map(|option| self.removal(*option));
        let weakenings = chosen.iter().filter_map(|&option| self.weakenings.get(option));
        Relaxation {
            removals: removals.chain(self.given.iter().copied()).collect(),
            weakenings: weakenings.copied().collect(),
        }
    }

    /// A dependency is done without by fixing its load's value, so that two of them can clash. Each set
    /// of them is therefore tried by itself.
    pub async fn smallest(mut self, dependencies: &[Removal]) -> Smallest {
        let mut best = Smallest::default();
        for given in up_to_two(dependencies) {
            // A set that is already as large as the best one can only tie with it, by itself.
            let options = match best.relaxations.first().map(|known| known.size().checked_sub(given.len())) {
                Some(None) => break,
                Some(Some(0)) => 0,
                _ => self.options().len(),
            };
            self.given = given;
            let found = cheapest(self.meter, &self, &Vec::from_iter(0..options), MOST_EXPLANATIONS).await;
            best.relaxations.extend(found.sets.iter().map(|chosen| self.chosen(chosen)));
            let least = best.relaxations.iter().map(Relaxation::size).min();
            best.relaxations.retain(|relaxation| Some(relaxation.size()) == least);
            best.bound = best.bound.or(found.bound.filter(|_| options > 0 || least.is_none()));
            if found.bound.is_some_and(is_exhausting) {
                break;
            }
        }
        best
    }
}

/// The sets of up to two that name no load twice, smallest first.
fn up_to_two(dependencies: &[Removal]) -> impl Iterator<Item = Vec<Removal>> {
    let pairs = dependencies.iter().flat_map(move |&one| {
        dependencies
            .iter()
            .filter(move |&&other| one.instruction() < other.instruction())
            .map(move |&other| vec![one, other])
    });
    [Vec::new()].into_iter().chain(dependencies.iter().map(|&one| vec![one])).chain(pairs)
}

impl Problem for Relaxations<'_> {
    const SMALL_IS_QUICK: bool = true;

    /// Of two options that would do, the milder is given.
    fn weight(&self, option: usize) -> u32 {
        self.options().filter(|&other| other != option && self.covers(option, other)).count() as u32
    }

    fn covers(&self, strong: usize, weak: usize) -> bool {
        match (self.weakenings.get(strong), self.weakenings.get(weak)) {
            (Some(strong), Some(weak)) => weak.applied(strong.applied(self.model)) == strong.applied(self.model),
            _ => self.removal(strong).zip(self.removal(weak)).is_some_and(|(strong, weak)| strong.covers(weak)),
        }
    }

    async fn trial(&self, chosen: &[usize], _: bool) -> Trial {
        let relaxation = self.chosen(chosen);
        let program = Rc::new(without(self.program, &relaxation.removals));
        let model = relaxation.model(self.model);
        if model.refusal(&program).is_some() {
            return Trial::Fails(Vec::new());
        }
        match witness(self.meter, &program, model).await.verdict() {
            Ok(true) => Trial::Works,
            Ok(false) => Trial::Fails(Vec::new()),
            Err(bound) => Trial::Cut(bound),
        }
    }
}
