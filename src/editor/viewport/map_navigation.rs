//! Pans and zooms a view of the world from above, and says which part of the world to sample for it.

use eframe::egui::emath::RectTransform;
use eframe::egui::{self, PointerButton, Pos2, Rect, Response};

use super::camera::zoom_factor;
use crate::editor::workers::MapRegion;

#[derive(Clone, Copy, PartialEq)]
struct MapWindow {
    /// The place in the middle of the panel, in metres.
    centre: Pos2,
    /// Metres per point of the screen.
    scale: f32,
}

/// By default, the whole world fits in.
#[derive(Default)]
pub struct MapNavigation(Option<MapWindow>);

impl MapWindow {
    fn fitting(world: Rect, rect: Rect) -> Self {
        Self { centre: Pos2::ZERO, scale: (world.size() / rect.size()).max_elem() }
    }

    fn to_screen(self, rect: Rect) -> RectTransform {
        RectTransform::from_to(Rect::from_center_size(self.centre, rect.size() * self.scale), rect)
    }
}

impl MapNavigation {
    /// The transform that fits the whole world into `rect`.
    pub fn whole(world: Rect, rect: Rect) -> RectTransform {
        MapWindow::fitting(world, rect).to_screen(rect)
    }

    /// Gives the transform from metres to the screen, unless `rect` is empty.
    pub fn navigate(
        &mut self,
        ui: &egui::Ui,
        response: &Response,
        rect: Rect,
        world: Rect,
        pans_with_primary: bool,
    ) -> Option<RectTransform> {
        let fitted = MapWindow::fitting(world, Some(rect).filter(Rect::is_positive)?);
        let MapWindow { mut centre, mut scale } = self.0.unwrap_or(fitted);
        if pans_with_primary || !response.dragged_by(PointerButton::Primary) {
            centre -= response.drag_delta() * scale;
        }
        if let Some(pointer) = ui.ctx().pointer_hover_pos() {
            let closer = (scale / zoom_factor(ui, response)).clamp(fitted.scale * 1e-4, fitted.scale * 2.0);
            centre += (pointer - rect.center()) * (scale - closer);
            scale = closer;
        }
        self.0 = Some(MapWindow { centre, scale }).filter(|window| *window != fitted);
        Some(MapWindow { centre, scale }.to_screen(rect))
    }

    /// The part of the world that is on show, with a sample for each pixel up to `max_samples` along a side.
    pub fn region(ui: &egui::Ui, to_screen: RectTransform, world: Rect, max_samples: f32) -> Option<MapRegion> {
        let area = Some(to_screen.from().intersect(world)).filter(Rect::is_positive)?;
        let pixels = area.size() * to_screen.scale() * ui.pixels_per_point();
        let size = <[f32; 2]>::from(pixels * (max_samples / pixels.max_elem()).min(1.0));
        Some(MapRegion { area, size: size.map(|count| (count as u32).max(2)) })
    }
}
