//! The editor: a thin front end over the same calls as the command line.
//!
//! The UI thread never waits: pictures come from the threads of `work`, and files from those of `storage`. Every
//! change to the project goes through `Session::edit`, so all of them can be undone.

// From the ground up. A module uses only those in the paragraphs above its own.

mod session;
mod theme;
mod type_ahead;
mod work;

mod brush;
mod edits;
mod showing;

mod commands;
mod desk;
mod storage;

mod about;
mod problems;
mod status;
mod wgsl;

mod canvas;
mod inspector;
mod layers;
mod menus;
mod start;
mod viewport;

mod export;
mod panes;
mod real_world;

mod app;

mod window;

#[cfg(test)]
mod tests;

pub use app::Launch;
pub use window::run;

/// The editor without a window, for `benches/editor.rs`. It keeps its own files in `home`.
#[cfg(feature = "benchmarks")]
pub fn editor_for_benchmarks(
    ctx: &eframe::egui::Context,
    project: crate::Project,
    home: &std::path::Path,
) -> Result<Box<dyn eframe::App>, crate::Error> {
    use storage::{home::Home, picker};
    let launch = Launch { on_disk: project.document.clone(), project, greet: false, paused: false, cache: None };
    Ok(Box::new(app::Editor::new(ctx, crate::gpu::Gpu::new()?, launch, Home::at(home), picker::system())))
}
