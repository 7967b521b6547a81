//! The cheapest sets of options that work, where adding an option never stops a set from working.
//!
//! This is the implicit hitting set method. A set that fails is grown for as long as it still fails;
//! every set that works must then hold one of the options left out. The cheapest set that meets all such
//! *demands* is tried next, so the first that works is a cheapest of all.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::inquiry::Meter;
use crate::explore::Bound;

/// What one unit of size costs, so that a smaller set always costs less, whatever it weighs.
const EACH: u64 = 1 << 32;

/// What came of trying a set.
pub(super) enum Trial {
    Works,
    /// It fails. These options look as if they could help; a wrong guess only costs time.
    Fails(Vec<usize>),
    /// It works, but does harm, as every set that holds it does.
    Overshoots,
    /// A bound kept the search from telling.
    Cut(Bound),
}

/// Options, known by number, and the test of a set of them.
pub(super) trait Problem {
    /// Whether a trial takes longer the more is chosen, so that each option is best tried alone first.
    const SMALL_IS_QUICK: bool;

    /// How many options it counts as. The smallest sets win, and of those the lightest.
    fn size(&self, _option: usize) -> u32 {
        1
    }

    fn weight(&self, option: usize) -> u32;

    /// Whether the first option does all that the second does.
    fn covers(&self, strong: usize, weak: usize) -> bool;

    async fn trial(&self, chosen: &[usize], wants_suspects: bool) -> Trial;
}

fn cost(problem: &impl Problem, option: usize) -> u64 {
    EACH * u64::from(problem.size(option)) + u64::from(problem.weight(option))
}

/// The sets that work, all of one size.
#[derive(Default)]
pub(super) struct Cheapest {
    pub sets: Vec<Vec<usize>>,
    /// Why a cheaper set, or any set, may have been missed.
    pub bound: Option<Bound>,
}

/// Whether a bound would cut the next search too, after as long a wait.
pub(super) fn is_exhausting(bound: Bound) -> bool {
    !matches!(bound, Bound::Buffer(_) | Bound::RunAhead(_))
}

/// Up to `most` cheapest sets of the options in `pool`.
pub(super) async fn cheapest(meter: &Meter, problem: &impl Problem, pool: &[usize], most: usize) -> Cheapest {
    let mut solver = Solver {
        meter,
        problem,
        pool: pool.to_vec(),
        demands: Vec::new(),
        harmful: Vec::new(),
        found: Cheapest::default(),
    };
    solver.pool.sort_by_key(|&option| cost(problem, option));
    if let Err(bound) = solver.solve(most).await {
        solver.note(bound);
    }
    solver.found
}

struct Solver<'a, P> {
    meter: &'a Meter,
    problem: &'a P,
    /// Cheapest first, as is each demand.
    pool: Vec<usize>,
    demands: Vec<Vec<usize>>,
    harmful: Vec<Vec<usize>>,
    found: Cheapest,
}

/// A set under construction. Among equal estimates the fullest is taken first, then the earliest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Partial {
    estimate: Reverse<u64>,
    size: usize,
    chosen: Reverse<Vec<usize>>,
    /// The options that an earlier branch has taken care of.
    banned: Vec<usize>,
}

impl<P: Problem> Solver<'_, P> {
    /// Once one set is proved cheapest, a bound can hide only its equals.
    fn note(&mut self, bound: Bound) {
        if self.found.sets.is_empty() {
            self.found.bound = Some(bound);
        }
    }

    async fn trial(&self, chosen: &[usize], wants_suspects: bool) -> Result<Trial, Bound> {
        match self.problem.trial(chosen, wants_suspects).await {
            Trial::Cut(bound) if is_exhausting(bound) => Err(bound),
            trial => Ok(trial),
        }
    }

    async fn solve(&mut self, most: usize) -> Result<(), Bound> {
        if P::SMALL_IS_QUICK && self.try_singly(most).await? {
            return Ok(());
        }
        // If all the options together fail, so does every set of them.
        if let Trial::Fails(_) = self.trial(&self.pool, false).await? {
            return Ok(());
        }
        while self.found.sets.len() < most
            && let Some(chosen) = self.next_candidate().await?
        {
            match self.trial(&chosen, true).await? {
                Trial::Works => self.found.sets.push(chosen),
                Trial::Overshoots => self.harmful.push(chosen),
                Trial::Fails(suspects) => self.learn(chosen, &suspects, false).await?,
                Trial::Cut(bound) => {
                    self.note(bound);
                    self.learn(chosen, &[], true).await?;
                }
            }
        }
        Ok(())
    }

    /// Returns whether that settled the matter.
    async fn try_singly(&mut self, most: usize) -> Result<bool, Bound> {
        match self.trial(&[], false).await? {
            Trial::Works => self.found.sets.push(Vec::new()),
            Trial::Fails(_) if self.pool.is_empty() => return Ok(true),
            Trial::Fails(_) => {
                for option in self.pool.clone() {
                    let is_new = !self.found.sets.iter().any(|set| self.problem.covers(option, set[0]));
                    if is_new
                        && self.found.sets.len() < most
                        && matches!(self.trial(&[option], false).await?, Trial::Works)
                    {
                        self.found.sets.push(vec![option]);
                    }
                }
            }
            _ => {}
        }
        Ok(!self.found.sets.is_empty())
    }

    /// Grows a set that fails, first by everything but the suspects at once, and demands the rest.
    async fn learn(&mut self, mut failing: Vec<usize>, suspects: &[usize], cut_fails: bool) -> Result<(), Bound> {
        let is_in = |set: &[usize], option: usize| set.iter().any(|&member| self.problem.covers(member, option));
        let open = self.pool.iter().copied().filter(|&option| !is_in(&failing, option));
        let (mut demand, others): (Vec<usize>, Vec<usize>) = open.partition(|option| suspects.contains(option));
        let mut batches = vec![others];
        // The options that were enough to make the set work. Whatever covers one needs no trial.
        let mut decisive = Vec::new();
        // A batch that makes the set work is halved, until the options that do so stand alone.
        while let Some(mut batch) = batches.pop() {
            demand
                .extend(batch.extract_if(.., |option| decisive.iter().any(|&weak| self.problem.covers(*option, weak))));
            if batch.is_empty() {
                continue;
            }
            match self.trial(&[&failing[..], &batch].concat(), false).await? {
                Trial::Fails(_) => failing.extend(batch),
                Trial::Cut(_) if cut_fails => failing.extend(batch),
                _ if batch.len() > 1 => batches.extend([batch.split_off(batch.len() / 2), batch]),
                _ => {
                    decisive.extend(&batch);
                    demand.extend(batch);
                }
            }
        }
        demand.sort_by_key(|&option| (cost(self.problem, option), option));
        self.demands.push(demand);
        self.demands.sort_by_key(Vec::len);
        Ok(())
    }

    fn cost(&self, chosen: &[usize]) -> u64 {
        chosen.iter().map(|&option| cost(self.problem, option)).sum()
    }

    fn unmet<'s>(&'s self, chosen: &'s [usize]) -> impl Iterator<Item = &'s Vec<usize>> {
        self.demands.iter().filter(|demand| !chosen.iter().any(|option| demand.contains(option)))
    }

    /// Whether a set does all that a harmful one does.
    fn does_harm(&self, chosen: &[usize]) -> bool {
        let is_done = |&weak: &usize| chosen.iter().any(|&option| self.problem.covers(option, weak));
        self.harmful.iter().any(|harmful| harmful.iter().all(is_done))
    }

    /// Estimates from below: demands that share no option each need one of their own.
    fn partial(&self, chosen: Vec<usize>, banned: Vec<usize>) -> Option<Partial> {
        let mut estimate = self.cost(&chosen);
        let mut claimed = Vec::new();
        for demand in self.unmet(&chosen) {
            let open = demand.iter().copied().filter(|option| !banned.contains(option));
            let lightest = open.clone().next()?;
            if !open.clone().any(|option| claimed.contains(&option)) {
                estimate += self.cost(&[lightest]);
                claimed.extend(open);
            }
        }
        let ceiling = self.found.sets.first().map_or(u64::MAX, |best| self.cost(best));
        (estimate <= ceiling).then_some(Partial {
            estimate: Reverse(estimate),
            size: chosen.len(),
            chosen: Reverse(chosen),
            banned,
        })
    }

    /// A cheapest set that meets every demand, is not yet found, and costs no more than those that are.
    async fn next_candidate(&self) -> Result<Option<Vec<usize>>, Bound> {
        let mut queue = BinaryHeap::from_iter(self.partial(Vec::new(), Vec::new()));
        while let Some(Partial { chosen: Reverse(mut chosen), mut banned, .. }) = queue.pop() {
            chosen.sort_unstable();
            let Some(demand) = self.unmet(&chosen).next() else {
                if self.found.sets.contains(&chosen) || self.does_harm(&chosen) {
                    continue;
                }
                return Ok(Some(chosen));
            };
            self.meter.spend(demand.len() * 4).await?;
            let megabytes = self.meter.options.limits.megabytes;
            if queue.len() * (size_of::<Partial>() + (chosen.len() + banned.len()) * size_of::<usize>()) / 1_000_000
                >= megabytes
            {
                return Err(Bound::Memory(megabytes));
            }
            // A branch for each way to meet the demand. Each bans the earlier ways, so no set is built twice.
            for &option in demand {
                if !banned.contains(&option) {
                    queue.extend(self.partial([&chosen[..], &[option]].concat(), banned.clone()));
                    banned.push(option);
                }
            }
        }
        Ok(None)
    }
}
