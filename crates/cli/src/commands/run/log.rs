//! herd7's log format.

use std::fmt::Write;

use fencepost_core::program::{Observed, Quantifier};
use fencepost_core::{Program, Value};

use super::answer::Answer;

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

/// Writes final states as `0:r1=0; [x]=1;`.
pub struct StateWriter<'p> {
    program: &'p Program,
    /// What goes before each value.
    labels: Vec<String>,
}

impl<'p> StateWriter<'p> {
    pub fn new(program: &'p Program) -> StateWriter<'p> {
        let label = |(index, &item): (usize, &Observed)| {
            let (open, close) = if matches!(item, Observed::Location(_)) { ("[", "]=") } else { ("", "=") };
            [if index == 0 { "" } else { " " }, open, &program.observed_name(item), close].concat()
        };
        StateWriter { program, labels: program.observed.iter().enumerate().map(label).collect() }
    }

    fn usual_length(&self) -> usize {
        self.labels.iter().map(|label| label.len() + 2).sum()
    }

    pub fn line(&self, values: &[Value]) -> String {
        let mut text = String::with_capacity(self.usual_length());
        values.iter().enumerate().for_each(|(index, &value)| self.item(index, value, &mut text));
        text
    }

    /// Sorted states mostly start as the one before does, so that much of a line is copied whole.
    fn lines<'v>(&self, states: impl Iterator<Item = &'v [Value]>, text: &mut String) {
        let (mut previous, mut start): (&[Value], usize) = (&[], text.len());
        let mut ends = vec![0; self.labels.len() + 1];
        for values in states {
            let shared = values.iter().zip(previous).take_while(|(one, other)| one == other).count();
            let prefix = start..start + ends[shared];
            start = text.len();
            text.extend_from_within(prefix);
            for (index, &value) in values.iter().enumerate().skip(shared) {
                self.item(index, value, text);
                ends[index + 1] = text.len() - start;
            }
            text.push('\n');
            previous = values;
        }
    }

    fn item(&self, index: usize, value: Value, text: &mut String) {
        text.push_str(&self.labels[index]);
        match value {
            Value::Int(digit @ 0..=9) => text.push(char::from(b'0' + digit as u8)),
            Value::Int(number) => _ = write!(text, "{number}"),
            address => text.push_str(&self.program.value_name(address)),
        }
        text.push(';');
    }
}
