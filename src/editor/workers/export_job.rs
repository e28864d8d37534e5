//! Runs the export that the editor's dialog starts: maps, meshes and a shader, into one folder.

use crate::engine::Engine;
use crate::eval::RasterCache;
use crate::export::{self, ExportReport};
use crate::project::{Error, Project};
use crate::task::Task;

/// Writes all that the project's export settings ask for. `bakes` is whether that includes maps or a mesh.
pub fn export(project: &Project, products: RasterCache, task: Task, bakes: bool) -> Result<ExportReport, Error> {
    if let Some(problem) = project.duplicate_name_problems().first() {
        return Err(Error::refused(problem.to_string()));
    }
    let settings = &project.document.export;
    let folder = project.export_folder();
    if let Some(language) = settings.shader {
        project.export(&task, |job| export::check_shader_files(job, language, &folder))?;
    }
    let mut engine = Engine::with_shared_cache(products, task)?;
    let mut report = ExportReport { folder: folder.clone(), ..ExportReport::default() };
    if bakes {
        report = engine.bake_maps(project, settings, None, &folder)?;
    }
    if let Some(language) = settings.shader {
        let ExportReport { files, warnings, .. } = engine.export_shader(project, language, &folder)?;
        // The two share a manifest.
        report.files += files - usize::from(bakes);
        report.warnings.extend(warnings);
    }
    Ok(report)
}
