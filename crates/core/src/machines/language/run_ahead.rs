//! Finds the stores that a thread could make without knowing what its next load will read.
//!
//! It runs the thread on, alone. Each later load reads any store that is there, or stays unknown.
//! It need only miss nothing: the real run checks each early store when it gets to it.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::LanguageMachine;
use super::bits::Bits;
use super::dependencies::{FOR_EVER, end_of_control};
use super::known::{Known, Written};
use super::moves::{EarlyStore, Kind, Move};
use super::spin::{IdleExchange, Idling};
use super::state::State;
use crate::flow::Footprint;
use crate::impl_pack;
use crate::machine::{Pack, Step};
use crate::program::{Loc, MemoryOrder, Op, Pc, Reg, ThreadId, Value};

/// How many instructions to try, over all paths, for each iteration that a thread may run ahead.
const INSTRUCTIONS_PER_ITERATION: usize = 4096;

/// A store on a path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Found {
    store: EarlyStore,
    /// For a read-modify-write, the place of the store that it read.
    source: Option<u32>,
}
impl_pack!(Found { store, source });

/// A path's own latest store to a location.
#[derive(Clone, Copy, Debug, Default)]
struct Latest {
    location: Loc,
    value: Option<Value>,
}
impl_pack!(Latest { location, value });

/// One way for the thread to go on.
#[derive(Clone, Default)]
struct Path {
    pc: Pc,
    known: Known,
    /// The end of the `if` whose test is not known, or else 0.
    blind_until: Pc,
    seen: Bits,
    /// Each stands until the path reads a newer store.
    latest: Vec<Latest>,
    idling: Idling,
    /// The thread's early stores that the path has yet to make.
    owed: Vec<Found>,
    /// Its other stores, while it owes some.
    extra: Vec<Found>,
}
impl_pack!(Path { pc, known, blind_until, seen, latest, idling, owed, extra });

struct Scout<'a> {
    machine: &'a LanguageMachine,
    state: &'a State,
    id: ThreadId,
    /// The locations whose stores are of interest.
    wanted: u64,
    pending: Vec<Path>,
    found: Vec<Found>,
}

impl LanguageMachine {
    /// The locations that another thread may yet read.
    pub(super) fn read_by_others(&self, state: &State, id: ThreadId) -> u64 {
        let others = self.context.program.thread_ids().filter(|&other| other != id);
        others.fold(0, |bits, other| bits | self.future(state, other).reads)
    }

    /// Adds a thread's early stores to the `wanted` locations, and [`Move::GiveUp`] if a loop has too many.
    pub(super) fn add_early_stores(&self, state: &State, id: ThreadId, wanted: u64, steps: &mut Vec<Step>) {
        // A thread that need not wait can simply go on to its stores.
        let may_wait = self.op(state, id).is_some_and(|op| {
            op.reads() || matches!(op, Op::Acquire(_)) || op.fence_order().is_some() && self.awaits_release(state, id)
        });
        if !may_wait || self.future(state, id).writes & wanted == 0 {
            return;
        }
        let mut scout = Scout { machine: self, state, id, wanted, pending: Vec::new(), found: Vec::new() };
        if !scout.explore() && !self.is_watched() {
            steps.push(Move::GiveUp.step(id, state.pc(id)));
        }
        for Found { store, source } in scout.found {
            let end = state.history.of(store.location).end;
            let oldest = state.oldest_visible(id, store.location);
            let gaps = source.map_or(oldest..end, |source| source as usize..source as usize + 1);
            let free = gaps.rev().filter(|&gap| !state.history.is_taken(gap));
            steps.extend(free.map(|gap| Move::Early(store, end - 1 - gap).step(id, state.pc(id))));
        }
    }
}

impl Scout<'_> {
    /// Returns whether it got to the end of every path.
    fn explore(&mut self) -> bool {
        let Scout { machine, state, id, .. } = *self;
        let thread = state.thread(id);
        let first = Path {
            pc: state.pc(id),
            known: Known::all(&thread.processor.registers),
            seen: thread.view.seen.clone(),
            idling: thread.idling.clone(),
            owed: state.history.early().filter_map(|(place, _)| self.own_early(place)).collect(),
            ..Path::default()
        };
        // A load that could be taken now is taken, not skipped, unless it has to wait for a release.
        self.advance(first, machine.awaits_release(state, id));

        let mut visited = BTreeSet::new();
        for _ in 0..machine.limits().run_ahead.max(1).saturating_mul(INSTRUCTIONS_PER_ITERATION) {
            let Some(mut path) = self.pending.pop() else { return true };
            let point = machine.context.flow.at(id, path.pc);
            if point.future.writes & self.wanted == 0 && path.owed.is_empty() {
                continue;
            }
            // Paths can meet only where a value is read or tested.
            if matches!(machine.context.program.thread(id).op(path.pc), Some(Op::Branch { .. } | Op::Jump(_)))
                || point.own.reads != 0
            {
                for (register, value) in path.known.registers.iter_mut().enumerate() {
                    *value = value.filter(|_| point.is_live(register) && machine.outlook.is_feeding(id, register));
                }
                let mut key = Vec::new();
                path.pack(&mut key);
                if !visited.insert(key) {
                    continue;
                }
            }
            self.advance(path, true);
        }
        self.pending.is_empty()
    }

    /// The store at a place, if it is an early one of this thread.
    fn own_early(&self, place: usize) -> Option<Found> {
        let store = &self.state.history[place];
        store.early.filter(|early| early.thread == self.id)?;
        Some(Found { store: self.state.early_store(place)?, source: store.is_update.then(|| place as u32 - 1) })
    }

    fn go_to(&mut self, mut path: Path, pc: Pc) {
        path.pc = pc;
        if pc >= path.blind_until {
            path.blind_until = 0;
        }
        self.pending.push(path);
    }

    /// Queues each way past a path's next instruction.
    fn advance(&mut self, mut path: Path, may_read: bool) {
        let context = &self.machine.context;
        let thread = context.program.thread(self.id);
        let Some(op) = thread.op(path.pc) else { return };
        let is_blind = path.blind_until != 0;
        let location = path.known.location(&context.program, op);
        let value = path.known.value(op);
        if op.is_test() && value.is_none() {
            let end = end_of_control(&context.program, thread, path.pc);
            if end != FOR_EVER {
                path.blind_until = path.blind_until.max(end);
                op.successors(path.pc).for_each(|next| self.go_to(path.clone(), next));
            }
            return;
        }
        if let (Some(to), Some(location)) = (op.output(), location.filter(|_| may_read && !is_blind))
            && (op.writes() || self.machine.outlook.is_feeding(self.id, to.into()))
        {
            self.read(&path, op, to, location);
        }
        if let (Op::Store { ordering, .. }, Some(location)) = (op, location) {
            let is_atomic = context.program.memory_order(*ordering, location) != MemoryOrder::NonAtomic;
            self.store(&mut path, location, value.filter(|_| !is_blind), Kind::of(false, is_atomic), None);
        }
        if op.writes() {
            path.idling.clear();
        }
        path.idling.pass(context, self.id, op);
        op.output().into_iter().for_each(|register| path.known.set(register, value));
        if let Some(next) = op.next(path.pc, value) {
            self.go_to(path, next);
        }
    }

    /// Queues a path for each store that a load or a read-modify-write might read.
    fn read(&mut self, before: &Path, op: &Op, to: Reg, location: Loc) {
        let history = &self.state.history;
        let latest = before.latest.iter().find(|latest| latest.location == location);
        let oldest = history.newest_in(&before.seen, location) + usize::from(latest.is_some());
        let is_owed = |place| self.own_early(place).is_some_and(|found| before.owed.contains(&found));
        let places = (oldest..history.of(location).end).filter(|&place| !is_owed(place));
        let mut sources: Vec<_> = places.map(|place| (history[place].value, Some(place))).collect();
        sources.extend(latest.and_then(|latest| latest.value).map(|value| (value, None)));
        for (value, source) in sources {
            let mut path = before.clone();
            path.known.set(to, Some(value));
            if let Some(place) = source {
                history.add_up_to(&mut path.seen, place);
                path.latest.retain(|latest| latest.location != location);
            }
            match path.known.written(op, value) {
                Written::Nothing => {}
                Written::Perhaps => continue,
                Written::Value(new) => {
                    if source.is_some_and(|place| history.is_taken(place) && self.own_early(place + 1).is_none()) {
                        continue;
                    }
                    let exchange = IdleExchange { pc: path.pc, location, value };
                    if new != Some(value) {
                        path.idling.clear();
                    } else if self.machine.only_loads(self.id, exchange, &path.idling, &before.known) {
                        continue;
                    } else {
                        path.idling.add(exchange);
                    }
                    self.store(&mut path, location, new, Kind::Update, source);
                }
            }
            path.idling.pass(&self.machine.context, self.id, op);
            self.go_to(path, before.pc + 1);
        }
    }

    fn store(&mut self, path: &mut Path, location: Loc, value: Option<Value>, kind: Kind, source: Option<usize>) {
        path.latest.retain(|latest| latest.location != location);
        path.latest.push(Latest { location, value });
        // An update of the path's own store has no place until that store has one.
        let Some(value) = value.filter(|_| kind != Kind::Update || source.is_some()) else { return };
        let found = Found { store: EarlyStore { location, value, kind }, source: source.map(|place| place as u32) };
        if let Some(owed) = path.owed.iter().position(|owed| *owed == found) {
            path.owed.remove(owed);
        } else if self.wanted & Footprint::bit(location) != 0 && !path.extra.contains(&found) {
            path.extra.push(found);
        }
        // Only a path that makes all the thread's early stores can add to them.
        if path.owed.is_empty() {
            path.extra.retain(|found| !self.found.contains(found));
            self.found.append(&mut path.extra);
        }
    }
}
