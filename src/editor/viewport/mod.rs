//! The viewport: the preview's picture or a wire's map, and the gestures on them.

mod camera;
mod clock;
mod map;
mod overlay;
mod painting;
mod sun;
mod toolbar;
mod trackball;

use eframe::egui::{self, Color32, Pos2, Rect, Response, Sense, TextureHandle, TextureOptions, pos2};

use super::brush::Paintable;
use super::commands::{Command, Graph, View};
use super::desk::Desk;
use super::edits::EditError;
use super::showing::Form;
use super::theme;
use super::work::{Look, Subject};
use crate::document::Type;
use crate::render::{Footing, Picture};
use crate::text::sentence;
use camera::{Gait, Navigator, Stage};

pub fn hint(viewport: &Viewport, desk: &Desk) -> &'static str {
    match (desk.showing.wire.as_ref().map(|wire| wire.form), viewport.navigator.gait) {
        (Some(Form::Map), _) => "Drag to pan  ·  Scroll to zoom  ·  Home shows it all  ·  Esc goes back to the output",
        (Some(Form::Profile), _) => "Drag A and B to move the line  ·  Esc goes back to the output",
        _ if desk.brush.is_on => {
            "Drag to paint  ·  Ctrl does the opposite  ·  [ and ] set the size  ·  Middle-drag to orbit  ·  \
            B puts the brush down"
        }
        _ if matches!(desk.preview.shown.footing, Some(Footing::Globe(_))) => {
            "Drag to roll the planet  ·  Right-drag to turn and tilt  ·  Scroll to descend  ·  W A S D to fly  ·  \
            Home shows it all"
        }
        (_, Gait::Orbit) => {
            "Drag to orbit  ·  Right-drag to pan  ·  Scroll to zoom  ·  W A S D Q E to fly  ·  G drops to eye height  ·  \
            Ctrl-drag moves the sun"
        }
        _ => {
            "Drag to look around  ·  W A S D to move, Q and E down and up  ·  Shift hurries  ·  Scroll sets the pace  ·  \
            O orbits again"
        }
    }
}

struct UploadedPicture {
    texture: TextureHandle,
    /// Which of the preview's pictures the texture holds.
    number: u64,
}

#[derive(Default)]
pub struct Viewport {
    texture: Option<UploadedPicture>,
    rect: Option<Rect>,
    navigator: Navigator,
    clock: clock::Clock,
    toolbar: toolbar::Toolbar,
    map: map::Map,
    stroking: Option<painting::Stroking>,
}

impl Viewport {
    pub fn ui(&mut self, ui: &mut egui::Ui, desk: &mut Desk) {
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Image, true, "Terrain"));
        ui.set_clip_rect(rect);
        self.rect = Some(rect);
        match (desk.showing.look(), desk.showing.wire.clone()) {
            (Some(look), _) => self.terrain(ui, &response, desk, look),
            (None, wire) => {
                desk.preview.stop();
                if let Some(wire) = wire {
                    self.map.ui(ui, &response, desk, &wire);
                }
            }
        }
        if let Some(bookmark) = self.toolbar.ui(ui, rect, desk, self.navigator.gait, &mut self.clock) {
            desk.session.camera = Some(bookmark);
            self.navigator.gait = Gait::Orbit;
            ui.ctx().request_repaint();
        }
    }

    fn terrain(&mut self, ui: &mut egui::Ui, response: &Response, desk: &mut Desk, look: Look) {
        let rect = response.rect;
        let paintable = Paintable::of(&desk.session);
        desk.brush.is_on &= paintable.is_some();
        if let Some(node) = paintable.as_ref().filter(|node| !node.tools.contains(&desk.brush.tool)) {
            desk.brush.tool = node.tools[0];
        }
        let moves_sun = !desk.brush.is_on && ui.input(|input| input.modifiers.command);
        if moves_sun {
            sun::drag(desk, response.drag_delta());
        } else if let (Some(camera), Some(footing)) = (&mut desk.session.camera, &desk.preview.shown.footing) {
            match footing {
                Footing::Land(land) => {
                    self.navigator.navigate(ui, response, camera, Stage { land, rect }, !desk.brush.is_on)
                }
                Footing::Globe(globe) => trackball::navigate(ui, response, camera, globe),
            }
        }
        self.clock.tick(ui.ctx(), desk);
        if desk.paused.is_none() {
            let scale =
                ui.pixels_per_point().min(ui.input(|input| input.max_texture_side) as f32 / rect.size().max_elem());
            let session = &desk.session;
            let size = <[f32; 2]>::from(rect.size() * scale).map(|side| (side.round() as u32).max(1));
            let network = session.network().clone();
            let folder = session.project().folder().into();
            desk.preview.show(Subject {
                network,
                folder,
                look: look.clone(),
                camera: session.camera,
                size,
                detail: desk.preferences.detail,
                time: self.clock.time,
            });
        }

        let shown = &desk.preview.shown;
        match (&shown.picture, &shown.failure) {
            (Some(picture), _) => {
                self.texture.take_if(|uploaded| uploaded.number != desk.preview.pictures);
                let UploadedPicture { texture, .. } = self.texture.get_or_insert_with(|| {
                    let image = egui::ColorImage::from_rgba_premultiplied(
                        picture.size.map(|side| side as usize),
                        picture.pixels.as_flattened(),
                    );
                    let texture = ui.ctx().load_texture("terrain", image, TextureOptions::LINEAR);
                    UploadedPicture { texture, number: desk.preview.pictures }
                });
                ui.painter().image(texture.id(), rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
            }
            (None, Some(failure)) => overlay::message(ui, rect, &sentence(&failure.message), theme::ERROR),
            (None, None) => overlay::message(
                ui,
                rect,
                if desk.paused.is_some() { "Paused" } else { "Raising the land…" },
                theme::DIM,
            ),
        }
        match (&shown.failure, &desk.showing.wire, shown.legend) {
            (Some(failure), ..) if shown.picture.is_some() => {
                overlay::failure(ui, rect, format!("Showing the last good picture: {}", failure.message))
            }
            (None, Some(wire), Some(range)) if wire.ty == Type::Float => overlay::legend(ui, rect, range, &wire.unit),
            _ if look == Look::Layers => overlay::layer_key(ui, rect, desk),
            _ => {}
        }
        match paintable.filter(|_| desk.brush.is_on) {
            Some(node) => painting::paint(ui, response, desk, &node, &mut self.stroking),
            None => self.stroking = None,
        }
        sun::dial(ui, rect, desk);
    }

    pub fn command(&mut self, ctx: &egui::Context, desk: &mut Desk, command: View) {
        let stage = desk.preview.shown.land().zip(self.rect).map(|(land, rect)| Stage { land, rect });
        match (command, &mut desk.session.camera, stage) {
            (View::EndPreview, ..) if desk.brush.is_on => desk.brush.is_on = false,
            (View::EndPreview, ..) => {
                desk.showing.wire = None;
                desk.showing.solo = None;
            }
            (View::Play, ..) => self.clock.is_playing = !self.clock.is_playing && clock::Clock::matters(desk),
            (View::Brush, ..) => toggle_brush(desk),
            (View::ResetCamera, camera, _) => {
                *camera = None;
                self.navigator.gait = Gait::Orbit;
            }
            (View::Whole, ..) if desk.showing.look().is_none() => self.map.view = None,
            (View::Whole, Some(camera), Some(stage)) => {
                *camera = stage.land.outline.whole_from(camera, stage.view(camera).size);
                self.navigator.gait = Gait::Orbit;
            }
            (View::Whole, Some(camera), None) => {
                if let (Some(Footing::Globe(globe)), Some(rect)) = (&desk.preview.shown.footing, self.rect) {
                    *camera = globe.whole_from(camera, <[f32; 2]>::from(rect.size()).into());
                }
            }
            (View::Orbit, Some(camera), Some(stage)) => self.navigator.change_gait(Gait::Orbit, camera, stage, None),
            (View::Fly, Some(camera), Some(stage)) => self.navigator.change_gait(Gait::Fly, camera, stage, None),
            (View::Walk, Some(camera), Some(stage)) => {
                // A click on the toolbar or a menu does not point at the ground behind it.
                let pointer = ctx.input(|input| input.pointer.hover_pos().filter(|_| !input.pointer.any_released()));
                let spot = pointer.filter(|&at| stage.rect.contains(at)).and_then(|at| stage.ground_at(camera, at));
                self.navigator.change_gait(Gait::Walk, camera, stage, spot);
            }
            _ => {}
        }
    }

    /// What is on show, without the controls over it.
    pub fn picture(&self, desk: &Desk) -> Option<Picture> {
        if desk.showing.look().is_some() {
            return desk.preview.shown.picture.clone();
        }
        let image = &self.map.chart.as_ref()?.image;
        Some(Picture {
            size: image.size.map(|side| side as u32),
            pixels: image.pixels.iter().map(Color32::to_array).collect(),
        })
    }
}

fn toggle_brush(desk: &mut Desk) {
    let Some(Paintable { node, .. }) = Paintable::of(&desk.session) else {
        return desk.report(Err(EditError::NeedsPaintNode));
    };
    desk.brush.is_on = !desk.brush.is_on;
    if desk.brush.is_on {
        desk.showing.wire.take_if(|wire| matches!(wire.form, Form::Map | Form::Profile));
        // Strokes on a node that feeds nothing would not show.
        if desk.session.sheet().graph.links_from(&node).is_empty() {
            desk.commands.push(Command::Graph(Graph::Preview(Some(0))));
        }
    }
}
