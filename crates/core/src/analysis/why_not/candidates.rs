//! What no machine does, such as a load that misses its own thread's store, has no run to explain it.
//!
//! So here each load returns any value that its location could ever hold, with no model at all. If
//! every such *candidate* that meets the condition breaks coherence, that is the cause on any model.

use alloc::vec;
use alloc::vec::Vec;

use super::coherence::{Incoherence, suppliers, tested_locations};
use super::values::Values;
use crate::execution::Event;
use crate::machine::EventId;
use crate::program::{Observed, Op, Pc, Program, Reg, ThreadId, Value};

/// How many instructions and candidates are gone through before giving up. A loop uses them all.
const MOST_WORK: usize = 20_000;
/// The most accesses in a candidate.
const MOST_ACCESSES: usize = 64;

/// A candidate in the making. The threads run one after another, since their order means nothing here.
#[derive(Clone)]
struct Candidate {
    thread: ThreadId,
    pc: Pc,
    registers: Vec<Vec<Value>>,
    accesses: Vec<Event>,
}

/// How a candidate that meets the condition breaks coherence, if there are some and each does.
pub(super) fn incoherence_of_all(program: &Program) -> Option<Incoherence> {
    let condition = program.condition.as_ref()?;
    let values = Values::grounded(program);
    let registers =
        program.threads.iter().map(|thread| thread.registers.iter().map(|register| register.initial).collect());
    let mut pending = vec![Candidate { thread: 0, pc: 0, registers: registers.collect(), accesses: Vec::new() }];
    let mut smallest: Option<Incoherence> = None;
    let mut work = MOST_WORK;
    while let Some(mut candidate) = pending.pop() {
        work = work.checked_sub(1).filter(|_| candidate.accesses.len() <= MOST_ACCESSES)?;
        let Some(thread) = program.threads.get(usize::from(candidate.thread)) else {
            let Some(events) = candidate.with_sources(program) else { continue };
            for state in candidate.final_states(program, &mut work)? {
                if condition.is_witnessed_by(&state) {
                    let found = Incoherence::of(program, &events, Some(&state))?;
                    // Among equals the latest wins, whose loads read the least values.
                    smallest = [found].into_iter().chain(smallest).min_by_key(|found| found.demands.len());
                }
            }
            continue;
        };
        let Some(op) = thread.op(candidate.pc) else {
            candidate.thread += 1;
            candidate.pc = 0;
            pending.push(candidate);
            continue;
        };
        if op.address().is_some() && op.output().is_some() {
            let results = values.result(candidate.thread, candidate.pc)?;
            pending.extend(results.into_iter().filter_map(|result| candidate.clone().after(program, op, Some(result))));
        } else {
            pending.extend(candidate.after(program, op, None));
        }
    }
    smallest
}

impl Candidate {
    /// Carries out an instruction, with this result if it is an access that has one. None if it faults or discards the run.
    fn after(mut self, program: &Program, op: &Op, result: Option<Value>) -> Option<Candidate> {
        let registers = &mut self.registers[usize::from(self.thread)];
        let register = |name: Reg| registers[usize::from(name)];
        let location = op.location(program, &register).ok()?;
        let value = op.value(&register).ok()?;
        let written = match op {
            Op::Atomic { .. } => op.updated(result?, &register).ok()?,
            Op::StoreExclusive { .. } => value.filter(|_| result == Some(Value::ZERO)),
            _ => value.filter(|_| op.writes()),
        };
        if location.is_some() {
            let id = EventId { thread: self.thread, index: self.accesses.len() as u32 };
            let read = result.filter(|_| op.reads());
            self.accesses.push(Event { id, pc: Some(self.pc), location, read, written, ..Event::default() });
        }
        if let Some((register, value)) = op.output().zip(result.or(value)) {
            registers[usize::from(register)] = value;
        }
        self.pc = op.next(self.pc, value)?;
        Some(self)
    }

    /// The accesses, each load with the store that it read. A load that could have read several demands nothing, and
    /// so counts as no load. None if a load read what nothing wrote.
    fn with_sources(&self, program: &Program) -> Option<Vec<Event>> {
        let mut events = self.accesses.clone();
        for event in &mut events {
            let Some((location, value)) = event.location.zip(event.read) else { continue };
            match suppliers(program, &self.accesses, location, value)[..] {
                [] => return None,
                [store] => event.from = store,
                _ => event.read = None,
            }
        }
        Some(events)
    }

    /// A final state for each choice of a value that each tested location has held. None if there are too many.
    fn final_states(&self, program: &Program, work: &mut usize) -> Option<Vec<Vec<Value>>> {
        let first = |observed: &Observed| match *observed {
            Observed::Register(thread, register) => self.registers[usize::from(thread)][usize::from(register)],
            Observed::Location(location) => program.memory[usize::from(location)],
        };
        let mut states: Vec<Vec<Value>> = vec![program.observed.iter().map(first).collect()];
        for (item, location) in tested_locations(program) {
            let without_store = states.clone();
            let stores = self.accesses.iter().filter(|event| event.location == Some(location));
            for value in stores.filter_map(|store| store.written) {
                *work = work.checked_sub(without_store.len())?;
                states.extend(without_store.iter().cloned().map(|mut state| {
                    state[item] = value;
                    state
                }));
            }
        }
        Some(states)
    }
}
