//! Final states as herd7 prints them.

use std::fmt::Write;

use fencepost_core::program::Observed;
use fencepost_core::{Program, Value};

/// Writes final states as `0:r1=0; [x]=1;`.
pub struct StateWriter<'p> {
    program: &'p Program,
    /// What goes before and after each value.
    labels: Vec<(String, &'static str)>,
    /// Whether an address in an array is written as `a+4`, and not as `a[1]`.
    writes_offsets: bool,
}

impl<'p> StateWriter<'p> {
    pub fn new(program: &'p Program) -> StateWriter<'p> {
        let label = |(index, &item): (usize, &Observed)| {
            let (open, close) = if matches!(item, Observed::Location(_)) { ("[", "]=") } else { ("", "=") };
            ([space_before(index), open, &program.observed_name(item), close].concat(), ";")
        };
        StateWriter { program, labels: program.observed.iter().enumerate().map(label).collect(), writes_offsets: false }
    }

    /// Writes arrays as herd's tools read them: `a[1]=2;`, or `a={1,2};` for the items that `is_whole` marks.
    pub fn for_log(program: &'p Program, is_whole: &[bool]) -> StateWriter<'p> {
        let mut labels = StateWriter::new(program).labels;
        for (index, (&item, label)) in program.observed.iter().zip(&mut labels).enumerate() {
            let Observed::Location(cell) = item else { continue };
            let Some(array) = program.objects.iter().find(|object| object.is_array && object.cells.contains(&cell))
            else {
                continue;
            };
            let space = space_before(index);
            *label = match is_whole.get(index) {
                Some(true) => (
                    if cell == array.cells.start { format!("{space}{}={{", array.name) } else { String::new() },
                    if cell + 1 == array.cells.end { "};" } else { "," },
                ),
                _ => (format!("{space}{}=", program.location_name(cell)), ";"),
            };
        }
        StateWriter { program, labels, writes_offsets: true }
    }

    /// The length of a line whose values are single digits.
    pub fn usual_length(&self) -> usize {
        self.labels.iter().map(|(before, after)| before.len() + 1 + after.len()).sum()
    }

    pub fn line(&self, values: &[Value]) -> String {
        let mut text = String::with_capacity(self.usual_length());
        values.iter().enumerate().for_each(|(index, &value)| self.item(index, value, &mut text));
        text
    }

    /// Sorted states mostly start as the one before does, so that much of a line is copied whole.
    pub fn lines<'v>(&self, states: impl Iterator<Item = &'v [Value]>, text: &mut String) {
        let mut previous: &[Value] = &[];
        let mut start = text.len();
        // How far into the previous line each number of items reaches.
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
        let (before, after) = &self.labels[index];
        text.push_str(before);
        match value {
            Value::Int(digit @ 0..=9) => text.push(char::from(b'0' + digit as u8)),
            Value::Int(number) => _ = write!(text, "{number}"),
            Value::Address { object, offset } => match self.program.objects.get(usize::from(object)) {
                Some(array) if array.is_array && self.writes_offsets && offset == 0 => text.push_str(&array.name),
                Some(array) if array.is_array && self.writes_offsets => _ = write!(text, "{}{offset:+}", array.name),
                _ => text.push_str(&self.program.value_name(value)),
            },
        }
        text.push_str(after);
    }
}

fn space_before(index: usize) -> &'static str {
    if index == 0 { "" } else { " " }
}
