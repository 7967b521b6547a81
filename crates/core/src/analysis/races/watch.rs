//! A machine that runs a program on `sc`, and ends a run as soon as a watcher sees what it is after.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::Access;
use crate::analysis::Site;
use crate::analysis::inquiry::Meter;
use crate::explore::{Bound, Limits, Search};
use crate::flow::Flow;
use crate::machine::{Fact, Log, Machine, Pack, Progress, Status, Step};
use crate::model;
use crate::program::{Observed, Op, Ordering, Pc, Program, ThreadId, Value};

/// Whether an instruction is an access that synchronises, and so races with no other such.
pub(super) fn is_atomic(op: &Op) -> bool {
    op.ordering() != Ordering::PLAIN
        || matches!(op, Op::Atomic { .. } | Op::StoreExclusive { .. } | Op::Load { exclusive: true, .. })
}

/// The sequentially consistent machine, on which each instruction is one step.
pub(super) struct Interleaver<M> {
    pub machine: M,
    pub flow: Flow,
}

/// Sets the machine up for a search with these limits or, given none, as for a person.
pub(super) fn interleaver(program: &Rc<Program>, limits: Option<Limits>) -> Rc<Interleaver<impl Machine + use<>>> {
    Rc::new(Interleaver { machine: model::sc_machine(program, limits), flow: Flow::of(program) })
}

impl<M: Machine> Interleaver<M> {
    pub fn steps(&self, state: &M::State) -> Vec<Step> {
        let mut steps = Vec::new();
        self.machine.steps(state, &mut steps);
        steps
    }

    /// The instruction that a thread runs next.
    pub fn next(&self, state: &M::State, thread: ThreadId) -> Option<(Pc, &Op)> {
        let pc = self.machine.progress(state, thread).next?;
        Some((pc, self.machine.program().thread(thread).op(pc)?))
    }

    /// Takes a step, and gives the access that it made.
    pub fn apply(&self, state: &mut M::State, step: Step) -> Option<Access> {
        let (mut log, mut issued, mut access) = (Log::recording(), 0, None);
        self.machine.apply(state, step, &mut log);
        for fact in log.facts? {
            match fact {
                Fact::Issued { pc, .. } => issued = pc,
                Fact::Read { event, location, .. } => access = Some((event, location, false)),
                Fact::Wrote { event, location, .. } => access = Some((event, location, true)),
                _ => {}
            }
        }
        access.map(|(event, location, writes)| Access {
            site: Site::of(self.machine.program(), step.thread, issued),
            event,
            location,
            writes,
        })
    }
}

/// What looks on while a program runs.
pub(super) trait Watcher<M: Machine> {
    /// What it remembers of the run so far.
    type Memory: Pack + Clone + Default;

    fn has_seen(sc: &Interleaver<M>, state: &Watched<M::State, Self::Memory>) -> bool;

    fn steps(sc: &Interleaver<M>, state: &Watched<M::State, Self::Memory>) -> Vec<Step>;

    fn apply(sc: &Interleaver<M>, state: &mut Watched<M::State, Self::Memory>, step: Step);

    /// Whether it makes no difference to the watcher when a thread runs the instruction at `pc`.
    fn ignores(sc: &Interleaver<M>, state: &Watched<M::State, Self::Memory>, thread: ThreadId, pc: Pc) -> bool;
}

#[derive(Clone)]
pub(super) struct Watched<S, W> {
    pub run: S,
    pub memory: W,
}

impl<S: Pack, W: Pack> Pack for Watched<S, W> {
    fn pack(&self, bytes: &mut Vec<u8>) {
        self.run.pack(bytes);
        self.memory.pack(bytes);
    }

    fn unpack(&mut self, bytes: &mut &[u8]) {
        self.run.unpack(bytes);
        self.memory.unpack(bytes);
    }

    fn assign(&mut self, other: &Self) {
        self.run.assign(&other.run);
        self.memory.assign(&other.memory);
    }
}

/// A shortest run in which the watcher sees what it is after.
pub(super) async fn watch<M: Machine + 'static, W: Watcher<M> + 'static>(
    meter: &Meter,
    sc: &Rc<Interleaver<M>>,
    watcher: W,
) -> Result<Option<Vec<Step>>, Bound> {
    let search = Search::on(Watching { sc: Rc::clone(sc), _watcher: watcher }, meter.options);
    let hunt = meter.hunt(search, |_| true, |_| false).await;
    hunt.verdict().map(|_| hunt.run())
}

struct Watching<M, W> {
    sc: Rc<Interleaver<M>>,
    _watcher: W,
}

impl<M: Machine, W: Watcher<M>> Machine for Watching<M, W> {
    type State = Watched<M::State, W::Memory>;

    fn program(&self) -> &Program {
        self.sc.machine.program()
    }

    fn start(&self) -> Self::State {
        Watched { run: self.sc.machine.start(), memory: W::Memory::default() }
    }

    fn steps(&self, state: &Self::State, steps: &mut Vec<Step>) {
        steps.extend(W::steps(&self.sc, state));
    }

    fn apply(&self, state: &mut Self::State, step: Step, _: &mut Log) {
        W::apply(&self.sc, state, step);
    }

    fn status(&self, state: &Self::State) -> Status {
        if W::has_seen(&self.sc, state) { Status::Final } else { Status::Running }
    }

    fn final_value(&self, state: &Self::State, observed: Observed) -> Value {
        self.sc.machine.final_value(&state.run, observed)
    }

    fn progress(&self, state: &Self::State, thread: ThreadId) -> Progress {
        self.sc.machine.progress(&state.run, thread)
    }

    fn normalize(&self, state: &mut Self::State) {
        self.sc.machine.normalize(&mut state.run);
    }

    /// A step that closes a loop is never eager, or one thread could keep the others from moving.
    fn eager_step(&self, state: &Self::State) -> Option<Step> {
        W::steps(&self.sc, state).into_iter().find(|step| {
            self.sc.next(&state.run, step.thread).is_some_and(|(pc, op)| {
                !is_atomic(op)
                    && op.successors(pc).all(|next| next > pc)
                    && W::ignores(&self.sc, state, step.thread, pc)
            })
        })
    }
}
