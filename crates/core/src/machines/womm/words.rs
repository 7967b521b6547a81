//! What a step is called, and why one must wait.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::commit::{FAILS, commit_step, committed_by};
use super::pomset::Lock;
use super::queue::{Kind, Part, Position, is_barrier, is_exclusive, is_locked};
use super::state::State;
use super::{COMMIT, ISSUE, WommMachine};
use crate::machine::{Caption, Step};
use crate::program::{Loc, Op, Pc, ThreadId};

/// A premise that does not hold. A position is that of the earlier action which is in the way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wait {
    /// Nothing is issued while a `Cond` is in the queue.
    Cond(Position),
    /// An access is not issued while its address is `undef`.
    Address(Position),
    /// `lc` issues nothing while its queue holds anything.
    InOrder,
    /// No action commits while a register that it reads is `undef`.
    Operand(Position),
    /// Nothing commits before an earlier acquire.
    Acquire(Position),
    /// A release commits after everything earlier.
    Release(Position),
    /// Acquires and releases commit in program order.
    Synchronisation(Position),
    /// A read commits after its processor's earlier writes to its location.
    Write(Position),
    /// Departure 4.
    Fence(Position),
    /// Another processor holds the lock.
    Lock(Lock, ThreadId),
    /// Departure 8.
    Fault,
}

impl WommMachine {
    pub(super) fn name(&self, thread: ThreadId) -> &str {
        &self.context.program.thread(thread).name
    }

    pub(super) fn lock_name(&self, lock: Lock) -> String {
        lock.name(&self.context.program)
    }

    /// An action in a queue, as a noun: "write to x".
    fn noun(&self, state: &State, thread: ThreadId, position: Position) -> String {
        let action = &state.queue(thread)[position as usize];
        let location = || self.context.program.location_name(action.location);
        match self.kind(thread, action) {
            Kind::Rd => format!("read of {}", location()),
            Kind::Wr => format!("write to {}", location()),
            Kind::Rmw => format!("update of {}", location()),
            Kind::Loc => "computation".into(),
            Kind::Cond => "test".into(),
            Kind::Jmp => "jump".into(),
            Kind::Acq(lock) => format!("acquire of {}", self.lock_name(lock)),
            Kind::Rel(lock) => format!("release of {}", self.lock_name(lock)),
            Kind::Fence { .. } => "fence".into(),
        }
    }

    fn explain(&self, state: &State, thread: ThreadId, wait: Wait) -> String {
        let (position, rule) = match wait {
            Wait::Cond(position) => (position, "nothing is issued past a test"),
            Wait::Address(position) => (position, "its address is undef until then"),
            Wait::InOrder => (0, "lc commits each instruction before it issues the next"),
            Wait::Operand(position) => (position, "a register that it reads is undef until then"),
            Wait::Acquire(position) => (position, "nothing commits before an earlier acquire"),
            Wait::Release(position) => (position, "a release commits after all that comes before it"),
            Wait::Synchronisation(position) => (position, "acquires and releases commit in order"),
            Wait::Write(position) => (position, "a read commits after its own earlier writes there"),
            Wait::Fence(position) => (position, "a fence orders commits"),
            Wait::Fault => (0, "it will fault, and a fault comes after all that is before it"),
            Wait::Lock(lock, holder) => {
                return format!("waits for the lock {}, which {} holds", self.lock_name(lock), self.name(holder));
            }
        };
        format!("waits for the earlier {} to commit ({rule})", self.noun(state, thread, position))
    }

    pub(super) fn blocked_steps(&self, state: &State, thread: ThreadId) -> Vec<(Step, String)> {
        let queue = state.queue(thread);
        let cursor = state.processor(thread).cursor;
        let commits = (0..queue.len() as Position)
            .map(|position| (commit_step(queue, thread, position), self.commit_wait(state, thread, position)));
        let issue = cursor
            .op(&self.context, thread)
            .map(|op| (Step::new(thread, ISSUE, cursor.pc), self.issue_wait(state, thread, op)));
        commits.chain(issue).filter_map(|(step, wait)| Some((step, self.explain(state, thread, wait?)))).collect()
    }

    pub(super) fn caption_of(&self, state: &State, step: Step) -> Caption {
        match step.action {
            ISSUE => self.issue_caption(step),
            COMMIT => self.commit_caption(state, step).unwrap_or_else(|| Caption::new("commit", "")),
            _ => {
                let location = step.item as Loc;
                let value = self.chosen(state, step.item as Loc, step.choice);
                Caption::new(
                    format!("end with {} = {value}", self.context.program.location_name(location)),
                    "maximal write",
                )
            }
        }
    }

    /// The value of the write that a step chooses.
    fn chosen(&self, state: &State, location: Loc, choice: i64) -> String {
        let value = state.memory.of(location).get(choice as usize).and_then(|write| write.value);
        self.context.program.value_text(value.unwrap_or_default())
    }

    fn issue_caption(&self, step: Step) -> Caption {
        let pc = step.item as Pc;
        let op = self.op(step.thread, pc);
        let rule = match op {
            _ if is_locked(op) => "Issue-Acq, the access, Issue-Rel",
            Op::Load { .. } => "Issue-Rd",
            Op::Store { .. } => "Issue-Wr",
            Op::Acquire(_) => "Issue-Acq",
            Op::Release(_) => "Issue-Rel",
            _ => "Issue-Gen",
        };
        let caption = Caption::new("issue", rule).on(pc);
        let is_local = rule == "Issue-Gen" && !matches!(op, Op::Fence { .. });
        if self.in_order || is_local { caption.automatic() } else { caption }
    }

    fn commit_caption(&self, state: &State, step: Step) -> Option<Caption> {
        let position = committed_by(state.queue(step.thread), step)?;
        let action = &state.queue(step.thread)[position as usize];
        let op = self.op(step.thread, action.pc);
        let read = |rule| match self.commit_wait(state, step.thread, position) {
            None => Caption::new(format!("read {}", self.chosen(state, action.location, step.choice)), rule),
            Some(_) => Caption::new("commit", rule),
        };
        let commit = |rule| Caption::new("commit", rule);
        Some(match action.kind(op) {
            Kind::Rd => read("Commit-Rd"),
            Kind::Rmw => read("Commit-Rd, Commit-Wr"),
            Kind::Wr if is_exclusive(op) && step.choice == FAILS => Caption::new("fail", "Commit-Wr"),
            Kind::Wr => commit("Commit-Wr"),
            Kind::Loc => commit("Commit-Loc").automatic(),
            Kind::Cond => commit("Commit-Cond").automatic(),
            Kind::Jmp => commit("Commit-Jmp").automatic(),
            Kind::Acq(_) => commit("Commit-Acq"),
            Kind::Rel(_) if action.part == Part::Unlock => commit("Commit-Rel").automatic(),
            Kind::Rel(_) => commit("Commit-Rel"),
            Kind::Fence { .. } => commit(if is_barrier(op) { "barrier" } else { "partial barrier" }),
        })
    }
}
