//! One WGSL file, split into its top-level declarations.
//!
//! It works on tokens, with no full parse: naga cannot parse a file that has placeholders or uses another file's names.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::sync::Arc;

use super::SourceError;
use super::placeholders::placeholders;
use super::tokens::{Token, TokenKind, tokens};

const OVERRIDE_MARK: &str = "// @override";
const KEYWORDS: [&str; 5] = ["fn", "struct", "const", "alias", "var"];

#[derive(Debug)]
pub struct WgslFile {
    /// The file's name in messages.
    pub file: Arc<str>,
    pub text: String,
    /// A user wrote it. Such code sees users' shared declarations before the built-in ones, and its loops are guarded.
    pub is_custom: bool,
    pub(super) items: Vec<Declaration>,
    by_name: HashMap<String, usize>,
}

/// A declaration, with the comment directly above it.
#[derive(Debug)]
pub struct Declaration {
    pub keyword: &'static str,
    pub name: String,
    /// The line of the name.
    pub line: usize,
    /// A function's parameters or a struct's members: names, and types without spaces.
    pub fields: Vec<(String, String)>,
    pub returns: String,
    pub(super) range: Range<usize>,
    pub(super) first_line: usize,
    /// Every name in it that could mean a declaration, its own included.
    pub(super) mentions: Vec<Range<usize>>,
    /// The names that follow a dot in it.
    pub(super) accessed_members: Arc<BTreeSet<String>>,
    /// Its comment says that it may replace another file's declaration of the same name.
    pub(super) is_override: bool,
    /// Where a function's return type is written.
    pub(super) returns_range: Range<usize>,
    /// The offset just inside the body of each loop that may be left by a `return`.
    pub(super) loop_bodies: Vec<usize>,
    /// It depends on a placeholder, itself or through another declaration of its file.
    pub(super) generic: bool,
}

impl WgslFile {
    pub fn parse(file: &str, text: String) -> Result<Self, SourceError> {
        let line_ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
        let line_of = |offset: usize| line_ends.partition_point(|&end| end < offset) + 1;
        let mut items = Vec::new();
        let mut by_name = HashMap::new();
        for (start, code) in declarations(&text) {
            let fault = |line, message: String| SourceError::new(file, Some(line), message);
            let item = Declaration::parse(&text, start, &code, line_of).ok_or_else(|| {
                fault(line_of(code[0].range.start), "expected a `fn`, `struct`, `const` or `alias` here".into())
            })?;
            if by_name.insert(item.name.clone(), items.len()).is_some() {
                return Err(fault(item.line, format!("`{}` is declared twice", item.name)));
            }
            items.push(item);
        }
        let mut module = Self { file: file.into(), text, is_custom: false, items, by_name };
        module.mark_generics();
        Ok(module)
    }

    pub fn items(&self) -> &[Declaration] {
        &self.items
    }

    pub fn item(&self, name: &str) -> Option<&Declaration> {
        self.index(name).map(|index| &self.items[index])
    }

    pub fn has_placeholder(&self, placeholder: &str) -> bool {
        let mentions = self.items.iter().flat_map(|item| &item.mentions);
        mentions.flat_map(|mention| placeholders(&self.text[mention.clone()])).any(|found| found == placeholder)
    }

    pub(super) fn index(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    fn mark_generics(&mut self) {
        let is_generic = |module: &Self, mention: &Range<usize>| {
            let name = &module.text[mention.clone()];
            placeholders(name).next().is_some() || module.item(name).is_some_and(|item| item.generic)
        };
        let newly_generic = |module: &Self, item: &Declaration| {
            !item.generic && item.mentions.iter().any(|mention| is_generic(module, mention))
        };
        while let Some(index) = self.items.iter().position(|item| newly_generic(self, item)) {
            self.items[index].generic = true;
        }
    }
}

/// Each declaration's start, its comment included, and its tokens without comments.
fn declarations(text: &str) -> Vec<(usize, Vec<Token>)> {
    let mut found = Vec::new();
    let mut start = None;
    let mut code = Vec::new();
    let mut depth = 0;
    let mut last_end = 0;
    for token in tokens(text) {
        let breaks = text[last_end..token.range.start].matches('\n').count();
        let trails_last = breaks == 0 && last_end > 0 && start.is_none();
        last_end = token.range.end;
        if code.is_empty() {
            if trails_last && token.kind == TokenKind::Comment || token.kind == TokenKind::Symbol(';') {
                continue;
            }
            start = start.filter(|_| breaks < 2).or(Some(token.range.start));
        }
        depth += i32::from(token.kind == TokenKind::Symbol('{')) - i32::from(token.kind == TokenKind::Symbol('}'));
        let ends = depth <= 0 && matches!(token.kind, TokenKind::Symbol(';' | '}'));
        if token.kind != TokenKind::Comment {
            code.push(token);
        }
        if ends {
            found.push((start.take().unwrap_or_default(), std::mem::take(&mut code)));
            depth = 0;
        }
    }
    // An unfinished declaration is kept, for naga to say what it lacks.
    found.extend(start.filter(|_| !code.is_empty()).map(|start| (start, code)));
    found
}

impl Declaration {
    pub fn is_generic(&self) -> bool {
        self.generic
    }

    fn parse(text: &str, start: usize, code: &[Token], line_of: impl Fn(usize) -> usize) -> Option<Self> {
        let word = |token: &Token| &text[token.range.clone()];
        let is = |at: usize, symbol| code.get(at).is_some_and(|token| token.kind == TokenKind::Symbol(symbol));
        let (mut at, keyword) =
            (0..code.len()).find_map(|at| Some((at, *KEYWORDS.iter().find(|&&k| k == word(&code[at]))?)))?;
        if at > 0 && !is(0, '@') {
            return None;
        }
        if is(at + 1, '<') {
            at = (at..code.len()).find(|&at| is(at, '>'))?;
        }
        let name = code.get(at + 1).filter(|token| token.kind == TokenKind::Name)?;
        let (fields, after) = match keyword {
            "fn" | "struct" => field_list(text, code.get(at + 3..).unwrap_or_default()),
            _ => (Vec::new(), &[][..]),
        };
        let is_mention = |&at: &usize| {
            let member = (at > 0 && (is(at - 1, '.') || is(at - 1, '@'))) || (keyword == "struct" && is(at + 1, ':'));
            code[at].kind == TokenKind::Name && !member
        };
        let is_member = |&at: &usize| code[at].kind == TokenKind::Name && is(at - 1, '.');
        let returns = Vec::from_iter(after.iter().take_while(|token| token.kind != TokenKind::Symbol('{')).skip(2));
        let returns_range = returns.first().zip(returns.last()).map(|(first, last)| first.range.start..last.range.end);
        Some(Self {
            keyword,
            name: word(name).into(),
            line: line_of(name.range.start),
            fields,
            returns: returns.into_iter().map(word).collect(),
            returns_range: returns_range.unwrap_or_default(),
            loop_bodies: loop_bodies(text, code),
            range: start..code.last()?.range.end,
            first_line: line_of(start),
            mentions: (0..code.len()).filter(is_mention).map(|at| code[at].range.clone()).collect(),
            accessed_members: Arc::new((1..code.len()).filter(is_member).map(|at| word(&code[at]).into()).collect()),
            is_override: text[start..code[0].range.start].lines().any(|line| line == OVERRIDE_MARK),
            generic: false,
        })
    }
}

/// WGSL allows no `return` within a `continuing` block, so loops there are left out.
fn loop_bodies(text: &str, code: &[Token]) -> Vec<usize> {
    let mut bodies = Vec::new();
    // The keyword before each open brace, and the one that waits for its brace.
    let mut open = Vec::new();
    let mut keyword = "";
    for token in code {
        match &text[token.range.clone()] {
            word @ ("loop" | "for" | "while" | "continuing") => keyword = word,
            "{" => {
                open.push(std::mem::take(&mut keyword));
                if open.last() != Some(&"") && !open.contains(&"continuing") {
                    bodies.push(token.range.end);
                }
            }
            "}" => _ = open.pop(),
            _ => {}
        }
    }
    bodies
}

/// Reads `name: type, …` up to the closing bracket, and returns what follows that.
fn field_list<'a>(text: &str, code: &'a [Token]) -> (Vec<(String, String)>, &'a [Token]) {
    let mut fields = Vec::new();
    let mut field = String::new();
    let mut depth = 0;
    for (at, token) in code.iter().enumerate() {
        match token.kind {
            TokenKind::Symbol('(' | '<') => depth += 1,
            TokenKind::Symbol(')' | '>') if depth > 0 => depth -= 1,
            TokenKind::Symbol(end @ (',' | ')' | '}')) if depth == 0 => {
                fields.extend(std::mem::take(&mut field).split_once(':').map(|(name, ty)| (name.into(), ty.into())));
                if end == ',' {
                    continue;
                }
                return (fields, &code[at + 1..]);
            }
            _ => {}
        }
        field.push_str(&text[token.range.clone()]);
    }
    (fields, &[])
}
