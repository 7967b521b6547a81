//! Memory models as chains of components, from Mador-Haim, Alur and Martin, *Specifying Relaxed
//! Memory Models for State Exploration Tools*.
//!
//! Each processor sends its requests down a chain of its own, through the interface in
//! `component.rs`, to the one SimpleMem. A model is a choice of what is plugged into the chain.
//!
//! Departures from the paper:
//!
//! 1. The order Processor → FutureRead → WriteBuf → SetRead → SimpleMem is reconstructed from the text.
//! 2. A debt is paid by another processor's write, and only while this processor has no write to
//!    that location buffered. Otherwise a read could miss its own thread's write.
//! 3. FutureRead guesses among the values that another processor may still store (`foresight.rs`).
//! 4. The paper names dependencies as an aspect, with no component. Here a write whose value,
//!    address or execution rests on an unpaid guess does not reach memory, unless that is switched off.
//! 5. A fault or a failed `assert` waits until every guess is paid, and a deadlock needs them paid.
//! 6. Where the paper's run cannot proceed after a wrong guess, this one has a step that ends it and says why.
//! 7. Every fence is a full one, and so are locks and atomics. An acquire load is the load and then a
//!    fence; a release store is a fence and then the store.

mod chain;
mod component;
mod dependencies;
mod descriptor;
mod foresight;
mod future_read;
mod guesses;
mod outlook;
mod picture;
mod reduce;
mod set_read;
pub(crate) mod settings;
mod simple_mem;
mod transitions;
mod words;
mod write_buf;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;
use core::cell::OnceCell;

pub use picture::{Buffered, Cell, ColumnPicture, Exchange, Owed, Part, Picture, Trip};

use self::chain::{Column, State, Wiring};
use self::foresight::Foresight;
use self::guesses::GIVE_UP;
use self::outlook::Outlook;
use self::settings::Chain;
use self::transitions::FLUSH;
use super::processor::COMPUTE;
use super::{Context, prospect_of};
use crate::machine::{Caption, Log, Machine, Progress, Prospect, Status, Step, Wake};
use crate::program::{Observed, Program, ThreadId, Value};

struct ComponentMachine {
    context: Context,
    chain: Chain,
    wiring: Wiring,
    /// One for each thread; none for a chain that has no use for them.
    outlooks: Vec<Outlook>,
    /// Worked out when FutureRead first needs it.
    foresight: OnceCell<Foresight>,
}

fn machine(context: Context, chain: Chain) -> impl Machine {
    let threads = context.program.thread_ids().filter(|_| chain.set_read || chain.future_read);
    let outlooks = threads.map(|thread| Outlook::of(&context, thread, chain)).collect();
    ComponentMachine { context, chain, wiring: Wiring::of(chain), outlooks, foresight: OnceCell::new() }
}

impl Machine for ComponentMachine {
    type State = State;

    fn program(&self) -> &Program {
        &self.context.program
    }

    fn start(&self) -> State {
        State::start(&self.context, self.chain)
    }

    fn steps(&self, state: &State, steps: &mut Vec<Step>) {
        if state.is_given_up {
            return;
        }
        let first = steps.len();
        for (column, thread) in state.columns.iter().zip(0..) {
            if let Some(instruction) = self.instruction(state, thread) {
                // A processor that is blocked offers nothing.
                let _ = self.processor_steps(state, thread, instruction, |step| steps.push(step));
            }
            steps.extend(column.write_buf.queues().filter_map(|queue| self.flush_step(state, thread, queue[0]).ok()));
        }
        let is_stuck = steps.len() == first;
        steps.extend(self.debts(state).filter(|&debt| is_stuck || self.is_hopeless(state, debt)));
    }

    fn apply(&self, state: &mut State, step: Step, log: &mut Log) {
        // A routine step sends nothing, and must not wipe the last request off the drawing.
        if step.action != COMPUTE {
            state.trip = None;
        }
        match step.action {
            FLUSH => self.flush(state, step, log),
            GIVE_UP => self.give_up(state, step, log),
            _ => self.apply_processor_step(state, step, log),
        }
    }

    fn status(&self, state: &State) -> Status {
        let is_busy = |column: &Column| column.runner.owes_fence() || !column.write_buf.writes.is_empty();
        if state.is_given_up {
            Status::Abandoned
        } else if self.has_debts(state) || state.columns.iter().any(is_busy) {
            Status::Running
        } else {
            state.locks.status(&self.context, state.columns.iter().map(|column| &column.runner.processor.cursor))
        }
    }

    fn final_value(&self, state: &State, observed: Observed) -> Value {
        match observed {
            Observed::Register(thread, register) => {
                state.column(thread).runner.processor.registers[usize::from(register)]
            }
            Observed::Location(location) => state.memory.at(location).value,
        }
    }

    fn progress(&self, state: &State, thread: ThreadId) -> Progress {
        let column = state.column(thread);
        let mut progress = column.runner.progress(&self.context, thread);
        let guesses = column.future_read.debts.iter().flat_map(|debt| debt.reads.iter().copied());
        progress.guess = guesses.clone().min();
        progress.pending.extend(column.write_buf.writes.iter().map(|write| write.event).chain(guesses));
        progress.pending.sort_unstable();
        progress.pending.dedup();
        progress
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
        self.forget(state);
    }

    fn eager_step(&self, state: &State) -> Option<Step> {
        if state.is_given_up { None } else { self.unrivalled_step(state) }
    }

    fn sufficient_steps(&self, state: &State, steps: &mut Vec<Step>) {
        if !state.is_given_up {
            self.stubborn_steps(state, steps);
        }
    }

    fn wake(&self, state: &mut State, _: Wake) -> bool {
        let mut woke = false;
        for (column, thread) in state.columns.iter_mut().zip(0..) {
            woke |= column.future_read.debts.is_empty() && column.runner.processor.cursor.wake(&self.context, thread);
        }
        woke
    }

    fn prospect(&self, state: &State) -> Prospect {
        if self.has_debts(state) {
            return Prospect::Unproven;
        }
        prospect_of(state.columns.iter().map(|column| &column.runner.processor.cursor))
    }
}
