//! Tokens to a tree, by recursive descent. This file is the cursor that the grammar moves.

mod advice;
mod call;
mod control;
mod declaration;
mod expression;
mod indentation;
mod inits;
mod listing;
mod sections;
mod statement;

use fencepost_core::program::Statement as Line;

use super::RESERVED;
use super::ast::{Declaration, File, Name, Span};
use super::layout::{self, Arranged, Layout};
use super::lexer::{Kind, Lexeme};
use crate::text::inside_fence;
use crate::warnings::Warnings;
use crate::{Diagnostic, limits};

type Result<T> = std::result::Result<T, Diagnostic>;

pub(super) fn file(source: &str) -> Result<(File<'_>, Warnings)> {
    let Arranged { mut tokens, layout, error } = layout::arrange(source);
    error.map_or(Ok(()), Err)?;
    tokens.retain(|token| token.kind != Kind::Comment);
    for token in tokens.iter().filter(|token| matches!(token.kind, Kind::Word | Kind::Number)) {
        limits::WORD.check(token.text.len(), source, &token.span)?;
    }
    let end = source[..inside_fence(source).end].trim_end().len();
    tokens.push(Lexeme { kind: Kind::End, text: "", span: end..end, line: 0 });
    let mut parser = Parser { source, tokens, layout, ..Parser::default() };
    Ok((parser.file()?, parser.warnings))
}

#[derive(Default)]
struct Parser<'a> {
    source: &'a str,
    tokens: Vec<Lexeme<'a>>,
    layout: Layout<'a>,
    warnings: Warnings,
    at: usize,
    nesting: usize,
    /// Inside a bracket, the end of a line ends nothing.
    open_brackets: usize,
    /// In a condition, `=` compares, and `0:r1` and `[x]` are names.
    in_condition: bool,
    /// Between `?` and `:`.
    open_selects: usize,
    listing: Vec<Line>,
    depth: u16,
    declarations: Vec<Declaration<'a>>,
    /// Which of those have a type, and so end with a block that is still open.
    scoped: Vec<usize>,
}

impl<'a> Parser<'a> {
    fn ahead(&self, distance: usize) -> &Lexeme<'a> {
        &self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &Lexeme<'a> {
        self.ahead(0)
    }

    /// The last token read, other than a newline.
    fn previous(&self) -> &Lexeme<'a> {
        self.tokens[..self.at].iter().rfind(|token| token.kind != Kind::Newline).unwrap_or(&self.tokens[0])
    }

    fn advance(&mut self) -> Name<'a> {
        let token = Name { text: self.peek().text, span: self.peek().span.clone() };
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        token
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    fn skip_newlines(&mut self) {
        while self.peek().kind == Kind::Newline {
            self.at += 1;
        }
    }

    fn skip_separators(&mut self) {
        while self.peek().kind == Kind::Newline || self.peek().text == ";" {
            self.at += 1;
        }
    }

    /// Whether the next token, on this line or a later one, is one of these. If so, moves up to it.
    fn reaches(&mut self, texts: &[&str]) -> bool {
        let start = self.at;
        self.skip_newlines();
        let found = texts.contains(&self.peek().text);
        if !found {
            self.at = start;
        }
        found
    }

    fn at_statement_end(&self) -> bool {
        matches!(self.peek().kind, Kind::Newline | Kind::End) || matches!(self.peek().text, ";" | "}")
    }

    fn name(&mut self, what: &str) -> Result<Name<'a>> {
        if self.peek().kind == Kind::Word && !RESERVED.contains(&self.peek().text) {
            Ok(self.advance())
        } else {
            Err(self.unexpected(what))
        }
    }

    /// From `start` to the end of the last token read.
    fn since(&self, start: usize) -> Span {
        start..self.previous().span.end
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.nesting += 1;
        limits::NESTING.check(self.nesting, self.source, &self.peek().span)?;
        let inner = parse(self);
        self.nesting -= 1;
        inner
    }

    /// What stands between the opening bracket, which is next, and `close`.
    fn bracketed<T>(&mut self, close: &str, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let open = self.advance();
        self.open_brackets += 1;
        self.skip_newlines();
        let inner = self.nested(parse)?;
        self.skip_newlines();
        if !self.eat(close) {
            return Err(self.unclosed(&open, close));
        }
        self.open_brackets -= 1;
        Ok(inner)
    }

    /// Items with commas between them, up to but not including `close`.
    fn list<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.reaches(&[close]) {
            items.push(item(self)?);
            if !self.eat(",") {
                break;
            }
            self.skip_newlines();
        }
        Ok(items)
    }

    fn error(&self, span: &Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.source, span.clone(), message)
    }

    fn unclosed(&self, open: &Name<'a>, close: &str) -> Diagnostic {
        let on_a_later_line = self.source[open.span.start..self.peek().span.start.max(open.span.start)].contains('\n');
        if on_a_later_line || self.peek().kind == Kind::End {
            self.never_closed(open, close)
        } else {
            self.unexpected(&format!("`{close}`"))
        }
    }

    fn never_closed(&self, open: &Name<'a>, close: &str) -> Diagnostic {
        let error = self.error(&open.span, format!("this `{}` is never closed", open.text));
        error.suggesting(format!("add a `{close}`")).related_to(&self.peek().span, "it is still open here")
    }

    fn unexpected(&self, expected: &str) -> Diagnostic {
        let token = self.peek();
        let found = match token.kind {
            Kind::Newline => "the end of the line".to_owned(),
            Kind::End => "the end of the file".to_owned(),
            Kind::Invalid if token.text.starts_with("/*") => {
                return self.error(&token.span, "this comment is never closed").suggesting("add a `*/`");
            }
            Kind::Invalid if !token.text.bytes().all(|byte| byte.is_ascii_graphic()) => {
                format!("the character U+{:04X}", token.text.chars().next().map_or(0, u32::from))
            }
            _ => format!("`{}`", token.text),
        };
        let error = self.error(&token.span, format!("expected {expected}, found {found}"));
        match self.advice_on_symbol().filter(|_| token.text != "=" || !expected.contains("name")) {
            Some(advice) => error.suggesting(advice),
            None => error,
        }
    }
}
