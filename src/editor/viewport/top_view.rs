//! Shows the land from above with north up, as a map with contours.

use std::sync::Arc;

use eframe::egui::{self, Align2, Color32, FontId, Pos2, Rect, Response, pos2};
use glam::Vec3Swizzles;

use super::map_navigation::MapNavigation;
use super::overlay;
use super::projection::{Lens, Projection};
use crate::editor::ground_heights::GroundHeights;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::workers::ContourMap;
use crate::text::capitalize;

/// The most samples along a side, at rest and while something is being dragged.
const MAX_SAMPLES: [f32; 2] = [1600.0, 320.0];

#[derive(Default)]
pub struct TopView {
    pub navigation: MapNavigation,
    pub map: Option<Arc<ContourMap>>,
}

impl TopView {
    /// Without `pans_with_primary`, that button has another use.
    pub fn ui(
        &mut self,
        ui: &mut egui::Ui,
        response: &Response,
        state: &mut EditorState,
        pans_with_primary: bool,
    ) -> Option<Projection> {
        let world = Rect::from_center_size(Pos2::ZERO, state.session.document().world.extent().into());
        let rect = response.rect;
        let to_screen =
            self.navigation.navigate(ui, response, rect, world.scale_from_center(1.12), pans_with_primary)?;
        let is_draft = ui.input(|input| input.pointer.is_decidedly_dragging());
        let region = MapNavigation::region(ui, to_screen, world, MAX_SAMPLES[usize::from(is_draft)]);
        let answer = region.and_then(|region| state.queries.contour_map(region, is_draft));
        if let Some(Ok(map)) = &answer {
            self.map = Some(map.clone());
            state.preview.output.records.clone_from(&map.records);
        }
        let painter = ui.painter_at(rect);
        painter.rect_filled(to_screen.transform_rect(world), 0.0, theme::PANEL);
        if let Some(map) = &self.map {
            let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
            painter.image(map.texture.id(), to_screen.transform_rect(map.region.area), whole, Color32::WHITE);
            for &(place, height) in &map.labels {
                let text = theme::format_quantity(height, 100.0 * map.interval, "");
                painter.text(
                    to_screen * place,
                    Align2::CENTER_CENTER,
                    text,
                    FontId::proportional(11.0),
                    Color32::from_gray(245),
                );
            }
        }
        match answer {
            Some(Err(reason)) => overlay::failure(ui, rect, capitalize(&reason.to_string())),
            None if self.map.is_none() && state.paused.is_none() => {
                overlay::message(ui, rect, "Drawing the map…", theme::DIM)
            }
            _ => {}
        }
        let ground = self.map.clone().map_or(GroundHeights::Unknown, GroundHeights::Map);
        Some(Projection { lens: Lens::Map(to_screen), ground, rect })
    }

    /// Says what the contours are, and what lies under the pointer.
    pub fn caption(&self, ui: &mut egui::Ui, projection: &Projection) {
        let Some(map) = &self.map else { return };
        let pointer = ui.ctx().pointer_hover_pos().filter(|&at| projection.rect.contains(at));
        let spot = pointer
            .and_then(|at| projection.ground_under(at))
            .filter(|spot| map.region.area.contains(spot.xz().to_array().into()));
        let under = spot.map(|spot| {
            let [east, height, south] =
                spot.to_array().map(|it| theme::format_quantity(it, 300.0 * projection.scale_at(spot), "m"));
            format!("{height} high at {east} east, {south} south  ·  ")
        });
        let interval = theme::format_quantity(map.interval, 100.0 * map.interval, "m");
        let text = format!("{}Contours every {interval}", under.unwrap_or_default());
        overlay::corner(ui, projection.rect, Align2::RIGHT_BOTTOM, |ui| ui.small(text));
    }
}
