//! Race freedom, by WOMM's Definition 2.
//!
//! A run has two conflicting accesses that happens-before does not order exactly when some run has two
//! that are enabled together: take the first such pair, and keep only what happens before either. So
//! no history is kept, and the search ends whenever the program has finitely many states.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::watch::{Interleaver, Watched, Watcher, interleaver, is_atomic, watch};
use super::{Access, Race};
use crate::analysis::inquiry::Meter;
use crate::explore::Bound;
use crate::machine::{Machine, Step};
use crate::model::Model;
use crate::program::{Pc, Program, ThreadId};

pub(super) async fn find(meter: &Meter, program: &Rc<Program>) -> Result<Option<Race>, Bound> {
    let sc = interleaver(program, Some(meter.options.limits));
    Ok(watch(meter, &sc, Together).await?.and_then(|mut run| {
        let mut state = sc.machine.start();
        run.iter().for_each(|&step| _ = sc.apply(&mut state, step));
        let [first, second] = racing_steps(&sc, &state)?;
        run.extend([first.step, second.step]);
        Some(Race { accesses: [first.access, second.access], model: Model::SC, run })
    }))
}

#[derive(Clone)]
struct Enabled {
    step: Step,
    access: Access,
    is_atomic: bool,
}

/// Two enabled steps that race. An atomic one comes first, since the other might make it fail.
fn racing_steps<M: Machine>(sc: &Interleaver<M>, state: &M::State) -> Option<[Enabled; 2]> {
    let enabled = |step: Step| {
        let (_, op) = sc.next(state, step.thread).filter(|(_, op)| op.address().is_some())?;
        Some(Enabled { step, access: sc.apply(&mut state.clone(), step)?, is_atomic: is_atomic(op) })
    };
    let all: Vec<Enabled> = sc.steps(state).into_iter().filter_map(enabled).collect();
    all.iter().find_map(|first| {
        let second = all.iter().find(|second| !second.is_atomic && first.access.conflicts_with(&second.access))?;
        Some([first.clone(), second.clone()])
    })
}

/// Watches for two conflicting accesses that are enabled together.
struct Together;

impl<M: Machine> Watcher<M> for Together {
    /// Nothing is remembered.
    type Memory = bool;

    fn has_seen(sc: &Interleaver<M>, state: &Watched<M::State, bool>) -> bool {
        racing_steps(sc, &state.run).is_some()
    }

    fn steps(sc: &Interleaver<M>, state: &Watched<M::State, bool>) -> Vec<Step> {
        sc.steps(&state.run)
    }

    fn apply(sc: &Interleaver<M>, state: &mut Watched<M::State, bool>, step: Step) {
        sc.machine.apply(&mut state.run, step, &mut Default::default());
    }

    fn ignores(sc: &Interleaver<M>, state: &Watched<M::State, bool>, thread: ThreadId, pc: Pc) -> bool {
        let own = sc.flow.at(thread, pc).own;
        let may_conflict =
            |other| sc.next(&state.run, other).is_some_and(|(pc, _)| own.conflicts_with(sc.flow.at(other, pc).future));
        own == Default::default()
            || !sc.machine.program().thread_ids().filter(|&other| other != thread).any(may_conflict)
    }
}
