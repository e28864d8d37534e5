//! Turns the compiler's problems into the public [`Diagnostic`]: plain text, with its line and column in a file.

use std::fmt;

use serde::Serialize;

use super::error::{Error, ErrorCause};
use crate::compile::{Problem, Severity};
use crate::document::{SourceMap, TextPosition};
use crate::wgsl::SourceError;

/// Something wrong with a project, or with a file in its node library.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The project's group that holds the node, if one does.
    pub group: Option<String>,
    pub node: Option<String>,
    pub port: Option<String>,
    pub file: Option<String>,
    /// Counted from 1.
    pub line: Option<usize>,
    /// Counted from 1, in characters.
    pub column: Option<usize>,
}

impl Diagnostic {
    fn new(severity: Severity, message: String, file: Option<String>, position: Option<TextPosition>) -> Self {
        let line = position.as_ref().map(|at| at.line);
        let column = position.as_ref().map(|at| at.column);
        Self { severity, message, group: None, node: None, port: None, file, line, column }
    }

    pub(crate) fn of_problem(problem: &Problem, file: Option<String>, origin: &SourceMap) -> Self {
        let position = origin.position(problem.group.as_deref(), problem.node.as_deref(), &problem.part);
        Self {
            group: problem.group.clone(),
            node: problem.node.clone(),
            port: problem.port().map(String::from),
            ..Self::new(problem.severity(), problem.issue.to_string(), file, position)
        }
    }

    /// A fault in a kind of node that the project does not use is only a warning.
    pub(crate) fn of_fault(fault: &SourceError) -> Self {
        Self { line: fault.line, ..Self::new(Severity::Warning, fault.message.clone(), Some(fault.file.clone()), None) }
    }

    pub(crate) fn of_legacy_encoding(file: Option<String>, line: usize) -> Self {
        let message = "this line is not UTF-8, so it is read as Latin-1 (Windows-1252); saving writes UTF-8";
        Self { line: Some(line), ..Self::new(Severity::Warning, message.into(), file, None) }
    }

    /// Describes a project that could not be opened at all.
    pub(crate) fn of_error(error: &Error) -> Self {
        match &*error.0 {
            ErrorCause::Unreadable { path, error } => {
                Self::new(Severity::Error, error.to_string(), Some(path.display().to_string()), error.position())
            }
            other => Self::new(Severity::Error, other.to_string(), None, None),
        }
    }
}

/// It prints in the form that text editors can jump to: `file:line:column: error: …`.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            f.write_str(file)?;
            self.line.iter().chain(&self.column).try_for_each(|number| write!(f, ":{number}"))?;
            f.write_str(": ")?;
        }
        let severity = if self.severity == Severity::Error { "error" } else { "warning" };
        let place = Problem::describe_place(self.group.as_deref(), self.node.as_deref(), self.port.as_deref());
        write!(f, "{severity}: {place}{}", self.message)
    }
}
