//! Shows small pictures of variants of the project, which a background job renders one after another.
//!
//! Pictures are kept by the text of what they show. So choosing a variant, which changes the project but not the set of
//! variants, renders nothing again.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use eframe::egui::{self, Align2, ColorImage, FontId, Response, Sense, TextureHandle, TextureOptions, vec2};
use eframe::egui::{WidgetInfo, WidgetType};

use crate::cache::ContentKey;
use crate::document::{Camera, Document};
use crate::editor::session::OpenGraph;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::workers::BackgroundJob;
use crate::render::Preset;
use crate::{Engine, Shot};

pub const TILE: egui::Vec2 = vec2(204.0, 115.0);

type TilePicture = Result<TextureHandle, String>;
type DrawnTile = (ContentKey, TilePicture);

#[derive(Default)]
pub struct Gallery {
    /// The state of the project, and of the tab, that the variants were made for.
    made_for: Option<(Arc<OpenGraph>, ContentKey)>,
    keys: Vec<ContentKey>,
    /// All the variants are seen from where the camera was when the gallery opened.
    camera: Option<Camera>,
    pictures: HashMap<ContentKey, TilePicture>,
    job: Option<(BackgroundJob<()>, Receiver<DrawnTile>)>,
}

impl Gallery {
    /// Makes the variants again if the project or `settings` have changed, and renders those that are new. `variants` is
    /// given the project without its snapshots, and with the camera to use.
    pub fn update(
        &mut self,
        ctx: &egui::Context,
        state: &EditorState,
        settings: impl std::hash::Hash,
        variants: impl FnOnce(Document) -> Vec<Document>,
    ) {
        if let Some((job, pictures)) = &mut self.job {
            let outcome = job.receive();
            self.pictures.extend(pictures.try_iter());
            if let Some(outcome) = outcome {
                if let Err(error) = outcome {
                    self.keys.iter().for_each(|&key| _ = self.pictures.entry(key).or_insert(Err(error.to_string())));
                }
                self.job = None;
            }
        }
        let open_graph = state.session.open_graph();
        let settings = ContentKey::of((settings, state.paused.is_some()));
        let is_current =
            |(graph, known): &(Arc<OpenGraph>, ContentKey)| Arc::ptr_eq(graph, open_graph) && *known == settings;
        let is_dragging = ctx.input(|input| input.pointer.any_down());
        if self.made_for.as_ref().is_some_and(|made_for| is_current(made_for) || is_dragging) {
            return;
        }
        self.made_for = Some((open_graph.clone(), settings));
        self.camera = self.camera.or(state.session.camera);
        let mut base = Document { camera: self.camera, ..state.session.document().snapshot() };
        base.graph.change_each(|_, _| true, |node| node.at = None);
        let variants = variants(base);
        let keys = Vec::from_iter(variants.iter().map(|variant| ContentKey::of(variant.to_string())));
        if keys == self.keys && self.job.is_some() && state.paused.is_none() {
            return;
        }
        self.cancel();
        self.pictures.retain(|key, _| keys.contains(key));
        let missing = keys.iter().copied().zip(variants).filter(|(key, _)| !self.pictures.contains_key(key));
        let missing =
            Vec::from_iter(missing.map(|(key, variant)| (key, state.session.project().with_document(variant))));
        self.keys = keys;
        if missing.is_empty() || state.paused.is_some() {
            return;
        }
        let (sender, pictures) = channel();
        let products = state.products.clone();
        let size = <[f32; 2]>::from(TILE * ctx.pixels_per_point()).map(|side| side as u32);
        let window = ctx.clone();
        let job = BackgroundJob::start(ctx, move |task| {
            let mut engine = Engine::with_shared_cache(products, task.clone())?;
            for (key, project) in missing {
                let picture = engine.shoot(&project, &Shot { quality: Some(Preset::Low), ..Shot::new(size) });
                let picture = picture.map_err(|error| error.to_string()).map(|picture| {
                    let image = ColorImage::from_rgba_unmultiplied(
                        size.map(|side| side as usize),
                        picture.pixels.as_flattened(),
                    );
                    window.load_texture("variant", image, TextureOptions::LINEAR)
                });
                if sender.send((key, picture)).is_err() {
                    break;
                }
                window.request_repaint();
            }
            Ok(())
        });
        self.job = Some((job, pictures));
    }

    fn cancel(&mut self) {
        if let Some((mut job, _)) = self.job.take() {
            job.cancel();
        }
    }

    /// Shows the variant of this index.
    pub fn tile(&self, ui: &mut egui::Ui, index: usize, title: &str, is_chosen: bool) -> Response {
        let picture = self.keys.get(index).and_then(|key| self.pictures.get(key));
        let response = tile(ui, picture.and_then(|picture| picture.as_ref().ok()), title, is_chosen);
        let note = match picture {
            Some(Ok(_)) => return response,
            Some(Err(_)) => "No picture",
            None => "Drawing…",
        };
        ui.painter().text(
            response.rect.min + TILE / 2.0,
            Align2::CENTER_CENTER,
            note,
            FontId::proportional(12.0),
            theme::DIM,
        );
        if let Some(Err(reason)) = picture { response.on_hover_text(reason) } else { response }
    }

    /// How many of the variants have their pictures.
    #[cfg(test)]
    pub fn drawn(&self) -> usize {
        self.pictures.values().filter(|picture| picture.is_ok()).count()
    }
}

impl Drop for Gallery {
    fn drop(&mut self) {
        self.cancel();
    }
}

/// A picture to click on, with a title below it.
pub fn tile(ui: &mut egui::Ui, texture: Option<&TextureHandle>, title: &str, is_chosen: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(TILE + vec2(0.0, 19.0), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, title));
    let frame = egui::Rect::from_min_size(rect.min, TILE);
    ui.painter().rect_filled(frame, 4.0, theme::BACKDROP);
    if let Some(texture) = texture {
        egui::Image::new((texture.id(), TILE)).corner_radius(4).paint_at(ui, frame);
    }
    if is_chosen || response.hovered() {
        let color = if is_chosen { theme::ACCENT } else { theme::TEXT };
        ui.painter().rect_stroke(frame, 4.0, (2.0, color), egui::StrokeKind::Inside);
    }
    ui.painter_at(rect).text(rect.left_bottom(), Align2::LEFT_BOTTOM, title, FontId::proportional(12.5), theme::TEXT);
    response.on_hover_cursor(egui::CursorIcon::PointingHand)
}

/// Lays tiles out in rows that wrap and scroll.
pub fn grid(ui: &mut egui::Ui, tiles: impl FnOnce(&mut egui::Ui)) {
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| ui.horizontal_wrapped(tiles));
}
