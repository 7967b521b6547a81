//! One thread's instructions and registers, as they are laid down.

use std::collections::BTreeMap;

use fencepost_core::program::{Instruction, Op, Pc, Reg, Register, Thread, ThreadId, Value};

use super::Result;
use super::memory::{Memory, Printed, Runs};
use super::mentions::UnsetRegister;
use crate::native::ast::{Declaration, Span};
use crate::native::is_numbered_register;
use crate::{Diagnostic, limits};

/// A branch or a jump that is laid down before its target is known.
pub(super) type Hole = usize;

pub(super) struct Code<'a, 'm> {
    pub(super) memory: &'m mut Memory<'a>,
    pub(super) id: ThreadId,
    thread: Thread,
    /// The line of the listing that is being lowered.
    line: u16,
    /// The declarations of each name that is no `r` with digits.
    declared: BTreeMap<&'a str, Vec<Declaration<'a>>>,
    first_reads: BTreeMap<Reg, Span>,
    named: BTreeMap<&'a str, Reg>,
    temporaries: Vec<Reg>,
    temporaries_in_use: usize,
}

impl<'a, 'm> Code<'a, 'm> {
    pub(super) fn new(
        memory: &'m mut Memory<'a>,
        id: ThreadId,
        thread: Thread,
        declarations: Vec<Declaration<'a>>,
    ) -> Code<'a, 'm> {
        let mut declared = BTreeMap::<_, Vec<_>>::new();
        for declaration in declarations.into_iter().filter(|declaration| !is_numbered_register(declaration.name.text)) {
            declared.entry(declaration.name.text).or_default().push(declaration);
        }
        Code {
            memory,
            id,
            thread,
            line: 0,
            declared,
            first_reads: BTreeMap::new(),
            named: BTreeMap::new(),
            temporaries: Vec::new(),
            temporaries_in_use: 0,
        }
    }

    /// Moves on to a line of the listing. No temporary outlives its line.
    pub(super) fn begin(&mut self, line: u16) {
        self.line = line;
        self.temporaries_in_use = 0;
    }

    pub(super) fn finish(mut self) -> Thread {
        for register in self.thread.code.iter().filter_map(|instruction| instruction.op.output()) {
            self.first_reads.remove(&register);
        }
        let unset =
            self.first_reads.into_iter().map(|(register, span)| UnsetRegister { register: (self.id, register), span });
        self.memory.unset_registers.extend(unset);
        self.thread
    }

    /// How many blocks the line stands in.
    pub(super) fn depth(&self) -> usize {
        self.thread.statements[usize::from(self.line)].depth.into()
    }

    pub(super) fn span(&self) -> &Span {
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
        is_numbered_register(name) || self.declared.contains_key(name)
    }

    pub(super) fn register(&mut self, name: &'a str) -> Result<Reg> {
        if let Some(&register) = self.named.get(name) {
            return Ok(register);
        }
        let register = self.add_register(Some(name.to_owned()))?;
        self.named.insert(name, register);
        Ok(register)
    }

    /// A register where it is used. Outside its declaration's scope, as the second `x` of `let x = x` is,
    /// a location was surely meant.
    pub(super) fn mention_register(&mut self, name: &'a str, span: &Span) -> Result<Reg> {
        let declarations = self.declared.get(name).map_or(&[][..], Vec::as_slice);
        if let Some(first) = declarations.first()
            && !declarations.iter().any(|declaration| declaration.scope.contains(&span.start))
        {
            let place = if span.start < first.scope.start {
                "before its `let` or type"
            } else {
                "outside the block that declares it"
            };
            self.memory.warn(|memory| {
                memory
                    .error(span, format!("`{name}` is used {place}, and is a register in the whole thread"))
                    .suggesting("if a location is meant, rename the register")
                    .related_to(&first.name.span, "it is declared here")
            });
        }
        self.register(name)
    }

    pub(super) fn read_register(&mut self, name: &'a str, span: &Span) -> Result<Reg> {
        let register = self.mention_register(name, span)?;
        self.first_reads.entry(register).or_insert_with(|| span.clone());
        Ok(register)
    }

    /// A new register for a `print`. They are numbered through the whole program, so a condition needs no thread's name.
    pub(super) fn printed_register(&mut self, runs: Runs) -> Result<Reg> {
        let mut name = format!("print{}", self.memory.printed.len() + 1);
        while self.is_register(&name) {
            name.push('_');
        }
        let register = self.add_register(Some(name))?;
        self.memory.printed.push(Printed { register: (self.id, register), span: self.span().clone(), runs });
        Ok(register)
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
