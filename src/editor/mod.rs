//! The editor: a thin egui front end over the same calls as the command line.
//!
//! The UI thread never waits: pictures come from the threads of `workers`, and files from those of `storage`. Every
//! change to the project goes through `Session::edit`, so all of them can be undone. Panels share one `EditorState`,
//! and ask for anything else by queueing a `EditorCommand`.

// From the ground up. A module uses only those in the paragraphs above its own.

mod session;
mod theme;
mod type_ahead;
mod workers;

mod edits;
mod file_picker;
mod ground_heights;
mod manual;
mod user_data;

mod brush;
mod handles;

mod commands;
mod view_options;

mod state;

mod about;
mod code_view;
mod layer_list;
mod menus;
mod problems;
mod start_screen;
mod status_bar;
mod storage;

mod canvas;
mod inspector;
mod real_world;
mod viewport;

mod explore;
mod export;
mod panes;

mod app;

mod window;

#[cfg(test)]
mod tests;

pub use app::Launch;
pub use window::run;

/// Builds the editor without a window, for `benches/editor.rs`. It keeps its own files in `user_data`.
#[cfg(feature = "benchmarks")]
pub fn editor_for_benchmarks(
    ctx: &eframe::egui::Context,
    project: crate::Project,
    user_data: &std::path::Path,
) -> Result<Box<dyn eframe::App>, crate::Error> {
    use user_data::UserData;
    let launch = Launch { on_disk: project.document.clone(), project, greet: false, paused: false, cache: None };
    Ok(Box::new(app::Editor::new(
        ctx,
        crate::gpu::Gpu::new()?,
        launch,
        UserData::at(user_data),
        file_picker::system_dialog(),
    )))
}
