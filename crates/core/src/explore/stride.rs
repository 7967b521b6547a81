//! The steps between two stored states: one that was chosen, then those that lose nothing.

use crate::machine::{Log, Machine, Step, Wake};

/// The most eager steps between two stored states, since a loop of them may never end.
pub(super) const LONGEST_STRIDE: u32 = 256;

/// How a stride begins.
#[derive(Clone, Copy, Debug)]
pub(super) enum Opening {
    /// With nothing: it is the first.
    Start,
    Step(Step),
    /// By waking the sleeping threads, whether or not that is due.
    Wake,
}

/// What a stride does unasked.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gait {
    pub is_plain: bool,
    pub has_loops: bool,
}

impl Gait {
    /// Takes a stride, telling `taken` of each step. Returns how many there were.
    #[inline]
    pub fn stride<M: Machine>(
        self,
        machine: &M,
        state: &mut M::State,
        opening: Opening,
        log: &mut Log,
        mut taken: impl FnMut(Step, &Log),
    ) -> u32 {
        let mut first = match opening {
            Opening::Start => None,
            Opening::Step(step) => Some(step),
            Opening::Wake => {
                machine.wake(state, Wake::Now);
                None
            }
        };
        let when = if self.is_plain { Wake::Now } else { Wake::WhenDue };
        let mut length = 0;
        // A thread that is woken takes its eager steps too, which brings it to a state that is known.
        // If they put it to sleep again its whole loop is eager, and a third pass would add nothing.
        for _ in 0..2 {
            while length < LONGEST_STRIDE
                && let Some(step) =
                    first.take().or_else(|| if self.is_plain { None } else { machine.eager_step(state) })
            {
                machine.apply(state, step, log);
                taken(step, log);
                length += 1;
            }
            if !self.has_loops || !machine.wake(state, when) {
                break;
            }
        }
        length
    }
}
