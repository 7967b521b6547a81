//! The tree to instructions.
//!
//! Stored links name instructions by their place in a thread's code, so what a statement becomes
//! can never change.

mod code;
mod control;
mod memory;
mod mentions;
mod question;
mod registers;
mod usage;
mod values;

use fencepost_core::program::Program;

use super::ast::File;
use crate::warnings::Warnings;
use crate::{Diagnostic, Parsed};
use memory::Memory;
pub(super) use usage::base;

type Result<T> = std::result::Result<T, Diagnostic>;

pub(super) fn program<'a>(source: &'a str, mut file: File<'a>, warnings: Warnings) -> Result<Parsed> {
    let mut memory = Memory::new(source, warnings);
    memory.initialise(&file.inits)?;
    let mut program = Program::default();
    program.name = file.name.unwrap_or_default().to_owned();
    for (id, thread) in (0..).zip(file.threads.drain(..)) {
        program.threads.push(control::thread(&mut memory, id, thread)?);
    }
    question::settle(&mut memory, &mut program, &file)?;
    let warnings = memory.finish(&mut program);
    Ok(Parsed { program, warnings })
}
