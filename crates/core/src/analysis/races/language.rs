//! Data races as a language defines them: two conflicting accesses, not both atomic, that its
//! happens-before does not order. Its machine finds those itself, in any run that the model allows.

use alloc::rc::Rc;

use super::{Access, Race};
use crate::analysis::Site;
use crate::analysis::inquiry::{Hunt, Meter};
use crate::explore::Bound;
use crate::machine::{Fact, Fault};
use crate::model::Model;
use crate::program::{Program, TrapClass};
use crate::run::Run;

pub(in crate::analysis) async fn hunt(meter: &Meter, program: &Rc<Program>, model: Model) -> Hunt {
    meter.hunt(meter.begin(program, model), |_| false, |fault: Fault| fault.trap.class() == TrapClass::Race).await
}

pub(super) async fn find(meter: &Meter, program: &Rc<Program>, model: Model) -> Result<Option<Race>, Bound> {
    let hunt = hunt(meter, program, model).await;
    hunt.verdict()?;
    Ok(hunt.run().map(|steps| {
        let mut run = Run::new(program, model);
        run.replay(&steps).expect("a search's run replays");
        let accesses = racing_accesses(&run).expect("a run to a data race reports its two accesses");
        Race { accesses, model, run: steps }
    }))
}

fn racing_accesses(run: &Run) -> Option<[Access; 2]> {
    let execution = run.execution();
    let access = |id| {
        let event = execution.event(id)?;
        let site = Site::of(run.program(), id.thread, event.pc?);
        Some(Access { site, event: id, location: event.location?, writes: event.written.is_some() })
    };
    (0..run.position()).flat_map(|index| run.facts(index)).find_map(|fact| match *fact {
        Fact::Raced { earlier, later } => Some([access(earlier)?, access(later)?]),
        _ => None,
    })
}
