//! One plain sentence for each step, from its facts.

mod clause;
mod language;

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use self::clause::Narrator;
use super::Execution;
use crate::machine::{Fact, Fault};
use crate::program::{Pc, Program, ThreadId, Trap};

/// What is said of one step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Narration {
    pub thread: ThreadId,
    pub sentence: String,
    /// The rule's name in the paper.
    pub rule: &'static str,
    /// Whether the step decided nothing.
    pub automatic: bool,
}

/// A fault as a clause, such as "P1 failed `assert r1 == 1` on line 9".
pub fn describe_fault(program: &Program, fault: Fault) -> String {
    let thread = program.thread(fault.thread);
    let statement = thread.statement(fault.pc);
    let what = match fault.trap {
        Trap::Assertion => "failed".to_string(),
        Trap::BadAddress(address) => {
            format!("accessed {}, which is outside every location, in", program.value_text(address))
        }
        Trap::DivisionByZero => "divided by zero in".to_string(),
        Trap::AddressArithmetic => "used an address as a number in".to_string(),
        Trap::LockNotHeld => "released a lock that it does not hold in".to_string(),
        Trap::DataRace { location, thread: other, pc } => {
            let access = |thread: ThreadId, pc: Pc| {
                let thread = program.thread(thread);
                let statement = thread.statement(pc);
                format!("{}'s {} on line {}", thread.name, quote(&statement.text), statement.line)
            };
            return format!(
                "there is a data race on {}, which is undefined behaviour: neither {} nor {} happens before the other",
                program.location_name(location),
                access(fault.thread, fault.pc),
                access(other, pc)
            );
        }
    };
    format!("{} {what} {} on line {}", thread.name, quote(&statement.text), statement.line)
}

fn quote(statement: &str) -> String {
    format!("“{}”", statement.trim_matches([' ', '{', '}']))
}

/// Adds a step's facts to the execution, and says what they were. Nothing is said of the `hidden`
/// instructions, so a step that concerns only those has no sentence.
pub(crate) fn narrate(
    program: &Program,
    execution: &mut Execution,
    mover: ThreadId,
    facts: &[Fact],
    hidden: &[(ThreadId, Pc)],
) -> Option<String> {
    let is_language = execution.release_sequence.is_some();
    let mut clauses: Vec<String> = Vec::new();
    let mut aside = None;
    let mut is_hidden = false;
    let mut has_hidden_fact = false;
    for fact in facts {
        let narrator = Narrator { program, execution };
        // A remark goes on from the fact before it.
        is_hidden = match instruction_of(fact, execution) {
            Some(instruction) => hidden.contains(&instruction),
            None => is_hidden && matches!(fact, Fact::Remark(_)),
        };
        if is_hidden {
            has_hidden_fact = true;
        } else if is_language {
            clauses.extend(narrator.language_clause(fact, facts));
        } else {
            clauses.extend(narrator.clause(fact, facts));
            if let Fact::Read { event, location, from, .. } = *fact {
                aside = narrator.unseen_store(event.thread, location, from);
            }
        }
        execution.add(fact);
    }
    if has_hidden_fact && clauses.is_empty() {
        return None;
    }
    if is_language {
        let narrator = Narrator { program, execution };
        aside = facts.iter().find_map(|fact| narrator.consequence(fact));
    }
    let sentence = join(&program.thread(mover).name, &clauses);
    Some(match aside.filter(|_| is_language || clauses.len() == 1) {
        Some(aside) => format!("{sentence}: {aside}."),
        None => sentence + ".",
    })
}

/// The clauses as one, with the mover's name said once for those in a row that begin with it.
fn join(mover: &str, clauses: &[String]) -> String {
    let subject = format!("{mover} ");
    let mut sentence = clauses.first().cloned().unwrap_or_else(|| format!("{mover} went on"));
    for pair in clauses.windows(2) {
        match pair[1].strip_prefix(&subject).filter(|_| pair[0].starts_with(&subject)) {
            Some(predicate) => sentence += &format!(" and {predicate}"),
            None => sentence += &format!("; {}", pair[1]),
        }
    }
    sentence
}

/// The instruction that a fact is about, unless the fact is a store's or a lock's: those are never hidden.
fn instruction_of(fact: &Fact, execution: &Execution) -> Option<(ThreadId, Pc)> {
    match *fact {
        Fact::Issued { event, pc } => Some((event.thread, pc)),
        Fact::Computed { event, .. }
        | Fact::Read { event, .. }
        | Fact::Fenced { event }
        | Fact::Guessed { event, .. }
        | Fact::Confirmed { event }
        | Fact::RolledBack { event } => Some((event.thread, execution.event(event)?.pc?)),
        _ => None,
    }
}
