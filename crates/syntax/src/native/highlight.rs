//! What each token of a native program is, judged by its neighbours, so that broken text has colours too.

use std::collections::BTreeSet;

use fencepost_core::program::MemoryOrder;

use super::lexer::{Kind, Lexeme};
use super::{FUNCTIONS, INITIALLY, RESERVED, SECTIONS, STATEMENTS, TYPES, follows_name, is_numbered_register, layout};
use crate::highlight::{Token, TokenKind};

pub(crate) fn tokens(source: &str) -> Vec<Token> {
    let (comments, code): (Vec<_>, Vec<_>) =
        layout::arrange(source).tokens.into_iter().partition(|lexeme| lexeme.kind == Kind::Comment);
    let mut classifier = Classifier { code: &code, ..Classifier::default() };
    let mut tokens: Vec<Token> = (0..code.len())
        .filter_map(|index| Some(Token { kind: classifier.classify(index)?, span: code[index].span.clone() }))
        .collect();
    tokens.extend(comments.into_iter().map(|comment| Token { span: comment.span, kind: TokenKind::Comment }));
    // Columns come thread by thread.
    tokens.sort_by_key(|token| token.span.start);
    tokens
}

#[derive(Default)]
struct Classifier<'t, 'a> {
    code: &'t [Lexeme<'a>],
    /// The keyword that started the statement or the section; empty if none did.
    statement: &'a str,
    /// The round and square brackets that are open.
    brackets: usize,
    braces: usize,
    is_under_heading: bool,
    in_question: bool,
    /// The registers that this thread declares.
    own_registers: BTreeSet<&'a str>,
    all_registers: BTreeSet<&'a str>,
}

impl<'a> Classifier<'_, 'a> {
    fn text(&self, index: usize) -> &'a str {
        self.code.get(index).map_or("", |lexeme| lexeme.text)
    }

    /// A token's text between those of its neighbours.
    fn around(&self, index: usize) -> [&'a str; 3] {
        [index.wrapping_sub(1), index, index + 1].map(|index| self.text(index))
    }

    fn classify(&mut self, index: usize) -> Option<TokenKind> {
        let lexeme = &self.code[index];
        match lexeme.text {
            "{" | "}" => self.braces = self.braces.saturating_add_signed(lexeme.nesting()),
            _ => self.brackets = self.brackets.saturating_add_signed(lexeme.nesting()),
        }
        if lexeme.kind == Kind::Newline || matches!(lexeme.text, ";" | "{" | "}") {
            self.statement = "";
        }
        Some(match lexeme.kind {
            Kind::Newline | Kind::End => return None,
            Kind::Word => self.word(index),
            Kind::Heading => {
                self.start_section("thread");
                self.is_under_heading = true;
                TokenKind::Thread
            }
            Kind::Number => TokenKind::Number,
            Kind::Symbol => TokenKind::Symbol,
            Kind::Title => TokenKind::Name,
            Kind::Comment => TokenKind::Comment,
            Kind::Invalid if lexeme.text == "." && INITIALLY.contains(&self.statement) => TokenKind::Symbol,
            Kind::Invalid => TokenKind::Invalid,
        })
    }

    fn start_section(&mut self, keyword: &str) {
        self.own_registers.clear();
        self.is_under_heading = false;
        self.in_question = matches!(keyword, "observe" | "exists" | "forbidden" | "forall");
        self.brackets = 0;
    }

    fn word(&mut self, index: usize) -> TokenKind {
        let [before, word, after] = self.around(index);
        if self.starts_statement(index) {
            if SECTIONS.contains(&word) || INITIALLY.contains(&word) {
                self.start_section(word);
            }
            self.statement = word;
            return TokenKind::Keyword;
        }
        if self.declares_register(index) {
            self.own_registers.insert(word);
            self.all_registers.insert(word);
        }
        let registers = if self.in_question { &self.all_registers } else { &self.own_registers };
        match word {
            "true" | "false" => TokenKind::Number,
            _ if self.is_inner_keyword(index) => TokenKind::Keyword,
            _ if before == "thread" => TokenKind::Thread,
            _ if before == "goto" => TokenKind::Name,
            _ if is_numbered_register(word) || registers.contains(word) => TokenKind::Register,
            _ if after == ":" && (self.in_question || self.follows_statement(index)) => TokenKind::Name,
            _ => TokenKind::Location,
        }
    }

    /// Whether a statement may start at a token.
    fn follows_statement(&self, index: usize) -> bool {
        let Some(before) = index.checked_sub(1).map(|before| &self.code[before]) else { return true };
        matches!(before.kind, Kind::Newline | Kind::Heading)
            || matches!(before.text, ";" | "{" | "}" | ")" | "else")
            || (before.text == ":" && index >= 2 && self.follows_statement(index - 2))
            || (before.text == "do" && self.statement == "do")
            || (before.text == "(" && self.text(index.wrapping_sub(2)) == "for")
    }

    fn starts_statement(&self, index: usize) -> bool {
        let word = self.text(index);
        let is_known = [&SECTIONS[..], &INITIALLY, &STATEMENTS, &TYPES].iter().any(|words| words.contains(&word));
        let is_negated = word == "exists" && matches!(self.text(index.wrapping_sub(1)), "~" | "!");
        let is_outside_threads = self.braces == 0 && (!self.is_under_heading || self.text(index + 1) == "[");
        // There `exists [x] = 1` and `Initially:` start parts of the file.
        let is_name = follows_name(self.text(index + 1)) && (!is_outside_threads || STATEMENTS.contains(&word));
        word == "thread" || (is_known && !is_name && (is_negated || self.follows_statement(index)))
    }

    fn declares_register(&self, index: usize) -> bool {
        let in_thread = self.braces > 0 || self.is_under_heading;
        let before = (0..index).rev().take(4).map(|before| self.text(before)).find(|text| *text != "*");
        let starts_item = before == Some(self.statement) || (before == Some(",") && self.brackets == 0);
        in_thread && (self.statement == "let" || TYPES.contains(&self.statement)) && starts_item
    }

    /// A word of the language that starts no statement.
    fn is_inner_keyword(&self, index: usize) -> bool {
        let [before, word, after] = self.around(index);
        let kind = |index: usize| self.code.get(index).map(|lexeme| lexeme.kind);
        let is_order = MemoryOrder::ATOMIC.iter().any(|order| order.name() == word);
        let follows_value = matches!(kind(index.wrapping_sub(1)), Some(Kind::Word | Kind::Number | Kind::Newline))
            && before != self.statement
            || matches!(before, ")" | "]");
        RESERVED.contains(&word)
            || matches!(self.statement, "fence" | "bar")
            || (FUNCTIONS.contains(&word) && after == "(")
            || (is_order && before == "," && matches!(after, "," | ")") && self.brackets > 0)
            || (matches!(word, "and" | "or") && follows_value && !follows_name(after))
            || (word == "plain" && kind(index + 1) == Some(Kind::Word))
            || (word == "not" && (matches!(kind(index + 1), Some(Kind::Word | Kind::Number)) || after == "("))
    }
}
