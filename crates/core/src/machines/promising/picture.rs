//! The history and the views on it, as data for the drawing.
//!
//! Positions on the timeline are *rows*: 0 for the first values, then one for each message, then
//! one for the message to come.

use alloc::vec::Vec;

use super::moves::{Meaning, Move};
use super::thread::Thread;
use super::{Promising, State};
use crate::machine::{EventId, Machine, Step};
use crate::program::{Loc, Reg, ThreadId, Value};

/// The whole machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    /// The messages, from row 1.
    pub history: Vec<Entry>,
    /// One for each thread.
    pub lanes: Vec<Lane>,
    /// Who holds each lock.
    pub locks: Vec<Option<ThreadId>>,
}

/// A message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The store, or the promise that stands for it.
    pub event: EventId,
    pub location: Loc,
    pub value: Value,
    /// Whether its thread has yet to fulfil it.
    pub is_promised: bool,
}

/// What one thread has on the timeline, each with its row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lane {
    pub markers: Vec<(usize, Marker)>,
    /// The steps, enabled or not, that read, fulfil or add a message.
    pub steps: Vec<(usize, Step)>,
}

/// One of a thread's views.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    /// Its later reads see at least this much (vrNew).
    Reads,
    /// Its later writes come after this (vwNew, with vCAP).
    Writes,
    /// Its latest access to a location (coh).
    Location(Loc),
    /// What a register's value depends on.
    Register(Reg),
    /// Its latest release (vRel).
    Release,
    /// The message that its load-exclusive read (xclb).
    Reservation,
}

impl Promising {
    pub(super) fn picture_of(&self, state: &State) -> Picture {
        let mut steps = Vec::new();
        self.steps(state, &mut steps);
        steps.extend(self.blocked(state).into_iter().map(|(step, _)| step));
        let lane = |(id, thread)| {
            let own = steps.iter().filter(|step| step.thread == id);
            Lane {
                markers: self.markers(id, thread),
                steps: own.filter_map(|&step| Some((self.row(state, step)?, step))).collect(),
            }
        };
        let history = state.history.after(0).map(|(time, message)| Entry {
            event: message.event,
            location: message.location,
            value: message.value,
            is_promised: state.thread(message.thread).promises.contains(&time),
        });
        Picture {
            history: history.collect(),
            lanes: (0..).zip(&state.threads).map(lane).collect(),
            locks: state.locks.holders().to_vec(),
        }
    }

    fn row(&self, state: &State, step: Step) -> Option<usize> {
        let thread = state.thread(step.thread);
        let time = match Meaning::of(step) {
            Meaning::Move(Move::Read(time)) => time,
            Meaning::Move(Move::Fulfil(_)) => thread
                .promise_to(self.rules(&state.history, step.thread).next_target(thread)?.location, &state.history)?,
            Meaning::Move(Move::Write(_)) | Meaning::Promise(..) => state.history.now() + 1,
            _ => return None,
        };
        Some(time as usize)
    }

    /// The read and write views, and those others that have left the start.
    fn markers(&self, id: ThreadId, thread: &Thread) -> Vec<(usize, Marker)> {
        let point = self.context.flow.at(id, thread.cursor.pc);
        let is_shown = |&(name, _): &(Reg, _)| {
            point.is_live(name.into()) && self.program().thread(id).registers[usize::from(name)].name.is_some()
        };
        let locations = thread.visits.iter().map(|visit| (visit.coherence.all, Marker::Location(visit.location)));
        let registers = (0..)
            .zip(&thread.registers)
            .filter(is_shown)
            .map(|(name, register)| (register.view.all, Marker::Register(name)));
        let others = locations.chain(registers).chain([(thread.views.release.all, Marker::Release)]);
        [(thread.views.new_reads.all, Marker::Reads), (thread.views.write_floor(), Marker::Writes)]
            .into_iter()
            .chain(others.filter(|&(time, _)| time > 0))
            .chain(thread.reservation.map(|reserved| (reserved.time, Marker::Reservation)))
            .map(|(time, marker)| (time as usize, marker))
            .collect()
    }
}
