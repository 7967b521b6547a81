//! Coherence: the stores to one location have one order, and no thread sees them in another.
//!
//! Each pair of a thread's accesses to a location says that one store precedes another. If these
//! demands go round in a circle, no order can meet them, whichever order the machine had in mind.

use alloc::vec::Vec;

use super::paths::shortest_cycle;
use crate::analysis::Access;
use crate::execution::Event;
use crate::machine::EventId;
use crate::program::{Loc, Observed, Program, Reg, Value};

/// The most accesses to one location that are looked through.
const MOST_ACCESSES: usize = 64;

/// Demands on the order of one location's stores that cannot all be met.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Incoherence {
    pub location: Loc,
    pub demands: Vec<Demand>,
}

/// Something that puts one store before another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Demand {
    /// A thread makes these two accesses, in this order. Each only reads or only writes.
    InTurn(Access, Access),
    /// The location's first value, which is this, precedes every store.
    First(Value),
    /// The location ends with this value, so its store comes after the other.
    Last(Value, Access),
}

/// A store; none for a location's first value.
type Store = Option<EventId>;

/// The stores among `events` that give a location this value, its first value among them.
pub(super) fn suppliers(program: &Program, events: &[Event], location: Loc, value: Value) -> Vec<Store> {
    let stores = events.iter().filter(|event| event.location == Some(location) && event.written == Some(value));
    let first = (program.memory[usize::from(location)] == value).then_some(None);
    stores.map(|store| Some(store.id)).chain(first).collect()
}

/// The locations that the condition tests, each with its place in a final state.
pub(super) fn tested_locations(program: &Program) -> Vec<(usize, Loc)> {
    let mut tested = Vec::new();
    let mut add = |item: Reg| match program.observed[usize::from(item)] {
        Observed::Location(location) if !tested.contains(&(item.into(), location)) => {
            tested.push((item.into(), location))
        }
        _ => {}
    };
    program.condition.iter().for_each(|condition| condition.test.each_register(&mut add));
    tested
}

impl Incoherence {
    /// The smallest in these events, which are in program order. `state` is the final state, if there is one.
    pub(super) fn of(program: &Program, events: &[Event], state: Option<&[Value]>) -> Option<Incoherence> {
        let tested = tested_locations(program);
        let at = |location: Loc| {
            let last = tested.iter().find(|tested| tested.1 == location).and_then(|&(item, _)| Some(state?[item]));
            Some(Incoherence { location, demands: circle(program, events, location, last)? })
        };
        let mut locations: Vec<Loc> = events.iter().filter_map(|event| event.location).collect();
        locations.sort_unstable();
        locations.dedup();
        locations.into_iter().filter_map(at).min_by_key(|found| found.demands.len())
    }
}

fn circle(program: &Program, events: &[Event], location: Loc, last: Option<Value>) -> Option<Vec<Demand>> {
    // Each access, with the store that it sees or is. A read-modify-write is a load and then a store.
    let mut sights: Vec<(Access, Store)> = Vec::new();
    for event in events.iter().filter(|event| event.location == Some(location)).take(MOST_ACCESSES) {
        let Some(access) = Access::of(program, event) else { continue };
        sights.extend(event.read.map(|_| (Access { written: None, ..access.clone() }, event.from)));
        sights.extend(event.written.map(|_| (Access { read: None, ..access }, Some(event.id))));
    }
    let written = || sights.iter().filter(|sight| sight.0.written.is_some());
    let stores: Vec<Store> = written().map(|sight| sight.1).chain([None]).collect();
    // Of two stores of the final value, either could be the last.
    let last = last.and_then(|value| match suppliers(program, events, location, value)[..] {
        [store] => Some((value, store)),
        _ => None,
    });
    let demand = |from: usize, to: usize| {
        let [from, to] = [stores[from], stores[to]];
        let in_turn =
            sights.iter().enumerate().filter(|(_, sight)| sight.1 == from).find_map(|(place, (earlier, _))| {
                // To see a store twice is no demand, but to see it before making it is one that cannot be met.
                let follows = |(later, seen): &&(Access, Store)| {
                    later.site.thread == earlier.site.thread && *seen == to && (from != to || later.written.is_some())
                };
                Some(Demand::InTurn(earlier.clone(), sights[place + 1..].iter().find(follows)?.0.clone()))
            });
        let first = (from.is_none() && to.is_some()).then(|| Demand::First(program.memory[usize::from(location)]));
        let ends = last
            .filter(|last| last.1 == to && from != to)
            .and_then(|(value, _)| Some(Demand::Last(value, written().find(|sight| sight.1 == from)?.0.clone())));
        first.or(in_turn).or(ends)
    };
    let cycle = shortest_cycle(stores.len(), demand)?;
    Some(cycle.into_iter().map(|(_, demand)| demand).collect())
}
