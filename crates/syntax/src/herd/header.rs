//! Everything before the initial state: the architecture, the name and the description.

use fencepost_core::program::Dialect;

use super::Result;
use super::scanner::{Comment, Scanner, comment, is_word_byte, line_length, shortened};
use crate::text::is_blank;

const ARCHITECTURES: [(&str, Dialect); 4] =
    [("X86", Dialect::X86), ("X86_64", Dialect::X86_64), ("AArch64", Dialect::AArch64), ("RISCV", Dialect::RiscV)];

/// The first words of other litmus files, which deserve a better answer than a syntax error.
const OTHERS: [&str; 15] = [
    "ARM",
    "ASL",
    "BPF",
    "Bell",
    "CPP",
    "GPU_PTX",
    "JAVA",
    "LISA",
    "LoongArch",
    "MIPS",
    "OpenCL",
    "POWER",
    "PPC",
    "PTX",
    "SPARC",
];

/// herd's variants that change nothing in a test that is otherwise read.
const HARMLESS_VARIANTS: [&str; 6] = ["", "mixed", "precise", "imprecise", "fatal", "handled"];

fn dialect_named(word: &str) -> Option<Dialect> {
    // A native program may well start with `c`.
    if word == "C" {
        return Some(Dialect::C);
    }
    ARCHITECTURES.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, dialect)| dialect)
}

/// The first word of a file in this dialect.
pub(super) fn architecture(dialect: Dialect) -> Option<&'static str> {
    ARCHITECTURES.iter().find(|&&(_, other)| other == dialect).map(|&(name, _)| name)
}

pub(super) fn is_architecture(word: &str) -> bool {
    dialect_named(word).is_some() || OTHERS.contains(&word)
}

/// Reads the dialect and the test's name, and stops at the `{`.
pub(super) fn read<'a>(scanner: &mut Scanner<'a>) -> Result<(Dialect, &'a str)> {
    let start = scanner.at;
    let word = scanner.expect_word("an architecture")?;
    let Some(mut dialect) = dialect_named(word) else {
        let message = format!(
            "the architecture `{}` is not supported: only X86, X86_64, AArch64, RISCV and C are",
            shortened(word)
        );
        return Err(scanner.error_from(start, message));
    };
    if dialect == Dialect::X86 && scanner.at == scanner.end && scanner.eat("-64") {
        dialect = Dialect::X86_64;
    }
    let rest = &scanner.source[scanner.at..];
    let name = &rest[..rest.find(|next| is_blank(next) || matches!(next, '{' | '"')).unwrap_or(rest.len())];
    let name = name.split_once("(*").map_or(name, |(name, _)| name);
    if name.is_empty() {
        return Err(scanner.expected("the test's name"));
    }
    let brace = skip_description(scanner, scanner.at + name.len())?;
    scanner.resume_at(brace);
    Ok((dialect, name.strip_suffix(".litmus").unwrap_or(name)))
}

/// What a test's own `Hash=` line says. herd's tools use it to tell tests of one name apart.
pub fn hash(source: &str) -> Option<&str> {
    if !source.contains("Hash") || !super::recognises(source) {
        return None;
    }
    let head = source.lines().map(str::trim_start).take_while(|line| !line.starts_with('{'));
    let mut values = head.filter_map(|line| line.strip_prefix("Hash")?.trim_start().strip_prefix('='));
    let value = values.next()?.trim_start();
    let length = value.bytes().take_while(u8::is_ascii_alphanumeric).count();
    (length > 0).then(|| &value[..length])
}

/// Finds the `{` that is in no quotation, comment or `Key=value` line.
fn skip_description(scanner: &Scanner, mut at: usize) -> Result<usize> {
    let missing = |at| scanner.error(at..at, "expected the initial state, in `{` and `}`");
    let start = at;
    loop {
        let rest = &scanner.source[at..];
        let length = match (rest.as_bytes().first(), comment(rest)) {
            (None, _) => return Err(missing(start)),
            (Some(b'{'), _) => return Ok(at),
            (_, Some(Comment::Closed(length))) => Some(length),
            (_, Some(Comment::Unclosed)) => None,
            (Some(b'"'), _) => rest[1..].find('"').map(|inside| inside + 2),
            _ => Some(word_or_setting_length(scanner, at)?),
        };
        // herd lets the `{` end a description that was left open, and published tests rely on it.
        at += length.or_else(|| rest.find("\n{")).or_else(|| rest.find('{')).ok_or_else(|| missing(start))?;
    }
}

fn word_or_setting_length(scanner: &Scanner, at: usize) -> Result<usize> {
    let rest = &scanner.source[at..];
    let (key, after) = rest.split_at(rest.bytes().take_while(|&byte| is_word_byte(byte)).count());
    if key.is_empty() {
        return Ok(rest.ceil_char_boundary(1));
    }
    let Some(value) = after.trim_start_matches([' ', '\t', '\u{a0}']).strip_prefix('=') else {
        return Ok(key.len());
    };
    let line = &value[..line_length(value)];
    let setting = line.split_once("(*").map_or(line, |(setting, _)| setting);
    let length = rest.len() - value.len() + setting.len();
    if key.eq_ignore_ascii_case("variant") {
        let mut variants = setting.split(|next| next == ',' || is_blank(next));
        if let Some(variant) =
            variants.find(|variant| !HARMLESS_VARIANTS.iter().any(|harmless| harmless.eq_ignore_ascii_case(variant)))
        {
            return Err(
                scanner.error(at..at + length, format!("herd's variant `{}` is not supported", shortened(variant)))
            );
        }
    }
    Ok(length)
}
