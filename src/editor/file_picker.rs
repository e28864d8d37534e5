//! Asks for a path without blocking the UI: through the system's file dialog or, where there is none, in a text field.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use eframe::egui;

use super::{theme, type_ahead};
use crate::raster;

/// Nobody cancels a dialog this fast. rfd gives the same empty answer when it could not show one.
const MIN_CANCEL_TIME: Duration = Duration::from_millis(400);

#[derive(Clone, Debug, PartialEq)]
pub enum PathPurpose {
    Open,
    SaveAs,
    ExportFolder,
    Screenshot,
    /// A raster, for this node and input.
    Import(String, String),
    /// A picture, or any one of a scanned set, for this node and input.
    Texture(String, String),
    /// The folder of a scanned set, for this node and input.
    TextureFolder(String, String),
    /// A photograph to take colours from, for the ramp at this node and input.
    RampPhoto(String, String),
    /// A project whose look is taken.
    Look,
    /// A picture to trace over, for a new node.
    ReferenceImage,
    /// An elevation file, to build a project around.
    NewFromElevation,
    RealWorld(RealWorldFile),
}

/// A file or folder that the real-world dialog reads or writes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RealWorldFile {
    Height,
    Image,
    Mask,
    Labels,
    Model,
    FittedProject,
    CoverFolder,
}

impl PathPurpose {
    fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a project",
            Self::SaveAs | Self::RealWorld(RealWorldFile::FittedProject) => "Save the project as",
            Self::ExportFolder => "Choose the folder to export to",
            Self::Screenshot => "Save a screenshot",
            Self::Import(..) => "Choose a file to import",
            Self::NewFromElevation | Self::RealWorld(RealWorldFile::Height) => "Choose an elevation file",
            Self::RealWorld(RealWorldFile::Image) => "Choose a satellite image",
            Self::RealWorld(RealWorldFile::Mask) => "Choose a mask of what to leave out",
            Self::RealWorld(RealWorldFile::Labels) => "Choose a raster or polygons of examples",
            Self::RealWorld(RealWorldFile::Model) => "Choose a saved model",
            Self::RealWorld(RealWorldFile::CoverFolder) => "Choose the folder to write to",
            Self::Look => "Choose the project whose look to take",
            Self::RampPhoto(..) => "Choose a photograph to take colours from",
            Self::ReferenceImage => "Choose a sketch or a map to trace over",
            Self::Texture(..) => "Choose a texture",
            Self::TextureFolder(..) => "Choose the folder of a texture set",
        }
    }

    /// The extension of the file to be written, if one is.
    pub fn save_extension(&self) -> Option<&'static str> {
        match self {
            Self::SaveAs | Self::RealWorld(RealWorldFile::FittedProject) => Some("ron"),
            Self::Screenshot => Some("png"),
            _ => None,
        }
    }
}

pub enum PickerReply {
    Chosen(PathBuf),
    Cancelled,
    /// Let the artist type it, starting from this. It may be a file that the dialog did not ask about replacing.
    Type(PathBuf),
}

/// Shows a dialog that starts at a path, without waiting for it.
pub type ShowFileDialog = Box<dyn Fn(&PathPurpose, PathBuf, Sender<PickerReply>, egui::Context)>;

pub fn system_dialog() -> ShowFileDialog {
    Box::new(|purpose, start, answer, ctx| {
        let (name, extensions) = match purpose {
            PathPurpose::Open
            | PathPurpose::SaveAs
            | PathPurpose::Look
            | PathPurpose::RealWorld(RealWorldFile::FittedProject) => ("Orogen projects", &["ron"][..]),
            PathPurpose::ExportFolder | PathPurpose::RealWorld(RealWorldFile::CoverFolder) => ("Folders", &["*"][..]),
            PathPurpose::RealWorld(RealWorldFile::Labels) => {
                ("Examples", &["tif", "tiff", "png", "geojson", "json"][..])
            }
            PathPurpose::RealWorld(RealWorldFile::Model) => ("Models", &["json"][..]),
            PathPurpose::Screenshot => ("PNG pictures", &["png"][..]),
            PathPurpose::Import(..) | PathPurpose::NewFromElevation | PathPurpose::RealWorld(_) => {
                ("Elevation and imagery", &raster::import::EXTENSIONS[..])
            }
            PathPurpose::Texture(..)
            | PathPurpose::TextureFolder(..)
            | PathPurpose::RampPhoto(..)
            | PathPurpose::ReferenceImage => ("Pictures", &raster::scan::EXTENSIONS[..]),
        };
        let either_case: Vec<String> =
            extensions.iter().flat_map(|&extension| [extension.into(), extension.to_uppercase()]).collect();
        let dialog = rfd::AsyncFileDialog::new().set_title(purpose.title()).add_filter(name, &either_case);
        let extension = purpose.save_extension();
        let chosen: std::pin::Pin<Box<dyn Future<Output = _> + Send>> =
            match (extension, start.parent(), start.file_name()) {
                (Some(_), Some(folder), Some(name)) => {
                    Box::pin(dialog.set_directory(folder).set_file_name(name.to_string_lossy()).save_file())
                }
                _ if matches!(
                    purpose,
                    PathPurpose::TextureFolder(..)
                        | PathPurpose::ExportFolder
                        | PathPurpose::RealWorld(RealWorldFile::CoverFolder)
                ) =>
                {
                    Box::pin(dialog.set_directory(&start).pick_folder())
                }
                _ => Box::pin(dialog.set_directory(&start).pick_file()),
            };
        let began = Instant::now();
        std::thread::spawn(move || {
            let reply = match pollster::block_on(chosen).map(PathBuf::from) {
                Some(path) => match with_default_extension(path.clone(), extension) {
                    whole if whole != path && whole.exists() => PickerReply::Type(whole),
                    whole => PickerReply::Chosen(whole),
                },
                None if began.elapsed() < MIN_CANCEL_TIME => PickerReply::Type(start),
                None => PickerReply::Cancelled,
            };
            answer.send(reply).ok();
            ctx.request_repaint();
        });
    })
}

fn with_default_extension(path: PathBuf, extension: Option<&str>) -> PathBuf {
    extension.filter(|_| path.extension().is_none()).map_or(path.clone(), |extension| path.with_extension(extension))
}

pub struct FilePicker {
    dialog: ShowFileDialog,
    asking: Option<(PathPurpose, Receiver<PickerReply>)>,
    /// The text so far, when the path is being typed.
    typed: Option<String>,
    asked_at: Instant,
}

impl FilePicker {
    pub fn new(dialog: ShowFileDialog) -> Self {
        Self { dialog, asking: None, typed: None, asked_at: Instant::now() }
    }

    pub fn is_asking(&self) -> bool {
        self.asking.is_some()
    }

    pub fn ask(&mut self, ctx: &egui::Context, purpose: PathPurpose, start: PathBuf) {
        if self.asking.is_none() {
            let (sender, receiver) = channel();
            (self.dialog)(&purpose, start, sender, ctx.clone());
            self.asking = Some((purpose, receiver));
            self.asked_at = Instant::now();
        }
    }

    /// Returns the purpose and the path once, when the artist has answered. The path is `None` if they cancelled.
    pub fn ui(&mut self, ctx: &egui::Context) -> Option<(PathPurpose, Option<PathBuf>)> {
        let (purpose, receiver) = self.asking.as_ref()?;
        let answer = match &mut self.typed {
            Some(text) => type_path(ctx, purpose, text)?,
            None => {
                let answer = receiver.try_recv().ok();
                // The field for typing the path is about to appear, or may yet.
                if answer
                    .as_ref()
                    .map_or(self.asked_at.elapsed() < MIN_CANCEL_TIME, |it| matches!(it, PickerReply::Type(_)))
                {
                    type_ahead::hold_keys(ctx);
                }
                answer?
            }
        };
        self.typed = None;
        let path = match answer {
            PickerReply::Chosen(path) => Some(path),
            PickerReply::Cancelled => None,
            PickerReply::Type(start) => {
                self.typed = Some(start.to_string_lossy().into());
                ctx.request_repaint();
                return None;
            }
        };
        self.asking.take().map(|(purpose, _)| (purpose, path))
    }
}

fn type_path(ctx: &egui::Context, purpose: &PathPurpose, text: &mut String) -> Option<PickerReply> {
    let modal = egui::Modal::new(egui::Id::new("path")).frame(theme::dialog_frame(ctx)).show(ctx, |ui| {
        ui.set_width(520.0);
        ui.heading(purpose.title());
        let label = ui.weak("Type its path.");
        let field = ui.add(egui::TextEdit::singleline(text).desired_width(f32::INFINITY)).labelled_by(label.id);
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        let path = with_default_extension(text.trim().trim_matches('"').into(), purpose.save_extension());
        // Replacing a file takes a click on a button that says so.
        let replaces = purpose.save_extension().is_some() && path.is_file();
        if replaces {
            ui.colored_label(theme::WARNING, "That file exists.");
        }
        let buttons = ui.horizontal(|ui| {
            (ui.button(if replaces { "Replace" } else { "OK" }).clicked(), ui.button("Cancel").clicked())
        });
        match buttons.inner {
            (_, true) => Some(PickerReply::Cancelled),
            (accepted, _) => (accepted || entered && !replaces).then_some(PickerReply::Chosen(path)),
        }
    });
    let dismissed = modal.should_close().then_some(PickerReply::Cancelled);
    modal.inner.or(dismissed)
}
