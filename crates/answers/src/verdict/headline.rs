//! A verdict in plain words. It claims that something cannot happen only after a complete search.

use fencepost_core::Program;
use fencepost_core::program::{Quantifier, Trap, TrapClass};

use super::summary::{has_assertions, has_assumptions, quantifier};
use super::{Cause, Summary};
use crate::words::{count, final_state, number};

/// How welcome a verdict is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    /// The question is still open.
    Open,
    Good,
    /// Nothing is wrong, but something may surprise.
    Warning,
    Bad,
}

/// A verdict's heading, and the sentence under it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Headline {
    pub tone: Tone,
    pub title: String,
    /// The summary's example, if the detail goes on from it.
    pub state: Option<String>,
    pub detail: String,
}

impl Headline {
    /// `model` is the model's name as it stands in a sentence.
    pub fn of(program: &Program, model: &str, summary: &Summary) -> Headline {
        let (tone, claim) = claim(program, summary);
        let example = summary.example.as_ref().filter(|_| !summary.failures.is_undefined);
        let detail = match example.map(|example| example.on_sc) {
            Some(Some(false)) => " can happen, which SC forbids.".to_owned(),
            Some(Some(true)) if model != "SC" => " can happen, even on SC.".to_owned(),
            Some(_) => " can happen.".to_owned(),
            None => detail(program, summary),
        };
        let state = example.map(|example| final_state(program, &example.values));
        Headline { tone, title: format!("{claim} on {model}"), state, detail }
    }
}

fn claim(program: &Program, summary: &Summary) -> (Tone, String) {
    let (tone, claim) = match (quantifier(program), summary.failures.gravest()) {
        _ if summary.failures.is_undefined => (Tone::Bad, "Undefined behaviour"),
        (Some(Quantifier::Exists), _) if summary.asked_for > 0 => (Tone::Warning, "Allowed"),
        (Some(_), _) if summary.asked_for > 0 => (Tone::Bad, "The condition fails"),
        // A condition speaks only of the runs that end, so it is no all-clear while some do not.
        (_, Some(failure)) => (Tone::Bad, failure_claim(&failure.cause)),
        _ if !summary.is_over => (Tone::Open, "Searching"),
        _ if summary.bound.is_some() => (Tone::Open, "No complete answer"),
        (Some(Quantifier::Exists), None) => (Tone::Good, "Forbidden"),
        (Some(_), None) => (Tone::Good, "The condition holds"),
        (None, None) if has_assertions(program) => (Tone::Good, "Every assertion holds"),
        (None, None) => {
            let tone = if summary.example.is_some() { Tone::Warning } else { Tone::Good };
            return (tone, count(summary.outcomes, "final state"));
        }
    };
    (tone, claim.to_owned())
}

fn failure_claim(cause: &Cause) -> &'static str {
    match cause {
        Cause::Fault(fault) if fault.trap == Trap::Assertion => "An assertion can fail",
        Cause::Fault(fault) => match fault.trap.class() {
            TrapClass::Race => "There is a data race",
            TrapClass::Memory | TrapClass::Abort => "A run can fail",
        },
        Cause::Deadlock => "It can deadlock",
        Cause::Hang(_) => "It can hang",
    }
}

/// What to say when there is no final state to show.
fn detail(program: &Program, summary: &Summary) -> String {
    let is_complete = summary.is_complete();
    let states = format!("{}{}", count(summary.outcomes, "final state"), if is_complete { "" } else { " so far" });
    match quantifier(program) {
        _ if summary.failures.is_undefined => "The program may do anything, and not only what is listed.".to_owned(),
        _ if summary.outcomes == 0 && is_complete => why_no_state(program, summary).to_owned(),
        _ if summary.outcomes == 0 && summary.states == 0 => String::new(),
        _ if summary.outcomes == 0 => "No final state so far.".to_owned(),
        None if !summary.failures.is_empty() => String::new(),
        Some(quantifier) if summary.outcomes == 1 && is_complete => match quantifier {
            Quantifier::Exists => "Its one final state does not meet the condition.",
            Quantifier::Forbidden => "Its one final state is not forbidden.",
            Quantifier::Forall => "Its one final state meets the condition.",
        }
        .to_owned(),
        Some(Quantifier::Exists) => format!("Of {states}, none meets the condition."),
        Some(Quantifier::Forbidden) => format!("Of {states}, none is forbidden."),
        Some(Quantifier::Forall) => format!("Of {states}, none breaks it."),
        None if summary.weak == Some(0) && is_complete => match summary.outcomes {
            1 => "SC allows its one final state.".to_owned(),
            2 => "SC allows both final states.".to_owned(),
            many => format!("SC allows all {} final states.", number(many)),
        },
        None => format!("{states}."),
    }
}

fn why_no_state(program: &Program, summary: &Summary) -> &'static str {
    if program.filter.is_some() {
        "No run ends in a state that passes the filter."
    } else if !summary.failures.is_empty() {
        "No run reaches a final state."
    } else if has_assumptions(program) {
        "No run reaches a final state: each breaks an assumption, or loops for ever."
    } else {
        "No run reaches a final state: some thread loops for ever."
    }
}
