//! Starts the editor in a native window, and keeps the artist's work safe however that window ends.
//!
//! egui cannot move a window to a new device. If the window's is lost, as in a driver's reset, the work is autosaved
//! and the program ends with a message. The next start offers the work back.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use eframe::egui::{self, ViewportCommand};
use eframe::egui_wgpu::WgpuSetup;

use super::app::{Editor, Launch, WindowState};
use super::file_picker;
use super::user_data::UserData;
use crate::gpu::{self, AdapterDescription, Gpu};
use crate::project::Error;
use crate::render::Presentation;
use crate::text::capitalize;
use crate::{logging, platform};

const NO_DISPLAY: &str = "The editor needs a desktop. Over SSH, connect with `ssh -X`; on a server, install xvfb and \
    start Orogen with `xvfb-run`. On Debian or Ubuntu a window also needs libxkbcommon-x11-0, libxcursor1 and libxi6. \
    `orogen render PROJECT -o picture.png` draws the same picture with no window.";
const ICON: &[u8] = include_bytes!("../../packaging/icon.png");

/// Opens the window on what `prepare` gives, and returns when it is closed.
pub fn run(print_warning: fn(&str), prepare: impl FnOnce() -> Result<Launch, Error>) -> Result<(), Error> {
    let is_from_desktop = platform::detach_from_console();
    let user_data = UserData::of_user();
    let reporter = FailureReporter { is_from_desktop, log_file: logging::to_file(&user_data.logs(), print_warning) };
    let outcome = prepare().and_then(|launch| open(launch, user_data, &reporter));
    outcome.inspect_err(|error| reporter.report(&error.to_string()))
}

#[derive(Clone)]
struct FailureReporter {
    /// Whether the program was started from the desktop, with no terminal to read a message in.
    is_from_desktop: bool,
    log_file: Option<PathBuf>,
}

impl FailureReporter {
    fn report(&self, message: &str) {
        tracing::error!("{message}");
        if self.is_from_desktop {
            let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error).set_title("Orogen");
            dialog.set_description(capitalize(message)).show();
        }
    }

    /// The message to give when the editor cannot go on.
    fn message(&self, state: &WindowState) -> String {
        let cause = match state.device_loss.get() {
            Some(reason) => format!("the window's graphics device was lost ({reason})"),
            None => "the editor has failed".into(),
        };
        let log = self.log_file.as_ref().map(|file| format!(" The log is {}", file.display())).unwrap_or_default();
        format!("{cause}. Your work was autosaved: start Orogen again to recover it.{log}")
    }
}

fn open(launch: Launch, user_data: UserData, reporter: &FailureReporter) -> Result<(), Error> {
    let preferred = user_data.preferences().gpu.filter(|_| gpu::chosen_adapter().is_none());
    let missing_adapter = preferred.and_then(|label| gpu::choose_adapter(&label).err());
    let gpu = Gpu::new()?;
    let state = Arc::new(WindowState::default());
    let create: eframe::AppCreator<'_> = Box::new(|creation| {
        // The window may be on another adapter than the one that was asked for, if that has no way to the display.
        let window = creation.wgpu_render_state.clone().filter(|window| {
            window.adapter.get_info() == gpu.adapter && Presentation::for_adapter(&gpu.adapter) == Presentation::Shared
        });
        let gpu = window.as_ref().map_or(gpu, |window| Gpu::of_window(window.device.clone(), window.queue.clone()));
        let is_paced = gpu.is_software();
        let mut editor = Editor::new(&creation.egui_ctx, gpu, launch, user_data, file_picker::system_dialog());
        editor.panels.viewport.texture.window = window;
        editor.is_paced = is_paced;
        editor.window = state.clone();
        editor.about.log_file = reporter.log_file.clone();
        editor.state.warnings.extend(missing_adapter.map(|error| format!("the fastest GPU is used, because {error}")));
        install_exit_hooks(&editor, creation, reporter.clone());
        Ok(Box::new(editor))
    });
    let outcome = catch_unwind(AssertUnwindSafe(|| eframe::run_native("Orogen", options(), create)));
    let no_window = |reason: &str| format!("no window could be opened ({reason}). {NO_DISPLAY}");
    Err(Error::refused(match outcome {
        _ if state.device_loss.get().is_some() => reporter.message(&state),
        Ok(Ok(())) => return Ok(()),
        // The windowing library prefixes its reason with a place in its own source.
        Ok(Err(error)) => no_window(error.to_string().rsplit(": ").next().unwrap_or_default().trim_end_matches('.')),
        // And it panics when a system library is missing.
        Err(_) => no_window("see above"),
    }))
}

fn options() -> eframe::NativeOptions {
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("orogen")
        .with_icon(eframe::icon_data::from_png_bytes(ICON).unwrap_or_default())
        .with_inner_size([1440.0, 900.0])
        .with_min_inner_size([720.0, 480.0]);
    let mut options = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    if let WgpuSetup::CreateNew(setup) = &mut options.wgpu_options.wgpu_setup {
        setup.instance_descriptor.flags = wgpu::InstanceFlags::empty().with_env();
        setup.device_descriptor = Arc::new(Gpu::device_descriptor);
        if let Some(label) = gpu::chosen_adapter() {
            setup.native_adapter_selector = Some(Arc::new(move |adapters, surface| {
                // The chosen one may have no way to the display, as on some laptops.
                let mut able =
                    adapters.iter().filter(|it| surface.is_none_or(|surface| it.is_surface_supported(surface)));
                let chosen = able.clone().find(|adapter| AdapterDescription::of(&adapter.get_info()).label() == label);
                chosen.or_else(|| able.next()).cloned().ok_or_else(|| "no GPU can draw to it".into())
            }));
        }
    }
    options
}

/// Protects unsaved work against a panic, a lost device, and the system's own Quit command.
fn install_exit_hooks(editor: &Editor, creation: &eframe::CreationContext<'_>, reporter: FailureReporter) {
    let flusher = editor.autosave.flusher();
    let state = editor.window.clone();
    let ui_thread = std::thread::current().id();
    let earlier_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        earlier_hook(panic);
        if std::thread::current().id() == ui_thread {
            flusher.flush();
            let message = reporter.message(&state);
            eprintln!("error: {message}");
            reporter.report(&message);
            // Unwinding would drop a swapchain that is still in use, at which wgpu panics again and the program aborts.
            std::process::exit(1);
        }
    }));

    if let Some(render_state) = &creation.wgpu_render_state {
        let state = editor.window.clone();
        let ctx = creation.egui_ctx.clone();
        render_state.device.set_device_lost_callback(move |reason, message| {
            if reason != wgpu::DeviceLostReason::Destroyed {
                state.device_loss.get_or_init(|| message);
                ctx.request_repaint();
            }
        });
    }

    let state = editor.window.clone();
    let ctx = creation.egui_ctx.clone();
    platform::intercept_quit(move || {
        let has_unsaved_work = state.has_unsaved_work.load(Ordering::Relaxed);
        if has_unsaved_work {
            // This leads to the same question as the window's own close button.
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
        !has_unsaved_work
    });
}
