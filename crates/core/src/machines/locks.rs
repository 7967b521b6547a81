//! Who holds each lock, and how a run ends.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec;

use super::{Context, Cursor, Halt};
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
        let (mut waiting, mut stopped, mut spun) = (false, false, false);
        for (cursor, thread) in cursors.zip(0..) {
            match cursor.op(context, thread) {
                Some(Op::Acquire(lock)) if self.holder(*lock).is_some() => waiting = true,
                Some(_) => return Status::Running,
                None => {
                    stopped |= cursor.halt == Some(Halt::Stopped);
                    spun |= cursor.halt == Some(Halt::Spun);
                }
            }
        }
        match (stopped || spun, waiting) {
            (true, _) => Status::Abandoned,
            (false, true) => Status::Deadlock,
            (false, false) => Status::Final,
        }
    }
}
