//! The store and the caches, as data for their drawing.

use alloc::string::String;
use alloc::vec::Vec;

use super::CacheMachine;
use super::state::{Copies, Line, State};
use super::transitions::Wait;
use crate::machine::{EventId, Log, Place, Status, Step};
use crate::program::{Loc, ThreadId, Value};

pub(super) const STORE: Place = Place { name: "the store", owner: None };

pub(super) fn cache(owner: ThreadId) -> Place {
    Place::of(owner, "cache")
}

/// A configuration of a cache machine.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    /// Every location, in the program's order.
    pub locations: Vec<LocationPicture>,
    /// Each lock's holder.
    pub locks: Vec<Option<ThreadId>>,
    /// What waits for lines to settle.
    pub waiting: Vec<Waiting>,
    /// The value that moved last.
    pub travel: Option<Travel>,
}

/// One location's copies.
#[derive(Clone, Debug, PartialEq)]
pub struct LocationPicture {
    /// Its value in the store.
    pub value: Value,
    /// The write that put it there.
    pub writer: Option<EventId>,
    /// Its line in each cache that has one.
    pub lines: Vec<Option<LinePicture>>,
    /// Definition 10: all its dirty lines hold one value.
    pub coherent: bool,
    /// Definition 11: all its lines are clean, and hold what the store does.
    pub consistent: bool,
}

/// One line of a cache.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LinePicture {
    /// What it holds.
    pub value: Value,
    /// The write that the value came from.
    pub writer: Option<EventId>,
    /// How it stands to the other copies.
    pub mark: Mark,
}

/// How a line stands to the other copies of its location.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// It is clean, and up to date.
    Clean,
    /// It holds a write that has not reached the store.
    Dirty,
    /// It is clean, but a newer value is in another cache or in the store.
    Stale,
}

impl Mark {
    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Mark::Clean => "clean",
            Mark::Dirty => "dirty",
            Mark::Stale => "stale",
        }
    }
}

/// A thread, or the end of the run, that waits for system steps.
#[derive(Clone, Debug, PartialEq)]
pub struct Waiting {
    /// The thread; none once all have ended and only dirty lines are left.
    pub thread: Option<ThreadId>,
    /// The lines that it waits for.
    pub lines: Vec<(ThreadId, Loc)>,
    /// The same in words: "P0's dirty x and P1's stale x".
    pub summary: String,
    /// System steps that, taken in order, end the wait.
    pub settle: Vec<Step>,
}

/// A value on its way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Travel {
    /// The location that it is a value of.
    pub location: Loc,
    /// The value.
    pub value: Value,
    /// Where it was.
    pub from: Spot,
    /// Where it is now.
    pub to: Spot,
}

/// One end of a [`Travel`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spot {
    /// A processor's registers.
    Processor(ThreadId),
    /// A processor's cache.
    Cache(ThreadId),
    /// The store.
    Store,
    /// Where an evicted line goes.
    Nowhere,
}

impl Spot {
    /// What sentences and drawings call it, if a value can stay there.
    pub fn place(self) -> Option<Place> {
        match self {
            Spot::Cache(owner) => Some(cache(owner)),
            Spot::Store => Some(STORE),
            Spot::Processor(_) | Spot::Nowhere => None,
        }
    }
}

pub(super) fn mark(copies: &Copies, line: Line) -> Mark {
    let is_newest = |value| {
        if copies.is_dirty() { copies.dirty().any(|(_, new)| new == value) } else { copies.store.value == value }
    };
    match line {
        Line::Dirty(_) => Mark::Dirty,
        Line::Clean(contents) if !is_newest(contents.value) => Mark::Stale,
        _ => Mark::Clean,
    }
}

/// The lines that stand in the way of a thread's `wait`.
pub(super) fn awaited_lines(state: &State, thread: ThreadId, wait: Wait) -> Vec<(ThreadId, Loc)> {
    match wait {
        Wait::Consistency(_) => lines_where(state, |_, mark| mark != Mark::Clean),
        Wait::OwnLines(_) => lines_where(state, |owner, mark| owner == thread && mark == Mark::Dirty),
        Wait::Lock(_) => Vec::new(),
    }
}

fn lines_where(state: &State, test: impl Fn(ThreadId, Mark) -> bool) -> Vec<(ThreadId, Loc)> {
    let mut lines = Vec::new();
    for (copies, location) in state.locations.iter().zip(0..) {
        let chosen = copies.each_line().filter(|&(owner, line)| test(owner, mark(copies, line)));
        lines.extend(chosen.map(|(owner, _)| (owner, location)));
    }
    lines
}

impl CacheMachine {
    pub(super) fn draw(&self, state: &State) -> Picture {
        let location = |copies: &Copies| LocationPicture {
            value: copies.store.value,
            writer: copies.store.by,
            lines: (copies.lines.iter())
                .map(|&line| {
                    line.contents().map(|held| LinePicture {
                        value: held.value,
                        writer: held.by,
                        mark: mark(copies, line),
                    })
                })
                .collect(),
            coherent: copies.is_coherent(),
            consistent: copies.is_consistent(),
        };
        Picture {
            locations: state.locations.iter().map(location).collect(),
            locks: state.locks.holders().to_vec(),
            waiting: self.waiting(state),
            travel: state.travel,
        }
    }

    fn waiting(&self, state: &State) -> Vec<Waiting> {
        let wait_for = |thread, lines: Vec<_>, settle| {
            (!lines.is_empty()).then(|| Waiting { thread, summary: self.name_lines(state, &lines), lines, settle })
        };
        if self.status_of_threads(state) == Status::Final {
            let settle = self.settle(state, |state| state.find(Copies::is_dirty));
            return wait_for(None, lines_where(state, |_, mark| mark == Mark::Dirty), settle).into_iter().collect();
        }
        let waiting = |thread| {
            let request = state.thread(thread).request(&self.context, thread)?;
            let lines = awaited_lines(state, thread, self.wait(state, thread, request)?);
            let settle = self.settle(state, |state| match self.wait(state, thread, request)? {
                Wait::Consistency(location) | Wait::OwnLines(location) => Some(location),
                Wait::Lock(_) => None,
            });
            wait_for(Some(thread), lines, settle)
        };
        self.context.program.thread_ids().filter_map(waiting).collect()
    }

    /// System steps that settle one location after another, for as long as `unsettled` names one.
    fn settle(&self, state: &State, unsettled: impl Fn(&State) -> Option<Loc>) -> Vec<Step> {
        let mut state = state.clone();
        let mut steps = Vec::new();
        while let Some(location) = unsettled(&state) {
            let mut first = None;
            self.settling_steps(state.copies(location), location, &mut |step| first = first.or(Some(step)));
            let Some(step) = first else { break };
            self.apply_system_step(&mut state, step, &mut Log::default());
            steps.push(step);
        }
        steps
    }
}

/// Which system transition a step is, for putting its button on a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineStep {
    /// Drops a clean line.
    Evict,
    /// Copies a dirty line to this processor's cache.
    CacheUpdate(ThreadId),
    /// Copies a dirty line to the store.
    StoreUpdate,
}

impl LineStep {
    /// The step that does this to `owner`'s line for a location.
    pub fn on(self, owner: ThreadId, location: Loc) -> Step {
        use super::system::{EVICT, STORE_UPDATE, cache_update};
        match self {
            LineStep::Evict => Step::new(owner, EVICT, location),
            LineStep::CacheUpdate(other) => cache_update(owner, other, location),
            LineStep::StoreUpdate => Step::new(owner, STORE_UPDATE, location),
        }
    }
}
