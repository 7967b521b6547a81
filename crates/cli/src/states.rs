//! Final states as herd7 prints them.

use std::fmt::Write;

use fencepost_core::program::Observed;
use fencepost_core::{Program, Value};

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

    /// The length of a line whose values are single digits.
    pub fn usual_length(&self) -> usize {
        self.labels.iter().map(|label| label.len() + 2).sum()
    }

    pub fn line(&self, values: &[Value]) -> String {
        let mut text = String::with_capacity(self.usual_length());
        values.iter().enumerate().for_each(|(index, &value)| self.item(index, value, &mut text));
        text
    }

    /// Sorted states mostly start as the one before does, so that much of a line is copied whole.
    pub fn lines<'v>(&self, states: impl Iterator<Item = &'v [Value]>, text: &mut String) {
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
