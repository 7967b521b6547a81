//! The headings of threads: `P1:`, `Thread 1:`, `Core C2`.

use std::collections::BTreeSet;

use super::Line;
use crate::limits;
use crate::native::lexer::{Kind, Lexeme};

/// What textbooks call a thread.
const TITLES: [&str; 8] = ["thread", "process", "processor", "proc", "core", "cpu", "hart", "task"];
const COMMENTS: &str = "Comments";
/// What may be drawn between columns.
const RULES: [&str; 5] = ["|", "||", "│", "‖", "∥"];

/// What a line of headings says about the rows below it.
pub(super) struct Row<'a> {
    pub(super) columns: usize,
    /// Whether the last column is headed `Comments`, and so is no thread.
    pub(super) has_comments: bool,
    /// What stands between the columns, if anything does.
    pub(super) rule: Option<&'a str>,
}

/// A heading among a line's tokens.
#[derive(Clone, Copy)]
struct Heading {
    start: usize,
    end: usize,
    has_colon: bool,
}

/// If the line starts with a heading, makes one token of each heading in it.
pub(super) fn find<'a>(source: &'a str, line: &mut Line<'a>, labels: &BTreeSet<&str>) -> Option<Row<'a>> {
    let tokens = &line.tokens;
    let reader = Reader { tokens, labels };
    let first = reader.heading(usize::from(reader.is_rule(0))).filter(|&first| reader.stands_alone(first))?;
    let mut headings = vec![first];
    // One more than the limit is enough for the parser to refuse.
    while let Some(next) = reader.after(headings[headings.len() - 1]).filter(|_| headings.len() <= limits::THREADS.most)
    {
        headings.push(next);
    }
    let rule = headings.get(1).map(|second| tokens[second.start - 1].text).filter(|text| RULES.contains(text));
    // By itself, `thread P0` is the start of a block, and the parser reads it.
    if headings.len() == 1 && (first.start > 0 || (tokens[0].text == "thread" && !first.has_colon)) {
        return None;
    }
    let has_comments = tokens[headings[headings.len() - 1].start].text == COMMENTS;
    if tokens[first.start].text == COMMENTS {
        return None;
    }
    for heading in headings.iter().rev() {
        let first = &line.tokens[heading.start];
        let span = first.span.start..line.tokens[heading.end - 1].span.end;
        let token = Lexeme { kind: Kind::Heading, text: &source[span.clone()], span, line: first.line };
        line.tokens.splice(heading.start..heading.end, [token]);
    }
    Some(Row { columns: headings.len(), has_comments, rule })
}

/// `P1:` and `Core P1` name `P1`, and `Thread 1:` names `Thread1`.
pub(in crate::native) fn thread_name(heading: &str) -> String {
    let words = heading.split('(').next().unwrap_or_default();
    let mut words =
        words.split(|character: char| !character.is_alphanumeric() && character != '_').filter(|word| !word.is_empty());
    match (words.next().unwrap_or_default(), words.next()) {
        (only, None) => only.to_owned(),
        (_, Some(name)) if !name.starts_with(|first: char| first.is_ascii_digit()) => name.to_owned(),
        ("thread", Some(number)) => format!("P{number}"),
        (title, Some(number)) => format!("{title}{number}"),
    }
}

fn is_title(word: &str) -> bool {
    TITLES.iter().any(|title| title.eq_ignore_ascii_case(word))
}

struct Reader<'t, 'a> {
    tokens: &'t [Lexeme<'a>],
    labels: &'t BTreeSet<&'t str>,
}

impl Reader<'_, '_> {
    fn text(&self, index: usize) -> &str {
        self.tokens.get(index).filter(|token| token.kind != Kind::Comment).map_or("", |token| token.text)
    }

    fn is_rule(&self, index: usize) -> bool {
        RULES.contains(&self.text(index))
    }

    fn heading(&self, start: usize) -> Option<Heading> {
        let word = self.tokens.get(start).filter(|token| token.kind == Kind::Word)?.text;
        if word == COMMENTS {
            let is_last = self.text(start + 1 + usize::from(self.is_rule(start + 1))).is_empty();
            return is_last.then_some(Heading { start, end: start + 1, has_colon: false });
        }
        let stem = word.trim_end_matches(|character: char| character.is_ascii_digit());
        let is_named = |token: &Lexeme<'_>| matches!(token.kind, Kind::Word | Kind::Number);
        let mut end = if stem.len() < word.len() {
            let is_known = matches!(stem, "P" | "p" | "T" | "t") || is_title(stem);
            (is_known && !self.labels.contains(word)).then_some(start + 1)?
        } else {
            let name = start + 1 + usize::from(self.text(start + 1) == "-" && word != "thread");
            (is_title(word) && self.tokens.get(name).is_some_and(is_named)).then_some(name + 1)?
        };
        // A remark of a few words, as in `Thread 1 (producer):`.
        if self.text(end) == "(" {
            end = (end..end + 8).find(|&index| self.text(index) == ")")? + 1;
        }
        let has_colon = self.text(end) == ":";
        Some(Heading { start, end: end + usize::from(has_colon), has_colon })
    }

    /// Without a colon, `T1` is a heading only where it cannot be the start of `T1 = 0`.
    fn stands_alone(&self, heading: Heading) -> bool {
        heading.has_colon
            || matches!(self.text(heading.end), "" | "{" | ";")
            || self.is_rule(heading.end)
            || self.heading(heading.end).is_some()
    }

    /// The heading of the next column.
    fn after(&self, last: Heading) -> Option<Heading> {
        let opens_block = self.text(last.end) == "{";
        let past = last.end + usize::from(opens_block);
        let adjacent = self.heading(past + usize::from(self.is_rule(past)));
        // In `thread A { T1: x = 1 }`, what follows the brace is a label.
        let adjacent =
            adjacent.filter(|&next| if opens_block { self.text(next.end) == "{" } else { self.stands_alone(next) });
        if adjacent.is_some() || !last.has_colon {
            return adjacent;
        }
        // Statements may share the line: `P1: A = 1     P2: B = 1`.
        let mut open_brackets = 0;
        for index in last.end..self.tokens.len() {
            if let Some(next) = self.heading(index).filter(|next| next.has_colon && open_brackets == 0) {
                return Some(next);
            }
            open_brackets += self.tokens[index].nesting();
        }
        None
    }
}
