//! The fewest things to do without, as a choice among them that is put to searches.

use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;

use super::MOST_EXPLANATIONS;
use super::removal::{Removal, synchronisation, without};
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
    pub fn new(meter: &'a Meter, program: &'a Program, model: Model, may_weaken: bool) -> Relaxations<'a> {
        let weakenings = if may_weaken { weakenings(model) } else { Vec::new() };
        Relaxations { meter, program, model, weakenings, removals: synchronisation(program), given: Vec::new() }
    }

    fn chosen(&self, chosen: &[usize]) -> Relaxation {
        let removals = chosen.iter().filter_map(|option| self.removals.get(option.checked_sub(self.weakenings.len())?));
        let weakenings = chosen.iter().filter_map(|&option| self.weakenings.get(option));
        Relaxation {
            removals: removals.chain(&self.given).copied().collect(),
            weakenings: weakenings.copied().collect(),
        }
    }

    /// A dependency is done without by fixing its load's value, so that two of them can clash. Each set
    /// of them is therefore tried by itself.
    pub async fn smallest(mut self, dependencies: &[Removal]) -> Smallest {
        let mut best = Smallest::default();
        for given in up_to_two(dependencies) {
            let options = match best.relaxations.first().map(|known| known.size().checked_sub(given.len())) {
                Some(None) => break,
                Some(Some(0)) => 0,
                _ => self.weakenings.len() + self.removals.len(),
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
    let load =
        |removal: Removal| if let Removal::Dependency(thread, pc, _) = removal { Some((thread, pc)) } else { None };
    let pairs = dependencies.iter().flat_map(move |&one| {
        dependencies.iter().filter(move |&&other| load(one) < load(other)).map(move |&other| vec![one, other])
    });
    [Vec::new()].into_iter().chain(dependencies.iter().map(|&one| vec![one])).chain(pairs)
}

impl Problem for Relaxations<'_> {
    const SMALL_IS_QUICK: bool = true;

    /// Of two settings that would do, the milder is given.
    fn weight(&self, option: usize) -> u32 {
        (0..self.weakenings.len()).filter(|&other| other != option && self.covers(option, other)).count() as u32
    }

    fn covers(&self, strong: usize, weak: usize) -> bool {
        match (self.weakenings.get(strong), self.weakenings.get(weak)) {
            (Some(strong), Some(weak)) => weak.applied(strong.applied(self.model)) == strong.applied(self.model),
            _ => strong == weak,
        }
    }

    async fn trial(&self, chosen: &[usize], _: bool) -> Trial {
        let relaxation = self.chosen(chosen);
        let (program, model) = (Rc::new(without(self.program, &relaxation.removals)), relaxation.model(self.model));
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
