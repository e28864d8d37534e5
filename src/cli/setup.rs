//! Turns the flags that several commands share into an open project and an engine.

use super::arguments::{AdapterChoice, EvaluationArguments, ProjectArguments, ProjectOverrides};
use super::terminal;
use crate::eval::{DiskCache, RasterCache};
use crate::{Engine, Error, Project, Severity, gpu};

impl ProjectOverrides {
    pub fn apply(&self, project: &mut Project) -> Result<(), Error> {
        self.libraries.library.iter().try_for_each(|folder| project.add_library(folder))?;
        project.reseed(self.seed);
        self.set.iter().try_for_each(|assignment| project.set(assignment))
    }
}

impl ProjectArguments {
    pub fn open(&self) -> Result<Project, Error> {
        let mut project = Project::open(&self.project)?;
        self.overrides.apply(&mut project)?;
        Ok(project)
    }

    /// Runs a job on the project, and then prints the project's problems. If the job succeeded in spite of them, they
    /// are all printed as warnings.
    pub fn run<T>(&self, job: impl FnOnce(&Project) -> Result<T, Error>) -> Result<T, Error> {
        let project = self.open()?;
        let problems = project.problems(false);
        let result = match project.duplicate_name_problems().first() {
            // Which of two nodes of one name a link means cannot be known, so nothing is built on a guess.
            Some(duplicate) => Err(Error::refused(duplicate.to_string())),
            None => job(&project),
        };
        for mut problem in problems {
            if result.is_ok() {
                problem.severity = Severity::Warning;
            }
            eprintln!("{problem}");
        }
        result
    }
}

impl AdapterChoice {
    pub fn apply(&self) -> Result<(), Error> {
        if let Some(name) = self.gpu.as_deref().filter(|name| !name.is_empty()) {
            gpu::choose_adapter(name)?;
        }
        Ok(())
    }
}

impl EvaluationArguments {
    pub fn disk_cache(&self) -> Result<Option<DiskCache>, Error> {
        Ok(match &self.cache {
            _ if self.no_cache => None,
            Some(folder) => Some(DiskCache::at(folder)?),
            None => DiskCache::of_user(),
        })
    }

    /// Starts the chosen GPU, with a progress bar and with Ctrl-C to cancel its work.
    pub fn engine(&self) -> Result<Engine, Error> {
        self.adapter.apply()?;
        Engine::with_shared_cache(RasterCache::new(self.disk_cache()?), terminal::task())
    }
}
