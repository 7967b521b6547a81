//! `fencepost export`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use fencepost_core::program::Dialect;
use fencepost_syntax::herd;
use serde_json::json;

use crate::diagnostic::Diagnostic;
use crate::input::Test;
use crate::output::Reply;

/// Print a native program as a .litmus file, for herd7 or litmus7
///
/// Only straight-line code becomes assembly. C takes branches and loops too.
#[derive(Args)]
#[command(after_help = "Examples:
  fencepost export --arch aarch64 MP.lit > MP.litmus
  fencepost export --arch c MP.lit > MP.litmus")]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    /// The instruction set, or C
    #[arg(long, value_enum, ignore_case = true)]
    arch: Architecture,
}

#[derive(Clone, Copy, ValueEnum)]
enum Architecture {
    /// 32-bit x86, in Intel's syntax
    X86,
    /// 64-bit x86, in AT&T's syntax
    #[value(name = "x86_64", alias = "x86-64")]
    X86_64,
    /// 64-bit Arm
    #[value(alias = "arm64", alias = "armv8")]
    Aarch64,
    /// RISC-V
    #[value(alias = "risc-v")]
    Riscv,
    /// C, with the atomics of stdatomic.h
    #[value(alias = "c11")]
    C,
}

impl Arguments {
    pub fn execute(&self, json: bool) -> Result<Reply, Diagnostic> {
        let test = Test::read(&self.file)?;
        let dialect = match self.arch {
            Architecture::X86 => Dialect::X86,
            Architecture::X86_64 => Dialect::X86_64,
            Architecture::Aarch64 => Dialect::AArch64,
            Architecture::Riscv => Dialect::RiscV,
            Architecture::C => Dialect::C,
        };
        let text = herd::export(&test.program, dialect).map_err(|mut error| {
            // The exporter has the program, and not the text that would give it a column.
            let before = test.source.get(..error.span.start).and_then(|text| text.rsplit('\n').next());
            error.column = before.map_or(0, |text| text.chars().count() as u32) + 1;
            Diagnostic::of(&test.path, &test.source, error)
        })?;
        let out =
            if json { crate::json::text(&json!({ "test": test.program.name, "source": text })) + "\n" } else { text };
        Ok(Reply { out, ..test.reply() })
    }
}
