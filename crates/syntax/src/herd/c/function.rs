//! One thread's function: its parameters, and its instructions and registers as they are laid down.

use std::collections::BTreeMap;
use std::ops::Range;

use fencepost_core::program::{Instruction, LockId, Op, Pc, Reg, Register, Statement, ThreadId, Value};

use super::File;
use super::types::{self, Base, CType};
use crate::herd::Result;
use crate::herd::code::Code;
use crate::herd::init::Setting;
use crate::herd::registers::FIRST_SYMBOLIC;
use crate::herd::scanner::{Scanner, shortened};
use crate::{Diagnostic, limits};

/// What a name stands for in a function.
#[derive(Clone, Copy)]
pub(super) enum Binding {
    /// A parameter, which points to the location of its name.
    Parameter(u16, CType),
    Mutex(LockId),
    Variable(Reg, CType),
}

/// A branch or a jump that is laid down before its target is known.
pub(super) type Hole = usize;

/// The jumps out of a loop's body.
#[derive(Default)]
pub(super) struct Exits {
    pub breaks: Vec<Hole>,
    pub continues: Vec<Hole>,
}

pub(super) struct Function<'f, 'a> {
    pub scanner: &'f mut Scanner<'a>,
    pub file: &'f mut File<'a>,
    pub id: ThreadId,
    pub code: Code<'a>,
    pub names: BTreeMap<&'a str, Binding>,
    /// The line of the listing that is being lowered.
    pub line: u16,
    /// How many blocks the next statement stands in.
    pub depth: u16,
    pub loops: Vec<Exits>,
    pub returns: Vec<Hole>,
    temporaries: Vec<Reg>,
    temporaries_in_use: usize,
}

pub(super) fn read<'a>(
    scanner: &mut Scanner<'a>,
    file: &mut File<'a>,
    id: ThreadId,
    settings: &[Setting],
) -> Result<Code<'a>> {
    let mut function = Function {
        scanner,
        file,
        id,
        code: Code::new(id),
        names: BTreeMap::new(),
        line: 0,
        depth: 0,
        loops: Vec::new(),
        returns: Vec::new(),
        temporaries: Vec::new(),
        temporaries_in_use: 0,
    };
    function.head()?;
    for setting in settings.iter().filter(|setting| setting.thread == usize::from(id)) {
        let (name, _) = function.file.symbols.symbolic[usize::from(setting.register.number - FIRST_SYMBOLIC)];
        let kind = setting.kind.map_or(CType::INT, CType::of);
        let register = function.declare(name, kind, setting.span.clone())?;
        function.code.thread.registers[usize::from(register)].initial =
            kind.held_as().convert(setting.value.unwrap_or_default());
    }
    function.scanner.expect("{")?;
    function.statements()?;
    function.scanner.expect("}")?;
    function.scanner.eat(";");
    let returns = std::mem::take(&mut function.returns);
    function.land(returns);
    Ok(function.code)
}

impl<'a> Function<'_, 'a> {
    fn head(&mut self) -> Result<()> {
        if self.scanner.eat_word("void") {
            self.scanner.eat("*");
        }
        let name = &self.code.thread.name;
        if self.scanner.peek_word() != name {
            let what = format!("the function `{name}`{}", if self.id == 0 { "" } else { " or the condition" });
            let error = self.scanner.expected(&what);
            return Err(error.suggesting("a `C` test has only the functions P0, P1 and so on, in that order"));
        }
        self.scanner.word();
        self.scanner.expect("(")?;
        let mut ahead = self.scanner.clone();
        if ahead.eat_word("void") && ahead.peek() == b')' {
            *self.scanner = ahead;
        }
        while !self.scanner.eat(")") {
            if !self.names.is_empty() && !self.scanner.eat(",") {
                return Err(self.scanner.expected("`,` or `)`"));
            }
            self.parameter()?;
        }
        Ok(())
    }

    fn parameter(&mut self) -> Result<()> {
        let start = self.scanner.at;
        let (base, plain_name) = types::read_base(self.scanner)?;
        let kind = types::read_pointers(self.scanner, base);
        let name = self.scanner.peek_word();
        let binding = if kind.base == Base::Mutex {
            self.scanner.expect_word("a mutex's name")?;
            let locks = &mut self.file.locks;
            let lock = locks.iter().position(|&known| known == name).unwrap_or(locks.len());
            if lock == locks.len() {
                locks.push(name);
            }
            self.scanner.check_limit(limits::LOCKS, locks.len(), start)?;
            Binding::Mutex(lock as LockId)
        } else {
            let object = self.file.symbols.address_of(self.scanner)?;
            self.file.symbols.locations[usize::from(object)].kind.get_or_insert(kind.pointee().held_as());
            self.file.sites.declare(object, kind, plain_name, self.scanner.source, self.scanner.end - name.len());
            Binding::Parameter(object, kind)
        };
        if kind.pointers == 0 {
            let error = self.scanner.error_from(start, "a parameter must point to the location of its name");
            return Err(error.suggesting(format!("write `*{}`", shortened(name))));
        }
        match self.names.insert(name, binding) {
            Some(_) => Err(self.scanner.error_from(start, format!("`{}` is a parameter already", shortened(name)))),
            None => Ok(()),
        }
    }

    pub fn error(&self, span: &Range<usize>, message: impl Into<String>) -> Diagnostic {
        self.scanner.error(span.clone(), message)
    }

    pub fn warn(&mut self, span: &Range<usize>, message: &str, suggestion: &str) {
        let scanner = &*self.scanner;
        self.file.symbols.warnings.add(|| scanner.error(span.clone(), message).suggesting(suggestion));
    }

    /// Adds a line to the listing, with its words and without its comments, and moves on to it.
    pub fn add_line(&mut self, span: Range<usize>, ending: &str) -> Result<u16> {
        let source = self.scanner.source;
        let statements = &mut self.code.thread.statements;
        limits::STATEMENTS.check(statements.len() + 1, source, &span)?;
        let (from, line) = statements.last().map_or((0, 1), |last| (last.span.start, last.line));
        let line = line + source[from..span.start].matches('\n').count() as u32;
        let mut words = self.scanner.clone();
        words.resume_at(span.start);
        let mut text = String::new();
        while let Some(next) = source.get(words.at..span.end).and_then(|rest| rest.chars().next()) {
            text.extend((!text.is_empty() && !words.gap().is_empty()).then_some(' '));
            text.push(next);
            words.advance(next.len_utf8());
        }
        let text = format!("{}{ending}", text.trim_end_matches([';', '{', ' ']));
        statements.push(Statement { text, span, line, depth: self.depth });
        let line = statements.len() as u16 - 1;
        self.begin(line);
        Ok(line)
    }

    /// Moves on to a line of the listing. No temporary outlives its line.
    pub fn begin(&mut self, line: u16) {
        self.line = line;
        self.temporaries_in_use = 0;
    }

    fn line_span(&self) -> Range<usize> {
        self.code.thread.statements.get(usize::from(self.line)).map_or(0..0, |statement| statement.span.clone())
    }

    pub fn here(&self) -> Pc {
        self.code.thread.code.len() as Pc
    }

    pub fn emit(&mut self, op: Op) -> Result<Hole> {
        let hole = usize::from(self.here());
        limits::INSTRUCTIONS.check(hole + 1, self.scanner.source, &self.line_span())?;
        self.code.thread.code.push(Instruction { op, statement: self.line });
        Ok(hole)
    }

    /// Aims branches and jumps at the next instruction to be laid down.
    pub fn land(&mut self, holes: impl IntoIterator<Item = Hole>) {
        let here = self.here();
        for hole in holes {
            if let Op::Branch { target, .. } | Op::Jump(target) = &mut self.code.thread.code[hole].op {
                *target = here;
            }
        }
    }

    fn add_register(&mut self, name: Option<&str>) -> Result<Reg> {
        let count = self.code.thread.registers.len();
        limits::REGISTERS.check(count + 1, self.scanner.source, &self.line_span())?;
        self.code.thread.registers.push(Register { name: name.map(str::to_owned), initial: Value::ZERO });
        Ok(count as Reg)
    }

    pub fn temporary(&mut self) -> Result<Reg> {
        if self.temporaries_in_use == self.temporaries.len() {
            let register = self.add_register(None)?;
            self.temporaries.push(register);
        }
        self.temporaries_in_use += 1;
        Ok(self.temporaries[self.temporaries_in_use - 1])
    }

    /// A variable's register. As in herd7, a second declaration is of the same variable.
    pub fn declare(&mut self, name: &'a str, kind: CType, span: Range<usize>) -> Result<Reg> {
        let register = match self.names.get(name) {
            _ if kind.base == Base::Mutex => return Err(self.error(&span, "a mutex must be a parameter")),
            Some(&Binding::Variable(register, _)) => register,
            Some(_) => return Err(self.error(&span, format!("`{}` is a parameter already", shortened(name)))),
            None => self.add_register(Some(name))?,
        };
        self.names.insert(name, Binding::Variable(register, kind));
        self.code.declared.retain(|&(other, _)| other != register);
        self.code.declared.push((register, kind.held_as()));
        Ok(register)
    }
}
