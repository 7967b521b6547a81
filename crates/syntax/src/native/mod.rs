//! Fencepost's own language: text to tokens, tokens to a tree, and the tree to instructions.

mod ast;
pub(crate) mod lexer;
mod lower;
mod operators;
mod parser;
mod print;

pub use print::{logged_condition, print};

use crate::{Diagnostic, Parsed};

/// The words that can never name a location or a register.
pub(crate) const RESERVED: [&str; 8] = ["if", "else", "while", "goto", "let", "thread", "true", "false"];
/// The words that start a part of a file.
pub(crate) const SECTIONS: [&str; 7] = ["name", "init", "thread", "observe", "exists", "forbidden", "forall"];
/// The words that start a statement.
pub(crate) const STATEMENTS: [&str; 13] = [
    "if", "while", "goto", "let", "fence", "bar", "acquire", "release", "with", "assert", "assume", "break", "continue",
];
/// The built-in functions.
pub const FUNCTIONS: [&str; 8] =
    ["load", "store", "load_acquire", "store_release", "swap", "fetch_add", "cas", "barred"];

pub(crate) fn parse(source: &str) -> Result<Parsed, Diagnostic> {
    lower::program(source, parser::file(source)?)
}

/// Whether a name is `r` with digits, which is a register without any `let`.
pub(crate) fn is_numbered_register(name: &str) -> bool {
    name.strip_prefix('r').is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
}
