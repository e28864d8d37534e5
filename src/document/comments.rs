//! Finds a file's comments, which the RON parser drops, and attaches each to the node or group that it is about.

use std::collections::HashMap;
use std::ops::Range;

use crate::text::block_comment_length;

/// Sorts comments by owner: the offset of a node's or group's name, or `None` for the file itself.
///
/// A comment on lines of its own just above a name belongs to that name. Any other belongs to the
/// last name before it. Comments inside `verbatim` ranges are left out: their text is kept whole.
/// Both lists are in order.
pub fn by_owner(text: &str, names: &[usize], verbatim: &[Range<usize>]) -> HashMap<Option<usize>, Vec<String>> {
    let comments = find_comments(text);
    let mut owned: HashMap<_, Vec<String>> = HashMap::new();
    // Walking backwards, this is where the code after the present run of comments starts.
    let mut next_code = text.len();
    let mut next_comment = usize::MAX;
    for comment in comments.into_iter().rev() {
        let after = text.len() - text[comment.end..].trim_start().len();
        if after != next_comment {
            next_code = after;
        }
        next_comment = comment.start;
        if verbatim[..verbatim.partition_point(|range| range.start < comment.start)]
            .last()
            .is_some_and(|range| range.contains(&comment.start))
        {
            continue;
        }
        let opens_line = text[..comment.start].trim_end_matches([' ', '\t']).ends_with('\n');
        let following = names.partition_point(|&name| name < comment.start);
        let owner = match names.get(following) {
            Some(&name) if opens_line && name == next_code => Some(name),
            _ => following.checked_sub(1).map(|last| names[last]),
        };
        owned.entry(owner).or_default().push(text[comment].trim_end().into());
    }
    owned.values_mut().for_each(|comments| comments.reverse());
    owned
}

/// The comments of a text that is known to be valid RON.
fn find_comments(text: &str) -> Vec<Range<usize>> {
    let mut comments = Vec::new();
    let mut at = 0;
    while let Some(skipped) = text[at..].find(['/', '"', '\'']) {
        let start = at + skipped;
        let rest = &text[start..];
        let length = if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if rest.starts_with("/*") {
            block_comment_length(rest)
        } else {
            literal_length(&text[..start], rest)
        };
        at = start + length;
        if rest.starts_with('/') {
            comments.push(start..at);
        }
    }
    comments
}

/// The length of the string or character that `rest` opens. What comes `before` marks a raw string.
fn literal_length(before: &str, rest: &str) -> usize {
    let unhashed = before.trim_end_matches('#');
    if unhashed.ends_with('r') {
        let close = format!("\"{}", &before[unhashed.len()..]);
        return rest[1..].find(&close).map_or(rest.len(), |end| 1 + end + close.len());
    }
    let bytes = rest.as_bytes();
    let mut at = 1;
    while at < bytes.len() && bytes[at] != bytes[0] {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    (at + 1).min(rest.len())
}
