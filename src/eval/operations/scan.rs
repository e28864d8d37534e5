//! The `Scan` operation: reads a scanned PBR texture set, given its folder or any one of its files.

use std::path::Path;

use super::operation::{OperationContext, OperationData, OperationOutput, RunOperation};
use super::settings::{ChoiceOptions, Chosen, StoredPath, settings};
use crate::eval::EvalError;
use crate::raster::import::{self, SourceFile};
use crate::raster::scan::{self, NormalMapConvention, ScanError};
use crate::raster::{ImportError, ScannedMaterial};

settings! {
    pub struct ScanSettings {
        path: StoredPath,
        normals: Chosen<NormalMapConvention>,
        id_map: Option<StoredPath>,
        /// How deep a joint must be to part two features, as a share of the whole height.
        separation: f32,
        /// Larger pictures are reduced to this many texels a side.
        resolution: i32,
    }
}

impl ChoiceOptions for NormalMapConvention {
    const OPTIONS: &[(&str, Self)] = &[("opengl", Self::OpenGl), ("directx", Self::DirectX)];
}

impl RunOperation for ScanSettings {
    const BYTES_PER_CELL: u64 = 0;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let files = &context.files;
        let options = scan::ScanOptions {
            convention: self.normals.0,
            id_map: self.id_map.as_ref().map(|stored| files.resolve("id_map", stored)).transpose()?,
            separation: self.separation,
            resolution: self.resolution.max(1) as usize,
        };
        match ScannedMaterial::read(&files.resolve("path", &self.path)?, &options, context.task) {
            Ok(scan) => {
                Ok(OperationOutput { remarks: scan.notes.clone(), data: OperationData::TextureSet(scan.into()) })
            }
            Err(ScanError::Cancelled(cancelled)) => Err(cancelled.into()),
            Err(ScanError::File(error)) => {
                let port = if options.id_map.as_ref() == Some(&error.path) { "id_map" } else { "path" };
                Err(files.failure(port, error).into())
            }
        }
    }

    fn source_files(path: &Path) -> Vec<SourceFile> {
        let set = scan::files(path).unwrap_or_default();
        set.into_iter().map(SourceFile::new).chain(import::sources(path)).collect()
    }

    fn probe(path: &Path) -> Result<(), ImportError> {
        scan::files(path).map(drop)
    }
}
