//! Every final state on the chosen model, held against SC.

use std::rc::Rc;

use fencepost_core::explore::Witness;
use fencepost_core::machine::Fault;
use fencepost_core::{Bound, Model, Options, Program, Search, Step, Value};
use serde::{Deserialize, Serialize};

use super::{Setup, Sorted, parse, within};
use crate::worker::{Job, Task};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Explore(pub Setup);

/// What the verdict is made from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    /// Whether the search has ended, completely or not. The comparison with SC may still go on.
    pub is_over: bool,
    /// Why there may be more to find.
    pub bound: Option<Bound>,
    pub states: usize,
    pub outcomes: usize,
    /// How many meet an `exists`, or break a `forbidden` or a `forall`.
    pub asked_for: usize,
    /// How many SC forbids, once that is known.
    pub weak: Option<usize>,
    /// The final state most worth showing.
    pub example: Option<Row>,
    pub deadlocks: Vec<Witness>,
    pub faults: Vec<(Fault, Witness)>,
}

/// A final state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub values: Vec<Value>,
    pub witness: Witness,
    pub is_asked_for: bool,
    /// Whether SC allows it, once that is known.
    pub on_sc: Option<bool>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Filter {
    #[default]
    All,
    Weak,
    AskedFor,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Question {
    Rows { filter: Filter, skip: usize, take: usize },
    RunOf(Witness),
    RunTo(Vec<Value>),
}

#[derive(PartialEq, Serialize, Deserialize)]
pub enum Answer {
    Rows(Vec<Row>),
    /// None if the search has found no such run.
    Run(Option<Vec<Step>>),
}

pub struct Exploration {
    program: Rc<Program>,
    chosen: Sorted,
    /// None if the chosen model is SC.
    sc: Option<Sorted>,
    is_stopped: bool,
}

impl Job for Explore {
    const KIND: &'static str = "explore";
    type Task = Exploration;

    fn start(self) -> Result<Exploration, String> {
        let (program, model) = (parse(&self.0.source)?, self.0.model);
        let chosen = Sorted::new(Search::new(&program, model, Options::default()));
        let sc = (model != Model::SC).then(|| Sorted::new(Search::new(&program, Model::SC, within(500))));
        Ok(Exploration { program, chosen, sc, is_stopped: false })
    }
}

impl Exploration {
    fn sc(&self) -> &Sorted {
        self.sc.as_ref().unwrap_or(&self.chosen)
    }

    fn states(&self, filter: Filter) -> impl Iterator<Item = (&Vec<Value>, &Witness)> {
        self.chosen.outcomes.iter().filter(move |(values, _)| match filter {
            Filter::All => true,
            Filter::Weak => self.sc().reaches(values) == Some(false),
            Filter::AskedFor => self.is_asked_for(values),
        })
    }

    fn is_asked_for(&self, values: &[Value]) -> bool {
        self.program.condition.as_ref().is_some_and(|condition| condition.is_witnessed_by(values))
    }

    fn row(&self, (values, &witness): (&Vec<Value>, &Witness)) -> Row {
        Row {
            values: values.clone(),
            witness,
            is_asked_for: self.is_asked_for(values),
            on_sc: self.sc().reaches(values),
        }
    }

    /// One that SC allows comes first, so that the model is not blamed for what any model does.
    fn example(&self) -> Option<Row> {
        let example = match self.program.condition {
            Some(_) => self.states(Filter::AskedFor).min_by_key(|(values, _)| self.sc().reaches(values) != Some(true)),
            None => self.states(Filter::Weak).next(),
        };
        example.map(|state| self.row(state))
    }
}

impl Task for Exploration {
    type Report = Summary;
    type Question = Question;
    type Answer = Answer;

    /// SC takes every eighth turn or so, to keep the verdict near the speed of its own search.
    fn advance(&mut self) -> bool {
        let is_over = (0..8).any(|_| self.chosen.advance());
        self.sc.as_mut().is_none_or(Sorted::advance) && is_over
    }

    fn stop(&mut self) {
        self.is_stopped = true;
    }

    fn report(&mut self) -> Summary {
        let search = &self.chosen.search;
        Summary {
            is_over: self.chosen.is_over || self.is_stopped,
            bound: search.bound(),
            states: search.states(),
            outcomes: self.chosen.outcomes.len(),
            asked_for: self.states(Filter::AskedFor).count(),
            weak: self.sc().search.bound().is_none().then(|| self.states(Filter::Weak).count()),
            example: self.example(),
            deadlocks: search.deadlocks(),
            faults: search.faults(),
        }
    }

    fn answer(&mut self, question: Question) -> Answer {
        let Sorted { search, outcomes, .. } = &self.chosen;
        match question {
            Question::Rows { filter, skip, take } => {
                Answer::Rows(self.states(filter).skip(skip).take(take).map(|state| self.row(state)).collect())
            }
            Question::RunOf(witness) => Answer::Run(search.steps_to(witness)),
            Question::RunTo(values) => Answer::Run(outcomes.get(&values).and_then(|&witness| search.steps_to(witness))),
        }
    }
}
