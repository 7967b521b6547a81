//! What is wrong with a text, and where.

use std::fmt;
use std::ops::Range;

/// Keeps a suggestion quick in a program with thousands of names.
const MOST_CANDIDATES: usize = 500;

/// An error or a warning about a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The bytes that it is about.
    pub span: Range<usize>,
    /// The line on which they start, from 1.
    pub line: u32,
    /// The character in that line at which they start, from 1.
    pub column: u32,
    /// The cause.
    pub message: String,
    /// What was probably meant, as a whole phrase: "did you mean `fence`?".
    pub suggestion: Option<String>,
    /// Another place that explains it.
    #[doc(hidden)]
    pub related: Option<Box<Related>>,
    /// The suggestion as an edit, where it is one.
    #[doc(hidden)]
    pub fix: Option<Box<QuickFix>>,
}

/// A second place in a text, and what it has to do with the first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    /// Its bytes.
    pub span: Range<usize>,
    /// Such as "the first is here".
    pub label: String,
}

/// An edit that follows a suggestion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QuickFix {
    /// The words for a button.
    pub label: String,
    /// What to replace, in order.
    edits: Vec<(Range<usize>, String)>,
}

impl QuickFix {
    /// The text that the diagnostic is about, with the edit made.
    pub fn apply(&self, source: &str) -> Option<String> {
        crate::Layout::of(source).rewrite(self.edits.clone())
    }
}

impl Diagnostic {
    pub(crate) fn new(source: &str, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        let span = source.floor_char_boundary(span.start)..source.ceil_char_boundary(span.end.max(span.start));
        let before = &source[..span.start];
        let line = before.matches('\n').count() as u32 + 1;
        let column = before.chars().rev().take_while(|&character| character != '\n').count() as u32 + 1;
        Diagnostic { span, line, column, message: message.into(), suggestion: None, related: None, fix: None }
    }

    pub(crate) fn suggesting(self, suggestion: impl Into<String>) -> Diagnostic {
        Diagnostic { suggestion: Some(suggestion.into()), ..self }
    }

    pub(crate) fn related_to(self, span: &Range<usize>, label: impl Into<String>) -> Diagnostic {
        Diagnostic { related: Some(Box::new(Related { span: span.clone(), label: label.into() })), ..self }
    }

    pub(crate) fn fixed_by(self, label: impl Into<String>, mut edits: Vec<(Range<usize>, String)>) -> Diagnostic {
        edits.sort_by_key(|(span, _)| span.start);
        Diagnostic { fix: Some(Box::new(QuickFix { label: label.into(), edits })), ..self }
    }

    /// Suggests other text for a span, and offers to write it.
    pub(crate) fn replacing(self, span: Range<usize>, text: impl Into<String>) -> Diagnostic {
        let text = text.into();
        self.suggesting(format!("write `{text}`")).fixed_by(format!("Write `{text}`"), vec![(span, text)])
    }

    /// Suggests the known word that is nearest to `word`, if one is near.
    pub(crate) fn suggesting_nearest<'a>(self, word: &str, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        match nearest(word, known) {
            Some(meant) => self.suggesting(format!("did you mean `{meant}`?")),
            None => self,
        }
    }
}

/// The known word that `word` is most likely a slip for.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = word.to_lowercase();
    let most = word.len().div_ceil(3);
    let comparable = known
        .into_iter()
        .filter(|other| *other != word && word.len() <= 32 && other.len().abs_diff(word.len()) <= most);
    let distances =
        comparable.take(MOST_CANDIDATES).map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    distances.filter(|&(distance, _)| distance <= most && distance < word.len()).min().map(|(_, other)| other)
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}: {}", self.line, self.column, self.message)?;
        self.suggestion.iter().try_for_each(|suggestion| write!(formatter, "; {suggestion}"))
    }
}

impl std::error::Error for Diagnostic {}
