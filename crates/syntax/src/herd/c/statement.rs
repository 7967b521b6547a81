//! C's statements, each lowered as it is read.
//!
//! Every jump but a loop's last goes forwards, and that one stands inside its loop's test. The machine
//! finds where a control dependency ends by that.

use std::ops::Range;

use fencepost_core::program::{Expr, Op, Pc, UnaryOp};

use super::expression::{self, Form, Node};
use super::function::{Exits, Function, Hole};
use super::types::{self, CType};
use crate::herd::Result;
use crate::herd::scanner::shortened;
use crate::limits;

const UNSUPPORTED: [&str; 7] = ["goto", "switch", "static", "typedef", "enum", "asm", "__asm__"];

/// A declaration or an expression: what can stand alone before a `;`.
enum Simple<'a> {
    /// Each variable's type and name, with its first value if it has one.
    Declaration(Vec<(CType, Node<'a>, Option<Node<'a>>)>),
    Expressions(Vec<Node<'a>>),
}

impl<'a> Function<'_, 'a> {
    /// Reads statements up to a `}`.
    pub fn statements(&mut self) -> Result<()> {
        while self.scanner.peek() != b'}' {
            if self.scanner.is_done() {
                return Err(self.scanner.expected("`}`"));
            }
            self.statement()?;
        }
        Ok(())
    }

    fn statement(&mut self) -> Result<()> {
        let start = self.scanner.at;
        match self.scanner.peek_word() {
            "if" => self.conditional(),
            "while" | "for" => self.tested_loop(),
            "do" => self.do_loop(),
            "break" | "continue" | "return" => self.jump(),
            "else" => Err(self.error(&(start..start + 4), "this `else` has no `if`")),
            word if UNSUPPORTED.contains(&word) => {
                Err(self.error(&(start..start + word.len()), format!("`{word}` is not supported in a `C` test")))
            }
            _ if self.scanner.peek() == b'#' => {
                Err(self.error(&(start..start + 1), "the preprocessor is not supported"))
            }
            _ if self.scanner.eat(";") => Ok(()),
            _ if self.scanner.eat("{") => {
                self.add_line(start..self.scanner.end, "{")?;
                let end = self.body(true)?;
                self.add_line(end, "").map(drop)
            }
            _ => {
                let simple = self.simple()?;
                self.scanner.expect(";")?;
                self.add_line(start..self.scanner.end, "")?;
                self.lower_simple(&simple)
            }
        }
    }

    /// Reads up to a `;` or a `)`, which may be next.
    fn simple(&mut self) -> Result<Simple<'a>> {
        if !types::is_type_word(self.scanner.peek_word()) {
            let mut nodes = Vec::new();
            while !matches!(self.scanner.peek(), b';' | b')') && (nodes.is_empty() || self.scanner.eat(",")) {
                nodes.push(expression::read(self.scanner)?);
            }
            if let [Node { form: Form::Name(name), span }] = &nodes[..]
                && !self.scanner.peek_word().is_empty()
            {
                return Err(self.error(span, format!("the type `{}` is not supported", shortened(name))));
            }
            return Ok(Simple::Expressions(nodes));
        }
        let (base, _) = types::read_base(self.scanner)?;
        let mut variables = Vec::new();
        while variables.is_empty() || self.scanner.eat(",") {
            let kind = types::read_pointers(self.scanner, base);
            let start = self.scanner.at;
            let form = Form::Name(self.scanner.expect_word("a variable's name")?);
            let name = Node { span: start..self.scanner.end, form };
            if self.scanner.peek() == b'[' {
                return Err(self.error(&name.span, "an array must be declared in the initial state"));
            }
            let value = if self.scanner.eat("=") { Some(expression::read(self.scanner)?) } else { None };
            variables.push((kind, name, value));
        }
        Ok(Simple::Declaration(variables))
    }

    fn lower_simple(&mut self, simple: &Simple<'a>) -> Result<()> {
        match simple {
            Simple::Expressions(nodes) => nodes.iter().try_for_each(|node| self.effect(node)),
            Simple::Declaration(variables) => variables.iter().try_for_each(|(kind, name, value)| {
                let Form::Name(text) = name.form else { return Ok(()) };
                let register = self.declare(text, *kind, name.span.clone())?;
                value.iter().try_for_each(|value| {
                    let value = self.value(value)?;
                    self.set(register, value.converted(*kind))
                })
            }),
        }
    }

    /// Ends a line that opens a block, which the listing shows with a brace whether or not it has one.
    fn open(&mut self, start: usize) -> Result<(u16, bool)> {
        let is_braced = self.scanner.eat("{");
        Ok((self.add_line(start..self.scanner.end, " {")?, is_braced))
    }

    /// Reads a block after its head, and gives the bytes of its `}`: an empty range if it has none.
    fn body(&mut self, is_braced: bool) -> Result<Range<usize>> {
        self.depth += 1;
        limits::NESTING.check(self.depth.into(), self.scanner.source, &(self.scanner.at..self.scanner.at))?;
        if is_braced {
            self.statements()?;
            self.scanner.expect("}")?;
        } else {
            self.statement()?;
        }
        self.depth -= 1;
        Ok(self.scanner.end - usize::from(is_braced)..self.scanner.end)
    }

    /// Adds the line that closes a block, whose `}` stands at `end` and which reaches to the last token read.
    fn close(&mut self, end: Range<usize>, rest: &str) -> Result<()> {
        let is_bare = end.is_empty();
        let line = self.add_line(end.start..self.scanner.end, rest)?;
        let text = &mut self.code.thread.statements[usize::from(line)].text;
        if is_bare {
            *text = format!("}} {text}").trim_end().to_owned();
        }
        Ok(())
    }

    fn bracketed(&mut self) -> Result<Node<'a>> {
        self.scanner.expect("(")?;
        let test = expression::read(self.scanner)?;
        self.scanner.expect(")")?;
        Ok(test)
    }

    /// Lays down a branch that is taken if a test is false.
    pub fn unless(&mut self, test: Expr) -> Result<Hole> {
        self.emit(Op::Branch { test: Expr::unary(UnaryOp::Not, test), target: 0 })
    }

    fn conditional(&mut self) -> Result<()> {
        let start = self.scanner.at;
        self.scanner.word();
        let test = self.bracketed()?;
        let (_, is_braced) = self.open(start)?;
        let test = self.value(&test)?;
        let mut skip = self.unless(test.expr)?;
        let mut end = self.body(is_braced)?;
        if self.scanner.peek_word() == "else" {
            end = if end.is_empty() { self.scanner.at..self.scanner.at } else { end };
            self.scanner.word();
            let is_braced = self.scanner.eat("{");
            self.close(end, " {")?;
            let past_else = self.emit(Op::Jump(0))?;
            self.land([std::mem::replace(&mut skip, past_else)]);
            end = self.body(is_braced)?;
        }
        self.land([skip]);
        self.close(end, "")
    }

    /// A loop's body, which leaves the way open for its `continue`s and gives its `break`s.
    fn loop_body(&mut self, is_braced: bool) -> Result<(Range<usize>, Vec<Hole>)> {
        self.loops.push(Exits::default());
        let end = self.body(is_braced)?;
        let Exits { breaks, continues } = self.loops.pop().unwrap_or_default();
        self.land(continues);
        Ok((end, breaks))
    }

    fn repeat(&mut self, head: Pc, exits: impl IntoIterator<Item = Hole>) -> Result<()> {
        self.emit(Op::Jump(head))?;
        self.land(exits);
        Ok(())
    }

    /// `while`, or `for`, whose three parts are one line.
    fn tested_loop(&mut self) -> Result<()> {
        let start = self.scanner.at;
        let (first, test, step) = if self.scanner.word() == Some("while") {
            (None, Some(self.bracketed()?), None)
        } else {
            self.scanner.expect("(")?;
            let first = self.simple()?;
            self.scanner.expect(";")?;
            let test = (self.scanner.peek() != b';').then(|| expression::read(self.scanner)).transpose()?;
            self.scanner.expect(";")?;
            let step = self.simple()?;
            self.scanner.expect(")")?;
            (Some(first), test, Some(step))
        };
        let (line, is_braced) = self.open(start)?;
        first.iter().try_for_each(|first| self.lower_simple(first))?;
        let head = self.here();
        let test = test.map(|test| self.value(&test)).transpose()?;
        let exit = test.map(|test| self.unless(test.expr)).transpose()?;
        let (end, breaks) = self.loop_body(is_braced)?;
        self.begin(line);
        step.iter().try_for_each(|step| self.lower_simple(step))?;
        self.close(end, "")?;
        self.repeat(head, breaks.into_iter().chain(exit))
    }

    fn do_loop(&mut self) -> Result<()> {
        let start = self.scanner.at;
        self.scanner.word();
        let (_, is_braced) = self.open(start)?;
        let head = self.here();
        let (end, breaks) = self.loop_body(is_braced)?;
        let end = if end.is_empty() { self.scanner.at..self.scanner.at } else { end };
        if !self.scanner.eat_word("while") {
            return Err(self.scanner.expected("`while`"));
        }
        let test = self.bracketed()?;
        self.scanner.expect(";")?;
        self.close(end, "")?;
        let test = self.value(&test)?;
        let exit = self.unless(test.expr)?;
        self.repeat(head, breaks.into_iter().chain([exit]))
    }

    fn jump(&mut self) -> Result<()> {
        let start = self.scanner.at;
        let word = self.scanner.expect_word("a statement")?;
        let value = if word == "return" { self.simple()? } else { Simple::Expressions(Vec::new()) };
        self.scanner.expect(";")?;
        self.add_line(start..self.scanner.end, "")?;
        self.lower_simple(&value)?;
        let hole = self.emit(Op::Jump(0))?;
        match (word, self.loops.last_mut()) {
            ("return", _) => self.returns.push(hole),
            ("break", Some(exits)) => exits.breaks.push(hole),
            (_, Some(exits)) => exits.continues.push(hole),
            (_, None) => return Err(self.scanner.error_from(start, format!("this `{word}` is in no loop"))),
        }
        Ok(())
    }
}
