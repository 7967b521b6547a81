//! The machine that a table of ordering rules generates: Chatterjee and Gopalakrishnan, "Formally
//! specifying memory consistency models and automatically generating executable specifications",
//! Tables 1 and 2.
//!
//! It reaches a final state exactly when the run's events have a logical order that keeps the
//! table. Each processor has a read buffer (RB) and a write-out buffer (WOB). There is one memory
//! where stores are atomic, else a memory and a write-in buffer (WIB) for each processor.
//!
//! Departures from the paper:
//!
//! 1. A WOB hit obeys the load rules. In Table 1 it has no guard, and overtakes an earlier load on TSO.
//! 2. `Allowed(RB)` 2(b) is read as st→ld. The paper's ld→st is a slip.
//! 3. A store is written to its own processor's memory as it leaves the WOB. In Table 2 a thread can
//!    miss its own store.
//! 4. Where stores are coherent, all WIBs deliver a location's stores in one order. `Allowed(WIB)`
//!    orders one thread's stores only.
//! 5. A fence waits until earlier stores have left every WIB too, or fenced Dekker fails on PC.
//! 6. A release store waits until earlier stores are visible everywhere, or it publishes nothing.
//! 7. There are registers and branches. A processor that reorders loads runs past an unknown branch
//!    or address on a guess, and no store leaves the WOB on a guess.
//! 8. An access that nothing may overtake is performed as it issues, and never enters its buffer.

mod descriptor;
mod eager;
mod effects;
mod guards;
mod issue;
mod mapping;
mod picture;
mod presets;
mod reach;
pub(crate) mod settings;
mod state;
mod stubborn;
mod window;
mod words;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;

pub use picture::{Buffered, MemoryCell, Picture, ProcessorPicture};

use self::guards::Wait;
use self::settings::{Order, Rules, Stores};
use self::state::{Core, Kind, State};
use super::{Context, prospect_of};
use crate::machine::{Action, Caption, Log, Machine, Progress, Prospect, Status, Step, Wake};
use crate::program::{Loc, Observed, Program, ThreadId, Value};

// The steps of the next instruction. Their item is its place in the code.
const ISSUE: Action = Action::new("issue");
/// The choice is the test's outcome, or the location.
const GUESS: Action = Action::new("guess");
const WRITE: Action = Action::new("write");
const FENCE: Action = Action::new("fence");
const ATOMIC: Action = Action::new("atomic");
const FAIL: Action = Action::new("fail");
const ACQUIRE: Action = Action::new("acquire");
const RELEASE: Action = Action::new("release");
// The steps of a buffered access, whose item is `Core::item`, or of a load that is performed as it issues.
const READ: Action = Action::new("read");
const BYPASS: Action = Action::new("bypass");
const FLUSH: Action = Action::new("flush");
/// The choice is the processor that it reaches.
const PROPAGATE: Action = Action::new("propagate");
/// Ends a run in which the copies of a location, the item, differ. The thread's copy is the final one.
const SETTLE: Action = Action::new("settle");

/// A step, and what it waits for if it is not enabled.
type Attempt = (Step, Result<(), Wait>);

fn machine(context: Context, rules: Rules) -> impl Machine {
    let threads = context.program.threads.len();
    RuleMachine {
        loads_in_order: rules.load_load == Order::Always && rules.load_store == Order::Always,
        stores_in_order: rules.store_load == Order::Always && rules.store_store == Order::Always,
        copies: if rules.stores == Stores::Atomic { 1 } else { threads.max(1) },
        everyone: u64::MAX.checked_shr(64 - threads as u32).unwrap_or(0),
        context,
        rules,
    }
}

struct RuleMachine {
    context: Context,
    rules: Rules,
    /// Whether nothing may overtake a load, so that the RB is never used.
    loads_in_order: bool,
    /// Whether nothing may overtake a store, so that the WOB is never used.
    stores_in_order: bool,
    /// How many memories there are.
    copies: usize,
    /// The set of all processors.
    everyone: u64,
}

impl RuleMachine {
    /// The place in `State::memory` of a location, as a processor sees it.
    #[inline]
    fn cell(&self, viewer: ThreadId, location: Loc) -> usize {
        if self.copies == 1 { location.into() } else { usize::from(location) * self.copies + usize::from(viewer) }
    }

    /// Offers each step that has something to move, whether or not it may move now.
    fn attempts(&self, state: &State, offer: &mut impl FnMut(Attempt)) {
        for thread in self.program().thread_ids() {
            for index in 0..state.core(thread).window.len() {
                self.entry_attempts(state, thread, index, offer);
            }
            self.issue_attempts(state, thread, offer);
        }
        if let Some(location) = self.unsettled_location(state) {
            let copy = |thread: ThreadId| state.memory[self.cell(thread, location)].value;
            for thread in
                self.program().thread_ids().filter(|&thread| (0..thread).all(|other| copy(other) != copy(thread)))
            {
                offer((Step::new(thread, SETTLE, location), Ok(())));
            }
        }
    }

    /// Offers the steps of a buffered access.
    #[inline]
    fn entry_attempts(&self, state: &State, thread: ThreadId, index: usize, offer: &mut impl FnMut(Attempt)) {
        let core = state.core(thread);
        let entry = &core.window[index];
        let step = |action| Step::new(thread, action, core.item(index, self.context.flow.has_loops));
        match entry.kind {
            Kind::Load if entry.value.is_none() => {
                let action = self.load_action(&core.window[..index], entry.location);
                offer((step(action), self.may_load(state, thread, index, entry)));
            }
            Kind::Store if entry.seen == 0 => offer((step(FLUSH), self.may_flush(state, thread, index, entry))),
            Kind::Store => {
                for target in self.program().thread_ids().filter(|&target| !entry.is_seen_by(target)) {
                    offer((step(PROPAGATE).choosing(target), self.may_propagate(state, thread, index, target)));
                }
            }
            _ => {}
        }
    }

    /// Once all else is done, the first location of the final state whose copies differ.
    fn unsettled_location(&self, state: &State) -> Option<Loc> {
        if self.rules.stores != Stores::Independent || self.threads_status(state) != Status::Final {
            return None;
        }
        let differs = |&location: &Loc| {
            let copies = &state.memory[self.cell(0, location)..][..self.copies];
            copies.iter().any(|copy| copy.value != copies[0].value)
        };
        let location = |observed| if let Observed::Location(location) = observed { Some(location) } else { None };
        self.program().inspected().filter_map(location).find(differs)
    }

    fn threads_status(&self, state: &State) -> Status {
        if state.cores.iter().any(|core| !core.window.is_empty()) {
            return Status::Running;
        }
        state.locks.status(&self.context, state.cores.iter().map(|core| &core.cursor))
    }
}

impl Machine for RuleMachine {
    type State = State;

    fn program(&self) -> &Program {
        &self.context.program
    }

    fn start(&self) -> State {
        State::start(&self.context, self.copies)
    }

    fn steps(&self, state: &State, steps: &mut Vec<Step>) {
        self.attempts(state, &mut |(step, allowed)| steps.extend(allowed.ok().map(|()| step)));
    }

    fn apply(&self, state: &mut State, step: Step, log: &mut Log) {
        let buffered = |state: &State| state.core(step.thread).index_of(step.item);
        match step.action {
            SETTLE => return self.settle(state, step.thread, step.item as Loc, log),
            FLUSH => self.flush(state, step.thread, buffered(state), log),
            PROPAGATE => self.propagate(state, step.thread, buffered(state), step.choice as ThreadId, log),
            READ | BYPASS if !self.loads_in_order => {
                self.perform_buffered_load(state, step.thread, buffered(state), log)
            }
            _ => self.issue(state, step, log),
        }
        self.advance_window(state.core_mut(step.thread), step.thread, log);
    }

    fn status(&self, state: &State) -> Status {
        if self.unsettled_location(state).is_some() { Status::Running } else { self.threads_status(state) }
    }

    fn final_value(&self, state: &State, observed: Observed) -> Value {
        match observed {
            Observed::Register(thread, register) => state.core(thread).registers[usize::from(register)],
            Observed::Location(location) => state.memory[self.cell(0, location)].value,
        }
    }

    fn progress(&self, state: &State, thread: ThreadId) -> Progress {
        self.thread_progress(state.core(thread), thread)
    }

    fn caption(&self, state: &State, step: Step) -> Caption {
        self.caption_of(state, step)
    }

    fn blocked(&self, state: &State) -> Vec<(Step, String)> {
        let mut blocked = Vec::new();
        self.attempts(state, &mut |(step, allowed)| {
            blocked.extend(allowed.err().map(|wait| (step, self.reason(state, step, wait))))
        });
        blocked
    }

    fn picture(&self, state: &State) -> Box<dyn Any> {
        Box::new(self.picture_of(state))
    }

    fn normalize(&self, state: &mut State) {
        self.clear_dead_values(state);
    }

    fn eager_step(&self, state: &State) -> Option<Step> {
        self.harmless_step(state)
    }

    fn sufficient_steps(&self, state: &State, steps: &mut Vec<Step>) {
        self.stubborn_steps(state, steps);
    }

    fn wake(&self, state: &mut State, _: Wake) -> bool {
        let mut woke = false;
        for (core, thread) in state.cores.iter_mut().zip(0..) {
            woke |= core.oldest_pending_load().is_none() && core.cursor.wake(&self.context, thread);
        }
        woke
    }

    fn prospect(&self, state: &State) -> Prospect {
        if state.cores.iter().any(Core::is_guessing) {
            return Prospect::Unproven;
        }
        prospect_of(state.cores.iter().map(|core| &core.cursor))
    }
}
