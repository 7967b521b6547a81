//! The barrier condition: Joshi and Prasad, Definitions 8 and 9. Between two barriers of a
//! sequentially consistent run, whoever's they are, no thread has two accesses that each conflict
//! with another thread's.
//!
//! What the paper lacks counts as the cache machines run it. Every fence is a barrier, an acquire load
//! is followed by one, a release store follows one, and a read-modify-write stands between two.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::watch::{Interleaver, Touch, Watched, Watcher, interleaver, watch};
use super::{Access, Stretch, mapped};
use crate::analysis::inquiry::Meter;
use crate::explore::Bound;
use crate::impl_pack;
use crate::machine::{Action, Machine, Step};
use crate::program::{Op, Pc, Program, ThreadId};

/// The barrier of an acquire load or a release store. Other threads may move between it and the access.
const BAR: Action = Action::new("bar");

pub(super) async fn find(meter: &Meter, program: &Rc<Program>) -> Result<Option<Stretch>, Bound> {
    // Two iterations of a spin loop are two races, so none may be skipped: this is a person's machine.
    let sc = interleaver(&mapped::with_barriers(program), None);
    let found = watch(meter, &sc, Twice).await?.and_then(|steps| stretch(&sc, &steps));
    Ok(found.map(|stretch| match program.has_memory_orders() {
        true => mapped::retold(&stretch, program).expect("the two mappings differ only in their fences"),
        false => stretch,
    }))
}

fn stretch<M: Machine>(sc: &Interleaver<M>, steps: &[Step]) -> Option<Stretch> {
    let mut state = Watched::start(sc);
    let mut run = Vec::new();
    let mut accesses = Vec::new();
    let mut start = 0;
    for &step in steps {
        run.extend((step.action != BAR).then_some(step));
        accesses.extend(take(sc, &mut state, step));
        if state.memory.touches.is_empty() {
            accesses.clear();
            start = run.len();
        } else if Twice::has_seen(sc, &state) {
            // Any further steps only meet the filter.
            break;
        }
    }
    let racing = |own: &Access| {
        accesses.iter().find(|other| own.conflicts_with(other)).map(|other| [own.clone(), other.clone()])
    };
    let races: Vec<[Access; 2]> = accesses.iter().filter_map(racing).collect();
    let twice = |first: &[Access; 2]| {
        let second = races
            .iter()
            .find(|[second, _]| second.site.thread == first[0].site.thread && second.event > first[0].event)?;
        Some([first.clone(), second.clone()])
    };
    Some(Stretch { races: races.iter().find_map(twice)?, run, start })
}

/// What has happened since the last barrier.
#[derive(Clone, Default)]
struct Since {
    /// The accesses that could conflict, sorted, and each at most twice.
    touches: Vec<Touch>,
    /// The threads that have made an acquire load, and not yet its barrier.
    acquiring: u64,
    /// The threads that have passed a release store's barrier, and not yet made the store.
    releasing: u64,
}
impl_pack!(Since { touches, acquiring, releasing });

fn is_barrier(op: &Op) -> bool {
    matches!(op, Op::Fence { .. } | Op::Atomic { .. } | Op::StoreExclusive { .. } | Op::Load { exclusive: true, .. })
}

/// Takes a step, and gives the access that it added to the stretch.
fn take<M: Machine>(sc: &Interleaver<M>, state: &mut Watched<M::State, Since>, step: Step) -> Option<Access> {
    let since = &mut state.memory;
    let bit = 1 << step.thread;
    if step.action == BAR {
        since.touches.clear();
        // A barrier that no acquire load owed is the one before a release store.
        since.releasing |= bit & !since.acquiring;
        since.acquiring &= !bit;
        return None;
    }
    let (pc, op) = sc.next(&state.run, step.thread)?;
    let access = sc.apply(&mut state.run, step);
    since.releasing &= !bit;
    if is_barrier(op) {
        since.touches.clear();
        return None;
    }
    if op.reads() && op.ordering().acquire && access.is_some() {
        since.acquiring |= bit;
    }
    let access = access.filter(|_| sc.may_conflict(step.thread, pc))?;
    let touch = Touch::of(&access);
    let place = since.touches.partition_point(|&other| other < touch);
    if since.touches.get(place + 1) != Some(&touch) {
        since.touches.insert(place, touch);
    }
    Some(access)
}

/// Watches for a thread that races twice.
struct Twice;

impl<M: Machine> Watcher<M> for Twice {
    type Memory = Since;

    fn has_seen(_: &Interleaver<M>, state: &Watched<M::State, Since>) -> bool {
        let touches = &state.memory.touches;
        let races = |own: &&Touch| touches.iter().any(|&other| own.conflicts_with(other));
        touches.chunk_by(|one, other| one.thread == other.thread).any(|own| own.iter().filter(races).count() > 1)
    }

    fn steps(sc: &Interleaver<M>, state: &Watched<M::State, Since>) -> Vec<Step> {
        let Since { acquiring, releasing, .. } = state.memory;
        let is_release = |op: &Op| matches!(op, Op::Store { ordering, .. } if ordering.release);
        let owes_barrier = |thread: ThreadId| {
            acquiring >> thread & 1 == 1
                || releasing >> thread & 1 == 0 && sc.next(&state.run, thread).is_some_and(|(_, op)| is_release(op))
        };
        let barriers: Vec<Step> = sc
            .machine
            .program()
            .thread_ids()
            .filter(|&thread| owes_barrier(thread))
            .map(|thread| Step::new(thread, BAR, 0u32))
            .collect();
        let mut steps = sc.steps(&state.run);
        steps.retain(|step| barriers.iter().all(|barrier| barrier.thread != step.thread));
        steps.extend(barriers);
        steps
    }

    fn apply(sc: &Interleaver<M>, state: &mut Watched<M::State, Since>, step: Step) {
        take(sc, state, step);
    }

    fn ignores(sc: &Interleaver<M>, state: &Watched<M::State, Since>, thread: ThreadId, pc: Pc) -> bool {
        let is_plain = sc.machine.program().thread(thread).op(pc).is_some_and(|op| !is_barrier(op));
        is_plain && state.memory.acquiring >> thread & 1 == 0 && !sc.may_conflict(thread, pc)
    }
}
