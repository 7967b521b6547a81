//! The ways in which a run goes wrong: a fault, a deadlock or a hang.

use fencepost_core::execution::describe_fault;
use fencepost_core::explore::{Spin, Witness};
use fencepost_core::machine::Fault;
use fencepost_core::program::{Trap, TrapClass};
use fencepost_core::{Program, Search};
use serde::{Deserialize, Serialize};

use super::{Place, Verdict, race, waiting};
use crate::subject::Subject;
use crate::trace::Trace;
use crate::words::sentence;

/// What goes wrong in a run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cause {
    Fault(Fault),
    Deadlock,
    Hang(Vec<Spin>),
}

impl Cause {
    /// All that a search has found so far, each with its run: the faults, the deadlocks, then the hangs.
    pub fn all(search: &Search) -> Vec<(Cause, Witness)> {
        let faults = search.faults().into_iter().map(|(fault, witness)| (Cause::Fault(fault), witness));
        let deadlocks = search.deadlocks().into_iter().map(|witness| (Cause::Deadlock, witness));
        let hangs = search.hangs().into_iter().map(|hang| (Cause::Hang(hang.spins), hang.witness));
        faults.chain(deadlocks).chain(hangs).collect()
    }

    pub fn verdict(&self) -> Verdict {
        match self {
            Cause::Fault(fault) => match fault.trap.class() {
                TrapClass::Race => Verdict::Race,
                TrapClass::Memory => Verdict::Memory,
                TrapClass::Abort => Verdict::Assertion,
            },
            Cause::Deadlock => Verdict::Deadlock,
            Cause::Hang(_) => Verdict::Hang,
        }
    }

    /// Its `kind` in JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Cause::Fault(fault) => fault.trap.name(),
            Cause::Deadlock | Cause::Hang(_) => self.verdict().name(),
        }
    }

    /// Whether it leaves the whole program with no meaning. A processor gives even a bad access one: it traps.
    pub fn is_undefined_on(&self, subject: &Subject) -> bool {
        matches!(self.verdict(), Verdict::Race | Verdict::Memory) && subject.model().descriptor().is_language
    }
}

/// Something that can go wrong, with its words and a run that shows it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Failure {
    pub cause: Cause,
    pub witness: Witness,
    /// What happened, as a clause.
    pub summary: String,
    /// For a data race, what would have ordered its accesses: a sentence without its full stop.
    pub missing_edge: Option<String>,
    /// The statements that the summary names, the one most to blame first.
    pub places: Vec<Place>,
}

impl Failure {
    /// Words what a search of the subject has found.
    pub fn new(subject: &Subject, search: &Search, cause: Cause, witness: Witness) -> Failure {
        let program = subject.program();
        let trace = || Trace::of(subject, search, witness);
        let mut missing_edge = None;
        let (summary, places) = match &cause {
            &Cause::Fault(fault) => {
                let mut places = vec![Place::of(program, fault.thread, fault.pc)];
                if let Trap::DataRace { thread, pc, .. } = fault.trap {
                    places.push(Place::of(program, thread, pc));
                    missing_edge = race::missing_edge(&trace().run, fault);
                }
                (describe_fault(program, fault), places)
            }
            Cause::Deadlock => waiting::describe("deadlock", &trace(), &[]),
            Cause::Hang(spins) => waiting::describe("hang", &trace(), spins),
        };
        Failure { cause, witness, summary, missing_edge, places }
    }

    /// All that is said of it, to follow a comma. It has no last full stop.
    pub fn message(&self) -> String {
        self.missing_edge.as_ref().map_or_else(|| self.summary.clone(), |edge| format!("{}. {edge}", self.summary))
    }

    /// The summary, as a sentence.
    pub fn sentence(&self) -> String {
        standing_alone(&self.summary)
    }

    /// All that is said of it, as sentences.
    pub fn sentences(&self) -> String {
        standing_alone(&self.message())
    }
}

/// A fault, in a sentence.
pub fn fault_sentence(program: &Program, fault: Fault) -> String {
    standing_alone(&describe_fault(program, fault))
}

/// A clause that starts with a thread's name keeps it as it was written, with no capital.
fn standing_alone(clause: &str) -> String {
    if clause.starts_with("there is ") { sentence(clause) } else { format!("{clause}.") }
}

/// The failures of a search. Wording one may replay its run, so only the first few are worded.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Failures {
    /// In the order of [`Cause::all`]. The gravest is always among them.
    pub listed: Vec<Failure>,
    /// How many there are in all.
    pub count: usize,
    /// Whether one of them is undefined behaviour.
    pub is_undefined: bool,
    /// Whether one of them is a hang.
    pub can_hang: bool,
}

impl Failures {
    pub fn of(subject: &Subject, search: &Search, most_listed: usize) -> Failures {
        let mut failures = Failures::default();
        failures.update(subject, search, most_listed);
        failures
    }

    /// Takes in what the same search has found since, and words nothing twice.
    pub fn update(&mut self, subject: &Subject, search: &Search, most_listed: usize) {
        let found = Cause::all(search);
        self.count = found.len();
        self.is_undefined = found.iter().any(|(cause, _)| cause.is_undefined_on(subject));
        self.can_hang = found.iter().any(|(cause, _)| cause.verdict() == Verdict::Hang);

        // The gravest get the room, and are then put back in the order found.
        let mut chosen: Vec<_> = found.into_iter().enumerate().collect();
        chosen.sort_by_key(|(_, (cause, _))| cause.verdict());
        chosen.truncate(most_listed);
        chosen.sort_by_key(|&(index, _)| index);

        let word = |(_, (cause, witness))| {
            let worded = self.listed.iter().find(|failure| failure.witness == witness && failure.cause == cause);
            worded.cloned().unwrap_or_else(|| Failure::new(subject, search, cause, witness))
        };
        self.listed = chosen.into_iter().map(word).collect();
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The first of those that decide the verdict.
    pub fn gravest(&self) -> Option<&Failure> {
        self.listed.iter().min_by_key(|failure| failure.cause.verdict())
    }

    /// How many there was no room for.
    pub fn unlisted(&self) -> usize {
        self.count - self.listed.len()
    }
}
