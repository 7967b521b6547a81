//! Ω: the whole state (section 3.1).

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;

use super::memory::{Memory, Viewer};
use super::pomset::{Lock, Pomsets};
use super::queue::{Action, Processor};
use crate::impl_pack;
use crate::machines::Context;
use crate::machines::reservations::Reservations;
use crate::program::{Pc, ThreadId};

/// A lock that is not free.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Held {
    lock: Viewer,
    holder: ThreadId,
}
impl_pack!(Held { lock, holder });

/// What only a drawing needs.
#[derive(Clone, Debug)]
pub(super) struct History {
    pub pomsets: Pomsets,
    /// The instructions that each processor has issued, from which its registers' names follow.
    pub issued: Vec<Vec<Pc>>,
}

#[derive(Clone, Debug)]
pub(super) struct State {
    pub processors: Box<[Processor]>,
    pub memory: Memory,
    /// The paper's L, in order.
    held: Vec<Held>,
    pub reservations: Reservations,
    /// None in a search.
    pub history: Option<Rc<History>>,
}
impl_pack!(State { processors, memory, held, reservations; ghosts: history });

impl State {
    pub fn start(context: &Context) -> State {
        let program = &*context.program;
        let history =
            || History { pomsets: Pomsets::start(program), issued: alloc::vec![Vec::new(); program.threads.len()] };
        State {
            processors: program.thread_ids().map(|thread| Processor::start(context, thread)).collect(),
            memory: Memory::start(program),
            held: Vec::new(),
            reservations: Reservations::none(program),
            history: context.search.is_none().then(|| Rc::new(history())),
        }
    }

    #[inline]
    pub fn processor(&self, thread: ThreadId) -> &Processor {
        &self.processors[usize::from(thread)]
    }

    #[inline]
    pub fn processor_mut(&mut self, thread: ThreadId) -> &mut Processor {
        &mut self.processors[usize::from(thread)]
    }

    #[inline]
    pub fn queue(&self, thread: ThreadId) -> &[Action] {
        &self.processor(thread).queue
    }

    pub fn holder(&self, lock: Lock) -> Option<ThreadId> {
        self.held.iter().find(|held| held.lock == lock.into()).map(|held| held.holder)
    }

    pub fn set_holder(&mut self, lock: Lock, holder: Option<ThreadId>) {
        self.held.retain(|held| held.lock != lock.into());
        self.held.extend(holder.map(|holder| Held { lock: lock.into(), holder }));
        self.held.sort_unstable();
    }

    /// Adds to the history, where a person is running the machine.
    #[inline]
    pub fn remember(&mut self, context: &Context, change: impl FnOnce(&mut History)) {
        if let (Some(history), None) = (&mut self.history, context.search) {
            change(Rc::make_mut(history));
        }
    }
}
