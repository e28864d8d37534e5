//! Just enough of WGSL's lexical grammar to find names and brackets outside comments.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TokenKind {
    Name,
    Number,
    Comment,
    Symbol(char),
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub range: Range<usize>,
}

pub fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = text[at..].trim_start();
        let start = text.len() - rest.len();
        let first = rest.chars().next()?;
        let word = || rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let (kind, length) = match first {
            '/' if rest.starts_with("//") => (TokenKind::Comment, rest.find('\n').unwrap_or(rest.len())),
            '/' if rest.starts_with("/*") => (TokenKind::Comment, crate::text::block_comment_length(rest)),
            '0'..='9' => (TokenKind::Number, word()),
            _ if first.is_alphanumeric() || first == '_' => (TokenKind::Name, word()),
            _ => (TokenKind::Symbol(first), first.len_utf8()),
        };
        at = start + length;
        Some(Token { kind, range: start..at })
    })
}
