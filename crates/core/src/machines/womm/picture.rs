//! The machine's parts, as data for its drawing.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::WommMachine;
use super::commit::commit_step;
use super::issue::items_of;
use super::pomset::{ItemId, ItemKind, Lock, Pomsets};
use super::queue::{Part, Position, is_locked};
use super::state::{History, State};
use crate::flow::may_touch;
use crate::machine::{EventId, Step};
use crate::program::{Loc, LockId, Op, Pc, Reg, ThreadId, Value};

/// One state of the machine.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Picture {
    /// Each thread's processor.
    pub processors: Vec<ProcessorPicture>,
    /// Every lock that the program may take, with its holder.
    pub locks: Vec<(Lock, Option<ThreadId>)>,
    /// The memory.
    pub pomsets: Pomsets,
    /// For each location, the threads that can ever add an item to its pomset; none if nothing accesses it.
    pub users: Vec<Vec<ThreadId>>,
    /// The maximal writes to choose a location's final value from, if that is what is left to do.
    pub settlements: Vec<Settlement>,
}

/// A step that takes its value from a write item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settlement {
    /// The write.
    pub write: ItemId,
    /// The step.
    pub step: Step,
}

/// A processor's queue and registers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ProcessorPicture {
    /// Its actions, oldest first.
    pub queue: Vec<Queued>,
    /// Each static register's newest name.
    pub registers: Vec<Renamed>,
}

/// A dynamic register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Renamed {
    /// The static register.
    pub register: Reg,
    /// How many times that had been assigned, this time included.
    pub version: u32,
    /// Its value; none for `undef`.
    pub value: Option<Value>,
}

/// An action in a queue.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Queued {
    /// The instruction as it was issued. An atomic's three actions share it.
    pub event: EventId,
    /// The instruction in the code.
    pub pc: Pc,
    /// Its pomset item; for a read-modify-write, the read.
    pub item: Option<ItemId>,
    /// The register that it assigns.
    pub output: Option<Renamed>,
    /// The registers that it reads.
    pub inputs: Vec<Renamed>,
    /// Each way to commit it now, with the write that it would read.
    pub commits: Vec<(Step, Option<ItemId>)>,
    /// Its commit, if that must wait.
    pub blocked: Option<Step>,
}

impl WommMachine {
    pub(super) fn picture_of(&self, state: &State) -> Picture {
        let Some(history) = &state.history else { return Picture::default() };
        let program = &self.context.program;
        let mut settles = Vec::new();
        self.settle_steps(state, &mut settles);
        let settlement = |step: Step| Some(Settlement { write: chosen(state, history, step.item as Loc, step)?, step });
        Picture {
            processors: program.thread_ids().map(|thread| self.processor_picture(state, history, thread)).collect(),
            locks: self.locks().into_iter().map(|lock| (lock, state.holder(lock))).collect(),
            pomsets: history.pomsets.clone(),
            users: self.users(),
            settlements: settles.into_iter().filter_map(settlement).collect(),
        }
    }

    /// Each instruction of a thread, with the locations that it may access.
    fn accesses(&self, thread: ThreadId) -> impl Iterator<Item = (&Op, Vec<Loc>)> {
        let program = &*self.context.program;
        program.thread(thread).code.iter().zip(0..).map(move |(instruction, pc)| {
            let own = self.context.flow.at(thread, pc).own;
            let bits = if instruction.op.address().is_some() { own.reads | own.writes } else { 0 };
            (&instruction.op, may_touch(program, bits).collect())
        })
    }

    fn locks(&self) -> BTreeSet<Lock> {
        let program = &self.context.program;
        let atomics = program.thread_ids().flat_map(|thread| self.accesses(thread)).filter(|(op, _)| is_locked(op));
        (0..program.locks.len() as LockId)
            .map(Lock::Named)
            .chain(atomics.flat_map(|(_, locations)| locations).map(Lock::Cell))
            .collect()
    }

    fn users(&self) -> Vec<Vec<ThreadId>> {
        let program = &self.context.program;
        let mut users = vec![BTreeSet::new(); program.memory.len()];
        let mut synchronising = Vec::new();
        for thread in program.thread_ids() {
            for (op, locations) in self.accesses(thread) {
                synchronising
                    .extend((is_locked(op) || matches!(op, Op::Acquire(_) | Op::Release(_))).then_some(thread));
                for location in locations {
                    users[usize::from(location)].insert(thread);
                }
            }
        }
        users.iter_mut().filter(|users| !users.is_empty()).for_each(|users| users.extend(&synchronising));
        users.into_iter().map(Vec::from_iter).collect()
    }

    fn processor_picture(&self, state: &State, history: &History, thread: ThreadId) -> ProcessorPicture {
        let processor = state.processor(thread);
        let registers = processor.registers.iter().zip(0..).map(|(dynamic, register)| Renamed {
            register,
            version: self.version(history, processor.cursor.event(thread), register),
            value: dynamic.value(),
        });
        let queue =
            (0..processor.queue.len() as Position).map(|position| self.queued(state, history, thread, position));
        ProcessorPicture { queue: queue.collect(), registers: registers.collect() }
    }

    /// How many times a register was assigned before an event.
    fn version(&self, history: &History, EventId { thread, index }: EventId, register: Reg) -> u32 {
        let earlier = history.issued[usize::from(thread)].iter().take(index as usize);
        earlier.filter(|&&pc| self.op(thread, pc).output() == Some(register)).count() as u32
    }

    fn queued(&self, state: &State, history: &History, thread: ThreadId, position: Position) -> Queued {
        let action = &state.queue(thread)[position as usize];
        let event = action.event;
        let kind = self.kind(thread, action);
        let renamed = |register, later, value| Renamed {
            register,
            version: self.version(history, event, register) + later,
            value,
        };
        let wait = self.commit_wait(state, thread, position);
        let mut steps = Vec::new();
        if wait.is_none() {
            self.commit_steps(state, thread, position, &mut steps);
        }
        let source = |step| kind.reads().then(|| chosen(state, history, action.location, step)).flatten();
        Queued {
            event,
            pc: action.pc,
            item: items_of(kind, action.location).next().and_then(|item| history.pomsets.find(Some(event), item)),
            output: self
                .op(thread, action.pc)
                .output()
                .filter(|_| action.part == Part::Itself)
                .map(|register| renamed(register, 1, None)),
            inputs: action.inputs.iter().map(|input| renamed(input.register, 0, input.dynamic.value())).collect(),
            commits: steps.into_iter().map(|step| (step, source(step))).collect(),
            blocked: wait.map(|_| commit_step(state.queue(thread), thread, position)),
        }
    }
}

/// The item of the write that a step chooses.
fn chosen(state: &State, history: &History, location: Loc, step: Step) -> Option<ItemId> {
    history.pomsets.find(state.memory.of(location).get(step.choice as usize)?.event, ItemKind::Write(location))
}
