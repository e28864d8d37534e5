//! Makes a name or a title unique by numbering it.

/// `name` if it is free, or else its stem with the first number that is: `hills_2`, `hills_3`…
pub fn free_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let stem = name.rsplit_once('_').filter(|(_, number)| number.parse::<u32>().is_ok()).map_or(name, |(stem, _)| stem);
    let mut candidates = std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{stem}_{number}")));
    candidates.find(|candidate| !is_taken(candidate)).unwrap_or_default()
}

/// `title` if it is free, or else "Title 2", "Title 3"…
pub fn free_title(title: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut candidates = std::iter::once(title.to_owned()).chain((2..).map(|number| format!("{title} {number}")));
    candidates.find(|candidate| !is_taken(candidate)).unwrap_or_default()
}
