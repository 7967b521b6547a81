//! Which moves a thread has, and the rule that forbids each of the others.

use alloc::vec::Vec;

use super::LanguageMachine;
use super::history::Early;
use super::known::Known;
use super::moves::{Access, EarlyStore, Kind, Move};
use super::spin::IdleExchange;
use super::state::State;
use super::view::View;
use crate::flow::Footprint;
use crate::machine::Step;
use crate::program::{Loc, LockId, MemoryOrder, Op, Request, ThreadId, Trap};

/// Why a move is not enabled. Each `usize` is a place in the history, unless it says otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Obstacle {
    /// The thread has seen a store that is newer than the one at `place` (`irreflexive hb; eco?`).
    Hidden {
        place: usize,
        newest: usize,
    },
    /// This read-modify-write has read the same store (atomicity).
    Taken(usize),
    /// The `seq_cst` event at this place in its list already follows the store `next` (`acyclic psc`).
    SeqCst {
        event: usize,
        next: usize,
    },
    /// The thread's own early store comes later in the program, and so in coherence.
    OwnEarly(usize),
    /// This early store may yet release what its thread has not done, and that would happen first.
    Unreleased(usize),
    /// This early store has been acquired, so it cannot come to release more.
    Acquired(usize),
    /// This early store would rest on itself.
    ThinAir(usize),
    /// No run would make good all of these early stores.
    Stranded(Vec<usize>),
    Locked(LockId),
}

impl LanguageMachine {
    /// The location that a thread's next instruction reads.
    #[inline]
    pub(super) fn location_read(&self, state: &State, id: ThreadId) -> Option<Loc> {
        match self.request(state, id)? {
            Request::Load { location, .. } | Request::Atomic { location } => Some(location),
            _ => None,
        }
    }

    /// The orderings with which an instruction may read: its own, and that of a compare-exchange that fails.
    fn read_orders(&self, op: &Op, location: Loc) -> [MemoryOrder; 2] {
        let order = self.context.program.memory_order(op.ordering(), location);
        [order, op.ordering().on_failure.unwrap_or(order.of_load())]
    }

    /// Whether a thread's next read is sure to acquire, by itself or by a fence, before the thread writes anything.
    pub(super) fn is_sure_to_acquire(&self, state: &State, id: ThreadId, op: &Op, location: Loc) -> bool {
        let orders = self.read_orders(op, location);
        orders.into_iter().all(MemoryOrder::acquires)
            || orders[0] != MemoryOrder::NonAtomic && !self.ahead(state, id).writes_unfenced
    }

    /// Whether a thread's next instruction might acquire from an early store.
    pub(super) fn awaits_release(&self, state: &State, id: ThreadId) -> bool {
        let Some(op) = self.op(state, id) else { return false };
        let Some(location) = self.location_read(state, id) else {
            return op.fence_order().is_some_and(MemoryOrder::acquires)
                && !state.thread(id).acquirable.awaited.is_empty();
        };
        self.read_orders(op, location).into_iter().any(MemoryOrder::acquires)
            && state.history.of(location).any(|place| !state.history[place].released.awaited.is_empty())
    }

    /// Calls `visit` on each move that a thread's next instruction suggests, enabled or not. Those that
    /// its view hides are left out unless `shows_hidden`.
    pub(super) fn each_move(&self, state: &State, id: ThreadId, shows_hidden: bool, visit: &mut dyn FnMut(Move)) {
        let ages = |location| {
            let places = state.history.of(location);
            0..places.end - if shows_hidden { places.start } else { state.oldest_visible(id, location) }
        };
        match self.request(state, id) {
            None => {}
            Some(Request::Load { location, .. }) => ages(location).map(Move::Read).for_each(visit),
            Some(Request::Atomic { location }) => {
                let processor = &state.thread(id).processor;
                let is_weak = self.op(state, id).is_some_and(|op| op.ordering().spurious.is_some());
                for age in ages(location) {
                    visit(Move::Read(age));
                    let old = state.history[state.history.of(location).end - 1 - age].value;
                    if is_weak && matches!(processor.update(&self.context, id, old), Ok(Some(_))) {
                        visit(Move::Fail(age));
                    }
                }
            }
            Some(Request::Store { location, value, ordering }) => {
                let is_atomic = self.context.program.memory_order(ordering, location) != MemoryOrder::NonAtomic;
                let early = state.history.first_early(id, location).and_then(|place| state.early_store(place));
                if early == Some(EarlyStore { location, value, kind: Kind::of(false, is_atomic) }) {
                    visit(Move::Fulfil);
                }
                ages(location).map(Move::Write).for_each(visit);
            }
            Some(_) => visit(Move::Run),
        }
    }

    /// A move as a load or a store, before a read-modify-write has decided what to write.
    fn bare_access(&self, state: &State, id: ThreadId, chosen: Move) -> Option<Access> {
        let (location, write) = match self.request(state, id)? {
            Request::Load { location, .. } | Request::Atomic { location } => (location, None),
            Request::Store { location, value, .. } => (location, Some(value)),
            _ => return None,
        };
        let previous = match chosen {
            Move::Read(age) | Move::Fail(age) | Move::Write(age) => state.history.of(location).end - 1 - age,
            Move::Fulfil => state.history.first_early(id, location)? - 1,
            Move::Run | Move::Early(..) | Move::GiveUp => return None,
        };
        let op = self.op(state, id)?;
        let order = self.read_orders(op, location)[usize::from(matches!(op, Op::Atomic { .. }))];
        let fulfils = chosen == Move::Fulfil;
        Some(Access { location, order, previous, reads: write.is_none(), write, fulfils, is_idle: false })
    }

    /// What a move does to memory; none if it is no access.
    pub(super) fn access(&self, state: &State, id: ThreadId, chosen: Move) -> Result<Option<Access>, Trap> {
        let Some(mut access) = self.bare_access(state, id, chosen) else { return Ok(None) };
        let (Some(op @ Op::Atomic { .. }), Move::Read(_)) = (self.op(state, id), chosen) else {
            return Ok(Some(access));
        };
        let Access { location, previous, .. } = access;
        let thread = state.thread(id);
        let old = state.history[previous].value;
        if let Some(value) = thread.processor.update(&self.context, id, old)? {
            access.order = self.read_orders(op, location)[0];
            access.fulfils = state.history.first_early(id, location) == Some(previous + 1)
                && state.early_store(previous + 1) == Some(EarlyStore { location, value, kind: Kind::Update });
            access.is_idle = value == old && !access.fulfils && {
                let exchange = IdleExchange { pc: state.pc(id), location, value };
                self.only_loads(id, exchange, &thread.idling, &Known::all(&thread.processor.registers))
            };
            access.write = Some(value).filter(|_| !access.is_idle);
        }
        Ok(Some(access))
    }

    /// As [`LanguageMachine::access`], where an update that traps on what it read is first of all a load.
    pub(super) fn attempt(&self, state: &State, id: ThreadId, chosen: Move) -> Option<Access> {
        self.access(state, id, chosen).unwrap_or_else(|_| self.bare_access(state, id, chosen))
    }

    /// The axiom that forbids a move of a thread's next instruction, if one does.
    pub(super) fn obstacle(&self, state: &State, id: ThreadId, chosen: Move) -> Option<Obstacle> {
        let op = self.op(state, id)?;
        match (self.attempt(state, id, chosen), op) {
            (Some(access), _) => self.access_obstacle(state, id, op, &access),
            (None, &Op::Acquire(lock)) => state.locks.holder(lock).map(|_| Obstacle::Locked(lock)),
            (None, _) => self.fence_obstacle(state, id, op.fence_order()?),
        }
    }

    /// Each move of each thread's next instruction that a person cannot take.
    pub(super) fn obstacles(&self, state: &State) -> Vec<(Step, Obstacle)> {
        let mut obstacles = Vec::new();
        for id in self.context.program.thread_ids() {
            self.each_move(state, id, true, &mut |chosen| {
                let step = chosen.step(id, state.pc(id));
                let stranded = || self.lookahead.as_ref()?.stranded_by(state, step).map(Obstacle::Stranded);
                obstacles.extend(self.obstacle(state, id, chosen).or_else(stranded).map(|obstacle| (step, obstacle)));
            });
        }
        obstacles
    }

    fn fence_obstacle(&self, state: &State, id: ThreadId, order: MemoryOrder) -> Option<Obstacle> {
        let is_acquired = |&(_, early): &(usize, Early)| early.thread == id && early.is_acquired;
        match state.history.early().find(is_acquired) {
            Some((place, _)) if order.releases() => Some(Obstacle::Acquired(place)),
            _ if order.acquires() => self.unreleased(state, &state.thread(id).acquirable),
            _ => None,
        }
    }

    /// An early store in a release sequence that is sure to release more than it does now.
    fn unreleased(&self, state: &State, released: &View) -> Option<Obstacle> {
        released.awaited.members().find(|&place| !self.may_stay_unreleased(state, place)).map(Obstacle::Unreleased)
    }

    /// Whether an early store's thread can still reach a store like it with no release on the way.
    pub(super) fn may_stay_unreleased(&self, state: &State, place: usize) -> bool {
        let store = &state.history[place];
        let bit = Footprint::bit(store.location);
        store.early.is_some_and(|early| self.ahead(state, early.thread).unreleased & bit != 0)
    }

    /// An early store that has been acquired, and that would come to release what a store does.
    fn acquired_too_soon(&self, state: &State, id: ThreadId, access: &Access) -> Option<usize> {
        let is_affected =
            |place: usize| access.fulfils && place == access.place() || self.language.continues_in_thread();
        let is_acquired =
            |place: usize| state.history[place].early.is_some_and(|early| early.thread == id && early.is_acquired);
        let releases = access.write.is_some() && access.order.releases();
        state.history.of(access.location).find(|&place| releases && is_acquired(place) && is_affected(place))
    }

    fn access_obstacle(&self, state: &State, id: ThreadId, op: &Op, access: &Access) -> Option<Obstacle> {
        let history = &state.history;
        let newest = state.oldest_visible(id, access.location);
        if access.previous < newest {
            return Some(Obstacle::Hidden { place: access.previous, newest });
        }
        if let Some(own) = history.first_early(id, access.location) {
            if own <= access.previous {
                return Some(Obstacle::OwnEarly(own));
            }
            if let Some(place) = self.acquired_too_soon(state, id, access) {
                return Some(Obstacle::Acquired(place));
            }
            if access.fulfils && state.rests_on(id, op, access).contains(own) {
                return Some(Obstacle::ThinAir(own));
            }
        }
        if (access.adds_store() || access.is_idle) && history.is_taken(access.previous) {
            return Some(Obstacle::Taken(access.previous + 1));
        }
        let acquires = access.reads && access.order.acquires();
        let released = &history[access.previous].released;
        if acquires && let Some(obstacle) = self.unreleased(state, released) {
            return Some(obstacle);
        }
        let next = history.after(access.previous).filter(|_| !state.seq_cst.is_empty())?;
        let acquired = if acquires { state.with_awaited(released) } else { View::default() };
        state.seq_cst_obstacle(id, access, &acquired, next).map(|event| Obstacle::SeqCst { event, next })
    }
}
