//! Each location's stores, and how far each thread has seen along them, as data for the drawing.
//!
//! A *row* is a place in one location's modification order: 0 for the initial store, and one past
//! the newest for the store to come.

use alloc::vec::Vec;

use super::LanguageMachine;
use super::guards::Obstacle;
use super::moves::Move;
use super::state::State;
use super::trail::{Release, Site};
use super::view::View;
use crate::flow::Footprint;
use crate::machine::{EventId, Machine, Step};
use crate::program::{Loc, ThreadId, Value};

/// The whole machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    /// One for each location.
    pub timelines: Vec<Timeline>,
    /// For each thread, what its last release fence hands to every later store.
    pub fences: Vec<Option<Parcel>>,
    /// Who holds each lock.
    pub locks: Vec<Option<ThreadId>>,
    /// For each free lock, what its last unlock left for the next thread.
    pub unlocks: Vec<Option<Parcel>>,
    /// Each release that has synchronised with an acquire, thread by thread.
    pub handovers: Vec<Handover>,
    /// One for each step that the `seq_cst` order forbids.
    pub cycles: Vec<Cycle>,
}

/// One location.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Timeline {
    /// In modification order.
    pub stores: Vec<StorePicture>,
    /// One for each thread.
    pub lanes: Vec<Lane>,
    /// Whether another store may come.
    pub is_open: bool,
}

/// A store, or a location's first value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StorePicture {
    /// None for the first value.
    pub event: Option<EventId>,
    pub value: Value,
    /// Whether its thread has yet to reach it.
    pub is_early: bool,
    /// What an acquire that reads it takes over: from the store itself, a fence, or the head of a release sequence.
    pub parcels: Vec<Parcel>,
}

/// What a release hands on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parcel {
    pub release: Site,
    /// How far its thread had seen along each location, where that is past row 0.
    pub carries: Vec<(Loc, usize)>,
}

/// A release, and an acquire that it synchronises with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Handover {
    pub parcel: Parcel,
    pub acquire: Site,
}

/// What one thread has on one location's timeline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lane {
    /// Every store before this one is hidden from it.
    pub seen: Sight,
    /// How much further an acquire fence would let it see.
    pub acquirable: Option<Sight>,
    pub steps: Vec<LaneStep>,
}

/// How far a thread sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sight {
    pub row: usize,
    /// The release that tells it of that store; none if it wrote or read the store itself.
    pub release: Option<Site>,
}

/// A step, enabled or not, at the row of the store that it reads or makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LaneStep {
    pub row: usize,
    pub step: Step,
    /// Whether it puts a new store before the one in its row, without reading.
    pub inserts: bool,
    /// The name of the rule that blocks it.
    pub rule: Option<&'static str>,
}

/// The `seq_cst` operations that come before a step, though the step would come before the first of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle {
    pub step: Step,
    /// In an order that the `seq_cst` order allows.
    pub before: Vec<Site>,
    /// The store that the step would miss, or go before.
    pub store: (Loc, usize),
}

impl State {
    fn row(&self, place: usize) -> (Loc, usize) {
        let location = self.history[place].location;
        (location, place - self.history.of(location).start)
    }

    fn parcel(&self, release: &Release) -> Parcel {
        let carried =
            (0..self.history.stores.len()).filter(|&place| release.carries.contains(&self.history[place].serial));
        Parcel { release: release.site, carries: carried.map(|place| self.row(place)).collect() }
    }

    fn first_parcel(&self, view: &View) -> Option<Parcel> {
        view.releases.first().map(|release| self.parcel(release))
    }

    fn lane(&self, id: ThreadId, location: Loc) -> Lane {
        let thread = self.thread(id);
        let sight = |place: usize, releases: &mut dyn Iterator<Item = &Release>| {
            let serial = self.history[place].serial;
            let carriers = releases.filter(|release| release.carries.contains(&serial));
            let release =
                carriers.map(|release| release.site).next().filter(|_| !thread.trail.touched.contains(&serial));
            Sight { row: self.row(place).1, release }
        };
        let seen = self.oldest_visible(id, location);
        let acquirable = self.history.newest_in(&thread.acquirable.seen, location);
        Lane {
            seen: sight(seen, &mut thread.trail.acquired.iter().map(|(release, _)| release)),
            acquirable: (acquirable > seen).then(|| sight(acquirable, &mut thread.acquirable.releases.iter())),
            steps: Vec::new(),
        }
    }

    fn timeline(&self, location: Loc, is_open: bool) -> Timeline {
        let stores = self.history.stores[self.history.of(location)].iter().map(|store| StorePicture {
            event: store.writer.map(|writer| writer.event),
            value: store.value,
            is_early: store.early.is_some(),
            parcels: store.released.releases.iter().map(|release| self.parcel(release)).collect(),
        });
        let lanes = (0..self.threads.len()).map(|id| self.lane(id as ThreadId, location));
        Timeline { stores: stores.collect(), lanes: lanes.collect(), is_open }
    }

    /// The events on the way from the store at `next` to the event that blocks a step.
    fn cycle(&self, step: Step, event: usize, next: usize) -> Cycle {
        let past = |event: usize| &self.seq_cst[event].past;
        let knows = |&other: &usize| past(other).written.contains(next) || past(other).seen.contains(next);
        let mut events: Vec<usize> = past(event).events.members().filter(knows).collect();
        // An event's past holds the pasts of all before it.
        events.sort_by_key(|&other| past(other).events.members().count());
        Cycle {
            step,
            before: events.into_iter().map(|other| self.seq_cst[other].site).collect(),
            store: self.row(next),
        }
    }
}

impl LanguageMachine {
    pub(super) fn picture_of(&self, state: &State) -> Picture {
        let written = self.program().thread_ids().fold(0, |bits, id| bits | self.future(state, id).writes);
        let timeline = |location| state.timeline(location, written & Footprint::bit(location) != 0);
        let acquired = state.threads.iter().flat_map(|thread| &thread.trail.acquired);
        let handover =
            |(release, acquire): &(Release, Site)| Handover { parcel: state.parcel(release), acquire: *acquire };
        let mut picture = Picture {
            handovers: acquired.map(handover).collect(),
            timelines: self.program().locations().map(timeline).collect(),
            fences: state.threads.iter().map(|thread| state.first_parcel(&thread.fenced)).collect(),
            locks: state.locks.holders().to_vec(),
            unlocks: state.mutexes.iter().map(|mutex| state.first_parcel(&mutex.released)).collect(),
            cycles: Vec::new(),
        };
        let mut enabled = Vec::new();
        self.steps(state, &mut enabled);
        let blocked = self.obstacles(state).into_iter().map(|(step, obstacle)| (step, Some(obstacle)));
        for (step, obstacle) in enabled.into_iter().map(|step| (step, None)).chain(blocked) {
            if let Some(Obstacle::SeqCst { event, next }) = obstacle {
                picture.cycles.push(state.cycle(step, event, next));
            }
            let Some((previous, reads)) = self.target(state, step) else { continue };
            let (location, row) = state.row(previous);
            picture.timelines[usize::from(location)].lanes[usize::from(step.thread)].steps.push(LaneStep {
                row: row + usize::from(!reads),
                step,
                inserts: !reads && Move::of(step) != Move::Fulfil,
                rule: obstacle.map(|obstacle| self.rule(state, step.thread, &obstacle)),
            });
        }
        picture
    }

    /// The place of the store that a step reads or directly follows, and whether it reads it.
    fn target(&self, state: &State, step: Step) -> Option<(usize, bool)> {
        match Move::of(step) {
            Move::Early(store, age) => Some((state.history.of(store.location).end - 1 - age, false)),
            chosen => self.attempt(state, step.thread, chosen).map(|access| (access.previous, access.reads)),
        }
    }
}
