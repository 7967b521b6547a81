//! One thread's instructions and registers, as they are laid down.

use std::collections::BTreeMap;

use fencepost_core::program::{Instruction, Op, Pc, Reg, Register, Thread, Value};

use super::Result;
use super::memory::Memory;
use crate::native::ast::{Name, Span};
use crate::native::is_numbered_register;
use crate::{Diagnostic, limits};

/// A branch or a jump that is laid down before its target is known.
pub(super) type Hole = usize;

pub(super) struct Code<'a, 'm> {
    pub(super) memory: &'m mut Memory<'a>,
    pub(super) thread: Thread,
    /// The line of the listing that is being lowered.
    line: u16,
    /// Each name that a `let` introduces, with the place in the source from which it has a value.
    lets: BTreeMap<&'a str, usize>,
    named: BTreeMap<&'a str, Reg>,
    temporaries: Vec<Reg>,
    temporaries_in_use: usize,
}

impl<'a, 'm> Code<'a, 'm> {
    pub(super) fn new(memory: &'m mut Memory<'a>, thread: Thread, lets: &[Name<'a>]) -> Code<'a, 'm> {
        let mut first_lets = BTreeMap::new();
        for name in lets.iter().filter(|name| !is_numbered_register(name.text)) {
            first_lets.entry(name.text).or_insert(name.span.start);
        }
        Code {
            memory,
            thread,
            line: 0,
            lets: first_lets,
            named: BTreeMap::new(),
            temporaries: Vec::new(),
            temporaries_in_use: 0,
        }
    }

    /// Moves on to a line of the listing. No temporary outlives its line.
    pub(super) fn begin(&mut self, line: u16) {
        (self.line, self.temporaries_in_use) = (line, 0);
    }

    fn span(&self) -> &Span {
        &self.thread.statements[usize::from(self.line)].span
    }

    /// An error about the whole line.
    pub(super) fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.memory.error(self.span(), message)
    }

    pub(super) fn here(&self) -> Pc {
        self.thread.code.len() as Pc
    }

    pub(super) fn emit(&mut self, op: Op) -> Result<Hole> {
        limits::INSTRUCTIONS.check(self.thread.code.len() + 1, self.memory.source, self.span())?;
        self.thread.code.push(Instruction { op, statement: self.line });
        Ok(self.thread.code.len() - 1)
    }

    pub(super) fn aim(&mut self, holes: impl IntoIterator<Item = Hole>, pc: Pc) {
        for hole in holes {
            if let Op::Branch { target, .. } | Op::Jump(target) = &mut self.thread.code[hole].op {
                *target = pc;
            }
        }
    }

    /// Aims branches and jumps at the next instruction to be laid down.
    pub(super) fn land(&mut self, holes: impl IntoIterator<Item = Hole>) {
        self.aim(holes, self.here());
    }

    pub(super) fn is_register(&self, name: &str) -> bool {
        is_numbered_register(name) || self.lets.contains_key(name)
    }

    pub(super) fn register(&mut self, name: &'a str) -> Result<Reg> {
        if let Some(&register) = self.named.get(name) {
            return Ok(register);
        }
        let register = self.add_register(Some(name.to_owned()))?;
        self.named.insert(name, register);
        Ok(register)
    }

    /// A register whose value is wanted. In `let x = x`, the second `x` was surely meant as a location.
    pub(super) fn read_register(&mut self, name: &'a str, span: &Span) -> Result<Reg> {
        if self.lets.get(name).is_some_and(|&from| span.start < from) {
            let message = format!("`{name}` is read before its `let`, which makes it a register in the whole thread");
            self.memory
                .warn(|memory| memory.error(span, message).suggesting("if a location is meant, rename the register"));
        }
        self.register(name)
    }

    pub(super) fn temporary(&mut self) -> Result<Reg> {
        if self.temporaries_in_use == self.temporaries.len() {
            let register = self.add_register(None)?;
            self.temporaries.push(register);
        }
        self.temporaries_in_use += 1;
        Ok(self.temporaries[self.temporaries_in_use - 1])
    }

    fn add_register(&mut self, name: Option<String>) -> Result<Reg> {
        limits::REGISTERS.check(self.thread.registers.len() + 1, self.memory.source, self.span())?;
        self.thread.registers.push(Register { name, initial: Value::ZERO });
        Ok((self.thread.registers.len() - 1) as Reg)
    }
}
