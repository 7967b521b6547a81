//! Bytes to text, however it was saved, and the characters that come with text copied from a paper.

use std::borrow::Cow;
use std::ops::Range;

use crate::{Diagnostic, limits};

/// Reads a file's bytes as text, with no byte-order mark and with `\n` ending each line.
///
/// It takes UTF-8, and UTF-16 with or without a mark. A byte that is not UTF-8 is read as Latin-1.
///
/// # Errors
/// If the file is too large, or is not text.
pub fn decode(bytes: &[u8]) -> Result<String, Diagnostic> {
    limits::SIZE.check(bytes.len(), "", &(0..0))?;
    decode_any_size(bytes)
}

/// [`decode`] for a log, which may be far longer than a program.
pub fn decode_any_size(bytes: &[u8]) -> Result<String, Diagnostic> {
    let mut text = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => from_utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => from_utf16(bytes, u16::from_be_bytes),
        _ => from_utf8_or_latin1(bytes),
    };
    // Old DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    match text.bytes().position(|byte| matches!(byte, 0..=8 | 0x0e..=0x1f)) {
        Some(at) => Err(Diagnostic::new(&text, at..at + 1, "this is a binary file, not text")
            .suggesting("save it as plain text, in UTF-8")),
        None => Ok(text),
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    char::decode_utf16(units).map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn from_utf8_or_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}

/// Whether a character shows as nothing or as a gap.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}')
}

/// What stands inside a Markdown code fence that is round the whole text, or else the whole text.
pub(crate) fn inside_fence(text: &str) -> Range<usize> {
    let opened = text.trim_start_matches(is_blank);
    let Some(mark) = ["```", "~~~"].into_iter().find(|mark| opened.starts_with(mark)) else {
        return 0..text.len();
    };
    let is_mark = |character: char| mark.starts_with(character);
    let after_mark = opened.trim_start_matches(is_mark);
    // One word after the mark names a language. More words are the input's first line.
    let first_line = after_mark.split(['\n', '\r']).next().unwrap_or_default();
    let is_language = !first_line.trim_matches(is_blank).contains(is_blank) && first_line.len() < after_mark.len();
    let body = if is_language { &after_mark[first_line.len()..] } else { after_mark };
    let closed = body.trim_end_matches(is_blank);
    let length = if closed.ends_with(mark) { closed.trim_end_matches(is_mark).len() } else { body.len() };
    let start = text.len() - body.len();
    start..start + length
}

/// The text with spaces for its Markdown code fence, so that every other byte keeps its place.
pub(crate) fn without_fence(text: &str) -> Cow<'_, str> {
    let inside = inside_fence(text);
    if inside.len() == text.len() {
        return Cow::Borrowed(text);
    }
    Cow::Owned(" ".repeat(inside.start) + &text[inside])
}

/// A part of a text with each span replaced; none if the spans overlap, are out of order, or leave the part.
pub(crate) fn splice(text: &str, part: Range<usize>, edits: &[(Range<usize>, String)]) -> Option<String> {
    let mut spliced = String::with_capacity(part.len());
    let mut done = part.start;
    for (span, replacement) in edits {
        spliced.extend([text.get(done..span.start)?, replacement]);
        done = span.end;
    }
    Some(spliced + text.get(done..part.end)?)
}

/// TOML with each typographic gap, dash and quotation mark outside a string made plain. Every byte keeps its
/// place, so that a span of one is a span of the other.
pub(crate) fn plain_punctuation(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let mut plain = String::with_capacity(text.len());
    let mut quoted = false;
    let mut is_key = true;
    for character in text.chars() {
        match character {
            '−' | '–' | '‐' | '‑' if !quoted && is_key => plain.push_str("---"),
            '“' if !quoted => plain.push_str("  \""),
            '”' if !quoted => plain.push_str("\"  "),
            _ if !character.is_ascii() && !quoted && is_blank(character) => {
                plain.extend(std::iter::repeat_n(' ', character.len_utf8()))
            }
            _ => plain.push(character),
        }
        is_key = character == '\n' || (is_key && character != '=');
        quoted = character != '\n' && quoted != (character == '"');
    }
    Cow::Owned(plain)
}
