//! The editor: a thin front end over the same calls as the command line.
//!
//! The UI thread never waits. Pictures come from one worker (`preview`) and files from another
//! (`disk`). Every change to the project goes through `Session::edit`, so all of them can be undone.

mod app;
mod canvas;
mod commands;
mod disk;
mod filing;
mod inspector;
mod panes;
mod picker;
mod preview;
mod problems;
mod session;
mod theme;
mod viewport;
mod watch;

#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use eframe::egui;

use crate::document::Document;
use crate::gpu::Gpu;
use crate::project::{Error, Project};

const NO_DISPLAY: &str = "The editor needs a desktop. Over SSH, connect with `ssh -X`; on a server, install xvfb and start \
    Orogen with `xvfb-run`. On Debian or Ubuntu a window also needs libxkbcommon-x11-0, libxcursor1 and libxi6. \
    `orogen render PROJECT -o picture.png` draws the same picture with no window.";

/// Opens the window, and returns when it is closed. `on_disk` is the project before any `--set`.
pub fn run(project: Project, on_disk: Document) -> Result<(), Error> {
    let gpu = Gpu::new()?;
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("orogen")
        .with_inner_size([1440.0, 900.0])
        .with_min_inner_size([720.0, 480.0]);
    let mut options = eframe::NativeOptions { viewport, ..Default::default() };
    if let eframe::egui_wgpu::WgpuSetup::CreateNew(setup) = &mut options.wgpu_options.wgpu_setup {
        setup.instance_descriptor.flags = wgpu::InstanceFlags::empty().with_env();
    }
    let opened = Cell::new(false);
    let editor: eframe::AppCreator<'_> = Box::new(|creation| {
        opened.set(true);
        Ok(Box::new(app::Editor::new(&creation.egui_ctx, gpu, project, on_disk, picker::system())))
    });
    let reason = match catch_unwind(AssertUnwindSafe(|| eframe::run_native("Orogen", options, editor))) {
        Ok(Ok(())) => return Ok(()),
        // The windowing library prefixes its reason with a place in its own source.
        Ok(Err(error)) => error.to_string().rsplit(": ").next().unwrap_or_default().trim_end_matches('.').to_owned(),
        // And it panics when a system library is missing.
        Err(_) if !opened.get() => "see above".into(),
        Err(panic) => resume_unwind(panic),
    };
    Err(Error::refused(format!("no window could be opened ({reason}). {NO_DISPLAY}")))
}
