//! The one interface between components. A request goes down a processor's chain until a component
//! replies; news of each write that reaches memory comes up every chain.

use super::picture::Part;
use crate::impl_pack;
use crate::machine::{EventId, Log};
use crate::machines::in_order::Written;
use crate::program::{Loc, Value};

/// A set of one processor's debts, by their place in its FutureRead.
pub(super) type Debts = u64;

/// A write on its way to memory.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Write {
    pub location: Loc,
    pub value: Value,
    /// The unpaid guesses that its value, address or execution rests on.
    pub rests_on: Debts,
    pub event: EventId,
}
impl_pack!(Write { location, value, rests_on; ghosts: event });

/// What a component is asked to do.
#[derive(Clone, Copy, Debug)]
pub(super) enum Request<'a> {
    /// `futures` are the values that another processor may still store at the location.
    Read {
        location: Loc,
        futures: &'a [Value],
        event: EventId,
    },
    Write(Write),
    Fence,
}

/// The answer to a request. Only a read's holds anything.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reply {
    pub found: Written,
    /// The unpaid guesses that the value rests on.
    pub rests_on: Debts,
}

impl Reply {
    pub fn of(found: Written) -> Reply {
        Reply { found, rests_on: 0 }
    }
}

/// Why a component takes no request for now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wait {
    /// FutureRead is owed these.
    Owed(Debts),
    /// WriteBuf still holds a write to this location.
    Buffered(Loc),
    /// The write rests on these guesses.
    RestsOn(Debts),
}

/// What becomes of a request, besides the replies that a component offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Route {
    /// The next component may have it.
    Pass,
    /// It goes no further.
    Stop,
    Wait(Wait),
}

/// A write has reached memory.
#[derive(Clone, Copy, Debug)]
pub(super) struct News {
    pub location: Loc,
    pub old: Written,
    pub new: Written,
    /// Whether it came down this very chain.
    pub is_own: bool,
}

/// What a component did with news.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Heard {
    /// The component above may hear it.
    Pass,
    /// It goes no further.
    Stop,
    /// It paid the debt in this place.
    Paid(usize),
}

/// A part of a memory model. It knows nothing of its neighbours, so any chain of them works.
pub(super) trait Component {
    /// The guard: offers each reply that it could give to a request, and says where the request may go instead.
    fn consider(&self, request: &Request, offer: &mut dyn FnMut(Reply)) -> Route;

    /// The effect of a request that it passed on.
    fn pass(&mut self, _request: &Request) {}

    /// The effect of a request that it gave `reply` to.
    fn answer(&mut self, _request: &Request, _reply: Reply, _log: &mut Log) {}

    /// The effect of a write that reached memory.
    fn hear(&mut self, _news: &News, _log: &mut Log) -> Heard {
        Heard::Pass
    }
}

/// A reply, and the component that gives it.
pub(super) type Answer = (Part, Reply);

/// The same debts, once the one in `place` is gone and the later ones have moved down.
pub(super) fn without(debts: Debts, place: usize) -> Debts {
    let earlier = (1 << place) - 1;
    debts & earlier | debts >> 1 & !earlier
}
