//! Names that herd7 takes for nothing else.

use std::collections::BTreeSet;

use fencepost_core::program::{Dialect, Program};

use crate::herd::registers;

/// The words that mean something else to herd7 in any file.
const RESERVED: &str = "nop not true false observed and exists forall final with locations filter fault tag attrs oa \
    pte pa int long char short scopes regions levels null nullptr";

const RESERVED_IN_ASSEMBLY: &str = "add xor or mov movt movsd movd movnti movntdqa dec inc cmp cmovc jmp je jne jle \
    jlt jgt jge js jns lock xchg uxch cmpxchg lfence sfence mfence setnb shl ret clflush clflushopt eip rip";

const RESERVED_IN_C: &str = "atomic auto bool break case const continue default do double else enum extern float for \
    goto if inline lock mtx_lock mtx_unlock register restrict return scas signed sizeof static struct switch typedef \
    union unlock unsigned void volatile wcas while";

/// Hands out names, none of them twice.
#[derive(Clone)]
pub(super) struct Names {
    dialect: Dialect,
    taken: BTreeSet<String>,
}

impl Names {
    /// Keeps each of the program's locations its own name.
    pub fn new(program: &Program, dialect: Dialect) -> Names {
        Names { dialect, taken: program.objects.iter().map(|object| object.name.clone()).collect() }
    }

    /// A location's own name, unless herd7 would take that for something else.
    pub fn of_location(&mut self, own: &str, index: usize) -> String {
        if self.is_usable(own) { own.to_owned() } else { self.like(own, || format!("location{index}")) }
    }

    /// A new name: `wanted` if it is a word, or else `other`, with as many `_` after it as it needs.
    pub fn like(&mut self, wanted: &str, other: impl FnOnce() -> String) -> String {
        let mut name = if self.is_word(wanted) { wanted.to_owned() } else { other() };
        while !self.is_usable(&name) || !self.taken.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    fn is_word(&self, name: &str) -> bool {
        let is_cs_own =
            self.dialect == Dialect::C && ["atomic_", "memory_order"].iter().any(|start| name.starts_with(start));
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            && !is_cs_own
    }

    fn is_usable(&self, name: &str) -> bool {
        let lower = name.to_ascii_lowercase();
        let is_thread = lower.strip_prefix('p').is_some_and(|number| number.parse::<u32>().is_ok());
        let (more, is_special) = match self.dialect {
            Dialect::C => (RESERVED_IN_C, lower.ends_with("_t")),
            _ => (RESERVED_IN_ASSEMBLY, registers::named(self.dialect, name).is_some()),
        };
        // x86's mnemonics may end in a width.
        let is_x86 = matches!(self.dialect, Dialect::X86 | Dialect::X86_64);
        let stem = lower.strip_suffix(['b', 'w', 'l', 'q']).filter(|stem| is_x86 && stem.len() > 1);
        let mut reserved = RESERVED.split_whitespace().chain(more.split_whitespace());
        self.is_word(name) && !is_thread && !is_special && !reserved.any(|word| word == lower || Some(word) == stem)
    }
}

/// The test's name, in the characters that herd's tools allow.
pub(super) fn of_test(program: &Program) -> String {
    let is_allowed = |character: char| character.is_ascii_alphanumeric() || "_.-+[]".contains(character);
    if program.name.is_empty() { "test".to_owned() } else { program.name.replace(|found| !is_allowed(found), "_") }
}

/// A comment that says which item of the program each renamed item of a final state stands for.
pub(super) fn legend(program: &Program, items: &[String]) -> String {
    let pairs = items.iter().zip(&program.observed).map(|(new, &item)| (new, program.observed_name(item)));
    let renamed: Vec<String> = pairs
        .filter(|(new, old)| *new != old)
        .map(|(new, old)| format!("{new} is {}", old.replace(['(', ')', '{', '}', '"'], "_")))
        .collect();
    if renamed.is_empty() { String::new() } else { format!("(* {} *)\n", renamed.join(", ")) }
}
