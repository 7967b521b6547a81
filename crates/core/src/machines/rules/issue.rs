//! The steps of a processor's next instruction.

use super::guards::{Rule, Wait};
use super::settings::Order;
use super::state::{Core, Entry, Kind, State};
use super::window::Operand;
use super::{ACQUIRE, ATOMIC, Attempt, FAIL, FENCE, GUESS, ISSUE, RELEASE, RuleMachine, WRITE};
use crate::flow::may_touch;
use crate::machine::{Action, EventId, Fact, Guess, Log, Machine, Place, Step};
use crate::machines::processor::COMPUTE;
use crate::program::{Loc, Op, ThreadId, Trap, Value};

/// The next instruction's operands, as far as they are known.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Operands {
    pub location: Option<Loc>,
    pub value: Option<Value>,
    /// A load that the address, or else the value, waits for.
    awaits: Option<usize>,
}

impl RuleMachine {
    #[inline]
    pub(super) fn operands(&self, core: &Core, thread: ThreadId, op: &Op) -> Result<Operands, Trap> {
        let mut operands = Operands::default();
        let mut known = |expr| match self.operand(core, thread, core.window.len(), expr) {
            Operand::Known(value) => Ok(Some(value)),
            Operand::Traps(trap) => Err(trap),
            Operand::Awaits(load) => {
                operands.awaits.get_or_insert(load);
                Ok(None)
            }
        };
        if let Some(address) = op.address() {
            operands.location = known(address)?.map(|address| self.program().locate(address)).transpose()?;
        }
        // What a read-modify-write stores depends on what it reads.
        if let Some(operand) = op.operand().filter(|_| !matches!(op, Op::Atomic { .. })) {
            operands.value = known(operand)?.map(|value| op.check(value)).transpose()?;
        }
        Ok(operands)
    }

    /// Offers the steps of the next instruction.
    #[inline]
    pub(super) fn issue_attempts(&self, state: &State, thread: ThreadId, offer: &mut impl FnMut(Attempt)) {
        let core = state.core(thread);
        let Some(op) = core.cursor.op(&self.context, thread) else { return };
        let step = |action: Action| Step::new(thread, action, core.cursor.pc);
        if self.limit_reached(core).is_some() {
            return offer((step(ISSUE), Err(Wait::Limit)));
        }
        let operands = match self.operands(core, thread, op) {
            Ok(operands) if op.next(core.cursor.pc, operands.value).is_some() => operands,
            // A thread stops only once all before it is certain.
            _ => {
                return offer((
                    step(COMPUTE),
                    core.oldest_pending_load().map_or(Ok(()), |load| Err(Wait::Access(thread, load, Rule::Guess))),
                ));
            }
        };
        if op.is_full_fence() {
            return self.fencing_attempts(state, op, operands, step(FENCE), offer);
        }
        let end = core.window.len();
        let access = self.entry(core, op, operands);
        let awaited = operands.awaits.map_or(Ok(()), |load| Err(Wait::Access(thread, load, Rule::Dependency)));
        match op {
            Op::Load { .. } if self.loads_in_order => {
                offer((
                    step(self.load_action(&core.window, access.location)),
                    self.may_load(state, thread, end, &access),
                ));
            }
            Op::Store { .. } if self.stores_in_order => {
                offer((step(WRITE), awaited.and_then(|()| self.may_flush(state, thread, end, &access))))
            }
            Op::Load { .. } | Op::Store { .. } if operands.location.is_some() => offer((step(ISSUE), Ok(()))),
            Op::Fence { .. } => offer((step(FENCE), Ok(()))),
            _ if awaited.is_err() && (op.is_test() || op.address().is_some()) => {
                let mut guesses = self.guesses(core, thread, op).peekable();
                if guesses.peek().is_none() {
                    offer((step(ISSUE), awaited));
                }
                guesses.for_each(|guess| offer((step(GUESS).choosing(guess), Ok(()))));
            }
            _ => offer((step(COMPUTE), Ok(()))),
        }
    }

    /// Everything that an unknown address or test could be. Where loads keep their order, a guess gains nothing.
    fn guesses(&self, core: &Core, thread: ThreadId, op: &Op) -> impl Iterator<Item = Loc> + use<> {
        let own = self.context.flow.at(thread, core.cursor.pc).own;
        let gains = self.rules.load_load != Order::Always;
        let tests = op.viable_values().map(Loc::from);
        may_touch(self.program(), own.reads | own.writes).chain(tests).take_while(move |_| gains)
    }

    fn fencing_attempts(
        &self,
        state: &State,
        op: &Op,
        operands: Operands,
        fence: Step,
        offer: &mut impl FnMut(Attempt),
    ) {
        let step = |action| Step { action, ..fence };
        let drained = self.may_pass_full_fence(state, fence.thread);
        let alone = drained
            .and_then(|()| operands.location.map_or(Ok(()), |location| self.wait_until_copies_agree(state, location)));
        match *op {
            Op::Acquire(lock) => {
                offer((step(ACQUIRE), drained.and(state.locks.holder(lock).map_or(Ok(()), |_| Err(Wait::Lock(lock))))))
            }
            Op::Release(_) => offer((step(RELEASE), drained)),
            Op::Fence { .. } => offer((fence, drained)),
            Op::StoreExclusive { .. } => {
                if operands.location.is_some_and(|location| state.reservations.holds(fence.thread, location)) {
                    offer((step(ATOMIC), alone));
                }
                offer((step(FAIL), drained));
            }
            _ => offer((step(ATOMIC), alone)),
        }
    }

    /// The next instruction as an entry of the window.
    #[inline]
    pub(super) fn entry(&self, core: &Core, op: &Op, operands: Operands) -> Entry {
        let (kind, is_strong) = match op {
            Op::Load { ordering, .. } => (Kind::Load, ordering.acquire),
            Op::Store { ordering, .. } => (Kind::Store, ordering.release),
            Op::Fence { .. } => (Kind::Fence, false),
            Op::Assign { .. } => (Kind::Assign, false),
            Op::Assert(_) => (Kind::Assert, false),
            _ => (Kind::Test, false),
        };
        let location = operands.location.unwrap_or(0);
        let index = core.cursor.event(0).index;
        Entry { kind, is_strong, location, index, pc: core.cursor.pc, value: operands.value, ..Entry::default() }
    }

    /// Takes a step of the next instruction.
    pub(super) fn issue(&self, state: &mut State, step: Step, log: &mut Log) {
        let thread = step.thread;
        let core = state.core_mut(thread);
        let Some(op) = core.cursor.op(&self.context, thread) else { return };
        let issued = self.operands(core, thread, op).map(|operands| self.entry(core, op, operands));
        let event = core.cursor.issue(thread, log);
        let value = issued.and_then(|mut entry| {
            if step.action == GUESS {
                guess(state.core(thread), &mut entry, step.choice, log, event);
            }
            if op.is_full_fence() {
                self.perform_fencing(state, op, &entry, step, log)?;
            } else {
                self.enter(state, op, entry, event, log);
            }
            Ok(entry.value)
        });
        let cursor = &mut state.core_mut(thread).cursor;
        match value {
            Ok(value) => cursor.follow(&self.context, op, value, event, log),
            Err(trap) => cursor.fault(thread, cursor.pc, trap, log),
        }
    }

    /// The paper's `Issue`: puts an instruction in the window, unless it is done with at once.
    #[inline]
    fn enter(&self, state: &mut State, op: &Op, entry: Entry, event: EventId, log: &mut Log) {
        let thread = event.thread;
        let index = state.core(thread).window.len();
        match (entry.kind, entry.value) {
            (Kind::Load, _) if self.loads_in_order => {
                let value = self.read(state, thread, index, &entry, log);
                return state.core_mut(thread).set(op, value);
            }
            (Kind::Store, Some(value)) if self.stores_in_order => {
                log.record(|| Fact::Wrote {
                    event,
                    location: entry.location,
                    value,
                    place: self.first_memory(thread, &entry),
                });
                state.core_mut(thread).window.push(entry);
                return self.publish(state, thread, index, log);
            }
            (Kind::Store, Some(value)) => log.record(|| Fact::Wrote {
                event,
                location: entry.location,
                value,
                place: Place::of(thread, "buffer"),
            }),
            (Kind::Test | Kind::Assert | Kind::Assign, Some(value)) if !entry.is_guess => {
                log.record(|| Fact::Computed { event, value });
                if entry.kind != Kind::Assign || self.loads_in_order {
                    return state.core_mut(thread).set(op, value);
                }
            }
            (Kind::Test, None) => return,
            _ => {}
        }
        state.core_mut(thread).window.push(entry);
    }
}

fn guess(core: &Core, entry: &mut Entry, choice: i64, log: &mut Log, event: EventId) {
    entry.is_guess = true;
    entry.spinning = core.cursor.spinning;
    let guess = if entry.kind == Kind::Test {
        entry.value = Some(Value::Int(choice));
        Guess::Test(choice != 0)
    } else {
        entry.location = choice as Loc;
        Guess::Address(entry.location)
    };
    log.record(|| Fact::Guessed { event, guess });
}

impl Core {
    /// Sets an instruction's register, if it has one. Only right while no load is pending.
    #[inline]
    pub(super) fn set(&mut self, op: &Op, value: Value) {
        if let Some(register) = op.output() {
            self.registers[usize::from(register)] = value;
        }
    }
}
