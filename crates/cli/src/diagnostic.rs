//! Bad input, told as `file:line:column: error: cause`.

use std::io;
use std::path::Path;

use serde_json::json;

/// How many characters of a line are shown on either side of the place.
const CONTEXT: usize = 60;

/// An error or a warning, ready to print.
#[derive(Clone, Default)]
pub struct Diagnostic {
    file: Option<String>,
    /// The line and the column.
    place: Option<(u32, u32)>,
    message: String,
    suggestion: Option<String>,
    /// The line itself, with the place marked below it.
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
        let width = source.get(diagnostic.span).map_or(1, |text| text.chars().count());
        Diagnostic { suggestion: diagnostic.suggestion, ..Diagnostic::about(path, diagnostic.message) }.at(
            source,
            diagnostic.line,
            diagnostic.column,
            width,
        )
    }

    /// Points at `width` characters of the source.
    pub fn at(self, source: &str, line: u32, column: u32, width: usize) -> Diagnostic {
        let text = source.lines().nth((line as usize).saturating_sub(1)).unwrap_or_default();
        let before = (column as usize).saturating_sub(1);
        let skipped = before.saturating_sub(CONTEXT);
        let shown: String = text
            .chars()
            .skip(skipped)
            .take(2 * CONTEXT)
            .map(|character| if character.is_control() { ' ' } else { character })
            .collect();
        let marks = "^".repeat(width.min(shown.chars().count().saturating_sub(before - skipped)).max(1));
        let excerpt = if shown.is_empty() {
            shown
        } else {
            format!("  | {shown}\n  | {}{marks}\n", " ".repeat(before - skipped))
        };
        Diagnostic { place: Some((line, column)), excerpt, ..self }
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
