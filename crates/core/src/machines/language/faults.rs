//! Faults that may yet turn out not to count: while some store is early, and races that a filter may discard.

use alloc::vec::Vec;

use super::LanguageMachine;
use super::state::State;
use crate::machine::{Fault, Log, Machine, Status};
use crate::program::{ThreadId, Trap};

impl LanguageMachine {
    /// Lets a thread that faulted go on until it has no early store (departure 6), then stops it.
    pub(super) fn put_off_stopping(&self, state: &mut State, id: ThreadId, faults: &[Fault]) {
        let fault = faults.iter().find(|fault| !matches!(fault.trap, Trap::DataRace { .. }));
        if fault.is_none() && !state.thread(id).has_faulted {
            return;
        }
        let own = state.history.early().filter(|(_, early)| early.thread == id).map(|(place, _)| place).collect();
        let op = fault.and_then(|fault| self.context.program.thread(id).op(fault.pc));
        let owes_store = state.history.early().any(|(_, early)| early.thread == id);
        let thread = state.thread_mut(id);
        thread.has_faulted = owes_store;
        match op {
            _ if !owes_store => thread.processor.cursor.stop(),
            Some(op) if !op.is_test() => {
                // Its result does not exist, so no early store may be made of it.
                op.output().into_iter().zip([own]).for_each(|(to, own)| thread.dependencies.set_register(to, own));
                thread.processor.cursor.halt = None;
                thread.processor.finish(&self.context, id, None);
            }
            _ => {}
        }
    }

    /// Whether a fault counts by now. As in herd7, a race does only in a run that the filter keeps.
    fn is_certain(&self, state: &State, fault: Fault) -> bool {
        let program = self.program();
        let filter = program.filter.as_ref().filter(|_| matches!(fault.trap, Trap::DataRace { .. }));
        let values = || program.inspected().map(|observed| self.final_value(state, observed)).collect::<Vec<_>>();
        !state.has_early_store()
            && filter.is_none_or(|filter| self.status(state) == Status::Final && filter.holds_of(&values()))
    }

    /// Holds back each fault until it is certain. A person is told at once, being offered no step after
    /// which an early store is stranded.
    pub(super) fn withhold_faults(&self, state: &mut State, first_new: usize, log: &mut Log) {
        if self.is_watched() || (log.faults.len() == first_new && state.withheld.is_empty()) {
            return;
        }
        let mut known = self.faults.borrow_mut();
        let mut withheld = core::mem::take(&mut state.withheld);
        for fault in log.faults.drain(first_new..) {
            let place = known.iter().position(|other| *other == fault).unwrap_or(known.len());
            if place == known.len() {
                known.push(fault);
            }
            withheld.set(place, true);
        }
        let uncertain = withheld.filter(|place| !self.is_certain(state, known[place]));
        log.faults.extend(withheld.members().filter(|&place| !uncertain.contains(place)).map(|place| known[place]));
        state.withheld = uncertain;
    }
}
