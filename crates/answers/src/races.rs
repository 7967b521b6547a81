//! Race freedom and the barrier condition, and what each guarantees.

use std::rc::Rc;

use fencepost_core::analysis::Inquiry;
use fencepost_core::analysis::races::{self, Access, Guarantee, Race, Stretch, Verdict};
use fencepost_core::machines::family::Synchronisation;
use fencepost_core::program::Dialect;
use fencepost_core::{Bound, Model, Options, Program};
use serde::{Deserialize, Serialize};

use crate::models::{self, NamedModel};
use crate::subject::Subject;
use crate::words::listed;

/// Whether a condition holds, in words.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Answer<T> {
    pub verdict: Verdict<T>,
    pub sentence: String,
    /// What follows from it, and on which models.
    pub guarantee: String,
}

/// Both answers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Races {
    pub race: Answer<Race>,
    pub barrier: Answer<Stretch>,
}

/// Looks for a race, and checks the barrier condition. A race is one by a language's rules if the subject's
/// model is a language's, or its program is written with a language's orderings.
pub fn races(subject: &Subject, options: Options) -> Inquiry<Races> {
    let program = Rc::clone(subject.written());
    let language = match subject.model() {
        model if model.descriptor().is_language => Some(NamedModel::of(model)),
        _ => Some(models::default_for(Dialect::C).clone())
            .filter(|named| program.has_memory_orders() && named.model.refusal(&program).is_none()),
    };
    races::races(&program, language.as_ref().map(|named| named.model), options).map(move |found| Races {
        race: race(&program, language.as_ref().map(|named| named.name.as_str()), found.race),
        barrier: barrier(&program, found.barrier),
    })
}

fn race(program: &Program, language: Option<&str>, verdict: Verdict<Race>) -> Answer<Race> {
    let (sentence, guarantee) = match &verdict {
        Verdict::Unknown(bound) => unknown("there is a race", *bound),
        Verdict::Holds(guarantee) => {
            let runs = match language {
                Some(name) if program.filter.is_some() => format!("run on {name} that the filter keeps"),
                Some(name) => format!("run on {name}"),
                None => format!("sequentially consistent run{}", kept(guarantee)),
            };
            let order = "happens-before orders all conflicting accesses that are not both atomic";
            (format!("In every {runs}, {order}."), promise(program, guarantee))
        }
        Verdict::Violated(Race { accesses: [one, other], .. }) => (
            format!("{} races with {}.", access(program, one), access(program, other)),
            match language {
                Some(name) => format!(
                    "Neither happens before the other, and they are not both atomic. On {name} that is a data race, \
                     which is undefined behaviour."
                ),
                None => {
                    "A program with a race is promised nothing: on a weak model it may reach states that sc forbids."
                        .to_owned()
                }
            },
        ),
    };
    Answer { verdict, sentence, guarantee }
}

fn barrier(program: &Program, verdict: Verdict<Stretch>) -> Answer<Stretch> {
    let (sentence, guarantee) = match &verdict {
        Verdict::Unknown(bound) => unknown("the barrier condition holds", *bound),
        Verdict::Holds(guarantee) => (
            format!(
                "The barrier condition holds: in no sequentially consistent run{} does one thread race twice between \
                 two barriers.",
                kept(guarantee)
            ),
            promise(program, guarantee),
        ),
        Verdict::Violated(Stretch { races, .. }) => {
            let conflict = |[own, other]: &[Access; 2]| {
                format!("{} conflicts with {}", access(program, own), access(program, other))
            };
            let [first, second] = races.each_ref().map(conflict);
            (
                format!("The barrier condition fails: with no barrier between them, {first}, and {second}."),
                "So its barriers alone do not promise the program sequential consistency on the cache machines."
                    .to_owned(),
            )
        }
    };
    Answer { verdict, sentence, guarantee }
}

fn unknown(question: &str, bound: Bound) -> (String, String) {
    (format!("It is not known whether {question}: {bound}."), "Nothing is guaranteed.".to_owned())
}

fn kept(guarantee: &Guarantee) -> &'static str {
    if *guarantee == Guarantee::LostToFilter { " that the filter keeps" } else { "" }
}

/// As "P0's store to x (line 4)".
fn access(program: &Program, access: &Access) -> String {
    let thread = &program.thread(access.site.thread).name;
    let what = if access.writes { "store to" } else { "load of" };
    format!("{thread}'s {what} {} (line {})", program.location_name(access.location), access.site.line)
}

/// The models that a guarantee covers, and why it covers no more.
fn promise(program: &Program, guarantee: &Guarantee) -> String {
    let can_run = |named: &&NamedModel| named.model.refusal(program).is_none();
    let (covered, others): (Vec<_>, Vec<_>) =
        models::builtin().iter().filter(can_run).partition(|named| guarantee.covers(named.model));
    let only_sc = "the program has only the final states that it has on sc";
    let weak = covered.iter().filter(|named| named.model != Model::SC);
    let names = Vec::from_iter(weak.map(|named| named.name.as_str()));
    let claim = match covered.len() == models::builtin().len() {
        true => format!("So on every built-in model {only_sc}."),
        false if others.is_empty() => format!("So on every built-in model that can run it, {only_sc}."),
        false if names.is_empty() => "That alone does not promise only the final states of sc.".to_owned(),
        false => format!("So on {} {only_sc}.", listed(&names)),
    };
    let others = Vec::from_iter(others.iter().map(|named| named.model));
    [vec![claim.as_str()], gaps(guarantee, &others)].concat().join(" ")
}

/// A sentence for each thing that keeps a guarantee from one of these models.
fn gaps(guarantee: &Guarantee, uncovered: &[Model]) -> Vec<&'static str> {
    let (means, may_fault) = match guarantee {
        Guarantee::RaceFreedom { means, may_fault } => (means, *may_fault),
        Guarantee::DefinedBehaviour => return vec![weakness(Synchronisation::WeakAtomics)],
        Guarantee::BarrierCondition => return vec!["It says nothing of other models."],
        Guarantee::LostToFilter => {
            return vec!["It fails in a run that the filter discards, and on a weak model such a run may be kept."];
        }
    };
    let is_gap = |means: Vec<Synchronisation>, may_fault: bool| {
        let alone = Guarantee::RaceFreedom { means, may_fault };
        uncovered.iter().any(|&model| !alone.covers(model))
    };
    let fault =
        "A run may stop at a fault, which orders nothing: on some models the accesses beyond it can still happen.";
    let of_means = means.iter().filter(|&&way| is_gap(vec![way], false)).map(|&way| weakness(way));
    of_means.chain((may_fault && is_gap(Vec::new(), true)).then_some(fault)).collect()
}

/// Why a way of synchronising is not enough on some model.
fn weakness(way: Synchronisation) -> &'static str {
    match way {
        Synchronisation::Locks => "Elsewhere a lock is not enough.",
        Synchronisation::RetakenLock => {
            "A thread may take a lock that it already holds: on sc it then waits for ever, and elsewhere it may go on."
        }
        Synchronisation::FencedAtomics => "Elsewhere a read-modify-write is not enough.",
        Synchronisation::AcquireRelease => {
            "Elsewhere an acquire load may overtake an earlier release store, as in SB+rel+acq."
        }
        Synchronisation::SeqCst => "Elsewhere fences alone cannot put `seq_cst` accesses in one order.",
        Synchronisation::WeakAtomics => "Atomic accesses that are neither fully fenced nor `seq_cst` may be reordered.",
    }
}
