//! Names and numbers as the page writes them.

pub use fencepost_answers::models::title as model_title;
pub use fencepost_answers::words::{count, final_state, number, observed_name, sentence};
use fencepost_core::{Program, Value};

/// A message with quotation marks for the backticks that suit a terminal.
pub fn quoted(message: &str) -> String {
    let mut marks = ['“', '”'].into_iter().cycle();
    let is_paired = message.matches('`').count().is_multiple_of(2);
    message.chars().filter_map(|letter| if letter == '`' && is_paired { marks.next() } else { Some(letter) }).collect()
}

/// A final state's values alone, as "0 0".
pub fn values(program: &Program, values: &[Value]) -> String {
    values.iter().map(|&value| program.value_text(value)).collect::<Vec<_>>().join(" ")
}

/// A name for a file about a program, which every system accepts.
pub fn file_name(program: &Program, ending: &str) -> String {
    let safe = |letter: char| if letter.is_alphanumeric() || "+-.".contains(letter) { letter } else { '_' };
    let stem: String = program.name.chars().take(80).map(safe).collect();
    format!("{}{ending}", if stem.is_empty() { "program" } else { &stem })
}
