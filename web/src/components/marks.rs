//! What the editor shows on top of the text: colours from the lexer, problems, findings and the line pointed at.

use std::ops::Range;

use fencepost_syntax::{Layout, TokenKind, highlight};
use wasm_bindgen::JsValue;

use crate::drawings::shared::thread_class;
use crate::findings::Finding;
use crate::state::Problem;

/// Text past this many bytes has no colours, so that typing in a huge file stays quick.
const MOST_COLOURED: usize = 30_000;

/// A stretch of the text, in the UTF-16 units that the editor counts.
#[derive(Debug, PartialEq)]
pub struct Mark {
    span: Range<usize>,
    class: &'static str,
    /// Words to put under its line, or nothing.
    note: String,
}

impl Mark {
    pub fn into_js(self) -> JsValue {
        js_sys::Array::of4(&self.span.start.into(), &self.span.end.into(), &self.class.into(), &self.note.into()).into()
    }
}

pub fn of(source: &str, problems: &[Problem], findings: &[Finding], pointed: Option<Range<usize>>) -> Vec<Mark> {
    let mut marks = colours(&source[..source.floor_char_boundary(MOST_COLOURED)]);
    // In columns, a statement that goes on below must not light the threads beside it.
    let lit = pointed.filter(|span| source.get(span.clone()).is_some()).map(|span| Layout::of(source).lines_in(span));
    marks.extend(lit.into_iter().flatten().map(|span| Mark { span, class: "lit", note: String::new() }));
    marks.extend(findings.iter().map(|Finding { span, note }| Mark {
        span: span.clone(),
        class: "finding",
        note: note.clone(),
    }));
    marks.extend(problems.iter().take(100).map(|problem| Mark {
        span: problem.span.clone(),
        class: if problem.is_error { "error" } else { "warning" },
        note: problem.message.clone(),
    }));
    // Every span so far is in bytes.
    let mut units = Units { source, bytes: 0, units: 0 };
    marks.iter_mut().for_each(|mark| mark.span = units.at(mark.span.start)..units.at(mark.span.end));
    marks
}

/// A thread's name has the thread's colour.
fn colours(source: &str) -> Vec<Mark> {
    let mut threads = 0_u8;
    let mut marks = Vec::new();
    for token in highlight(source) {
        let names_thread = token.kind == TokenKind::Thread;
        let class = if names_thread { thread_class(Some(threads)) } else { token.kind.name() };
        threads = threads.wrapping_add(names_thread.into());
        marks.push(Mark { span: token.span, class, note: String::new() });
    }
    marks
}

/// Turns offsets in bytes into offsets in UTF-16, quickly while they rise.
struct Units<'a> {
    source: &'a str,
    bytes: usize,
    units: usize,
}

impl Units<'_> {
    fn at(&mut self, bytes: usize) -> usize {
        let bytes = self.source.floor_char_boundary(bytes);
        if bytes < self.bytes {
            self.bytes = 0;
            self.units = 0;
        }
        self.units += self.source[self.bytes..bytes].encode_utf16().count();
        self.bytes = bytes;
        self.units
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[wasm_bindgen_test::wasm_bindgen_test]
    fn marks_count_utf16_units_after_wide_characters() {
        let source = "// é 🚧\nthread Left { x = 1 }";
        let units: Vec<u16> = source.encode_utf16().collect();
        let text = |class| {
            of(source, &[], &[], None)
                .into_iter()
                .find(|mark| mark.class == class)
                .map(|mark| String::from_utf16_lossy(&units[mark.span]))
        };
        assert_eq!(text("thread-0").as_deref(), Some("Left"));
        assert_eq!(text("number").as_deref(), Some("1"));
    }
}
