//! The values that a program may store at each location: what FutureRead guesses from.
//!
//! Each thread is run alone, with each load returning every value found so far for its location,
//! until nothing new is stored. Constants and copies soon run out. Arithmetic need not, as
//! `c = c + 1` shows, so computed values are let in a generation at a time. The `n`th computed write
//! of a real run is in the first `n` generations, so once the threads together cannot make more
//! computed writes than there are generations, every real value has been found.
//!
//! With dependencies off a value can justify itself, and any number at all could. Loads may then
//! also return each number that the program or its condition mentions.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;

use hashbrown::HashMap;

use crate::flow::Flow;
use crate::program::{Expr, Loc, Op, Pc, Program, Thread, ThreadId, Value};

/// How many instructions may be run for each unit of effort.
const WORK_PER_EFFORT: usize = 1 << 13;

/// What a program may store, and where in its code.
#[derive(Debug)]
pub(super) struct Foresight {
    /// For each location and value, the last instruction of each thread that may store it.
    stores: Vec<BTreeMap<Value, Vec<Option<Pc>>>>,
    /// For each thread and instruction, the first instruction that it can get back to.
    earliest: Vec<Vec<Pc>>,
    /// Whether no value was left out.
    pub is_complete: bool,
}

impl Foresight {
    /// `effort` bounds both the generations and the work.
    pub fn of(program: &Program, dependencies: bool, effort: usize) -> Foresight {
        let mut survey = Survey::new(program, dependencies, effort.saturating_mul(WORK_PER_EFFORT));
        let is_complete = survey.run(effort).is_some();
        Foresight {
            stores: survey.stores,
            earliest: program.threads.iter().map(earliest_reachable).collect(),
            is_complete,
        }
    }

    pub fn values(&self, location: Loc) -> impl Iterator<Item = Value> {
        self.stores[usize::from(location)].keys().copied()
    }

    /// Whether a thread may store the value at the location, at `pc` or after it.
    pub fn may_store(&self, thread: ThreadId, pc: Pc, location: Loc, value: Value) -> bool {
        let earliest = &self.earliest[usize::from(thread)];
        let last = self.stores[usize::from(location)].get(&value).and_then(|last| last[usize::from(thread)]);
        let has_ended = usize::from(pc) + 1 == earliest.len();
        last >= Some(earliest[usize::from(pc)]) || !self.is_complete && !has_ended
    }
}

/// A bound from below: control gets no further back than the jumps from here on can take it.
fn earliest_reachable(thread: &Thread) -> Vec<Pc> {
    let mut earliest: Vec<Pc> = (0..=thread.code.len() as Pc).collect();
    for (pc, instruction) in thread.code.iter().enumerate().rev() {
        earliest[pc] = instruction.op.successors(pc as Pc).fold(earliest[pc].min(earliest[pc + 1]), Pc::min);
    }
    // A jump back may land where another jump leads further back.
    for pc in 0..earliest.len() {
        earliest[pc] = earliest[usize::from(earliest[pc])];
    }
    earliest
}

/// A write that a thread made while it ran alone.
struct Sighting {
    thread: ThreadId,
    pc: Pc,
    location: Loc,
    value: Value,
    is_computed: bool,
}

/// One way for an instruction to go: what it leaves in its register, and what it writes.
type Outcome = (Option<Value>, Option<(Loc, Value)>);

struct Survey<'a> {
    program: &'a Program,
    /// Of the program with nothing observed, so that only the registers that steer it are live.
    flow: Flow,
    /// What a load of each location may return.
    readable: Vec<BTreeSet<Value>>,
    stores: Vec<BTreeMap<Value, Vec<Option<Pc>>>>,
    work_left: usize,
}

impl<'a> Survey<'a> {
    fn new(program: &'a Program, dependencies: bool, work_left: usize) -> Survey<'a> {
        let seeds = if dependencies { BTreeSet::new() } else { numbers_in(program) };
        Survey {
            program,
            flow: Flow::of(&Program { observed: Vec::new(), unshown: Vec::new(), ..program.clone() }),
            readable: program.memory.iter().map(|&first| seeds.iter().copied().chain([first]).collect()).collect(),
            stores: vec![BTreeMap::new(); program.memory.len()],
            work_left,
        }
    }

    /// Finds every value, or returns none when the generations or the work run out.
    fn run(&mut self, most_generations: usize) -> Option<()> {
        let mut generation = 0;
        loop {
            let mut sightings = Vec::new();
            let mut computed_writes = Some(0);
            for thread in self.program.thread_ids() {
                let most = self.run_alone(thread, generation + 1, &mut sightings);
                computed_writes = computed_writes.zip(most).map(|(sum, most)| sum + most);
            }
            // Constants and copies are let in at once. Computed values wait until those have run out.
            let (new, known): (Vec<_>, Vec<_>) =
                sightings.iter().partition(|seen| seen.is_computed && !self.is_readable(seen));
            let is_closed = known.iter().all(|seen| self.is_readable(seen));
            known.into_iter().for_each(|seen| self.admit(seen));
            let computed_writes = computed_writes?;
            if is_closed {
                if new.is_empty() || computed_writes <= generation {
                    return Some(());
                }
                if generation == most_generations {
                    return None;
                }
                new.into_iter().for_each(|seen| self.admit(seen));
                generation += 1;
            }
        }
    }

    fn is_readable(&self, seen: &Sighting) -> bool {
        self.readable[usize::from(seen.location)].contains(&seen.value)
    }

    fn admit(&mut self, seen: &Sighting) {
        self.readable[usize::from(seen.location)].insert(seen.value);
        let last = self.stores[usize::from(seen.location)]
            .entry(seen.value)
            .or_insert_with(|| vec![None; self.program.threads.len()]);
        last[usize::from(seen.thread)] = last[usize::from(seen.thread)].max(Some(seen.pc));
    }

    /// Runs a thread along every path. Returns the most computed writes on one, counting up to `enough`.
    fn run_alone(&mut self, thread: ThreadId, enough: usize, sightings: &mut Vec<Sighting>) -> Option<usize> {
        let code = self.program.thread(thread);
        let computed = computed_registers(code);
        let mut visited: HashMap<(Pc, Vec<Value>), usize> = HashMap::new();
        let mut pending = vec![(0, code.registers.iter().map(|register| register.initial).collect::<Vec<_>>(), 0)];
        let mut most = 0;
        while let Some((pc, mut registers, writes)) = pending.pop() {
            most = most.max(writes);
            let point = self.flow.at(thread, pc);
            let Some(op) = code.op(pc).filter(|_| point.future.writes != 0) else { continue };
            registers
                .iter_mut()
                .enumerate()
                .filter(|(index, _)| !point.is_live(*index))
                .for_each(|(_, dead)| *dead = Value::ZERO);
            // One more than the most computed writes with which this place was reached, so that 0 means never.
            let best = visited.entry((pc, registers.clone())).or_insert(0);
            if *best > writes {
                continue;
            }
            *best = writes + 1;
            let is_computed = op.operand().is_some_and(|operand| is_computed(operand, &computed));
            for (result, write) in self.outcomes(op, &registers) {
                self.work_left = self.work_left.checked_sub(1)?;
                sightings.extend(write.map(|(location, value)| Sighting { thread, pc, location, value, is_computed }));
                let mut after = registers.clone();
                if let (Some(register), Some(result)) = (op.output(), result) {
                    after[usize::from(register)] = result;
                }
                let writes = (writes + usize::from(is_computed && write.is_some())).min(enough);
                pending.extend(op.next(pc, result).map(|next| (next, after, writes)));
            }
        }
        Some(most)
    }

    /// A failed `assert` or a division by zero stops nothing here: it may come of a load that a real
    /// run answers with a guess, and a later store need not rest on it.
    fn outcomes(&self, op: &Op, registers: &[Value]) -> Vec<Outcome> {
        let register = |register| registers[usize::from(register)];
        let operand = op.value(&register).ok().flatten();
        let location = match op.location(self.program, &register) {
            Ok(Some(location)) => location,
            Ok(None) if operand.is_some() || !op.is_test() => return vec![(Some(operand.unwrap_or_default()), None)],
            _ => return Vec::new(),
        };
        let readable = self.readable[usize::from(location)].iter().copied();
        let at = |value| (location, value);
        match op {
            Op::Load { .. } => readable.map(|value| (Some(value), None)).collect(),
            Op::Atomic { .. } => {
                readable.filter_map(|old| Some((Some(old), op.updated(old, &register).ok()?.map(at)))).collect()
            }
            Op::StoreExclusive { .. } => vec![(Some(false.into()), operand.map(at)), (Some(true.into()), None)],
            _ => vec![(None, operand.map(at))],
        }
    }
}

/// Whether an expression may give a value that is neither a constant nor a copy of one in memory.
fn is_computed(expr: &Expr, computed_registers: &[bool]) -> bool {
    match expr {
        Expr::Constant(_) => false,
        Expr::Register(register) => computed_registers[usize::from(*register)],
        _ => true,
    }
}

fn computed_registers(thread: &Thread) -> Vec<bool> {
    let mut computed = vec![false; thread.registers.len()];
    let mut changed = true;
    while core::mem::take(&mut changed) {
        for instruction in &thread.code {
            if let Op::Assign { to, value } = &instruction.op
                && is_computed(value, &computed)
            {
                changed |= !core::mem::replace(&mut computed[usize::from(*to)], true);
            }
        }
    }
    computed
}

fn numbers_in(program: &Program) -> BTreeSet<Value> {
    let operands =
        program.threads.iter().flat_map(|thread| &thread.code).filter_map(|instruction| instruction.op.operand());
    let mut pending: Vec<&Expr> = operands.chain(program.condition.iter().map(|condition| &condition.test)).collect();
    let mut numbers = BTreeSet::new();
    while let Some(expr) = pending.pop() {
        if let Expr::Constant(number @ Value::Int(_)) = expr {
            numbers.insert(*number);
        }
        pending.extend(expr.operands());
    }
    numbers
}
