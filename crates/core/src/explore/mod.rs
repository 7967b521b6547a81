//! The exhaustive search: every final state, deadlock, hang and fault, each with a run.

mod breadth_first;
mod byte_set;
mod findings;
mod hangs;
mod lap;
mod report;
mod retrace;
mod state_graph;
mod stride;

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

pub use crate::machine::limits::{Bound, Limits};
pub use report::{Hang, Outcome, Report, Spin, Witness};

use self::breadth_first::BreadthFirst;
use self::findings::Findings;
use crate::machine::{Fault, Machine, Step};
use crate::model::{Model, WithMachine};
use crate::program::{Program, Value};

/// How to search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// How far it may go.
    pub limits: Limits,
    /// Whether to try every step in every state. It is far slower, and is the check on the reductions.
    pub plain: bool,
}

/// A search, whatever its machine.
trait Explore {
    fn advance(&mut self, budget: usize) -> bool;
    fn findings(&self) -> &Findings;
    fn memory(&self) -> usize;
    fn steps_to(&self, witness: Witness) -> Option<Vec<Step>>;
}

/// A search that can be run a little at a time.
pub struct Search {
    explorer: Box<dyn Explore>,
    is_over: bool,
}

impl Search {
    /// A search of a program on a model. Ask [`Model::refusal`] first.
    pub fn new(program: &Rc<Program>, model: Model, options: Options) -> Search {
        struct Begin(Options);
        impl WithMachine for Begin {
            type Output = Search;

            fn with<M: Machine + 'static>(self, build: impl Fn(Option<Limits>) -> M + 'static) -> Search {
                let machine = build(Some(self.0.limits));
                let start = machine.start();
                Search::from_state(machine, Some(Box::new(move || build(None))), start, self.0)
            }
        }
        model.dispatch(program, Begin(options))
    }

    /// A search of a machine of your own.
    pub fn on<M: Machine + 'static>(machine: M, options: Options) -> Search {
        let start = machine.start();
        Search::from_state(machine, None, start, options)
    }

    /// `stepper` builds the machine as a person steps it, where that differs.
    pub(crate) fn from_state<M: Machine + 'static>(
        machine: M,
        stepper: Option<Box<dyn Fn() -> M>>,
        start: M::State,
        options: Options,
    ) -> Search {
        Search { explorer: Box::new(BreadthFirst::new(machine, stepper, start, options)), is_over: false }
    }

    /// Goes on for about `budget` states. Returns whether the search is over: complete, or cut by a bound.
    pub fn advance(&mut self, budget: usize) -> bool {
        self.is_over = self.is_over || self.explorer.advance(budget);
        self.is_over
    }

    /// Goes on until the search is over.
    pub fn finish(mut self) -> Search {
        self.advance(usize::MAX);
        self
    }

    /// All that has been found so far.
    pub fn report(&self) -> Report {
        let mut outcomes: Vec<Outcome> = self.outcomes_from(0).collect();
        outcomes.sort_unstable_by(|one, other| one.values.cmp(&other.values));
        Report {
            outcomes,
            deadlocks: self.deadlocks(),
            faults: self.faults(),
            bound: self.bound(),
            states: self.states(),
            hangs: self.hangs(),
        }
    }

    /// The final states in the order found, less the first `seen`.
    pub fn outcomes_from(&self, seen: usize) -> impl ExactSizeIterator<Item = Outcome> + '_ {
        let findings = self.explorer.findings();
        (seen..findings.outcome_count()).map(|index| findings.outcome(index))
    }

    /// A run to the final state with these values, if it has been found.
    pub fn witness_of(&self, values: &[Value]) -> Option<Witness> {
        self.explorer.findings().witness_of(values)
    }

    /// [`Report::deadlocks`], so far.
    pub fn deadlocks(&self) -> Vec<Witness> {
        self.explorer.findings().deadlocks()
    }

    /// [`Report::hangs`]. None is known until the search is over.
    pub fn hangs(&self) -> Vec<Hang> {
        self.explorer.findings().hangs()
    }

    /// [`Report::faults`], so far.
    pub fn faults(&self) -> Vec<(Fault, Witness)> {
        self.explorer.findings().faults()
    }

    /// Why there may be more to find; none only once the search is complete.
    pub fn bound(&self) -> Option<Bound> {
        if self.is_over { self.explorer.findings().bound } else { Some(Bound::Stopped) }
    }

    /// How many states it has stored.
    pub fn states(&self) -> usize {
        self.explorer.findings().states
    }

    /// About how many bytes it holds.
    pub fn memory(&self) -> usize {
        self.explorer.memory()
    }

    /// The steps of a run that this search found, from the state that it started in. None for a
    /// witness of some other search.
    pub fn steps_to(&self, witness: Witness) -> Option<Vec<Step>> {
        self.explorer.steps_to(witness)
    }
}
