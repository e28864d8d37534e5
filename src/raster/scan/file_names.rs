//! Finds the files of a texture set by their names, as ambientCG, Poly Haven and the usual tools write them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::normals::NormalMapConvention;
use crate::files;
use crate::raster::error::ImportFailure;

/// The extensions that a file dialog should offer, the preferred ones first.
pub const EXTENSIONS: [&str; 8] = ["png", "tif", "tiff", "exr", "tga", "webp", "jpg", "jpeg"];

/// What one image of a set holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MapRole {
    Albedo,
    Normal,
    Roughness,
    Gloss,
    Height,
    /// Fine relief only: a height, if the set has no other.
    Bump,
    Occlusion,
    Metallic,
    /// Occlusion, roughness and metallic in red, green and blue.
    Packed,
    Ids,
    /// A map that is recognised, but of no use on the ground.
    Other,
}

impl MapRole {
    fn parse(word: &str) -> Option<Self> {
        Some(match word {
            "albedo" | "color" | "colour" | "col" | "basecolor" | "basecolour" | "diffuse" | "diff" => Self::Albedo,
            "normal" | "normals" | "normalgl" | "normaldx" | "nor" | "norm" | "nrm" => Self::Normal,
            "roughness" | "rough" | "rgh" => Self::Roughness,
            "gloss" | "glossiness" | "smoothness" => Self::Gloss,
            "height" | "heightmap" | "displacement" | "disp" | "disp16" => Self::Height,
            "bump" => Self::Bump,
            "ao" | "occlusion" | "ambientocclusion" | "occ" => Self::Occlusion,
            "metallic" | "metalness" | "metal" => Self::Metallic,
            "arm" | "orm" => Self::Packed,
            "id" | "ids" | "idmap" => Self::Ids,
            "opacity" | "alpha" | "mask" | "spec" | "specular" | "refl" | "emission" | "emissive" | "cavity"
            | "curvature" | "translucency" | "preview" | "thumb" | "thumbnail" => Self::Other,
            _ => return None,
        })
    }
}

/// What one file's name says.
#[derive(Debug)]
struct MapFileName {
    path: PathBuf,
    role: Option<MapRole>,
    /// The words that all the files of its set share.
    set: String,
    /// A word like `2k`, if it has one.
    resolution: Option<u32>,
    convention: Option<NormalMapConvention>,
}

impl MapFileName {
    fn parse(path: &Path) -> Self {
        let mut words = words(&path.file_stem().unwrap_or_default().to_string_lossy());
        let has = |wanted: [&str; 4]| words.iter().any(|word| wanted.contains(&word.as_str()));
        let convention = (has(["gl", "ogl", "opengl", "normalgl"]).then_some(NormalMapConvention::OpenGl))
            .or(has(["dx", "direct", "directx", "normaldx"]).then_some(NormalMapConvention::DirectX));
        // The last, because a set may itself be called "rough wall" or "metal plate".
        let role = words
            .iter()
            .rposition(|word| MapRole::parse(word).is_some())
            .and_then(|at| MapRole::parse(&words.remove(at)));
        let kilo = |word: &String| word.strip_suffix('k')?.parse().ok();
        let resolution = words.iter().find_map(kilo);
        const FILLERS: [&str; 14] = [
            "base", "ambient", "mixed", "map", "gl", "ogl", "open", "opengl", "dx", "direct", "x", "directx", "16bit",
            "8bit",
        ];
        words.retain(|word| kilo(word).is_none() && !FILLERS.contains(&&**word) && !EXTENSIONS.contains(&&**word));
        Self { path: path.into(), role, set: words.join(" "), resolution, convention }
    }
}

/// Splits a name into lower-case words, at punctuation and where a capital follows a small letter.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (letter, before) in name.chars().zip(" ".chars().chain(name.chars())) {
        if !letter.is_alphanumeric() || letter.is_uppercase() && before.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase().filter(|letter| letter.is_alphanumeric()));
    }
    spaced.split_whitespace().map(String::from).collect()
}

#[derive(Debug, Default)]
pub struct TextureSetFiles {
    pub maps: BTreeMap<MapRole, PathBuf>,
    /// The convention that the normal map's name states.
    pub named_convention: Option<NormalMapConvention>,
}

/// The set that this file belongs to, or the only one in this folder.
pub(super) fn find(path: &Path) -> Result<TextureSetFiles, ImportFailure> {
    let chosen = (!path.metadata()?.is_dir()).then(|| MapFileName::parse(path));
    let folder = if chosen.is_some() { files::folder_of(path) } else { path };
    let mut names = maps_in(folder)?;
    if names.is_empty() && chosen.is_none() {
        // Poly Haven's archives keep them one level down.
        names = maps_in(&folder.join("textures")).unwrap_or_default();
    }
    let sets: BTreeSet<&String> = names.iter().map(|name| &name.set).collect();
    let set = match (&chosen, Vec::from_iter(sets).as_slice()) {
        (Some(chosen), _) => chosen.set.clone(),
        (None, [only]) => (*only).clone(),
        (None, []) => return Err(ImportFailure::NoSet),
        (None, [first, second, ..]) => return Err(ImportFailure::SeveralSets((*first).clone(), (*second).clone())),
    };
    names.retain(|name| name.set == set);
    // Worst first, so that the best for each role is the one that stays.
    names.sort_by_key(|name| {
        let is_chosen = chosen
            .as_ref()
            .map(|chosen| (name.path.file_name() == path.file_name(), name.resolution == chosen.resolution));
        let lossless = std::cmp::Reverse(format_rank(&name.path));
        (is_chosen, name.resolution, name.convention == Some(NormalMapConvention::OpenGl), lossless, name.path.clone())
    });
    let named_convention =
        names.iter().rfind(|name| name.role == Some(MapRole::Normal)).and_then(|name| name.convention);
    let mut maps: BTreeMap<MapRole, PathBuf> =
        names.into_iter().filter_map(|name| Some((name.role?, name.path))).collect();
    // A picture whose name tells nothing is the colour, unless it is only the preview of a set that has one.
    match chosen {
        Some(MapFileName { role: None, path, .. }) => _ = maps.entry(MapRole::Albedo).or_insert(path),
        Some(MapFileName { role: Some(role), path, .. }) if role != MapRole::Other => _ = maps.insert(role, path),
        _ => {}
    }
    if maps.is_empty() { Err(ImportFailure::NoSet) } else { Ok(TextureSetFiles { maps, named_convention }) }
}

fn format_rank(path: &Path) -> Option<usize> {
    EXTENSIONS.iter().position(|known| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(known)))
}

fn maps_in(folder: &Path) -> Result<Vec<MapFileName>, ImportFailure> {
    let paths = folder.read_dir()?.flatten().map(|entry| entry.path());
    // macOS leaves a hidden twin of each file in the archives that it makes.
    let is_hidden = |path: &Path| path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let pictures = paths.filter(|path| format_rank(path).is_some() && !is_hidden(path) && path.is_file());
    Ok(pictures
        .map(|path| MapFileName::parse(&path))
        .filter(|name| name.role.is_some_and(|role| role != MapRole::Other))
        .collect())
}
