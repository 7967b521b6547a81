//! What each piece of a program is, for an editor to colour. Any text will do, however broken.

use std::ops::Range;

use crate::{herd, native, text};

/// A piece of a program's text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    /// Its bytes in the source.
    pub span: Range<usize>,
    /// What it is.
    pub kind: TokenKind,
}

/// What a piece of a program's text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenKind {
    /// A word of the language, a built-in function or an instruction.
    Keyword,
    /// A register.
    Register,
    /// A location or a lock.
    Location,
    /// The name of the program or a label, or a mention of a thread.
    Name,
    /// The name or the heading that starts a native thread.
    Thread,
    /// A number, `true` or `false`.
    Number,
    /// An operator or a bracket.
    Symbol,
    /// A comment.
    Comment,
    /// A character that the language does not have.
    Invalid,
}

impl TokenKind {
    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            TokenKind::Keyword => "keyword",
            TokenKind::Register => "register",
            TokenKind::Location => "location",
            TokenKind::Name | TokenKind::Thread => "name",
            TokenKind::Number => "number",
            TokenKind::Symbol => "symbol",
            TokenKind::Comment => "comment",
            TokenKind::Invalid => "invalid",
        }
    }
}

/// The tokens of a native or herd program, in order and without overlap. Gaps have none.
pub fn highlight(source: &str) -> Vec<Token> {
    let source = &source[..source.floor_char_boundary(crate::MAX_BYTES)];
    let inside = text::inside_fence(source);
    let fence = |span: Range<usize>| (!span.is_empty()).then_some(Token { span, kind: TokenKind::Comment });
    let tokens = if herd::c::is_c(source) {
        herd::c::tokens(&source[..inside.end], inside.start)
    } else if herd::recognises(source) {
        herd_tokens(&source[..inside.end], inside.start)
    } else {
        native::tokens(source)
    };
    fence(0..inside.start).into_iter().chain(tokens).chain(fence(inside.end..source.len())).collect()
}

/// Where a word stands in one of herd's files.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Architecture,
    Title,
    Description,
    Init,
    Heads,
    CellStart,
    Operands,
    Question,
}

/// Colours by place alone: the first word of a cell is an instruction, whichever it is.
fn herd_tokens(source: &str, mut at: usize) -> Vec<Token> {
    let mut comments = herd::comments(source).into_iter().peekable();
    let mut tokens = Vec::new();
    let mut part = Part::Architecture;
    let in_word = |character: char| character.is_alphanumeric() || matches!(character, '_' | '.' | '%' | '$' | '#');
    while let Some(first) = source[at..].chars().next() {
        if let Some(comment) = comments.next_if(|comment| comment.start <= at) {
            let span = at..comment.end.max(at);
            at = span.end;
            tokens.extend((!span.is_empty()).then_some(Token { span, kind: TokenKind::Comment }));
            continue;
        }
        let rest = &source[at..comments.peek().map_or(source.len(), |comment| comment.start)];
        let length = if in_word(first) {
            rest.find(|character| !in_word(character)).unwrap_or(rest.len())
        } else {
            first.len_utf8()
        };
        let (word, after) = rest.split_at(length);
        if !text::is_blank(first) {
            let kind = if in_word(first) {
                herd_word(word, after, &source[..at], &mut part)
            } else {
                herd_symbol(first, &mut part)
            };
            tokens.push(Token { span: at..at + length, kind });
        } else if first == '\n' && part == Part::Title {
            part = Part::Description;
        }
        at += length;
    }
    tokens
}

fn herd_symbol(symbol: char, part: &mut Part) -> TokenKind {
    *part = match (*part, symbol) {
        (Part::Title | Part::Description, '{') => Part::Init,
        (Part::Title, _) => return TokenKind::Name,
        (Part::Description, _) => return TokenKind::Comment,
        (Part::Init, '}') => Part::Heads,
        (Part::Heads, ';') | (Part::Operands, ';' | '|') => Part::CellStart,
        (same, _) => same,
    };
    TokenKind::Symbol
}

fn herd_word(word: &str, after: &str, before: &str, part: &mut Part) -> TokenKind {
    let is_numbered = |word: &str| word.len() > 1 && word.as_bytes()[1..].iter().all(u8::is_ascii_digit);
    match *part {
        Part::Architecture => *part = Part::Title,
        Part::Title => return TokenKind::Name,
        Part::Description => return TokenKind::Comment,
        _ if matches!(word, "exists" | "forall" | "locations" | "filter") => *part = Part::Question,
        Part::Question if matches!(word, "not" | "true" | "false") => {}
        _ if word.trim_start_matches(['$', '#']).bytes().next().is_none_or(|byte| byte.is_ascii_digit()) => {
            return TokenKind::Number;
        }
        Part::Heads | Part::CellStart if after.starts_with(':') || (word.starts_with('P') && is_numbered(word)) => {
            return TokenKind::Name;
        }
        Part::CellStart if word.eq_ignore_ascii_case("lock") => {}
        Part::CellStart => *part = Part::Operands,
        _ if word.starts_with('%') || before.ends_with(':') => return TokenKind::Register,
        Part::Operands if is_numbered(word) || (word.len() == 3 && word.starts_with(['E', 'R', 'X', 'W'])) => {
            return TokenKind::Register;
        }
        Part::Init if word.ends_with("_t") || word == "int" => {}
        _ => return TokenKind::Location,
    }
    TokenKind::Keyword
}
