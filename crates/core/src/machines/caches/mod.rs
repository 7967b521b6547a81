//! A store with a cache for each processor, from Joshi and Prasad, *An Operational Model for
//! Multiprocessors with Caches* (TCS 2010), section 6.
//!
//! Threads run in order. A program that synchronises by locks alone and has no race, or that meets
//! the barrier condition, has only sequentially consistent final states (Theorems 2 and 4).
//!
//! Departures from the paper:
//!
//! 1. The paper starts from any consistent configuration. Here every location starts clean in every
//!    cache, from which any other start is some evictions away; or, as a setting, all caches start empty.
//! 2. Every fence is `bar`. An acquire load is the load and then `bar`; a release store is `bar` and
//!    then the store.
//! 3. The paper has no read-modify-write. Here one waits for a consistent configuration, and updates
//!    the store and every cached copy in one step. So do the exclusive accesses.
//! 4. `acquire` and `release` need not nest.
//! 5. Final memory is the store once no line is dirty. Stale lines may remain, as nothing reads them.
//!
//! A search does not strike the early iterations of a spin loop, as it does on other machines: a
//! read that fills a line changes what a later read can see. Such loops end by matching states.

mod descriptor;
mod lazy;
mod picture;
pub(crate) mod settings;
mod state;
mod system;
mod transitions;
mod words;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;
use core::cell::{Cell, RefCell};

pub use picture::{LinePicture, LineStep, LocationPicture, Mark, Picture, Spot, Travel, Waiting};

use self::settings::{Caches, Protocol};
use self::state::{Copies, State};
use super::{Context, prospect_of};
use crate::machine::{Caption, Log, Machine, Progress, Prospect, Status, Step};
use crate::machines::in_order::{InOrder, has_fence, look_ahead};
use crate::program::{Observed, Op, Program, ThreadId, Value};

struct CacheMachine {
    /// It has no limits even in a search, so that processors strike no spin loop.
    context: Context,
    settings: Caches,
    is_searching: bool,
    /// Whether a search has asked for an eager step, and so is a reduced one. Only that keeps a focus.
    is_reduced: Cell<bool>,
    /// For each thread and instruction, whether something from there on may wait for consistency.
    barriers_ahead: Vec<Vec<u64>>,
    scratch: RefCell<Vec<Step>>,
}

fn machine(mut context: Context, settings: Caches) -> impl Machine {
    let is_searching = context.search.take().is_some();
    let waits = |op: &Op| has_fence(op) || matches!(op, Op::Release(_)) && settings.protocol != Protocol::UpdateLocal;
    let threads = context.program.threads.iter();
    let barriers_ahead =
        threads.map(|thread| look_ahead(thread, |_, op, after| after | u64::from(waits(op)))).collect();
    CacheMachine {
        context,
        settings,
        is_searching,
        is_reduced: Cell::new(false),
        barriers_ahead,
        scratch: RefCell::default(),
    }
}

impl CacheMachine {
    /// The status, were no line dirty.
    fn status_of_threads(&self, state: &State) -> Status {
        if state.threads.iter().any(InOrder::owes_fence) {
            return Status::Running;
        }
        state.locks.status(&self.context, state.threads.iter().map(|runner| &runner.processor.cursor))
    }
}

impl Machine for CacheMachine {
    type State = State;

    fn program(&self) -> &Program {
        &self.context.program
    }

    fn start(&self) -> State {
        State::start(&self.context, self.settings.cold)
    }

    fn steps(&self, state: &State, steps: &mut Vec<Step>) {
        if self.status(state) != Status::Running {
            return;
        }
        for thread in self.program().thread_ids() {
            let request = state.thread(thread).request(&self.context, thread);
            if let Some(request) = request.filter(|&request| self.wait(state, thread, request).is_none()) {
                self.program_steps(state, thread, request, steps);
            }
        }
        for (copies, location) in state.locations.iter().zip(0..) {
            self.program().thread_ids().for_each(|owner| self.system_steps(copies, owner, location, steps));
        }
    }

    fn apply(&self, state: &mut State, step: Step, log: &mut Log) {
        if system::is_system_step(step) {
            self.apply_system_step(state, step, log);
            if self.is_reduced.get() {
                self.refocus(state, step);
            }
        } else {
            state.focus = None;
            self.apply_program_step(state, step, log);
        }
    }

    fn status(&self, state: &State) -> Status {
        match self.status_of_threads(state) {
            Status::Final if state.find(Copies::is_dirty).is_some() => Status::Running,
            status => status,
        }
    }

    fn final_value(&self, state: &State, observed: Observed) -> Value {
        match observed {
            Observed::Register(thread, register) => state.thread(thread).processor.registers[usize::from(register)],
            Observed::Location(location) => state.copies(location).store.value,
        }
    }

    fn progress(&self, state: &State, thread: ThreadId) -> Progress {
        state.thread(thread).progress(&self.context, thread)
    }

    fn caption(&self, state: &State, step: Step) -> Caption {
        self.describe(state, step)
    }

    fn blocked(&self, state: &State) -> Vec<(Step, String)> {
        self.reasons(state)
    }

    fn picture(&self, state: &State) -> Box<dyn Any> {
        Box::new(self.draw(state))
    }

    fn normalize(&self, state: &mut State) {
        for (runner, thread) in state.threads.iter_mut().zip(0..) {
            runner.processor.clear_dead_registers(&self.context, thread);
        }
    }

    fn eager_step(&self, state: &State) -> Option<Step> {
        self.is_reduced.set(self.is_searching);
        // A run that is over has no step, not even an eviction.
        let eviction = self.needless_line(state).filter(|_| self.status(state) == Status::Running);
        eviction.or_else(|| self.only_lazy_step(state))
    }

    fn sufficient_steps(&self, state: &State, steps: &mut Vec<Step>) {
        self.lazy_steps(state, steps);
    }

    fn fair_steps(&self, state: &State, steps: &mut Vec<Step>) {
        self.lazy_steps_of_every_thread(state, steps);
    }

    fn prospect(&self, state: &State) -> Prospect {
        prospect_of(state.threads.iter().map(|runner| &runner.processor.cursor))
    }
}
