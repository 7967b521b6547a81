//! The chains and their contents, as data for their drawing.

use alloc::vec::Vec;

use super::ComponentMachine;
use super::chain::{Column, State};
use super::component::{Answer, Request, Write};
use super::guesses::GIVE_UP;
use super::settings::{Chain, WriteBuffer};
use super::transitions::FLUSH;
use crate::machine::{EventId, Machine, Place, Step};
use crate::program::{Loc, ThreadId, Value};

/// A kind of component. They are in the order of a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// Runs a thread.
    Processor,
    /// Guesses what a read will find.
    FutureRead,
    /// Holds writes back.
    WriteBuf,
    /// Remembers past values.
    SetRead,
    /// Main memory.
    SimpleMem,
}

impl Part {
    /// Its name in the paper.
    pub fn name(self) -> &'static str {
        match self {
            Part::Processor => "Processor",
            Part::FutureRead => "FutureRead",
            Part::WriteBuf => "WriteBuf",
            Part::SetRead => "SetRead",
            Part::SimpleMem => "SimpleMem",
        }
    }

    /// Whether a chain has it.
    pub fn is_plugged_into(self, chain: Chain) -> bool {
        match self {
            Part::FutureRead => chain.future_read,
            Part::WriteBuf => chain.write_buffer != WriteBuffer::None,
            Part::SetRead => chain.set_read,
            Part::Processor | Part::SimpleMem => true,
        }
    }

    /// What sentences and drawings call the place where it keeps values.
    pub fn place(self, owner: ThreadId) -> Place {
        match self {
            Part::WriteBuf => Place::of(owner, "buffer"),
            Part::SetRead => Place::of(owner, "past values"),
            _ => Place::MEMORY,
        }
    }
}

/// A state of a component machine.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    /// Each processor's components.
    pub columns: Vec<ColumnPicture>,
    /// SimpleMem: a cell for each location.
    pub memory: Vec<Cell>,
    /// Each lock's holder.
    pub locks: Vec<Option<ThreadId>>,
    /// The last step's request and reply.
    pub trip: Option<Trip>,
}

/// The contents of one processor's components.
#[derive(Clone, Debug, PartialEq)]
pub struct ColumnPicture {
    /// FutureRead's unpaid guesses, oldest first.
    pub debts: Vec<Owed>,
    /// WriteBuf's queues that hold something, each oldest first.
    pub queues: Vec<Vec<Buffered>>,
    /// SetRead's values that memory no longer holds, by location.
    pub past: Vec<Cell>,
}

/// A value of a location.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    /// The location.
    pub location: Loc,
    /// The value.
    pub value: Value,
    /// The write that it came from; for a guess, the read that it was given to.
    pub event: Option<EventId>,
}

/// An unpaid guess.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Owed {
    /// What was guessed.
    pub cell: Cell,
    /// Whether it can no longer be paid.
    pub is_wrong: bool,
    /// The step that ends the run if so.
    pub give_up: Step,
}

/// A write in a queue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Buffered {
    /// What it writes.
    pub cell: Cell,
    /// Whether it rests on an unpaid guess.
    pub is_tentative: bool,
    /// The step that sends it to memory, if it is the oldest write to its location.
    pub flush: Option<Step>,
}

/// A request that went down a chain, and the reply that came back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trip {
    /// Whose chain.
    pub thread: ThreadId,
    /// The component that asked.
    pub from: Part,
    /// The component that replied.
    pub to: Part,
    /// What they said.
    pub exchange: Exchange,
}

/// A request with its reply.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exchange {
    /// A read of a location, and the value in reply.
    Read(Loc, Value),
    /// A write of a value.
    Write(Loc, Value),
    /// A read-modify-write or an exclusive access, and the value that it found.
    Atomic(Loc, Value),
    /// A fence.
    Fence,
}

impl Trip {
    #[inline]
    pub(super) fn new((thread, from): (ThreadId, Part), request: &Request, (to, reply): Answer) -> Trip {
        let exchange = match *request {
            Request::Read { location, .. } => Exchange::Read(location, reply.found.value),
            Request::Write(write) => Exchange::Write(write.location, write.value),
            Request::Fence => Exchange::Fence,
        };
        Trip { thread, from, to, exchange }
    }

    pub(super) fn atomic(thread: ThreadId, location: Loc, old: Value) -> Trip {
        Trip { thread, from: Part::Processor, to: Part::SimpleMem, exchange: Exchange::Atomic(location, old) }
    }
}

fn draw_queue(thread: ThreadId, queue: &[Write]) -> Vec<Buffered> {
    let buffered = |(place, write): (usize, &Write)| Buffered {
        cell: Cell { location: write.location, value: write.value, event: Some(write.event) },
        is_tentative: write.rests_on != 0,
        flush: queue[..place]
            .iter()
            .all(|older| older.location != write.location)
            .then(|| Step::new(thread, FLUSH, write.location)),
    };
    queue.iter().enumerate().map(buffered).collect()
}

impl ComponentMachine {
    pub(super) fn draw(&self, state: &State) -> Picture {
        // What was wrong stays marked once the run has been given up.
        let mut steps = Vec::new();
        self.steps(&State { is_given_up: false, ..state.clone() }, &mut steps);
        let column = |(column, thread): (&Column, ThreadId)| ColumnPicture {
            debts: (column.future_read.debts.iter().zip(0u32..))
                .map(|(debt, place)| {
                    let cell = Cell { location: debt.location, value: debt.value, event: debt.reads.first().copied() };
                    let give_up = Step::new(thread, GIVE_UP, place);
                    Owed { cell, is_wrong: steps.contains(&give_up), give_up }
                })
                .collect(),
            queues: column.write_buf.queues().map(|queue| draw_queue(thread, queue)).collect(),
            past: (column.set_read.values.iter())
                .map(|past| Cell { location: past.location, value: past.held.value, event: past.held.by })
                .collect(),
        };
        let cell =
            |location| Cell { location, value: state.memory.at(location).value, event: state.memory.at(location).by };
        Picture {
            columns: state.columns.iter().zip(0..).map(column).collect(),
            memory: self.program().locations().map(cell).collect(),
            locks: state.locks.holders().to_vec(),
            trip: state.trip,
        }
    }
}
