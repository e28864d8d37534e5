//! Holds text helpers that several modules share: "did you mean" suggestions by Damerau-Levenshtein distance, the
//! scanning of nested comments, and capitalisation.

/// The candidate that `wrong` was most likely meant to be, if any is close.
pub fn closest_name<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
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

/// Gives the end of a message about a wrong name. It offers the closest candidate, or else all of them if they are few.
pub fn suggestion<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str> + Clone) -> String {
    if let Some(near) = closest_name(wrong, candidates.clone()) {
        return format!("; did you mean {near:?}?");
    }
    let few: Vec<String> = candidates.into_iter().take(13).map(|name| format!("{name:?}")).collect();
    if (1..13).contains(&few.len()) { format!("; the choices are {}", few.join(", ")) } else { String::new() }
}

/// The length of the block comment that `rest` opens. They nest, in RON and WGSL alike.
pub fn block_comment_length(rest: &str) -> usize {
    let mut depth = 0;
    let mut at = 0;
    while let Some(pair) = rest.as_bytes().get(at..at + 2) {
        match pair {
            b"/*" => {
                depth += 1;
                at += 2;
            }
            b"*/" if depth == 1 => return at + 2,
            b"*/" => {
                depth -= 1;
                at += 2;
            }
            _ => at += 1,
        }
    }
    rest.len()
}

/// Capitalises a message that is shown alone. Messages start in lower case, so that they can follow a location.
pub fn capitalize(message: &str) -> String {
    let mut letters = message.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
