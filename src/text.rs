//! Small readings of text that several languages and messages share.

/// The candidate that `wrong` was most likely meant to be, if any is close.
pub fn nearest<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wrong = wrong.to_lowercase();
    let likeness = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        // A kind is often remembered without its family.
        let tail = |name: &str| name.rsplit('/').next().unwrap_or_default().to_owned();
        let whole = strsim::normalized_damerau_levenshtein(&wrong, &candidate);
        whole.max(0.9 * strsim::normalized_damerau_levenshtein(&tail(&wrong), &tail(&candidate)))
    };
    let scored = candidates.into_iter().filter(|_| wrong.len() < 200).map(|candidate| (likeness(candidate), candidate));
    scored.filter(|&(score, _)| score >= 0.5).min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, candidate)| candidate)
}

/// The end of a message about a wrong name: the nearest one, or else the choices if they are few.
pub fn suggestion<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str> + Clone) -> String {
    if let Some(near) = nearest(wrong, candidates.clone()) {
        return format!("; did you mean {near:?}?");
    }
    let few: Vec<String> = candidates.into_iter().take(13).map(|name| format!("{name:?}")).collect();
    if (1..13).contains(&few.len()) { format!("; the choices are {}", few.join(", ")) } else { String::new() }
}

/// The length of the block comment that `rest` opens. They nest, in RON and WGSL alike.
pub fn block_comment_length(rest: &str) -> usize {
    let (mut depth, mut at) = (0, 0);
    while let Some(pair) = rest.as_bytes().get(at..at + 2) {
        match pair {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => return at + 2,
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    rest.len()
}

/// With a capital. Messages start in lower case, to follow a place, and alone they read better as sentences.
pub fn sentence(message: &str) -> String {
    let mut letters = message.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
