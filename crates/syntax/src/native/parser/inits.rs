//! First values: `init x = 1`, a textbook's `Initially x = y = 0`, and C's `int x = 1`.

use super::{Parser, Result};
use crate::native::ast::Init;
use crate::native::lexer::Kind;
use crate::native::{SECTIONS, operators};
use crate::{Diagnostic, limits};

impl<'a> Parser<'a> {
    /// `int x = 1, *p = &x`, which outside a thread declares shared locations.
    pub(super) fn globals(&mut self, inits: &mut Vec<Init<'a>>) -> Result<()> {
        self.advance();
        let chains = self.comma_separated(|parser| {
            while parser.eat("*") {}
            parser.chain(false)
        })?;
        inits.extend(chains.into_iter().flatten());
        Ok(())
    }

    /// What follows `init`.
    pub(super) fn inits(&mut self, inits: &mut Vec<Init<'a>>) -> Result<()> {
        let chains = |parser: &mut Self| parser.comma_separated(|parser| parser.chain(false));
        if !self.reaches(&["{"]) {
            inits.extend(chains(self)?.into_iter().flatten());
            while self.peek().text == ";" && self.is_item(1) {
                self.advance();
                inits.extend(chains(self)?.into_iter().flatten());
            }
            return Ok(());
        }
        self.advance();
        self.skip_separators();
        while !self.eat("}") {
            inits.extend(chains(self)?.into_iter().flatten());
            self.skip_separators();
        }
        Ok(())
    }

    /// `Initially, x == y == 0 and z = 1.` It is a sentence, so it may go on over several lines.
    pub(super) fn initially(&mut self, inits: &mut Vec<Init<'a>>) -> Result<()> {
        self.advance();
        _ = self.eat(",") || self.eat(":");
        self.skip_newlines();
        if self.peek().text == "{" {
            return self.inits(inits);
        }
        loop {
            let chain = self.chain(true)?;
            if chain[0].values.is_empty() && chain[0].bracket.is_none() {
                let name = &chain[0].name;
                if self.peek().kind == Kind::Word && self.peek().text != "and" {
                    let error = self.unexpected("`=`");
                    return Err(error.suggesting("write such as `Initially x = y = 0`; what is left out starts at 0"));
                }
                self.warnings.add(|| {
                    Diagnostic::new(
                        self.source,
                        name.span.clone(),
                        format!("`{}` is given no value, so it starts at 0", name.text),
                    )
                    .suggesting("to give several the same, write such as `x = y = 1`")
                });
            }
            inits.extend(chain);
            let end = self.at;
            let is_joined = [",", "and", "&&", "&"].into_iter().filter(|joint| self.eat(joint)).count() > 0;
            self.skip_separators();
            let goes_on = self.is_item(0)
                || (is_joined && self.peek().kind == Kind::Word && self.peek().line == self.previous().line);
            if !goes_on || self.at == end {
                self.at = end + usize::from(matches!(self.tokens[end].text, "." | ","));
                return Ok(());
            }
        }
    }

    /// Whether another item starts so many tokens on, and not another part of the file.
    fn is_item(&self, distance: usize) -> bool {
        let first = self.ahead(distance);
        (matches!(self.ahead(distance + 1).text, "=" | "==" | "[" | ":") || first.text == "plain")
            && matches!(first.kind, Kind::Word | Kind::Number)
            && !SECTIONS.contains(&first.text)
    }

    /// Whether `plain` is next and describes a location. In `init plain = 1`, it is one.
    fn at_plain(&self) -> bool {
        let name = self.ahead(1);
        self.peek().text == "plain"
            && name.kind == Kind::Word
            && (!SECTIONS.contains(&name.text) || self.ahead(2).text == "=")
    }

    /// One item, or the several of `x = y = 0`. In a sentence, `==` gives a value too.
    fn chain(&mut self, is_sentence: bool) -> Result<Vec<Init<'a>>> {
        let is_plain = self.at_plain() && self.eat("plain");
        let mut chain = vec![self.target(is_plain)?];
        while self.eat("=") || (is_sentence && self.eat("==")) {
            self.skip_newlines();
            if self.at_link(is_sentence) {
                chain.push(self.target(is_plain)?);
                continue;
            }
            let start = self.peek().span.start;
            let is_list = matches!(self.peek().text, "{" | "[");
            let close = if self.peek().text == "[" { "]" } else { "}" };
            let values = match (is_list, is_sentence) {
                (true, _) => self.bracketed(close, |parser| parser.list(close, Self::expression))?,
                (false, true) => vec![self.binary(operators::SHIFT)?],
                (false, false) => vec![self.expression()?],
            };
            // Each name gets a copy of the values.
            limits::SIZE.check(
                chain.len().saturating_mul(self.since(start).len()),
                self.source,
                &chain[0].name.span,
            )?;
            for init in &mut chain {
                init.values.clone_from(&values);
                init.is_list = is_list;
            }
            break;
        }
        Ok(chain)
    }

    /// Whether what follows a `=` is another name that is given the value, and not the value.
    fn at_link(&self, is_sentence: bool) -> bool {
        let name = if self.at_qualified_name() { 2 } else { 0 };
        let after = self.ahead(name + if self.ahead(name + 1).text == "[" { 4 } else { 1 }).text;
        self.ahead(name).kind == Kind::Word && (after == "=" || (is_sentence && after == "=="))
    }

    /// What is given a value: `x`, `a[4]`, `a[]` or `0:r1`.
    fn target(&mut self, is_plain: bool) -> Result<Init<'a>> {
        let thread = self.at_qualified_name().then(|| [self.advance(), self.advance()]).map(|[thread, _]| thread);
        let name = self.name("a location's name")?;
        let mut init = Init { thread, name, bracket: None, values: Vec::new(), is_list: false, is_plain };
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
        Ok(init)
    }
}
