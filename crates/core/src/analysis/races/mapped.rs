//! The barrier condition of a program with orderings. Its barriers are the fences that those orderings
//! become on the machines that the condition is about. On `sc`, where its run is shown, they become nothing.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::{Access, Stretch};
use crate::analysis::Site;
use crate::machine::{EventId, Fact};
use crate::model::Model;
use crate::program::{Op, Pc, Program, ThreadId};
use crate::run::Run;

/// The program as those machines run it.
pub(super) fn with_barriers(program: &Rc<Program>) -> Rc<Program> {
    let model =
        Model::presets().into_iter().map(|preset| preset.model).find(|model| model.guarantees().barrier_condition);
    model.unwrap_or(Model::SC).prepare(program)
}

fn is_at_fence(run: &Run, thread: ThreadId) -> bool {
    let next = run.progress(thread).next.and_then(|pc| run.program().thread(thread).op(pc));
    matches!(next, Some(Op::Fence { .. }))
}

/// The instruction that the last step ran.
fn last_issued(run: &Run) -> Option<(EventId, Pc)> {
    run.facts(run.position() - 1).iter().find_map(|fact| match *fact {
        Fact::Issued { event, pc } => Some((event, pc)),
        _ => None,
    })
}

/// A stretch of [`with_barriers`], told again for the program as `sc` runs it.
pub(super) fn retold(stretch: &Stretch, program: &Rc<Program>) -> Option<Stretch> {
    let mut mapped = Run::new(&with_barriers(program), Model::SC);
    let mut own = Run::new(program, Model::SC);
    let mut start = 0;
    let mut counterparts = Vec::new();
    for (index, &step) in stretch.run.iter().enumerate() {
        let is_extra = is_at_fence(&mapped, step.thread) && !is_at_fence(&own, step.thread);
        mapped.take(step).ok()?;
        if !is_extra {
            own.take(own.enabled().into_iter().find(|other| other.thread == step.thread)?).ok()?;
            counterparts.push((last_issued(&mapped)?.0, last_issued(&own)?));
        }
        if index < stretch.start {
            start = own.position();
        }
    }
    let mut races = stretch.races.clone();
    for Access { site, event, .. } in races.as_flattened_mut() {
        let &(_, (counterpart, pc)) = counterparts.iter().find(|(mapped, _)| mapped == event)?;
        *site = Site::of(own.program(), counterpart.thread, pc);
        *event = counterpart;
    }
    Some(Stretch { races, run: own.steps().to_vec(), start })
}
