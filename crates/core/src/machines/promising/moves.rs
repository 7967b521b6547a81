//! What a thread may do next, and the step that stands for each move.

use smallvec::SmallVec;

use super::code::Code;
use super::history::{History, Version};
use super::thread::Thread;
use super::view::{Time, View};
use super::{Promising, spin};
use crate::machine::{Action, Step};
use crate::program::{Expr, Loc, Op, Ordering, ThreadId, Trap, Value};

/// One way to carry out a thread's next instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    /// An instruction that touches no memory, or that faults before it does.
    Run,
    /// A load, or a compare-and-swap that writes nothing, reads the message at this time.
    Read(Time),
    /// A write fulfils the thread's oldest promise to its location.
    Fulfil(Returns),
    /// A write is promised and fulfilled at once.
    Write(Returns),
    /// A store-exclusive fails.
    Fail,
    /// A lock or a fully fenced read-modify-write takes effect, at the end of the history.
    Synchronise,
}

/// Where an Arm `CAS` that succeeds takes its result from. The two are equal, and it may use either.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Returns {
    /// The register that it compared. Every other write has only this form.
    Expected,
    /// The value that it read.
    Found,
}

pub(super) type Moves = SmallVec<[Move; 8]>;

const RUN: Action = Action::new("run");
const READ: Action = Action::new("read");
const FULFIL: Action = Action::new("fulfil");
const WRITE: Action = Action::new("write");
const FAIL: Action = Action::new("fail");
const SYNCHRONISE: Action = Action::new("synchronise");
const PROMISE: Action = Action::new("promise");
const PROMISE_ADDRESS: Action = Action::new("promise-address");
/// A search's way to report that it could not find all of a thread's promises.
const GIVE_UP: Action = Action::new("give-up");

/// What a step means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Move(Move),
    Promise(Loc, Value),
    GiveUp,
}

impl Meaning {
    pub fn step(self, id: ThreadId, thread: &Thread) -> Step {
        let on_instruction = |action| Step::new(id, action, thread.cursor.pc);
        match self {
            Meaning::Move(Move::Run) => on_instruction(RUN),
            Meaning::Move(Move::Read(time)) => on_instruction(READ).choosing(time),
            Meaning::Move(Move::Fulfil(returns)) => on_instruction(FULFIL).choosing(returns == Returns::Found),
            Meaning::Move(Move::Write(returns)) => on_instruction(WRITE).choosing(returns == Returns::Found),
            Meaning::Move(Move::Fail) => on_instruction(FAIL),
            Meaning::Move(Move::Synchronise) => on_instruction(SYNCHRONISE),
            Meaning::Promise(location, Value::Int(number)) => Step::new(id, PROMISE, location).choosing(number),
            Meaning::Promise(location, Value::Address { object, offset }) => {
                Step::new(id, PROMISE_ADDRESS, u32::from(object) << 16 | u32::from(location)).choosing(offset)
            }
            Meaning::GiveUp => on_instruction(GIVE_UP),
        }
    }

    #[inline]
    pub fn of(step: Step) -> Meaning {
        let returns = if step.choice == 0 { Returns::Expected } else { Returns::Found };
        match step.action {
            RUN => Meaning::Move(Move::Run),
            READ => Meaning::Move(Move::Read(step.choice as Time)),
            FULFIL => Meaning::Move(Move::Fulfil(returns)),
            WRITE => Meaning::Move(Move::Write(returns)),
            FAIL => Meaning::Move(Move::Fail),
            SYNCHRONISE => Meaning::Move(Move::Synchronise),
            PROMISE => Meaning::Promise(step.item as Loc, Value::Int(step.choice)),
            PROMISE_ADDRESS => Meaning::Promise(
                step.item as Loc,
                Value::Address { object: (step.item >> 16) as u16, offset: step.choice },
            ),
            _ => Meaning::GiveUp,
        }
    }
}

impl Move {
    pub fn step(self, id: ThreadId, thread: &Thread) -> Step {
        Meaning::Move(self).step(id, thread)
    }
}

/// Whether an instruction is a full fence that takes effect at the end of the history (departure 1).
#[inline]
pub(super) fn synchronises(op: &Op) -> bool {
    matches!(op, Op::Acquire(_) | Op::Release(_) | Op::Atomic { ordering: Ordering { fenced: true, .. }, .. })
}

/// The rules as they apply to one thread, in front of one history.
#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    pub machine: &'a Promising,
    pub id: ThreadId,
    pub history: &'a History,
    /// While the thread runs ahead by itself, its newest write to each location. These all count as
    /// one moment after the history, since that is enough to tell what depends on them.
    pub ahead: &'a [(Loc, Value)],
    /// Whether it is running ahead, and so goes on past a fault that orders nothing.
    pub is_probing: bool,
}

/// Which of a load's choices are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reads {
    All,
    /// The oldest with each value. A later one only raises the thread's views, so it adds no outcome.
    Distinct,
}

/// The location of an access, and the view of its address.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub location: Loc,
    pub view: View,
}

impl<'a> Rules<'a> {
    pub fn code(&self) -> Code<'a> {
        Code { context: &self.machine.context, id: self.id, is_arm: self.machine.is_arm }
    }

    #[inline]
    pub fn op(&self, thread: &Thread) -> Option<&'a Op> {
        thread.cursor.op(&self.machine.context, self.id)
    }

    /// The view of an expression: that of every register in it, but for what a `CSEL` passes over.
    pub fn view_of(&self, thread: &Thread, expr: &Expr) -> View {
        match expr {
            Expr::Constant(_) => View::ZERO,
            Expr::Register(name) => thread.register(*name).view,
            Expr::Select(parts) if self.machine.picks => {
                let chosen = if thread.value_of(&parts[0]).is_ok_and(Value::is_true) { 1 } else { 2 };
                self.view_of(thread, &parts[0]).as_pick() | self.view_of(thread, &parts[chosen])
            }
            _ => expr.operands().iter().fold(View::ZERO, |view, operand| view | self.view_of(thread, operand)),
        }
    }

    #[inline]
    pub fn target(&self, thread: &Thread, address: &Expr) -> Result<Target, Trap> {
        let location = self.machine.context.program.locate(thread.value_of(address)?)?;
        Ok(Target { location, view: self.view_of(thread, address) })
    }

    /// The newest version of a location that is no later than `time`.
    #[inline]
    pub fn version(&self, location: Loc, time: Time) -> Version {
        let next = self.history.now() + 1;
        match self.ahead.iter().find(|(written, _)| time >= next && *written == location) {
            Some(&(_, value)) => Version { time: next, value, writer: Some(self.id) },
            None => self.history.version(location, time),
        }
    }

    /// The version that a write replaces: the one before its promise, or else the newest.
    pub fn replaced(&self, thread: &Thread, location: Loc) -> Version {
        self.version(location, thread.promise_to(location, self.history).map_or(Time::MAX, |time| time - 1))
    }

    /// The guard of *read*: the versions that no write hides, newest first. A write hides those before
    /// it once it is within the read's pre-view or the location's coherence view. Those from the
    /// thread's own promise on are left out, since it could not keep the promise after reading one.
    pub fn readable(&self, thread: &Thread, op: &Op, target: Target) -> impl Iterator<Item = Version> {
        let horizon =
            (self.read_pre_view(thread, target, self.read_ordering(op)) | thread.visit(target.location).coherence).all;
        let is_broken = thread.promise_to(target.location, self.history).is_some_and(|time| time <= horizon);
        let newest = (!is_broken).then(|| self.replaced(thread, target.location));
        core::iter::successors(newest, move |later| {
            (later.time > horizon).then(|| self.version(target.location, later.time - 1))
        })
    }

    /// The ways to carry out the next instruction, before any is certified.
    pub fn moves(&self, thread: &Thread, reads: Reads) -> Moves {
        let mut moves = Moves::new();
        let Some(op) = self.op(thread) else { return moves };
        if synchronises(op) {
            if thread.promises.is_empty() && !self.is_futile(thread, op) {
                moves.push(Move::Synchronise);
            }
            return moves;
        }
        let Some(Ok(target)) = op.address().map(|address| self.target(thread, address)) else {
            moves.push(Move::Run);
            return moves;
        };
        if op.writes() {
            self.add_writes(thread, op, target, &mut moves);
        }
        match op {
            Op::Load { exclusive: false, to, .. } if reads == Reads::Distinct => {
                let is_used = self.machine.context.flow.at(self.id, thread.cursor.pc + 1).is_live(usize::from(*to));
                let versions: SmallVec<[Version; 8]> = self.readable(thread, op, target).collect();
                for (index, version) in versions.iter().enumerate().rev() {
                    if versions[index + 1..].iter().all(|older| is_used && older.value != version.value) {
                        moves.push(Move::Read(version.time));
                    }
                }
                // Raising its views is how a thread loses its last way out of a loop.
                if let Some(newest) = versions.first().map(|version| Move::Read(version.time))
                    && !self.is_probing
                    && moves.last() != Some(&newest)
                    && self.spins_on_newest(thread)
                {
                    moves.push(newest);
                }
            }
            Op::Load { .. } => {
                moves.extend(self.readable(thread, op, target).map(|version| Move::Read(version.time)));
                moves.reverse();
            }
            Op::Atomic { update, .. } if update.only_if.is_some() => {
                let fails = |version: &Version| op.updated(version.value, &thread.values()) == Ok(None);
                let failures = self.readable(thread, op, target).filter(fails);
                moves.extend(failures.map(|version| Move::Read(version.time)));
            }
            Op::StoreExclusive { .. } => moves.push(Move::Fail),
            _ => {}
        }
        moves
    }

    fn add_writes(&self, thread: &Thread, op: &Op, target: Target, moves: &mut Moves) {
        let promise = thread.promise_to(target.location, self.history);
        match self.plan_write(thread, op, target) {
            Err(_) => moves.push(Move::Run),
            Ok(Some(write)) if self.may_write(thread, op, &write, promise) => {
                let form = if promise.is_some() { Move::Fulfil } else { Move::Write };
                moves.push(form(Returns::Expected));
                if write.expected.is_some_and(|view| view != View::ZERO) {
                    moves.push(form(Returns::Found));
                }
            }
            Ok(_) => {}
        }
    }

    /// Whether the thread would go round a loop for ever, if nothing more were written.
    pub fn spins_on_newest(&self, thread: &Thread) -> bool {
        let context = &self.machine.context;
        context.flow.at(self.id, thread.cursor.pc).is_in_loop
            && thread.promises.is_empty()
            && spin::is_endless(context, self.id, thread, self.history)
    }

    /// Whether a search may skip a read-modify-write, because it is a needless turn of a spin loop.
    pub fn is_futile(&self, thread: &Thread, op: &Op) -> bool {
        let context = &self.machine.context;
        let Op::Atomic { address, .. } = op else { return false };
        if !context.flow.has_loops || context.search.is_none() {
            return false;
        }
        self.target(thread, address).is_ok_and(|target| {
            spin::changes_nothing(context, self.id, thread, self.replaced(thread, target.location).value)
        })
    }
}
