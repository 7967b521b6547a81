//! What to tell someone whose instruction or directive is not read.

use fencepost_core::program::Dialect;

use super::Result;
use super::cell::Cell;
use super::header::architecture;
use super::scanner::shortened;
use crate::Diagnostic;

const CALL: &str = "write the instructions of what it calls in its place";
const PAIRED: &str = "an atomic access may cover only one location";

/// Real instructions, by how their names start, with any advice. None of them is a slip for another.
type Real = [(&'static [&'static str], Option<&'static str>)];

const X86: &Real = &[
    (&["call"], Some(CALL)),
    (&["cmpxchg8b", "cmpxchg16b"], Some(PAIRED)),
    (&["dmb", "dsb", "fence"], Some("x86's full fence is `MFENCE`")),
    (&["aadd", "fadd", "fxch", "padd"], None),
];

const AARCH64: &Real = &[
    (
        &["bl"],
        Some("write the instructions of what it calls in its place; for atomics, compile with `-mno-outline-atomics`"),
    ),
    (&["casp", "ldxp", "ldaxp", "stxp", "stlxp", "swpp", "ldiapp", "stilp"], Some(PAIRED)),
    (&["ldrex", "strex"], Some("that is 32-bit Arm's name, and AArch64 has `LDXR` and `STXR`")),
    (&["mfence", "fence"], Some("AArch64's full fence is `DMB SY`")),
    (&["bc.", "fcsel", "ldap", "ldatxr", "ldfadd", "ldlar", "ldt", "psel", "stllr", "stlp", "stltxr", "stt"], None),
];

const RISCV: &Real = &[
    (&["call", "tail", "jal"], Some(CALL)),
    (&["amocas.q"], Some(PAIRED)),
    (&["mfence", "dmb", "dsb"], Some("RISC-V's full fence is `fence rw,rw`")),
    (&["add.uw", "sfence.", "hfence."], None),
];

/// The directives that change neither what a thread runs nor what memory holds.
const IGNORED_DIRECTIVES: [&str; 23] = [
    ".addrsig",
    ".align",
    ".arch",
    ".arch_extension",
    ".att_syntax",
    ".attribute",
    ".balign",
    ".cpu",
    ".file",
    ".global",
    ".globl",
    ".hidden",
    ".ident",
    ".intel_syntax",
    ".loc",
    ".local",
    ".loh",
    ".option",
    ".p2align",
    ".section",
    ".size",
    ".text",
    ".type",
];

const DATA_DIRECTIVES: [&str; 12] =
    [".bss", ".byte", ".comm", ".data", ".dword", ".long", ".quad", ".short", ".space", ".word", ".xword", ".zero"];

impl Cell<'_, '_> {
    /// Refuses the instruction by name, with advice or with the common one that is a keystroke away.
    pub fn unknown(&self, common: &[&str]) -> Diagnostic {
        let name = shortened(&self.scanner.source[self.mnemonic.clone()]);
        let dialect = self.symbols.dialect;
        let message =
            format!("the {} instruction `{name}` is not supported", architecture(dialect).unwrap_or_default());
        let mut error = self.scanner.error(self.mnemonic.clone(), message);
        let line = self.scanner.source[..self.mnemonic.start].rsplit('\n').next().unwrap_or_default().trim();
        let comment_advice = || "`;` ends a row here, so write a comment as `(* … *)` or after `//`".to_owned();
        error.suggestion =
            advice(dialect, &name.to_ascii_lowercase(), common).or_else(|| line.ends_with(';').then(comment_advice));
        error
    }

    /// Passes a directive that makes no difference, and refuses any other.
    pub fn directive(&mut self, name: &str) -> Result<()> {
        if name.starts_with(".cfi_") || IGNORED_DIRECTIVES.contains(&name) {
            self.skip_operands();
            return Ok(());
        }
        let mut error =
            self.scanner.error(self.mnemonic.clone(), format!("the directive `{}` is not supported", shortened(name)));
        if DATA_DIRECTIVES.contains(&name) {
            error = error.suggesting("declare locations in the initial state, as in `{ int x = 1; }`");
        }
        Err(error)
    }
}

fn advice(dialect: Dialect, name: &str, common: &[&str]) -> Option<String> {
    let real = match dialect {
        Dialect::AArch64 => AARCH64,
        Dialect::RiscV => RISCV,
        _ => X86,
    };
    if let Some((_, advice)) = real.iter().find(|(starts, _)| starts.iter().any(|start| name.starts_with(start))) {
        return advice.map(str::to_owned);
    }
    if ["forbidden", "never", "exist", "assert"].contains(&name) {
        return Some("a condition starts with `exists`, `~exists` or `forall`".to_owned());
    }
    if dialect == Dialect::RiscV && !name.contains('.') && (name.starts_with("amo") || matches!(name, "lr" | "sc")) {
        return Some("an atomic instruction ends in its width, `.w` or `.d`".to_owned());
    }
    let is_slip_for = |known: &str| name.len() > 3 && strsim::osa_distance(name, &known.to_ascii_lowercase()) == 1;
    common.iter().find(|known| is_slip_for(known)).map(|meant| format!("did you mean `{meant}`?"))
}
