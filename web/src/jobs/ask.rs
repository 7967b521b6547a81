//! The questions beyond "what can happen": expectations, why not, races, repair and comparison.

use fencepost_answers::compare::{Comparison, compare};
use fencepost_answers::models::NamedModel;
use fencepost_answers::races::{Races, races};
use fencepost_answers::repair::{Fix, fix};
use fencepost_answers::subject::Subject;
use fencepost_answers::why::{Expectations, WhyNot, expect, why_not};
use fencepost_core::analysis::compare::Reach;
use fencepost_core::analysis::expect::Expectation;
use fencepost_core::analysis::fix::Goal;
use fencepost_core::analysis::{Effort, Inquiry};
use fencepost_core::{Model, Value};
use serde::{Deserialize, Serialize};

use super::{BUDGET, Setup, parse, within};
use crate::worker::{Job, Task};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Ask {
    Expect(Setup, Expectation),
    /// About this final state, or else the program's condition.
    WhyNot(Setup, Option<Vec<Value>>),
    Races(Setup),
    Fix(Setup, Goal),
    /// Each model comes with its name.
    Compare([(String, Model); 2], Reach),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Found {
    Expectations(Expectations),
    WhyNot(WhyNot),
    Races(Box<Races>),
    Fix(Fix),
    Comparison(Comparison),
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub effort: Effort,
    /// None until the work has ended or been stopped.
    pub found: Option<Found>,
}

/// An [`Inquiry`], whatever it finds.
trait Pending {
    fn advance(&mut self) -> (bool, Effort);
    fn stop(self: Box<Self>) -> Found;
}

impl<T: 'static> Pending for (Inquiry<T>, fn(T) -> Found) {
    fn advance(&mut self) -> (bool, Effort) {
        (self.0.advance(4 * BUDGET), self.0.effort())
    }

    fn stop(self: Box<Self>) -> Found {
        self.1(self.0.stop())
    }
}

fn pending<T: 'static>(inquiry: Inquiry<T>, wrap: fn(T) -> Found) -> Box<dyn Pending> {
    Box::new((inquiry, wrap))
}

fn subject(setup: &Setup) -> Result<Subject, String> {
    Subject::new(&parse(&setup.source)?, setup.model).map_err(|refusal| refusal.cause)
}

pub struct Asking {
    pending: Option<Box<dyn Pending>>,
    progress: Progress,
}

impl Job for Ask {
    const KIND: &'static str = "ask";
    type Task = Asking;

    fn start(self) -> Result<Asking, String> {
        let options = within(500);
        let pending = match self {
            Ask::Expect(setup, expected) => {
                pending(expect(&parse(&setup.source)?, setup.model, expected, options), Found::Expectations)
            }
            Ask::WhyNot(setup, state) => {
                let model = NamedModel::of(setup.model);
                pending(
                    why_not(&setup.source, &parse(&setup.source)?, &model, state.as_deref(), options),
                    Found::WhyNot,
                )
            }
            Ask::Races(setup) => pending(races(&subject(&setup)?, options), |races| Found::Races(Box::new(races))),
            Ask::Fix(setup, goal) => pending(fix(&setup.source, &subject(&setup)?, goal, options), Found::Fix),
            Ask::Compare(models, reach) => {
                let [one, other] = models.map(|(name, model)| NamedModel { name, ..NamedModel::of(model) });
                pending(compare(&one, &other, reach, options), Found::Comparison)
            }
        };
        Ok(Asking { pending: Some(pending), progress: Progress::default() })
    }
}

impl Task for Asking {
    type Report = Progress;
    type Question = ();
    type Answer = ();

    fn advance(&mut self) -> bool {
        let is_over;
        (is_over, self.progress.effort) =
            self.pending.as_mut().map_or((true, self.progress.effort), |pending| pending.advance());
        if is_over {
            self.stop();
        }
        is_over
    }

    fn stop(&mut self) {
        if let Some(pending) = self.pending.take() {
            self.progress.found = Some(pending.stop());
        }
    }

    fn report(&mut self) -> Progress {
        Progress { effort: self.progress.effort, found: self.progress.found.clone() }
    }

    fn answer(&mut self, (): ()) {}
}
