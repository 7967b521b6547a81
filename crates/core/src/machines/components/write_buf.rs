//! WriteBuf lets reads overtake earlier writes and, with a queue for each location, writes too.

use alloc::vec::Vec;

use super::component::{Component, Heard, News, Reply, Request, Route, Wait, Write};
use crate::impl_pack;
use crate::machine::Log;
use crate::machines::in_order::Written;
use crate::program::Loc;

#[derive(Clone, Debug, Default)]
pub(super) struct WriteBuf {
    /// One queue after another, each oldest first.
    pub writes: Vec<Write>,
    /// The same in every state.
    per_location: bool,
}
impl_pack!(WriteBuf { writes; ghosts: per_location });

impl WriteBuf {
    pub fn new(per_location: bool) -> WriteBuf {
        WriteBuf { writes: Vec::new(), per_location }
    }

    /// The queues that hold something.
    #[inline]
    pub fn queues(&self) -> impl Iterator<Item = &[Write]> {
        self.writes.chunk_by(|one, next| !self.per_location || one.location == next.location)
    }

    /// Takes out the oldest write to a location, to send it on.
    pub fn take(&mut self, location: Loc) -> Option<Write> {
        let oldest = self.writes.iter().position(|write| write.location == location)?;
        Some(self.writes.remove(oldest))
    }

    #[inline]
    pub fn newest(&self, location: Loc) -> Option<&Write> {
        self.writes.iter().rfind(|write| write.location == location)
    }
}

impl Component for WriteBuf {
    fn consider(&self, request: &Request, offer: &mut dyn FnMut(Reply)) -> Route {
        match *request {
            // Load forwarding.
            Request::Read { location, .. } => {
                let Some(write) = self.newest(location) else { return Route::Pass };
                offer(Reply { found: Written { value: write.value, by: Some(write.event) }, rests_on: write.rests_on });
                Route::Stop
            }
            Request::Write(_) => {
                offer(Reply::default());
                Route::Stop
            }
            Request::Fence => {
                self.writes.first().map_or(Route::Pass, |write| Route::Wait(Wait::Buffered(write.location)))
            }
        }
    }

    fn answer(&mut self, request: &Request, _reply: Reply, _log: &mut Log) {
        if let Request::Write(write) = *request {
            let end = self.writes.partition_point(|other| !self.per_location || other.location <= write.location);
            self.writes.insert(end, write);
        }
    }

    /// A buffered write hides memory from the components above, so no read there could see the news.
    fn hear(&mut self, news: &News, _log: &mut Log) -> Heard {
        if self.newest(news.location).is_some() { Heard::Stop } else { Heard::Pass }
    }
}
