//! A processor for the machines that have one kind of fence: caches and components. On both, an
//! acquire load is the load and then a fence, and a release store is a fence and then the store.

use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use crate::impl_pack;
use crate::machine::{Action, Caption, EventId, Fact, Log, Place, Progress, Step};
use crate::machines::Context;
use crate::machines::locks::Locks;
use crate::machines::processor::{Processor, Request};
use crate::machines::reservations::Reservations;
use crate::program::{Kinds, Loc, Op, Pc, Thread, ThreadId, Value};

// The item of each of these steps is its instruction.
pub(crate) const FENCE: Action = Action::new("fence");
pub(crate) const ACQUIRE: Action = Action::new("acquire");
pub(crate) const RELEASE: Action = Action::new("release");
/// A read-modify-write, a load-exclusive, or a store-exclusive that succeeds.
pub(crate) const ATOMIC: Action = Action::new("atomic");
/// A store-exclusive that fails.
pub(crate) const FAIL: Action = Action::new("fail");

/// A value, and the store that wrote it: none for a location's first value.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Written {
    pub value: Value,
    pub by: Option<EventId>,
}
impl_pack!(Written { value; ghosts: by });

/// A processor, and how far it is through an access that comes with a fence.
#[derive(Clone, Debug, Default)]
pub(crate) struct InOrder {
    pub processor: Processor,
    /// [`BETWEEN`], [`FENCED`] or [`FENCE_DUE`].
    stage: u8,
}
impl_pack!(InOrder { processor, stage });

/// The next instruction has not begun.
const BETWEEN: u8 = 0;
/// The fence before the next instruction is done.
const FENCED: u8 = 1;
/// The fence after the last instruction is still to do.
const FENCE_DUE: u8 = 2;

impl InOrder {
    pub fn start(context: &Context, thread: ThreadId) -> InOrder {
        InOrder { processor: Processor::start(context, thread), stage: BETWEEN }
    }

    /// The instruction that it is working on.
    #[inline]
    pub fn pc(&self) -> Pc {
        self.processor.cursor.pc - Pc::from(self.stage == FENCE_DUE)
    }

    pub fn is_stopped(&self) -> bool {
        self.processor.cursor.is_stopped()
    }

    pub fn owes_fence(&self) -> bool {
        self.stage == FENCE_DUE
    }

    /// What it asks next. An exclusive access is a fence by itself, and needs no other.
    #[inline]
    pub fn request(&self, context: &Context, thread: ThreadId) -> Option<Request> {
        const FULL: Request = Request::Fence { before: Kinds::Both, after: Kinds::Both };
        if self.owes_fence() {
            return Some(FULL);
        }
        Some(match self.processor.request(context, thread)? {
            Request::Load { ordering, exclusive: false, .. } | Request::Store { ordering, .. }
                if ordering.release && self.stage == BETWEEN =>
            {
                FULL
            }
            request => request,
        })
    }

    /// A step on the instruction that it is working on.
    #[inline]
    pub fn step(&self, thread: ThreadId, action: Action) -> Step {
        Step::new(thread, action, self.pc())
    }

    /// Ends a plain load, with its value, or a plain store.
    #[inline]
    pub fn finish_access(&mut self, context: &Context, thread: ThreadId, result: Option<Value>) {
        let acquires = self.processor.cursor.op(context, thread).is_some_and(|op| op.ordering().acquire);
        self.processor.finish(context, thread, result);
        self.stage = if acquires && !self.is_stopped() { FENCE_DUE } else { BETWEEN };
    }

    /// Carries out a [`Request::Fence`].
    pub fn fence(&mut self, context: &Context, thread: ThreadId, log: &mut Log) {
        let remark = |half| Fact::Remark(format!("{} passed the fence {half}", context.program.thread(thread).name));
        if self.owes_fence() {
            self.stage = BETWEEN;
            log.record(|| remark("that follows its acquire load"));
        } else if matches!(self.processor.cursor.op(context, thread), Some(Op::Fence { .. })) {
            let event = self.processor.begin(thread, log);
            log.record(|| Fact::Fenced { event });
            self.processor.finish(context, thread, None);
        } else {
            self.stage = FENCED;
            log.record(|| remark("that precedes its release store"));
        }
    }

    /// Carries out a [`Request::Acquire`] or a [`Request::Release`].
    pub fn use_lock(&mut self, context: &Context, thread: ThreadId, locks: &mut Locks, log: &mut Log) {
        let request = self.processor.request(context, thread);
        let event = self.processor.begin(thread, log);
        match request {
            Some(Request::Acquire(lock)) => locks.acquire(lock, event, log),
            Some(Request::Release(lock)) => {
                if let Err(trap) = locks.release(lock, event, log) {
                    return self.processor.fault(thread, trap, log);
                }
            }
            _ => {}
        }
        self.processor.finish(context, thread, None);
    }

    /// Carries out an [`ATOMIC`] or a [`FAIL`] step on a location that holds `old`. Returns what it writes there.
    pub fn exchange(
        &mut self,
        context: &Context,
        step: Step,
        (location, old, place): (Loc, Written, Place),
        reservations: &mut Reservations,
        log: &mut Log,
    ) -> Option<Written> {
        let thread = step.thread;
        let request = self.processor.request(context, thread)?;
        let event = self.processor.begin(thread, log);
        let (result, new) = if let Request::StoreExclusive { value, .. } = request {
            let failed = step.action == FAIL;
            reservations.set(thread, None);
            log.record(|| Fact::Computed { event, value: failed.into() });
            (failed.into(), Some(value).filter(|_| !failed))
        } else {
            let update = self.processor.update(context, thread, old.value);
            let new = update.map_err(|trap| self.processor.fault(thread, trap, log)).ok()?;
            if matches!(request, Request::Load { .. }) {
                reservations.set(thread, Some(location));
            }
            log.record(|| Fact::Read { event, location, value: old.value, from: old.by, place });
            (old.value, new)
        };
        self.processor.finish(context, thread, Some(result));
        let value = new?;
        log.record(|| Fact::Wrote { event, location, value, place });
        Some(Written { value, by: Some(event) })
    }

    pub fn progress(&self, context: &Context, thread: ThreadId) -> Progress {
        let mut progress = self.processor.progress(context, thread);
        if self.owes_fence() {
            let next = self.processor.cursor.event(thread);
            progress.pending.push(EventId { index: next.index.wrapping_sub(1), ..next });
        }
        progress
    }

    /// The words for an [`ATOMIC`] step on a location that holds `old`, or a [`FAIL`] step.
    pub fn exchange_caption(&self, context: &Context, step: Step, old: Value, rule: &'static str) -> Caption {
        let text = |value| context.program.value_text(value);
        let label = match self.processor.request(context, step.thread) {
            _ if step.action == FAIL => String::from("fail"),
            Some(Request::StoreExclusive { value, .. }) => format!("write {}", text(value)),
            _ => match self.processor.update(context, step.thread, old) {
                Ok(Some(new)) => format!("read {}, write {}", text(old), text(new)),
                _ => format!("read {}", text(old)),
            },
        };
        Caption::new(label, rule).on(self.pc())
    }
}

/// The location of a request that an [`ATOMIC`] step carries out.
#[inline]
pub(crate) fn atomic_location(request: Request) -> Option<Loc> {
    match request {
        Request::Atomic { location }
        | Request::Load { location, exclusive: true, .. }
        | Request::StoreExclusive { location, .. } => Some(location),
        _ => None,
    }
}

/// Whether an instruction is a fence from its very start, locks aside.
pub(crate) fn is_fence(op: &Op) -> bool {
    matches!(op, Op::Fence { .. } | Op::Atomic { .. } | Op::StoreExclusive { .. } | Op::Load { exclusive: true, .. })
}

/// Whether an instruction is a fence or comes with one, locks aside.
pub(crate) fn has_fence(op: &Op) -> bool {
    is_fence(op) || op.ordering().acquire || op.ordering().release
}

/// Some bits for each instruction and for the end: the least that `rule` allows, given the bits of
/// the instructions that can come next.
pub(crate) fn look_ahead(thread: &Thread, rule: impl Fn(Pc, &Op, u64) -> u64) -> Vec<u64> {
    let mut bits = vec![0; thread.code.len() + 1];
    let mut changed = true;
    while core::mem::take(&mut changed) {
        for (pc, instruction) in thread.code.iter().enumerate().rev() {
            let after = instruction.op.successors(pc as Pc).fold(0, |after, next| after | bits[usize::from(next)]);
            let here = rule(pc as Pc, &instruction.op, after);
            changed |= core::mem::replace(&mut bits[pc], here) != here;
        }
    }
    bits
}
