//! What one fact adds to a step's sentence.

use alloc::format;
use alloc::string::{String, ToString};

use super::{describe_fault, quote};
use crate::execution::{Event, Execution};
use crate::machine::{EventId, Fact, Guess, Place};
use crate::program::{Expr, Loc, LockId, Op, Pc, Program, ThreadId, Value};

pub(super) struct Narrator<'a> {
    pub program: &'a Program,
    /// As it was before the fact that is being told.
    pub execution: &'a Execution,
}

impl Narrator<'_> {
    pub fn name(&self, thread: ThreadId) -> &str {
        &self.program.thread(thread).name
    }

    /// A place, as seen from a thread: "memory", "its buffer", "P1's cache".
    fn place(&self, place: Place, from: ThreadId) -> String {
        match place.owner {
            None => place.name.to_string(),
            Some(owner) if owner == from => format!("its {}", place.name),
            Some(owner) => format!("{}'s {}", self.name(owner), place.name),
        }
    }

    pub fn store(&self, store: &Event) -> Option<String> {
        Some(format!(
            "{}'s {}",
            self.name(store.id.thread),
            self.program.assignment_text(store.location?, store.written?)
        ))
    }

    fn lock(&self, lock: LockId) -> String {
        format!("the lock {}", self.program.locks[usize::from(lock)])
    }

    fn statement(&self, thread: ThreadId, pc: Pc) -> String {
        quote(&self.program.thread(thread).statement(pc).text)
    }

    /// A fence may be only a part of its statement: of `barred(x)`, or of what an ordering became on a processor.
    fn fence(&self, thread: ThreadId, pc: Pc) -> String {
        let code = &self.program.thread(thread).code;
        let mut own = code.iter().filter(|other| other.statement == code[usize::from(pc)].statement);
        let is_part = own.any(|other| other.op.address().is_some());
        format!("{}{}", if is_part { "the fence of " } else { "" }, self.statement(thread, pc))
    }

    fn pc(&self, event: EventId) -> Option<Pc> {
        self.execution.event(event)?.pc
    }

    pub fn clause(&self, fact: &Fact, step: &[Fact]) -> Option<String> {
        let program = self.program;
        let by = |event: EventId, predicate: String| Some(format!("{} {predicate}", self.name(event.thread)));
        match *fact {
            Fact::Issued { event, pc } if !step.iter().any(|other| tells_more(other, event)) => {
                by(event, self.issue(event.thread, pc))
            }
            Fact::Computed { event, value } => by(event, self.computation(event, value)?),
            Fact::Read { event, location, value, place, .. } => by(
                event,
                format!("read {} from {}", program.assignment_text(location, value), self.place(place, event.thread)),
            ),
            Fact::Wrote { event, location, value, place } => by(
                event,
                format!("wrote {} to {}", program.assignment_text(location, value), self.place(place, event.thread)),
            ),
            Fact::Moved { store, to } => {
                Some(format!("{} reached {}", self.store(self.execution.event(store)?)?, self.place(to, store.thread)))
            }
            Fact::Settled { location, value, .. } => Some(format!(
                "The run ends with {}, of the values that it could have",
                program.assignment_text(location, value)
            )),
            Fact::Fenced { event } => by(event, format!("passed {}", self.fence(event.thread, self.pc(event)?))),
            Fact::Acquired { event, lock } => by(event, format!("took {}", self.lock(lock))),
            Fact::Released { event, lock } => by(event, format!("released {}", self.lock(lock))),
            Fact::Guessed { event, guess } => by(event, self.guess(event, guess)?),
            Fact::Confirmed { event } => Some(format!(
                "{}'s guess at {} was right",
                self.name(event.thread),
                self.statement(event.thread, self.pc(event)?)
            )),
            Fact::RolledBack { event } => {
                let statement = self.statement(event.thread, self.pc(event)?);
                Some(format!(
                    "{}'s guess at {statement} was wrong, so it rolled back to there",
                    self.name(event.thread)
                ))
            }
            Fact::Promised { promise, location, value } => {
                by(promise, format!("promised to write {}", program.assignment_text(location, value)))
            }
            Fact::Fulfilled { promise, event } => {
                let store = self.execution.event(promise)?;
                by(
                    event,
                    format!("fulfilled its promise of {}", program.assignment_text(store.location?, store.written?)),
                )
            }
            Fact::Faulted(fault) => Some(describe_fault(program, fault)),
            Fact::Discarded { event } => by(
                event,
                format!("found {} false, so this run does not count", self.statement(event.thread, self.pc(event)?)),
            ),
            Fact::Remark(ref remark) => Some(remark.clone()),
            Fact::Issued { .. } | Fact::Ordered { .. } | Fact::OrderedBefore { .. } | Fact::Raced { .. } => None,
        }
    }

    fn issue(&self, thread: ThreadId, pc: Pc) -> String {
        match self.program.thread(thread).op(pc) {
            Some(&Op::Jump(target)) => format!("went {}", self.destination(thread, pc, target)),
            // Their line may be only the brace of a `with` block.
            Some(&Op::Acquire(lock)) => format!("issued an acquire of {}", self.lock(lock)),
            Some(&Op::Release(lock)) => format!("issued a release of {}", self.lock(lock)),
            Some(Op::Load { address: Expr::Constant(address), .. }) => {
                format!("issued a load of {}", self.program.value_name(*address))
            }
            _ => format!("issued {}", self.statement(thread, pc)),
        }
    }

    fn destination(&self, id: ThreadId, from: Pc, to: Pc) -> String {
        let thread = self.program.thread(id);
        if thread.op(to).is_none() {
            return "to its end".to_string();
        }
        let way = if to <= from { "back to" } else { "to" };
        let [from, statement] = [from, to].map(|pc| thread.statement(pc));
        // The number of a line that holds several statements does not say which.
        if statement.line == from.line && statement.span != from.span && statement.text != "}" {
            format!("{way} {}", quote(&statement.text))
        } else {
            format!("to line {}", statement.line)
        }
    }

    /// Where a branch goes when its test comes out so.
    fn branch(&self, thread: ThreadId, pc: Pc, taken: bool) -> Option<String> {
        let thread_code = self.program.thread(thread);
        let &Op::Branch { target, .. } = thread_code.op(pc)? else { return None };
        let next = if taken { target } else { pc + 1 };
        // The jump that closes a loop has no line of its own to speak of.
        let next = if let Some(&Op::Jump(target)) = thread_code.op(next) { target } else { next };
        Some(self.destination(thread, pc, next))
    }

    fn computation(&self, event: EventId, value: Value) -> Option<String> {
        let thread = self.program.thread(event.thread);
        let pc = self.pc(event)?;
        let statement = self.statement(event.thread, pc);
        match thread.op(pc)? {
            Op::Assign { to, .. } => Some(match &thread.registers[usize::from(*to)].name {
                Some(register) => format!("set {register} = {}", self.program.value_text(value)),
                None => format!("worked on {statement}"),
            }),
            Op::Branch { .. } => {
                Some(format!("tested {statement} and went {}", self.branch(event.thread, pc, value.is_true())?))
            }
            Op::StoreExclusive { .. } => value.is_true().then(|| format!("failed the store-exclusive {statement}")),
            _ => value.is_true().then(|| format!("checked {statement}, which held")),
        }
    }

    fn guess(&self, event: EventId, guess: Guess) -> Option<String> {
        let pc = self.pc(event)?;
        let statement = self.statement(event.thread, pc);
        Some(match guess {
            Guess::Test(taken) => match self.branch(event.thread, pc, taken) {
                Some(destination) => format!("guessed that {statement} leads {destination}"),
                None => format!("guessed that {statement} holds"),
            },
            Guess::Address(location) => {
                format!("guessed that {statement} accesses {}", self.program.location_name(location))
            }
            Guess::Value(location, value) => {
                format!("guessed that it will read {}", self.program.assignment_text(location, value))
            }
        })
    }

    /// Another thread's store to the location that a load did not see because it has not arrived.
    pub fn unseen_store(&self, reader: ThreadId, location: Loc, from: Option<EventId>) -> Option<String> {
        let has_arrived =
            |store: &Event| store.places.iter().any(|place| place.owner.is_none_or(|owner| owner == reader));
        let is_unseen =
            |store: &&Event| store.location == Some(location) && Some(store.id) != from && !has_arrived(store);
        let store = self.execution.events().filter(|store| !store.places.is_empty()).find(is_unseen)?;
        Some(match store.places[..] {
            [place] if place.name == "buffer" => {
                format!("{} is still in {}", self.store(store)?, self.place(place, store.id.thread))
            }
            _ => format!("{} has not reached it yet", self.store(store)?),
        })
    }
}

/// Whether a fact says more of an event than that it was issued.
fn tells_more(fact: &Fact, issued: EventId) -> bool {
    match *fact {
        Fact::Computed { event, .. }
        | Fact::Read { event, .. }
        | Fact::Wrote { event, .. }
        | Fact::Fenced { event }
        | Fact::Acquired { event, .. }
        | Fact::Released { event, .. }
        | Fact::Guessed { event, .. }
        | Fact::Fulfilled { event, .. }
        | Fact::Discarded { event } => event == issued,
        Fact::Faulted(_) => true,
        _ => false,
    }
}
