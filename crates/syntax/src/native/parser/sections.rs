//! The parts of a file: its name, first values, threads and question.

use std::mem::take;

use fencepost_core::program::Quantifier;

use super::{Parser, Result};
use crate::native::ast::{File, Span, Statement, StatementKind, Thread};
use crate::native::layout::thread_name;
use crate::native::lexer::Kind;
use crate::native::{INITIALLY, SECTIONS, TYPES, is_outcome_title};
use crate::text::{is_blank, without_fence};
use crate::{Diagnostic, limits};

impl<'a> Parser<'a> {
    pub(super) fn file(&mut self) -> Result<File<'a>> {
        let mut file = File::default();
        self.skip_separators();
        while self.peek().kind != Kind::End {
            self.section(&mut file)?;
            self.skip_separators();
        }
        if file.threads.is_empty() {
            let cause = if without_fence(self.source).chars().all(is_blank) {
                "the program is empty"
            } else {
                "the program has no thread"
            };
            return Err(self.error(&self.peek().span, cause).suggesting("add one, such as `thread P0 { x = 1 }`"));
        }
        Ok(file)
    }

    fn section(&mut self, file: &mut File<'a>) -> Result<()> {
        match self.peek().text {
            _ if self.peek().kind == Kind::Heading => return self.headed_thread(&mut file.threads),
            "thread" => return self.thread(&mut file.threads),
            "name" => self.title(file)?,
            "init" if self.ahead(1).text != ":" => {
                self.advance();
                self.inits(&mut file.inits)?;
            }
            word if word == "init" || INITIALLY.contains(&word) => self.initially(&mut file.inits)?,
            word if TYPES.contains(&word) => self.globals(&mut file.inits)?,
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
            (word, ":") if is_outcome_title(word) => {
                error.suggesting("to ask whether a final state can happen, write such as `exists r1 = 0 && r2 = 0`")
            }
            ("Thread", _) => error.suggesting("a thread's heading is such as `Thread 1:`"),
            (_, "==") => error.suggesting("to ask whether this can happen, start the line with `exists`"),
            (_, "=" | "[") => {
                error.suggesting("a statement goes inside `thread P0 { … }`, and a first value after `init`")
            }
            ("assert", _) => error.suggesting("a claim about every final state starts with `forall`"),
            ("volatile" | "atomic" | "atomic_int" | "shared", _) => error.suggesting(
                "a location needs no declaration, and each access says its ordering, as in `load(x, seq_cst)`",
            ),
            _ if self.peek().kind != Kind::Word => error,
            (word, "{") => {
                error.suggesting(format!("a thread is `thread {word} {{ … }}`")).suggesting_nearest(word, SECTIONS)
            }
            (word, ":" | "|") => error
                .suggesting(format!(
                    "a thread's heading is such as `P1:` or `Thread {word}:`, and a condition starts with `exists`"
                ))
                .suggesting_nearest(word, SECTIONS),
            (word, _) => error.suggesting_nearest(word, SECTIONS.into_iter().chain([INITIALLY[0]])),
        }
    }

    fn title(&mut self, file: &mut File<'a>) -> Result<()> {
        let keyword = self.advance();
        if self.peek().kind != Kind::Title {
            return Err(self.unexpected("the program's name"));
        }
        let title = self.peek().clone();
        if title
            .text
            .split(';')
            .skip(1)
            .filter_map(|part| part.split_whitespace().next())
            .any(|word| SECTIONS.contains(&word))
        {
            self.warnings.add(|| {
                Diagnostic::new(self.source, title.span, "all of this line is the program's name")
                    .suggesting("start a new line after the name")
            });
        }
        match file.name.replace(self.advance().text) {
            Some(first) => Err(self.error(&keyword.span, format!("the program is already named `{first}`"))),
            None => Ok(()),
        }
    }

    /// `thread Name { … }`
    fn thread(&mut self, threads: &mut Vec<Thread<'a>>) -> Result<()> {
        let keyword = self.advance();
        let span = self.peek().span.clone();
        let unnamed = format!("P{}", threads.len());
        let kind = self.peek().kind;
        let name = match kind {
            _ if self.reaches(&["{"]) => unnamed,
            Kind::Number => format!("P{}", self.number()?.unsigned_abs()),
            _ => {
                let name = self.name("a thread's name");
                name.map_err(|error| error.suggesting(format!("write `thread {unnamed} {{`")))?.text.to_owned()
            }
        };
        self.check_new_thread(threads, &name, &keyword.span, &span)?;
        let open = self.open_brace()?;
        let body = self.statements(&open)?;
        threads.push(self.finish_thread(name, span, body));
        Ok(())
    }

    /// A thread under `P1:`, which runs to the next heading or part of the file.
    fn headed_thread(&mut self, threads: &mut Vec<Thread<'a>>) -> Result<()> {
        let heading = self.advance();
        let name = thread_name(heading.text);
        self.check_new_thread(threads, &name, &heading.span, &heading.span)?;
        let body = if self.reaches(&["{"]) {
            let open = self.advance();
            self.statements(&open)?
        } else {
            let body = self.statements_until(Self::at_thread_end)?;
            self.warn_of_strays(&name, &body);
            body
        };
        threads.push(self.finish_thread(name, heading.span, body));
        Ok(())
    }

    /// With no brace to end it, a thread takes in what was meant to follow it: another thread under a
    /// heading that is not known as one, or a claim about the final state.
    fn warn_of_strays(&mut self, thread: &str, body: &[Statement<'a>]) {
        for (index, statement) in body.iter().enumerate().skip(1) {
            let line = &self.listing[usize::from(statement.line)];
            let is_set_apart = line.line > self.listing[usize::from(statement.line) - 1].line + 1;
            let next = body.get(index + 1).map(|next| &self.listing[usize::from(next.line)]);
            let suggestion = match &statement.kind {
                StatementKind::Assert(_) if is_set_apart && next.is_none() => {
                    "a claim about every final state starts with `forall`".to_owned()
                }
                StatementKind::Label(label)
                    if next.is_some_and(|next| next.line > line.line) && !self.layout.is_goto_target(label.text) =>
                {
                    format!("to start another, write `Thread {}:`", label.text)
                }
                _ => continue,
            };
            self.warnings.add(|| {
                Diagnostic::new(
                    self.source,
                    line.span.clone(),
                    format!("`{}` is still part of thread {thread}", line.text),
                )
                .suggesting(suggestion)
            });
        }
    }

    fn check_new_thread(&self, threads: &[Thread<'a>], name: &str, start: &Span, span: &Span) -> Result<()> {
        limits::THREADS.check(threads.len() + 1, self.source, start)?;
        match threads.iter().find(|thread| thread.name == name) {
            Some(first) => Err(self
                .error(span, format!("there is already a thread `{name}`"))
                .related_to(&first.span, "the first is here")),
            None => Ok(()),
        }
    }

    fn finish_thread(&mut self, name: String, span: Span, body: Vec<Statement<'a>>) -> Thread<'a> {
        self.scoped.clear();
        Thread { name, span, body, declarations: take(&mut self.declarations), listing: take(&mut self.listing) }
    }

    /// One or more items. A comma at the end of a line carries the list on to the next.
    pub(super) fn comma_separated<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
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
        if let Some((_, first)) = &file.condition {
            return Err(self
                .error(&keyword.span, "a program has one condition, and this is its second")
                .suggesting("join them with `&&` or `||`")
                .related_to(&first.span, "the first is here"));
        }
        self.eat(":");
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
