//! The WGSL that all nodes share: the built-in `common/` folder, with users' folders beside it.
//!
//! A user's declarations are seen by custom code alone, so a release can add helpers freely. The exception is for the
//! names in `replaceable_helpers.txt`. The first release let a user's file replace those for all code, and projects
//! that do so must keep their results. That list never grows.

use std::collections::HashMap;
use std::sync::Arc;

use xxhash_rust::xxh3::Xxh3;

use super::host::host_scope;
use super::load_code::parse_pure;
use super::sources::LibrarySources;
use super::wgsl_types::canonical_type;
use crate::wgsl::{Declaration, Linker, SharedScope, SourceError, WgslFile};

pub const FOLDER: &str = "common/";
const REPLACEABLE: &str = include_str!("replaceable_helpers.txt");

#[derive(Default)]
pub struct CommonCode {
    pub scope: SharedScope,
    pub fault: Option<SourceError>,
    pub has_custom_files: bool,
    /// A hash of users' files, if they replace any built-in helper.
    pub replacements_hash: Option<u128>,
}

/// The built-in or the users' shared modules, sorted by path. A later one overrides an earlier one.
fn modules(sources: &LibrarySources, built_in: bool) -> Result<Vec<(&str, Arc<WgslFile>)>, SourceError> {
    let files = sources.files.iter().filter(|(path, _)| path.starts_with(FOLDER) && path.ends_with(".wgsl"));
    let files = files.filter(|(_, text)| text.built_in == built_in);
    files.map(|(path, text)| Ok((path.as_str(), Arc::new(parse_pure(text)?)))).collect()
}

impl CommonCode {
    pub fn new(sources: &LibrarySources) -> Self {
        let failed = |fault| Self { fault: Some(fault), has_custom_files: true, ..Self::default() };
        Self::link(sources).unwrap_or_else(failed)
    }

    fn link(sources: &LibrarySources) -> Result<Self, SourceError> {
        let custom = modules(sources, false)?;
        // A user's file may have taken the place of a built-in one, whose other helpers are still needed.
        let pristine = (!custom.is_empty()).then(LibrarySources::built_in);
        let built_in = modules(pristine.as_ref().unwrap_or(sources), true)?;
        let mut scope = SharedScope::default();
        for (_, module) in &built_in {
            scope.add(module.clone());
        }
        if custom.is_empty() {
            return Ok(Self { scope, ..Self::default() });
        }

        let items = built_in.iter().flat_map(|(path, module)| module.items().iter().map(move |item| (*path, item)));
        let replaceable: HashMap<&str, (&str, &Declaration)> = items
            .filter(|(_, item)| REPLACEABLE.split_whitespace().any(|name| name == item.name))
            .map(|(path, item)| (item.name.as_str(), (path, item)))
            .collect();
        let mut hasher = Xxh3::new();
        let mut replaces_any = false;
        for (path, module) in &custom {
            let replaces = |item: &Declaration| {
                replaceable.get(item.name.as_str()).is_some_and(|(own_path, own)| {
                    path == own_path || path > own_path && signature(item) == signature(own)
                })
            };
            replaces_any |= module.items().iter().any(replaces);
            hasher.update(module.text.as_bytes());
            scope.add_custom(module.clone(), replaces);
        }

        let mut linker = Linker::new(&[&scope, host_scope()]);
        for (_, module) in built_in.iter().chain(&custom) {
            // What has placeholders is validated with the nodes that bind them.
            for item in module.items().iter().filter(|item| !item.is_generic()) {
                if module.is_custom {
                    linker.custom(&item.name)
                } else {
                    linker.shared(&item.name)
                };
            }
        }
        let fault = linker.finish().validate().err().map(|(fault, _)| fault);
        Ok(Self { scope, fault, has_custom_files: true, replacements_hash: replaces_any.then(|| hasher.digest128()) })
    }
}

/// What an item's callers rely on: the types of a function's parameters and result, or of a struct's members.
fn signature(item: &Declaration) -> (&str, Vec<String>) {
    (item.keyword, item.fields.iter().map(|(_, ty)| ty).chain([&item.returns]).map(|ty| canonical_type(ty)).collect())
}
