//! Bad input, told as `file:line:column: error: cause`.

use std::io;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use fencepost_syntax::Related;
use serde_json::json;

/// The most characters shown of one line.
const WIDTH: usize = 120;

/// An error or a warning, ready to print.
#[derive(Clone, Default)]
pub struct Diagnostic {
    file: Option<String>,
    /// The line and the column.
    place: Option<(u32, u32)>,
    message: String,
    suggestion: Option<String>,
    /// The lines themselves, with the places marked.
    excerpt: String,
}

impl Diagnostic {
    pub fn new(message: impl Into<String>) -> Diagnostic {
        Diagnostic { message: message.into(), ..Diagnostic::default() }
    }

    pub fn about(path: &Path, message: impl Into<String>) -> Diagnostic {
        Diagnostic { file: Some(crate::input::shown(path)), ..Diagnostic::new(message) }
    }

    pub fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
        let cause = error.to_string();
        Diagnostic::about(
            path,
            format!("cannot read it: {}", cause.split(" (os error").next().unwrap_or_default().to_lowercase()),
        )
    }

    pub fn of(path: &Path, source: &str, diagnostic: fencepost_syntax::Diagnostic) -> Diagnostic {
        Diagnostic {
            place: Some((diagnostic.line, diagnostic.column)),
            suggestion: diagnostic.suggestion,
            excerpt: excerpt(source, diagnostic.span, diagnostic.related.as_deref()),
            ..Diagnostic::about(path, diagnostic.message)
        }
    }

    /// Points at `length` bytes of the source, or at as many of them as are on that line.
    pub fn at(self, source: &str, line: u32, column: u32, length: usize) -> Diagnostic {
        let above = source.split_inclusive('\n').take((line as usize).saturating_sub(1));
        let line_start: usize = above.map(str::len).sum();
        let text = source[line_start..].lines().next().unwrap_or_default();
        let start: usize = text.chars().take((column as usize).saturating_sub(1)).map(char::len_utf8).sum();
        let span = line_start + start..line_start + text.ceil_char_boundary(start + length);
        Diagnostic { place: Some((line, column)), excerpt: excerpt(source, span, None), ..self }
    }

    pub fn suggesting(self, suggestion: impl Into<String>) -> Diagnostic {
        Diagnostic { suggestion: Some(suggestion.into()), ..self }
    }

    /// `severity` is "error" or "warning".
    pub fn text(&self, severity: &str) -> String {
        let place = self.place.map(|(line, column)| format!(":{line}:{column}")).unwrap_or_default();
        let suggestion = self.suggestion.as_ref().map(|suggestion| format!("; {suggestion}")).unwrap_or_default();
        format!(
            "{}{place}: {severity}: {}{suggestion}\n{}",
            self.file.as_deref().unwrap_or("fencepost"),
            self.message,
            self.excerpt
        )
    }

    pub fn details(&self) -> serde_json::Value {
        let (line, column) = self.place.unzip();
        json!({ "line": line, "column": column, "message": self.message, "suggestion": self.suggestion })
    }

    pub fn to_json(&self) -> serde_json::Value {
        json!({ "file": self.file, "error": self.details() })
    }
}

/// Draws the lines that a diagnostic is about. The heading is ours, because editors and scripts read it.
fn excerpt(source: &str, span: Range<usize>, related: Option<&Related>) -> String {
    // A span is marked on its first line only: in columns, the lines below hold other threads too.
    let first_line = |span: Range<usize>| {
        let text = source.get(span.clone())?;
        Some(span.start..span.start + text.find('\n').unwrap_or(text.len()))
    };
    let Some(span) = first_line(span).filter(|_| !source.trim().is_empty()) else {
        return String::new();
    };
    let second = related.and_then(|related| {
        Some(AnnotationKind::Context.span(first_line(related.span.clone())?).label(&related.label))
    });
    let snippet = Snippet::source(source).annotation(AnnotationKind::Primary.span(span)).annotations(second);
    Renderer::plain().term_width(WIDTH).render(&[Group::with_level(Level::ERROR).element(snippet)]) + "\n"
}
