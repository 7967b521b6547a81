//! WOMM, and Location Consistency: De, Roychoudhury and D'Souza, "WOMM: A Weak Operational Memory
//! Model", Figures 3 to 7.
//!
//! Each processor issues its instructions in order into a queue, renaming their registers, and
//! commits them out of order. A location is a pomset of the accesses to it, and a read returns any
//! write that the pomset does not hide from it. `lc` is the same machine with a queue of one instruction.
//!
//! Departures from the paper:
//!
//! 1. Issue-Wr takes its address from `r1`. The figure says `r2`, which is the value.
//! 2. Commit-Wr completes the write's own item. The figure updates δ at the location.
//! 3. An acquire's commit adds edges from committed releases only, as the text says.
//! 4. `fence` is a barrier on commit order, and `fence(a, b)` orders the commits of those kinds. The
//!    paper's barrier, an acquire and then a release, lets accesses cross between the two. A fence
//!    adds no edge to a pomset, so it does not stop a stale read.
//! 5. A read-modify-write, an acquire load and a release store are each `acquire x`, the access,
//!    `release x`, as section 2 suggests. That lock is the cell's own, whatever the program's are called.
//! 6. So are a load-exclusive and a store-exclusive, which are also full fences.
//! 7. The paper observes registers only. A location ends with the value of any maximal write.
//! 8. An action that cannot be carried out, such as the release of a lock that is not held, is a
//!    fault. It is raised once everything before it has committed.
//! 9. On `lc`, other processors may move between an issue and its commit, so that a person can
//!    choose what a read returns. They cannot tell: an incomplete item hides nothing from them.

mod commit;
mod descriptor;
mod forget;
mod issue;
mod memory;
mod picture;
mod pomset;
mod queue;
mod reduce;
pub(crate) mod settings;
mod state;
mod words;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;

#[doc(hidden)]
pub use picture::{Picture, ProcessorPicture, Queued, Renamed, Settlement};
pub use pomset::{Hidden, Item, ItemId, ItemKind, Lock, Pomsets};

use self::queue::{Action, Kind, Position};
use self::reduce::Foresight;
use self::settings::Womm;
use self::state::State;
use super::locks::{Activity, status_of};
use super::{Context, prospect_of};
use crate::machine::{self, Caption, Fact, Log, Machine, Progress, Prospect, Status, Step, Wake};
use crate::program::{Loc, Observed, Op, Pc, Program, ThreadId, Value};

/// Its item is the instruction.
const ISSUE: machine::Action = machine::Action::new("issue");
/// Its item is the instruction, plus 65,536 for each older action of that instruction in the queue.
/// A read's choice is a write, by its place among its pomset's; a store-exclusive's is its status.
const COMMIT: machine::Action = machine::Action::new("commit");
/// Its item is the location, and its choice a write as for a read.
const SETTLE: machine::Action = machine::Action::new("settle");

fn machine(context: Context, variant: Womm) -> impl Machine {
    WommMachine { foresight: Foresight::of(&context), context, in_order: variant == Womm::InOrder }
}

struct WommMachine {
    context: Context,
    foresight: Foresight,
    /// Whether it is `lc`.
    in_order: bool,
}

impl WommMachine {
    #[inline]
    fn op(&self, thread: ThreadId, pc: Pc) -> &Op {
        &self.context.program.thread(thread).code[usize::from(pc)].op
    }

    #[inline]
    fn kind(&self, thread: ThreadId, action: &Action) -> Kind {
        action.kind(self.op(thread, action.pc))
    }

    /// The first observed location whose maximal writes disagree.
    fn unsettled(&self, state: &State) -> Option<Loc> {
        self.foresight.observed.iter().copied().find(|&location| {
            let mut values = state.memory.maximal(location).map(|(write, _)| write.value);
            values.next().is_some_and(|first| values.any(|value| value != first))
        })
    }

    /// The ways to settle a location, once every processor has finished.
    fn settle_steps(&self, state: &State, steps: &mut Vec<Step>) {
        let has_finished = |(processor, thread): (&queue::Processor, _)| {
            processor.queue.is_empty() && processor.cursor.has_ended(&self.context, thread)
        };
        if state.processors.iter().zip(0..).all(has_finished)
            && let Some(location) = self.unsettled(state)
        {
            steps.extend(
                state.memory.maximal(location).map(|(_, choice)| Step::new(0, SETTLE, location).choosing(choice)),
            );
        }
    }

    fn settle(state: &mut State, location: Loc, choice: usize, log: &mut Log) {
        state.memory.settle(location, choice);
        let write = &state.memory.of(location)[choice];
        log.record(|| Fact::Settled { location, value: write.value.unwrap_or_default(), store: write.event });
    }
}

impl Machine for WommMachine {
    type State = State;

    fn program(&self) -> &Program {
        &self.context.program
    }

    fn start(&self) -> State {
        State::start(&self.context)
    }

    fn steps(&self, state: &State, steps: &mut Vec<Step>) {
        if self.status(state) != Status::Running {
            return;
        }
        for thread in self.program().thread_ids() {
            for position in 0..state.queue(thread).len() as Position {
                if self.commit_wait(state, thread, position).is_none() {
                    self.commit_steps(state, thread, position, steps);
                }
            }
            steps.extend(self.issue_step(state, thread));
        }
        self.settle_steps(state, steps);
    }

    fn apply(&self, state: &mut State, step: Step, log: &mut Log) {
        match step.action {
            ISSUE => self.issue(state, step.thread, log),
            COMMIT => self.commit(state, step, log),
            _ => Self::settle(state, step.item as Loc, step.choice as usize, log),
        }
    }

    /// The oldest action of a queue waits for nothing but a lock, and nothing commits past an acquire.
    fn status(&self, state: &State) -> Status {
        let threads = state.processors.iter().zip(0..).map(|(processor, thread)| {
            let activity = match processor.queue.first().map(|oldest| self.kind(thread, oldest)) {
                Some(Kind::Acq(lock)) if state.holder(lock).is_some_and(|holder| holder != thread) => {
                    Activity::WaitsForLock
                }
                None if processor.cursor.op(&self.context, thread).is_none() => Activity::Idle,
                _ => Activity::Busy,
            };
            (&processor.cursor, activity)
        });
        match status_of(threads) {
            Status::Final if self.unsettled(state).is_some() => Status::Running,
            status => status,
        }
    }

    fn final_value(&self, state: &State, observed: Observed) -> Value {
        let value = match observed {
            Observed::Register(thread, register) => state.processor(thread).registers[usize::from(register)].value(),
            Observed::Location(location) => state.memory.maximal(location).find_map(|(write, _)| write.value),
        };
        value.unwrap_or_default()
    }

    fn progress(&self, state: &State, thread: ThreadId) -> Progress {
        let processor = state.processor(thread);
        let mut pending: Vec<_> = processor.queue.iter().map(|action| action.event).collect();
        pending.dedup();
        let next = match self.status(state) {
            // However far it had issued, what a deadlocked processor would do next is its acquire.
            Status::Deadlock => processor.queue.first().map(|oldest| oldest.pc),
            _ => processor.cursor.next(&self.context, thread).filter(|_| self.pending_cond(state, thread).is_none()),
        };
        Progress {
            next,
            registers: processor.registers.iter().map(|dynamic| dynamic.value()).collect(),
            pending,
            guess: None,
        }
    }

    fn caption(&self, state: &State, step: Step) -> Caption {
        self.caption_of(state, step)
    }

    fn blocked(&self, state: &State) -> Vec<(Step, String)> {
        self.program().thread_ids().flat_map(|thread| self.blocked_steps(state, thread)).collect()
    }

    fn picture(&self, state: &State) -> Box<dyn Any> {
        Box::new(self.picture_of(state))
    }

    fn normalize(&self, state: &mut State) {
        self.forget(state);
    }

    fn eager_step(&self, state: &State) -> Option<Step> {
        self.program().thread_ids().find_map(|thread| self.harmless_step(state, thread))
    }

    fn sufficient_steps(&self, state: &State, steps: &mut Vec<Step>) {
        match self.eager_step(state) {
            Some(step) => steps.push(step),
            None if self.status(state) == Status::Running => self.stubborn_steps(state, steps),
            None => {}
        }
    }

    fn wake(&self, state: &mut State, _: Wake) -> bool {
        let mut woke = false;
        for (processor, thread) in state.processors.iter_mut().zip(0..) {
            woke |= processor.queue.is_empty() && processor.cursor.wake(&self.context, thread);
        }
        woke
    }

    fn prospect(&self, state: &State) -> Prospect {
        prospect_of(state.processors.iter().map(|processor| &processor.cursor))
    }
}
