//! Two conditions on a program's sequentially consistent runs that make weak models safe for it:
//! race freedom (WOMM, Definition 2) and the barrier condition (caches paper, Definitions 8 and 9).

mod barrier;
mod race;
mod watch;

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::site::instructions;
use super::{Inquiry, Site};
use crate::explore::{Bound, Options};
use crate::machine::{EventId, Step};
use crate::program::{Loc, Op, Ordering, Program};

/// One access in a run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Access {
    pub site: Site,
    /// Its node in the run's graph.
    pub event: EventId,
    pub location: Loc,
    pub writes: bool,
}

impl Access {
    /// As "P0's store to x (line 4)".
    fn text(&self, program: &Program) -> String {
        let (thread, what) = (&program.thread(self.site.thread).name, if self.writes { "store to" } else { "load of" });
        format!("{thread}'s {what} {} (line {})", program.location_name(self.location), self.site.line)
    }
}

/// Two conflicting accesses that happens-before does not order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Race {
    pub accesses: [Access; 2],
    /// A run on `sc` whose last two steps they are.
    pub run: Vec<Step>,
}

/// A part of a run with no barrier in it, in which one thread races twice.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stretch {
    /// Each of that thread's two accesses, with an access that it races with.
    pub races: [[Access; 2]; 2],
    /// A run on `sc` that ends with the stretch.
    pub run: Vec<Step>,
    /// The place in the run of the stretch's first step.
    pub start: usize,
}

/// Whether a condition holds of every sequentially consistent run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Verdict<T> {
    /// What breaks it, if something was found.
    pub violation: Option<T>,
    /// Why nothing is known, if nothing was found and the search was cut short.
    pub bound: Option<Bound>,
    pub sentence: String,
    /// What follows from it, and on which models.
    pub guarantee: String,
}

impl<T> Verdict<T> {
    /// Whether the condition is proved.
    pub fn holds(&self) -> bool {
        self.violation.is_none() && self.bound.is_none()
    }

    fn unknown(question: &str, bound: Bound) -> Verdict<T> {
        let sentence = format!("It is not known whether {question}: {bound}.");
        Verdict { violation: None, bound: Some(bound), sentence, guarantee: "Nothing is guaranteed.".into() }
    }
}

/// Both verdicts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Races {
    pub race: Verdict<Race>,
    pub barrier: Verdict<Stretch>,
}

/// Looks for a race, and then for a stretch that breaks the barrier condition.
pub fn races(program: &Program, options: Options) -> Inquiry<Races> {
    let mut program = program.clone();
    (program.observed, program.unshown, program.filter, program.condition) = (Vec::new(), Vec::new(), None, None);
    let program = Rc::new(program);
    Inquiry::new(options, async move |meter| Races {
        race: race_verdict(&program, race::find(meter, &program).await),
        barrier: barrier_verdict(&program, barrier::find(meter, &program).await),
    })
}

fn race_verdict(program: &Program, found: Result<Option<Race>, Bound>) -> Verdict<Race> {
    let (sentence, guarantee) = match &found {
        Err(bound) => return Verdict::unknown("there is a race", *bound),
        Ok(None) => ("In every sequentially consistent run, happens-before orders all conflicting accesses that are not both atomic.".into(), freedom_guarantee(program)),
        Ok(Some(Race { accesses: [one, other], .. })) => (
            format!("{} races with {}.", one.text(program), other.text(program)),
            "A program with a race is promised nothing: on a weak model it may reach states that sc forbids.",
        ),
    };
    Verdict { violation: found.ok().flatten(), bound: None, sentence, guarantee: guarantee.into() }
}

/// Race freedom gives sequential consistency only where the means of synchronising are sequentially
/// consistent themselves.
fn freedom_guarantee(program: &Program) -> &'static str {
    let ops = instructions(program).map(|(.., op)| op);
    let unfenced: Vec<&Op> = ops.filter(|op| watch::is_atomic(op) && !op.ordering().fenced).collect();
    let is_strong = |op: &&Op| {
        matches!(
            op,
            Op::Load { ordering: Ordering::ACQUIRE, exclusive: false, .. }
                | Op::Store { ordering: Ordering::RELEASE, .. }
        )
    };
    if unfenced.is_empty() {
        "So on every built-in model the program has only the final states that it has on sc."
    } else if unfenced.iter().all(is_strong) {
        "So on womm, lc, armv8 and rvwmo the program has only the final states that it has on sc. Elsewhere an acquire load may overtake an earlier release store, as in SB+rel+acq."
    } else {
        "That alone guarantees nothing, since the hardware may reorder exclusive accesses and atomics that are not fully fenced."
    }
}

fn barrier_verdict(program: &Program, found: Result<Option<Stretch>, Bound>) -> Verdict<Stretch> {
    let (sentence, guarantee) = match &found {
        Err(bound) => return Verdict::unknown("the barrier condition holds", *bound),
        Ok(None) => (
            "The barrier condition holds: in no sequentially consistent run does one thread race twice between two barriers.".into(),
            "So on cache-update, cache-update-local and cache-invalidate the program has only the final states that it has on sc. It says nothing of other models.",
        ),
        Ok(Some(Stretch { races, .. })) => {
            let [first, second] = races.each_ref().map(|[own, other]| format!("{} conflicts with {}", own.text(program), other.text(program)));
            (
                format!("The barrier condition fails: with no barrier between them, {first}, and {second}."),
                "So its barriers alone do not promise the program sequential consistency on the cache machines.",
            )
        }
    };
    Verdict { violation: found.ok().flatten(), bound: None, sentence, guarantee: guarantee.into() }
}
