//! Reads ESRI's world file: the six numbers of an affine geotransform, in a text file beside an image.

use std::path::{Path, PathBuf};

use glam::DAffine2;

use super::source_file::extension;
use crate::files;
use crate::raster::GeoPlacement;
use crate::raster::error::ImportFailure;

/// The first that exists of the names that a picture's world file may have.
pub(super) fn find(picture: &Path) -> Option<PathBuf> {
    let own = extension(picture);
    let short: String = own.chars().take(1).chain(own.chars().last()).chain(['w']).collect();
    let names = [short, format!("{own}w"), "wld".into()].into_iter().flat_map(|name| [name.to_uppercase(), name]);
    names.map(|name| picture.with_extension(name)).find(|path| path.is_file())
}

/// Reads the picture's world file, if it has one. That names no coordinate system, so the placement has no keys.
pub(super) fn read_for(picture: &Path, size: [usize; 2]) -> Result<Option<GeoPlacement>, ImportFailure> {
    let Some(path) = find(picture) else { return Ok(None) };
    let text = files::read_text(&path).map_err(ImportFailure::damaged)?;
    let numbers = text.split_whitespace().map(|word| word.replace(',', ".").parse().ok()).collect::<Option<Vec<f64>>>();
    let to_map = numbers.and_then(|numbers| numbers.try_into().ok()).map(|numbers| DAffine2::from_cols_array(&numbers));
    let to_map = to_map.filter(|transform| transform.is_finite() && transform.matrix2.determinant() != 0.0);
    let to_map = to_map
        .ok_or_else(|| ImportFailure::Layout(format!("{} should hold six numbers that place it", path.display())))?;
    Ok(Some(GeoPlacement {
        to_map,
        size: size.map(|count| count as u32),
        keys: Default::default(),
        is_in_metres: false,
    }))
}
