//! Numbers, counts, lists and final states, as sentences have them.

use std::borrow::Borrow;

use fencepost_core::program::Observed;
use fencepost_core::{Program, Value};

/// A number with its thousands marked: "65,536".
pub fn number(value: usize) -> String {
    if value < 1000 { value.to_string() } else { format!("{},{:03}", number(value / 1000), value % 1000) }
}

/// The word that agrees with a count: "is" or "are".
pub fn agreeing<'a>(count: usize, one: &'a str, many: &'a str) -> &'a str {
    if count == 1 { one } else { many }
}

/// The form of a regular noun that follows a count: "test" or "tests", "access" or "accesses".
pub fn plural(count: usize, noun: &str) -> String {
    [noun, agreeing(count, "", if noun.ends_with('s') { "es" } else { "s" })].concat()
}

/// A count in bare digits, which a script can read: "1 test", "2000 tests".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {}", plural(count, noun))
}

/// A count with its thousands marked: "1 state", "2,000 states".
pub fn count(count: usize, noun: &str) -> String {
    format!("{} {}", number(count), plural(count, noun))
}

/// "a", "a and b" or "a, b and c".
pub fn listed(parts: &[impl Borrow<str>]) -> String {
    joined(parts, "and")
}

/// A list with a conjunction before its last part: "a, b or c".
pub fn joined(parts: &[impl Borrow<str>], conjunction: &str) -> String {
    match parts {
        [most @ .., last] if !most.is_empty() => format!("{} {conjunction} {}", most.join(", "), last.borrow()),
        _ => parts.concat(),
    }
}

/// A clause as a sentence.
pub fn sentence(clause: &str) -> String {
    let mut letters = clause.chars();
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).chain(['.']).collect()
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
    let shown = whole_final_state(program, &values[..values.len().min(MOST)]);
    if values.len() > MOST { shown + " …" } else { shown }
}

/// A final state, as "r1=0 r2=0", however long.
pub fn whole_final_state(program: &Program, values: &[Value]) -> String {
    let part = |(&observed, &value)| format!("{}={}", observed_name(program, observed), program.value_text(value));
    program.observed.iter().zip(values).map(part).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_noun_agrees_with_its_count() {
        assert_eq!([0, 1, 2000].map(|number| counted(number, "access")), ["0 accesses", "1 access", "2000 accesses"]);
        assert_eq!(count(1_002_003, "state"), "1,002,003 states");
    }

    #[test]
    fn only_the_last_part_of_a_list_takes_the_conjunction() {
        let lists = [0, 1, 2, 3].map(|length| listed(&["a", "b", "c"][..length]));
        assert_eq!(lists, ["", "a", "a and b", "a, b and c"]);
    }
}
