//! What each step is called, and why one waits.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::ComponentMachine;
use super::chain::State;
use super::component::{Debts, Wait};
use super::guesses::GIVE_UP;
use super::picture::Part;
use super::transitions::{Blocked, FLUSH, FORWARD, GUESS, READ, READ_PAST, WRITE, action_of};
use crate::machine::{Caption, Step};
use crate::machines::in_order::{ACQUIRE, ATOMIC, FAIL, FENCE, RELEASE, atomic_location};
use crate::machines::processor::{Request as Instruction, compute_caption};
use crate::program::ThreadId;

impl ComponentMachine {
    /// A step's rule is the component that replies.
    pub(super) fn describe(&self, state: &State, step: Step) -> Caption {
        let context = &self.context;
        let runner = &state.column(step.thread).runner;
        let on_instruction = |label: &str, part: Part| Caption::new(label, part.name()).on(runner.pc());
        match (step.action, self.instruction(state, step.thread)) {
            (FLUSH, _) => Caption::new("flush", Part::WriteBuf.name()),
            (GIVE_UP, _) => Caption::new("give up", Part::FutureRead.name()),
            (READ | FORWARD | READ_PAST | GUESS, Some(Instruction::Load { location, .. })) => {
                let (part, reply) =
                    self.answer_in(state, step, location).unwrap_or((Part::SimpleMem, Default::default()));
                let verb = match part {
                    Part::FutureRead => "guess",
                    Part::WriteBuf => "forward",
                    Part::SetRead => "past",
                    _ => "read",
                };
                on_instruction(&format!("{verb} {}", context.program.value_text(reply.found.value)), part)
            }
            (WRITE, _) if Part::WriteBuf.is_plugged_into(self.chain) => on_instruction("write", Part::WriteBuf),
            (WRITE, _) => on_instruction("write", Part::SimpleMem),
            (FENCE | ACQUIRE | RELEASE, _) => on_instruction(&step.action.name(), Part::Processor),
            (ATOMIC | FAIL, Some(instruction)) => {
                let old = atomic_location(instruction).map(|location| state.memory.at(location)).unwrap_or_default();
                runner.exchange_caption(context, step, old.value, Part::SimpleMem.name())
            }
            _ => compute_caption(context, step, Part::Processor.name()),
        }
    }

    pub(super) fn reasons(&self, state: &State) -> Vec<(Step, String)> {
        let mut blocked = Vec::new();
        for (column, thread) in state.columns.iter().zip(0..) {
            if let Some(instruction) = self.instruction(state, thread)
                && let Err(why) = self.processor_steps(state, thread, instruction, |_| {})
            {
                blocked.push((column.runner.step(thread, action_of(instruction)), self.reason(state, thread, why)));
            }
            for queue in column.write_buf.queues() {
                let front = queue[0];
                if let Err(wait) = self.flush_step(state, thread, front) {
                    blocked.push((
                        Step::new(thread, FLUSH, front.location),
                        self.reason(state, thread, Blocked::Component(wait)),
                    ));
                }
                for behind in queue.iter().filter(|write| write.location != front.location) {
                    let step = Step::new(thread, FLUSH, behind.location);
                    if blocked.iter().all(|(listed, _)| *listed != step) {
                        let ahead = self.context.program.assignment_text(front.location, front.value);
                        blocked.push((
                            step,
                            format!("waits for {ahead}, which is ahead of it in the one buffer (WriteBuf)"),
                        ));
                    }
                }
            }
        }
        blocked
    }

    fn reason(&self, state: &State, thread: ThreadId, why: Blocked) -> String {
        let program = &self.context.program;
        match why {
            Blocked::Component(Wait::Buffered(location)) => {
                format!(
                    "waits for the buffered write to {} to reach memory (WriteBuf)",
                    program.location_name(location)
                )
            }
            Blocked::Component(Wait::Owed(debts)) => {
                format!(
                    "waits for another processor to write {}, as was guessed (FutureRead)",
                    self.name_debts(state, thread, debts)
                )
            }
            Blocked::Component(Wait::RestsOn(debts)) => {
                format!("rests on the unpaid guess of {} (dependencies)", self.name_debts(state, thread, debts))
            }
            Blocked::Lock(lock) => state.locks.wait(program, lock).unwrap_or_default(),
            Blocked::Unproven => {
                "would fail, but perhaps only on a wrong guess: it waits until every guess is paid (FutureRead)".into()
            }
        }
    }

    fn name_debts(&self, state: &State, thread: ThreadId, debts: Debts) -> String {
        let chosen =
            state.column(thread).future_read.debts.iter().enumerate().filter(|(place, _)| debts >> place & 1 == 1);
        chosen
            .map(|(_, debt)| self.context.program.assignment_text(debt.location, debt.value))
            .collect::<Vec<_>>()
            .join(" and ")
    }
}
