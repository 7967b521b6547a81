//! One program's final states on many models at once.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

use fencepost_answers::portability::{Behaviour, HiddenOnX86, has_orderings};
use fencepost_answers::subject::{Refusal, Subject};
use fencepost_answers::verdict::{Cause, Verdict};
use fencepost_core::{Bound, Model, Program, Search, Value};
use serde::{Deserialize, Serialize};

use super::{BUDGET, parse, within};
use crate::host::now;
use crate::worker::{Job, Task};

/// The memory for each model's search, in megabytes. All of them may be under way at once.
const MEGABYTES: usize = 64;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    pub source: String,
    /// At most 64.
    pub models: Vec<Model>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    /// One for each model.
    pub tallies: Vec<Tally>,
    /// How many final states they have between them.
    pub outcomes: usize,
    /// For a program with orderings, what the language allows and x86 hides.
    pub hidden: Option<HiddenOnX86>,
}

/// What one model's search has come to.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub ending: Option<Ending>,
    pub outcomes: usize,
    /// Each way in which a run can go wrong.
    pub failures: BTreeSet<Verdict>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Ending {
    Complete,
    Bounded(Bound),
    Refused(Refusal),
}

/// A final state that some model reaches.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    pub values: Vec<Value>,
    pub is_asked_for: bool,
    /// A bit for each model that reaches it.
    pub models: u64,
    /// A bit for each model that is proved not to. A report may be newer than this, so it cannot tell.
    pub ruled_out: u64,
}

struct Lane {
    model: Model,
    /// None before its first turn, and again once it has ended.
    search: Option<Search>,
    tally: Tally,
    milliseconds: f64,
}

pub struct Filling {
    program: Rc<Program>,
    lanes: Vec<Lane>,
    /// Keyed so that the states that the condition asks for come first.
    columns: BTreeMap<(bool, Vec<Value>), u64>,
}

impl Job for Grid {
    const KIND: &'static str = "grid";
    type Task = Filling;

    fn start(self) -> Result<Filling, String> {
        let program = parse(&self.source)?;
        let lane = |model: Model| {
            let ending = Subject::new(&program, model).err().map(Ending::Refused);
            Lane { model, search: None, tally: Tally { ending, ..Tally::default() }, milliseconds: 0.0 }
        };
        Ok(Filling { lanes: self.models.into_iter().map(lane).collect(), program, columns: BTreeMap::new() })
    }
}

impl Lane {
    fn end(&mut self, bound: Option<Bound>) {
        self.note_failures();
        self.search = None;
        self.tally.ending.get_or_insert(bound.map_or(Ending::Complete, Ending::Bounded));
    }

    fn note_failures(&mut self) {
        if let Some(search) = &self.search {
            self.tally.failures = Cause::all(search).iter().map(|(cause, _)| cause.verdict()).collect();
        }
    }
}

impl Filling {
    /// A failure comes before a final state. With a condition, only the states that it asks for count.
    fn hidden_on_x86(&self) -> Option<HiddenOnX86> {
        if !has_orderings(&self.program) {
            return None;
        }
        let failures: BTreeSet<_> = self.lanes.iter().flat_map(|lane| &lane.tally.failures).copied().collect();
        let states = self.columns.keys().filter(|(is_other, _)| !is_other || self.program.condition.is_none());
        let states = states.map(|(_, values)| Behaviour::FinalState(values.clone()));
        HiddenOnX86::find(failures.into_iter().map(Behaviour::Failure).chain(states), |model, behaviour| {
            self.shows(model, behaviour)
        })
    }

    /// Whether a model has a behaviour; none while that is not known.
    fn shows(&self, model: Model, behaviour: &Behaviour) -> Option<bool> {
        let index = self.lanes.iter().position(|lane| lane.model == model)?;
        let tally = &self.lanes[index].tally;
        let is_found = match behaviour {
            Behaviour::Failure(verdict) => tally.failures.contains(verdict),
            Behaviour::FinalState(values) => self
                .columns
                .get(&column_key(&self.program, values.clone()))
                .is_some_and(|models| models & 1 << index != 0),
        };
        (is_found || tally.ending == Some(Ending::Complete)).then_some(is_found)
    }
}

fn column_key(program: &Program, values: Vec<Value>) -> (bool, Vec<Value>) {
    let is_asked_for = program.condition.as_ref().is_some_and(|condition| condition.is_witnessed_by(&values));
    (!is_asked_for, values)
}

impl Task for Filling {
    type Report = Report;
    type Question = Range<usize>;
    type Answer = Vec<Column>;

    /// The model that has had least time goes next, so a slow one holds up no other.
    fn advance(&mut self) -> bool {
        let unfinished = self.lanes.iter_mut().enumerate().filter(|(_, lane)| lane.tally.ending.is_none());
        let Some((index, lane)) =
            unfinished.min_by(|(_, one), (_, other)| one.milliseconds.total_cmp(&other.milliseconds))
        else {
            return true;
        };
        let started = now();
        let search = lane.search.get_or_insert_with(|| Search::new(&self.program, lane.model, within(MEGABYTES)));
        let is_over = search.advance(BUDGET);
        for outcome in search.outcomes_from(lane.tally.outcomes) {
            *self.columns.entry(column_key(&self.program, outcome.values)).or_default() |= 1 << index;
            lane.tally.outcomes += 1;
        }
        if is_over {
            let bound = search.bound();
            lane.end(bound);
        }
        lane.milliseconds += now() - started;
        false
    }

    fn stop(&mut self) {
        self.lanes.iter_mut().for_each(|lane| lane.end(Some(Bound::Stopped)));
    }

    fn report(&mut self) -> Report {
        self.lanes.iter_mut().for_each(Lane::note_failures);
        Report {
            tallies: self.lanes.iter().map(|lane| lane.tally.clone()).collect(),
            outcomes: self.columns.len(),
            hidden: self.hidden_on_x86(),
        }
    }

    fn answer(&mut self, range: Range<usize>) -> Vec<Column> {
        let complete = self.lanes.iter().enumerate().filter(|(_, lane)| lane.tally.ending == Some(Ending::Complete));
        let complete: u64 = complete.map(|(index, _)| 1 << index).sum();
        let column = |((is_other, values), &models): (&(bool, Vec<Value>), &u64)| Column {
            values: values.clone(),
            is_asked_for: !is_other,
            models,
            ruled_out: complete & !models,
        };
        self.columns.iter().skip(range.start).take(range.len()).map(column).collect()
    }
}
