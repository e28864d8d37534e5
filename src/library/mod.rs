//! Loads the kinds of node from RON and WGSL files, validates them, and looks them up by name.
//!
//! `node-library/<family>/<name>.ron` defines the kind `<family>/<name>`, with its code in the
//! `.wgsl` beside it. The WGSL in `node-library/common/` is shared by all. Users' folders have the
//! same layout, and their files replace built-in files of the same name.

// From the ground up. A module uses only those in the paragraphs above its own.

mod host;
mod literal;
mod shortcut;
mod sources;
mod wgsl_types;

mod code;
mod operation;
mod role;

mod definition;

mod load_code;
mod port_rules;

mod common;
mod load_definition;

mod node_files;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

pub use code::{NodeCode, NodeFunction, NodeParameter, NodeVariant};
pub use definition::{Definition, DefinitionBody, NodePreset, SEED};
pub use host::{SCANS_WGSL, SPLINE_WGSL};
pub use literal::{Literal, MAX_POINTS, ValueError, points_value};
pub use load_code::eval_signature;
pub use node_files::NodeFiles;
pub use operation::{REGION_CENTRE, REGION_SIZE, RESOLUTION, RasterOperation};
pub use port_rules::PortError;
pub use role::Role;
pub use shortcut::{BLEND_INPUTS, Shortcut};
pub use sources::FOLDER;
pub use wgsl_types::{bind_type, type_word, wgsl_type};

use crate::document::Group;
use crate::wgsl::{SharedScope, SourceError};
use common::CommonCode;
use sources::LibrarySources;

/// The family of the pieces that built-in groups are made of. They may change, so projects cannot use them.
pub const INTERNAL_PREFIX: &str = "part/";

pub struct Library {
    /// A kind whose RON is wrong is kept as its fault, so that its nodes can say why they fail.
    kinds: BTreeMap<String, Result<Arc<Definition>, SourceError>>,
    common: CommonCode,
    faults: Vec<SourceError>,
    /// The last version of each group of code, by name, so that not every edit of a project validates it again.
    validated: Mutex<BTreeMap<String, (Group, Arc<Definition>)>>,
}

impl Library {
    pub fn built_in() -> Arc<Self> {
        static BUILT_IN: LazyLock<Arc<Library>> = LazyLock::new(|| Arc::new(Library::new(LibrarySources::built_in())));
        BUILT_IN.clone()
    }

    /// The built-in nodes, with those of each folder on top. Whatever is wrong is in [`Self::faults`].
    pub fn with_folders(folders: &[PathBuf]) -> Arc<Self> {
        let mut sources = LibrarySources::built_in();
        for folder in folders {
            sources.add_folder(folder);
        }
        if sources.is_built_in() { Self::built_in() } else { Arc::new(Self::new(sources)) }
    }

    fn new(sources: LibrarySources) -> Self {
        let common = CommonCode::new(&sources);
        let LibrarySources { files, mut faults } = sources;
        let mut kinds = BTreeMap::new();
        for (path, ron) in &files {
            let Some(kind) = path.strip_suffix(".ron") else { continue };
            let wgsl = files.get(&format!("{kind}.wgsl"));
            let mut entry = Definition::parse(kind, ron, wgsl);
            // Tests vouch for the built-in code, which keeps start-up quick.
            if let Ok(definition) = &mut entry
                && (common.has_custom_files || !ron.built_in || wgsl.is_some_and(|text| !text.built_in))
            {
                match common.fault.clone() {
                    Some(fault) => definition.body = DefinitionBody::Broken(fault),
                    None => definition.validate_code(&common.scope),
                }
            }
            faults.extend(entry.as_ref().map_or_else(Some, Definition::fault).cloned());
            kinds.insert(kind.to_owned(), entry.map(Arc::new));
        }
        faults.dedup();
        Self { kinds, common, faults, validated: Mutex::default() }
    }

    pub fn get(&self, kind: &str) -> Option<Result<&Arc<Definition>, &SourceError>> {
        self.kinds.get(kind).map(Result::as_ref)
    }

    /// The definition of one of a project's groups.
    pub fn of_group(&self, name: &str, group: &Group) -> Result<Arc<Definition>, PortError> {
        if group.code.is_none() {
            return Definition::of_group(name, group).map(Arc::new);
        }
        let validated = || self.validated.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, definition)) = validated().get(name).filter(|(known, _)| known == group) {
            return Ok(definition.clone());
        }
        let mut definition = Definition::of_group(name, group)?;
        definition.validate_code(&self.common.scope);
        let definition = Arc::new(definition);
        validated().insert(name.into(), (group.clone(), definition.clone()));
        Ok(definition)
    }

    /// The definitions that a project can use, in order of kind.
    pub fn definitions(&self) -> impl Iterator<Item = &Arc<Definition>> + Clone {
        self.kinds.values().flatten().filter(|definition| !definition.kind.starts_with(INTERNAL_PREFIX))
    }

    pub fn common(&self) -> &SharedScope {
        &self.common.scope
    }

    /// A hash that changes whenever a user's replacement for a built-in helper does.
    pub fn replaced_helpers_hash(&self) -> Option<u128> {
        self.common.replacements_hash
    }

    pub fn faults(&self) -> &[SourceError] {
        &self.faults
    }
}
