//! What to suggest for a word that the language does not have.

use crate::Diagnostic;

/// Says how this language spells a word from another one, or else suggests the nearest known word.
pub(super) fn advise(error: Diagnostic, word: &str, known: &[&str]) -> Diagnostic {
    let advice = match word.to_ascii_lowercase().as_str() {
        "mfence" | "dmb" | "sync" | "membar" | "barrier" | "smp_mb" => "a full fence is `fence`",
        "sfence" | "smp_wmb" => "write `fence(w, w)`",
        "lfence" | "smp_rmb" => "write `fence(r, r)`",
        "lock" => "take a lock with `acquire l`",
        "unlock" => "give a lock back with `release l`",
        "xchg" | "exchange" | "test_and_set" => "write `swap(x, value)`",
        "cmpxchg" | "compare_exchange" | "compare_and_swap" => "write `cas(x, old, new)`",
        "read" => "a load is `r1 = x`",
        "write" => "a store is `x = 1`",
        "for" | "do" | "loop" | "repeat" | "until" => "the one loop is `while test { … }`",
        "int" | "var" | "long" | "bool" | "const" => "a location needs no declaration, and a register is `let n = 0`",
        "not" => "write `!( … )`",
        "elif" | "elsif" => "write `else if`",
        _ => return error.suggesting_nearest(word, known.iter().copied()),
    };
    error.suggesting(advice)
}
