//! SetRead lets reads overtake each other, by answering one with a value from the past.

use alloc::vec::Vec;

use super::component::{Component, Heard, News, Reply, Request, Route};
use crate::impl_pack;
use crate::machine::Log;
use crate::machines::in_order::Written;
use crate::program::Loc;

/// A value that memory has held.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Past {
    pub location: Loc,
    pub held: Written,
}
impl_pack!(Past { location, held });

#[derive(Clone, Debug, Default)]
pub(super) struct SetRead {
    /// In order of location and value. The latest value of each location is left to SimpleMem.
    pub values: Vec<Past>,
}
impl_pack!(SetRead { values });

impl SetRead {
    #[inline]
    pub fn of(&self, location: Loc) -> impl Iterator<Item = Written> {
        self.values.iter().filter(move |past| past.location == location).map(|past| past.held)
    }
}

impl Component for SetRead {
    fn consider(&self, request: &Request, offer: &mut dyn FnMut(Reply)) -> Route {
        if let Request::Read { location, .. } = *request {
            self.of(location).map(Reply::of).for_each(offer);
        }
        Route::Pass
    }

    fn pass(&mut self, request: &Request) {
        match request {
            Request::Read { .. } => {}
            Request::Write(write) => self.values.retain(|past| past.location != write.location),
            Request::Fence => self.values.clear(),
        }
    }

    fn hear(&mut self, news: &News, _log: &mut Log) -> Heard {
        let News { location, old, new, is_own } = *news;
        if !is_own && old.value != new.value {
            self.values.retain(|past| (past.location, past.held.value) != (location, new.value));
            let place = self.values.partition_point(|past| (past.location, past.held.value) < (location, old.value));
            self.values.insert(place, Past { location, held: old });
        }
        Heard::Pass
    }
}
