//! Runs the export that the editor's dialog starts: maps, meshes and a shader, into one folder.

use crate::engine::Engine;
use crate::eval::Products;
use crate::export::{self, Report};
use crate::project::{Error, Project};
use crate::task::Task;

/// Writes all that the project's export settings ask for. `bakes` is whether that includes maps or a mesh.
pub fn export(project: &Project, products: Products, task: Task, bakes: bool) -> Result<Report, Error> {
    if let Some(problem) = project.duplicates().first() {
        return Err(Error::refused(problem.to_string()));
    }
    let settings = &project.document.export;
    let folder = project.export_folder();
    if let Some(language) = settings.shader {
        project.export(&task, |job| export::check_shader_files(job, language, &folder))?;
    }
    let mut engine = Engine::sharing(products, task)?;
    let mut report = Report { folder: folder.clone(), ..Report::default() };
    if bakes {
        report = engine.bake_maps(project, settings, None, &folder)?;
    }
    if let Some(language) = settings.shader {
        let Report { files, warnings, .. } = engine.export_shader(project, language, &folder)?;
        // The two share a manifest.
        report.files += files - usize::from(bakes);
        report.warnings.extend(warnings);
    }
    Ok(report)
}
