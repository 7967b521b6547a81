//! Two conditions on a program's sequentially consistent runs that make weak models safe for it:
//! race freedom (WOMM, Definition 2) and the barrier condition (caches paper, Definitions 8 and 9).
//! On a language's model, the language's own data races take the place of the first.

mod barrier;
mod guarantee;
pub(super) mod language;
mod mapped;
mod race;
mod unordered;
mod watch;

use alloc::rc::Rc;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

pub use guarantee::Guarantee;

use self::watch::Touch;
use super::inquiry::Meter;
use super::{Inquiry, Site};
use crate::explore::{Bound, Options};
use crate::machine::{EventId, Step};
use crate::model::Model;
use crate::program::{Loc, Op, Program};

/// One access in a run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Access {
    pub site: Site,
    /// Its node in the run's graph.
    pub event: EventId,
    pub location: Loc,
    pub writes: bool,
}

impl Access {
    fn conflicts_with(&self, other: &Access) -> bool {
        Touch::of(self).conflicts_with(Touch::of(other))
    }
}

/// Two conflicting accesses that happens-before does not order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Race {
    pub accesses: [Access; 2],
    /// The model that the run is on: `sc`, or a language's.
    pub model: Model,
    /// A run that makes both. On `sc` they are its last two steps, unless it goes on to meet a filter.
    pub run: Vec<Step>,
}

/// A part of a run with no barrier in it, in which one thread races twice.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stretch {
    /// Each of that thread's two accesses, with an access that it races with.
    pub races: [[Access; 2]; 2],
    /// A run on `sc` that ends with the stretch.
    pub run: Vec<Step>,
    /// The place in the run of the stretch's first step.
    pub start: usize,
}

/// Whether a condition holds of every run that the program's filter keeps.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict<T> {
    Holds(Guarantee),
    Violated(T),
    /// Nothing was found before a bound cut the search.
    Unknown(Bound),
}

impl<T> Verdict<T> {
    /// Whether the condition is proved.
    pub fn holds(&self) -> bool {
        matches!(self, Verdict::Holds(_))
    }

    pub fn violation(&self) -> Option<&T> {
        if let Verdict::Violated(violation) = self { Some(violation) } else { None }
    }

    pub fn bound(&self) -> Option<Bound> {
        if let Verdict::Unknown(bound) = *self { Some(bound) } else { None }
    }

    /// The verdict on the runs that a filter keeps, where some run of the program breaks the condition.
    fn of_kept_runs(found: Result<Option<T>, Bound>) -> Verdict<T> {
        match found {
            Ok(None) => Verdict::Holds(Guarantee::LostToFilter),
            Ok(Some(violation)) => Verdict::Violated(violation),
            Err(bound) => Verdict::Unknown(bound),
        }
    }
}

/// Both verdicts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Races {
    pub race: Verdict<Race>,
    pub barrier: Verdict<Stretch>,
}

/// Looks for a race, and then for a stretch that breaks the barrier condition. A race is one by the
/// rules of `language` if that is given, which must not refuse the program.
pub fn races(program: &Program, language: Option<Model>, options: Options) -> Inquiry<Races> {
    let programs = Programs::of(program);
    Inquiry::new(options, async move |meter| Races {
        race: match language {
            Some(model) => programs.language_race(meter, model).await,
            None => programs.race(meter).await,
        },
        barrier: programs.barrier(meter).await,
    })
}

/// A program with all of its runs and, if it has a filter, with only those that the filter keeps. The
/// first is searched first: that is quicker, and the theorems are about all runs.
struct Programs {
    whole: Rc<Program>,
    filtered: Option<Rc<Program>>,
}

impl Programs {
    fn of(program: &Program) -> Programs {
        // With nothing observed, states that differ only in dead registers match.
        let whole =
            Program { observed: Vec::new(), unshown: Vec::new(), filter: None, condition: None, ..program.clone() };
        Programs { whole: Rc::new(whole), filtered: program.filter.as_ref().map(|_| Rc::new(program.clone())) }
    }

    async fn race(&self, meter: &Meter) -> Verdict<Race> {
        match (race::find(meter, &Model::SC.prepare(&self.whole)).await, &self.filtered) {
            (Err(bound), _) => Verdict::Unknown(bound),
            (Ok(None), _) => Verdict::Holds(Guarantee::of_race_freedom(meter, &self.whole).await),
            (Ok(Some(race)), None) => Verdict::Violated(race),
            (Ok(Some(_)), Some(filtered)) => {
                Verdict::of_kept_runs(unordered::find(meter, &Model::SC.prepare(filtered)).await)
            }
        }
    }

    async fn language_race(&self, meter: &Meter, model: Model) -> Verdict<Race> {
        match language::find(meter, self.filtered.as_ref().unwrap_or(&self.whole), model).await {
            Err(bound) => Verdict::Unknown(bound),
            Ok(Some(race)) => Verdict::Violated(race),
            // Relaxed accesses do not race there, but they do in the sense that the guarantee needs.
            Ok(None) => Verdict::Holds(match race::find(meter, &without_thread_fences(&self.whole)).await {
                Ok(None) => Guarantee::of_race_freedom(meter, &self.whole).await,
                _ => Guarantee::DefinedBehaviour,
            }),
        }
    }

    async fn barrier(&self, meter: &Meter) -> Verdict<Stretch> {
        match (barrier::find(meter, &self.whole).await, &self.filtered) {
            (Err(bound), _) => Verdict::Unknown(bound),
            (Ok(None), _) => Verdict::Holds(Guarantee::BarrierCondition),
            (Ok(Some(stretch)), None) => Verdict::Violated(stretch),
            (Ok(Some(_)), Some(filtered)) => Verdict::of_kept_runs(barrier::find(meter, filtered).await),
        }
    }
}

/// A program that the machine of `sc` can run, and whose accesses still say whether they are atomic.
fn without_thread_fences(program: &Program) -> Rc<Program> {
    let mut program = program.clone();
    let instructions = program.threads.iter_mut().flat_map(|thread| &mut thread.code);
    instructions
        .filter(|instruction| matches!(instruction.op, Op::ThreadFence(_)))
        .for_each(|fence| fence.op = Op::FULL_FENCE);
    Rc::new(program)
}
