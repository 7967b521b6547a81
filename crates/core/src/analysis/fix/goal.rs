//! What a repair has to rule out.

use alloc::collections::BTreeSet;
use alloc::rc::Rc;
use alloc::string::String;

use serde::{Deserialize, Serialize};

use crate::analysis::inquiry::{Hunt, Meter};
use crate::analysis::site::{makes_claim, state_text};
use crate::explore::Bound;
use crate::machine::Fault;
use crate::model::Model;
use crate::program::{Op, Program, ThreadId, Value};

/// What a repair has to achieve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Goal {
    /// The `exists` cannot be met, or the `forbidden` or `forall` holds, and nothing faults. For a
    /// program with no condition and no `assert`, this is [`Goal::OnlySc`].
    #[default]
    Stated,
    /// Nothing happens that does not happen on `sc`.
    OnlySc,
}

impl Goal {
    pub(super) fn for_program(self, program: &Program) -> Goal {
        if makes_claim(program) { self } else { Goal::OnlySc }
    }
}

/// The ends that are unwanted, told in a way that survives a change to the program.
pub(super) enum Unwanted {
    Stated,
    AllBut { states: BTreeSet<String>, faults: BTreeSet<(ThreadId, usize)> },
}

/// A faulting instruction, by how many before it are of a kind that no repair adds.
fn lasting_name(program: &Program, fault: Fault) -> (ThreadId, usize) {
    let earlier = &program.thread(fault.thread).code[..usize::from(fault.pc)];
    (
        fault.thread,
        earlier
            .iter()
            .filter(|instruction| !matches!(instruction.op, Op::Fence { .. } | Op::Acquire(_) | Op::Release(_)))
            .count(),
    )
}

impl Unwanted {
    pub async fn of(meter: &Meter, program: &Rc<Program>, goal: Goal) -> Result<Unwanted, Bound> {
        if goal == Goal::Stated {
            return Ok(Unwanted::Stated);
        }
        let search = meter.complete(meter.begin(program, Model::SC)).await;
        let states = search.outcomes_from(0).map(|outcome| state_text(program, &outcome.values)).collect();
        let faults = search.faults().into_iter().map(|(fault, _)| lasting_name(program, fault)).collect();
        search.bound().map_or(Ok(Unwanted::AllBut { states, faults }), Err)
    }

    pub async fn hunt(&self, meter: &Meter, program: &Rc<Program>, model: Model) -> Hunt {
        let state = |values: &[Value]| match self {
            Unwanted::Stated => program.condition.as_ref().is_some_and(|condition| condition.is_witnessed_by(values)),
            Unwanted::AllBut { states, .. } => !states.contains(&state_text(program, values)),
        };
        let fault = |fault| match self {
            Unwanted::Stated => true,
            Unwanted::AllBut { faults, .. } => !faults.contains(&lasting_name(program, fault)),
        };
        meter.hunt(meter.begin(program, model), state, fault).await
    }
}
