//! Compares a snapshot with the project: the snapshot is drawn from the same camera, to the left of a line that can be
//! dragged.

use std::sync::Arc;

use eframe::egui::{self, Align2, Color32, Pos2, Rect, Sense, Stroke, WidgetInfo, WidgetType, pos2, vec2};

use super::overlay;
use super::picture::PictureTexture;
use crate::compile::Network;
use crate::document::Document;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::workers::{PreviewParams, RenderMode, ViewportPreview};

pub struct Wipe {
    preview: ViewportPreview,
    texture: PictureTexture,
    /// The snapshot that is on show, compiled.
    compiled: Option<(Arc<Document>, Arc<Network>)>,
    /// Where the line is, as a share of the picture's width.
    position: f32,
}

impl Wipe {
    pub fn new(ctx: &egui::Context, state: &EditorState) -> Self {
        let preview = ViewportPreview::new(ctx.clone(), None, state.products.clone());
        Self { preview, texture: PictureTexture::default(), compiled: None, position: 0.5 }
    }

    pub fn stop(&mut self) {
        self.preview.stop();
    }

    /// `params` are those of the project's own picture.
    pub fn ui(&mut self, ui: &egui::Ui, rect: Rect, state: &EditorState, name: &str, params: PreviewParams) {
        let Some(snapshot) = state.session.document().snapshots.get(name) else { return };
        self.compiled.take_if(|(shown, _)| !Arc::ptr_eq(shown, snapshot));
        let (_, network) = self.compiled.get_or_insert_with(|| {
            self.preview.clear();
            (snapshot.clone(), state.session.project().with_document(Document::clone(snapshot)).network().into())
        });
        self.preview.receive(&mut params.camera.clone());
        // A wire that is being previewed may not be in the snapshot at all.
        let is_general = matches!(params.mode, RenderMode::Channel(_) | RenderMode::Clay | RenderMode::Layers);
        if state.paused.is_none() && params.camera.is_some() {
            let mode = if is_general { params.mode.clone() } else { RenderMode::Clay };
            let detail = params.detail.or_preset(state.preview.measured_preset);
            self.preview.request(PreviewParams { network: network.clone(), mode, detail, ..params });
        }

        let line = egui::lerp(rect.x_range(), self.position);
        let grip = ui.interact(
            Rect::from_x_y_ranges(line - 7.0..=line + 7.0, rect.y_range()),
            ui.id().with("wipe"),
            Sense::DRAG,
        );
        grip.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Wipe"));
        if let Some(pointer) = grip.on_hover_cursor(egui::CursorIcon::ResizeHorizontal).interact_pointer_pos() {
            self.position = egui::remap(pointer.x, rect.x_range(), 0.0..=1.0).clamp(0.01, 0.99);
        }
        let left = rect.with_max_x(line);
        let painter = ui.painter_at(rect);
        match (&self.preview.output.picture, &self.preview.output.failure) {
            (Some(picture), _) => {
                let (texture, _) = self.texture.show(ui.ctx(), picture, self.preview.picture_count);
                ui.painter_at(left).image(
                    texture,
                    rect,
                    Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
                    Color32::WHITE,
                );
            }
            (None, failure) => {
                painter.rect_filled(left, 0.0, theme::BACKDROP);
                overlay::message(
                    ui,
                    left,
                    failure.as_ref().map_or("Drawing the snapshot…", |it| &it.message),
                    theme::DIM,
                );
            }
        }
        painter.vline(line, rect.y_range(), Stroke::new(1.5, Color32::WHITE));
        let middle = pos2(line, rect.center().y);
        painter.circle(middle, 7.0, Color32::WHITE, Stroke::new(1.0, Color32::BLACK));
        overlay::label(ui, rect, middle - vec2(18.0, 0.0), Align2::RIGHT_CENTER, name.into());
        overlay::label(ui, rect, middle + vec2(18.0, 0.0), Align2::LEFT_CENTER, "Now".into());
    }

    #[cfg(test)]
    pub fn preview(&self) -> &ViewportPreview {
        &self.preview
    }
}
