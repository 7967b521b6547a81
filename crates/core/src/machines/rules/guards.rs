//! When each access may be performed: the paper's `Allowed` functions.
//!
//! Each guard is given the access's place in its window, or the window's length for the next
//! instruction, and names the first thing that it waits for.

use super::settings::{Order, Stores};
use super::state::{Entry, Kind, State};
use super::window::Operand;
use super::{BYPASS, READ, RuleMachine};
use crate::machine::{Action, Machine};
use crate::program::{Expr, Kinds, Loc, LockId, Op, ThreadId};

/// What a step waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wait {
    /// A buffered access, by thread and place in the window, which must move first.
    Access(ThreadId, usize, Rule),
    Lock(LockId),
    /// A limit of the search, until the processor's window has emptied somewhat.
    Limit,
}

/// The rule that makes one access wait for another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    LoadLoad,
    LoadStore,
    StoreLoad,
    StoreStore,
    SameLocation,
    Dependency,
    Guess,
    Fence,
    Cumulativity,
    Acquire,
    Release,
    Coherence,
    Atomicity,
}

type Guard = Result<(), Wait>;

#[inline]
fn applies(order: Order, earlier: &Entry, location: Loc) -> bool {
    order == Order::Always || order == Order::SameLocation && earlier.location == location
}

/// Waits for the first of a thread's entries that `rule_for` gives a rule for.
#[inline]
fn wait_for_first(thread: ThreadId, entries: &[Entry], rule_for: impl Fn(&Entry) -> Option<Rule>) -> Guard {
    entries
        .iter()
        .enumerate()
        .try_for_each(|(index, entry)| rule_for(entry).map_or(Ok(()), |rule| Err(Wait::Access(thread, index, rule))))
}

/// The youngest store to a location in the WOB.
#[inline]
pub(super) fn hit(earlier: &[Entry], location: Loc) -> Option<usize> {
    earlier.iter().rposition(|entry| entry.is_unflushed() && entry.location == location)
}

/// The oldest access that a fence after `earlier` has yet to wait for.
pub(super) fn unfenced(earlier: &[Entry], before: Kinds) -> Option<usize> {
    earlier
        .iter()
        .position(|entry| before.reads() && entry.is_pending_load() || before.writes() && entry.kind == Kind::Store)
}

impl RuleMachine {
    #[inline]
    pub(super) fn load_action(&self, earlier: &[Entry], location: Loc) -> Action {
        if self.rules.bypasses() && hit(earlier, location).is_some() { BYPASS } else { READ }
    }

    /// `Allowed(RB)`, for a hit too.
    #[inline]
    pub(super) fn may_load(&self, state: &State, thread: ThreadId, index: usize, load: &Entry) -> Guard {
        let earlier = &state.core(thread).window[..index];
        if load.is_guess && self.rules.dependencies {
            self.wait_for_operands(state, thread, index)?;
        }
        wait_for_first(thread, earlier, |entry| match entry.kind {
            Kind::Load if entry.value.is_some() => None,
            Kind::Load if applies(self.rules.load_load, entry, load.location) => Some(Rule::LoadLoad),
            Kind::Load if entry.is_strong => Some(Rule::Acquire),
            Kind::Store if entry.seen == 0 && applies(self.rules.store_load, entry, load.location) => {
                Some(Rule::StoreLoad)
            }
            _ => None,
        })?;
        self.wait_for_fences(thread, earlier, Kinds::reads)?;
        hit(earlier, load.location)
            .map_or(Ok(()), |store| self.wait_for_local_events(state, thread, store + 1, load.location))
    }

    /// `Allowed(WOB)`
    #[inline]
    pub(super) fn may_flush(&self, state: &State, thread: ThreadId, index: usize, store: &Entry) -> Guard {
        let earlier = &state.core(thread).window[..index];
        wait_for_first(thread, earlier, |entry| match entry.kind {
            Kind::Load if entry.value.is_some() => None,
            Kind::Load if applies(self.rules.load_store, entry, store.location) => Some(Rule::LoadStore),
            Kind::Load if entry.location == store.location => Some(Rule::SameLocation),
            Kind::Load if entry.is_strong => Some(Rule::Acquire),
            Kind::Store if entry.seen == 0 && applies(self.rules.store_store, entry, store.location) => {
                Some(Rule::StoreStore)
            }
            Kind::Load | Kind::Store if store.is_strong => Some(Rule::Release),
            _ => None,
        })?;
        self.wait_for_fences(thread, earlier, Kinds::writes)?;
        if !self.loads_in_order {
            if store.is_unresolved() {
                self.wait_for_operands(state, thread, index)?;
            }
            if let Some(guess) = earlier.iter().position(|entry| entry.is_guess) {
                return Err(Wait::Access(thread, self.awaited_load(state, thread, guess), Rule::Guess));
            }
            self.wait_for_local_events(state, thread, index, store.location)?;
        }
        match self.rules.stores {
            Stores::Atomic => Ok(()),
            _ if store.is_strong => self.wait_until_copies_agree(state, store.location),
            // This processor sees its own store at once, so it must have seen those before it.
            Stores::Coherent => wait_for_spreading(state, Rule::Coherence, |other| {
                other.location == store.location && !other.is_seen_by(thread)
            }),
            Stores::Independent => Ok(()),
        }
    }

    /// `Allowed(WIB)`
    pub(super) fn may_propagate(&self, state: &State, thread: ThreadId, index: usize, target: ThreadId) -> Guard {
        let window = &state.core(thread).window;
        let store = &window[index];
        wait_for_first(thread, &window[..index], |entry| {
            let comes_first = entry.kind == Kind::Store && applies(self.rules.store_store, entry, store.location);
            (comes_first && !entry.is_seen_by(target)).then_some(Rule::StoreStore)
        })?;
        if store.rank == 0 {
            return Ok(());
        }
        wait_for_spreading(state, Rule::Coherence, |other| {
            other.location == store.location && other.rank < store.rank && !other.is_seen_by(target)
        })
    }

    /// The paper's `Flush`, as a guard: a full fence waits until the window is empty.
    #[inline]
    pub(super) fn may_pass_full_fence(&self, state: &State, thread: ThreadId) -> Guard {
        wait_for_first(thread, &state.core(thread).window, |entry| entry.is_buffered().then_some(Rule::Fence))?;
        if self.rules.cumulative {
            wait_for_spreading(state, Rule::Cumulativity, |store| store.is_seen_by(thread))
        } else {
            Ok(())
        }
    }

    /// What a release store and a read-modify-write wait for, as they write every copy at once.
    pub(super) fn wait_until_copies_agree(&self, state: &State, location: Loc) -> Guard {
        if self.copies == 1 {
            Ok(())
        } else {
            wait_for_spreading(state, Rule::Atomicity, |store| store.location == location)
        }
    }

    #[inline]
    fn wait_for_fences(&self, thread: ThreadId, earlier: &[Entry], holds_back: impl Fn(Kinds) -> bool) -> Guard {
        for (index, fence) in earlier.iter().enumerate().filter(|(_, entry)| entry.kind == Kind::Fence) {
            if let Some(&Op::Fence { before, after }) = self.program().thread(thread).op(fence.pc)
                && holds_back(after)
                && let Some(access) = unfenced(&earlier[..index], before)
            {
                return Err(Wait::Access(thread, access, Rule::Fence));
            }
        }
        Ok(())
    }

    /// Waits until each store to a location among the first `count` entries has had its local event.
    /// That event is no step of its own: it happens as soon as the rules let it.
    fn wait_for_local_events(&self, state: &State, thread: ThreadId, count: usize, location: Loc) -> Guard {
        let window = &state.core(thread).window;
        for (index, store) in
            window[..count].iter().enumerate().filter(|(_, entry)| entry.is_unflushed() && entry.location == location)
        {
            if store.is_unresolved() {
                self.wait_for_operands(state, thread, index)?;
            }
            wait_for_first(thread, &window[..index], |entry| match entry.is_pending_load() {
                true if entry.location == location => Some(Rule::SameLocation),
                true if store.is_strong => Some(Rule::Release),
                _ => None,
            })?;
        }
        Ok(())
    }

    fn wait_for_operands(&self, state: &State, thread: ThreadId, index: usize) -> Guard {
        Err(Wait::Access(thread, self.awaited_load(state, thread, index), Rule::Dependency))
    }

    /// A load that an unresolved entry waits for. If it has all its operands it is going to fault,
    /// which it does once every earlier load is performed.
    fn awaited_load(&self, state: &State, thread: ThreadId, index: usize) -> usize {
        let core = state.core(thread);
        let op = self.op(thread, &core.window[index]);
        let awaits = |expr: &Expr| {
            if let Operand::Awaits(load) = self.operand(core, thread, index, expr) { Some(load) } else { None }
        };
        op.address().into_iter().chain(op.operand()).find_map(awaits).or(core.oldest_pending_load()).unwrap_or(index)
    }
}

fn wait_for_spreading(state: &State, rule: Rule, comes_first: impl Fn(&Entry) -> bool) -> Guard {
    state
        .spreading()
        .find(|(.., store)| comes_first(store))
        .map_or(Ok(()), |(thread, index, _)| Err(Wait::Access(thread, index, rule)))
}
