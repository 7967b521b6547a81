//! Register names. A register's number is its place in the order in which herd7 prints them.

use fencepost_core::program::Dialect;

use super::scanner::{WordBuffer, lower};

/// The number of the register that reads as zero, where the architecture has one.
pub(super) const ZERO: u8 = 32;
/// The number of the first symbolic register, such as `%x0`.
pub(super) const FIRST_SYMBOLIC: u8 = 33;
/// The most symbolic registers in a test.
pub(super) const MAX_SYMBOLIC: usize = 64;

/// A register, or a part of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Part {
    pub number: u8,
    pub bits: u8,
    /// The part's lowest bit: 8 for x86's `AH`, else 0.
    pub shift: u8,
}

impl Part {
    pub const fn low(number: u8, bits: u8) -> Part {
        Part { number, bits, shift: 0 }
    }
}

const X86_STEMS: [&str; 8] = ["ax", "bx", "cx", "dx", "si", "di", "bp", "sp"];

/// The register that a word names, in either letter case.
pub(super) fn named(dialect: Dialect, word: &str) -> Option<Part> {
    let mut buffer = WordBuffer::default();
    let word = lower(word, &mut buffer);
    match dialect {
        Dialect::AArch64 => aarch64(word),
        Dialect::RiscV => riscv(word).map(|number| Part::low(if number == 0 { ZERO } else { number }, 64)),
        Dialect::X86 => x86(word).filter(|part| part.number < 8 && part.bits < 64),
        _ => x86(word),
    }
}

/// The number of the stack pointer.
pub(super) fn stack_pointer(dialect: Dialect) -> u8 {
    match dialect {
        Dialect::AArch64 => 31,
        Dialect::RiscV => 2,
        _ => 7,
    }
}

/// Why a word that is surely one of x86's registers cannot be used under a header.
pub(super) fn unavailable(dialect: Dialect, word: &str) -> Option<String> {
    let mut buffer = WordBuffer::default();
    let name = lower(word, &mut buffer);
    if dialect == Dialect::X86 && (name == "rip" || x86(name).is_some()) {
        return Some(format!("the register `{word}` needs the header `X86_64`"));
    }
    is_numbered(name, &["xmm", "ymm", "zmm"]).then(|| format!("the vector register `{word}` is not supported"))
}

/// Whether a word names a register on any of the architectures, even one that no test can use.
pub(super) fn is_any_register(word: &str) -> bool {
    let mut buffer = WordBuffer::default();
    let name = lower(word, &mut buffer);
    aarch64(name).is_some()
        || riscv(name).is_some()
        || x86(name).is_some()
        || is_numbered(name, &["r", "mm", "st", "cr", "dr"])
        || name.strip_suffix(['b', 'w', 'd', 'l']).is_some_and(|whole| is_numbered(whole, &["r"]))
        || ["cs", "ds", "es", "fs", "gs", "ss", "eip", "eflags", "rflags"].contains(&name)
}

fn is_numbered(name: &str, stems: &[&str]) -> bool {
    let stem = name.trim_end_matches(|character: char| character.is_ascii_digit());
    stem.len() < name.len() && stems.contains(&stem)
}

/// The name under which herd7 prints a whole register.
pub(super) fn name(dialect: Dialect, number: u8) -> String {
    match (dialect, number) {
        (Dialect::AArch64, 31) => "SP".to_owned(),
        (Dialect::AArch64, ZERO) => "XZR".to_owned(),
        (Dialect::AArch64, _) => numbered('X', number),
        (Dialect::RiscV, _) => numbered('x', number % ZERO),
        (Dialect::X86, _) => ["E", X86_STEMS[usize::from(number)]].concat().to_ascii_uppercase(),
        (_, 0..8) => ["r", X86_STEMS[usize::from(number)]].concat(),
        _ => numbered('r', number),
    }
}

/// A letter and a number below 100. It is several times quicker than `format!`.
pub(super) fn numbered(letter: char, number: u8) -> String {
    let mut name = String::with_capacity(3);
    name.push(letter);
    if number >= 10 {
        name.push(char::from(b'0' + number / 10));
    }
    name.push(char::from(b'0' + number % 10));
    name
}

fn letter_and_number(word: &str) -> Option<(u8, u8)> {
    match *word.as_bytes() {
        [letter, units @ b'0'..=b'9'] => Some((letter, units - b'0')),
        [letter, tens @ b'1'..=b'9', units @ b'0'..=b'9'] => Some((letter, (tens - b'0') * 10 + (units - b'0'))),
        _ => None,
    }
}

fn aarch64(word: &str) -> Option<Part> {
    let (number, bits) = match (letter_and_number(word), word) {
        (Some((b'x', number @ ..=30)), _) => (number, 64),
        (Some((b'w', number @ ..=30)), _) => (number, 32),
        (_, "fp") => (29, 64),
        (_, "lr") => (30, 64),
        (_, "sp") => (31, 64),
        (_, "wsp") => (31, 32),
        (_, "xzr") => (ZERO, 64),
        (_, "wzr") => (ZERO, 32),
        _ => return None,
    };
    Some(Part::low(number, bits))
}

/// `x0` to `x31`, or an ABI name. The `t` and `s` registers each lie in two runs.
fn riscv(word: &str) -> Option<u8> {
    Some(match (letter_and_number(word), word) {
        (Some((b'x', number @ ..=31)), _) => number,
        (Some((b't', number @ ..=2)), _) => 5 + number,
        (Some((b's', number @ ..=1)), _) => 8 + number,
        (Some((b'a', number @ ..=7)), _) => 10 + number,
        (Some((b's', number @ ..=11)), _) => 16 + number,
        (Some((b't', number @ ..=6)), _) => 25 + number,
        (_, "fp") => 8,
        _ => ["zero", "ra", "sp", "gp", "tp"].iter().position(|name| *name == word)? as u8,
    })
}

fn x86(word: &str) -> Option<Part> {
    let stem = |stem: &str, bits| Some(Part::low(X86_STEMS.iter().position(|known| *known == stem)? as u8, bits));
    let extra = |name: &str, bits| {
        letter_and_number(name)
            .filter(|(_, number)| (8..16).contains(number))
            .map(|(_, number)| Part::low(number, bits))
    };
    match *word.as_bytes() {
        [letter @ b'a'..=b'd', b'l'] => Some(Part::low(letter - b'a', 8)),
        [letter @ b'a'..=b'd', b'h'] => Some(Part { number: letter - b'a', bits: 8, shift: 8 }),
        // Intel's manuals write `r8l` for `r8b`.
        [b'r', b'0'..=b'9', .., b'b' | b'l'] => extra(&word[..word.len() - 1], 8),
        [b'r', b'0'..=b'9', .., b'w'] => extra(&word[..word.len() - 1], 16),
        [b'r', b'0'..=b'9', .., b'd'] => extra(&word[..word.len() - 1], 32),
        [b'r', b'0'..=b'9', ..] => extra(word, 64),
        [b'r', _, _] => stem(&word[1..], 64),
        [b'e', _, _] => stem(&word[1..], 32),
        [_, _, b'l'] => stem(&word[..2], 8).filter(|part| part.number >= 4),
        _ => stem(word, 16),
    }
}
