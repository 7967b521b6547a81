//! `rc11` and `cpp20`: Lahav, Vafeiadis, Kang, Hur and Dreyer, "Repairing sequential consistency in
//! C/C++11" (PLDI 2017), as a machine.
//!
//! Threads run in order, and each step adds one event to an execution that stays consistent by the
//! paper's Definition 1. Each location has its stores in modification order, and each thread a view
//! of what happens before it. The final states are those of the consistent executions.
//!
//! | the paper's axiom | is checked in |
//! | --- | --- |
//! | coherence, atomicity | `guards.rs` |
//! | SC | `seq_cst.rs` |
//! | no thin air | on `rc11`, the order of the steps; on `cpp20`, `dependencies.rs` |
//! | a race is undefined | `races.rs` |
//!
//! Departures from the paper:
//!
//! 1. A read-modify-write is one event, and a compare-exchange that fails is a load.
//! 2. There are mutexes. Taking one acquires, and giving it back releases.
//! 3. On `cpp20` only read-modify-writes continue a release sequence (P0982).
//! 4. On `cpp20` only dependencies and reads-from must be acyclic, so a store may go ahead of a load
//!    that it does not depend on. Its thread has to make it good, and a person is offered no step
//!    after which it cannot.
//! 5. An exchange that writes what it read, in an iteration that changes nothing, counts as a load.
//!    A spin lock would otherwise fill a modification order without end.
//! 6. There are faults. An `assert` or a division orders nothing, so a later store may go ahead of one
//!    that fails. The thread then makes good its early stores before it stops.

mod bits;
mod dead_ends;
mod dependencies;
mod descriptor;
mod early;
mod effects;
mod faults;
mod forget;
mod guards;
mod history;
mod known;
mod moves;
mod outlook;
mod picture;
mod races;
mod reduce;
mod run_ahead;
mod seq_cst;
pub(crate) mod settings;
mod spin;
mod state;
mod trail;
mod view;
mod waits;
mod words;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;
use core::cell::RefCell;

pub use picture::{Cycle, Handover, Lane, LaneStep, Parcel, Picture, Sight, StorePicture, Timeline};
pub use trail::Site;

use self::dead_ends::Lookahead;
use self::moves::Move;
use self::outlook::{Ahead, Outlook};
use self::settings::Language;
use self::state::State;
use super::{Context, prospect_of};
use crate::flow::{Footprint, Point};
use crate::machine::limits::{Bound, Limits};
use crate::machine::{Caption, Fault, Log, Machine, Progress, Prospect, ReleaseSequence, Status, Step, Wake};
use crate::program::{Observed, Op, Program, Request, ThreadId, Value};

struct LanguageMachine {
    context: Context,
    language: Language,
    outlook: Outlook,
    /// Each fault that has been withheld, so that a state can name it by a number.
    faults: RefCell<Vec<Fault>>,
    /// For a person who could otherwise meet a dead end.
    lookahead: Option<Box<Lookahead>>,
}

impl LanguageMachine {
    fn new(context: Context, language: Language) -> LanguageMachine {
        let has_dead_ends = language.load_buffering && context.search.is_none();
        LanguageMachine {
            lookahead: has_dead_ends.then(|| Box::new(Lookahead::new(&context, language))),
            outlook: Outlook::of(&context, language),
            faults: RefCell::default(),
            language,
            context,
        }
    }

    /// Whether a person is stepping, who needs the ghosts that words and drawings are made of.
    #[inline]
    fn is_watched(&self) -> bool {
        self.context.search.is_none()
    }

    fn limits(&self) -> Limits {
        self.context.search.unwrap_or_default()
    }

    /// A thread's next instruction; none once it has ended or halted.
    #[inline]
    fn op(&self, state: &State, id: ThreadId) -> Option<&Op> {
        state.thread(id).processor.cursor.op(&self.context, id)
    }

    #[inline]
    fn request(&self, state: &State, id: ThreadId) -> Option<Request> {
        state.thread(id).processor.request(&self.context, id)
    }

    #[inline]
    fn point(&self, state: &State, id: ThreadId) -> &Point {
        self.context.flow.at(id, state.pc(id))
    }

    /// All that a thread may still touch.
    #[inline]
    fn future(&self, state: &State, id: ThreadId) -> Footprint {
        if state.thread(id).processor.cursor.is_stopped() { Footprint::default() } else { self.point(state, id).future }
    }

    #[inline]
    fn ahead(&self, state: &State, id: ThreadId) -> &Ahead {
        let is_stopped = state.thread(id).processor.cursor.is_stopped();
        if is_stopped { &Ahead::NOTHING } else { self.outlook.at(id, state.pc(id)) }
    }

    /// Adds the steps of a thread's next instruction that the axioms allow.
    fn add_moves(&self, state: &State, id: ThreadId, steps: &mut Vec<Step>) {
        self.each_move(state, id, false, &mut |chosen| {
            if self.obstacle(state, id, chosen).is_none() {
                steps.push(chosen.step(id, state.pc(id)));
            }
        });
    }

    /// Adds every step that the axioms allow so far, though it may lead to a dead end.
    fn add_candidates(&self, state: &State, steps: &mut Vec<Step>) {
        for id in self.program().thread_ids() {
            self.add_moves(state, id, steps);
            if self.language.load_buffering {
                self.add_early_stores(state, id, self.read_by_others(state, id), steps);
            }
        }
    }
}

impl Machine for LanguageMachine {
    type State = State;

    fn program(&self) -> &Program {
        &self.context.program
    }

    fn start(&self) -> State {
        State::start(&self.context)
    }

    fn steps(&self, state: &State, steps: &mut Vec<Step>) {
        self.add_candidates(state, steps);
        if let Some(lookahead) = &self.lookahead {
            steps.retain(|&step| lookahead.stranded_by(state, step).is_none());
        }
    }

    fn apply(&self, state: &mut State, step: Step, log: &mut Log) {
        let id = step.thread;
        let known_faults = log.faults.len();
        match Move::of(step) {
            chosen if self.overfills(state, id, chosen) => {
                self.cut(state, id, Bound::Buffer(self.limits().buffer), log)
            }
            Move::GiveUp => self.cut(state, id, Bound::RunAhead(self.limits().run_ahead), log),
            Move::Early(store, age) => {
                let place = state.store_early(id, store, age, log);
                self.decline_all_but(state, place);
            }
            chosen => {
                self.execute(state, id, chosen, log);
                state.end_declining(id);
                self.put_off_stopping(state, id, &log.faults[known_faults..]);
            }
        }
        self.withhold_faults(state, known_faults, log);
    }

    fn status(&self, state: &State) -> Status {
        let status = state.locks.status(&self.context, state.threads.iter().map(|thread| &thread.processor.cursor));
        match status {
            _ if !state.has_early_store() => status,
            Status::Running if !self.is_doomed(state) => status,
            _ => Status::Abandoned,
        }
    }

    fn final_value(&self, state: &State, observed: Observed) -> Value {
        match observed {
            Observed::Register(id, register) => state.thread(id).processor.registers[usize::from(register)],
            Observed::Location(location) => state.history[state.history.of(location).end - 1].value,
        }
    }

    fn progress(&self, state: &State, id: ThreadId) -> Progress {
        state.thread(id).processor.progress(&self.context, id)
    }

    fn caption(&self, state: &State, step: Step) -> Caption {
        self.caption_of(state, step)
    }

    fn blocked(&self, state: &State) -> Vec<(Step, String)> {
        let explain = |(step, obstacle)| (step, self.reason(state, step, obstacle));
        self.obstacles(state).into_iter().map(explain).collect()
    }

    fn picture(&self, state: &State) -> Box<dyn Any> {
        Box::new(self.picture_of(state))
    }

    fn release_sequence(&self) -> Option<ReleaseSequence> {
        Some(self.language.release_sequence)
    }

    fn normalize(&self, state: &mut State) {
        self.forget(state);
    }

    fn eager_step(&self, state: &State) -> Option<Step> {
        self.forced_step(state)
    }

    fn sufficient_steps(&self, state: &State, steps: &mut Vec<Step>) {
        self.add_reduced_steps(state, steps);
    }

    fn fair_steps(&self, state: &State, steps: &mut Vec<Step>) {
        self.add_fair_steps(state, steps);
    }

    fn wake(&self, state: &mut State, _: Wake) -> bool {
        let cursors = state.threads.iter_mut().map(|thread| &mut thread.processor.cursor);
        cursors.zip(0..).fold(false, |has_woken, (cursor, id)| cursor.wake(&self.context, id) | has_woken)
    }

    fn prospect(&self, state: &State) -> Prospect {
        if state.has_early_store() {
            return Prospect::Unproven;
        }
        prospect_of(state.threads.iter().map(|thread| &thread.processor.cursor))
    }
}
