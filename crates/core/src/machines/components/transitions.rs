//! The steps. Each is one rendezvous: a request from a processor or a write buffer, and its reply.

use smallvec::SmallVec;

use super::ComponentMachine;
use super::chain::State;
use super::component::{Answer, Reply, Request, Wait, Write};
use super::picture::{Part, Trip};
use crate::machine::{Action, Fact, Log, Place, Step};
use crate::machines::in_order::{ACQUIRE, ATOMIC, FAIL, FENCE, RELEASE, atomic_location};
use crate::machines::processor::{COMPUTE, Request as Instruction};
use crate::program::{Loc, LockId, ThreadId, Value};

// The item of each of these steps is its instruction.
pub(super) const READ: Action = Action::new("read");
pub(super) const FORWARD: Action = Action::new("forward");
pub(super) const WRITE: Action = Action::new("write");
// These name a value: see `naming`.
pub(super) const READ_PAST: Action = Action::new("read-past");
pub(super) const GUESS: Action = Action::new("guess");
/// The item is the location of the write at the front of a queue.
pub(super) const FLUSH: Action = Action::new("flush");

/// Why a step is not enabled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Blocked {
    Component(Wait),
    Lock(LockId),
    /// Departure 5: it would fault while some guess is unpaid.
    Unproven,
}

/// A step whose choice is a number or an address's offset, and whose item is 0 or one more than the address's object.
fn naming(thread: ThreadId, action: Action, value: Value) -> Step {
    match value {
        Value::Int(number) => Step::new(thread, action, 0u32).choosing(number),
        Value::Address { object, offset } => Step::new(thread, action, u32::from(object) + 1).choosing(offset),
    }
}

/// The value that [`naming`] put in a step.
pub(super) fn named_value(step: Step) -> Value {
    match step.item.checked_sub(1) {
        None => Value::Int(step.choice),
        Some(object) => Value::Address { object: object as u16, offset: step.choice },
    }
}

/// The step in which a processor's read gets this answer.
#[inline]
fn read_step(state: &State, thread: ThreadId, (part, reply): Answer) -> Step {
    match part {
        Part::FutureRead => naming(thread, GUESS, reply.found.value),
        Part::SetRead => naming(thread, READ_PAST, reply.found.value),
        Part::WriteBuf => state.column(thread).runner.step(thread, FORWARD),
        _ => state.column(thread).runner.step(thread, READ),
    }
}

/// The action that carries out an instruction other than a plain load.
pub(super) fn action_of(instruction: Instruction) -> Action {
    match instruction {
        Instruction::Compute => COMPUTE,
        Instruction::Store { .. } => WRITE,
        Instruction::Fence { .. } => FENCE,
        Instruction::Acquire(_) => ACQUIRE,
        Instruction::Release(_) => RELEASE,
        Instruction::Load { .. } | Instruction::StoreExclusive { .. } | Instruction::Atomic { .. } => ATOMIC,
    }
}

impl ComponentMachine {
    #[inline]
    pub(super) fn instruction(&self, state: &State, thread: ThreadId) -> Option<Instruction> {
        state.column(thread).runner.request(&self.context, thread)
    }

    /// The guards: offers each step that carries out a processor's next instruction, or says why there is none.
    #[inline]
    pub(super) fn processor_steps(
        &self,
        state: &State,
        thread: ThreadId,
        instruction: Instruction,
        mut offer: impl FnMut(Step),
    ) -> Result<(), Blocked> {
        let runner = &state.column(thread).runner;
        let send = |request| {
            self.wiring.consider(state, (thread, Part::Processor), &request, |_| {}).map_err(Blocked::Component)
        };
        match instruction {
            Instruction::Load { location, exclusive: false, .. } => {
                let mut futures = SmallVec::new();
                self.futures(state, thread, location, &mut futures);
                self.read_answers(state, thread, location, &futures, |answer| offer(read_step(state, thread, answer)));
                return Ok(());
            }
            Instruction::Store { location, value, .. } => {
                send(Request::Write(self.write_of(state, thread, location, value)))?
            }
            Instruction::Compute => {}
            // Locks and atomics are fences too.
            _ => send(Request::Fence)?,
        }
        match instruction {
            _ if self.would_fault_on_a_guess(state, thread, instruction) => return Err(Blocked::Unproven),
            Instruction::Acquire(lock) if state.locks.holder(lock).is_some() => return Err(Blocked::Lock(lock)),
            Instruction::StoreExclusive { location, .. } => {
                if state.reservations.holds(thread, location) {
                    offer(runner.step(thread, ATOMIC));
                }
                offer(runner.step(thread, FAIL));
            }
            _ => offer(runner.step(thread, action_of(instruction))),
        }
        Ok(())
    }

    /// The guard on the write at the front of a queue.
    #[inline]
    pub(super) fn flush_step(&self, state: &State, thread: ThreadId, write: Write) -> Result<Step, Wait> {
        self.wiring.consider(state, (thread, Part::WriteBuf), &Request::Write(write), |_| {})?;
        Ok(Step::new(thread, FLUSH, write.location))
    }

    #[inline]
    fn read_answers(
        &self,
        state: &State,
        thread: ThreadId,
        location: Loc,
        futures: &[Value],
        offer: impl FnMut(Answer),
    ) {
        let event = state.column(thread).runner.processor.cursor.event(thread);
        let request = Request::Read { location, futures, event };
        let considered = self.wiring.consider(state, (thread, Part::Processor), &request, offer);
        debug_assert!(considered.is_ok(), "no component makes a read wait");
    }

    /// The answer that a processor's read gets in `step`.
    pub(super) fn answer_in(&self, state: &State, step: Step, location: Loc) -> Option<Answer> {
        let guess = (step.action == GUESS).then(|| named_value(step));
        let mut chosen = None;
        self.read_answers(state, step.thread, location, guess.as_slice(), |answer| {
            if read_step(state, step.thread, answer) == step {
                chosen = Some(answer);
            }
        });
        chosen
    }

    #[inline]
    fn write_of(&self, state: &State, thread: ThreadId, location: Loc, value: Value) -> Write {
        let column = state.column(thread);
        let cursor = &column.runner.processor.cursor;
        let rests_on = cursor.op(&self.context, thread).map_or(0, |op| column.dependencies.of(op));
        Write { location, value, rests_on, event: cursor.event(thread) }
    }

    /// The effect of a processor's step.
    #[inline]
    pub(super) fn apply_processor_step(&self, state: &mut State, step: Step, log: &mut Log) {
        let context = &self.context;
        let thread = step.thread;
        let Some(instruction) = self.instruction(state, thread) else { return };
        let op = state.column(thread).runner.processor.cursor.op(context, thread);
        let mut reply = Reply::default();
        match instruction {
            Instruction::Compute => state.column_mut(thread).runner.processor.compute(context, thread, log),
            Instruction::Load { location, exclusive: false, .. } => reply = self.read(state, step, location, log),
            Instruction::Store { location, value, .. } => self.write(state, thread, location, value, log),
            // A fence leaves no debt, and so nothing for dependencies to follow.
            _ => return self.fenced(state, step, instruction, log),
        }
        if let Some(op) = op {
            state.column_mut(thread).dependencies.follow(op, reply.rests_on);
        }
    }

    fn read(&self, state: &mut State, step: Step, location: Loc, log: &mut Log) -> Reply {
        let thread = step.thread;
        let Some((part, reply)) = self.answer_in(state, step, location) else { return Reply::default() };
        self.check_futures(state, thread, location, log);
        let event = state.column_mut(thread).runner.processor.begin(thread, log);
        let value = reply.found.value;
        let from = reply.found.by;
        if part != Part::FutureRead {
            log.record(|| Fact::Read { event, location, value, from, place: part.place(thread) });
        }
        self.wiring.send(
            state,
            (thread, Part::Processor),
            &Request::Read { location, futures: &[], event },
            (part, reply),
            log,
        );
        state.column_mut(thread).runner.finish_access(&self.context, thread, Some(value));
        reply
    }

    fn write(&self, state: &mut State, thread: ThreadId, location: Loc, value: Value, log: &mut Log) {
        if let Some(bound) = self.overflow(state, thread, location) {
            state.column_mut(thread).runner.processor.cursor.stop();
            return log.cut(bound);
        }
        let request = Request::Write(self.write_of(state, thread, location, value));
        let mut answer = (Part::SimpleMem, Reply::default());
        let considered = self.wiring.consider(state, (thread, Part::Processor), &request, |offered| answer = offered);
        debug_assert!(considered.is_ok(), "the step is enabled");
        let event = state.column_mut(thread).runner.processor.begin(thread, log);
        log.record(|| Fact::Wrote { event, location, value, place: answer.0.place(thread) });
        self.wiring.send(state, (thread, Part::Processor), &request, answer, log);
        state.column_mut(thread).runner.finish_access(&self.context, thread, None);
    }

    /// A fence goes down the whole chain. A lock or an atomic then acts in the same step.
    fn fenced(&self, state: &mut State, step: Step, instruction: Instruction, log: &mut Log) {
        let context = &self.context;
        let thread = step.thread;
        let from_memory = (Part::SimpleMem, Reply::default());
        self.wiring.send(state, (thread, Part::Processor), &Request::Fence, from_memory, log);
        let runner = &mut state.columns[usize::from(thread)].runner;
        if let Some(location) = atomic_location(instruction) {
            let event = runner.processor.cursor.event(thread);
            let old = state.memory.at(location);
            if let Some(new) =
                runner.exchange(context, step, (location, old, Place::MEMORY), &mut state.reservations, log)
            {
                let write = Write { location, value: new.value, rests_on: 0, event };
                self.wiring.send(state, (thread, Part::WriteBuf), &Request::Write(write), from_memory, log);
            }
            state.trip = Some(Trip::atomic(thread, location, old.value));
        } else if step.action == FENCE {
            runner.fence(context, thread, log);
        } else {
            runner.use_lock(context, thread, &mut state.locks, log);
        }
    }

    /// The effect of [`FLUSH`].
    #[inline]
    pub(super) fn flush(&self, state: &mut State, step: Step, log: &mut Log) {
        let Some(write) = state.column_mut(step.thread).write_buf.take(step.item as Loc) else { return };
        log.record(|| Fact::Moved { store: write.event, to: Place::MEMORY });
        self.wiring.send(
            state,
            (step.thread, Part::WriteBuf),
            &Request::Write(write),
            (Part::SimpleMem, Reply::default()),
            log,
        );
    }
}
