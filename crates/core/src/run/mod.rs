//! A run stepped by hand, with undo and redo.

mod moment;

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use self::moment::Moment;
use crate::execution::{Execution, Graph, Narration, narrate};
use crate::explore::{Limits, Options, Search};
use crate::machine::{Caption, Fact, Log, Machine, Progress, Status, Step};
use crate::model::{Model, WithMachine};
use crate::program::{Pc, Program, ThreadId, Value};

/// A step that can be taken now, or that waits for something.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Offer {
    /// The step.
    pub step: Step,
    /// Its words.
    pub caption: Caption,
    /// What it waits for; none if it is enabled.
    pub blocked: Option<String>,
}

/// The machine cannot take this step in this state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NotEnabled(pub Step);

impl fmt::Display for NotEnabled {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "thread {} cannot {} here", self.0.thread, self.0.action.name())
    }
}

impl core::error::Error for NotEnabled {}

/// A state, and what the step into it did.
struct Frame {
    moment: Box<dyn Moment>,
    facts: Vec<Fact>,
}

/// A sequence of steps, and a position in it. Everything that it tells is of that position. Copies
/// share their states, so they are cheap.
#[derive(Clone)]
pub struct Run {
    /// One more than there are steps: the first is the start.
    frames: Vec<Rc<Frame>>,
    steps: Vec<Step>,
    position: usize,
}

/// Runs are equal when one is a copy of the other, and neither has moved.
impl PartialEq for Run {
    fn eq(&self, other: &Run) -> bool {
        Rc::ptr_eq(&self.frames[0], &other.frames[0]) && self.position == other.position && self.steps == other.steps
    }
}

impl fmt::Debug for Run {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Run").field("steps", &self.steps).field("position", &self.position).finish()
    }
}

impl Run {
    /// A program on a model, before any step. Ask [`Model::refusal`] first.
    pub fn new(program: &Rc<Program>, model: Model) -> Run {
        struct Begin;
        impl WithMachine for Begin {
            type Output = Run;

            fn with<M: Machine + 'static>(self, build: impl Fn(Option<Limits>) -> M + 'static) -> Run {
                Run::starting_at(moment::start(build))
            }
        }
        model.dispatch(program, Begin)
    }

    /// A machine of your own, before any step.
    pub fn on<M: Machine + Clone + 'static>(machine: M) -> Run {
        Run::starting_at(moment::start(move |_| machine.clone()))
    }

    fn starting_at(moment: Box<dyn Moment>) -> Run {
        Run { frames: vec![Rc::new(Frame { moment, facts: Vec::new() })], steps: Vec::new(), position: 0 }
    }

    fn now(&self) -> &dyn Moment {
        &*self.frames[self.position].moment
    }

    /// The program that is being run.
    pub fn program(&self) -> &Program {
        self.now().program()
    }

    /// Every step of the run, those after the position too.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// How many of the steps have been taken.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Undoes or redoes steps, until `position` of them are taken or there are no more.
    pub fn seek(&mut self, position: usize) {
        self.position = position.min(self.steps.len());
    }

    /// The steps that can be taken now.
    pub fn enabled(&self) -> Vec<Step> {
        self.now().steps()
    }

    /// The steps that can be taken now, then those that wait for something.
    pub fn offers(&self) -> Vec<Offer> {
        let enabled = self.enabled().into_iter().map(|step| (step, None));
        let blocked = self.now().blocked().into_iter().map(|(step, reason)| (step, Some(reason)));
        enabled
            .chain(blocked)
            .map(|(step, blocked)| Offer { step, caption: self.now().caption(step), blocked })
            .collect()
    }

    /// Takes a step. Unless it is the one that came next, the steps after the position are dropped.
    pub fn take(&mut self, step: Step) -> Result<(), NotEnabled> {
        if self.steps.get(self.position) != Some(&step) {
            if !self.enabled().contains(&step) {
                return Err(NotEnabled(step));
            }
            let mut log = Log::recording();
            let moment = self.now().after(step, &mut log);
            self.frames.truncate(self.position + 1);
            self.frames.push(Rc::new(Frame { moment, facts: log.facts.unwrap_or_default() }));
            self.steps.truncate(self.position);
            self.steps.push(step);
        }
        self.position += 1;
        Ok(())
    }

    /// Takes steps in turn, and stops at the first that is not enabled.
    pub fn replay(&mut self, steps: &[Step]) -> Result<(), NotEnabled> {
        steps.iter().try_for_each(|&step| self.take(step))
    }

    /// Whether the run is over, and how.
    pub fn status(&self) -> Status {
        self.now().status()
    }

    /// The final state, if the run is in one.
    pub fn outcome(&self) -> Option<Vec<Value>> {
        let values = self.program().observed.iter().map(|&observed| self.now().final_value(observed));
        (self.status() == Status::Final).then(|| values.collect())
    }

    /// Where a thread has got to.
    pub fn progress(&self, thread: ThreadId) -> Progress {
        self.now().progress(thread)
    }

    /// The parts of the machine, if its family describes them with a `T`.
    pub fn picture<T: 'static>(&self) -> Option<T> {
        self.now().picture().downcast().ok().map(|picture| *picture)
    }

    /// A search of what can still happen. Its runs start at the position.
    pub fn search_from_here(&self, options: Options) -> Search {
        self.now().search(options)
    }

    /// What the step at `index` in [`Run::steps`] did.
    pub fn facts(&self, index: usize) -> &[Fact] {
        self.frames.get(index + 1).map_or(&[], |frame| &frame.facts)
    }

    /// What the steps taken did.
    #[doc(hidden)]
    pub fn execution(&self) -> Execution {
        let mut execution = Execution::new(self.program(), self.now().release_sequence());
        (0..self.position).flat_map(|index| self.facts(index)).for_each(|fact| execution.add(fact));
        execution
    }

    /// The graph of the steps taken.
    #[doc(hidden)]
    pub fn graph(&self) -> Graph {
        Graph::of(self.program(), &self.execution())
    }

    /// A sentence for each of [`Run::steps`], those after the position too.
    #[doc(hidden)]
    pub fn narration(&self) -> Vec<Narration> {
        self.narration_without(&[]).into_iter().flatten().collect()
    }

    /// The same, with none for a step that concerns only the `hidden` instructions.
    #[doc(hidden)]
    pub fn narration_without(&self, hidden: &[(ThreadId, Pc)]) -> Vec<Option<Narration>> {
        let mut execution = Execution::new(self.program(), self.now().release_sequence());
        let narration = |(index, &step): (usize, &Step)| {
            let caption = self.frames[index].moment.caption(step);
            let sentence = narrate(self.program(), &mut execution, step.thread, self.facts(index), hidden)?;
            Some(Narration { thread: step.thread, sentence, rule: caption.rule, automatic: caption.automatic })
        };
        self.steps.iter().enumerate().map(narration).collect()
    }
}
