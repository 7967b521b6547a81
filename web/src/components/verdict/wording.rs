//! What the verdict says. It claims that something cannot happen only after a complete search.

use fencepost_core::Program;
use fencepost_core::program::{Op, Quantifier, Trap};

use crate::jobs::explore::Summary;
use crate::words::{count, final_state, number};

pub struct Wording {
    /// `good`, `warn`, `bad`, or nothing while the question is open.
    pub tone: &'static str,
    pub headline: String,
    /// A final state, which the detail goes on from.
    pub state: Option<String>,
    pub detail: String,
}

impl Wording {
    pub fn of(program: &Program, model: &str, summary: &Summary) -> Wording {
        let (tone, claim) = claim(program, summary);
        let state = summary.example.as_ref().map(|example| final_state(program, &example.values));
        Wording { tone, headline: format!("{claim} on {model}"), state, detail: detail(program, model, summary) }
    }
}

fn claim(program: &Program, summary: &Summary) -> (&'static str, String) {
    let has_assertions = program
        .threads
        .iter()
        .flat_map(|thread| &thread.code)
        .any(|instruction| matches!(instruction.op, Op::Assert(_)));
    let (tone, claim) = match program.condition.as_ref().map(|condition| condition.quantifier) {
        Some(Quantifier::Exists) if summary.asked_for > 0 => ("warn", "Allowed"),
        Some(_) if summary.asked_for > 0 => ("bad", "The condition fails"),
        None if summary.faults.iter().any(|(fault, _)| fault.trap == Trap::Assertion) => {
            ("bad", "An assertion can fail")
        }
        None if !summary.faults.is_empty() => ("bad", "A run can fail"),
        None if !summary.deadlocks.is_empty() => ("bad", "It can deadlock"),
        _ if !summary.is_over => ("", "Searching"),
        _ if summary.bound.is_some() => ("", "No complete answer"),
        Some(Quantifier::Exists) => ("good", "Forbidden"),
        Some(_) => ("good", "The condition holds"),
        None if has_assertions => ("good", "Every assertion holds"),
        None => {
            return (if summary.example.is_some() { "warn" } else { "good" }, count(summary.outcomes, "final state"));
        }
    };
    (tone, claim.to_owned())
}

fn detail(program: &Program, model: &str, summary: &Summary) -> String {
    if let Some(example) = &summary.example {
        return match example.on_sc {
            Some(false) => " can happen, which SC forbids.",
            Some(true) if model != "SC" => " can happen, even on SC.",
            _ => " can happen.",
        }
        .to_owned();
    }
    let is_complete = summary.is_over && summary.bound.is_none();
    let states = format!("{}{}", count(summary.outcomes, "final state"), if is_complete { "" } else { " so far" });
    match program.condition.as_ref().map(|condition| condition.quantifier) {
        _ if summary.outcomes == 0 && is_complete => why_no_state(program, summary).to_owned(),
        _ if summary.outcomes == 0 && summary.states == 0 => String::new(),
        _ if summary.outcomes == 0 => "No final state so far.".to_owned(),
        None if !(summary.faults.is_empty() && summary.deadlocks.is_empty()) => String::new(),
        Some(quantifier) if summary.outcomes == 1 && is_complete => match quantifier {
            Quantifier::Exists => "Its one final state does not meet the condition.",
            Quantifier::Forbidden => "Its one final state is not forbidden.",
            Quantifier::Forall => "Its one final state meets the condition.",
        }
        .to_owned(),
        Some(Quantifier::Exists) => format!("Of {states}, none meets the condition."),
        Some(Quantifier::Forbidden) => format!("Of {states}, none is forbidden."),
        Some(Quantifier::Forall) => format!("Of {states}, none breaks it."),
        None if summary.weak == Some(0) && is_complete && summary.outcomes == 2 => {
            "SC allows both final states.".to_owned()
        }
        None if summary.weak == Some(0) && is_complete && summary.outcomes > 1 => {
            format!("SC allows all {} final states.", number(summary.outcomes))
        }
        None if summary.weak == Some(0) && is_complete => "SC allows its one final state.".to_owned(),
        None => format!("{states}."),
    }
}

fn why_no_state(program: &Program, summary: &Summary) -> &'static str {
    let has_assumptions = program
        .threads
        .iter()
        .flat_map(|thread| &thread.code)
        .any(|instruction| matches!(instruction.op, Op::Assume(_)));
    if program.filter.is_some() {
        "No run ends in a state that passes the filter."
    } else if !(summary.faults.is_empty() && summary.deadlocks.is_empty()) {
        "No run reaches a final state."
    } else if has_assumptions {
        "No run reaches a final state: each breaks an assumption, or loops for ever."
    } else {
        "No run reaches a final state: some thread loops for ever."
    }
}
