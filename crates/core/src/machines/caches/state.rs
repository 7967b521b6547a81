//! The configuration (S, C, L, P) of section 6, held location by location.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::lazy::Focus;
use super::picture::Travel;
use crate::impl_pack;
use crate::machine::Pack;
use crate::machines::Context;
use crate::machines::in_order::{InOrder, Written};
use crate::machines::locks::Locks;
use crate::machines::reservations::Reservations;
use crate::program::{Loc, ThreadId, Value};

/// One cache's entry for one location.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Line {
    #[default]
    Absent,
    Clean(Written),
    Dirty(Written),
}

impl Line {
    #[inline]
    pub fn contents(self) -> Option<Written> {
        match self {
            Line::Absent => None,
            Line::Clean(contents) | Line::Dirty(contents) => Some(contents),
        }
    }

    #[inline]
    pub fn is_dirty(self) -> bool {
        matches!(self, Line::Dirty(_))
    }

    /// Whether it is absent or `(value, clean)`.
    #[inline]
    pub fn agrees_with(self, value: Value) -> bool {
        match self {
            Line::Absent => true,
            Line::Clean(contents) => contents.value == value,
            Line::Dirty(_) => false,
        }
    }
}

/// S(x), and C_i[x] for each processor i.
#[derive(Clone, Debug, Default)]
pub(super) struct Copies {
    pub store: Written,
    pub lines: Box<[Line]>,
}

impl Copies {
    #[inline]
    pub fn line(&self, thread: ThreadId) -> Line {
        self.lines[usize::from(thread)]
    }

    #[inline]
    pub fn set_line(&mut self, thread: ThreadId, line: Line) {
        self.lines[usize::from(thread)] = line;
    }

    #[inline]
    pub fn each_line(&self) -> impl Iterator<Item = (ThreadId, Line)> {
        self.lines.iter().enumerate().map(|(thread, line)| (thread as ThreadId, *line))
    }

    /// Each dirty line's processor and value.
    #[inline]
    pub fn dirty(&self) -> impl Iterator<Item = (ThreadId, Value)> {
        self.each_line().filter_map(|(thread, line)| match line {
            Line::Dirty(contents) => Some((thread, contents.value)),
            _ => None,
        })
    }

    #[inline]
    pub fn is_dirty(&self) -> bool {
        self.dirty().next().is_some()
    }

    /// Definition 10: all dirty lines hold one value.
    pub fn is_coherent(&self) -> bool {
        self.dirty().zip(self.dirty().skip(1)).all(|((_, one), (_, next))| one == next)
    }

    /// Definition 11: every line is clean, and holds what the store does.
    #[inline]
    pub fn is_consistent(&self) -> bool {
        self.lines.iter().all(|line| line.agrees_with(self.store.value))
    }
}

/// A line's first byte. Most lines are clean copies of the store, and take no other.
mod tag {
    pub const ABSENT: u8 = 0;
    pub const AS_STORE: u8 = 1;
    pub const CLEAN: u8 = 2;
    pub const DIRTY: u8 = 3;
}

impl Pack for Copies {
    #[inline]
    fn pack(&self, bytes: &mut Vec<u8>) {
        self.store.pack(bytes);
        for line in &self.lines {
            match line {
                Line::Absent => bytes.push(tag::ABSENT),
                Line::Clean(contents) if contents.value == self.store.value => bytes.push(tag::AS_STORE),
                Line::Clean(contents) | Line::Dirty(contents) => {
                    bytes.push(if line.is_dirty() { tag::DIRTY } else { tag::CLEAN });
                    contents.pack(bytes);
                }
            }
        }
    }

    #[inline]
    fn unpack(&mut self, bytes: &mut &[u8]) {
        self.store.unpack(bytes);
        for line in &mut self.lines {
            let mut kind = tag::ABSENT;
            let mut contents = self.store;
            kind.unpack(bytes);
            if kind >= tag::CLEAN {
                contents.unpack(bytes);
            }
            *line = match kind {
                tag::ABSENT => Line::Absent,
                tag::DIRTY => Line::Dirty(contents),
                _ => Line::Clean(contents),
            };
        }
    }

    #[inline]
    fn assign(&mut self, other: &Self) {
        self.store = other.store;
        self.lines.copy_from_slice(&other.lines);
    }
}

/// A configuration.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub(super) threads: Box<[InOrder]>,
    pub(super) locations: Box<[Copies]>,
    pub(super) locks: Locks,
    pub(super) reservations: Reservations,
    /// In a reduced search, the last step if it was a system step.
    pub(super) focus: Option<Focus>,
    /// The value that moved last.
    pub(super) travel: Option<Travel>,
}
impl_pack!(State { threads, locations, locks, reservations, focus; ghosts: travel });

impl State {
    pub(super) fn start(context: &Context, cold: bool) -> State {
        let program = &context.program;
        let copies = |&value| {
            let store = Written { value, by: None };
            let line = if cold { Line::Absent } else { Line::Clean(store) };
            Copies { store, lines: vec![line; program.threads.len()].into() }
        };
        State {
            threads: program.thread_ids().map(|thread| InOrder::start(context, thread)).collect(),
            locations: program.memory.iter().map(copies).collect(),
            locks: Locks::free(program.locks.len()),
            reservations: Reservations::none(program),
            focus: None,
            travel: None,
        }
    }

    #[inline]
    pub(super) fn thread(&self, thread: ThreadId) -> &InOrder {
        &self.threads[usize::from(thread)]
    }

    #[inline]
    pub(super) fn copies(&self, location: Loc) -> &Copies {
        &self.locations[usize::from(location)]
    }

    /// The first location whose copies pass a test.
    #[inline]
    pub(super) fn find(&self, test: impl Fn(&Copies) -> bool) -> Option<Loc> {
        self.locations.iter().position(test).map(|location| location as Loc)
    }
}
