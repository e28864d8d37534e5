//! Ranks nodes against what the artist has typed: by title, kind and keywords, and failing those by subsequence, help
//! and Damerau-Levenshtein distance.

use crate::library::Definition;

/// Lower is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct SearchRank {
    /// Whether some word was matched only loosely.
    pub is_guess: bool,
    score: u32,
}

/// The tests from this one on are guesses.
const FIRST_GUESS: u32 = 6;

/// `None` if the node does not match at all.
pub fn rank(query: &str, definition: &Definition, family: &str) -> Option<SearchRank> {
    let query = query.trim().to_lowercase();
    let title = definition.title.to_lowercase();
    let help = definition.help.to_lowercase();
    let keywords = Vec::from_iter(definition.keywords.iter().map(|keyword| keyword.to_lowercase()));
    if query == title {
        return Some(SearchRank::default());
    }
    let names = || title.split(' ').chain(definition.kind.split(['/', '_'])).chain([family]);
    let keyword_words = || keywords.iter().flat_map(|keyword| keyword.split([' ', '-']));
    let of_word = |word: &str| {
        let mut letters = title.chars();
        let tests = [
            title == word || definition.kind == word,
            title.split(' ').chain([definition.short_name()]).any(|name| name.starts_with(word)),
            names().any(|name| name.starts_with(word)),
            keywords.iter().any(|keyword| keyword == word || *keyword == query),
            keyword_words().any(|keyword| keyword.starts_with(word) || word.strip_suffix('s') == Some(keyword)),
            title.contains(word) || definition.kind.contains(word),
            title.chars().next() == word.chars().next()
                && word.chars().all(|letter| letters.any(|known| known == letter)),
            word.len() > 3 && names().chain(keyword_words()).any(|name| strsim::damerau_levenshtein(word, name) <= 1),
            help.split(|letter: char| !letter.is_alphanumeric()).any(|known| known.starts_with(word)),
        ];
        (0..).zip(tests).find(|&(_, passed)| passed).map(|(score, _)| score)
    };
    let scores: Vec<u32> = query.split_whitespace().map(of_word).collect::<Option<_>>()?;
    Some(SearchRank { is_guess: scores.iter().any(|&score| score >= FIRST_GUESS), score: scores.iter().sum() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::library::Library;

    #[test]
    fn artists_words_find_the_nodes_that_do_the_job() {
        let library = Library::with_folders(&[]);
        let found = |query: &str| {
            let ranked = library.definitions().filter_map(|it| Some((rank(query, it, it.family())?, it.kind.as_str())));
            let mut ranked = Vec::from_iter(ranked.filter(|(rank, _)| !rank.is_guess));
            ranked.sort();
            Vec::from_iter(ranked.into_iter().map(|(_, kind)| kind))
        };
        for (query, kind) in [
            ("levels", "math/remap"),
            ("voronoi", "noise/cellular"),
            ("perlin", "noise/gradient"),
            ("spline", "input/path"),
            ("fjord", "landform/valley"),
            ("ocean", "scene/water"),
            ("trees", "scene/forest"),
            ("lerp", "math/mix"),
            ("gradient map", "color/ramp"),
            ("sculpt", "paint/height"),
            ("color ramp", "color/ramp"),
        ] {
            assert!(found(query).iter().take(3).any(|found| *found == kind), "{query}: {:?}", found(query));
        }
        assert!(!found("levels").contains(&"input/path"));
        assert!(library.definitions().all(|definition| !definition.keywords.is_empty()));
    }
}
