//! What to suggest for something that another language has, and this one spells differently.

use super::Parser;
use crate::Diagnostic;
use crate::native::lexer::Kind;
use crate::native::{FUNCTIONS, STATEMENTS, TYPES};

/// Calls in lower case, how many arguments they take, and the same here. `$1` is the first argument,
/// and `@1` the location or lock that it names, without C's `&`.
const CALLS: [(&[&str], usize, &str); 21] = [
    (
        &["mfence", "dmb", "sync", "membar", "barrier", "smp_mb", "mb", "memory_barrier", "__sync_synchronize"],
        0,
        "fence",
    ),
    (&["sfence", "smp_wmb", "wmb", "stbar"], 0, "fence(w, w)"),
    (&["lfence", "smp_rmb", "rmb"], 0, "fence(r, r)"),
    (&["lock", "mutex_lock", "spin_lock", "pthread_mutex_lock"], 1, "acquire @1"),
    (&["unlock", "mutex_unlock", "spin_unlock", "pthread_mutex_unlock"], 1, "release @1"),
    (&["read", "read_once"], 1, "@1"),
    (&["write", "write_once"], 2, "@1 = $2"),
    (&["acquire", "smp_load_acquire"], 1, "load_acquire(@1)"),
    (&["release", "smp_store_release"], 2, "store_release(@1, $2)"),
    (&["atomic_load"], 1, "load(@1, seq_cst)"),
    (&["atomic_store"], 2, "store(@1, $2, seq_cst)"),
    (&["atomic_load_explicit"], 2, "load(@1, $2)"),
    (&["atomic_store_explicit"], 3, "store(@1, $2, $3)"),
    (&["atomic_thread_fence"], 1, "fence($1)"),
    (&["xchg", "exchange", "atomic_exchange"], 2, "swap(@1, $2)"),
    (&["test_and_set", "testandset", "tas"], 1, "swap(@1, 1)"),
    (&["cmpxchg", "compare_and_swap", "compareandswap", "cas"], 3, "cas(@1, $2, $3)"),
    (&["fetch_and_add", "fetchandadd", "faa", "atomic_fetch_add"], 2, "fetch_add(@1, $2)"),
    (&["fetch_sub", "atomic_fetch_sub"], 2, "fetch_add(@1, -($2))"),
    (&["println", "output"], 1, "print $1"),
    (&["printf"], 2, "print $2"),
];

/// What to say of a word that starts no statement here, where no call can be translated.
fn advice_on(word: &str) -> Option<&'static str> {
    Some(match word {
        "mfence" | "dmb" | "sync" | "membar" | "barrier" | "smp_mb" => "a full fence is `fence`",
        "sfence" | "stbar" => "write `fence(w, w)`",
        "lfence" => "write `fence(r, r)`",
        "lock" => "take a lock with `acquire l`",
        "unlock" => "give a lock back with `release l`",
        "synchronized" | "atomic" => "to keep other threads out, write `with l { … }` in each",
        "load" | "read" | "ld" => "a load is `r1 = x`",
        "store" | "write" | "st" => "a store is `x = 1`",
        "loop" | "repeat" | "until" => "write `while (…) { … }` or `do { … } while (…)`",
        "var" | "const" | "local" | "unsigned" | "char" | "auto" | "register" => "a register is `let n = 0`",
        "elif" | "elsif" => "write `else if`",
        "then" | "begin" | "end" | "fi" | "od" | "endif" => "a body stands in braces: `if test { … }`",
        "skip" | "nop" | "pass" => "an empty body is `{ }`",
        "wait" | "spin" => "to wait until a test is true, write such as `await flag == 1`",
        "critical" => "to see whether two threads can both get here, write such as `r1 = 1`",
        "return" => "to leave early, `goto` a label at the thread's end",
        "printf" | "println" | "puts" | "cout" => "to show a value, write such as `print x`",
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    /// The text of each argument of the call whose name is the token `name`, and where the call ends.
    fn arguments_of(&self, name: usize) -> Option<(Vec<&'a str>, usize)> {
        let open = self.tokens.get(name + 1).filter(|open| open.text == "(")?;
        let mut arguments = Vec::new();
        let mut start = open.span.end;
        let mut depth = 0;
        for token in self.tokens[name + 1..].iter().take_while(|token| token.kind != Kind::Newline) {
            depth += token.nesting();
            if depth == 0 || (depth == 1 && token.text == ",") {
                arguments.extend(Some(self.source[start..token.span.start].trim()).filter(|text| !text.is_empty()));
                start = token.span.end;
            }
            if depth == 0 {
                return Some((arguments, start));
            }
        }
        None
    }

    /// Adds to an error how this language spells the call at the token `name`, if that is known.
    pub(super) fn translate(&self, name: usize, error: Diagnostic) -> Diagnostic {
        let word = &self.tokens[name];
        let lower = word.text.to_ascii_lowercase();
        let Some((arguments, end)) = self.arguments_of(name) else { return error };
        let known = CALLS.iter().find(|(names, count, _)| names.contains(&lower.as_str()) && *count == arguments.len());
        let Some((.., template)) = known else { return error };
        let filled = (1..).zip(arguments).fold((*template).to_owned(), |text, (number, argument)| {
            text.replace(&format!("@{number}"), argument.trim_start_matches('&'))
                .replace(&format!("${number}"), argument.trim_start_matches("memory_order_"))
        });
        error.replacing(word.span.start..end, filled)
    }

    /// The error for the call that is next.
    pub(super) fn unknown_function(&self) -> Diagnostic {
        let name = self.peek();
        let error = self.error(&name.span, format!("there is no function `{}`", name.text));
        self.translate(self.at, error.suggesting_nearest(name.text, FUNCTIONS))
    }

    /// The error for the word that is next.
    pub(super) fn unknown_statement(&self) -> Diagnostic {
        let word = self.peek().text;
        let next = self.ahead(1);
        let error = self.error(&self.peek().span, format!("`{word}` is not a statement"));
        let known = [&STATEMENTS[..], &FUNCTIONS, &TYPES, &["else"]].concat();
        let error = match advice_on(&word.to_ascii_lowercase()) {
            _ if next.text == "." => {
                error.suggesting("there are no methods: write such as `store(x, 1, release)` or `acquire l`")
            }
            Some(advice) => error.suggesting(advice),
            None if next.kind == Kind::Newline || matches!(next.text, ";" | "}" | "") => error
                .suggesting(format!("to store to it, write `{word} = 1`; to load it, `r1 = {word}`"))
                .suggesting_nearest(word, known),
            None => error.suggesting_nearest(word, known),
        };
        self.translate(self.at, error)
    }

    /// The error for a symbol or a number where a statement should start.
    pub(super) fn not_a_statement(&self) -> Diagnostic {
        let error = self.unexpected("a statement");
        let before = self.previous();
        match self.peek().text {
            "{" if before.text == ";" => error
                .suggesting("if this is the body of the line before, remove that line's `;`")
                .related_to(&before.span, "this ends the statement"),
            "." | "…" => error.suggesting("leave out what stands for other work, or make it a comment"),
            _ => error,
        }
    }

    /// What to say of a symbol that is not expected, wherever it stands.
    pub(super) fn advice_on_symbol(&self) -> Option<&'static str> {
        Some(match (self.previous().text, self.peek().text) {
            ("=" | "-", ">") | (_, "⇒" | "→") if self.in_condition => "write \"a implies b\" as `!(a) || b`",
            ("=", ">") => "write `>=`",
            ("=", "<") => "write `<=`",
            ("<", ">") => "\"differs from\" is `!=`",
            ("==" | "!=", "=") => "leave out this `=`",
            (_, "=") if self.open_brackets > 1 => "to compare, write `==`; an assignment is a statement of its own",
            (_, "=") => "to compare, write `==`",
            (_, "\"" | "'" | "“") => "a value is a number or an address, never text",
            (_, ",") if self.in_condition => "compare one value at a time, and join the parts with `&&`",
            (_, "`") => "a code fence must be round the whole text, with nothing before or after it",
            _ => return None,
        })
    }
}
