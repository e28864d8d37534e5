//! Holds what every export needs to know about the project that it works on.

use std::path::Path;

use crate::compile::Network;
use crate::files::ProtectedInputs;
use crate::task::Task;

#[derive(Clone, Copy)]
pub struct ExportJob<'a> {
    pub network: &'a Network,
    /// The folder from which the project's relative paths start.
    pub project_folder: &'a Path,
    pub project_name: &'a str,
    /// The files that no output may replace.
    pub inputs: &'a ProtectedInputs,
    pub task: &'a Task,
}
