//! The viewport panel. It shows the rendered terrain or a wire's map, asks the render worker for new pictures, and
//! routes input to the camera, the sun and the brush.

mod camera;
mod clock;
mod map;
mod overlay;
mod painting;
mod picture;
mod profile;
mod sun;
mod toolbar;
mod trackball;

use std::sync::Arc;

use eframe::egui::{self, Color32, Pos2, Rect, Response, Sense, pos2};

use super::brush::PaintTarget;
use super::commands::{EditorCommand, GraphCommand, ViewCommand};
use super::edits::EditError;
use super::state::EditorState;
use super::theme;
use super::view_options::PreviewStyle;
use super::workers::{PreviewParams, RenderMode};
use crate::document::Type;
use crate::render::{LivePicture, SrgbImage, TerrainGeometry};
use crate::text::capitalize;
use camera::{CameraController, NavigationMode, TerrainView};

pub fn hint(viewport: &Viewport, state: &EditorState) -> &'static str {
    match (state.view_options.wire.as_ref().map(|wire| wire.style), viewport.controller.mode) {
        (Some(PreviewStyle::Map), _) => {
            "Drag to pan  ·  Scroll to zoom  ·  Home shows it all  ·  Esc goes back to the output"
        }
        (Some(PreviewStyle::Profile), _) => "Drag A and B to move the line  ·  Esc goes back to the output",
        _ if state.brush.is_on => {
            "Drag to paint  ·  Ctrl does the opposite  ·  [ and ] set the size  ·  Middle-drag to orbit  ·  \
            B puts the brush down"
        }
        _ if matches!(state.preview.output.geometry, Some(TerrainGeometry::Planet(_))) => {
            "Drag to roll the planet  ·  Right-drag to turn and tilt  ·  Scroll to descend  ·  W A S D to fly  ·  \
            Home shows it all"
        }
        (_, NavigationMode::Orbit) => {
            "Drag to orbit  ·  Right-drag to pan  ·  Scroll to zoom  ·  W A S D Q E to fly  ·  \
            G drops to eye height  ·  Ctrl-drag moves the sun"
        }
        _ => {
            "Drag to look around  ·  W A S D to move, Q and E down and up  ·  Shift hurries  ·  \
            Scroll sets the pace  ·  O orbits again"
        }
    }
}

#[derive(Default)]
pub struct Viewport {
    pub texture: picture::PictureTexture,
    profile: profile::ProfileOverlay,
    rect: Option<Rect>,
    controller: CameraController,
    clock: clock::AnimationClock,
    toolbar: toolbar::Toolbar,
    map: map::MapView,
    active_stroke: Option<painting::ActiveStroke>,
}

impl Viewport {
    pub fn ui(&mut self, ui: &mut egui::Ui, state: &mut EditorState) {
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Image, true, "Terrain"));
        ui.set_clip_rect(rect);
        self.rect = Some(rect);
        match (state.view_options.render_mode(), state.view_options.wire.clone()) {
            (Some(render_mode), _) => self.terrain(ui, &response, state, render_mode),
            (None, wire) => {
                state.preview.stop();
                if let Some(wire) = wire {
                    self.map.ui(ui, &response, state, &wire);
                }
            }
        }
        if let Some(bookmark) = self.toolbar.ui(ui, rect, state, self.controller.mode, &mut self.clock) {
            state.session.camera = Some(bookmark);
            self.controller.mode = NavigationMode::Orbit;
            ui.ctx().request_repaint();
        }
    }

    fn terrain(&mut self, ui: &mut egui::Ui, response: &Response, state: &mut EditorState, render_mode: RenderMode) {
        let rect = response.rect;
        let paintable = PaintTarget::of(&state.session);
        state.brush.is_on &= paintable.is_some();
        if let Some(node) = paintable.as_ref().filter(|node| !node.tools.contains(&state.brush.tool)) {
            state.brush.tool = node.tools[0];
        }
        let moves_sun = !state.brush.is_on && ui.input(|input| input.modifiers.command);
        if moves_sun {
            sun::drag(state, response.drag_delta());
        } else if let (Some(camera), Some(geometry)) = (&mut state.session.camera, &state.preview.output.geometry) {
            match geometry {
                TerrainGeometry::Flat(land) => {
                    self.controller.navigate(ui, response, camera, TerrainView { land, rect }, !state.brush.is_on)
                }
                TerrainGeometry::Planet(globe) => trackball::navigate(ui, response, camera, globe),
            }
        }
        self.clock.tick(ui.ctx(), state);
        if state.paused.is_none() {
            let scale =
                ui.pixels_per_point().min(ui.input(|input| input.max_texture_side) as f32 / rect.size().max_elem());
            let session = &state.session;
            let size = <[f32; 2]>::from(rect.size() * scale).map(|side| (side.round() as u32).max(1));
            let network = session.network().clone();
            let folder = session.project().folder().into();
            state.preview.request(PreviewParams {
                network,
                folder,
                mode: render_mode.clone(),
                camera: session.camera,
                size,
                detail: state.preferences.detail,
                time: self.clock.time,
            });
        }

        let shown = &state.preview.output;
        match (&shown.picture, &shown.failure) {
            (Some(picture), _) => {
                let (texture, is_new) = self.texture.show(ui.ctx(), picture, state.preview.picture_count);
                ui.painter().image(texture, rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
                if is_new {
                    self.profile.count_picture(ui.input(|input| input.time));
                }
                if let Some(profile) = shown.profile.as_ref().filter(|_| state.preferences.frame_profile) {
                    self.profile.ui(ui, rect, profile, picture);
                }
            }
            (None, Some(failure)) => overlay::message(ui, rect, &capitalize(&failure.message), theme::ERROR),
            (None, None) => overlay::message(
                ui,
                rect,
                if state.paused.is_some() { "Paused" } else { "Raising the land…" },
                theme::DIM,
            ),
        }
        match (&shown.failure, &state.view_options.wire, shown.legend) {
            (Some(failure), ..) if shown.picture.is_some() => {
                overlay::failure(ui, rect, format!("Showing the last good picture: {}", failure.message))
            }
            (None, Some(wire), Some(range)) if wire.ty == Type::Float => overlay::legend(ui, rect, range, &wire.unit),
            _ if render_mode == RenderMode::Layers => overlay::layer_legend(ui, rect, state),
            _ => {}
        }
        match paintable.filter(|_| state.brush.is_on) {
            Some(node) => painting::paint(ui, response, state, &node, &mut self.active_stroke),
            None => self.active_stroke = None,
        }
        sun::dial(ui, rect, state);
    }

    pub fn command(&mut self, ctx: &egui::Context, state: &mut EditorState, command: ViewCommand) {
        let terrain = state.preview.output.land().zip(self.rect).map(|(land, rect)| TerrainView { land, rect });
        match (command, &mut state.session.camera, terrain) {
            (ViewCommand::EndPreview, ..) if state.brush.is_on => state.brush.is_on = false,
            (ViewCommand::EndPreview, ..) => {
                state.view_options.wire = None;
                state.view_options.solo = None;
            }
            (ViewCommand::Play, ..) => {
                self.clock.is_playing = !self.clock.is_playing && clock::AnimationClock::has_animation(state)
            }
            (ViewCommand::Brush, ..) => toggle_brush(state),
            (ViewCommand::ResetCamera, camera, _) => {
                *camera = None;
                self.controller.mode = NavigationMode::Orbit;
            }
            (ViewCommand::FrameAll, ..) if state.view_options.render_mode().is_none() => self.map.view = None,
            (ViewCommand::FrameAll, Some(camera), Some(terrain)) => {
                *camera = terrain.land.bounds.camera_showing_all(camera, terrain.view(camera).size);
                self.controller.mode = NavigationMode::Orbit;
            }
            (ViewCommand::FrameAll, Some(camera), None) => {
                if let (Some(TerrainGeometry::Planet(globe)), Some(rect)) = (&state.preview.output.geometry, self.rect)
                {
                    *camera = globe.camera_showing_all(camera, <[f32; 2]>::from(rect.size()).into());
                }
            }
            (ViewCommand::Orbit, Some(camera), Some(terrain)) => {
                self.controller.set_mode(NavigationMode::Orbit, camera, terrain, None)
            }
            (ViewCommand::Fly, Some(camera), Some(terrain)) => {
                self.controller.set_mode(NavigationMode::Fly, camera, terrain, None)
            }
            (ViewCommand::Walk, Some(camera), Some(terrain)) => {
                // A click on the toolbar or a menu does not point at the ground behind it.
                let pointer = ctx.input(|input| input.pointer.hover_pos().filter(|_| !input.pointer.any_released()));
                let spot = pointer.filter(|&at| terrain.rect.contains(at)).and_then(|at| terrain.ground_at(camera, at));
                self.controller.set_mode(NavigationMode::Walk, camera, terrain, spot);
            }
            _ => {}
        }
    }

    /// The picture that is on show, without the controls over it.
    pub fn picture(&self, state: &EditorState) -> Option<LivePicture> {
        if state.view_options.render_mode().is_some() {
            return state.preview.output.picture.clone();
        }
        let image = &self.map.samples.as_ref()?.image;
        Some(LivePicture::Pixels(Arc::new(SrgbImage {
            size: image.size.map(|side| side as u32),
            pixels: image.pixels.iter().map(Color32::to_array).collect(),
        })))
    }
}

fn toggle_brush(state: &mut EditorState) {
    let Some(PaintTarget { node, .. }) = PaintTarget::of(&state.session) else {
        return state.report_edit(Err(EditError::NeedsPaintNode));
    };
    state.brush.is_on = !state.brush.is_on;
    if state.brush.is_on {
        state.view_options.wire.take_if(|wire| matches!(wire.style, PreviewStyle::Map | PreviewStyle::Profile));
        // Strokes on a node that feeds nothing would not show.
        if state.session.open_graph().graph.links_from(&node).is_empty() {
            state.commands.push(EditorCommand::Graph(GraphCommand::Preview(Some(0))));
        }
    }
}
