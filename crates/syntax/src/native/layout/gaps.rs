//! The cells of columns that have only spaces or tabs between them.
//!
//! A row falls into pieces at its wide gaps. One piece for each heading is a whole row, however it is
//! aligned. The pieces of any other row are placed by where they stand, and refused if that is unclear.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{Cell, Line};
use crate::native::lexer::{Kind, Lexeme};
use crate::text::is_blank;

/// So wide that each tab is a column, as in a table pasted from a document.
const TAB_PER_COLUMN: usize = 1 << 10;
/// How far to the left of its column a cell may start.
const SLACK: usize = 2;
/// How far to the right of its heading a statement in a block usually starts.
const INDENT: usize = 4;

/// Tokens with no wide gap between them, and where they stand on the screen.
#[derive(Clone)]
struct Piece {
    tokens: Range<usize>,
    extent: Range<usize>,
}

/// The cells row by row, and the first place whose column is not clear. The first line is the headings'.
pub(super) fn split<'a>(source: &'a str, lines: &mut [Line<'a>], columns: usize) -> (Vec<Cell>, Option<Range<usize>>) {
    let usual = Screen::new(source, &lines[0], 8);
    lines.iter_mut().for_each(|line| usual.end_comments(line));
    let mut readings = Screen::likeliest(source, lines).into_iter().map(|screen| place(&screen, lines, columns));
    let (cells, unclear) = readings.next().expect("there is a likeliest width");
    // Two widths of a tab that fit as well must agree.
    let disputed = readings.filter(|(_, unclear)| unclear.is_none()).find_map(|(other, _)| {
        let (cell, _) = cells.iter().zip(&other).find(|(one, other)| one != other)?;
        Some(lines[cell.row].tokens[cell.tokens.start].span.clone())
    });
    (cells, unclear.or(disputed))
}

fn place(screen: &Screen<'_>, lines: &[Line<'_>], columns: usize) -> (Vec<Cell>, Option<Range<usize>>) {
    let rows: Vec<Vec<Piece>> = lines.iter().map(|line| screen.pieces(line)).collect();
    let is_whole = |row: usize| rows[row].len() == columns && !screen.shares_a_cell(&lines[row], &rows[row]);
    let mut margins = Margins::new(&screen.headings);
    (0..rows.len()).filter(|&row| is_whole(row)).for_each(|row| margins.widen(&rows[row]));

    let mut cells: Vec<Cell> = Vec::new();
    let mut unclear = None;
    for (row, pieces) in rows.iter().enumerate() {
        let line = &lines[row];
        let is_whole = is_whole(row);
        let mut headings_passed = 0;
        for (index, piece) in pieces.iter().enumerate() {
            let first = &line.tokens[piece.tokens.start];
            headings_passed += usize::from(first.kind == Kind::Heading);
            let column = match row {
                0 => Some(headings_passed.saturating_sub(1)),
                _ if is_whole => Some(index),
                _ => margins.column(&piece.extent),
            };
            // In `if (a) b = 1`, one space may part two columns, or a head from its body.
            let follows_head = piece.tokens.start.checked_sub(1).is_some_and(|before| {
                matches!(line.tokens[before].text, ")" | "{") && !screen.is_wide(&line.tokens[before], first)
            });
            if column.is_none() || (follows_head && row > 0) {
                unclear.get_or_insert(first.span.start..line.tokens[piece.tokens.end - 1].span.end);
            }
            let column = column.unwrap_or(0);
            match cells.last_mut().filter(|last| last.row == row && last.column >= column) {
                Some(last) => last.tokens.end = piece.tokens.end,
                None => cells.push(Cell { row, column, tokens: piece.tokens.clone() }),
            }
        }
    }
    (cells, unclear)
}

/// The text as an editor shows it, with tabs of some width.
struct Screen<'a> {
    source: &'a str,
    tab: usize,
    /// Where each heading starts.
    headings: Vec<usize>,
}

impl<'a> Screen<'a> {
    fn new(source: &'a str, headings: &Line<'_>, tab: usize) -> Screen<'a> {
        let mut screen = Screen { source, tab, headings: Vec::new() };
        let placed = headings.tokens.iter().zip(screen.extents(headings));
        screen.headings =
            placed.filter(|(token, _)| token.kind == Kind::Heading).map(|(_, extent)| extent.start).collect();
        screen
    }

    /// The text with each width of a tab that fits it best.
    fn likeliest(source: &'a str, lines: &[Line<'_>]) -> Vec<Screen<'a>> {
        let has_tab = |line: &Line<'_>| source[line.span.clone()].trim_end().contains('\t');
        let widths: &[usize] = match lines.iter().position(has_tab) {
            None => &[8],
            Some(0) => &[TAB_PER_COLUMN, 8, 4],
            Some(_) => &[8, 4],
        };
        let screens = widths.iter().map(|&tab| Screen::new(source, &lines[0], tab));
        let scored: Vec<_> = screens.map(|screen| (screen.fit(lines), screen)).collect();
        let best = scored.iter().map(|(score, _)| *score).max();
        scored.into_iter().filter(|(score, _)| Some(*score) == best).map(|(_, screen)| screen).collect()
    }

    /// How many pieces start under a heading or a little to its right, how many end before the next
    /// heading, and how many start exactly under one. The first counts most.
    fn fit(&self, lines: &[Line<'_>]) -> [usize; 3] {
        let mut counts = [0; 3];
        for Piece { extent, .. } in lines.iter().flat_map(|line| self.pieces(line)) {
            let next = self.headings.partition_point(|&heading| heading <= extent.start);
            let indent = next.checked_sub(1).map(|own| extent.start - self.headings[own]);
            counts[0] += usize::from(indent.is_some_and(|indent| indent <= INDENT));
            counts[1] += usize::from(self.headings.get(next).is_none_or(|&heading| extent.end < heading));
            counts[2] += usize::from(indent == Some(0));
        }
        counts
    }

    /// Where the cursor is after some text that starts at `from`.
    fn advance(&self, from: usize, text: &str) -> usize {
        text.chars().fold(from, |at, character| match character {
            '\t' => (at + 1).next_multiple_of(self.tab),
            '\u{feff}' => at,
            _ => at + 1,
        })
    }

    fn extents(&self, line: &Line<'_>) -> Vec<Range<usize>> {
        let mut byte = line.span.start;
        let mut end = 0;
        let extent = |token: &Lexeme<'_>| {
            let start = self.advance(end, &self.source[byte..token.span.start]);
            end = self.advance(start, &self.source[token.span.clone()]);
            byte = token.span.end;
            start..end
        };
        line.tokens.iter().map(extent).collect()
    }

    fn is_wide(&self, left: &Lexeme<'_>, right: &Lexeme<'_>) -> bool {
        is_wide_gap(&self.source[left.span.end..right.span.start])
    }

    fn pieces(&self, line: &Line<'_>) -> Vec<Piece> {
        if !line.has_code() {
            return Vec::new();
        }
        let extents = self.extents(line);
        let tokens = &line.tokens;
        let may_part = |&index: &usize| can_end_cell(&tokens[index - 1]) && can_start_cell(&tokens[index]);
        let is_wide = |&index: &usize| self.is_wide(&tokens[index - 1], &tokens[index]);
        // A cell that fills its column leaves one space before the next.
        let is_short = (1..tokens.len()).filter(may_part).filter(is_wide).count() + 1 < self.headings.len();
        let is_aligned = |index: usize| {
            extents[index - 1].end < extents[index].start && self.headings[1..].contains(&extents[index].start)
        };
        let mut pieces: Vec<Piece> = Vec::new();
        for (index, extent) in extents.iter().enumerate() {
            let starts_piece = index == 0
                || tokens[index].kind == Kind::Heading
                || (may_part(&index) && (is_wide(&index) || (is_short && is_aligned(index))));
            match pieces.last_mut().filter(|_| !starts_piece) {
                Some(last) => {
                    last.tokens.end = index + 1;
                    last.extent.end = extent.end;
                }
                None => pieces.push(Piece { tokens: index..index + 1, extent: extent.clone() }),
            }
        }
        pieces
    }

    /// Whether two pieces are one cell with a wide gap in it, as `S1:  x = 1` is when it fits under one heading.
    fn shares_a_cell(&self, line: &Line<'_>, pieces: &[Piece]) -> bool {
        pieces.windows(2).any(|pair| {
            let last = &line.tokens[pair[0].tokens.end - 1];
            let first = &line.tokens[pair[1].tokens.start];
            let next_heading = self.headings.iter().find(|&&start| start > pair[0].extent.start + SLACK);
            let fits = next_heading.is_none_or(|&start| pair[1].extent.end < start);
            let has_tab = self.source[last.span.end..first.span.start].contains('\t');
            last.text == ":" && fits
                || (matches!(last.text, ";" | "{" | ")") && fits && !has_tab && next_heading.is_some())
        })
    }

    /// A comment ends at a wide gap that leads on to the next column.
    fn end_comments(&self, line: &mut Line<'a>) {
        for _ in 1..self.headings.len() {
            let Some(comment) = line.last_comment() else { return };
            let start = self.advance(0, &self.source[line.span.start..comment.span.start]);
            let next = self.headings.partition_point(|&heading| heading <= start);
            let halfway = self.headings.get(next).map(|heading| (self.headings[next.saturating_sub(1)] + heading) / 2);
            let mut at = start;
            let mut gap_start = 0;
            let leads_on = |&(offset, character): &(usize, char)| {
                let gap = &comment.text[gap_start..offset];
                let is_past_marker = gap_start > 2;
                let found = !is_blank(character)
                    && is_past_marker
                    && (gap.contains('\t') || (is_wide_gap(gap) && halfway.is_some_and(|halfway| at > halfway)));
                let end = offset + character.len_utf8();
                at = self.advance(at, &comment.text[offset..end]);
                if !is_blank(character) {
                    gap_start = end;
                }
                found
            };
            let Some((offset, _)) = comment.text.char_indices().find(leads_on) else { return };
            line.end_comment(self.source, comment.span.start + offset);
        }
    }
}

fn is_wide_gap(gap: &str) -> bool {
    gap == "\t" || gap.chars().nth(1).is_some()
}

fn can_end_cell(token: &Lexeme<'_>) -> bool {
    token.kind != Kind::Symbol || matches!(token.text, ";" | ":" | "{" | "}" | ")" | "]" | "++" | "--")
}

fn can_start_cell(token: &Lexeme<'_>) -> bool {
    match token.kind {
        Kind::Symbol => matches!(token.text, "*" | "(" | "{" | "}" | "++" | "--"),
        kind => kind != Kind::Comment,
    }
}

/// Where each column's text stands, as the headings and the whole rows show.
struct Margins {
    extents: Vec<Range<usize>>,
    /// The places at which each column is known to start.
    starts: Vec<BTreeSet<usize>>,
}

impl Margins {
    fn new(headings: &[usize]) -> Margins {
        Margins {
            extents: headings.iter().map(|&start| start..start).collect(),
            starts: headings.iter().map(|&start| [start].into()).collect(),
        }
    }

    fn widen(&mut self, pieces: &[Piece]) {
        for ((extent, starts), piece) in self.extents.iter_mut().zip(&mut self.starts).zip(pieces) {
            *extent = extent.start.min(piece.extent.start)..extent.end.max(piece.extent.end);
            starts.insert(piece.extent.start);
        }
    }

    /// The column of a piece, if that is clear.
    fn column(&self, piece: &Range<usize>) -> Option<usize> {
        let mut exact = (0..self.starts.len()).filter(|&column| self.starts[column].contains(&piece.start));
        if let (Some(only), None) = (exact.next(), exact.next()) {
            return Some(only);
        }
        let column = self.extents.iter().rposition(|extent| extent.start <= piece.start + SLACK).unwrap_or(0);
        let is_under_previous = column > 0 && piece.start < self.extents[column - 1].end;
        let straddles_next = self
            .extents
            .get(column + 1)
            .is_some_and(|next| piece.end > next.start && 2 * piece.start > self.extents[column].start + next.start);
        (!is_under_previous && !straddles_next).then_some(column)
    }
}
