//! Offers to recover the autosaves that an earlier run left behind. Nothing of it is parsed until the artist asks, so
//! neither a damaged autosave nor a project that kills the GPU can bring the next start down too.

use eframe::egui;

use super::autosave::{AutosaveHeader, OrphanedAutosave};
use crate::document::Document;
use crate::editor::theme;
use crate::editor::user_data::UserData;
use crate::project::{Error, Project};
use crate::{files, starter};

pub struct RecoveredProject {
    /// The project as its file has it.
    pub project: Box<Project>,
    pub unsaved: Option<Document>,
    pub paused: bool,
    pub orphan: OrphanedAutosave,
}

pub struct RecoveryPrompt {
    /// The orphans to ask about, the next one last.
    waiting: Vec<OrphanedAutosave>,
    failure: Option<String>,
}

impl RecoveryPrompt {
    pub fn find(user_data: &UserData) -> Option<Self> {
        let mut waiting = OrphanedAutosave::find(user_data);
        waiting.reverse();
        waiting.sort_by_key(|left| left.header.as_ref().is_some_and(|header| header.has_work));
        (!waiting.is_empty()).then_some(Self { waiting, failure: None })
    }

    pub fn is_done(&self) -> bool {
        self.waiting.is_empty() && self.failure.is_none()
    }

    pub fn ui(&mut self, ctx: &egui::Context) -> Option<RecoveredProject> {
        if let Some(failure) = &self.failure {
            theme::modal_question(ctx, "That could not be recovered", failure, &["OK"])?;
            self.failure = None;
            return None;
        }
        let next = self.waiting.last()?;
        let Some(header) = next.header.clone() else {
            let kept = self.waiting.pop()?.set_aside();
            self.failure = Some(format!("An autosave is damaged. What is left of it is kept as {}.", kept.display()));
            ctx.request_repaint();
            return None;
        };
        let name = header.path.as_ref().map_or("an untitled project".into(), |path| path.display().to_string());
        let advice = "If the project itself may be the cause, open it with evaluation paused.";
        let answer = if header.has_work {
            let text = format!("There are unsaved changes to {name}, from {}. {advice}", age(next));
            theme::modal_question(
                ctx,
                "Orogen did not close properly",
                &text,
                &["Recover", "Recover, paused", "Discard them", "Ask me later"],
            )?
        } else {
            let text = format!("No work was lost: {name} had no unsaved changes. {advice}");
            theme::modal_question(
                ctx,
                "Orogen did not close properly",
                &text,
                &["Open it again", "Open it, paused", "Go on without it"],
            )?
        };
        let orphan = self.waiting.pop()?;
        ctx.request_repaint();
        match answer {
            0 | 1 => match read(&orphan, &header) {
                Ok((project, unsaved)) => {
                    return Some(RecoveredProject { project: project.into(), unsaved, paused: answer == 1, orphan });
                }
                Err(error) if header.has_work => {
                    self.failure = Some(format!(
                        "The autosave is damaged: {error}. It is kept as {}.",
                        orphan.set_aside().display()
                    ));
                }
                Err(error) => {
                    orphan.discard();
                    self.failure = Some(crate::text::capitalize(&error.to_string()));
                }
            },
            2 => orphan.discard(),
            _ => {}
        }
        None
    }
}

fn age(orphan: &OrphanedAutosave) -> String {
    match orphan.written.elapsed().unwrap_or_default().as_secs() / 60 {
        0..2 => "a moment ago".into(),
        minutes @ 2..120 => format!("{minutes} minutes ago"),
        minutes @ 120..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
}

/// The project as its file has it, and as it was when it was last autosaved.
fn read(orphan: &OrphanedAutosave, header: &AutosaveHeader) -> Result<(Project, Option<Document>), Error> {
    let saved = header.path.as_ref().map(Project::open);
    let (mut project, unsaved) = if header.has_work {
        let text = files::read_text(&orphan.file)?;
        // The header's line is left blank, so that an error's line is the file's.
        let text = &text[text.find('\n').unwrap_or(0)..];
        let mut autosaved = Project::parse(text, Some(&orphan.file))?;
        // If the project's own file has gone, the work is all that there is.
        let project =
            saved.and_then(Result::ok).unwrap_or_else(|| Project { path: header.path.clone(), ..starter::blank() });
        let mut unsaved = autosaved.document.clone();
        autosaved.path = Some(header.folder.join("project.ron"));
        autosaved.rebase_paths(&mut unsaved, project.folder());
        (project, Some(unsaved))
    } else {
        (saved.unwrap_or_else(|| Ok(starter::example(0)))?, None)
    };
    for folder in &header.libraries {
        // Nodes from a folder that has gone are reported as unknown.
        project.add_library(folder).ok();
    }
    Ok((project, unsaved))
}
