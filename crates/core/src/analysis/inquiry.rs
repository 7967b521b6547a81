//! Work that runs a little at a time. An analysis is an `async` function that pauses whenever its
//! budget is spent, so it reads as the plain sequence of searches that it is.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::Cell;
use core::future::poll_fn;
use core::pin::Pin;
use core::task::{Context, Poll, Waker};

use serde::{Deserialize, Serialize};

use crate::explore::{Bound, Options, Search, Witness};
use crate::machine::{Fault, Step};
use crate::model::Model;
use crate::program::{Program, Value};

/// About how many states could be stored in the time that it takes to set a search up.
const SETUP: usize = 16;

/// How much an inquiry has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Effort {
    /// How many searches it has begun.
    pub searches: usize,
    /// How many states they have stored, in all.
    pub states: usize,
    /// In a comparison, how many accesses the programs now being tried have.
    pub accesses: usize,
    /// In a comparison, how many programs have been tried.
    pub programs: usize,
}

/// A question whose answer is being worked out. Dropping it cancels it.
pub struct Inquiry<T> {
    work: Pin<Box<dyn Future<Output = T>>>,
    meter: Rc<Meter>,
    answer: Option<T>,
}

impl<T: 'static> Inquiry<T> {
    pub(super) fn new(options: Options, work: impl AsyncFnOnce(&Meter) -> T + 'static) -> Inquiry<T> {
        let meter =
            Rc::new(Meter { options, budget: Cell::new(0), effort: Cell::default(), is_stopped: Cell::new(false) });
        let shared = Rc::clone(&meter);
        Inquiry { work: Box::pin(async move { work(&shared).await }), meter, answer: None }
    }

    /// The same inquiry, with its answer converted once it is ready.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U + 'static) -> Inquiry<U> {
        let Inquiry { work, meter, answer } = self;
        let work = async move { convert(if let Some(answer) = answer { answer } else { work.await }) };
        Inquiry { work: Box::pin(work), meter, answer: None }
    }

    /// Goes on for about `budget` states. Returns whether the answer is ready.
    pub fn advance(&mut self, budget: usize) -> bool {
        if self.answer.is_none() {
            self.meter.budget.set(budget.max(1));
            if let Poll::Ready(answer) = self.work.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
                self.answer = Some(answer);
            }
        }
        self.answer.is_some()
    }

    /// How much it has done so far.
    pub fn effort(&self) -> Effort {
        self.meter.effort.get()
    }

    /// Goes on to the end, and gives the answer.
    pub fn finish(mut self) -> T {
        loop {
            self.advance(usize::MAX);
            if let Some(answer) = self.answer.take() {
                return answer;
            }
        }
    }

    /// Gives what is known now. Unless that is the whole answer, it names [`Bound::Stopped`].
    pub fn stop(self) -> T {
        self.meter.is_stopped.set(true);
        self.finish()
    }
}

/// An analysis's side of an [`Inquiry`]: it runs the searches, and pauses when the budget is spent.
pub(super) struct Meter {
    pub options: Options,
    budget: Cell<usize>,
    effort: Cell<Effort>,
    is_stopped: Cell<bool>,
}

/// A search that was after one kind of end.
pub(super) struct Hunt {
    pub search: Search,
    found: Option<Witness>,
}

impl Hunt {
    /// Whether there is such an end; the bound if that is not known.
    pub fn verdict(&self) -> Result<bool, Bound> {
        self.search.bound().filter(|_| self.found.is_none()).map_or(Ok(self.found.is_some()), Err)
    }

    /// A run to such an end.
    pub fn run(&self) -> Option<Vec<Step>> {
        self.search.steps_to(self.found?)
    }
}

impl Meter {
    pub fn record(&self, change: impl FnOnce(&mut Effort)) {
        let mut effort = self.effort.get();
        change(&mut effort);
        self.effort.set(effort);
    }

    /// Counts work that takes as long as storing so many states.
    pub async fn spend(&self, states: usize) -> Result<(), Bound> {
        self.budget.set(self.budget.get().saturating_sub(states));
        // This is the only place at which an inquiry pauses. `advance` polls again with a new budget.
        poll_fn(|_| if self.budget.get() == 0 { Poll::Pending } else { Poll::Ready(()) }).await;
        if self.is_stopped.get() { Err(Bound::Stopped) } else { Ok(()) }
    }

    pub fn begin(&self, program: &Rc<Program>, model: Model) -> Search {
        Search::new(program, model, self.options)
    }

    /// Runs a search until it is over.
    pub async fn complete(&self, mut search: Search) -> Search {
        self.run_until(&mut search, |_| false).await;
        search
    }

    /// Runs a search until it finds a final state or a fault that is wanted.
    pub async fn hunt(
        &self,
        mut search: Search,
        state: impl Fn(&[Value]) -> bool,
        fault: impl Fn(Fault) -> bool,
    ) -> Hunt {
        let mut found = None;
        let mut seen = 0;
        let look = |search: &Search| {
            let outcome = search.outcomes_from(seen).inspect(|_| seen += 1).find(|outcome| state(&outcome.values));
            found = outcome
                .map(|outcome| outcome.witness)
                .or_else(|| Some(search.faults().into_iter().find(|found| fault(found.0))?.1));
            found.is_some()
        };
        self.run_until(&mut search, look).await;
        Hunt { search, found }
    }

    async fn run_until(&self, search: &mut Search, mut is_enough: impl FnMut(&Search) -> bool) {
        self.record(|effort| effort.searches += 1);
        let mut cost = SETUP;
        while self.spend(cost).await.is_ok() {
            let before = search.states();
            // Strides grow with the search, so that looking at its findings stays a small share of the work.
            let stride = (before / 8).max(64).min(self.budget.get());
            let is_over = search.advance(stride);
            let stored = search.states() - before;
            self.record(|effort| effort.states = effort.states.saturating_add(stored));
            if is_enough(search) || is_over {
                _ = self.spend(stored).await;
                return;
            }
            cost = stride;
        }
    }
}
