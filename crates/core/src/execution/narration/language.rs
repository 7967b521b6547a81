//! A step of a language's model, in the standard's words.

use alloc::format;
use alloc::string::String;

use super::clause::Narrator;
use crate::execution::{Event, Synchronisation};
use crate::machine::{EventId, Fact};
use crate::program::{MemoryOrder, Op};

impl Narrator<'_> {
    /// As [`Narrator::clause`], for a model that has a modification order in the place of a memory.
    pub fn language_clause(&self, fact: &Fact, step: &[Fact]) -> Option<String> {
        match *fact {
            Fact::Read { event, location, value, from, .. } => {
                let source = match from {
                    Some(store) if store.thread == event.thread => " from its own store".into(),
                    Some(store) => format!(" from {}'s store", self.name(store.thread)),
                    None => String::from(" from the initial store"),
                };
                Some(format!(
                    "{} read {}{source}",
                    self.name(event.thread),
                    self.program.assignment_text(location, value)
                ))
            }
            // A store that went ahead wrote then, and its thread now only comes to it.
            Fact::Wrote { .. } if step.iter().any(|fact| matches!(fact, Fact::Fulfilled { .. })) => None,
            Fact::Wrote { event, location, value, .. } | Fact::Promised { promise: event, location, value } => {
                let early = if matches!(fact, Fact::Promised { .. }) { " ahead of its turn" } else { "" };
                let place = step.iter().find_map(|fact| self.modification_place(fact, event)).unwrap_or_default();
                let store = self.program.assignment_text(location, value);
                Some(format!("{} wrote {store}{early}{place}", self.name(event.thread)))
            }
            Fact::Fulfilled { promise, event } => {
                let store = self.execution.event(promise)?;
                let store = self.program.assignment_text(store.location?, store.written?);
                Some(format!("{} came to its store of {store}, which had gone ahead", self.name(event.thread)))
            }
            _ => self.clause(fact, step),
        }
    }

    fn modification_place(&self, fact: &Fact, written: EventId) -> Option<String> {
        match *fact {
            Fact::Ordered { store } if store == written => Some(", last in the modification order".into()),
            Fact::OrderedBefore { store, next } if store == written => {
                Some(format!(", before {} in the modification order", self.store(self.execution.event(next)?)?))
            }
            _ => None,
        }
    }

    /// What a fact means for happens-before. The execution must hold the fact's whole step.
    pub fn consequence(&self, fact: &Fact) -> Option<String> {
        if let Fact::Wrote { event, .. } = *fact {
            return self.published(self.execution.event(event)?);
        }
        let (Fact::Read { event, .. } | Fact::Fenced { event } | Fact::Acquired { event, .. }) = *fact else {
            return None;
        };
        let event = self.execution.event(event)?;
        // A fence takes over what the loads before it read.
        let is_fence = matches!(fact, Fact::Fenced { .. });
        let mut carriers = self.execution.events().rev().filter(|other| {
            other.id == event.id || is_fence && other.id.thread == event.id.thread && other.from.is_some()
        });
        let synchronisation = carriers.find_map(|carrier| {
            let edges = Synchronisation::through(self.program, self.execution, carrier);
            edges.into_iter().find(|edge| edge.acquire == event.id)
        });
        match synchronisation {
            Some(edge) => self.synchronisation(edge),
            None => self
                .missed_store(event)
                .or_else(|| self.missed_synchronisation(event))
                .or_else(|| self.published(event).filter(|_| is_fence)),
        }
    }

    fn synchronisation(&self, edge: Synchronisation) -> Option<String> {
        let release = self.release(self.execution.event(edge.release)?)?;
        let acquire = self.execution.event(edge.acquire)?;
        let acquire = match acquire.op(self.program)? {
            Op::Acquire(_) => "this lock".into(),
            Op::Atomic { .. } if acquire.written.is_some() => {
                format!("this {} read-modify-write", acquire.memory_order(self.program)?.name())
            }
            Op::Load { .. } | Op::Atomic { .. } => format!("this {} load", acquire.memory_order(self.program)?.name()),
            _ => String::from("this fence"),
        };
        let through = if edge.is_through_sequence { ", through a release sequence" } else { "" };
        let [releaser, acquirer] = [edge.release, edge.acquire].map(|event| self.name(event.thread));
        Some(format!(
            "{releaser}'s {release} synchronises with {acquire}{through}, so what {releaser} did up to there happens \
             before what {acquirer} does next"
        ))
    }

    /// As "release store of x = 1".
    fn release(&self, event: &Event) -> Option<String> {
        let Some(order) = event.memory_order(self.program) else { return Some("unlock".into()) };
        Some(match event.location.zip(event.written) {
            Some((cell, value)) => format!("{} store of {}", order.name(), self.program.assignment_text(cell, value)),
            None => format!("{} fence", order.name()),
        })
    }

    /// What a release store or fence offers to a later acquire.
    fn published(&self, release: &Event) -> Option<String> {
        let order = release.memory_order(self.program).filter(|order| order.releases())?.name();
        Some(match release.written {
            Some(_) => format!("this {order} store will synchronise with an acquire that reads it"),
            None => format!(
                "this {order} fence will synchronise with an acquire that reads a later atomic store of this thread"
            ),
        })
    }

    /// Whether a store follows a release store of its thread to its location, whose release sequence C++11 lets it join.
    fn follows_release(&self, store: &Event) -> bool {
        self.execution.stores_to(store.location).any(|earlier| {
            let is_earlier = earlier.id.thread == store.id.thread && earlier.id < store.id;
            is_earlier && earlier.memory_order(self.program).is_some_and(MemoryOrder::releases)
        })
    }

    fn missed_store(&self, load: &Event) -> Option<String> {
        let newer = self.execution.stores_missed_by(load).find(|store| store.id.thread != load.id.thread)?;
        Some(format!("{} is later in the modification order, but does not happen before this load", self.store(newer)?))
    }

    /// Where just one end asks for synchronisation, which end does not.
    fn missed_synchronisation(&self, load: &Event) -> Option<String> {
        let store = self.execution.event(load.from.filter(|store| store.thread != load.id.thread)?)?;
        let load_order = load.memory_order(self.program)?;
        match (store.memory_order(self.program)?, load_order) {
            (_, MemoryOrder::NonAtomic) => None,
            (order, _) if order.releases() && !load_order.acquires() => {
                Some(format!("this load does not acquire, so that {} store does not synchronise with it", order.name()))
            }
            (MemoryOrder::Relaxed, _) if load_order.acquires() && self.follows_release(store) => Some(
                "that store does not synchronise with this load, since here only a read-modify-write continues a release sequence".into(),
            ),
            (order, _) if !order.releases() && load_order.acquires() => {
                Some("that store releases nothing, so it does not synchronise with this load".into())
            }
            _ => None,
        }
    }
}
