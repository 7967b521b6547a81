//! Who holds each lock, and how a run ends.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec;

use super::{Context, Cursor};
use crate::impl_pack;
use crate::machine::{EventId, Fact, Log, Status};
use crate::program::{LockId, Op, Program, ThreadId, Trap};

/// The holder of each lock.
#[derive(Clone, Debug, Default)]
pub(crate) struct Locks {
    holders: Box<[Option<ThreadId>]>,
}
impl_pack!(Locks { holders });

impl Locks {
    pub fn free(count: usize) -> Locks {
        Locks { holders: vec![None; count].into() }
    }

    pub fn holder(&self, lock: LockId) -> Option<ThreadId> {
        self.holders[usize::from(lock)]
    }

    pub fn holders(&self) -> &[Option<ThreadId>] {
        &self.holders
    }

    pub fn acquire(&mut self, lock: LockId, event: EventId, log: &mut Log) {
        self.holders[usize::from(lock)] = Some(event.thread);
        log.record(|| Fact::Acquired { event, lock });
    }

    pub fn release(&mut self, lock: LockId, event: EventId, log: &mut Log) -> Result<(), Trap> {
        self.holders[usize::from(lock)].take_if(|holder| *holder == event.thread).ok_or(Trap::LockNotHeld)?;
        log.record(|| Fact::Released { event, lock });
        Ok(())
    }

    /// Why an `acquire` is blocked, if it is.
    pub fn wait(&self, program: &Program, lock: LockId) -> Option<String> {
        let holder = &program.thread(self.holder(lock)?).name;
        Some(format!("waits for the lock {}, which {holder} holds", program.locks[usize::from(lock)]))
    }

    /// The status of a machine that has nothing pending, and takes a lock as it issues the `acquire`.
    pub fn status<'a>(&self, context: &Context, cursors: impl Iterator<Item = &'a Cursor>) -> Status {
        status_of(cursors.zip(0..).map(|(cursor, thread)| {
            let activity = match cursor.op(context, thread) {
                Some(Op::Acquire(lock)) if self.holder(*lock).is_some() => Activity::WaitsForLock,
                Some(_) => Activity::Busy,
                None => Activity::Idle,
            };
            (cursor, activity)
        }))
    }
}

/// What a thread has to do, with whatever it has in flight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Activity {
    Busy,
    /// Nothing, until another thread gives a lock back.
    WaitsForLock,
    /// Nothing: it has ended or halted.
    Idle,
}

/// Whether a run is over, and how, from what each thread has to do.
#[inline]
pub(crate) fn status_of<'a>(threads: impl Iterator<Item = (&'a Cursor, Activity)>) -> Status {
    let mut some_wait = false;
    let mut some_halted = false;
    for (cursor, activity) in threads {
        if activity == Activity::Busy {
            return Status::Running;
        }
        some_wait |= activity == Activity::WaitsForLock;
        some_halted |= cursor.halt.is_some();
    }
    match (some_halted, some_wait) {
        (true, _) => Status::Abandoned,
        (false, true) => Status::Deadlock,
        (false, false) => Status::Final,
    }
}
