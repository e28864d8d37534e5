//! Shows the satellite image in the dialog, with pan and zoom. The part in view is resampled into a small texture by
//! nearest neighbour, so the image can be of any size.

use std::hash::Hash;

use eframe::egui::{
    self, Color32, ColorImage, PointerButton, Rect, Response, Sense, TextureHandle, TextureOptions, Ui, pos2, vec2,
};
use glam::Vec2;
use rayon::prelude::*;

use crate::cache::ContentKey;

/// The side of the texture in texels.
const SIDE: usize = 512;

pub struct ImageResponse {
    pub response: Response,
    /// The pointer's position in the image's pixels.
    pub pointer: Option<Vec2>,
    /// How many of the image's pixels one point of the screen covers.
    pub pixels_per_point: f32,
}

pub struct ImageView {
    /// The point at the centre of the view, as fractions of the image's sides.
    middle: Vec2,
    zoom: f32,
    texture: Option<(ContentKey, TextureHandle)>,
}

impl Default for ImageView {
    fn default() -> Self {
        Self { middle: Vec2::splat(0.5), zoom: 1.0, texture: None }
    }
}

impl ImageView {
    /// `color` gives the colour of a pixel by its index. The texture is redrawn when `version` or the view changes.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        side: f32,
        size: [usize; 2],
        version: impl Hash,
        color: impl Fn(usize) -> Color32 + Sync,
    ) -> ImageResponse {
        let (rect, response) = ui.allocate_exact_size(vec2(side, side), Sense::click_and_drag());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Image, true, "Satellite image"));
        let whole = Vec2::from(size.map(|count| count as f32));
        let scale = |zoom: f32| whole.max_element() / zoom / side;
        let offset = response
            .hover_pos()
            .or(response.interact_pointer_pos())
            .map(|at| Vec2::from(<[f32; 2]>::from(at - rect.center())));
        if let Some(offset) = offset {
            let zoom = (self.zoom * ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y * 0.004).exp()))
                .clamp(1.0, (whole.max_element() / 32.0).max(1.0));
            let is_moved = response.dragged_by(PointerButton::Secondary) || response.dragged_by(PointerButton::Middle);
            let drag = Vec2::from(<[f32; 2]>::from(response.drag_delta())) * f32::from(is_moved);
            let middle = self.middle + (offset * (scale(self.zoom) - scale(zoom)) - drag * scale(zoom)) / whole;
            let margin = (0.5 * side * scale(zoom) / whole).min(Vec2::splat(0.5));
            self.middle = middle.clamp(margin, 1.0 - margin);
            self.zoom = zoom;
        }

        let middle = self.middle * whole;
        let scale = scale(self.zoom);
        let key = ContentKey::of((version, middle.extend(scale).to_array().map(f32::to_bits)));
        self.texture.take_if(|(known, _)| *known != key);
        let (_, texture) = self.texture.get_or_insert_with(|| {
            let texel = |index: usize| {
                let at = middle
                    + ((Vec2::new((index % SIDE) as f32, (index / SIDE) as f32) + 0.5) / SIDE as f32 - 0.5)
                        * side
                        * scale;
                if at.min_element() >= 0.0 && at.cmplt(whole).all() {
                    color(at.y as usize * size[0] + at.x as usize)
                } else {
                    Color32::TRANSPARENT
                }
            };
            let image = ColorImage::new([SIDE; 2], (0..SIDE * SIDE).into_par_iter().map(texel).collect());
            (key, ui.ctx().load_texture("place", image, TextureOptions::LINEAR))
        });
        ui.painter().image(texture.id(), rect, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
        ImageResponse { response, pointer: offset.map(|offset| middle + offset * scale), pixels_per_point: scale }
    }
}
