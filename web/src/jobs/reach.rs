//! The final states that can still be reached from a point in a run.

use fencepost_core::{Run, Search, Step, Value};
use serde::{Deserialize, Serialize};

use super::{BUDGET, Setup, parse, reaches, within};
use crate::worker::{Job, Task};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Reach {
    pub setup: Setup,
    /// The steps to that point.
    pub steps: Vec<Step>,
}

pub struct Reaching(Search);

impl Job for Reach {
    const KIND: &'static str = "reach";
    const IS_IN_FIRST_LOAD: bool = true;
    type Task = Reaching;

    fn start(self) -> Result<Reaching, String> {
        let mut run = Run::new(&parse(&self.setup.source)?, self.setup.model);
        run.replay(&self.steps).map_err(|error| error.to_string())?;
        Ok(Reaching(run.search_from_here(within(500))))
    }
}

impl Task for Reaching {
    /// How many there are, once the search is complete.
    type Report = Option<usize>;
    type Question = Vec<Vec<Value>>;
    /// Those of the question's states that are proved out of reach.
    type Answer = Vec<Vec<Value>>;

    fn advance(&mut self) -> bool {
        self.0.advance(BUDGET)
    }

    fn report(&mut self) -> Option<usize> {
        self.0.bound().is_none().then(|| self.0.outcomes_from(0).len())
    }

    fn answer(&mut self, mut states: Vec<Vec<Value>>) -> Vec<Vec<Value>> {
        states.retain(|values| reaches(&self.0, values) == Some(false));
        states
    }
}
