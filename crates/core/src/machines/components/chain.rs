//! The wiring: Processor → FutureRead → WriteBuf → SetRead → SimpleMem, less what is not plugged in.

use alloc::boxed::Box;

use smallvec::SmallVec;

use super::component::{Answer, Component, Heard, News, Request, Route, Wait, without};
use super::dependencies::Dependencies;
use super::future_read::FutureRead;
use super::picture::{Part, Trip};
use super::set_read::SetRead;
use super::settings::{Chain, WriteBuffer};
use super::simple_mem::SimpleMem;
use super::write_buf::WriteBuf;
use crate::impl_pack;
use crate::machine::Log;
use crate::machines::Context;
use crate::machines::in_order::InOrder;
use crate::machines::locks::Locks;
use crate::machines::reservations::Reservations;
use crate::program::ThreadId;

/// One processor with its own components. One that is not plugged in hears nothing, and stays empty.
#[derive(Clone, Debug, Default)]
pub(super) struct Column {
    /// The paper's Processor.
    pub runner: InOrder,
    pub dependencies: Dependencies,
    pub future_read: FutureRead,
    pub write_buf: WriteBuf,
    pub set_read: SetRead,
}
impl_pack!(Column { runner, dependencies, future_read, write_buf, set_read });

/// Every component's contents.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub(super) columns: Box<[Column]>,
    pub(super) memory: SimpleMem,
    pub(super) locks: Locks,
    pub(super) reservations: Reservations,
    /// Whether a guess has been found wrong, which ends the run.
    pub(super) is_given_up: bool,
    /// The last step's request and reply.
    pub(super) trip: Option<Trip>,
}
impl_pack!(State { columns, memory, locks, reservations, is_given_up; ghosts: trip });

impl State {
    pub(super) fn start(context: &Context, chain: Chain) -> State {
        let program = &context.program;
        let is_tracking = chain.future_read && chain.dependencies;
        let column = |thread| Column {
            runner: InOrder::start(context, thread),
            dependencies: if is_tracking {
                Dependencies::tracking(program.thread(thread))
            } else {
                Dependencies::default()
            },
            write_buf: WriteBuf::new(chain.write_buffer == WriteBuffer::PerLocation),
            ..Column::default()
        };
        State {
            columns: program.thread_ids().map(column).collect(),
            memory: SimpleMem::start(program),
            locks: Locks::free(program.locks.len()),
            reservations: Reservations::none(program),
            is_given_up: false,
            trip: None,
        }
    }

    #[inline]
    pub(super) fn column(&self, thread: ThreadId) -> &Column {
        &self.columns[usize::from(thread)]
    }

    #[inline]
    pub(super) fn column_mut(&mut self, thread: ThreadId) -> &mut Column {
        &mut self.columns[usize::from(thread)]
    }

    #[inline]
    fn component(&self, thread: ThreadId, part: Part) -> &dyn Component {
        match part {
            Part::FutureRead => &self.column(thread).future_read,
            Part::WriteBuf => &self.column(thread).write_buf,
            Part::SetRead => &self.column(thread).set_read,
            Part::Processor | Part::SimpleMem => &self.memory,
        }
    }

    #[inline]
    fn component_mut(&mut self, thread: ThreadId, part: Part) -> &mut dyn Component {
        match part {
            Part::FutureRead => &mut self.column_mut(thread).future_read,
            Part::WriteBuf => &mut self.column_mut(thread).write_buf,
            Part::SetRead => &mut self.column_mut(thread).set_read,
            Part::Processor | Part::SimpleMem => &mut self.memory,
        }
    }
}

/// The components below each processor, from the top.
#[derive(Debug)]
pub(super) struct Wiring(SmallVec<[Part; 4]>);

impl Wiring {
    pub fn of(chain: Chain) -> Wiring {
        let parts = [Part::FutureRead, Part::WriteBuf, Part::SetRead, Part::SimpleMem];
        Wiring(parts.into_iter().filter(|part| part.is_plugged_into(chain)).collect())
    }

    #[inline]
    fn below(&self, sender: Part) -> impl Iterator<Item = Part> {
        self.0.iter().copied().filter(move |&part| part > sender)
    }

    /// Offers every reply that a request from `sender` could get, or says why it gets none for now.
    #[inline]
    pub fn consider(
        &self,
        state: &State,
        (thread, sender): (ThreadId, Part),
        request: &Request,
        mut offer: impl FnMut(Answer),
    ) -> Result<(), Wait> {
        for part in self.below(sender) {
            match state.component(thread, part).consider(request, &mut |reply| offer((part, reply))) {
                Route::Pass => {}
                Route::Stop => break,
                Route::Wait(wait) => return Err(wait),
            }
        }
        Ok(())
    }

    /// Sends a request down to the component that gives `answer`.
    #[inline]
    pub fn send(
        &self,
        state: &mut State,
        (thread, sender): (ThreadId, Part),
        request: &Request,
        answer: Answer,
        log: &mut Log,
    ) {
        let (replier, reply) = answer;
        for part in self.below(sender).take_while(|&part| part != replier) {
            state.component_mut(thread, part).pass(request);
        }
        let news = match *request {
            Request::Write(write) if replier == Part::SimpleMem => {
                Some((write.location, state.memory.at(write.location)))
            }
            _ => None,
        };
        state.component_mut(thread, replier).answer(request, reply, log);
        state.trip = Some(Trip::new((thread, sender), request, answer));
        if let Some((location, old)) = news {
            state.reservations.written(thread, location);
            for listener in 0..state.columns.len() as ThreadId {
                let news = News { location, old, new: state.memory.at(location), is_own: listener == thread };
                self.announce(state, listener, &news, log);
            }
        }
    }

    /// Sends news up one processor's chain.
    #[inline]
    fn announce(&self, state: &mut State, thread: ThreadId, news: &News, log: &mut Log) {
        for &part in self.0.iter().rev().skip(1) {
            match state.component_mut(thread, part).hear(news, log) {
                Heard::Pass => {}
                Heard::Stop => break,
                Heard::Paid(place) => {
                    let column = state.column_mut(thread);
                    column.dependencies.pay(place);
                    column
                        .write_buf
                        .writes
                        .iter_mut()
                        .for_each(|write| write.rests_on = without(write.rests_on, place));
                }
            }
        }
    }
}
