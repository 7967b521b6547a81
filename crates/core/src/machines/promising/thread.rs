//! The paper's thread state. Its names for the parts are in brackets.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::history::History;
use super::view::{Time, View};
use crate::impl_pack;
use crate::machines::{Context, Cursor};
use crate::program::{Expr, Loc, Ordering, Reg, ThreadId, Trap, Value};

/// A register's value, and the view of the reads that it was worked out from.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Register {
    pub value: Value,
    pub view: View,
}
impl_pack!(Register { value, view });

/// What a thread's newest write to a location hands to the thread's own reads of it (fwdb).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Forward {
    /// What any such read comes after.
    pub read: View,
    /// What one that acquires comes after too.
    pub acquire: View,
    /// What the value that it returns depends on too.
    pub value: View,
}
impl_pack!(Forward { read, acquire, value });

/// What a thread remembers of one location.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Visit {
    pub location: Loc,
    /// Its latest access to the location (coh).
    pub coherence: View,
    pub forward: Forward,
}
impl_pack!(Visit { location, coherence, forward });

/// The load-exclusive that a store-exclusive would pair with (xclb).
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reservation {
    pub location: Loc,
    /// The message that it read.
    pub time: Time,
    pub view: View,
    /// Whether the thread has itself written the location since.
    pub overwritten: bool,
}
impl_pack!(Reservation { location, time, view, overwritten });

/// The views that belong to no register and no location.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Views {
    /// Its reads so far, as a load barrier counts them (vrOld).
    pub old_reads: View,
    /// Its writes so far (vwOld).
    pub old_writes: View,
    /// All its accesses so far.
    pub old: View,
    /// What its later reads come after (vrNew).
    pub new_reads: View,
    /// What its later writes come after (vwNew).
    pub new_writes: View,
    /// What its branches and addresses have depended on (vCAP).
    pub control: View,
    /// Its releases, which a later acquire comes after (vRel).
    pub release: View,
}
impl_pack!(Views { old_reads, old_writes, old, new_reads, new_writes, control, release });

#[derive(Clone, Debug, Default)]
pub(super) struct Thread {
    pub cursor: Cursor,
    pub registers: Box<[Register]>,
    pub views: Views,
    /// In the order of their locations.
    pub visits: Vec<Visit>,
    /// The messages that it has promised and not yet fulfilled, oldest first (prom).
    pub promises: Vec<Time>,
    pub reservation: Option<Reservation>,
    /// Whether it has faulted, and so goes on only as far as its promises demand (departure 5).
    pub faulted: bool,
}
impl_pack!(Thread { cursor, registers, views, visits, promises, reservation, faulted });

impl Visit {
    /// Whether it says no more than having no entry would.
    pub fn is_blank(&self) -> bool {
        self.coherence == View::ZERO && self.forward == Forward::default()
    }
}

impl Views {
    /// What an access's own ordering puts it after.
    #[inline]
    pub fn before(&self, ordering: Ordering) -> View {
        let earlier = if ordering.release { self.old } else { View::ZERO };
        if ordering.acquire && !ordering.weak { earlier | self.release } else { earlier }
    }

    /// Notes an access that happened at `view`.
    #[inline]
    pub fn note(&mut self, ordering: Ordering, view: View) {
        self.old |= view;
        if ordering.acquire {
            self.new_reads |= view;
            self.new_writes |= view;
        }
        if ordering.release && !ordering.weak {
            self.release |= view;
        }
    }

    /// The time that every later write comes after.
    #[inline]
    pub fn write_floor(&self) -> Time {
        self.new_writes.writes.max(self.control.writes)
    }
}

impl Thread {
    pub fn start(context: &Context, id: ThreadId) -> Thread {
        let registers = context
            .program
            .thread(id)
            .registers
            .iter()
            .map(|register| Register { value: register.initial, view: View::ZERO });
        Thread { cursor: Cursor::start(context, id), registers: registers.collect(), ..Thread::default() }
    }

    #[inline]
    pub fn register(&self, name: Reg) -> &Register {
        &self.registers[usize::from(name)]
    }

    #[inline]
    pub fn set(&mut self, name: Reg, value: Value, view: View) {
        self.registers[usize::from(name)] = Register { value, view };
    }

    /// Each register's value, as the evaluator asks for it.
    #[inline]
    pub fn values(&self) -> impl Fn(Reg) -> Value {
        |name| self.register(name).value
    }

    #[inline]
    pub fn value_of(&self, expr: &Expr) -> Result<Value, Trap> {
        expr.evaluate(&self.values())
    }

    #[inline]
    pub fn visit(&self, location: Loc) -> Visit {
        self.visits.iter().find(|visit| visit.location == location).copied().unwrap_or_default()
    }

    #[inline]
    pub fn visit_mut(&mut self, location: Loc) -> &mut Visit {
        let index = self.visits.partition_point(|visit| visit.location < location);
        if self.visits.get(index).is_none_or(|visit| visit.location != location) {
            self.visits.insert(index, Visit { location, ..Visit::default() });
        }
        &mut self.visits[index]
    }

    /// Its oldest promise to a location. By coherence, its next write there fulfils this one or none ever does.
    #[inline]
    pub fn promise_to(&self, location: Loc, history: &History) -> Option<Time> {
        self.promises.iter().copied().find(|&time| history.at(time).location == location)
    }

    /// Forgets all order, and puts every later access after `time`.
    pub fn restart_views_at(&mut self, time: Time) {
        self.views = Views { new_reads: View::at(time), new_writes: View::at(time), ..Views::default() };
        self.registers.iter_mut().for_each(|register| register.view = View::ZERO);
        self.visits.clear();
    }
}
