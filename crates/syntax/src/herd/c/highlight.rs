//! What each piece of a `C` test is, for an editor to colour. Any text will do, however broken.

use std::collections::BTreeSet;
use std::ops::Range;

use super::types::is_type_word;
use crate::herd::comments;
use crate::highlight::{Token, TokenKind};
use crate::text::is_blank;

const KEYWORDS: &str = "if else while do for break continue return exists forall locations filter not";

/// Each word, each other character that is not blank, and each comment, with whether it is one.
fn pieces(source: &str, mut at: usize) -> Vec<(Range<usize>, bool)> {
    let in_word = |character: char| character.is_alphanumeric() || character == '_';
    let mut pieces = Vec::new();
    let comments = comments(&source[at..]).into_iter().map(move |comment| at + comment.start..at + comment.end);
    for comment in comments.chain(std::iter::once(source.len()..source.len())) {
        while let Some(first) = source[at..comment.start].chars().next() {
            let rest = &source[at..comment.start];
            let length = rest.find(|next| !in_word(next)).unwrap_or(rest.len()).max(first.len_utf8());
            pieces.extend((!is_blank(first)).then_some((at..at + length, false)));
            at += length;
        }
        at = comment.end;
        pieces.extend((!comment.is_empty()).then_some((comment, true)));
    }
    pieces
}

/// The tokens from `start` on.
pub(crate) fn tokens(source: &str, start: usize) -> Vec<Token> {
    let pieces = pieces(source, start);
    let text = |index: usize| pieces.get(index).map_or("", |(span, _)| &source[span.clone()]);
    let first = pieces.iter().position(|(_, is_comment)| !is_comment).unwrap_or(0);
    let title_end = pieces.get(first).map_or(0, |(span, _)| span.end + super::line_length(&source[span.end..]));
    let mut locations = BTreeSet::new();
    let mut blocks = 0;
    let mut depth = 0usize;
    let mut tokens = Vec::with_capacity(pieces.len());
    for (index, (span, is_comment)) in pieces.iter().enumerate() {
        let word = text(index);
        blocks += usize::from(word == "{" && depth == 0);
        depth = (depth + usize::from(word == "{")).saturating_sub(usize::from(word == "}"));
        // Outside the functions' bodies, a name is a location unless a thread's number comes first.
        let is_in_body = depth > 0 && blocks > 1;
        let kind = match word.chars().next().unwrap_or_default() {
            _ if *is_comment => TokenKind::Comment,
            _ if index == first => TokenKind::Keyword,
            _ if blocks == 0 && span.start < title_end => TokenKind::Name,
            _ if blocks == 0 => TokenKind::Comment,
            '0'..='9' => TokenKind::Number,
            initial if !initial.is_alphabetic() && initial != '_' => TokenKind::Symbol,
            _ if matches!(word, "true" | "false" | "NULL") => TokenKind::Number,
            'P' if !is_in_body && word.len() > 1 && word[1..].bytes().all(|byte| byte.is_ascii_digit()) => {
                TokenKind::Name
            }
            _ if is_type_word(word) || word.starts_with("memory_order_") || text(index + 1) == "(" => {
                TokenKind::Keyword
            }
            _ if KEYWORDS.split(' ').any(|keyword| keyword == word) => TokenKind::Keyword,
            _ if is_in_body && locations.contains(word) => TokenKind::Location,
            _ if is_in_body || text(index.wrapping_sub(1)) == ":" => TokenKind::Register,
            _ => {
                locations.insert(word);
                TokenKind::Location
            }
        };
        tokens.push(Token { span: span.clone(), kind });
    }
    tokens
}
