//! FutureRead lets a write overtake an earlier read, by answering the read with a value from the future.

use alloc::vec::Vec;

use super::component::{Component, Debts, Heard, News, Reply, Request, Route, Wait};
use crate::impl_pack;
use crate::machine::{EventId, Fact, Guess, Log, Place};
use crate::machines::in_order::Written;
use crate::program::{Loc, Value};

/// A guess that no write has yet made true: the paper's obligation.
#[derive(Clone, Debug, Default)]
pub(super) struct Debt {
    pub location: Loc,
    pub value: Value,
    /// The reads that were given the value. One write pays for them all.
    pub reads: Vec<EventId>,
}
impl_pack!(Debt { location, value; ghosts: reads });

#[derive(Clone, Debug, Default)]
pub(super) struct FutureRead {
    /// Oldest first.
    pub debts: Vec<Debt>,
}
impl_pack!(FutureRead { debts });

impl FutureRead {
    /// The most debts that it can keep.
    pub const CAPACITY: usize = Debts::BITS as usize;

    /// The debts that pass a test.
    #[inline]
    pub fn owed(&self, test: impl Fn(&Debt) -> bool) -> Debts {
        self.debts.iter().enumerate().fold(0, |owed, (place, debt)| owed | Debts::from(test(debt)) << place)
    }

    fn place_of(&self, location: Loc, value: Value) -> Option<usize> {
        self.debts.iter().position(|debt| (debt.location, debt.value) == (location, value))
    }
}

impl Component for FutureRead {
    fn consider(&self, request: &Request, offer: &mut dyn FnMut(Reply)) -> Route {
        let owed = match *request {
            Request::Read { location, futures, .. } => {
                for &value in futures {
                    let place = self.place_of(location, value).unwrap_or(self.debts.len());
                    if place < FutureRead::CAPACITY {
                        offer(Reply { found: Written { value, by: None }, rests_on: 1 << place });
                    }
                }
                0
            }
            Request::Write(write) => self.owed(|debt| debt.location == write.location),
            Request::Fence => self.owed(|_| true),
        };
        if owed == 0 { Route::Pass } else { Route::Wait(Wait::Owed(owed)) }
    }

    fn answer(&mut self, request: &Request, reply: Reply, log: &mut Log) {
        let &Request::Read { location, event, .. } = request else { return };
        let value = reply.found.value;
        let place = reply.rests_on.trailing_zeros() as usize;
        if place == self.debts.len() {
            self.debts.push(Debt { location, value, reads: Vec::new() });
        }
        log.record(|| {
            self.debts[place].reads.push(event);
            Fact::Guessed { event, guess: Guess::Value(location, value) }
        });
    }

    fn hear(&mut self, news: &News, log: &mut Log) -> Heard {
        let News { location, new: Written { value, by: from }, is_own, .. } = *news;
        let Some(place) = self.place_of(location, value).filter(|_| !is_own) else { return Heard::Stop };
        for event in self.debts.remove(place).reads {
            log.record(|| Fact::Confirmed { event });
            log.record(|| Fact::Read { event, location, value, from, place: Place::MEMORY });
        }
        Heard::Paid(place)
    }
}
