//! The reasons why a file could not be read or written. Each message names the file.

use std::io;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("cannot read {path}: {source}")]
    Read { path: PathBuf, source: io::Error },
    #[error("cannot write {path}: {source}")]
    Write { path: PathBuf, source: io::Error },
    #[error("{path} is larger than the limit of {limit_mib} MiB")]
    TooLarge { path: PathBuf, limit_mib: u64 },
    #[error("{path}:{line}: this is not text; if it is a text file, save it as UTF-8")]
    NotText { path: PathBuf, line: usize },
    #[error("{} would replace {input}, which is {role}; choose another place for it", subject(output, input))]
    ReplacesInput { output: PathBuf, input: PathBuf, role: String },
}

fn subject(output: &Path, input: &Path) -> String {
    if output == input { "the output".into() } else { format!("the output {}", output.display()) }
}
