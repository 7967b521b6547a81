//! C's binary operators, for reading and for writing.

use fencepost_core::program::BinaryOp::{self, *};

/// How tightly `==` binds.
pub(super) const EQUALITY: u8 = 6;
/// How tightly `<<` binds: the loosest of what binds more tightly than any comparison.
pub(super) const SHIFT: u8 = 8;

/// Each operator's symbol, and how tightly it binds.
const OPERATORS: [(&str, BinaryOp, u8); 18] = [
    ("==", Equal, 6),
    ("&&", And, 2),
    ("||", Or, 1),
    ("|", BitOr, 3),
    ("^", BitXor, 4),
    ("&", BitAnd, 5),
    ("!=", NotEqual, 6),
    ("<", Less, 7),
    ("<=", LessOrEqual, 7),
    (">", Greater, 7),
    (">=", GreaterOrEqual, 7),
    ("<<", ShiftLeft, 8),
    (">>", ShiftRight, 8),
    ("+", Add, 9),
    ("-", Subtract, 9),
    ("*", Multiply, 10),
    ("/", Divide, 10),
    ("%", Remainder, 10),
];

/// The operator with this symbol, and its precedence.
pub(crate) fn by_symbol(symbol: &str) -> Option<(BinaryOp, u8)> {
    OPERATORS.iter().find(|entry| entry.0 == symbol).map(|&(_, op, precedence)| (op, precedence))
}

/// An operator's symbol and precedence, if the language has it.
pub(super) fn symbol_of(op: BinaryOp) -> Option<(&'static str, u8)> {
    OPERATORS.iter().find(|entry| entry.1 == op).map(|&(symbol, _, precedence)| (symbol, precedence))
}

/// Whether the operator's value is always 0 or 1.
pub(crate) fn gives_truth(op: BinaryOp) -> bool {
    matches!(op, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | And | Or)
}

/// Whether the operator is `==`, `<` or one of their like.
pub(super) fn compares(op: BinaryOp) -> bool {
    gives_truth(op) && !matches!(op, And | Or)
}

/// The operator in a symbol such as `+=`.
pub(super) fn compound(symbol: &str) -> Option<BinaryOp> {
    let (op, _) = by_symbol(symbol.strip_suffix('=')?)?;
    (!gives_truth(op)).then_some(op)
}
