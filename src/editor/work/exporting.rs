//! The editor's export.

use crate::engine::Engine;
use crate::export::Report;
use crate::gpu::Products;
use crate::project::{Error, Project};
use crate::task::Task;

/// All that the project's settings ask for. `bakes` is whether that includes maps or a mesh.
pub fn export(project: &Project, products: Products, task: Task, bakes: bool) -> Result<Report, Error> {
    if let Some(problem) = project.duplicates().first() {
        return Err(Error::refused(problem.to_string()));
    }
    let (mut engine, settings, folder) =
        (Engine::sharing(products, task)?, &project.document.export, project.export_folder());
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
