//! Warnings for a body without braces whose layout says something other than what C makes of it.

use super::Parser;
use crate::Diagnostic;
use crate::native::lexer::Kind;
use crate::native::starts_section;

impl Parser<'_> {
    /// How far a token stands from the start of its line, or of its cell.
    fn indentation(&self, token: usize) -> usize {
        let at = self.tokens[token].span.start;
        let before = &self.source[self.layout.line_around(at).start..at];
        before.chars().map(|character| if character == '\t' { 8 } else { 1 }).sum()
    }

    /// Where a head stands. That of `} else if` is where its line starts.
    fn head_indentation(&self, keyword: usize) -> usize {
        let lead = self.tokens[..keyword].iter().rev().take_while(|token| matches!(token.text, "else" | "}")).take(2);
        self.indentation(keyword - lead.count())
    }

    /// The first token of the next statement, if nothing is left of this line.
    fn first_on_next_line(&self) -> Option<usize> {
        let next = self.at + self.tokens[self.at..].iter().take_while(|token| token.kind == Kind::Newline).count();
        let token = &self.tokens[next];
        let is_statement = !matches!(token.kind, Kind::End | Kind::Heading)
            && !matches!(token.text, "{" | "}" | ";" | "else")
            && !starts_section(&self.tokens[next..]);
        (next > self.at && is_statement).then_some(next)
    }

    pub(super) fn warn_of_empty_branch(&mut self) {
        let span = self.peek().span.clone();
        self.warnings.add(|| {
            Diagnostic::new(self.source, span.clone(), "this `;` is the whole body, so the test decides nothing")
                .suggesting("remove it")
                .fixed_by("Remove the `;`", vec![(span, String::new())])
        });
    }

    /// A spin loop that lacks its `;` swallows the next statement.
    pub(super) fn warn_of_unindented_body(&mut self, keyword: usize) {
        let is_flush = |&body: &usize| self.indentation(body) <= self.head_indentation(keyword);
        let Some(body) = self.first_on_next_line().filter(is_flush) else { return };
        let end = self.previous().span.end;
        self.warnings.add(|| {
            Diagnostic::new(
                self.source,
                self.tokens[body].span.clone(),
                "this statement is the body of the loop above it",
            )
            .suggesting("if the loop only waits, end it with `;`")
            .related_to(&self.tokens[keyword].span, "the loop")
            .fixed_by("End the loop with `;`", vec![(end..end, ";".to_owned())])
        });
    }

    pub(super) fn warn_of_indented_sequel(&mut self, keyword: usize) {
        let is_indented = |&next: &usize| self.indentation(next) > self.head_indentation(keyword);
        let Some(next) = self.first_on_next_line().filter(is_indented) else { return };
        let keyword = &self.tokens[keyword];
        self.warnings.add(|| {
            let message =
                format!("this is indented, but the `{}` on line {} ends before it", keyword.text, keyword.line);
            Diagnostic::new(self.source, self.tokens[next].span.clone(), message)
                .suggesting("if it belongs there, write the body in braces")
                .related_to(&keyword.span, "its body has no braces")
        });
    }
}
