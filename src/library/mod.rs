//! The kinds of node: loaded from RON and WGSL files, validated, and looked up by name.
//!
//! `node-library/<family>/<name>.ron` defines the kind `<family>/<name>`, with its code in the
//! `.wgsl` beside it. The WGSL in `node-library/common/` is shared by all. Users' folders have the
//! same layout, and their files replace built-in files of the same name.

mod code;
mod common;
mod definition;
mod literal;
mod operation;
mod role;
mod shortcut;
mod sources;
mod transfer;
mod types;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

pub use code::{Code, Function, Parameter, SCANS, SPLINE, signature};
pub use definition::{Body, Definition};
pub use literal::{Literal, ValueError};
pub use operation::Operation;
pub use role::Role;
pub use shortcut::{BLEND_INPUTS, Shortcut};
pub use transfer::NodeFiles;
pub use types::{bind_type, type_word, wgsl_type};

use crate::document::Group;
use crate::wgsl::{Fault, Scope};
use common::Common;
use sources::Sources;

/// The name of the folder of nodes that is found beside a project.
pub const FOLDER: &str = "node-library";

/// The family of the pieces that built-in groups are made of. They may change, so projects cannot use them.
pub const PARTS: &str = "part/";

/// The kinds that only tidy the canvas.
pub const REROUTE: &str = "layout/reroute";
pub const NOTE: &str = "layout/note";

pub struct Library {
    /// A kind whose RON is wrong is kept as its fault, so that its nodes can say why they fail.
    kinds: BTreeMap<String, Result<Arc<Definition>, Fault>>,
    common: Common,
    faults: Vec<Fault>,
    /// The last version of each group of code, by name, so that not every edit of a project validates it again.
    validated: Mutex<BTreeMap<String, (Group, Arc<Definition>)>>,
}

impl Library {
    pub fn built_in() -> Arc<Self> {
        static BUILT_IN: LazyLock<Arc<Library>> = LazyLock::new(|| Arc::new(Library::new(Sources::built_in())));
        BUILT_IN.clone()
    }

    /// The built-in nodes, with those of each folder on top. Whatever is wrong is in [`Self::faults`].
    pub fn with_folders(folders: &[PathBuf]) -> Arc<Self> {
        let mut sources = Sources::built_in();
        folders.iter().for_each(|folder| sources.add_folder(folder));
        if sources.is_built_in() { Self::built_in() } else { Arc::new(Self::new(sources)) }
    }

    fn new(sources: Sources) -> Self {
        let common = Common::new(&sources);
        let Sources { files, mut faults } = sources;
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
                    Some(fault) => definition.body = Body::Broken(fault),
                    None => definition.validate_code(&common.scope),
                }
            }
            faults.extend(entry.as_ref().map_or_else(Some, Definition::fault).cloned());
            kinds.insert(kind.to_owned(), entry.map(Arc::new));
        }
        faults.dedup();
        Self { kinds, common, faults, validated: Mutex::default() }
    }

    pub fn get(&self, kind: &str) -> Option<Result<&Arc<Definition>, &Fault>> {
        self.kinds.get(kind).map(Result::as_ref)
    }

    /// A project's group as a kind of node. The error is a port's name, and what is wrong with it.
    pub fn of_group(&self, name: &str, group: &Group) -> Result<Arc<Definition>, (String, String)> {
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

    /// Those that a project can use, in order of kind.
    pub fn definitions(&self) -> impl Iterator<Item = &Arc<Definition>> + Clone {
        self.kinds.values().flatten().filter(|definition| !definition.kind.starts_with(PARTS))
    }

    pub fn common(&self) -> &Scope {
        &self.common.scope
    }

    /// It changes whenever a user's replacement for a built-in helper does.
    pub fn replaced_helpers_hash(&self) -> Option<u128> {
        self.common.replacements_hash
    }

    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }
}
