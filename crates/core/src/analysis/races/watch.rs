//! A machine that runs a program on `sc`, and ends a run as soon as a watcher sees what it is after.
//! If the program has a filter, the run goes on, and counts only if it ends in a state that the filter keeps.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::Access;
use crate::analysis::Site;
use crate::analysis::inquiry::Meter;
use crate::explore::{Bound, Limits, Search};
use crate::flow::Flow;
use crate::impl_pack;
use crate::machine::{Fact, Log, Machine, Pack, Progress, Status, Step};
use crate::model;
use crate::program::{Loc, MemoryOrder, Observed, Op, Ordering, Pc, Program, ThreadId, Value};

/// Whether an instruction is an access that synchronises, and so races with no other such.
pub(super) fn is_atomic(op: &Op) -> bool {
    ![Ordering::PLAIN, Ordering::of(MemoryOrder::NonAtomic)].contains(&op.ordering())
        || matches!(op, Op::Atomic { .. } | Op::StoreExclusive { .. } | Op::Load { exclusive: true, .. })
}

/// What of an access decides whether it conflicts with another.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Touch {
    pub thread: ThreadId,
    pub location: Loc,
    pub writes: bool,
}
impl_pack!(Touch { thread, location, writes });

impl Touch {
    pub fn of(access: &Access) -> Touch {
        Touch { thread: access.site.thread, location: access.location, writes: access.writes }
    }

    pub fn conflicts_with(self, other: Touch) -> bool {
        self.thread != other.thread && self.location == other.location && (self.writes || other.writes)
    }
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

    /// Whether an instruction may conflict with any of another thread's.
    pub fn may_conflict(&self, thread: ThreadId, pc: Pc) -> bool {
        let own = self.flow.at(thread, pc).own;
        let mut others = self.machine.program().thread_ids().filter(|&other| other != thread);
        others.any(|other| own.conflicts_with(self.flow.at(other, 0).future))
    }

    /// Takes a step, and gives the access that it made.
    pub fn apply(&self, state: &mut M::State, step: Step) -> Option<Access> {
        let mut log = Log::recording();
        self.machine.apply(state, step, &mut log);
        let mut issued = 0;
        let mut access = None;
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
    /// Whether the watcher's work is done, and the run has only the filter left to meet.
    is_seen: bool,
}

impl<S, W: Default> Watched<S, W> {
    pub fn start(sc: &Interleaver<impl Machine<State = S>>) -> Self {
        Watched { run: sc.machine.start(), memory: W::default(), is_seen: false }
    }
}

impl<S: Pack, W: Pack> Pack for Watched<S, W> {
    fn pack(&self, bytes: &mut Vec<u8>) {
        self.run.pack(bytes);
        self.memory.pack(bytes);
        self.is_seen.pack(bytes);
    }

    fn unpack(&mut self, bytes: &mut &[u8]) {
        self.run.unpack(bytes);
        self.memory.unpack(bytes);
        self.is_seen.unpack(bytes);
    }

    fn assign(&mut self, other: &Self) {
        self.run.assign(&other.run);
        self.memory.assign(&other.memory);
        self.is_seen = other.is_seen;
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

impl<M: Machine, W: Watcher<M>> Watching<M, W> {
    fn enabled(&self, state: &Watched<M::State, W::Memory>) -> Vec<Step> {
        if state.is_seen { self.sc.steps(&state.run) } else { W::steps(&self.sc, state) }
    }
}

impl<M: Machine, W: Watcher<M>> Machine for Watching<M, W> {
    type State = Watched<M::State, W::Memory>;

    fn program(&self) -> &Program {
        self.sc.machine.program()
    }

    fn start(&self) -> Self::State {
        Watched::start(&self.sc)
    }

    fn steps(&self, state: &Self::State, steps: &mut Vec<Step>) {
        steps.extend(self.enabled(state));
    }

    fn apply(&self, state: &mut Self::State, step: Step, _: &mut Log) {
        if state.is_seen {
            return self.sc.machine.apply(&mut state.run, step, &mut Log::default());
        }
        W::apply(&self.sc, state, step);
        if self.program().filter.is_some() && W::has_seen(&self.sc, state) {
            state.is_seen = true;
            state.memory = W::Memory::default();
        }
    }

    fn status(&self, state: &Self::State) -> Status {
        // The search itself applies the filter to each final state.
        match state.is_seen {
            true => self.sc.machine.status(&state.run),
            false if W::has_seen(&self.sc, state) => Status::Final,
            false => Status::Running,
        }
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
        self.enabled(state).into_iter().find(|step| {
            self.sc.next(&state.run, step.thread).is_some_and(|(pc, op)| {
                !is_atomic(op)
                    && op.successors(pc).all(|next| next > pc)
                    && W::ignores(&self.sc, state, step.thread, pc)
            })
        })
    }
}
