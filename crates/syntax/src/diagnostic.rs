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
}

impl Diagnostic {
    pub(crate) fn new(source: &str, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        let span = source.floor_char_boundary(span.start)..source.ceil_char_boundary(span.end.max(span.start));
        let before = &source[..span.start];
        let line = before.matches('\n').count() as u32 + 1;
        let column = before.chars().rev().take_while(|&character| character != '\n').count() as u32 + 1;
        Diagnostic { span, line, column, message: message.into(), suggestion: None }
    }

    pub(crate) fn suggesting(self, suggestion: impl Into<String>) -> Diagnostic {
        Diagnostic { suggestion: Some(suggestion.into()), ..self }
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
    let (lower, most) = (word.to_lowercase(), word.len().div_ceil(3));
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
