//! Rasters as they are downloaded: zipped or gzipped.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use super::{Cause, EXTENSIONS, extension};
use crate::files;

/// The largest raster, as floats, with room for its header.
const MAX_GIB: u64 = 5;

/// Writes the archive's largest raster into `folder`, under its own name, with any `.prj` of the same name.
pub(super) fn unzip(path: &Path, folder: &Path) -> Result<PathBuf, Cause> {
    let mut archive = zip::ZipArchive::new(BufReader::new(File::open(path)?)).map_err(Cause::damaged)?;
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let member = archive.by_index_raw(index).map_err(Cause::damaged)?;
        let portable = |name: PathBuf| Some(PathBuf::from(files::portable_name(&name.file_name()?.to_string_lossy())));
        let name = member.enclosed_name().and_then(portable);
        members.extend(
            name.filter(|name| !name.to_string_lossy().starts_with('.')).map(|name| (member.size(), index, name)),
        );
    }
    // Any format of elevations comes before a preview, and ASTER's count of scenes is as large as its heights.
    let rank = |(size, _, name): &&(u64, usize, PathBuf)| {
        (
            ["hgt", "tif", "tiff", "asc"].contains(&&*extension(name)),
            !name.to_string_lossy().to_lowercase().contains("_num."),
            *size,
        )
    };
    let rasters = members.iter().filter(|(.., name)| EXTENSIONS.contains(&&*extension(name)));
    let (.., chosen) = rasters.max_by_key(rank).ok_or_else(|| Cause::Layout("the archive holds no raster".into()))?;
    for (_, index, name) in members.iter().filter(|(.., name)| name == chosen || *name == chosen.with_extension("prj"))
    {
        unpack(archive.by_index(*index).map_err(Cause::damaged)?, &folder.join(name))?;
    }
    Ok(folder.join(chosen))
}

pub(super) fn gunzip(path: &Path, folder: &Path) -> Result<PathBuf, Cause> {
    let member = folder.join(path.file_stem().unwrap_or(path.as_os_str()));
    unpack(flate2::read::MultiGzDecoder::new(File::open(path)?), &member).map(|()| member)
}

fn unpack(packed: impl Read, to: &Path) -> Result<(), Cause> {
    let written = io::copy(&mut packed.take(MAX_GIB << 30), &mut File::create(to)?)?;
    if written < MAX_GIB << 30 {
        Ok(())
    } else {
        Err(Cause::Layout(format!("it unpacks to more than the limit of {MAX_GIB} GiB")))
    }
}
