//! The operations on whole grids that a raster node can name with `raster:`. `eval::operations` runs them.
//!
//! One built-in node declares each operation's signature, with `signature:`. Any other node with that operation, such
//! as a user's, inherits the signature whatever it declares itself, and must have the inputs that the signature names.

use std::fmt;
use std::sync::LazyLock;

use serde::de::{self, EnumAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::sources;
use crate::document::{InputPort, Type, parse_ron};

/// The setting that gives the number of samples along the world's longer side. An operation with fields always has it.
pub const RESOLUTION: &str = "resolution";
/// The settings that confine an operation's grids to part of the world.
pub const REGION_SIZE: &str = "region_size";
pub const REGION_CENTRE: &str = "region_centre";

/// The name of an operation that a built-in node declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RasterOperation(&'static str);

/// What an operation takes and gives, as a node's RON declares it.
#[derive(Default, Deserialize)]
#[serde(rename = "Signature", default, deny_unknown_fields)]
pub(super) struct OperationSignature {
    fields: Vec<String>,
    settings: Vec<String>,
    layers: Vec<String>,
    lines: Vec<String>,
    /// The fields and settings that a user's node may lack, because a released node did.
    may_lack: Vec<String>,
    texture_set: bool,
}

/// The part of a built-in node's RON that declares an operation.
#[derive(Deserialize)]
#[serde(rename = "Node")]
struct OperationDeclaration {
    #[serde(rename = "raster", deserialize_with = "read_identifier")]
    name: String,
    signature: OperationSignature,
    /// These give the settings their types.
    inputs: Vec<InputPort>,
}

static DECLARATIONS: LazyLock<Vec<OperationDeclaration>> = LazyLock::new(|| {
    // Only the files with a signature are parsed, which keeps start-up quick. One that is wrong is left out, and is
    // reported when its definition is loaded.
    let files = sources::built_in_definitions().map(|(_, ron)| ron).filter(|ron| ron.contains("\n    signature:"));
    files.filter_map(|ron| parse_ron(ron).ok()).collect()
});

static NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| DECLARATIONS.iter().map(|declared| &*declared.name).collect());

impl RasterOperation {
    pub const HEIGHTMAP: Self = Self("Heightmap");
    pub const SCAN: Self = Self("Scan");
}

impl RasterOperation {
    pub fn name(self) -> &'static str {
        self.0
    }

    fn declaration(self) -> &'static OperationDeclaration {
        DECLARATIONS.iter().find(|declared| declared.name == self.0).expect("only declared names are read")
    }

    fn declared_input(self, name: &str) -> Option<&'static InputPort> {
        self.declaration().inputs.iter().find(|input| input.name == name)
    }

    /// A name without an input is given any type, so that the check of the ports reports the input as missing.
    pub fn type_of(self, input: &str) -> Type {
        self.declared_input(input).map_or(Type::Float, |input| input.ty)
    }

    /// Whether a user's node with this operation can do without an input. A field is then its default, and a setting
    /// is absent.
    pub fn may_lack(self, input: &str) -> bool {
        self.declaration().signature.may_lack.iter().any(|name| name == input)
    }

    pub fn default_of_field(self, name: &str) -> f32 {
        self.declared_input(name).and_then(|input| input.default.as_ref()?.number()).unwrap_or(0.0) as f32
    }

    /// The Float and Color inputs that are baked to grids for it, at the node's resolution. The node's WGSL may read
    /// them too.
    pub fn fields(self) -> &'static [String] {
        &self.declaration().signature.fields
    }

    /// The names and types of the inputs that it reads as values. No wire can enter them.
    pub fn settings(self) -> impl Iterator<Item = (&'static str, Type)> {
        let signature = &self.declaration().signature;
        let resolution = (!signature.fields.is_empty()).then_some((RESOLUTION, Type::Int));
        signature.settings.iter().map(move |name| (name.as_str(), self.type_of(name))).chain(resolution)
    }

    /// The grids that it gives, which the node's WGSL receives as `Raster` parameters.
    pub fn layers(self) -> &'static [String] {
        &self.declaration().signature.layers
    }

    /// The lines that it gives instead of grids, which the node's WGSL receives as `Table` parameters.
    pub fn lines(self) -> &'static [String] {
        &self.declaration().signature.lines
    }

    /// Whether it gives a texture set instead, which the node's WGSL receives as a `Scan` parameter.
    pub fn gives_texture_set(self) -> bool {
        self.declaration().signature.texture_set
    }

    pub fn is_setting(self, input: &str) -> bool {
        self.settings().any(|(name, _)| name == input)
    }

    pub fn reads_files(self) -> bool {
        self.settings().any(|(_, ty)| ty == Type::File)
    }
}

impl fmt::Display for RasterOperation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

/// It is written as a bare name, like a variant of an enum.
impl<'de> Deserialize<'de> for RasterOperation {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = read_identifier(deserializer)?;
        let known = NAMES.iter().find(|known| **known == name);
        known.map(|&name| Self(name)).ok_or_else(|| de::Error::unknown_variant(&name, NAMES.as_slice()))
    }
}

fn read_identifier<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    #[derive(Deserialize)]
    #[serde(field_identifier)]
    enum Identifier {
        Named(String),
    }

    struct IdentifierVisitor;

    impl<'de> Visitor<'de> for IdentifierVisitor {
        type Value = String;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("the name of a raster operation")
        }

        fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<String, A::Error> {
            let (Identifier::Named(name), variant) = data.variant()?;
            variant.unit_variant().map(|()| name)
        }
    }

    deserializer.deserialize_enum("Operation", &[], IdentifierVisitor)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::files::write_text;
    use crate::library::Library;

    /// A blur in the first release's format, which has no signature.
    const BLUR: &str = r#"Node(title: "Mine", raster: Blur, outputs: [(name: "blurred", type: Float)], inputs: [
        (name: "source", type: Float), (name: "radius", type: Float), (name: "resolution", type: Int)])"#;

    fn library_with(ron: &str) -> Arc<Library> {
        let folder = tempfile::tempdir().unwrap();
        write_text(&folder.path().join("my/blur.ron"), ron).unwrap();
        Library::with_folders(&[folder.path().into()])
    }

    #[test]
    fn no_operation_is_declared_twice() {
        assert_eq!(NAMES.len(), std::collections::HashSet::<&&str>::from_iter(NAMES.iter()).len());
    }

    #[test]
    fn a_users_node_inherits_the_signature_and_needs_no_wgsl_to_sample_its_layers() {
        for ron in [BLUR.into(), BLUR.replace("raster:", r#"signature: (layers: ["other"]), raster:"#)] {
            let library = library_with(&ron);
            assert_eq!(library.faults(), []);
            let operation = library.get("my/blur").unwrap().unwrap().operation.unwrap();
            assert_eq!(operation.fields(), ["source"]);
            assert_eq!(operation.layers(), ["blurred"]);
        }
    }

    #[test]
    fn a_users_node_that_does_not_fit_its_operation_says_why() {
        for (old, new, expected) in [
            ("radius", "size", r#"port "radius": the Blur operation needs a Float input of this name"#),
            ("Int", "Float", r#"port "resolution": the Blur operation needs a Int input of this name"#),
            ("Blur", "Smudge", "Unexpected enum variant named `Smudge`"),
            ("blurred", "value", "there is no .wgsl file of the same name beside it"),
        ] {
            let message = library_with(&BLUR.replace(old, new)).faults()[0].message.clone();
            assert!(message.starts_with(expected), "{message}");
        }
    }
}
