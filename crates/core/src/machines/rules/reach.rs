//! What a processor may yet touch, and so which values nothing will read.

use super::RuleMachine;
use super::state::{Core, State};
use crate::flow::{Footprint, Point};
use crate::machine::Machine;
use crate::program::{Pc, ThreadId, Value};

impl RuleMachine {
    /// The point from which a processor may yet issue: its oldest guess, since that may be rolled back.
    #[inline(always)]
    pub(super) fn reissue_point(&self, core: &Core, thread: ThreadId) -> &Point {
        let guess = if self.loads_in_order { None } else { core.window.iter().find(|entry| entry.is_guess) };
        let pc = match guess {
            Some(guess) => guess.pc,
            None if core.cursor.is_stopped() => self.program().thread(thread).code.len() as Pc,
            None => core.cursor.pc,
        };
        self.context.flow.at(thread, pc)
    }

    /// All that a processor may yet touch, from its buffers or its code.
    #[inline(always)]
    pub(super) fn reach(&self, core: &Core, thread: ThreadId) -> Footprint {
        core.window.iter().fold(self.reissue_point(core, thread).future, |reach, entry| reach.with(entry.footprint()))
    }

    /// Clears the registers and cells that nothing will read.
    pub(super) fn clear_dead_values(&self, state: &mut State) {
        let mut live = self.context.flow.observed;
        for (core, thread) in state.cores.iter_mut().zip(0..) {
            let oldest = if self.loads_in_order { None } else { core.oldest_pending_load() };
            let point = self.context.flow.at(thread, oldest.map_or(core.cursor.pc, |load| core.window[load].pc));
            live |= if oldest.is_none() { point.future.reads } else { self.reach(core, thread).reads };
            point.clear_dead(&mut core.registers);
        }
        for (copies, location) in state.memory.chunks_exact_mut(self.copies).zip(0..) {
            if live & Footprint::bit(location) == 0 {
                copies.iter_mut().for_each(|cell| cell.value = Value::ZERO);
            }
        }
    }
}
