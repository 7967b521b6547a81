//! SimpleMem is main memory, at the end of every chain.

use alloc::boxed::Box;

use super::component::{Component, Reply, Request, Route, Wait};
use crate::impl_pack;
use crate::machine::{Fact, Log};
use crate::machines::in_order::Written;
use crate::program::{Loc, Program};

#[derive(Clone, Debug, Default)]
pub(super) struct SimpleMem {
    cells: Box<[Written]>,
}
impl_pack!(SimpleMem { cells });

impl SimpleMem {
    pub fn start(program: &Program) -> SimpleMem {
        SimpleMem { cells: program.memory.iter().map(|&value| Written { value, by: None }).collect() }
    }

    #[inline]
    pub fn at(&self, location: Loc) -> Written {
        self.cells[usize::from(location)]
    }
}

impl Component for SimpleMem {
    fn consider(&self, request: &Request, offer: &mut dyn FnMut(Reply)) -> Route {
        match *request {
            Request::Read { location, .. } => offer(Reply::of(self.at(location))),
            Request::Write(write) if write.rests_on != 0 => return Route::Wait(Wait::RestsOn(write.rests_on)),
            Request::Write(_) | Request::Fence => offer(Reply::default()),
        }
        Route::Stop
    }

    fn answer(&mut self, request: &Request, _reply: Reply, log: &mut Log) {
        if let Request::Write(write) = *request {
            self.cells[usize::from(write.location)] = Written { value: write.value, by: Some(write.event) };
            log.record(|| Fact::Ordered { store: write.event });
        }
    }
}
