//! The parts of a file: its name, first values, threads and question.

use std::mem::take;

use fencepost_core::program::Quantifier;

use super::{Parser, Result};
use crate::native::SECTIONS;
use crate::native::ast::{File, Init, Thread};
use crate::native::lexer::Kind;
use crate::text::is_blank;
use crate::{Diagnostic, limits};

impl<'a> Parser<'a> {
    pub(super) fn file(mut self) -> Result<File<'a>> {
        let mut file = File::default();
        self.skip_separators();
        while self.peek().kind != Kind::End {
            self.section(&mut file)?;
            self.skip_separators();
        }
        if file.threads.is_empty() {
            let cause =
                if self.source.chars().all(is_blank) { "the program is empty" } else { "the program has no thread" };
            return Err(self.error(&self.peek().span, cause).suggesting("add one, such as `thread P0 { x = 1 }`"));
        }
        Ok(file)
    }

    fn section(&mut self, file: &mut File<'a>) -> Result<()> {
        match self.peek().text {
            "thread" => return self.thread(&mut file.threads),
            "name" => self.title(file)?,
            "init" => self.inits(&mut file.inits)?,
            "observe" => self.observe(file)?,
            "exists" => self.condition(Quantifier::Exists, file)?,
            "forbidden" => self.condition(Quantifier::Forbidden, file)?,
            "forall" => self.condition(Quantifier::Forall, file)?,
            "~" | "!" if self.ahead(1).text == "exists" => {
                self.advance();
                self.condition(Quantifier::Forbidden, file)?;
            }
            _ => return Err(self.unknown_section()),
        }
        if self.at_statement_end() || SECTIONS.contains(&self.peek().text) {
            Ok(())
        } else {
            Err(self.unexpected("the end of the line"))
        }
    }

    fn unknown_section(&self) -> Diagnostic {
        let error = self.unexpected("`thread`, `init`, `name`, `observe` or a condition");
        match (self.peek().text, self.ahead(1).text) {
            ("}", _) => self.error(&self.peek().span, "this `}` closes nothing"),
            (_, "=" | "[") => {
                error.suggesting("a statement goes inside `thread P0 { … }`, and a first value after `init`")
            }
            ("assert", _) => error.suggesting("a claim about every final state starts with `forall`"),
            (word, "{" | ":") if word != "threads" => error.suggesting(format!("a thread is `thread {word} {{ … }}`")),
            (word, _) => error.suggesting_nearest(word, SECTIONS),
        }
    }

    fn title(&mut self, file: &mut File<'a>) -> Result<()> {
        let keyword = self.advance();
        if self.peek().kind != Kind::Title {
            return Err(self.unexpected("the program's name"));
        }
        match file.name.replace(self.advance().text) {
            Some(first) => Err(self.error(&keyword.span, format!("the program is already named `{first}`"))),
            None => Ok(()),
        }
    }

    fn thread(&mut self, threads: &mut Vec<Thread<'a>>) -> Result<()> {
        let (keyword, index) = (self.advance(), threads.len());
        limits::THREADS.check(index + 1, self.source, &keyword.span)?;
        let span = self.peek().span.clone();
        let name = if self.reaches(&["{"]) || (self.peek().kind == Kind::Number && self.eat(&index.to_string())) {
            format!("P{index}")
        } else {
            self.name("a thread's name")
                .map_err(|error| error.suggesting(format!("write `thread P{index} {{`")))?
                .text
                .to_owned()
        };
        if threads.iter().any(|thread| thread.name == name) {
            return Err(self.error(&span, format!("there is already a thread `{name}`")));
        }
        let open = self.open_brace()?;
        let body = self.statements(&open)?;
        self.advance();
        threads.push(Thread { name, body, lets: take(&mut self.lets), listing: take(&mut self.listing) });
        Ok(())
    }

    fn inits(&mut self, inits: &mut Vec<Init<'a>>) -> Result<()> {
        self.advance();
        if !self.reaches(&["{"]) {
            inits.append(&mut self.comma_separated(Self::init)?);
            while self.peek().text == ";"
                && (matches!(self.ahead(2).text, "=" | "[" | ":") || self.ahead(1).text == "plain")
                && !SECTIONS.contains(&self.ahead(1).text)
            {
                self.advance();
                inits.append(&mut self.comma_separated(Self::init)?);
            }
            return Ok(());
        }
        self.advance();
        self.skip_separators();
        while !self.eat("}") {
            inits.append(&mut self.comma_separated(Self::init)?);
            self.skip_separators();
        }
        Ok(())
    }

    /// One or more items. A comma at the end of a line carries the list on to the next.
    fn comma_separated<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") && !self.ends_list() {
            self.skip_newlines();
            items.push(item(self)?);
        }
        if self.peek().kind == Kind::Word && !SECTIONS.contains(&self.peek().text) {
            return Err(self.unexpected("`,`"));
        }
        Ok(items)
    }

    /// Whether the comma just read is a trailing one. On the comma's line, `forbidden` is a location's name.
    fn ends_list(&mut self) -> bool {
        self.reaches(&["}", "", "thread"])
            || self.peek().kind == Kind::Newline && self.reaches(&["exists", "forbidden", "forall"])
    }

    /// Whether `plain` is next and describes a location. In `init plain = 1`, it is one.
    fn at_plain(&self) -> bool {
        let name = self.ahead(1);
        self.peek().text == "plain"
            && name.kind == Kind::Word
            && (!SECTIONS.contains(&name.text) || self.ahead(2).text == "=")
    }

    fn init(&mut self) -> Result<Init<'a>> {
        let is_plain = self.at_plain() && self.eat("plain");
        let thread = self.at_qualified_name().then(|| [self.advance(), self.advance()]).map(|[thread, _]| thread);
        let mut init = Init {
            thread,
            name: self.name("a location's name")?,
            bracket: None,
            values: Vec::new(),
            is_list: false,
            is_plain,
        };
        if self.peek().text == "[" && self.ahead(1).text == "]" {
            self.at += 2;
            if self.peek().text != "=" || self.ahead(1).text != "{" {
                return Err(self
                    .error(&self.since(init.name.span.start), "this array has no size")
                    .suggesting(format!("write such as `{}[4]`", init.name.text)));
            }
        } else if self.peek().text == "[" {
            init.bracket = Some(usize::try_from(self.bracketed("]", Self::number)?).unwrap_or(usize::MAX));
        }
        if self.eat("=") {
            self.skip_newlines();
            init.is_list = matches!(self.peek().text, "{" | "[");
            let close = if self.peek().text == "[" { "]" } else { "}" };
            init.values = if init.is_list {
                self.bracketed(close, |parser| parser.list(close, Self::expression))?
            } else {
                vec![self.expression()?]
            };
        }
        Ok(init)
    }

    fn observe(&mut self, file: &mut File<'a>) -> Result<()> {
        self.advance();
        self.in_condition = true;
        let mut items = match self.peek().text {
            "(" => self.bracketed(")", |parser| parser.list(")", Self::unary))?,
            _ => self.comma_separated(Self::unary)?,
        };
        self.in_condition = false;
        file.observed.get_or_insert_default().append(&mut items);
        Ok(())
    }

    fn condition(&mut self, quantifier: Quantifier, file: &mut File<'a>) -> Result<()> {
        let keyword = self.advance();
        if file.condition.is_some() {
            return Err(self
                .error(&keyword.span, "a program has one condition, and this is its second")
                .suggesting("join them with `&&` or `||`"));
        }
        self.skip_newlines();
        self.in_condition = true;
        file.condition = Some((quantifier, self.expression()?));
        self.in_condition = false;
        if self.peek().text == "," {
            Err(self.unexpected("the end of the condition").suggesting("join its parts with `&&`"))
        } else {
            Ok(())
        }
    }
}
