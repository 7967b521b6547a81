//! The cells of columns that have `|`, or another rule, between them.

use std::ops::Range;

use super::{Cell, Line};
use crate::native::lexer::Kind;

/// The cells row by row, and the first place whose column is not clear. The first line is the headings'.
pub(super) fn split<'a>(
    source: &'a str,
    lines: &mut [Line<'a>],
    columns: usize,
    rule: &str,
) -> (Vec<Cell>, Option<Range<usize>>) {
    let edges = Edges::of(&lines[0], rule);
    let offsets = |line: &Line<'_>, rules: &[usize]| -> Vec<usize> {
        let mut counted = (line.span.start, 0);
        let offset = |&index: &usize| {
            let at = line.tokens[index].span.start;
            counted = (at, counted.1 + source[counted.0..at].chars().count());
            counted.1
        };
        rules.iter().map(offset).collect()
    };
    let ruled_at = offsets(&lines[0], &edges.inner_rules(&lines[0], rule).1);
    let mut cells = Vec::new();
    let mut unclear = None;
    for (row, line) in lines.iter_mut().enumerate() {
        end_comments(source, line, rule, edges, columns);
        if !line.has_code() {
            continue;
        }
        let (inside, mut rules) = edges.inner_rules(line, rule);
        if rules.len() >= columns {
            // Some are operators. Those that line up with the headings' are not.
            let mut places = offsets(line, &rules).into_iter();
            rules.retain(|_| places.next().is_some_and(|place| ruled_at.contains(&place)));
            if rules.len() + 1 != columns {
                unclear.get_or_insert(line.span.clone());
            }
        }
        // A row that leaves out its first rules is placed by where its text starts.
        let start = offsets(line, &[inside.start.min(line.tokens.len() - 1)])[0];
        let skipped = ruled_at.partition_point(|&place| place < start).min((columns - 1).saturating_sub(rules.len()));
        let starts = [inside.start].into_iter().chain(rules.iter().map(|rule| rule + 1));
        let pieces = starts.zip(rules.iter().copied().chain([inside.end]));
        let placed =
            (skipped..columns).zip(pieces).map(|(column, (start, end))| Cell { row, column, tokens: start..end });
        cells.extend(placed.filter(|cell| !cell.tokens.is_empty()));
    }
    (cells, unclear)
}

/// Whether rows start and end with a rule, as in Markdown.
#[derive(Clone, Copy)]
pub(super) struct Edges {
    pub(super) left: bool,
    pub(super) right: bool,
}

impl Edges {
    pub(super) fn of(headings: &Line<'_>, rule: &str) -> Edges {
        let [left, right] =
            [headings.tokens.first(), headings.tokens.last()].map(|end| end.is_some_and(|end| end.text == rule));
        Edges { left, right }
    }

    /// The tokens between the edges, and the rules among them that stand in no round or square bracket.
    fn inner_rules(self, line: &Line<'_>, rule: &str) -> (Range<usize>, Vec<usize>) {
        let own = Edges::of(line, rule);
        let inside = usize::from(self.left && own.left)..line.tokens.len() - usize::from(self.right && own.right);
        let mut open_brackets = 0_usize;
        let is_rule = |&index: &usize| {
            let token = &line.tokens[index];
            if !matches!(token.text, "{" | "}") {
                open_brackets = open_brackets.saturating_add_signed(token.nesting());
            }
            open_brackets == 0 && token.text == rule && token.kind != Kind::Comment
        };
        (inside.clone(), inside.filter(is_rule).collect())
    }
}

/// A comment ends with its cell, as long as the row lacks some of the rules that a whole one has.
fn end_comments<'a>(source: &'a str, line: &mut Line<'a>, rule: &str, edges: Edges, columns: usize) {
    for _ in 0..=columns {
        let Some(comment) = line.last_comment() else { return };
        let offset = if edges.inner_rules(line, rule).1.len() + 1 < columns {
            comment.text.find(rule)
        } else {
            comment.text.trim_end().strip_suffix(rule).filter(|_| edges.right).map(str::len)
        };
        let Some(offset) = offset else { return };
        line.end_comment(source, comment.span.start + offset);
    }
}
