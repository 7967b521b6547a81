//! The rule machine's parts, as data for its drawing.

use alloc::vec::Vec;

use super::settings::Rules;
use super::state::{Kind, State};
use super::{PROPAGATE, RuleMachine, SETTLE};
use crate::machine::{EventId, Machine, Step};
use crate::program::{Loc, Pc, ThreadId, Value};

/// The whole machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub rules: Rules,
    /// Whether loads wait in an RB. If not, a load's step stands on its instruction.
    pub has_read_buffers: bool,
    /// Whether stores wait in a WOB. If not, a store's step stands on its instruction.
    pub has_write_buffers: bool,
    pub processors: Vec<ProcessorPicture>,
    /// One memory where stores are atomic, else one for each processor: a copy of each location.
    pub memories: Vec<Vec<MemoryCell>>,
    /// Who holds each lock.
    pub locks: Vec<Option<ThreadId>>,
}

/// One processor's buffers, oldest entry first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ProcessorPicture {
    pub read_buffer: Vec<Buffered>,
    pub write_out_buffer: Vec<Buffered>,
    pub write_in_buffer: Vec<Buffered>,
}

/// An access in a buffer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Buffered {
    pub event: EventId,
    pub pc: Pc,
    pub location: Loc,
    /// None for a load, and for a store that waits for its value.
    pub value: Option<Value>,
    /// Whether a wrong guess would roll it back.
    pub on_guess: bool,
    /// The step that takes it out of the buffer, enabled or not.
    pub step: Step,
}

/// A location in one memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MemoryCell {
    pub value: Value,
    /// The store that wrote it; none for the first value.
    pub writer: Option<EventId>,
    /// The step that ends the run with this copy's value, where copies differ.
    pub settle: Option<Step>,
}

impl RuleMachine {
    pub(super) fn picture_of(&self, state: &State) -> Picture {
        let mut processors = alloc::vec![ProcessorPicture::default(); state.cores.len()];
        for (core, thread) in state.cores.iter().zip(0..) {
            for (index, entry) in core.window.iter().enumerate() {
                let on_guess = core.window[..=index].iter().any(|entry| entry.is_guess);
                self.entry_attempts(state, thread, index, &mut |(step, _)| {
                    let buffer = match entry.kind {
                        _ if step.action == PROPAGATE => &mut processors[step.choice as usize].write_in_buffer,
                        Kind::Load => &mut processors[usize::from(thread)].read_buffer,
                        _ => &mut processors[usize::from(thread)].write_out_buffer,
                    };
                    buffer.push(Buffered {
                        event: entry.event(thread),
                        pc: entry.pc,
                        location: entry.location,
                        value: entry.value,
                        on_guess,
                        step,
                    });
                });
            }
        }
        let mut steps = Vec::new();
        self.steps(state, &mut steps);
        let copy = |viewer: ThreadId, location: Loc| {
            let cell = state.memory[self.cell(viewer, location)];
            MemoryCell {
                value: cell.value,
                writer: cell.writer,
                settle: Some(Step::new(viewer, SETTLE, location)).filter(|step| steps.contains(step)),
            }
        };
        let memory = |viewer| self.program().locations().map(|location| copy(viewer, location)).collect();
        Picture {
            rules: self.rules,
            has_read_buffers: !self.loads_in_order,
            has_write_buffers: !self.stores_in_order,
            processors,
            memories: (0..self.copies as ThreadId).map(memory).collect(),
            locks: state.locks.holders().to_vec(),
        }
    }
}
