//! The final states that can still be reached from a point in a run.

use fencepost_answers::verdict::present_hang;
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

/// What lies ahead of a run. Nothing is known until the search is complete.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct Prospect {
    /// How many final states it can reach.
    pub outcomes: Option<usize>,
    /// The loops that it can no longer leave, in a sentence.
    pub hang: Option<String>,
}

pub struct Reaching {
    run: Run,
    search: Search,
}

impl Job for Reach {
    const KIND: &'static str = "reach";
    const IS_IN_FIRST_LOAD: bool = true;
    type Task = Reaching;

    fn start(self) -> Result<Reaching, String> {
        let mut run = Run::new(&parse(&self.setup.source)?, self.setup.model);
        run.replay(&self.steps).map_err(|error| error.to_string())?;
        Ok(Reaching { search: run.search_from_here(within(500)), run })
    }
}

impl Task for Reaching {
    type Report = Prospect;
    type Question = Vec<Vec<Value>>;
    /// Those of the question's states that are proved out of reach.
    type Answer = Vec<Vec<Value>>;

    fn advance(&mut self) -> bool {
        self.search.advance(BUDGET)
    }

    fn report(&mut self) -> Prospect {
        if self.search.bound().is_some() {
            return Prospect::default();
        }
        Prospect { outcomes: Some(self.search.outcomes_from(0).len()), hang: present_hang(&self.run, &self.search) }
    }

    fn answer(&mut self, mut states: Vec<Vec<Value>>) -> Vec<Vec<Value>> {
        states.retain(|values| reaches(&self.search, values) == Some(false));
        states
    }
}
