//! On which models a program that meets a condition has only the final states that it has on `sc`.

use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::watch::is_atomic;
use crate::analysis::inquiry::Meter;
use crate::flow;
use crate::machines::family::Synchronisation;
use crate::model::Model;
use crate::program::{LockId, MemoryOrder, Op, Ordering, Pc, Program, Thread};

/// What follows from a condition that holds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Guarantee {
    /// No run has a race.
    RaceFreedom {
        /// The ways in which the program synchronises. They must be sequentially consistent themselves.
        means: Vec<Synchronisation>,
        /// Whether a thread may stop at a fault. That orders nothing, so on a model where an access can
        /// overtake a load, the accesses beyond a fault can happen, and race.
        may_fault: bool,
    },
    /// A language finds no data race, but its relaxed accesses may still conflict in any order.
    DefinedBehaviour,
    /// Every run meets the barrier condition.
    BarrierCondition,
    /// Nothing: the condition fails in a run that the filter discards, and a weak model may take that
    /// run on to a state that the filter keeps.
    LostToFilter,
}

impl Guarantee {
    /// Whether the program has only its sequentially consistent final states on a model.
    pub fn covers(&self, model: Model) -> bool {
        match self {
            Guarantee::RaceFreedom { means, may_fault } => {
                let is_enough = |safe: &[Synchronisation]| means.iter().all(|way| safe.contains(way));
                let may_pass_fault = *may_fault && model.descriptor().minds_dependencies;
                model.guarantees().race_freedom.is_some_and(is_enough) && !may_pass_fault
            }
            Guarantee::BarrierCondition => model.guarantees().barrier_condition,
            Guarantee::DefinedBehaviour | Guarantee::LostToFilter => false,
        }
    }

    /// For a program that has no race in any sequentially consistent run.
    pub(super) async fn of_race_freedom(meter: &Meter, program: &Rc<Program>) -> Guarantee {
        let mut means = Vec::new();
        for thread in &program.threads {
            for way in (0..).zip(&thread.code).filter_map(|(pc, _)| synchronisation(thread, pc)) {
                means.extend((!means.contains(&way)).then_some(way));
            }
        }
        let may_fault = flow::may_fault(program)
            && meter.hunt(meter.begin(program, Model::SC), |_| false, |_| true).await.verdict() != Ok(false);
        Guarantee::RaceFreedom { means, may_fault }
    }
}

fn synchronisation(thread: &Thread, pc: Pc) -> Option<Synchronisation> {
    let op = thread.op(pc)?;
    let ordering = op.ordering();
    let is_seq_cst = |order: MemoryOrder| order == MemoryOrder::SeqCst;
    Some(match *op {
        Op::Acquire(lock) if may_be_taken_again(thread, pc, lock) => Synchronisation::RetakenLock,
        Op::Acquire(_) => Synchronisation::Locks,
        _ if !is_atomic(op) => return None,
        _ if ordering.language.is_some_and(is_seq_cst) && ordering.on_failure.is_none_or(is_seq_cst) => {
            Synchronisation::SeqCst
        }
        _ if ordering.fenced => Synchronisation::FencedAtomics,
        Op::Load { ordering: Ordering::ACQUIRE, exclusive: false, .. }
        | Op::Store { ordering: Ordering::RELEASE, .. } => Synchronisation::AcquireRelease,
        _ => Synchronisation::WeakAtomics,
    })
}

/// Whether some path leads from this `acquire` to another of its lock, with no `release` on the way.
fn may_be_taken_again(thread: &Thread, taken_at: Pc, lock: LockId) -> bool {
    let mut is_reached = vec![false; thread.code.len() + 1];
    let mut pending = vec![taken_at + 1];
    while let Some(pc) = pending.pop() {
        match thread.op(pc) {
            _ if core::mem::replace(&mut is_reached[usize::from(pc)], true) => {}
            Some(&Op::Acquire(other)) if other == lock => return true,
            Some(&Op::Release(other)) if other == lock => {}
            Some(op) => pending.extend(op.successors(pc)),
            None => {}
        }
    }
    false
}
