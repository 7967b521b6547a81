//! A machine with its state's type hidden, so that one `Run` serves every model.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;

use crate::explore::{Limits, Options, Search};
use crate::machine::{Caption, Log, Machine, Progress, ReleaseSequence, Status, Step};
use crate::program::{Observed, Program, ThreadId, Value};

/// A machine in one state.
pub(super) trait Moment {
    fn program(&self) -> &Program;
    fn steps(&self) -> Vec<Step>;
    fn blocked(&self) -> Vec<(Step, String)>;
    fn caption(&self, step: Step) -> Caption;
    fn after(&self, step: Step, log: &mut Log) -> Box<dyn Moment>;
    fn status(&self) -> Status;
    fn final_value(&self, observed: Observed) -> Value;
    fn progress(&self, thread: ThreadId) -> Progress;
    fn picture(&self) -> Box<dyn Any>;
    fn release_sequence(&self) -> Option<ReleaseSequence>;
    fn search(&self, options: Options) -> Search;
}

struct Setup<M> {
    machine: M,
    build: Box<dyn Fn(Option<Limits>) -> M>,
}

struct Typed<M: Machine> {
    setup: Rc<Setup<M>>,
    state: M::State,
}

pub(super) fn start<M: Machine + 'static>(build: impl Fn(Option<Limits>) -> M + 'static) -> Box<dyn Moment> {
    let machine = build(None);
    Box::new(Typed { state: machine.start(), setup: Rc::new(Setup { machine, build: Box::new(build) }) })
}

impl<M: Machine + 'static> Moment for Typed<M> {
    fn program(&self) -> &Program {
        self.setup.machine.program()
    }

    fn steps(&self) -> Vec<Step> {
        let mut steps = Vec::new();
        self.setup.machine.steps(&self.state, &mut steps);
        steps
    }

    fn blocked(&self) -> Vec<(Step, String)> {
        self.setup.machine.blocked(&self.state)
    }

    fn caption(&self, step: Step) -> Caption {
        self.setup.machine.caption(&self.state, step)
    }

    fn after(&self, step: Step, log: &mut Log) -> Box<dyn Moment> {
        let mut state = self.state.clone();
        self.setup.machine.apply(&mut state, step, log);
        Box::new(Typed { setup: Rc::clone(&self.setup), state })
    }

    fn status(&self) -> Status {
        self.setup.machine.status(&self.state)
    }

    fn final_value(&self, observed: Observed) -> Value {
        self.setup.machine.final_value(&self.state, observed)
    }

    fn progress(&self, thread: ThreadId) -> Progress {
        self.setup.machine.progress(&self.state, thread)
    }

    fn picture(&self) -> Box<dyn Any> {
        self.setup.machine.picture(&self.state)
    }

    fn release_sequence(&self) -> Option<ReleaseSequence> {
        self.setup.machine.release_sequence()
    }

    fn search(&self, options: Options) -> Search {
        let setup = Rc::clone(&self.setup);
        let machine = (setup.build)(Some(options.limits));
        Search::from_state(machine, Some(Box::new(move || (setup.build)(None))), self.state.clone(), options)
    }
}
