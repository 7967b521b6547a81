//! What FutureRead may guess, and what becomes of a wrong guess.

use alloc::format;

use smallvec::SmallVec;

use super::ComponentMachine;
use super::chain::State;
use super::foresight::Foresight;
use super::future_read::FutureRead;
use crate::flow::Footprint;
use crate::machine::limits::Bound;
use crate::machine::{Action, Fact, Log, Step};
use crate::machines::processor::Request as Instruction;
use crate::program::{Loc, ThreadId, Value};

/// Ends a run on a wrong guess. The item is the debt's place in the thread's FutureRead.
pub(super) const GIVE_UP: Action = Action::new("give-up");

impl ComponentMachine {
    fn foresight(&self) -> &Foresight {
        let effort = self.context.search.unwrap_or_default().buffer;
        self.foresight.get_or_init(|| Foresight::of(&self.context.program, self.chain.dependencies, effort))
    }

    /// Adds the values that another processor may still store at a location.
    #[inline]
    pub(super) fn futures(&self, state: &State, thread: ThreadId, location: Loc, futures: &mut SmallVec<[Value; 8]>) {
        if self.chain.future_read {
            futures.extend(
                self.foresight().values(location).filter(|&value| self.can_be_paid(state, thread, location, value)),
            );
        }
    }

    fn can_be_paid(&self, state: &State, debtor: ThreadId, location: Loc, value: Value) -> bool {
        state.columns.iter().zip(0..).filter(|(_, payer)| *payer != debtor).any(|(column, payer)| {
            column.write_buf.writes.iter().any(|write| (write.location, write.value) == (location, value))
                || !column.runner.is_stopped() && self.foresight().may_store(payer, column.runner.pc(), location, value)
        })
    }

    /// Tells a search if a read that could gain by a guess has more to choose from than it is offered.
    #[inline]
    pub(super) fn check_futures(&self, state: &State, thread: ThreadId, location: Loc, log: &mut Log) {
        let Some(limits) = self.context.search.filter(|_| self.chain.future_read) else { return };
        if self.gains_by_guessing(state, thread) && self.rivals(state, thread).writes & Footprint::bit(location) != 0 {
            if state.column(thread).future_read.debts.len() == FutureRead::CAPACITY {
                log.cut(Bound::Buffer(FutureRead::CAPACITY));
            } else if !self.foresight().is_complete {
                log.cut(Bound::Buffer(limits.buffer));
            }
        }
    }

    #[inline]
    pub(super) fn has_debts(&self, state: &State) -> bool {
        self.chain.future_read && state.columns.iter().any(|column| !column.future_read.debts.is_empty())
    }

    /// A [`GIVE_UP`] step for each debt.
    pub(super) fn debts<'a>(&self, state: &'a State) -> impl Iterator<Item = Step> + use<'a> {
        let columns = state.columns.iter().zip(0..);
        columns.flat_map(|(column, thread)| {
            (0..column.future_read.debts.len() as u32).map(move |place| Step::new(thread, GIVE_UP, place))
        })
    }

    /// Whether no other processor has the debt's write buffered or ahead of it.
    pub(super) fn is_hopeless(&self, state: &State, give_up: Step) -> bool {
        let debt = &state.column(give_up.thread).future_read.debts[give_up.item as usize];
        !self.can_be_paid(state, give_up.thread, debt.location, debt.value)
    }

    /// The effect of [`GIVE_UP`].
    pub(super) fn give_up(&self, state: &mut State, step: Step, log: &mut Log) {
        let program = &self.context.program;
        log.record(|| {
            let debt = &state.column(step.thread).future_read.debts[step.item as usize];
            let name = &program.thread(step.thread).name;
            let guess = program.assignment_text(debt.location, debt.value);
            Fact::Remark(format!(
                "{name}'s guess of {guess} was wrong: no write can pay it now, so this run counts for nothing"
            ))
        });
        state.is_given_up = true;
    }

    /// Departure 5. Another thread's guess counts too: an `assert` orders nothing, so that thread may
    /// have passed one on its guess, and stored what this one has read.
    #[inline]
    pub(super) fn would_fault_on_a_guess(&self, state: &State, thread: ThreadId, instruction: Instruction) -> bool {
        if !self.has_debts(state) {
            return false;
        }
        let processor = &state.column(thread).runner.processor;
        match instruction {
            Instruction::Compute => {
                let mut trial = Log::default();
                processor.clone().compute(&self.context, thread, &mut trial);
                !trial.faults.is_empty()
            }
            Instruction::Atomic { location } => {
                processor.update(&self.context, thread, state.memory.at(location).value).is_err()
            }
            Instruction::Release(lock) => state.locks.holder(lock) != Some(thread),
            _ => false,
        }
    }
}
