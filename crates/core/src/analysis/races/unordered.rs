//! Races in the runs that a filter keeps.
//!
//! A filter can keep a run with a race and discard every run in which the two accesses are enabled
//! together. So this search follows happens-before itself. It picks one access, in every possible way,
//! and tracks which threads, locks and cells come after it. That is finite, so loops do no harm.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::watch::{Interleaver, Touch, Watched, Watcher, interleaver, is_atomic, watch};
use super::{Access, Race};
use crate::analysis::inquiry::Meter;
use crate::explore::Bound;
use crate::impl_pack;
use crate::machine::{Action, Machine, Step};
use crate::model::Model;
use crate::program::{Loc, LockId, Op, Pc, Program, ThreadId};

/// Picks a thread's next access as the one to track. It is no step of the machine.
const PICK: Action = Action::new("pick");

pub(super) async fn find(meter: &Meter, program: &Rc<Program>) -> Result<Option<Race>, Bound> {
    // An iteration of a spin loop that a search would skip may be the one that races.
    let sc = interleaver(program, None);
    Ok(watch(meter, &sc, Unordered).await?.and_then(|steps| race(&sc, steps)))
}

fn race<M: Machine>(sc: &Interleaver<M>, mut run: Vec<Step>) -> Option<Race> {
    let mut state = Watched::start(sc);
    let mut ends = run.iter().filter_map(|&step| take(sc, &mut state, step));
    let accesses = [ends.next()?, ends.next()?];
    run.retain(|step| step.action != PICK);
    Some(Race { accesses, model: Model::SC, run })
}

/// The tracked access, and all that it happens before.
#[derive(Clone, Default)]
struct Tracked {
    /// The thread whose access is picked, until it has made it.
    picked: Option<ThreadId>,
    touch: Touch,
    is_atomic: bool,
    /// A bit for each thread that the access happens before. It is empty while none is tracked.
    threads: u64,
    /// The locks that one of those threads has released, sorted.
    locks: Vec<LockId>,
    /// The cells whose value one of those threads stored atomically, sorted.
    cells: Vec<Loc>,
    has_raced: bool,
}
impl_pack!(Tracked { picked, touch, is_atomic, threads, locks, cells, has_raced });

fn set_member(sorted: &mut Vec<u16>, member: u16, is_in: bool) {
    match (sorted.binary_search(&member), is_in) {
        (Err(place), true) => sorted.insert(place, member),
        (Ok(place), false) => _ = sorted.remove(place),
        _ => {}
    }
}

/// Takes a step, and gives its access if that is the tracked one or races with it.
fn take<M: Machine>(sc: &Interleaver<M>, state: &mut Watched<M::State, Tracked>, step: Step) -> Option<Access> {
    let tracked = &mut state.memory;
    if step.action == PICK {
        tracked.picked = Some(step.thread);
        return None;
    }
    let own = 1 << step.thread;
    let is_picked = tracked.picked.take().is_some();
    let (_, op) = sc.next(&state.run, step.thread)?;
    match *op {
        Op::Acquire(lock) if tracked.locks.contains(&lock) => tracked.threads |= own,
        Op::Release(lock) if tracked.threads & own != 0 => set_member(&mut tracked.locks, lock, true),
        _ => {}
    }
    let access = sc.apply(&mut state.run, step)?;
    let touch = Touch::of(&access);
    if is_picked {
        *tracked = Tracked { touch, is_atomic: is_atomic(op), threads: own, ..Tracked::default() };
    }
    if is_atomic(op) && op.reads() && tracked.cells.contains(&touch.location) {
        tracked.threads |= own;
    }
    let is_ordered = tracked.threads & own != 0;
    if touch.writes {
        set_member(&mut tracked.cells, touch.location, is_ordered && is_atomic(op));
    }
    let conflicts = tracked.threads != 0 && touch.conflicts_with(tracked.touch);
    tracked.has_raced = conflicts && !is_ordered && !(tracked.is_atomic && is_atomic(op));
    (is_picked || tracked.has_raced).then_some(access)
}

/// Watches for an access that conflicts with the tracked one, and does not happen after it.
struct Unordered;

impl<M: Machine> Watcher<M> for Unordered {
    type Memory = Tracked;

    fn has_seen(_: &Interleaver<M>, state: &Watched<M::State, Tracked>) -> bool {
        state.memory.has_raced
    }

    fn steps(sc: &Interleaver<M>, state: &Watched<M::State, Tracked>) -> Vec<Step> {
        let mut steps = sc.steps(&state.run);
        if let Some(picked) = state.memory.picked {
            steps.retain(|step| step.thread == picked);
        } else if state.memory.threads == 0 {
            let may_race = |&thread: &ThreadId| {
                sc.next(&state.run, thread)
                    .is_some_and(|(pc, op)| op.address().is_some() && sc.may_conflict(thread, pc))
            };
            let threads = sc.machine.program().thread_ids().filter(may_race);
            steps.extend(threads.map(|thread| Step::new(thread, PICK, 0u32)));
        }
        steps
    }

    fn apply(sc: &Interleaver<M>, state: &mut Watched<M::State, Tracked>, step: Step) {
        take(sc, state, step);
    }

    fn ignores(sc: &Interleaver<M>, _: &Watched<M::State, Tracked>, thread: ThreadId, pc: Pc) -> bool {
        !sc.may_conflict(thread, pc)
    }
}
