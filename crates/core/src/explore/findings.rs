//! The ends that a search has reached, each kept once with its shortest run.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::byte_set::ByteSet;
use super::{Bound, Hang, Outcome, Spin, Witness};
use crate::machine::{Fault, Machine, Pack};
use crate::program::{Pc, Program, ThreadId, Value};

/// The line of its listing at which each thread spins, then the instruction at which each other one waits.
type HangKind = (Vec<(ThreadId, u16)>, Vec<(ThreadId, Pc)>);

#[derive(Debug)]
pub(super) struct Findings {
    shown: usize,
    outcomes: ByteSet,
    outcome_nodes: Vec<u32>,
    deadlocks: BTreeMap<Vec<Option<Pc>>, u32>,
    /// For each faulting instruction, the length of the shortest run known, and that run.
    faults: BTreeMap<(ThreadId, Pc), (u32, Fault, Option<u32>)>,
    /// Each with the length of the run to it.
    hangs: BTreeMap<HangKind, (u32, Hang)>,
    pub bound: Option<Bound>,
    pub states: usize,
    values: Vec<Value>,
    key: Vec<u8>,
}

impl Findings {
    pub fn new(shown: usize) -> Findings {
        Findings {
            shown,
            outcomes: ByteSet::with_capacity(14),
            outcome_nodes: Vec::new(),
            deadlocks: BTreeMap::new(),
            faults: BTreeMap::new(),
            hangs: BTreeMap::new(),
            bound: None,
            states: 0,
            values: Vec::new(),
            key: Vec::new(),
        }
    }

    /// States arrive nearest first, so the first run to each outcome is a shortest.
    pub fn add_final<M: Machine>(&mut self, machine: &M, state: &M::State, node: u32) {
        let program = machine.program();
        self.values.clear();
        self.values.extend(program.inspected().map(|observed| machine.final_value(state, observed)));
        if program.filter.as_ref().is_some_and(|filter| !filter.holds_of(&self.values)) {
            return;
        }
        self.key.clear();
        self.values[..self.shown].iter().for_each(|value| value.pack(&mut self.key));
        if self.outcomes.insert(&self.key).1 {
            self.outcome_nodes.push(node);
        }
    }

    pub fn add_deadlock<M: Machine>(&mut self, machine: &M, state: &M::State, node: u32) {
        let places = machine.program().thread_ids().map(|thread| machine.progress(state, thread).next).collect();
        self.deadlocks.entry(places).or_insert(node);
    }

    pub fn add_fault(&mut self, fault: Fault, after: Option<u32>, distance: u32) {
        let known = self.faults.entry((fault.thread, fault.pc)).or_insert((distance, fault, after));
        *known = (distance, fault, after).min(*known);
    }

    pub fn add_hang(&mut self, program: &Program, hang: Hang, waits: Vec<(ThreadId, Pc)>, distance: u32) {
        let line = |spin: &Spin| (spin.thread, program.thread(spin.thread).code[usize::from(spin.pc)].statement);
        let kind = (hang.spins.iter().map(line).collect(), waits);
        if self.hangs.get(&kind).is_none_or(|&(known, _)| distance < known) {
            self.hangs.insert(kind, (distance, hang));
        }
    }

    pub fn outcome_count(&self) -> usize {
        self.outcome_nodes.len()
    }

    pub fn outcome(&self, index: usize) -> Outcome {
        let mut bytes = self.outcomes.get(index as u32);
        let mut values = vec![Value::ZERO; self.shown];
        values.iter_mut().for_each(|value| value.unpack(&mut bytes));
        Outcome { values, witness: Witness::to(self.outcome_nodes[index]) }
    }

    pub fn witness_of(&self, values: &[Value]) -> Option<Witness> {
        let mut key = Vec::with_capacity(values.len());
        values.iter().for_each(|value| value.pack(&mut key));
        Some(Witness::to(self.outcome_nodes[self.outcomes.find(&key)? as usize]))
    }

    pub fn deadlocks(&self) -> Vec<Witness> {
        self.deadlocks.values().copied().map(Witness::to).collect()
    }

    pub fn hangs(&self) -> Vec<Hang> {
        self.hangs.values().map(|(_, hang)| hang.clone()).collect()
    }

    pub fn faults(&self) -> Vec<(Fault, Witness)> {
        self.faults
            .values()
            .map(|&(_, fault, node)| (fault, Witness { node, fault: Some(fault), hangs: false }))
            .collect()
    }

    /// Counts the report that will be made of them too.
    pub fn memory(&self) -> usize {
        self.outcomes.memory() + self.outcome_count() * (size_of::<Outcome>() + self.shown * size_of::<Value>())
    }
}
