//! What the viewport has been asked to show. None of it is part of the project.

use super::edits::EditError;
use super::session::{Session, Sheet};
use super::work::{Look, Spot};
use crate::document::{Link, Type};
use crate::render::Channel;

/// Those from this one on are for debugging the renderer.
pub const FIRST_DEBUG_SHADE: usize = 6;
pub const SHADES: [(&str, Look); 13] = [
    ("Lit", Look::Channel(Channel::Lit)),
    ("Albedo", Look::Channel(Channel::Albedo)),
    ("Normal", Look::Channel(Channel::Normal)),
    ("Roughness", Look::Channel(Channel::Roughness)),
    ("Layers", Look::Layers),
    ("Clay", Look::Clay),
    ("LOD levels", Look::Channel(Channel::Levels)),
    ("Wireframe", Look::Channel(Channel::Wireframe)),
    ("Estimated error", Look::Channel(Channel::Error)),
    ("Marcher steps", Look::Channel(Channel::Steps)),
    ("Cache tiles", Look::Channel(Channel::CacheTiles)),
    ("Depth", Look::Channel(Channel::Depth)),
    ("Optical depth", Look::Channel(Channel::OpticalDepth)),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Land,
    Draped,
    Map,
    Profile,
}

impl Form {
    pub fn of(ty: Type) -> &'static [Self] {
        let all = &[Self::Land, Self::Draped, Self::Map, Self::Profile];
        if matches!(ty, Type::Float | Type::Surface) { all } else { &all[1..] }
    }
}

/// A wire that is on show in place of the output.
#[derive(Clone, Debug, PartialEq)]
pub struct Previewed {
    pub spot: Spot,
    pub node: String,
    pub port: String,
    pub ty: Type,
    pub unit: String,
    pub form: Form,
}

#[derive(Default)]
pub struct Showing {
    /// One of the [`SHADES`].
    pub shade: usize,
    pub solo: Option<String>,
    pub wire: Option<Previewed>,
}

impl Showing {
    /// `None` for a map or a profile.
    pub fn look(&self) -> Option<Look> {
        match (&self.wire, &self.solo) {
            (Some(Previewed { form: Form::Land, spot, .. }), _) => Some(Look::AsLand(spot.clone())),
            (Some(Previewed { form: Form::Draped, spot, .. }), _) => Some(Look::Draped(spot.clone())),
            (Some(_), _) => None,
            (None, Some(layer)) => Some(Look::Solo(layer.clone())),
            (None, None) => Some(SHADES[self.shade].1.clone()),
        }
    }

    /// A map or a profile stays one as the wire changes.
    pub fn preview(&mut self, sheet: &Sheet, node: &str, port: &str, is_height: bool) -> Result<(), EditError> {
        let link = Link { node, port: Some(port) };
        let output = sheet.output(link).ok_or(EditError::NothingToPreview)?;
        if !Sheet::can_show(output.ty) {
            return Err(EditError::TypeHasNoPicture(output.ty));
        }
        let form = match self.wire.as_ref().map(|wire| wire.form) {
            Some(flat @ (Form::Map | Form::Profile)) => flat,
            _ if is_height && output.ty == Type::Float || output.ty == Type::Surface => Form::Land,
            _ => Form::Draped,
        };
        let unit = if is_height && output.unit.is_empty() { "m".into() } else { output.unit };
        let spot = Spot { within: sheet.path.clone(), link: link.to_string() };
        self.wire = Some(Previewed { spot, node: node.into(), port: port.into(), ty: output.ty, unit, form });
        Ok(())
    }

    /// Lets go of what an edit has taken away or changed in kind.
    pub fn follow(&mut self, session: &Session) {
        self.solo.take_if(|layer| session.document().graph.get(layer).is_none());
        self.wire.take_if(|wire| {
            let sheet = Sheet::new(session.document(), &session.network().checked, &wire.spot.within);
            let output = sheet.output(Link { node: &wire.node, port: Some(&wire.port) });
            sheet.path != wire.spot.within || output.is_none_or(|output| output.ty != wire.ty)
        });
    }
}
