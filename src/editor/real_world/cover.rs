//! Classifying land cover: examples are painted on the picture, and the rest is filled in from them.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{self, Color32, PointerButton, RichText, Stroke, Ui};
use glam::Vec2;

use super::job_slot::{TabHost, Work};
use super::sheet::{ImageResponse, Sheet};
use super::widgets::{main_button, pick};
use crate::compile::layer_color;
use crate::editor::desk::Desk;
use crate::editor::storage::picker::Paper;
use crate::editor::theme;
use crate::files;
use crate::landcover::classify::{self, Class, Features, Group, Labels, Lesson, Model, NONE, Options, Report};
use crate::landcover::{self, Place};

/// The strokes that can be taken back.
const MOST_UNDOS: usize = 12;

struct Outcome {
    model: Model,
    found: Labels,
    /// A saved model has none.
    report: Option<Report>,
    /// Where a saved model was read from.
    model_file: Option<PathBuf>,
}

/// Per-pixel features, kept so that classifying again with the same groups is quick.
#[derive(Clone)]
struct CachedFeatures {
    features: Arc<Features>,
    groups: Vec<Group>,
}

pub struct Cover {
    labels: Labels,
    /// Where the examples were loaded from.
    labels_file: Option<PathBuf>,
    earlier: Vec<Vec<u8>>,
    /// The class that is painted, or `NONE` to erase.
    class: u8,
    /// The brush's radius in points.
    radius: f32,
    /// Where the stroke has reached.
    last: Option<Vec2>,
    /// Counts the changes to the examples.
    version: u64,
    options: Options,
    features: Option<CachedFeatures>,
    outcome: Option<Arc<Outcome>>,
    opacity: f32,
}

impl Default for Cover {
    fn default() -> Self {
        let classes = (1..).zip(landcover::Cover::ALL).map(|(code, cover)| Class { code, name: cover.name().into() });
        let labels = Labels { classes: classes.collect(), cells: Vec::new() };
        Self {
            labels,
            labels_file: None,
            earlier: Vec::new(),
            class: 0,
            radius: 6.0,
            last: None,
            version: 0,
            options: Options::default(),
            features: None,
            outcome: None,
            opacity: 0.55,
        }
    }
}

/// The first six suit the classes that the dialog starts with.
fn color_of(class: u8) -> Color32 {
    theme::linear(layer_color([4, 1, 6, 2, 3, 7, 5, 8, 0][usize::from(class) % 9]))
}

impl Cover {
    pub fn take<D: TabHost<Self>>(
        &mut self,
        ctx: &egui::Context,
        work: &mut Work<D>,
        place: Arc<Place>,
        paper: Paper,
        path: PathBuf,
    ) {
        let labels_file = self.labels_file.clone();
        match (paper, self.outcome.clone()) {
            (Paper::Labels, _) => work.start(ctx, move |_| {
                let labels = Labels::read(&place, &path, None)?;
                Ok(|dialog: &mut D, _: &mut Desk| {
                    let tab = dialog.tab();
                    *tab = Self { labels, labels_file: Some(path), version: tab.version + 1, ..Self::default() };
                })
            }),
            (Paper::Model, _) => work.start(ctx, move |task| {
                let model = Model::open(&path)?;
                let found = model.apply(&place, &model.features_of(&place, task)?, task)?;
                Ok(|dialog: &mut D, _: &mut Desk| {
                    dialog.tab().outcome = Some(Outcome { model, found, report: None, model_file: Some(path) }.into())
                })
            }),
            (_, Some(outcome)) => work.start(ctx, move |task| {
                let mut place = Place::clone(&place);
                if let Some(file) = &labels_file {
                    place.add_input("the examples", file);
                }
                place.inputs.add("the model", &outcome.model_file);
                classify::check_outputs(&path, &place.inputs)?;
                let is_in_folder =
                    |file: &PathBuf| files::real_folder(files::folder_of(file)) == files::real_folder(&path);
                if !outcome.model_file.as_ref().is_some_and(is_in_folder) {
                    classify::write_model(&outcome.model, outcome.report.as_ref(), &path, &place.inputs, task)?;
                }
                let (project, _) = classify::write(&place, &outcome.found, &path, task)?;
                Ok(move |dialog: &mut D, desk: &mut Desk| dialog.open_project(desk, path.join(project)))
            }),
            (_, None) => {}
        }
    }

    pub fn picture(&mut self, ui: &mut Ui, sheet: &mut Sheet, place: &Place, side: f32) {
        self.labels.cells.resize(place.is_known.len(), NONE);
        let examples = &self.labels.cells;
        let found = self.outcome.as_ref().map(|it| &it.found.cells);
        let opacity = self.opacity;
        let colors = Vec::from_iter((0..=u8::MAX).map(color_of));
        let version = (self.version, self.outcome.as_ref().map(Arc::as_ptr), opacity.to_bits());
        let ImageResponse { response, pointer, pixels_per_point: scale } =
            sheet.ui(ui, side, place.size(), version, |pixel| {
                let over = |under: Color32, class: u8, share: f32| {
                    if class == NONE { under } else { under.lerp_to_gamma(colors[usize::from(class)], share) }
                };
                let image = if place.is_known[pixel] {
                    theme::linear(place.color_at(pixel).into())
                } else {
                    Color32::TRANSPARENT
                };
                over(over(image, found.map_or(NONE, |found| found[pixel]), opacity), examples[pixel], 0.85)
            });
        if let Some(at) = response.hover_pos() {
            ui.painter().circle_stroke(at, self.radius, Stroke::new(1.0, Color32::WHITE));
        }
        let is_painting =
            response.is_pointer_button_down_on() && ui.input(|input| input.pointer.button_down(PointerButton::Primary));
        let last = self.last;
        let pointer = pointer.filter(|_| is_painting);
        self.last = pointer;
        if let Some(to) = pointer.filter(|_| pointer != last) {
            if last.is_none() {
                self.earlier.push(self.labels.cells.clone());
            }
            self.earlier.drain(..self.earlier.len().saturating_sub(MOST_UNDOS));
            self.labels.paint(place.size()[0], [last.unwrap_or(to), to], (self.radius * scale).max(0.7), self.class);
            self.version += 1;
            ui.ctx().request_repaint();
        }
    }

    pub fn controls<D: TabHost<Self>>(&mut self, ui: &mut Ui, desk: &mut Desk, work: &mut Work<D>, place: &Arc<Place>) {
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
                .filter(|_| self.labels.classes.len() < NONE.into());
            if let Some(code) = code.filter(|_| ui.button("Add a class").clicked()) {
                self.class = self.labels.classes.len() as u8;
                self.labels.classes.push(Class { code, name: format!("class {code}") });
            }
            ui.selectable_value(&mut self.class, NONE, "Erase");
            if ui.add_enabled(!self.earlier.is_empty(), egui::Button::new("Undo stroke")).clicked() {
                self.labels.cells = self.earlier.pop().unwrap_or_default();
                self.version += 1;
            }
        });
        ui.add(egui::Slider::new(&mut self.radius, 1.0..=40.0).show_value(false).text("Brush"));
        ui.horizontal(|ui| {
            for (text, paper) in [("Load examples…", Paper::Labels), ("Apply a model…", Paper::Model)] {
                if ui.button(text).clicked() {
                    pick(desk, paper);
                }
            }
        });
        ui.collapsing("Features and checks", |ui| self.options(ui));
        if main_button(ui, "Classify", work.running.is_none()) {
            self.classify(ui.ctx(), work, place.clone());
        }
        let Some(outcome) = self.outcome.clone() else { return };
        ui.add(egui::Slider::new(&mut self.opacity, 0.0..=1.0).show_value(false).text("Overlay"));
        for (label, value) in outcome.report.iter().flat_map(Report::figures) {
            ui.label(RichText::new(format!("{label}: {value}")).small());
        }
        if main_button(ui, "Write the maps and the project…", work.running.is_none()) {
            pick(desk, Paper::CoverFolder);
        }
    }

    fn options(&mut self, ui: &mut Ui) {
        let Options { groups, trees, compares_svm, studies_groups, .. } = &mut self.options;
        ui.horizontal_wrapped(|ui| {
            let is_on = |group: &Group| {
                let mut is_on = groups.contains(group);
                ui.checkbox(&mut is_on, group.title());
                is_on
            };
            *groups = Group::ALL.into_iter().filter(is_on).collect();
        });
        ui.add(egui::Slider::new(trees, 1..=300).text("Trees"));
        ui.checkbox(compares_svm, "Compare with an SVM");
        ui.checkbox(studies_groups, "Find each group's worth");
    }

    fn classify<D: TabHost<Self>>(&self, ctx: &egui::Context, work: &mut Work<D>, place: Arc<Place>) {
        let labels = self.labels.clone();
        let options = self.options.clone();
        let known =
            self.features.clone().filter(|cached| cached.groups == options.groups).map(|cached| cached.features);
        work.start(ctx, move |task| {
            let features = known.map_or_else(|| Features::new(&place, &options.groups, task).map(Arc::new), Ok)?;
            let (model, report) =
                Lesson::new(&place, &features, &labels, options.samples)?.learn(&place, &options, task)?;
            let outcome =
                Outcome { found: model.apply(&place, &features, task)?, model, report: Some(report), model_file: None };
            Ok(|dialog: &mut D, _: &mut Desk| {
                dialog.tab().features = Some(CachedFeatures { features, groups: options.groups });
                dialog.tab().outcome = Some(outcome.into());
            })
        });
    }
}
