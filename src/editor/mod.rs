//! The editor: a thin front end over the same calls as the command line.
//!
//! The UI thread never waits: pictures come from the threads of `work`, and files from those of `storage`. Every
//! change to the project goes through `Session::edit`, so all of them can be undone.

// From the ground up. A module uses only those in the paragraphs above its own.

mod session;
mod theme;
mod work;

mod brush;
mod edits;
mod showing;

mod commands;
mod desk;
mod storage;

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

#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use eframe::egui;

pub use app::Launch;

use crate::gpu::Gpu;
use crate::project::Error;
use storage::home::Home;
use storage::picker;

const NO_DISPLAY: &str = "The editor needs a desktop. Over SSH, connect with `ssh -X`; on a server, install xvfb and start \
    Orogen with `xvfb-run`. On Debian or Ubuntu a window also needs libxkbcommon-x11-0, libxcursor1 and libxi6. \
    `orogen render PROJECT -o picture.png` draws the same picture with no window.";

/// Opens the window, and returns when it is closed.
pub fn run(launch: Launch) -> Result<(), Error> {
    let gpu = Gpu::new()?;
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("orogen")
        .with_inner_size([1440.0, 900.0])
        .with_min_inner_size([720.0, 480.0]);
    let mut options = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    if let eframe::egui_wgpu::WgpuSetup::CreateNew(setup) = &mut options.wgpu_options.wgpu_setup {
        setup.instance_descriptor.flags = wgpu::InstanceFlags::empty().with_env();
    }
    let opened = Cell::new(false);
    let editor: eframe::AppCreator<'_> = Box::new(|creation| {
        opened.set(true);
        Ok(Box::new(app::Editor::new(&creation.egui_ctx, gpu, launch, Home::of_user(), picker::system())))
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

/// The editor without a window, for `benches/editor.rs`. It keeps its own files in `home`.
#[cfg(feature = "benchmarks")]
pub fn editor_for_benchmarks(
    ctx: &egui::Context,
    project: crate::Project,
    home: &std::path::Path,
) -> Result<Box<dyn eframe::App>, Error> {
    let launch = Launch { on_disk: project.document.clone(), project, greet: false, paused: false, cache: None };
    Ok(Box::new(app::Editor::new(ctx, Gpu::new()?, launch, Home::at(home), picker::system())))
}
