//! `let n = e` and C's `int n = e`, which make a register.

use super::{Parser, Result};
use crate::limits;
use crate::native::ast::{Declaration, Name, StatementKind};

/// The end of a declaration that holds to the end of its thread.
const NEVER: usize = usize::MAX;

impl<'a> Parser<'a> {
    pub(super) fn let_statement(&mut self) -> Result<StatementKind<'a>> {
        self.advance();
        let name = self.name("a register's name")?;
        self.expect("=").map_err(|error| error.suggesting(format!("write `let {} = 0`", name.text)))?;
        let value = self.expression()?;
        self.declare(&name);
        Ok(StatementKind::Declare(name, Some(value)))
    }

    /// `int a, *p = &x`
    pub(super) fn typed_declaration(&mut self) -> Result<StatementKind<'a>> {
        self.advance();
        let mut parts = vec![self.declarator()?];
        while self.eat(",") {
            self.skip_newlines();
            parts.push(self.declarator()?);
        }
        Ok(StatementKind::Sequence(parts))
    }

    fn declarator(&mut self) -> Result<StatementKind<'a>> {
        while self.eat("*") {}
        let name = self.name("a register's name")?;
        if self.peek().text == "[" {
            let error = self.error(&name.span, "a thread has no arrays of its own");
            return Err(error.suggesting(format!("declare a shared one above the threads, as `init {}[4]`", name.text)));
        }
        let value = if self.eat("=") { Some(self.expression()?) } else { None };
        // C would make a second variable, and a thread has one register of each name.
        let mut in_scope = self.scoped.iter().map(|&index| &self.declarations[index].name);
        if let Some(first) = in_scope.find(|other| other.text == name.text) {
            let error = self.error(&name.span, format!("`{}` is already declared", name.text));
            return Err(error.suggesting("give this one another name").related_to(&first.span, "the first is here"));
        }
        limits::REGISTERS.check(self.scoped.len() + 1, self.source, &name.span)?;
        self.scoped.push(self.declarations.len());
        self.declare(&name);
        Ok(StatementKind::Declare(name, value))
    }

    /// The register exists only once its value has been worked out.
    fn declare(&mut self, name: &Name<'a>) {
        self.declarations.push(Declaration { name: name.clone(), scope: self.previous().span.end..NEVER });
    }

    /// Starts a block. What it returns is for [`Self::close_scope`].
    pub(super) fn open_scope(&self) -> usize {
        self.scoped.len()
    }

    pub(super) fn close_scope(&mut self, opened: usize) {
        let end = self.previous().span.end;
        for index in self.scoped.drain(opened..) {
            self.declarations[index].scope.end = end;
        }
    }
}
