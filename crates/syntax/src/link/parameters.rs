//! Fields as a person writes them: `name=value&name=value`, percent-encoded.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::{Field, MAX_INFLATED, Problem};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b':').remove(b',');

pub(super) fn write(fields: &[Field]) -> String {
    let parameters: Vec<_> = fields.iter().map(|(name, value)| format!("{}={}", escape(name), escape(value))).collect();
    format!("#{}", parameters.join("&"))
}

pub(super) fn escape(text: &str) -> impl std::fmt::Display {
    utf8_percent_encode(text, ESCAPED)
}

pub(super) fn unescape(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

pub(super) fn read(address: &str, problems: &mut Vec<Problem>) -> Vec<Field> {
    let fragment = address.split_once('#').map_or(address, |(_, fragment)| fragment).trim();
    // An escaped byte takes three characters.
    if fragment.len() > 3 * MAX_INFLATED {
        problems.push(Problem::TooLarge);
        return Vec::new();
    }
    // A link that is copied from a page's HTML has this for each `&`.
    let fragment = fragment.replace("&amp;", "&");
    let mut fields = Vec::new();
    for parameter in split(&fragment) {
        let (name, value) = parameter.split_once('=').unwrap_or((parameter, ""));
        fields.push((unescape(name), if name == "source" { source(value, problems) } else { unescape(value) }));
    }
    fields
}

/// A program's own `&` is often left unescaped, so within `source` one separates only before
/// something shaped like a parameter.
fn split(fragment: &str) -> Vec<&str> {
    let mut parameters = Vec::new();
    let mut start = 0;
    let mut at = 0;
    for piece in fragment.split('&') {
        let (name, value) = piece.split_once('=').unwrap_or((piece, ""));
        let is_name = name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-');
        let is_parameter = is_name && !value.starts_with('=') && !fragment[..at].ends_with("&&");
        if at > 0 && (is_parameter || !fragment[start..].starts_with("source=")) {
            parameters.push(&fragment[start..at - 1]);
            start = at;
        }
        at += piece.len() + 1;
    }
    parameters.push(&fragment[start..]);
    parameters.retain(|parameter| !parameter.is_empty());
    parameters
}

/// A `+` is a plus, unless a form's encoder wrote it for a space: then no space is written any
/// other way, and only that reading is a program.
fn source(escaped: &str, problems: &mut Vec<Problem>) -> String {
    let is_cut = matches!(escaped.as_bytes(), [.., b'%'] | [.., b'%', _]);
    problems.extend(is_cut.then_some(Problem::CutShort));
    let literal = unescape(escaped);
    if literal.contains(' ') || !escaped.contains('+') || crate::parse(&literal).is_ok() {
        return literal;
    }
    Some(unescape(&escaped.replace('+', " "))).filter(|spaced| crate::parse(spaced).is_ok()).unwrap_or(literal)
}
