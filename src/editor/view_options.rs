//! Holds what the viewport has been asked to show: a shading mode, one layer alone, a previewed wire, the contour map
//! and the guides. None of it is part of the project.

use super::edits::EditError;
use super::session::{OpenGraph, Session};
use super::workers::{RenderMode, WirePath};
use crate::document::{Link, Type};
use crate::render::Channel;

/// The shading modes from this index on are for debugging the renderer.
pub const FIRST_DEBUG_MODE: usize = 6;
pub const SHADING_MODES: [(&str, RenderMode); 13] = [
    ("Lit", RenderMode::Channel(Channel::Lit)),
    ("Albedo", RenderMode::Channel(Channel::Albedo)),
    ("Normal", RenderMode::Channel(Channel::Normal)),
    ("Roughness", RenderMode::Channel(Channel::Roughness)),
    ("Layers", RenderMode::Layers),
    ("Clay", RenderMode::Clay),
    ("LOD levels", RenderMode::Channel(Channel::Levels)),
    ("Wireframe", RenderMode::Channel(Channel::Wireframe)),
    ("Estimated error", RenderMode::Channel(Channel::Error)),
    ("Marcher steps", RenderMode::Channel(Channel::Steps)),
    ("Cache tiles", RenderMode::Channel(Channel::CacheTiles)),
    ("Depth", RenderMode::Channel(Channel::Depth)),
    ("Optical depth", RenderMode::Channel(Channel::OpticalDepth)),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PreviewStyle {
    Land,
    Draped,
    Map,
    Profile,
}

impl PreviewStyle {
    pub fn of(ty: Type) -> &'static [Self] {
        let all = &[Self::Land, Self::Draped, Self::Map, Self::Profile];
        if matches!(ty, Type::Float | Type::Surface) { all } else { &all[1..] }
    }
}

/// A wire that is on show in place of the output.
#[derive(Clone, Debug, PartialEq)]
pub struct PreviewedWire {
    pub path: WirePath,
    pub node: String,
    pub port: String,
    pub ty: Type,
    pub unit: String,
    pub style: PreviewStyle,
}

#[derive(Default)]
pub struct ViewOptions {
    /// An index into [`SHADING_MODES`].
    pub shading_mode: usize,
    pub solo: Option<String>,
    pub wire: Option<PreviewedWire>,
    /// Whether the contour map takes the place of the 3D picture.
    pub is_top_view: bool,
    /// The snapshot that is shown on one side of the wipe.
    pub compared: Option<String>,
    pub is_measuring: bool,
    pub hides_handles: bool,
    pub shows_outline: bool,
    pub shows_scale_bar: bool,
    pub shows_figure: bool,
}

impl ViewOptions {
    /// A previewed wire comes first.
    pub fn shows_top_view(&self) -> bool {
        self.is_top_view && self.wire.is_none()
    }

    /// How to render the terrain, or `None` when a map or a profile is shown instead.
    pub fn render_mode(&self) -> Option<RenderMode> {
        match (&self.wire, &self.solo) {
            (Some(PreviewedWire { style: PreviewStyle::Land, path, .. }), _) => Some(RenderMode::AsLand(path.clone())),
            (Some(PreviewedWire { style: PreviewStyle::Draped, path, .. }), _) => {
                Some(RenderMode::Draped(path.clone()))
            }
            (Some(_), _) => None,
            _ if self.is_top_view => None,
            (None, Some(layer)) => Some(RenderMode::Solo(layer.clone())),
            (None, None) => Some(SHADING_MODES[self.shading_mode].1.clone()),
        }
    }

    /// Previews an output. If a map or a profile is on show, the new wire is shown the same way.
    pub fn preview(
        &mut self,
        open_graph: &OpenGraph,
        node: &str,
        port: &str,
        is_height: bool,
    ) -> Result<(), EditError> {
        let link = Link { node, port: Some(port) };
        let output = open_graph.output(link).ok_or(EditError::NothingToPreview)?;
        if !OpenGraph::can_preview(output.ty) {
            return Err(EditError::TypeHasNoPicture(output.ty));
        }
        let style = match self.wire.as_ref().map(|wire| wire.style) {
            Some(flat @ (PreviewStyle::Map | PreviewStyle::Profile)) => flat,
            _ if is_height && output.ty == Type::Float || output.ty == Type::Surface => PreviewStyle::Land,
            _ => PreviewStyle::Draped,
        };
        let unit = if is_height && output.unit.is_empty() { "m".into() } else { output.unit };
        let path = WirePath { within: open_graph.path.clone(), link: link.to_string() };
        self.wire = Some(PreviewedWire { path, node: node.into(), port: port.into(), ty: output.ty, unit, style });
        Ok(())
    }

    /// Ends a solo or a preview whose node an edit has removed, or whose type it has changed.
    pub fn drop_stale(&mut self, session: &Session) {
        self.compared.take_if(|name| !session.document().snapshots.contains_key(name));
        self.solo.take_if(|layer| session.document().graph.get(layer).is_none());
        self.wire.take_if(|wire| {
            let open_graph = OpenGraph::new(session.document(), &session.network().checked, &wire.path.within);
            let output = open_graph.output(Link { node: &wire.node, port: Some(&wire.port) });
            open_graph.path != wire.path.within || output.is_none_or(|output| output.ty != wire.ty)
        });
    }
}
