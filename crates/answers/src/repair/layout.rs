//! The lines of a program's text.

use std::ops::Range;

pub(super) struct Layout<'a>(&'a str);

impl<'a> Layout<'a> {
    pub fn of(source: &'a str) -> Layout<'a> {
        Layout(source)
    }

    pub fn line_around(&self, at: usize) -> Range<usize> {
        let start = self.0[..at].rfind(['\n', '\r']).map_or(0, |newline| newline + 1);
        start..self.0[at..].find(['\n', '\r']).map_or(self.0.len(), |length| at + length)
    }

    pub fn lines_in(&self, span: Range<usize>) -> Vec<Range<usize>> {
        let mut start = span.start;
        let lines = self.0[span].split(['\n', '\r']).map(|line| {
            start += line.len() + 1;
            start - line.len() - 1..start - 1
        });
        lines.filter(|line| !line.is_empty()).collect()
    }

    pub fn rewrite(&self, edits: Vec<(Range<usize>, String)>) -> Option<String> {
        let mut text = String::new();
        let mut done = 0;
        for (span, replacement) in &edits {
            text.extend([self.0.get(done..span.start)?, replacement]);
            done = span.end;
        }
        Some(text + &self.0[done..])
    }
}
