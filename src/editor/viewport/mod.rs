//! The viewport panel. It shows the rendered terrain, its contour map or a wire's map, asks the render worker for new
//! pictures, and routes input to the camera, the sun and the tools.

// From the ground up. A module uses only those in the paragraphs above its own.

mod camera;
mod clock;
mod overlay;
mod picture;
mod profile;
mod sun;

mod map_navigation;
mod projection;
mod toolbar;
mod trackball;
mod wipe;

mod knob;
mod map;
mod painting;
mod top_view;

mod guides;
mod number_handles;
mod path_handles;

mod reference_images;

mod tools;

use std::sync::Arc;

use eframe::egui::{self, Color32, Pos2, Rect, Response, Sense, pos2};

use super::brush::PaintTarget;
use super::commands::{EditorCommand, GraphCommand, ViewCommand};
use super::edits::EditError;
use super::ground_heights::GroundHeights;
use super::handles::NodeHandles;
use super::state::EditorState;
use super::theme;
use super::view_options::PreviewStyle;
use super::workers::{PreviewParams, RenderMode};
use crate::document::Type;
use crate::render::{LivePicture, SrgbImage, TerrainGeometry};
use crate::text::capitalize;
use camera::{CameraController, NavigationMode, TerrainView};
use projection::{Lens, Projection};
use tools::LandTools;

pub fn hint(viewport: &Viewport, state: &EditorState) -> &'static str {
    match (state.view_options.wire.as_ref().map(|wire| wire.style), viewport.controller.mode) {
        (Some(PreviewStyle::Map), _) => {
            "Drag to pan  ·  Scroll to zoom  ·  Home shows it all  ·  Esc goes back to the output"
        }
        (Some(PreviewStyle::Profile), _) => "Drag A and B to move the line  ·  Esc goes back to the output",
        _ if state.path_editing.drawing.is_some() => {
            "Click on the land for each point  ·  Right-click, Esc or V finishes  ·  Dragging still moves the view"
        }
        _ if state.view_options.is_measuring => {
            "Drag from one spot to another  ·  Middle-drag moves the view  ·  R or Esc stops"
        }
        _ if !state.path_editing.input.0.is_empty() && !state.view_options.hides_handles => {
            "Drag a point to move it, or Shift-drag to move all  ·  Drag a small dot to insert one  ·  \
            Right-click deletes  ·  V draws  ·  T shows the map"
        }
        _ if state.brush.is_on => {
            "Drag to paint  ·  Ctrl does the opposite  ·  [ and ] set the size  ·  Middle-drag to orbit  ·  \
            B puts the brush down"
        }
        _ if state.view_options.shows_top_view() => {
            "Drag to pan  ·  Scroll to zoom  ·  Home shows it all  ·  R measures  ·  T goes back to 3D"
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
    top_view: top_view::TopView,
    tools: LandTools,
    /// It is made when it is first needed, since it has a GPU device of its own.
    pub wipe: Option<wipe::Wipe>,
}

impl Viewport {
    pub fn ui(&mut self, ui: &mut egui::Ui, state: &mut EditorState) {
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Image, true, "Terrain"));
        ui.set_clip_rect(rect);
        self.rect = Some(rect);
        LandTools::settle_brush(state);
        let is_compared = state.view_options.compared.is_some() && state.view_options.render_mode().is_some();
        if let Some(wipe) = self.wipe.as_mut().filter(|_| !is_compared || state.paused.is_some()) {
            wipe.stop();
        }
        match (state.view_options.render_mode(), state.view_options.wire.clone()) {
            _ if state.view_options.shows_top_view() => {
                state.preview.stop();
                if let Some(projection) = self.top_view.ui(ui, &response, state, !LandTools::takes_drags(state)) {
                    self.tools.ui(ui, &response, state, &projection);
                    self.top_view.caption(ui, &projection);
                }
            }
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
            state.view_options.is_top_view = false;
            self.controller.mode = NavigationMode::Orbit;
            ui.ctx().request_repaint();
        }
    }

    fn terrain(&mut self, ui: &mut egui::Ui, response: &Response, state: &mut EditorState, render_mode: RenderMode) {
        let rect = response.rect;
        let turns_with_primary = !LandTools::takes_drags(state);
        let moves_sun = !state.brush.is_on && ui.input(|input| input.modifiers.command);
        if moves_sun {
            sun::drag(state, response.drag_delta());
        } else if let (Some(camera), Some(geometry)) = (&mut state.session.camera, &state.preview.output.geometry) {
            match geometry {
                TerrainGeometry::Flat(land) => {
                    self.controller.navigate(ui, response, camera, TerrainView { land, rect }, turns_with_primary)
                }
                TerrainGeometry::Planet(globe) => trackball::navigate(ui, response, camera, globe),
            }
        }
        self.clock.tick(ui.ctx(), state);
        let scale = ui.pixels_per_point().min(ui.input(|input| input.max_texture_side) as f32 / rect.size().max_elem());
        let params = PreviewParams {
            network: state.session.network().clone(),
            folder: state.session.project().folder().into(),
            mode: render_mode.clone(),
            camera: state.session.camera,
            size: <[f32; 2]>::from(rect.size() * scale).map(|side| (side.round() as u32).max(1)),
            detail: state.preferences.detail,
            time: self.clock.time,
        };
        if state.paused.is_none() {
            state.preview.request(params.clone());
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
        if let Some(name) = &state.view_options.compared {
            self.wipe.get_or_insert_with(|| wipe::Wipe::new(ui.ctx(), state)).ui(ui, rect, state, name, params);
        }
        match (&shown.failure, &state.view_options.wire, shown.legend) {
            (Some(failure), ..) if shown.picture.is_some() => {
                overlay::failure(ui, rect, format!("Showing the last good picture: {}", failure.message))
            }
            (None, Some(wire), Some(range)) if wire.ty == Type::Float => overlay::legend(ui, rect, range, &wire.unit),
            _ if render_mode == RenderMode::Layers => overlay::layer_legend(ui, rect, state),
            _ => {}
        }
        if let (Some(land), Some(camera)) = (state.preview.output.land().cloned(), state.session.camera) {
            let lens = Lens::Perspective(TerrainView { land: &land, rect }.view(&camera));
            self.tools.ui(ui, response, state, &Projection { lens, ground: GroundHeights::Mesh(land), rect });
        }
        sun::dial(ui, rect, state);
    }

    pub fn command(&mut self, ctx: &egui::Context, state: &mut EditorState, command: ViewCommand) {
        let terrain = state.preview.output.land().zip(self.rect).map(|(land, rect)| TerrainView { land, rect });
        match (command, &mut state.session.camera, terrain) {
            (ViewCommand::EndPreview, ..) if state.brush.is_on => state.brush.is_on = false,
            (ViewCommand::EndPreview, ..) if state.path_editing.drawing.is_some() => state.path_editing.drawing = None,
            (ViewCommand::EndPreview, ..) if state.view_options.is_measuring => state.view_options.is_measuring = false,
            (ViewCommand::TopView, ..) => {
                state.view_options.is_top_view = !state.view_options.shows_top_view();
                state.view_options.wire = None;
            }
            (ViewCommand::Measure, ..) => {
                state.view_options.is_measuring = !state.view_options.is_measuring;
                state.brush.is_on = false;
                state.path_editing.drawing = None;
            }
            (ViewCommand::Draw, ..) => toggle_drawing(state),
            (ViewCommand::DeletePoint, ..) => {
                let handles = NodeHandles::of_selected(&state.session);
                if let Some((input, at)) = handles.active_path(&state.path_editing).zip(state.path_editing.selected) {
                    input.remove_point(&mut state.session, at);
                    state.path_editing.selected = None;
                }
            }
            (ViewCommand::EndPreview, ..) => {
                state.view_options.compared = None;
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
            (ViewCommand::FrameAll, ..) if state.view_options.render_mode().is_none() => {
                self.map.navigation = Default::default();
                self.top_view.navigation = Default::default();
            }
            (ViewCommand::Orbit | ViewCommand::Fly | ViewCommand::Walk, ..) if state.view_options.shows_top_view() => {
                state.view_options.is_top_view = false;
                state.commands.push(EditorCommand::View(command));
            }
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
        let image = match state.view_options.shows_top_view() {
            true => &self.top_view.map.as_ref()?.image,
            false => &self.map.samples.as_ref()?.image,
        };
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
        state.view_options.is_measuring = false;
        state.view_options.wire.take_if(|wire| matches!(wire.style, PreviewStyle::Map | PreviewStyle::Profile));
        // Strokes on a node that feeds nothing would not show.
        if state.session.open_graph().graph.links_from(&node).is_empty() {
            state.commands.push(EditorCommand::Graph(GraphCommand::Preview(Some(0))));
        }
    }
}

fn toggle_drawing(state: &mut EditorState) {
    let handles = NodeHandles::of_selected(&state.session);
    let Some(input) = handles.active_path(&state.path_editing) else {
        return state.report_edit(Err(EditError::NeedsPathNode));
    };
    state.path_editing.toggle_drawing(input);
    let options = &mut state.view_options;
    options.is_measuring = false;
    options.hides_handles = false;
    options.wire.take_if(|wire| matches!(wire.style, PreviewStyle::Map | PreviewStyle::Profile));
}
