//! Program transitions: reads and writes (Figure 7), locks (Figure 4) and barriers (Figure 6).

use alloc::vec::Vec;

use super::CacheMachine;
use super::picture::{STORE, Spot, Travel, cache};
use super::settings::Protocol;
use super::state::{Line, State};
use crate::machine::{Action, Fact, Log, Step};
use crate::machines::in_order::{ACQUIRE, ATOMIC, FAIL, FENCE, RELEASE, Written, atomic_location};
use crate::machines::processor::{COMPUTE, Request};
use crate::program::{Loc, LockId, ThreadId, Value};

// The item of each of these steps is its instruction.
pub(super) const HIT: Action = Action::new("hit");
pub(super) const MISS: Action = Action::new("miss");
pub(super) const FILL: Action = Action::new("fill");
pub(super) const WRITE: Action = Action::new("write");

/// What a program transition waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wait {
    /// A consistent configuration. This is the first location that is not.
    Consistency(Loc),
    /// No dirty line in its own cache (section 6.3). This is the first.
    OwnLines(Loc),
    Lock(LockId),
}

impl CacheMachine {
    pub(super) fn releases_locally(&self) -> bool {
        self.settings.protocol == Protocol::UpdateLocal
    }

    /// The side conditions of Figures 4 and 6.
    #[inline]
    pub(super) fn wait(&self, state: &State, thread: ThreadId, request: Request) -> Option<Wait> {
        match request {
            Request::Compute | Request::Load { exclusive: false, .. } | Request::Store { .. } => None,
            Request::Acquire(lock) => state.locks.holder(lock).map(|_| Wait::Lock(lock)),
            Request::Release(_) if self.releases_locally() => {
                state.find(|copies| copies.line(thread).is_dirty()).map(Wait::OwnLines)
            }
            _ => state.find(|copies| !copies.is_consistent()).map(Wait::Consistency),
        }
    }

    /// The steps that carry out a request, once it waits for nothing.
    pub(super) fn program_steps(&self, state: &State, thread: ThreadId, request: Request, steps: &mut Vec<Step>) {
        let actions: &[Action] = match request {
            Request::Compute => &[COMPUTE],
            Request::Load { location, exclusive: false, .. } => match state.copies(location).line(thread) {
                Line::Absent => &[FILL, MISS],
                _ => &[HIT],
            },
            Request::Store { .. } => &[WRITE],
            Request::Fence { .. } => &[FENCE],
            Request::Acquire(_) => &[ACQUIRE],
            Request::Release(_) => &[RELEASE],
            Request::Atomic { .. } | Request::Load { .. } => &[ATOMIC],
            Request::StoreExclusive { location, .. } if state.reservations.holds(thread, location) => &[ATOMIC, FAIL],
            Request::StoreExclusive { .. } => &[FAIL],
        };
        steps.extend(actions.iter().map(|&action| state.thread(thread).step(thread, action)));
    }

    pub(super) fn apply_program_step(&self, state: &mut State, step: Step, log: &mut Log) {
        let context = &self.context;
        let thread = step.thread;
        let runner = &mut state.threads[usize::from(thread)];
        let Some(request) = runner.request(context, thread) else { return };
        match (request, atomic_location(request)) {
            (_, Some(location)) => self.exchange(state, step, location, log),
            (Request::Load { location, .. }, _) => self.read(state, step, location, log),
            (Request::Store { location, value, .. }, _) => self.write(state, thread, location, value, log),
            (Request::Fence { .. }, _) => runner.fence(context, thread, log),
            (Request::Acquire(_) | Request::Release(_), _) => runner.use_lock(context, thread, &mut state.locks, log),
            _ => runner.processor.compute(context, thread, log),
        }
    }

    /// rd1 reads the cache's line. With no line, rd2 reads the store, and rd3 also keeps a clean copy.
    fn read(&self, state: &mut State, step: Step, location: Loc, log: &mut Log) {
        let thread = step.thread;
        let runner = &mut state.threads[usize::from(thread)];
        let copies = &mut state.locations[usize::from(location)];
        let (Written { value, by }, place, from) = match copies.line(thread).contents() {
            Some(contents) => (contents, cache(thread), Spot::Cache(thread)),
            None => (copies.store, STORE, Spot::Store),
        };
        let event = runner.processor.begin(thread, log);
        log.record(|| Fact::Read { event, location, value, from: by, place });
        runner.finish_access(&self.context, thread, Some(value));
        let to = if step.action == FILL {
            copies.set_line(thread, Line::Clean(copies.store));
            log.record(|| Fact::Remark("its cache kept a clean copy".into()));
            Spot::Cache(thread)
        } else {
            Spot::Processor(thread)
        };
        state.travel = Some(Travel { location, value, from, to });
    }

    /// wr leaves `(value, dirty)` in the processor's own cache.
    fn write(&self, state: &mut State, thread: ThreadId, location: Loc, value: Value, log: &mut Log) {
        let runner = &mut state.threads[usize::from(thread)];
        let event = runner.processor.begin(thread, log);
        log.record(|| Fact::Wrote { event, location, value, place: cache(thread) });
        // A write that is overwritten in a cache never reaches the store, and keeps this place in the order.
        log.record(|| Fact::Ordered { store: event });
        runner.finish_access(&self.context, thread, None);
        state.locations[usize::from(location)].set_line(thread, Line::Dirty(Written { value, by: Some(event) }));
        state.reservations.written(thread, location);
        state.travel = Some(Travel { location, value, from: Spot::Processor(thread), to: Spot::Cache(thread) });
    }

    /// Departure 3: a read-modify-write updates the store and every cached copy in one step.
    fn exchange(&self, state: &mut State, step: Step, location: Loc, log: &mut Log) {
        let thread = step.thread;
        let runner = &mut state.threads[usize::from(thread)];
        let copies = &mut state.locations[usize::from(location)];
        let found = (location, copies.store, STORE);
        let Some(new) = runner.exchange(&self.context, step, found, &mut state.reservations, log) else { return };
        if let Some(store) = new.by {
            log.record(|| Fact::Ordered { store });
        }
        copies.store = new;
        copies.lines.iter_mut().filter(|line| line.contents().is_some()).for_each(|line| *line = Line::Clean(new));
        state.reservations.written(thread, location);
        state.travel = Some(Travel { location, value: new.value, from: Spot::Processor(thread), to: Spot::Store });
    }
}
