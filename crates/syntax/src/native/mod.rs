//! Fencepost's own language: text to tokens, tokens to a tree, and the tree to instructions.

mod ast;
mod condition;
mod highlight;
mod layout;
mod lexer;
mod lints;
mod lower;
pub(crate) mod operators;
mod parser;
mod print;

pub(crate) use highlight::tokens;
pub use layout::Layout;
pub use print::{logged_condition, print};

use crate::{Diagnostic, Parsed};
use lexer::{Kind, Lexeme};

/// The words that can never name a location or a register.
const RESERVED: [&str; 8] = ["if", "else", "while", "goto", "let", "thread", "true", "false"];
/// The words that start a part of a file.
const SECTIONS: [&str; 7] = ["name", "init", "thread", "observe", "exists", "forbidden", "forall"];
/// What textbooks write for `init`.
const INITIALLY: [&str; 4] = ["Initially", "initially", "Initial", "Init"];
/// C's and Java's types, all of which are one here.
const TYPES: [&str; 4] = ["int", "long", "bool", "boolean"];
/// The words that start a statement.
const STATEMENTS: [&str; 17] = [
    "if", "while", "goto", "let", "fence", "bar", "acquire", "release", "with", "assert", "assume", "break",
    "continue", "do", "for", "await", "print",
];
/// The built-in functions.
pub const FUNCTIONS: [&str; 8] =
    ["load", "store", "load_acquire", "store_release", "swap", "fetch_add", "cas", "barred"];

pub(crate) fn parse(source: &str) -> Result<Parsed, Diagnostic> {
    let (mut file, mut warnings) = parser::file(source)?;
    if let Some((_, test)) = &mut file.condition {
        condition::read_as_mathematics(source, test)?;
    }
    lints::check(source, &file, &mut warnings);
    lower::program(source, file, warnings)
}

/// Whether a symbol makes a name of the word before it: `bar = 1` is a store, and `do:` a label.
fn follows_name(symbol: &str) -> bool {
    matches!(symbol, "=" | "[" | ":" | "++" | "--") || operators::compound(symbol).is_some()
}

/// Whether tokens start a part of the file, and so end a thread that has no braces.
fn starts_section(tokens: &[Lexeme<'_>]) -> bool {
    let mut texts = tokens.iter().filter(|token| token.kind != Kind::Comment).map(|token| token.text);
    match [(); 3].map(|()| texts.next().unwrap_or_default()) {
        ["~" | "!", "exists", ..] => true,
        // `exists [x] = 1` asks about a location, and `exists[0] = 1` stores to an array.
        ["exists" | "forbidden" | "forall" | "observe", "[", inner] => !inner.starts_with(char::is_numeric),
        // Taken for a label, `Result: r1 = 0` would quietly become one more statement of the last thread.
        [word, ":", _] if is_outcome_title(word) || SECTIONS.contains(&word) || INITIALLY.contains(&word) => true,
        [word, next, _] => (SECTIONS.contains(&word) || INITIALLY.contains(&word)) && !follows_name(next),
    }
}

/// Whether a word is one that textbooks write before a final state.
fn is_outcome_title(word: &str) -> bool {
    let titles = ["result", "outcome", "final", "finally", "allowed", "forbidden", "exists", "question"];
    titles.iter().any(|title| title.eq_ignore_ascii_case(word))
}

/// Whether a name is `r` with digits, which is a register without any `let`.
fn is_numbered_register(name: &str) -> bool {
    name.strip_prefix('r').is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
}
