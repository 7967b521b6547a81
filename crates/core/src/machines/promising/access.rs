//! The paper's rules *read* and *fulfil*. A read-modify-write is one of each, with no write between.

use super::history::Version;
use super::moves::{Returns, Rules, Target};
use super::thread::{Forward, Reservation, Thread};
use super::view::{Time, View};
use crate::program::{Expr, Loc, Op, Ordering, Reg, Trap, Value};

/// A read that has been worked out and has not yet taken effect.
#[derive(Clone, Copy)]
pub(super) struct Read {
    pub target: Target,
    pub source: Version,
    ordering: Ordering,
    /// When it happens: the paper's post-view.
    pub view: View,
    /// The view of the value that it returns.
    pub result: View,
}

/// A write that has been worked out and has not yet taken effect.
pub(super) struct Write {
    pub target: Target,
    pub value: Value,
    /// The time that it must come after: the paper's pre-view, with its location's coherence view.
    pub floor: Time,
    /// The read of a read-modify-write.
    pub read: Option<Read>,
    /// For an Arm `CAS` that succeeds, the view of the value that it expected.
    pub expected: Option<View>,
    ordering: Ordering,
    forward: Forward,
}

impl Rules<'_> {
    #[inline]
    pub fn read_pre_view(&self, thread: &Thread, target: Target, ordering: Ordering) -> View {
        target.view | thread.views.new_reads | thread.views.before(ordering)
    }

    /// The ordering of an instruction's read. RISC-V promises nothing of an `lr.rl` that does not also
    /// acquire, and on Arm an atomic that returns nothing does not acquire.
    #[inline]
    pub fn read_ordering(&self, op: &Op) -> Ordering {
        let ordering = op.ordering();
        if !op.writes() {
            return Ordering { release: ordering.release && ordering.acquire, ..ordering };
        }
        let returns_nothing = ordering.returns_nothing && self.machine.is_arm;
        Ordering { acquire: ordering.acquire && !returns_nothing, release: false, returns_nothing, ..ordering }
    }

    /// The views of *read*. A thread's own write comes to it by forwarding, before others can see it.
    pub fn plan_read(&self, thread: &Thread, target: Target, ordering: Ordering, source: Version) -> Read {
        let is_own = source.writer == Some(self.id);
        let forward = if is_own {
            thread.visit(target.location).forward
        } else {
            Forward { read: View::at(source.time), ..Forward::default() }
        };
        let mut view = self.read_pre_view(thread, target, ordering) | forward.read;
        if ordering.acquire {
            view |= forward.acquire;
        }
        Read { target, source, ordering, view, result: view | forward.value }
    }

    /// The effect of *read*.
    pub fn read(&self, thread: &mut Thread, to: Reg, read: &Read) {
        let view = read.view.as_order();
        thread.set(to, read.source.value, read.result);
        thread.visit_mut(read.target.location).coherence |= view;
        thread.views.control |= read.target.view;
        thread.views.note(read.ordering, view);
        if !read.ordering.returns_nothing {
            thread.views.old_reads |= view;
        }
    }

    /// The value and views of *fulfil*; none for a store-exclusive with no reservation, or a
    /// compare-and-swap that writes nothing.
    pub fn plan_write(&self, thread: &Thread, op: &Op, target: Target) -> Result<Option<Write>, Trap> {
        match op {
            Op::Store { value, ordering, .. } => Ok(Some(self.plain_write(
                thread,
                target,
                *ordering,
                thread.value_of(value)?,
                self.view_of(thread, value),
            ))),
            Op::StoreExclusive { value, ordering, .. } => {
                // RISC-V promises nothing of an `sc.aq` that does not also release.
                let ordering = &Ordering { acquire: ordering.acquire && ordering.release, ..*ordering };
                let mut write =
                    self.plain_write(thread, target, *ordering, thread.value_of(value)?, self.view_of(thread, value));
                let reservation = thread.reservation.filter(|reserved| reserved.location == target.location);
                Ok(reservation.map(|reserved| {
                    write.forward.acquire = reserved.view;
                    write
                }))
            }
            _ => self.plan_atomic(thread, op, target),
        }
    }

    fn plain_write(&self, thread: &Thread, target: Target, ordering: Ordering, value: Value, data: View) -> Write {
        let pre_view = target.view | data | thread.views.before(ordering) | thread.visit(target.location).coherence;
        let forward = Forward { read: target.view | data, ..Forward::default() };
        Write {
            target,
            value,
            floor: pre_view.writes.max(thread.views.write_floor()),
            read: None,
            expected: None,
            ordering,
            forward,
        }
    }

    fn plan_atomic(&self, thread: &Thread, op: &Op, target: Target) -> Result<Option<Write>, Trap> {
        let &Op::Atomic { to, ref update, ordering, .. } = op else { return Ok(None) };
        let read = self.plan_read(thread, target, self.read_ordering(op), self.replaced(thread, target.location));
        let (operand, uses_old) = inputs(thread, &update.value, to);
        let expected = update.only_if.as_ref().map(|test| inputs(thread, test, to).0);
        let new = op.updated(read.source.value, &thread.values())?;
        let (value, data) = match new {
            Some(new) => (new, operand),
            // An Arm `CAS` that fails may write back what it read.
            None if self.machine.picks => (read.source.value, View::ZERO),
            None => return Ok(None),
        };
        let test =
            expected.map_or(
                View::ZERO,
                |expected| if self.machine.picks { (expected | read.result).as_pick() } else { expected },
            );
        let carried = if uses_old { read.result } else { View::ZERO };
        // On Arm the write of an atomic holds back later accesses only if it both acquires and releases.
        let acquire = read.ordering.acquire && (ordering.release || !self.machine.is_arm);
        let mut write =
            self.plain_write(thread, target, Ordering { acquire, ..ordering }, value, data | test | carried.as_pick());
        write.floor = write.floor.max(read.view.writes);
        write.forward.acquire = read.view.as_order();
        write.forward.value = carried;
        Ok(Some(Write {
            read: Some(read),
            expected: expected.filter(|_| new.is_some() && self.machine.picks),
            ..write
        }))
    }

    /// The guard of *fulfil*, for a promise or, given none, for a message at the end of the history.
    pub fn may_write(&self, thread: &Thread, op: &Op, write: &Write, promise: Option<Time>) -> bool {
        let fits = match promise {
            Some(time) => write.floor < time && self.history.at(time).value == write.value,
            None => !self.is_futile(thread, op),
        };
        let reservation = thread.reservation.filter(|_| matches!(op, Op::StoreExclusive { .. }));
        fits && reservation.is_none_or(|reserved| self.is_atomic(reserved, promise.unwrap_or(Time::MAX)))
    }

    /// The paper's *atomic*: no other thread wrote between a load-exclusive and a write at `time`.
    fn is_atomic(&self, reserved: Reservation, time: Time) -> bool {
        let mut between = self.history.after(reserved.time).take_while(|&(other, _)| other < time);
        let is_waived = reserved.overwritten && self.machine.is_arm;
        is_waived || between.all(|(_, message)| message.location != reserved.location || message.thread == self.id)
    }

    /// The effect of *fulfil*, for the message at `time`.
    pub fn fulfil(&self, thread: &mut Thread, op: &Op, write: &Write, time: Time, returns: Returns) {
        let view = View::at(time);
        let output = op.output();
        if let (Some(read), Some(to)) = (&write.read, output) {
            self.read(thread, to, read);
            if let (Some(expected), Returns::Expected) = (write.expected, returns) {
                thread.set(to, read.source.value, expected | read.result.as_pick());
            }
        }
        thread.promises.retain(|&promise| promise != time);
        thread.views.old_writes |= view;
        thread.views.control |= write.target.view;
        thread.views.note(write.ordering, view);
        let visit = thread.visit_mut(write.target.location);
        visit.coherence = view;
        visit.forward = write.forward;
        overwrite_reservation(thread, write.target.location);
        if let Op::StoreExclusive { status, .. } = op {
            thread.set(*status, Value::ZERO, View::ZERO);
            thread.reservation = None;
        }
        // On RISC-V an AMO is one event, and neither it nor an `sc` returns or forwards anything early.
        if let (Some(to), false) = (output, self.machine.is_arm) {
            thread.set(to, thread.register(to).value, view);
            thread.visit_mut(write.target.location).forward = Forward { read: view, ..Forward::default() };
            if write.read.is_some() {
                thread.views.old_reads |= view;
            }
        }
    }
}

fn overwrite_reservation(thread: &mut Thread, location: Loc) {
    if let Some(reserved) = &mut thread.reservation {
        reserved.overwritten |= reserved.location == location;
    }
}

/// The view of the registers in part of an update, and whether it uses the value read into `old`.
fn inputs(thread: &Thread, expr: &Expr, old: Reg) -> (View, bool) {
    let mut view = View::ZERO;
    let mut uses_old = false;
    expr.each_register(&mut |name| if name == old { uses_old = true } else { view |= thread.register(name).view });
    (view, uses_old)
}
