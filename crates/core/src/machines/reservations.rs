//! Load-exclusive and store-exclusive, on the machines whose papers have neither.
//!
//! Both are full fences. The load waits as a read-modify-write would, and reserves its location.
//! Another thread's store to that location ends the reservation as it takes effect. The store is a
//! read-modify-write that needs the reservation, and may fail even with it.

use alloc::boxed::Box;
use alloc::vec;

use crate::impl_pack;
use crate::program::{Loc, Op, Program, ThreadId};

/// The location that each thread has reserved.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reservations {
    /// Empty where the program has no load-exclusive, so that it costs other programs nothing.
    held: Box<[Option<Loc>]>,
}
impl_pack!(Reservations { held });

impl Reservations {
    pub fn none(program: &Program) -> Reservations {
        let mut code = program.threads.iter().flat_map(|thread| &thread.code);
        let needed = code.any(|instruction| matches!(instruction.op, Op::Load { exclusive: true, .. }));
        Reservations { held: vec![None; if needed { program.threads.len() } else { 0 }].into() }
    }

    pub fn holds(&self, thread: ThreadId, location: Loc) -> bool {
        self.held.get(usize::from(thread)) == Some(&Some(location))
    }

    /// Sets a thread's reservation at a load-exclusive, or ends it at a store-exclusive.
    pub fn set(&mut self, thread: ThreadId, location: Option<Loc>) {
        if let Some(held) = self.held.get_mut(usize::from(thread)) {
            *held = location;
        }
    }

    /// Ends the other threads' reservations of a location that `writer` has written.
    #[inline]
    pub fn written(&mut self, writer: ThreadId, location: Loc) {
        for (held, thread) in self.held.iter_mut().zip(0..) {
            held.take_if(|reserved| *reserved == location && thread != writer);
        }
    }
}
