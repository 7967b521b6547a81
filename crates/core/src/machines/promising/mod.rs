//! `armv8` and `rvwmo`: Pulte, Pichon-Pharabod, Kang, Lee and Hur, "Promising-ARM/RISC-V: a simpler
//! and faster operational concurrency model" (PLDI 2019).
//!
//! Memory is a history of writes. Threads run in order. A read may take an old message, unless one of
//! its thread's views has passed a newer one, and a write may be promised before its thread reaches
//! it. The final states are those of herd7 7.58's `aarch64.cat` and `riscv.cat`.
//!
//! Departures from the paper:
//!
//! 1. There are locks and fully fenced read-modify-writes. Each waits until its thread has no
//!    promise, takes effect at the end of the history, and moves its thread's views there.
//! 2. Arm's model has since gained pick dependencies, through the test of a `CSEL` or a `CAS`. They
//!    order later writes and not later reads, so a view has a part for each.
//! 3. There are single-instruction atomics. On Arm each is a read and a write, and one that returns
//!    nothing neither acquires nor counts as a read for `DMB LD`. On RISC-V each is one event.
//! 4. On Arm, an acquire that reads its thread's own exclusive or atomic write comes after the paired
//!    read, not after the write, and a thread's own store between two exclusives waives their
//!    atomicity. Both are as in `aarch64.cat`.
//! 5. There are faults. An `assert` or a division orders nothing, so a later write may be promised past
//!    one that fails. The thread then keeps its promises before it stops.
//! 6. On Arm a write can leave another thread unable to keep a promise that rests on an exclusive or
//!    an atomic. The paper's machine then deadlocks; here that write is not offered.
//! 7. `lr.rl` without `.aq`, and `sc.aq` without `.rl`, order nothing, as in herd7.

mod access;
mod canonical;
mod certify;
mod code;
mod descriptor;
mod execute;
mod history;
mod influence;
mod mapping;
mod moves;
mod order;
mod picture;
mod reduce;
mod refusal;
pub(crate) mod settings;
mod spin;
mod steps;
mod thread;
mod view;
mod words;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;

pub use picture::{Entry, Lane, Marker, Picture};

use self::certify::Probes;
use self::history::History;
use self::moves::{Meaning, Rules};
use self::order::Order;
use self::reduce::Schedule;
use self::settings::Architecture;
use self::thread::Thread;
use super::locks::Locks;
use super::{Context, prospect_of};
use crate::flow::Footprint;
use crate::impl_pack;
use crate::machine::limits::Bound;
use crate::machine::{Caption, Log, Machine, Progress, Prospect, Status, Step, Wake};
use crate::program::{Dialect, Observed, Op, Program, ThreadId, Value};

fn machine(context: Context, architecture: Architecture) -> impl Machine {
    let ops = || context.program.threads.iter().flat_map(|thread| &thread.code).map(|instruction| &instruction.op);
    let is_arm = architecture == Architecture::ArmV8;
    Promising {
        is_arm,
        picks: is_arm && context.program.dialect == Dialect::AArch64,
        may_spoil: is_arm && ops().any(|op| op.writes() && op.output().is_some() && !op.ordering().fenced),
        stores: ops().filter(|op| op.writes()).count(),
        order: Order::of(&context, is_arm),
        probes: context.program.thread_ids().map(|_| Probes::default()).collect(),
        context,
    }
}

struct Promising {
    context: Context,
    is_arm: bool,
    /// Whether selections and compare-and-swaps are Arm's `CSEL` and `CAS` (departure 2).
    picks: bool,
    /// Whether one thread's write can break another's promise (departure 6).
    may_spoil: bool,
    /// How many instructions write: the longest history that a program with no loop can make.
    stores: usize,
    order: Order,
    probes: Box<[Probes]>,
}

#[derive(Clone, Debug)]
struct State {
    history: History,
    threads: Box<[Thread]>,
    locks: Locks,
    schedule: Schedule,
}
impl_pack!(State { history, threads, locks, schedule });

impl State {
    #[inline]
    fn thread(&self, id: ThreadId) -> &Thread {
        &self.threads[usize::from(id)]
    }
}

impl Promising {
    #[inline]
    fn rules<'a>(&'a self, history: &'a History, id: ThreadId) -> Rules<'a> {
        Rules { machine: self, id, history, ahead: &[], is_probing: false }
    }

    /// All that a thread may still touch.
    #[inline]
    fn future(&self, id: ThreadId, thread: &Thread) -> Footprint {
        if thread.cursor.is_stopped() {
            Footprint::default()
        } else {
            self.context.flow.at(id, thread.cursor.pc).future
        }
    }

    #[inline]
    fn waits_for_lock(&self, state: &State, id: ThreadId) -> bool {
        matches!(state.thread(id).cursor.op(&self.context, id), Some(Op::Acquire(lock)) if state.locks.holder(*lock).is_some())
    }
}

impl Machine for Promising {
    type State = State;

    fn program(&self) -> &Program {
        &self.context.program
    }

    fn start(&self) -> State {
        let program = self.program();
        State {
            history: History { first: program.memory.as_slice().into(), messages: Vec::new() },
            threads: program.thread_ids().map(|id| Thread::start(&self.context, id)).collect(),
            locks: Locks::free(program.locks.len()),
            schedule: Schedule::open(program.threads.len()),
        }
    }

    fn steps(&self, state: &State, steps: &mut Vec<Step>) {
        self.add_candidates(state, steps);
        if self.may_spoil {
            steps.retain(|&step| self.spoiled_by(state, step).is_none());
        }
    }

    fn apply(&self, state: &mut State, step: Step, log: &mut Log) {
        match Meaning::of(step) {
            Meaning::Move(chosen) => self.make_move(state, step.thread, chosen, log),
            Meaning::Promise(location, value) => self.promise(state, step.thread, location, value, log),
            Meaning::GiveUp => {
                log.cut(Bound::RunAhead(self.iterations()));
                state.threads[usize::from(step.thread)].cursor.stop();
            }
        }
    }

    fn status(&self, state: &State) -> Status {
        if state.threads.iter().any(|thread| !thread.promises.is_empty()) {
            return Status::Running;
        }
        state.locks.status(&self.context, state.threads.iter().map(|thread| &thread.cursor))
    }

    fn final_value(&self, state: &State, observed: Observed) -> Value {
        match observed {
            Observed::Register(id, register) => state.thread(id).register(register).value,
            Observed::Location(location) => state.history.newest(location).value,
        }
    }

    fn progress(&self, state: &State, id: ThreadId) -> Progress {
        let thread = state.thread(id);
        let registers = thread.registers.iter().map(|register| Some(register.value)).collect();
        Progress { next: thread.cursor.next(&self.context, id), registers, ..Progress::default() }
    }

    fn caption(&self, state: &State, step: Step) -> Caption {
        self.caption_of(state, step)
    }

    fn blocked(&self, state: &State) -> Vec<(Step, String)> {
        self.blocked_steps(state)
    }

    fn picture(&self, state: &State) -> Box<dyn Any> {
        Box::new(self.picture_of(state))
    }

    fn normalize(&self, state: &mut State) {
        self.canonicalize(state);
    }

    fn eager_step(&self, state: &State) -> Option<Step> {
        self.forced_step(state)
    }

    fn sufficient_steps(&self, state: &State, steps: &mut Vec<Step>) {
        self.add_reduced_steps(state, steps);
    }

    fn wake(&self, state: &mut State, when: Wake) -> bool {
        self.restart(state, when)
    }

    fn prospect(&self, state: &State) -> Prospect {
        if state.threads.iter().any(|thread| !thread.promises.is_empty()) {
            return Prospect::Unproven;
        }
        prospect_of(state.threads.iter().map(|thread| &thread.cursor))
    }
}
