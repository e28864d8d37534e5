//! Placeholders: how one piece of WGSL serves several types and algorithms.
//!
//! In a name that also has lower-case letters, a word in capitals is a placeholder. With `BASIS`
//! bound to `simplex`, `noise_BASIS` means `noise_simplex`. `T` is a type as well as a placeholder.

use std::borrow::Cow;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PlaceholderBindings {
    ty: Option<&'static str>,
    /// Placeholders and their words.
    words: Vec<(String, String)>,
}

impl PlaceholderBindings {
    /// Binds `T` to a WGSL type, and to its word within names.
    pub fn of_type(wgsl: &'static str, word: &str) -> Self {
        Self { ty: Some(wgsl), words: vec![("T".into(), word.into())] }
    }

    pub fn bind(&mut self, placeholder: &str, word: &str) {
        let word = word.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        self.words.push((placeholder.into(), word));
    }

    pub(super) fn apply<'a>(&self, name: &'a str) -> Cow<'a, str> {
        match self.ty {
            Some(ty) if name == "T" => ty.into(),
            _ if placeholders(name).next().is_none() => name.into(),
            _ => {
                let word_for = |part: &str| {
                    self.words.iter().find(|(placeholder, _)| placeholder == part).map(|(_, word)| word.as_str())
                };
                name.split('_').map(|part| word_for(part).unwrap_or(part)).collect::<Vec<_>>().join("_").into()
            }
        }
    }

    /// What tells this copy of a declaration from the others.
    pub(super) fn suffix(&self) -> String {
        self.words.iter().flat_map(|(_, word)| ["_", word]).collect()
    }
}

pub(super) fn placeholders(name: &str) -> impl Iterator<Item = &str> {
    let mixed = name == "T" || name.contains(char::is_lowercase);
    name.split('_').filter(move |part| mixed && !part.is_empty() && part.bytes().all(|b| b.is_ascii_uppercase()))
}
