//! Asks for a path: through the system's dialog or, where there is none, by typing it.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use eframe::egui;

use crate::editor::{theme, type_ahead};
use crate::raster;

/// Nobody cancels a dialog this fast. rfd gives the same empty answer when it could not show one.
const TOO_QUICK: Duration = Duration::from_millis(400);

#[derive(Clone, Debug, PartialEq)]
pub enum Purpose {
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
    /// An elevation file, to build a project around.
    Start,
    Study(Paper),
}

/// What is read or written in taking a look from the real world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Paper {
    Height,
    Image,
    Mask,
    Labels,
    Model,
    FittedProject,
    CoverFolder,
    /// A project whose layers are taken.
    Look,
}

impl Purpose {
    fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a project",
            Self::SaveAs | Self::Study(Paper::FittedProject) => "Save the project as",
            Self::ExportFolder => "Choose the folder to export to",
            Self::Screenshot => "Save a screenshot",
            Self::Import(..) => "Choose a file to import",
            Self::Start | Self::Study(Paper::Height) => "Choose an elevation file",
            Self::Study(Paper::Image) => "Choose a satellite image",
            Self::Study(Paper::Mask) => "Choose a mask of what to leave out",
            Self::Study(Paper::Labels) => "Choose a raster or polygons of examples",
            Self::Study(Paper::Model) => "Choose a saved model",
            Self::Study(Paper::CoverFolder) => "Choose the folder to write to",
            Self::Study(Paper::Look) => "Choose the project whose layers to take",
            Self::Texture(..) => "Choose a texture",
            Self::TextureFolder(..) => "Choose the folder of a texture set",
        }
    }

    /// The extension of the file to be written, if one is.
    pub fn writes(&self) -> Option<&'static str> {
        match self {
            Self::SaveAs | Self::Study(Paper::FittedProject) => Some("ron"),
            Self::Screenshot => Some("png"),
            _ => None,
        }
    }
}

pub enum Answer {
    Chosen(PathBuf),
    Cancelled,
    /// Let the artist type it, starting from this. It may be a file that the dialog did not ask about replacing.
    Type(PathBuf),
}

/// Shows a dialog that starts at a path, without waiting for it.
pub type Dialog = Box<dyn Fn(&Purpose, PathBuf, Sender<Answer>, egui::Context)>;

pub fn system() -> Dialog {
    Box::new(|purpose, start, answer, ctx| {
        let (name, extensions) = match purpose {
            Purpose::Open | Purpose::SaveAs | Purpose::Study(Paper::FittedProject | Paper::Look) => {
                ("Orogen projects", &["ron"][..])
            }
            Purpose::ExportFolder | Purpose::Study(Paper::CoverFolder) => ("Folders", &["*"][..]),
            Purpose::Study(Paper::Labels) => ("Examples", &["tif", "tiff", "png", "geojson", "json"][..]),
            Purpose::Study(Paper::Model) => ("Models", &["json"][..]),
            Purpose::Screenshot => ("PNG pictures", &["png"][..]),
            Purpose::Import(..) | Purpose::Start | Purpose::Study(_) => {
                ("Elevation and imagery", &raster::import::EXTENSIONS[..])
            }
            Purpose::Texture(..) | Purpose::TextureFolder(..) => ("Pictures", &raster::scan::EXTENSIONS[..]),
        };
        let either_case: Vec<String> =
            extensions.iter().flat_map(|&extension| [extension.into(), extension.to_uppercase()]).collect();
        let dialog = rfd::AsyncFileDialog::new().set_title(purpose.title()).add_filter(name, &either_case);
        let extension = purpose.writes();
        let chosen: std::pin::Pin<Box<dyn Future<Output = _> + Send>> =
            match (extension, start.parent(), start.file_name()) {
                (Some(_), Some(folder), Some(name)) => {
                    Box::pin(dialog.set_directory(folder).set_file_name(name.to_string_lossy()).save_file())
                }
                _ if matches!(
                    purpose,
                    Purpose::TextureFolder(..) | Purpose::ExportFolder | Purpose::Study(Paper::CoverFolder)
                ) =>
                {
                    Box::pin(dialog.set_directory(&start).pick_folder())
                }
                _ => Box::pin(dialog.set_directory(&start).pick_file()),
            };
        let began = Instant::now();
        std::thread::spawn(move || {
            let reply = match pollster::block_on(chosen).map(PathBuf::from) {
                Some(path) => match completed(path.clone(), extension) {
                    whole if whole != path && whole.exists() => Answer::Type(whole),
                    whole => Answer::Chosen(whole),
                },
                None if began.elapsed() < TOO_QUICK => Answer::Type(start),
                None => Answer::Cancelled,
            };
            answer.send(reply).ok();
            ctx.request_repaint();
        });
    })
}

fn completed(path: PathBuf, extension: Option<&str>) -> PathBuf {
    extension.filter(|_| path.extension().is_none()).map_or(path.clone(), |extension| path.with_extension(extension))
}

pub struct Picker {
    dialog: Dialog,
    asking: Option<(Purpose, Receiver<Answer>)>,
    /// The text so far, when the path is being typed.
    typed: Option<String>,
    asked_at: Instant,
}

impl Picker {
    pub fn new(dialog: Dialog) -> Self {
        Self { dialog, asking: None, typed: None, asked_at: Instant::now() }
    }

    pub fn is_asking(&self) -> bool {
        self.asking.is_some()
    }

    pub fn ask(&mut self, ctx: &egui::Context, purpose: Purpose, start: PathBuf) {
        if self.asking.is_none() {
            let (sender, receiver) = channel();
            (self.dialog)(&purpose, start, sender, ctx.clone());
            self.asking = Some((purpose, receiver));
            self.asked_at = Instant::now();
        }
    }

    /// Gives the outcome, once: the path, or `None` if the artist cancelled.
    pub fn ui(&mut self, ctx: &egui::Context) -> Option<(Purpose, Option<PathBuf>)> {
        let (purpose, receiver) = self.asking.as_ref()?;
        let answer = match &mut self.typed {
            Some(text) => type_path(ctx, purpose, text)?,
            None => {
                let answer = receiver.try_recv().ok();
                // The field for typing the path is about to appear, or may yet.
                if answer.as_ref().map_or(self.asked_at.elapsed() < TOO_QUICK, |it| matches!(it, Answer::Type(_))) {
                    type_ahead::hold_keys(ctx);
                }
                answer?
            }
        };
        self.typed = None;
        let path = match answer {
            Answer::Chosen(path) => Some(path),
            Answer::Cancelled => None,
            Answer::Type(start) => {
                self.typed = Some(start.to_string_lossy().into());
                ctx.request_repaint();
                return None;
            }
        };
        self.asking.take().map(|(purpose, _)| (purpose, path))
    }
}

fn type_path(ctx: &egui::Context, purpose: &Purpose, text: &mut String) -> Option<Answer> {
    let modal = egui::Modal::new(egui::Id::new("path")).frame(theme::dialog_frame(ctx)).show(ctx, |ui| {
        ui.set_width(520.0);
        ui.heading(purpose.title());
        let label = ui.weak("Type its path.");
        let field = ui.add(egui::TextEdit::singleline(text).desired_width(f32::INFINITY)).labelled_by(label.id);
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        let path = completed(text.trim().trim_matches('"').into(), purpose.writes());
        // Replacing a file takes a click on a button that says so.
        let replaces = purpose.writes().is_some() && path.is_file();
        if replaces {
            ui.colored_label(theme::WARNING, "That file exists.");
        }
        let buttons = ui.horizontal(|ui| {
            (ui.button(if replaces { "Replace" } else { "OK" }).clicked(), ui.button("Cancel").clicked())
        });
        match buttons.inner {
            (_, true) => Some(Answer::Cancelled),
            (accepted, _) => (accepted || entered && !replaces).then_some(Answer::Chosen(path)),
        }
    });
    let dismissed = modal.should_close().then_some(Answer::Cancelled);
    modal.inner.or(dismissed)
}
