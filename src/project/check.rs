//! Gathers a project's diagnostics without a GPU: from its file, its graph, its imports and its node library.

use std::sync::Arc;

use clap::ValueEnum;

use super::{Diagnostic, Project};
use crate::compile::{Issue, Network, Problem, RasterStep};
use crate::document::{self, DocumentPart, ShaderLanguage};
use crate::eval;
use crate::export::ExportedShader;
use crate::library::{Definition, DefinitionBody};

impl Project {
    /// Every problem that can be found without a GPU, in the order of the file. Imported rasters are read through.
    pub fn check(&self) -> Vec<Diagnostic> {
        self.problems(true)
    }

    /// Unless `is_thorough`, an imported file is only seen to exist and to be of a known format.
    pub(crate) fn problems(&self, is_thorough: bool) -> Vec<Diagnostic> {
        let network = self.network();
        let beyond_graph = self.problems_beyond_graph(&network, is_thorough);
        let problems =
            [&self.duplicate_name_problems()[..], &network.checked.problems, &network.problems, &beyond_graph];
        let file = self.path.as_ref().map(|path| path.display().to_string());
        let mut found: Vec<Diagnostic> = problems
            .into_iter()
            .flatten()
            .map(|problem| Diagnostic::of_problem(problem, file.clone(), &self.origin))
            .collect();
        found.extend(self.origin.first_legacy_line.map(|line| Diagnostic::of_legacy_encoding(file, line)));
        found.sort_by_key(|diagnostic| (diagnostic.line, diagnostic.column));
        let is_unreported = |fault: &&_| !network.checked.problems.iter().any(|problem| problem.reports(fault));
        found.extend(self.library.faults().iter().filter(is_unreported).map(Diagnostic::of_fault));
        found
    }

    /// Gives a problem for each node that had the same name as another in the file.
    pub(crate) fn duplicate_name_problems(&self) -> Vec<Problem> {
        let problem = |node: &document::DuplicateName| Problem {
            group: node.group.clone(),
            ..Problem::at(&node.kept_as, DocumentPart::Whole, Issue::Duplicate(node.name.clone(), node.kept_as.clone()))
        };
        self.origin.duplicates.iter().map(problem).collect()
    }

    /// Finds problems with imported files, with this machine's memory, and with other shading languages.
    fn problems_beyond_graph(&self, network: &Network, is_thorough: bool) -> Vec<Problem> {
        let mut problems = Vec::new();
        for step in RasterStep::all(network) {
            if step.reads_files() {
                problems.extend(eval::check_files(&step, self.folder(), is_thorough));
            }
            // A job checks its own memory. The project itself is sound, and may fit on another machine.
            if is_thorough && let Some(problem) = eval::check_memory(&step, self.document.world) {
                problems.push(Problem { issue: Issue::Warning(problem.issue.to_string()), ..problem });
            }
        }
        if is_thorough {
            problems.extend(translation_warning(network));
        }
        problems
    }
}

/// Custom code may be sound WGSL and still use something that another language lacks.
fn translation_warning(network: &Network) -> Option<Problem> {
    let is_custom =
        |definition: &Arc<Definition>| matches!(&definition.body, DefinitionBody::Code(code) if code.module.is_custom);
    let is_reported = network.checked.problems.iter().any(|problem| matches!(problem.issue, Issue::Unportable(_)));
    if is_reported || !network.checked.definitions().any(is_custom) {
        return None;
    }
    let shader = ExportedShader::compile(network).ok()?;
    let error = ShaderLanguage::value_variants().iter().find_map(|&language| shader.in_language(language).err())?;
    Some(Problem::of_project(DocumentPart::Whole, Issue::Warning(error.to_string())))
}
