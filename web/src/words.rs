//! Names and numbers as the page writes them.

pub use fencepost_answers::models::title as model_title;
pub use fencepost_answers::words::{count, number, sentence};
use fencepost_core::program::Observed;
use fencepost_core::{Program, Value};

/// A message with quotation marks for the backticks that suit a terminal.
pub fn quoted(message: &str) -> String {
    let mut marks = ['“', '”'].into_iter().cycle();
    let is_paired = message.matches('`').count().is_multiple_of(2);
    message.chars().filter_map(|letter| if letter == '`' && is_paired { marks.next() } else { Some(letter) }).collect()
}

/// A part of a final state: a register bare, unless another thread's of that name is shown too.
pub fn observed_name(program: &Program, observed: Observed) -> String {
    let bare = |observed| match observed {
        Observed::Register(thread, register) => program.thread(thread).registers[usize::from(register)].name.as_deref(),
        Observed::Location(_) => None,
    };
    let is_unique = program.observed.iter().all(|&other| other == observed || bare(other) != bare(observed));
    bare(observed).filter(|_| is_unique).map_or_else(|| program.observed_name(observed), str::to_owned)
}

/// A final state, as "r1=0 r2=0". A long one is cut.
pub fn final_state(program: &Program, values: &[Value]) -> String {
    const MOST: usize = 24;
    let part = |(&observed, &value)| format!("{}={}", observed_name(program, observed), program.value_text(value));
    let parts = program.observed.iter().zip(values).take(MOST).map(part);
    parts.chain((values.len() > MOST).then(|| "…".to_owned())).collect::<Vec<_>>().join(" ")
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
