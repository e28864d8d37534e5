//! The Fit layers tab. It clusters the image's colours into surface types, and shows them on a histogram of hue and
//! saturation, where the artist can move them.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{self, Color32, ColorImage, Rect, RichText, Sense, Stroke, TextureHandle, Ui, pos2, vec2};
use glam::Vec3;

use super::image_view::ImageView;
use super::job_slot::{JobSlot, TabHost};
use super::widgets::{file_button, main_button, pick_path};
use crate::editor::file_picker::RealWorldFile;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::landcover::fit::{FitOptions, ImageAnalysis, SurfaceType, TYPE_LIMITS, nearest_centre};
use crate::landcover::{Lab, StudyArea};

/// The histogram's size in bins: hue across, and the square root of the saturation up.
const BINS: [usize; 2] = [120, 56];
/// The hue at the histogram's left edge, in degrees. It keeps reds and browns together.
const FIRST_HUE: f32 = 280.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Hash)]
enum FitDisplay {
    Image,
    Unshaded,
    #[default]
    Types,
}

/// The analysis of the image, with the settings that it was made from.
#[derive(Clone)]
struct CachedAnalysis {
    survey: Arc<ImageAnalysis>,
    options: FitOptions,
    mask: Option<PathBuf>,
}

#[derive(Default)]
pub struct FitLayersTab {
    options: FitOptions,
    mask: Option<PathBuf>,
    survey: Option<CachedAnalysis>,
    histogram: Option<TextureHandle>,
    types: Vec<SurfaceType>,
    display: FitDisplay,
}

fn place_on_histogram(color: Lab) -> egui::Vec2 {
    let hsv = color.hsv();
    vec2((hsv.x - FIRST_HUE).rem_euclid(360.0) / 360.0, 1.0 - hsv.y.max(0.0).sqrt())
}

fn color_on_histogram(at: egui::Vec2, value: f32) -> Lab {
    Lab::from_hsv(Vec3::new(FIRST_HUE + 360.0 * at.x, (1.0 - at.y).powi(2), value))
}

fn to_color32(linear: Vec3) -> Color32 {
    theme::from_linear_rgb(linear.into())
}

impl FitLayersTab {
    pub fn use_path<D: TabHost<Self>>(
        &mut self,
        ctx: &egui::Context,
        job: &mut JobSlot<D>,
        file_kind: RealWorldFile,
        path: PathBuf,
    ) {
        match self.survey.clone().filter(|_| file_kind == RealWorldFile::FittedProject) {
            Some(CachedAnalysis { survey, .. }) => {
                let types = self.types.clone();
                job.start(ctx, move |task| {
                    survey.write_project(&types, &path, task)?;
                    Ok(|dialog: &mut D, state: &mut EditorState| dialog.open_project(state, path))
                });
            }
            None => {
                self.mask = Some(path);
                job.failure = None;
            }
        }
    }

    fn centres(&self) -> Vec<Lab> {
        self.types.iter().map(|it| it.centre).collect()
    }

    pub fn picture(&self, ui: &mut Ui, image_view: &mut ImageView, place: &StudyArea, side: f32) {
        let survey = self.survey.as_ref().map(|cached| &cached.survey);
        let centres = self.centres();
        let colors = Vec::from_iter(self.types.iter().map(|it| to_color32(it.color.linear())));
        let version = (
            survey.map(Arc::as_ptr),
            self.display,
            Vec::from_iter(centres.iter().map(|it| it.0.to_array().map(f32::to_bits))),
            &colors,
        );
        let showing = self.display;
        image_view.ui(ui, side, place.size(), version, |pixel| {
            match (survey.map(|it| Vec3::from(it.albedo.each_ref().map(|channel| channel.cells()[pixel]))), showing) {
                _ if !place.has_data[pixel] => Color32::TRANSPARENT,
                (Some(albedo), FitDisplay::Types) => colors[nearest_centre(&centres, Lab::from_linear(albedo))],
                (Some(albedo), FitDisplay::Unshaded) => to_color32(albedo),
                _ => to_color32(place.color_at(pixel)),
            }
        });
    }

    pub fn controls<D: TabHost<Self>>(
        &mut self,
        ui: &mut Ui,
        state: &mut EditorState,
        job: &mut JobSlot<D>,
        place: &Arc<StudyArea>,
    ) {
        let before = (self.options.clone(), self.mask.clone());
        ui.horizontal(|ui| {
            ui.weak("Show");
            for it in [FitDisplay::Image, FitDisplay::Unshaded, FitDisplay::Types] {
                ui.selectable_value(&mut self.display, it, format!("{it:?}"));
            }
        });
        ui.checkbox(&mut self.options.keeps_shading, "Keep the sun's shading");
        ui.horizontal(|ui| {
            let mut has_line = self.options.snow_line.is_some();
            ui.checkbox(&mut has_line, "White is cloud below");
            let mut line = self.options.snow_line.unwrap_or(2500.0);
            ui.add_enabled(has_line, egui::DragValue::new(&mut line).speed(10.0).suffix(" m"));
            self.options.snow_line = has_line.then_some(line);
        });
        ui.horizontal(|ui| {
            file_button(ui, state, "Leave out", RealWorldFile::Mask, self.mask.as_deref());
            self.mask.take_if(|_| ui.small_button("Remove").clicked());
        });
        if before != (self.options.clone(), self.mask.clone()) {
            job.failure = None;
        }
        let is_fresh =
            self.survey.as_ref().is_some_and(|cached| cached.options == self.options && cached.mask == self.mask);
        if !is_fresh && job.is_idle() {
            self.survey(ui.ctx(), job, place.clone());
        }
        let Some(CachedAnalysis { survey, .. }) = self.survey.clone() else { return };

        ui.add_space(4.0);
        ui.label(RichText::new("Hue and saturation. Drag a type to move it.").small().weak());
        self.histogram(ui, &survey);
        ui.horizontal(|ui| {
            let mut count = self.types.len();
            ui.weak(format!("{count} types"));
            count -= usize::from(ui.add_enabled(count > TYPE_LIMITS[0], egui::Button::new("Fewer")).clicked());
            count += usize::from(ui.add_enabled(count < TYPE_LIMITS[1], egui::Button::new("More")).clicked());
            if count != self.types.len() && is_fresh {
                let survey = survey.clone();
                job.start(ui.ctx(), move |_| {
                    let types = survey.types(&survey.centres(Some(count)));
                    Ok(|dialog: &mut D, _: &mut EditorState| dialog.tab().types = types)
                });
            }
        });
        for it in &mut self.types {
            ui.horizontal(|ui| {
                let (swatch, _) = ui.allocate_exact_size(vec2(26.0, 16.0), Sense::hover());
                ui.painter().rect_filled(swatch, 3.0, to_color32(it.color.linear()));
                ui.add(egui::TextEdit::singleline(&mut it.name).desired_width(170.0));
                ui.weak(format!("{:.0}%", 100.0 * it.share));
            });
        }
        ui.add_space(4.0);
        if main_button(ui, "Make the project…", is_fresh && job.running.is_none()) {
            pick_path(state, RealWorldFile::FittedProject);
        }
    }

    fn survey<D: TabHost<Self>>(&self, ctx: &egui::Context, job: &mut JobSlot<D>, place: Arc<StudyArea>) {
        let options = self.options.clone();
        let mask = self.mask.clone();
        job.start(ctx, move |task| {
            let survey = ImageAnalysis::new(StudyArea::clone(&place), mask.as_deref(), &options, task)?;
            let types = survey.types(&survey.centres(None));
            Ok(|dialog: &mut D, _: &mut EditorState| {
                dialog.tab().survey = Some(CachedAnalysis { survey: survey.into(), options, mask });
                dialog.tab().types = types;
                dialog.tab().histogram = None;
            })
        });
    }

    fn histogram(&mut self, ui: &mut Ui, survey: &ImageAnalysis) {
        let texture = self.histogram.get_or_insert_with(|| {
            let last = vec2(BINS[0] as f32 - 1.0, BINS[1] as f32 - 1.0);
            let mut counts = vec![0.0f32; BINS[0] * BINS[1]];
            for at in survey.colors().map(|color| (place_on_histogram(color) * last).round().min(last)) {
                counts[at.y as usize * BINS[0] + at.x as usize] += 1.0;
            }
            let most = counts.iter().copied().fold(1.0, f32::max).ln_1p();
            let bin = |(index, count): (usize, &f32)| {
                to_color32(
                    color_on_histogram(
                        vec2((index % BINS[0]) as f32, (index / BINS[0]) as f32) / last,
                        0.13 + 0.87 * count.ln_1p() / most,
                    )
                    .linear(),
                )
            };
            ui.ctx().load_texture(
                "hues",
                ColorImage::new(BINS, counts.iter().enumerate().map(bin).collect()),
                egui::TextureOptions::LINEAR,
            )
        });
        let (rect, _) = ui.allocate_exact_size(vec2(300.0, 140.0), Sense::hover());
        ui.painter().image(texture.id(), rect, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
        let mut was_dropped = false;
        for (index, it) in self.types.iter_mut().enumerate() {
            let middle = rect.min + place_on_histogram(it.centre) * rect.size();
            let handle = ui
                .interact(Rect::from_center_size(middle, vec2(16.0, 16.0)), ui.id().with(index), Sense::drag())
                .on_hover_text(&it.name);
            handle.widget_info(|| {
                egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("Type {}", index + 1))
            });
            if let Some(pointer) = handle.interact_pointer_pos().filter(|_| handle.drag_delta() != egui::Vec2::ZERO) {
                it.centre = color_on_histogram(
                    ((rect.clamp(pointer) - rect.min) / rect.size()).min(vec2(0.999, 0.98)),
                    it.centre.hsv().z,
                );
            }
            was_dropped |= handle.drag_stopped();
            ui.painter().circle(
                middle,
                6.0,
                to_color32(it.centre.linear()),
                Stroke::new(1.5, if handle.hovered() { theme::ACCENT } else { Color32::WHITE }),
            );
        }
        if was_dropped {
            let renewed = survey.types(&self.centres());
            for (it, new) in self.types.iter_mut().zip(renewed) {
                *it = SurfaceType { name: std::mem::take(&mut it.name), ..new };
            }
        }
    }
}
