//! Columns as text: where each cell is, and how to write them again after an edit.

use std::ops::Range;

use super::ruled::Edges;
use super::{Cell, Line, heading};
use crate::text::splice;

/// The least space between two columns with no rule.
const GUTTER: usize = 4;

pub(super) struct Table<'a> {
    source: &'a str,
    columns: usize,
    rule: Option<(&'a str, Edges)>,
    rows: Vec<Range<usize>>,
    /// In the order of the text.
    cells: Vec<CellText>,
}

struct CellText {
    row: usize,
    column: usize,
    /// With the spaces that indent it within its column.
    span: Range<usize>,
}

impl<'a> Table<'a> {
    pub(super) fn new(source: &'a str, headings: &heading::Row<'a>, lines: &[Line<'a>], cells: &[Cell]) -> Table<'a> {
        // How far a cell stands from the rule before it, or else from the start of its line.
        let offset = |cell: &Cell| {
            let line = &lines[cell.row];
            let rule = cell.tokens.start.checked_sub(1).filter(|_| headings.rule.is_some());
            let from = rule.map_or(line.span.start, |rule| line.tokens[rule].span.end);
            source[from..line.tokens[cell.tokens.start].span.start].chars().count()
        };
        let mut margins = vec![usize::MAX; headings.columns];
        for cell in cells {
            margins[cell.column] = margins[cell.column].min(offset(cell));
        }
        let text = |cell: &Cell| {
            let tokens = &lines[cell.row].tokens[cell.tokens.clone()];
            let start = tokens[0].span.start;
            let spaces = start - source[..start].trim_end_matches(' ').len();
            // One space stays outside, so that no place is in two cells.
            let indent =
                (offset(cell) - margins[cell.column]).min(spaces.saturating_sub(usize::from(cell.tokens.start > 0)));
            CellText { row: cell.row, column: cell.column, span: start - indent..tokens[tokens.len() - 1].span.end }
        };
        let cells: Vec<_> = cells.iter().map(text).collect();
        let used = cells.last().map_or(1, |last| last.row + 1);
        Table {
            source,
            columns: headings.columns,
            rule: headings.rule.map(|rule| (rule, Edges::of(&lines[0], rule))),
            rows: lines[..used].iter().map(|line| line.span.clone()).collect(),
            cells,
        }
    }

    pub(super) fn span(&self) -> Range<usize> {
        self.rows[0].start..self.rows[self.rows.len() - 1].end
    }

    fn index_at(&self, at: usize) -> Option<usize> {
        let index = self.cells.partition_point(|cell| cell.span.end < at);
        self.cells.get(index).is_some_and(|cell| cell.span.start <= at).then_some(index)
    }

    pub(super) fn cell_at(&self, at: usize) -> Option<Range<usize>> {
        self.index_at(at).map(|index| self.cells[index].span.clone())
    }

    /// A span's part of each cell in the column that it starts in.
    pub(super) fn column_within(&self, span: &Range<usize>) -> Vec<Range<usize>> {
        let Some(first) = self.index_at(span.start) else { return Vec::new() };
        let reached = self.cells[first..].iter().take_while(|cell| cell.span.start < span.end);
        let own = reached.filter(|cell| cell.column == self.cells[first].column);
        own.map(|cell| cell.span.start.max(span.start)..cell.span.end.min(span.end)).collect()
    }

    /// The table with edits made in its cells; none if one is in no cell.
    pub(super) fn rewrite(&self, mut edits: &[(Range<usize>, String)]) -> Option<String> {
        let mut texts = Vec::new();
        for cell in &self.cells {
            let (own, later) = edits.split_at(edits.iter().take_while(|(span, _)| span.start <= cell.span.end).count());
            texts.push(splice(self.source, cell.span.clone(), own)?.replace("\r\n", "\n").replace('\r', "\n"));
            edits = later;
        }
        let mut widths = vec![0; self.columns];
        for (cell, text) in self.cells.iter().zip(&texts) {
            widths[cell.column] = text.lines().map(|line| line.chars().count()).fold(widths[cell.column], usize::max);
        }
        let mut lines = Vec::new();
        let mut cells = self.cells.iter().zip(&texts).peekable();
        for (row, span) in self.rows.iter().enumerate() {
            let mut parts = vec![Vec::new(); self.columns];
            while let Some((cell, text)) = cells.next_if(|(cell, _)| cell.row == row) {
                parts[cell.column] = text.lines().collect();
            }
            match parts.iter().map(Vec::len).max().unwrap_or(0) {
                0 => lines.push(self.source[span.clone()].to_owned()),
                height => lines.extend((0..height).map(|index| {
                    self.row(parts.iter().map(|part| part.get(index).copied().unwrap_or_default()), &widths)
                })),
            }
        }
        let newline = ["\r\n", "\n", "\r"].into_iter().find(|newline| self.source.contains(newline)).unwrap_or("\n");
        edits.is_empty().then(|| lines.join(newline))
    }

    fn row<'c>(&self, cells: impl Iterator<Item = &'c str>, widths: &[usize]) -> String {
        let padded: Vec<String> = cells
            .zip(widths)
            .map(|(cell, width)| cell.to_owned() + &" ".repeat(width - cell.chars().count()))
            .collect();
        let text = match self.rule {
            None => padded.join(&" ".repeat(GUTTER)),
            Some((rule, edges)) => {
                let left = if edges.left { format!("{rule} ") } else { String::new() };
                format!("{left}{} {}", padded.join(&format!(" {rule} ")), if edges.right { rule } else { "" })
            }
        };
        text.trim_end().to_owned()
    }
}
