//! Every final state on the chosen model, checked against SC.

use fencepost_answers::subject::Subject;
use fencepost_answers::verdict::{Failures, Row, Summary};
use fencepost_core::explore::Witness;
use fencepost_core::{Model, Options, Search, Step, Value};
use serde::{Deserialize, Serialize};

use super::{BUDGET, Setup, parse, reaches, within};
use crate::worker::{Job, Task};

/// How many failures the verdict lists.
const MOST_FAILURES: usize = 8;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Explore(pub Setup);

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
    subject: Subject,
    chosen: Search,
    /// None if the chosen model is SC.
    sc: Option<Search>,
    /// The final states of `chosen`, as of the latest report or answer.
    rows: Vec<Row>,
    failures: Failures,
    is_sorted: bool,
    is_over: bool,
    has_reported_end: bool,
}

impl Job for Explore {
    const KIND: &'static str = "explore";
    const IS_IN_FIRST_LOAD: bool = true;
    type Task = Exploration;

    fn start(self) -> Result<Exploration, String> {
        let program = parse(&self.0.source)?;
        let subject = Subject::new(&program, self.0.model).map_err(|refusal| refusal.cause)?;
        let chosen = subject.search(Options::default());
        let sc = (self.0.model != Model::SC).then(|| Search::new(&program, Model::SC, within(500)));
        Ok(Exploration {
            subject,
            failures: Failures::default(),
            chosen,
            sc,
            rows: Vec::new(),
            is_sorted: true,
            is_over: false,
            has_reported_end: false,
        })
    }
}

impl Exploration {
    fn sc(&self) -> &Search {
        self.sc.as_ref().unwrap_or(&self.chosen)
    }

    /// Takes in what the two searches have found since the last time.
    fn catch_up(&mut self) {
        for outcome in self.chosen.outcomes_from(self.rows.len()) {
            let is_asked_for = self
                .subject
                .program()
                .condition
                .as_ref()
                .is_some_and(|condition| condition.is_witnessed_by(&outcome.values));
            self.rows.push(Row { values: outcome.values, witness: outcome.witness, is_asked_for, on_sc: None });
            self.is_sorted = false;
        }
        let sc = self.sc.as_ref().unwrap_or(&self.chosen);
        if sc.outcomes_from(0).len() > 0 || sc.bound().is_none() {
            self.rows.iter_mut().filter(|row| row.on_sc.is_none()).for_each(|row| row.on_sc = reaches(sc, &row.values));
        }
    }

    fn rows(&self, filter: Filter) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(move |row| match filter {
            Filter::All => true,
            Filter::Weak => row.on_sc == Some(false),
            Filter::AskedFor => row.is_asked_for,
        })
    }

    /// One that SC allows comes first, so that the model is not blamed for what any model does.
    fn example(&self) -> Option<Row> {
        let filter = if self.subject.program().condition.is_some() { Filter::AskedFor } else { Filter::Weak };
        self.rows(filter).min_by_key(|row| (row.on_sc != Some(true), &row.values)).cloned()
    }
}

impl Task for Exploration {
    type Report = Summary;
    type Question = Question;
    type Answer = Answer;

    /// SC gets a small share until the chosen model is done, to keep the verdict near the speed of its own search.
    fn advance(&mut self) -> bool {
        self.is_over = self.chosen.advance(4 * BUDGET);
        let share = if self.is_over { 4 * BUDGET } else { BUDGET / 8 };
        self.sc.as_mut().is_none_or(|sc| sc.advance(share)) && self.is_over
    }

    fn has_news(&self) -> bool {
        self.is_over && !self.has_reported_end
    }

    fn stop(&mut self) {
        self.is_over = true;
    }

    fn report(&mut self) -> Summary {
        self.catch_up();
        self.failures.update(&self.subject, &self.chosen, MOST_FAILURES);
        self.has_reported_end = self.is_over;
        Summary {
            is_over: self.is_over,
            bound: self.chosen.bound(),
            states: self.chosen.states(),
            outcomes: self.rows.len(),
            asked_for: self.rows(Filter::AskedFor).count(),
            weak: self.sc().bound().is_none().then(|| self.rows(Filter::Weak).count()),
            example: self.example(),
            failures: self.failures.clone(),
        }
    }

    fn answer(&mut self, question: Question) -> Answer {
        match question {
            Question::Rows { filter, skip, take } => {
                self.catch_up();
                if !std::mem::replace(&mut self.is_sorted, true) {
                    self.rows.sort_by(|one, other| one.values.cmp(&other.values));
                }
                Answer::Rows(self.rows(filter).skip(skip).take(take).cloned().collect())
            }
            Question::RunOf(witness) => Answer::Run(self.chosen.steps_to(witness)),
            Question::RunTo(values) => {
                Answer::Run(self.chosen.witness_of(&values).and_then(|witness| self.chosen.steps_to(witness)))
            }
        }
    }
}
