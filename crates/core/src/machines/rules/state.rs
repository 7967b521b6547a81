//! The rule machine's state.
//!
//! The guards compare accesses by program order, so a processor keeps all that it has in flight in
//! one *window*, in that order. Its RB is the window's unperformed loads, and its WOB the stores
//! that nobody has seen. A processor's WIB is the stores, in any window, that others have seen and
//! it has not.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::flow::Footprint;
use crate::impl_pack;
use crate::machine::{EventId, Pack};
use crate::machines::locks::Locks;
use crate::machines::reservations::Reservations;
use crate::machines::{Context, Cursor};
use crate::program::{Loc, Pc, ThreadId, Value};

#[derive(Clone, Debug)]
pub(super) struct State {
    pub cores: Box<[Core]>,
    /// Location by location, a cell for each memory.
    pub memory: Box<[Cell]>,
    pub locks: Locks,
    pub reservations: Reservations,
}
impl_pack!(State { cores, memory, locks, reservations });

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub value: Value,
    pub writer: Option<EventId>,
}
impl_pack!(Cell { value; ghosts: writer });

/// One processor.
#[derive(Clone, Debug)]
pub(super) struct Core {
    pub cursor: Cursor,
    /// The registers as they stood before the oldest unperformed load. Later results are in the window.
    pub registers: Box<[Value]>,
    pub window: Vec<Entry>,
}
impl_pack!(Core { cursor, registers, window });

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Load,
    Store,
    /// A partial fence that still has earlier accesses to wait for.
    Fence,
    Assign,
    Assert,
    /// A branch or an `assume`, passed on a guess.
    Test,
    /// Marks where the limit on buffers held the processor back. See `mark_limit`.
    BufferLimit,
    /// The same for the limit on running ahead.
    RunAheadLimit,
}

/// An instruction in flight.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    pub kind: Kind,
    pub pc: Pc,
    pub location: Loc,
    /// What a load read, a store writes or an assignment came to, once known. For a test, the guess.
    pub value: Option<Value>,
    /// Whether it is an acquire load or a release store.
    pub is_strong: bool,
    /// Whether its location, or a test's value, is a guess not yet confirmed.
    pub is_guess: bool,
    /// The cursor's spin points when a guess was made, for rolling back.
    pub spinning: u64,
    /// The processors that a store is visible to.
    pub seen: u64,
    /// How many partly visible stores precede this one in its location's coherence order.
    pub rank: u16,
    /// Its place in program order. A ghost.
    pub index: u32,
}

impl State {
    pub fn start(context: &Context, copies: usize) -> State {
        let program = &context.program;
        let core = |thread| Core {
            cursor: Cursor::start(context, thread),
            registers: program.thread(thread).registers.iter().map(|register| register.initial).collect(),
            window: Vec::new(),
        };
        let cells = |&value| core::iter::repeat_n(Cell { value, writer: None }, copies);
        State {
            cores: program.thread_ids().map(core).collect(),
            memory: program.memory.iter().flat_map(cells).collect(),
            locks: Locks::free(program.locks.len()),
            reservations: Reservations::none(program),
        }
    }

    #[inline]
    pub fn core(&self, thread: ThreadId) -> &Core {
        &self.cores[usize::from(thread)]
    }

    #[inline]
    pub fn core_mut(&mut self, thread: ThreadId) -> &mut Core {
        &mut self.cores[usize::from(thread)]
    }

    /// The stores that are visible to some processors only, each with its thread and place in the window.
    pub fn spreading(&self) -> impl Iterator<Item = (ThreadId, usize, &Entry)> {
        let windows = self.cores.iter().zip(0..);
        let entries = windows.flat_map(|(core, thread)| {
            core.window.iter().enumerate().map(move |(index, entry)| (thread, index, entry))
        });
        entries.filter(|(.., entry)| entry.seen != 0)
    }
}

impl Core {
    /// Whether it will take no more steps.
    #[inline]
    pub fn is_idle(&self, context: &Context, thread: ThreadId) -> bool {
        self.window.is_empty() && self.cursor.op(context, thread).is_none() && !self.cursor.is_asleep()
    }

    #[inline]
    pub fn is_guessing(&self) -> bool {
        self.window.iter().any(|entry| entry.is_guess)
    }

    /// What a step calls a buffered access: its instruction and, above the low sixteen bits, how
    /// many older executions of that instruction are still in flight.
    #[inline]
    pub fn item(&self, index: usize, may_repeat: bool) -> u32 {
        let pc = self.window[index].pc;
        let older = if may_repeat {
            self.window[..index].iter().filter(|entry| entry.pc == pc && entry.is_buffered()).count()
        } else {
            0
        };
        u32::from(pc) | (older as u32) << 16
    }

    /// The place in the window of an item that a step of this state names.
    #[inline]
    pub fn index_of(&self, item: u32) -> usize {
        let mut executions =
            self.window.iter().enumerate().filter(|(_, entry)| entry.pc == item as Pc && entry.is_buffered());
        executions.nth((item >> 16) as usize).expect("a step names an access in flight").0
    }

    #[inline]
    pub fn oldest_pending_load(&self) -> Option<usize> {
        self.window.iter().position(Entry::is_pending_load)
    }
}

impl Entry {
    /// What its steps touch.
    #[inline]
    pub fn footprint(&self) -> Footprint {
        let bit = Footprint::bit(self.location);
        Footprint {
            reads: if self.is_pending_load() { bit } else { 0 },
            writes: if self.kind == Kind::Store { bit } else { 0 },
        }
    }

    #[inline]
    pub fn is_pending_load(&self) -> bool {
        self.kind == Kind::Load && self.value.is_none()
    }

    /// Whether it is a store in the WOB.
    #[inline]
    pub fn is_unflushed(&self) -> bool {
        self.kind == Kind::Store && self.seen == 0
    }

    /// Whether it is in an RB, a WOB or a WIB, and so has steps to take.
    #[inline]
    pub fn is_buffered(&self) -> bool {
        self.kind == Kind::Store || self.is_pending_load()
    }

    /// Whether it still has an operand to wait for.
    #[inline]
    pub fn is_unresolved(&self) -> bool {
        self.is_guess || self.value.is_none() && matches!(self.kind, Kind::Store | Kind::Assign | Kind::Assert)
    }

    #[inline]
    pub fn is_seen_by(&self, thread: ThreadId) -> bool {
        self.seen >> thread & 1 == 1
    }

    #[inline]
    pub fn event(&self, thread: ThreadId) -> EventId {
        EventId { thread, index: self.index }
    }
}

const KINDS: [Kind; 8] = [
    Kind::Load,
    Kind::Store,
    Kind::Fence,
    Kind::Assign,
    Kind::Assert,
    Kind::Test,
    Kind::BufferLimit,
    Kind::RunAheadLimit,
];
const HAS_VALUE: u8 = 8;
const IS_STRONG: u8 = 16;
const IS_GUESS: u8 = 32;
const IS_SEEN: u8 = 64;

/// By hand, to leave out the fields that most entries do not use.
impl Pack for Entry {
    #[inline]
    fn pack(&self, bytes: &mut Vec<u8>) {
        let flag = |is_set: bool, flag: u8| u8::from(is_set) * flag;
        let flags =
            flag(self.value.is_some(), HAS_VALUE) | flag(self.is_strong, IS_STRONG) | flag(self.is_guess, IS_GUESS);
        bytes.push(self.kind as u8 | flags | flag(self.seen != 0, IS_SEEN));
        self.pc.pack(bytes);
        self.location.pack(bytes);
        if let Some(value) = &self.value {
            value.pack(bytes);
        }
        if self.is_guess {
            self.spinning.pack(bytes);
        }
        if self.seen != 0 {
            self.seen.pack(bytes);
            self.rank.pack(bytes);
        }
    }

    #[inline]
    fn unpack(&mut self, bytes: &mut &[u8]) {
        let mut flags = 0u8;
        flags.unpack(bytes);
        let is_strong = flags & IS_STRONG != 0;
        let is_guess = flags & IS_GUESS != 0;
        *self = Entry { kind: KINDS[usize::from(flags & 7)], is_strong, is_guess, ..Entry::default() };
        self.pc.unpack(bytes);
        self.location.unpack(bytes);
        if flags & HAS_VALUE != 0 {
            self.value.insert(Value::ZERO).unpack(bytes);
        }
        if is_guess {
            self.spinning.unpack(bytes);
        }
        if flags & IS_SEEN != 0 {
            self.seen.unpack(bytes);
            self.rank.unpack(bytes);
        }
    }

    #[inline]
    fn assign(&mut self, other: &Self) {
        *self = *other;
    }
}
