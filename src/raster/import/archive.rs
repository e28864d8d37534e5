//! Unpacks a raster from a zip or gzip archive, as it is downloaded, with a limit on its unpacked size.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use super::source_file::{EXTENSIONS, extension};
use crate::files;
use crate::raster::error::ImportFailure;

/// The most that a file may unpack to: the largest raster, as floats, with room for its header.
const MAX_GIB: u64 = 5;

struct ZipMember {
    index: usize,
    name: PathBuf,
    size: u64,
}

/// Writes the archive's largest raster into `folder`, under its own name, with any `.prj` of the same name.
pub(super) fn unzip(path: &Path, folder: &Path) -> Result<PathBuf, ImportFailure> {
    let mut archive = zip::ZipArchive::new(BufReader::new(File::open(path)?)).map_err(ImportFailure::damaged)?;
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let member = archive.by_index_raw(index).map_err(ImportFailure::damaged)?;
        let portable = |name: PathBuf| Some(PathBuf::from(files::portable_name(&name.file_name()?.to_string_lossy())));
        let name = member.enclosed_name().and_then(portable);
        if let Some(name) = name.filter(|name| !name.to_string_lossy().starts_with('.')) {
            members.push(ZipMember { index, name, size: member.size() });
        }
    }
    // Any format of elevations comes before a preview, and ASTER's count of scenes is as large as its heights.
    let rank = |member: &&ZipMember| {
        let is_elevation = ["hgt", "tif", "tiff", "asc"].contains(&&*extension(&member.name));
        let is_scene_count = member.name.to_string_lossy().to_lowercase().contains("_num.");
        (is_elevation, !is_scene_count, member.size)
    };
    let rasters = members.iter().filter(|member| EXTENSIONS.contains(&&*extension(&member.name)));
    let best = rasters.max_by_key(rank).ok_or_else(|| ImportFailure::Layout("the archive holds no raster".into()))?;
    let chosen = &best.name;
    let is_wanted = |member: &&ZipMember| member.name == *chosen || member.name == chosen.with_extension("prj");
    for ZipMember { index, name, .. } in members.iter().filter(is_wanted) {
        unpack(archive.by_index(*index).map_err(ImportFailure::damaged)?, &folder.join(name))?;
    }
    Ok(folder.join(chosen))
}

pub(super) fn gunzip(path: &Path, folder: &Path) -> Result<PathBuf, ImportFailure> {
    let member = folder.join(path.file_stem().unwrap_or(path.as_os_str()));
    unpack(flate2::read::MultiGzDecoder::new(File::open(path)?), &member).map(|()| member)
}

fn unpack(packed: impl Read, to: &Path) -> Result<(), ImportFailure> {
    let written = io::copy(&mut packed.take(MAX_GIB << 30), &mut File::create(to)?)?;
    if written < MAX_GIB << 30 {
        Ok(())
    } else {
        Err(ImportFailure::Layout(format!("it unpacks to more than the limit of {MAX_GIB} GiB")))
    }
}
