//! The Classify land cover tab. The artist paints examples of each class on the image, and a random forest trained on
//! them labels every other pixel.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{self, Color32, PointerButton, RichText, Stroke, Ui};
use glam::Vec2;

use super::image_view::{ImageResponse, ImageView};
use super::job_slot::{JobSlot, TabHost};
use super::widgets::{main_button, pick_path};
use crate::compile::layer_color;
use crate::editor::file_picker::RealWorldFile;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::files;
use crate::landcover::classify::{
    self, AccuracyReport, ClassifierModel, ClassifyOptions, FeatureGroup, FeatureStack, LabelMap, LandCoverClass,
    TrainingSet, UNLABELLED,
};
use crate::landcover::{self, StudyArea};

/// The strokes that can be taken back.
const MAX_UNDOS: usize = 12;

struct CoverResult {
    model: ClassifierModel,
    found: LabelMap,
    /// The accuracy of a model that was just trained. A saved model has none.
    report: Option<AccuracyReport>,
    /// Where a saved model was read from.
    model_file: Option<PathBuf>,
}

/// Per-pixel features, kept so that classifying again with the same groups is quick.
#[derive(Clone)]
struct CachedFeatures {
    features: Arc<FeatureStack>,
    groups: Vec<FeatureGroup>,
}

pub struct LandCoverTab {
    labels: LabelMap,
    /// Where the examples were loaded from.
    labels_file: Option<PathBuf>,
    undo_stack: Vec<Vec<u8>>,
    /// The class that is painted, or `NONE` to erase.
    class: u8,
    /// The brush's radius in points.
    radius: f32,
    /// Where the stroke has reached.
    last_pointer: Option<Vec2>,
    /// Counts the changes to the examples.
    version: u64,
    options: ClassifyOptions,
    features: Option<CachedFeatures>,
    outcome: Option<Arc<CoverResult>>,
    opacity: f32,
}

impl Default for LandCoverTab {
    fn default() -> Self {
        let classes = (1..)
            .zip(landcover::CoverType::ALL)
            .map(|(code, cover)| LandCoverClass { code, name: cover.name().into() });
        let labels = LabelMap { classes: classes.collect(), cells: Vec::new() };
        Self {
            labels,
            labels_file: None,
            undo_stack: Vec::new(),
            class: 0,
            radius: 6.0,
            last_pointer: None,
            version: 0,
            options: ClassifyOptions::default(),
            features: None,
            outcome: None,
            opacity: 0.55,
        }
    }
}

/// A class's colour. The first six suit the classes that the dialog starts with.
fn color_of(class: u8) -> Color32 {
    theme::from_linear_rgb(layer_color([4, 1, 6, 2, 3, 7, 5, 8, 0][usize::from(class) % 9]))
}

impl LandCoverTab {
    pub fn use_path<D: TabHost<Self>>(
        &mut self,
        ctx: &egui::Context,
        job: &mut JobSlot<D>,
        place: Arc<StudyArea>,
        file_kind: RealWorldFile,
        path: PathBuf,
    ) {
        let labels_file = self.labels_file.clone();
        match (file_kind, self.outcome.clone()) {
            (RealWorldFile::Labels, _) => job.start(ctx, move |_| {
                let labels = LabelMap::read(&place, &path, None)?;
                Ok(|dialog: &mut D, _: &mut EditorState| {
                    let tab = dialog.tab();
                    *tab = Self { labels, labels_file: Some(path), version: tab.version + 1, ..Self::default() };
                })
            }),
            (RealWorldFile::Model, _) => job.start(ctx, move |task| {
                let model = ClassifierModel::open(&path)?;
                let found = model.apply(&place, &model.features_of(&place, task)?, task)?;
                Ok(|dialog: &mut D, _: &mut EditorState| {
                    dialog.tab().outcome =
                        Some(CoverResult { model, found, report: None, model_file: Some(path) }.into())
                })
            }),
            (_, Some(outcome)) => job.start(ctx, move |task| {
                let mut place = StudyArea::clone(&place);
                if let Some(file) = &labels_file {
                    place.add_input("the examples", file);
                }
                place.inputs.add("the model", &outcome.model_file);
                classify::check_outputs(&path, &place.inputs)?;
                let is_in_folder =
                    |file: &PathBuf| files::canonical_folder(files::folder_of(file)) == files::canonical_folder(&path);
                if !outcome.model_file.as_ref().is_some_and(is_in_folder) {
                    classify::write_model(&outcome.model, outcome.report.as_ref(), &path, &place.inputs, task)?;
                }
                let (project, _) = classify::write(&place, &outcome.found, &path, task)?;
                Ok(move |dialog: &mut D, state: &mut EditorState| dialog.open_project(state, path.join(project)))
            }),
            (_, None) => {}
        }
    }

    pub fn picture(&mut self, ui: &mut Ui, image_view: &mut ImageView, place: &StudyArea, side: f32) {
        self.labels.cells.resize(place.has_data.len(), UNLABELLED);
        let examples = &self.labels.cells;
        let found = self.outcome.as_ref().map(|it| &it.found.cells);
        let opacity = self.opacity;
        let colors = Vec::from_iter((0..=u8::MAX).map(color_of));
        let version = (self.version, self.outcome.as_ref().map(Arc::as_ptr), opacity.to_bits());
        let ImageResponse { response, pointer, pixels_per_point: scale } =
            image_view.ui(ui, side, place.size(), version, |pixel| {
                let over = |under: Color32, class: u8, share: f32| {
                    if class == UNLABELLED { under } else { under.lerp_to_gamma(colors[usize::from(class)], share) }
                };
                let image = if place.has_data[pixel] {
                    theme::from_linear_rgb(place.color_at(pixel).into())
                } else {
                    Color32::TRANSPARENT
                };
                over(over(image, found.map_or(UNLABELLED, |found| found[pixel]), opacity), examples[pixel], 0.85)
            });
        if let Some(at) = response.hover_pos() {
            ui.painter().circle_stroke(at, self.radius, Stroke::new(1.0, Color32::WHITE));
        }
        let is_painting =
            response.is_pointer_button_down_on() && ui.input(|input| input.pointer.button_down(PointerButton::Primary));
        let last = self.last_pointer;
        let pointer = pointer.filter(|_| is_painting);
        self.last_pointer = pointer;
        if let Some(to) = pointer.filter(|_| pointer != last) {
            if last.is_none() {
                self.undo_stack.push(self.labels.cells.clone());
            }
            self.undo_stack.drain(..self.undo_stack.len().saturating_sub(MAX_UNDOS));
            self.labels.paint(place.size()[0], [last.unwrap_or(to), to], (self.radius * scale).max(0.7), self.class);
            self.version += 1;
            ui.ctx().request_repaint();
        }
    }

    pub fn controls<D: TabHost<Self>>(
        &mut self,
        ui: &mut Ui,
        state: &mut EditorState,
        job: &mut JobSlot<D>,
        place: &Arc<StudyArea>,
    ) {
        ui.label(
            RichText::new("Paint a few examples of each class. Scroll to zoom, and right-drag to move.").small().weak(),
        );
        for (index, class) in (0..).zip(&mut self.labels.classes) {
            ui.horizontal(|ui| {
                let stroke = Stroke::new(2.0, if self.class == index { Color32::WHITE } else { Color32::TRANSPARENT });
                let swatch =
                    ui.add(egui::Button::new("").fill(color_of(index)).stroke(stroke).min_size(egui::vec2(34.0, 18.0)));
                swatch.widget_info(|| {
                    egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("Paint {}", class.name))
                });
                if swatch.clicked()
                    | ui.add(egui::TextEdit::singleline(&mut class.name).desired_width(170.0)).gained_focus()
                {
                    self.class = index;
                }
            });
        }
        ui.horizontal(|ui| {
            let code = self
                .labels
                .classes
                .iter()
                .map(|class| class.code)
                .max()
                .unwrap_or(0)
                .checked_add(1)
                .filter(|_| self.labels.classes.len() < UNLABELLED.into());
            if let Some(code) = code.filter(|_| ui.button("Add a class").clicked()) {
                self.class = self.labels.classes.len() as u8;
                self.labels.classes.push(LandCoverClass { code, name: format!("class {code}") });
            }
            ui.selectable_value(&mut self.class, UNLABELLED, "Erase");
            if ui.add_enabled(!self.undo_stack.is_empty(), egui::Button::new("Undo stroke")).clicked() {
                self.labels.cells = self.undo_stack.pop().unwrap_or_default();
                self.version += 1;
            }
        });
        ui.add(egui::Slider::new(&mut self.radius, 1.0..=40.0).show_value(false).text("Brush"));
        ui.horizontal(|ui| {
            for (text, file_kind) in
                [("Load examples…", RealWorldFile::Labels), ("Apply a model…", RealWorldFile::Model)]
            {
                if ui.button(text).clicked() {
                    pick_path(state, file_kind);
                }
            }
        });
        ui.collapsing("Features and checks", |ui| self.options(ui));
        if main_button(ui, "Classify", job.running.is_none()) {
            self.classify(ui.ctx(), job, place.clone());
        }
        let Some(outcome) = self.outcome.clone() else { return };
        ui.add(egui::Slider::new(&mut self.opacity, 0.0..=1.0).show_value(false).text("Overlay"));
        for (label, value) in outcome.report.iter().flat_map(AccuracyReport::figures) {
            ui.label(RichText::new(format!("{label}: {value}")).small());
        }
        if main_button(ui, "Write the maps and the project…", job.running.is_none()) {
            pick_path(state, RealWorldFile::CoverFolder);
        }
    }

    fn options(&mut self, ui: &mut Ui) {
        let ClassifyOptions { groups, trees, compares_svm, studies_groups, .. } = &mut self.options;
        ui.horizontal_wrapped(|ui| {
            let is_on = |group: &FeatureGroup| {
                let mut is_on = groups.contains(group);
                ui.checkbox(&mut is_on, group.title());
                is_on
            };
            *groups = FeatureGroup::ALL.into_iter().filter(is_on).collect();
        });
        ui.add(egui::Slider::new(trees, 1..=300).text("Trees"));
        ui.checkbox(compares_svm, "Compare with an SVM");
        ui.checkbox(studies_groups, "Find each group's worth");
    }

    fn classify<D: TabHost<Self>>(&self, ctx: &egui::Context, job: &mut JobSlot<D>, place: Arc<StudyArea>) {
        let labels = self.labels.clone();
        let options = self.options.clone();
        let known =
            self.features.clone().filter(|cached| cached.groups == options.groups).map(|cached| cached.features);
        job.start(ctx, move |task| {
            let features = known.map_or_else(|| FeatureStack::new(&place, &options.groups, task).map(Arc::new), Ok)?;
            let (model, report) = TrainingSet::new(&place, &features, &labels, options.samples)?
                .train_and_validate(&place, &options, task)?;
            let outcome = CoverResult {
                found: model.apply(&place, &features, task)?,
                model,
                report: Some(report),
                model_file: None,
            };
            Ok(|dialog: &mut D, _: &mut EditorState| {
                dialog.tab().features = Some(CachedFeatures { features, groups: options.groups });
                dialog.tab().outcome = Some(outcome.into());
            })
        });
    }
}
