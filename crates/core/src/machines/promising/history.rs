//! The paper's memory: every write so far, in one order.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::view::Time;
use crate::impl_pack;
use crate::machine::EventId;
use crate::program::{Loc, ThreadId, Value};

/// A write, made or promised.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Message {
    pub location: Loc,
    pub value: Value,
    pub thread: ThreadId,
    /// The store, or the promise that stands for it.
    pub event: EventId,
}
impl_pack!(Message { location, value, thread; ghosts: event });

/// The messages, oldest first, and each location's value before them.
#[derive(Clone, Debug, Default)]
pub(super) struct History {
    pub first: Box<[Value]>,
    pub messages: Vec<Message>,
}
impl_pack!(History { first, messages });

/// One of the values that a location has held.
#[derive(Clone, Copy, Debug)]
pub(super) struct Version {
    pub time: Time,
    pub value: Value,
    /// None for the first value.
    pub writer: Option<ThreadId>,
}

impl History {
    /// The time of the newest message.
    #[inline]
    pub fn now(&self) -> Time {
        self.messages.len() as Time
    }

    /// The message at a time after 0.
    #[inline]
    pub fn at(&self, time: Time) -> &Message {
        &self.messages[time as usize - 1]
    }

    /// The store that wrote at a time; none for a first value.
    pub fn store_at(&self, time: Time) -> Option<EventId> {
        (time > 0).then(|| self.at(time).event)
    }

    /// The newest version of a location that is no later than `time`.
    #[inline]
    pub fn version(&self, location: Loc, time: Time) -> Version {
        let earlier = &self.messages[..time.min(self.now()) as usize];
        match earlier.iter().rposition(|message| message.location == location) {
            Some(index) => {
                Version { time: index as Time + 1, value: earlier[index].value, writer: Some(earlier[index].thread) }
            }
            None => Version { time: 0, value: self.first[usize::from(location)], writer: None },
        }
    }

    pub fn newest(&self, location: Loc) -> Version {
        self.version(location, self.now())
    }

    /// The oldest message to a location that is later than `time`.
    pub fn next_to(&self, location: Loc, time: Time) -> Option<(Time, &Message)> {
        self.after(time).find(|(_, message)| message.location == location)
    }

    /// The messages later than `time`, each with its own.
    pub fn after(&self, time: Time) -> impl Iterator<Item = (Time, &Message)> {
        (time + 1..).zip(self.messages.get(time as usize..).unwrap_or_default())
    }
}
