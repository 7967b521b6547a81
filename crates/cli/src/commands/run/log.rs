//! herd7's log format.

use std::fmt::Write;

use fencepost_core::program::Quantifier;

use super::answer::Answer;
use crate::states::StateWriter;

pub fn block(answer: &Answer<'_>) -> String {
    let Answer { test, report, passing, failing, seconds, .. } = answer;
    let (name, program) = (test.name(), &test.program);
    // herd7 counts as positive whatever bears the claim out, so `~exists` swaps the two.
    let (kind, positive, negative) = match program.condition.as_ref().map(|condition| condition.quantifier) {
        Some(Quantifier::Exists) => ("Allowed", passing, failing),
        Some(Quantifier::Forbidden) => ("Forbidden", failing, passing),
        Some(Quantifier::Forall) | None => ("Required", passing, failing),
    };
    let writer = StateWriter::new(program);
    let mut text = String::with_capacity(256 + report.outcomes.len() * (writer.usual_length() + 1));
    _ = writeln!(text, "Test {name} {kind}\nStates {}", report.outcomes.len());
    writer.lines(report.outcomes.iter().map(|outcome| &outcome.values[..]), &mut text);
    _ = writeln!(text, "{}\nWitnesses\nPositive: {positive} Negative: {negative}", answer.verdict());
    _ = writeln!(text, "Condition {}", fencepost_syntax::logged_condition(program));
    _ = writeln!(text, "Observation {name} {} {passing} {failing}\nTime {name} {seconds:.2}\n", answer.observation());
    text
}
