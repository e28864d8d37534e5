//! Turns any text into an identifier that is safe, readable and not yet taken.

use std::collections::{HashMap, HashSet};

use naga::keywords::wgsl::{BUILTIN_IDENTIFIER_SET, RESERVED_SET};

const MAX_LENGTH: usize = 48;

/// Whether a port may have this name: lower-case words joined by single underscores.
pub fn is_plain_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_lowercase())
        && name
            .split('_')
            .all(|word| !word.is_empty() && word.bytes().all(|b| b.is_ascii_lowercase() || b.is_ascii_digit()))
}

/// A local never takes a global's name, nor a global that of any local, so nothing is shadowed.
#[derive(Default)]
pub struct NameAllocator {
    globals: HashSet<String>,
    /// For each local name, the last function to use it.
    locals: HashMap<String, usize>,
    function: usize,
    /// The last number given to each stem, so that a thousand alike cost no more than a thousand unlike.
    numbers: HashMap<String, usize>,
}

impl NameAllocator {
    pub fn reserve(&mut self, name: &str) {
        self.globals.insert(name.into());
    }

    pub fn global(&mut self, wanted: &str) -> String {
        let name = self.free(wanted, |names, name| names.locals.contains_key(name));
        self.globals.insert(name.clone());
        name
    }

    /// A global in capitals.
    pub fn constant(&mut self, wanted: &str) -> String {
        self.global(&identifier(wanted).to_uppercase())
    }

    pub fn begin_function(&mut self) {
        self.function += 1;
    }

    pub fn local(&mut self, wanted: &str) -> String {
        let name = self.free(wanted, |names, name| names.locals.get(name) == Some(&names.function));
        self.locals.insert(name.clone(), self.function);
        name
    }

    fn free(&mut self, wanted: &str, is_local: impl Fn(&Self, &str) -> bool) -> String {
        let stem = identifier(wanted);
        let mut name = stem.clone();
        while RESERVED_SET.contains(&name)
            || BUILTIN_IDENTIFIER_SET.contains(&name)
            || self.globals.contains(&name)
            || is_local(self, &name)
        {
            let number = self.numbers.entry(stem.clone()).and_modify(|number| *number += 1).or_insert(2);
            name = format!("{stem}_{number}");
        }
        name
    }
}

/// Plain ASCII, because the other shading languages accept nothing else.
pub fn identifier(text: &str) -> String {
    let ascii = deunicode::deunicode(text);
    let words: Vec<&str> = ascii.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let mut name = words.join("_");
    // The code that hosts add to an exported shader keeps to names that start so.
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) || name.to_lowercase().starts_with("viewer") {
        name.insert_str(0, "node_");
    }
    name.truncate(MAX_LENGTH);
    name.trim_end_matches('_').into()
}
