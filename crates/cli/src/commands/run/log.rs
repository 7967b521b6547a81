//! herd7's log format.

use std::fmt::Write;

use fencepost_core::Value;
use fencepost_core::program::Quantifier;
use fencepost_syntax::herd;

use super::answer::Answer;
use crate::states::StateWriter;

pub fn block(answer: &Answer<'_>) -> String {
    let Answer { test, report, passing, failing, seconds, .. } = answer;
    let name = test.name();
    let program = &test.program;
    // herd7 counts as positive whatever bears the claim out, so `~exists` swaps the two.
    let (kind, positive, negative) = match program.condition.as_ref().map(|condition| condition.quantifier) {
        Some(Quantifier::Exists) => ("Allowed", passing, failing),
        Some(Quantifier::Forbidden) => ("Forbidden", failing, passing),
        Some(Quantifier::Forall) | None => ("Required", passing, failing),
    };
    let writer = StateWriter::for_log(program, &whole_arrays(answer));
    let mut text = String::with_capacity(256 + report.outcomes.len() * (writer.usual_length() + 1));
    _ = writeln!(text, "Test {name} {kind}\nStates {}", report.outcomes.len());
    writer.lines(report.outcomes.iter().map(|outcome| &outcome.values[..]), &mut text);
    _ = writeln!(text, "{}\nWitnesses\nPositive: {positive} Negative: {negative}", answer.verdict());
    if answer.summary.failures.is_undefined {
        text.push_str("Flag *undef*\n");
    }
    _ = writeln!(text, "Condition {}", fencepost_syntax::logged_condition(program));
    _ = writeln!(text, "Observation {name} {} {passing} {failing}\nTime {name} {seconds:.2}", answer.observation());
    herd::hash(&test.source).into_iter().for_each(|hash| _ = writeln!(text, "Hash={hash}"));
    text.push('\n');
    text
}

/// For each item, whether it prints in its array's braces. herd's tools read only numbers there.
fn whole_arrays(Answer { test, report, .. }: &Answer<'_>) -> Vec<bool> {
    if !test.program.objects.iter().any(|object| object.is_array) {
        return Vec::new();
    }
    let formats = herd::item_formats(&test.source).unwrap_or_default();
    let is_whole: Vec<bool> = formats.iter().map(|format| format.is_in_whole_array).collect();
    let mut items = report.outcomes.iter().flat_map(|outcome| outcome.values.iter().zip(&is_whole));
    let holds_address = items.any(|(value, &is_whole)| is_whole && !matches!(value, Value::Int(_)));
    if holds_address { Vec::new() } else { is_whole }
}
