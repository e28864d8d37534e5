//! Holds the camera that a project saves, and checks that its numbers can be used.

use serde::{Deserialize, Serialize};

/// An orbit camera.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Camera {
    /// The point looked at, in metres.
    pub target: [f32; 3],
    /// The direction looked in, in degrees clockwise from north.
    pub heading: f32,
    /// Degrees looked down from the horizontal.
    pub pitch: f32,
    /// Metres from the eye to the target.
    pub distance: f32,
}

impl Camera {
    const LIMIT: f32 = 1e9;

    pub fn is_sound(&self) -> bool {
        self.flaw().is_none()
    }

    /// Why it cannot be used, as a clause.
    pub fn flaw(&self) -> Option<String> {
        let target = self.target.map(|number| ("target", number));
        let others = [("heading", self.heading), ("pitch", self.pitch)];
        let is_within_limit = |number: f32| number.abs() < Self::LIMIT;
        if !(self.distance > 0.0 && is_within_limit(self.distance)) {
            return Some(format!("its distance must be above 0 and below the limit of {:e} m", Self::LIMIT));
        }
        let (name, _) = target.into_iter().chain(others).find(|(_, number)| !is_within_limit(*number))?;
        Some(format!("its {name} must be within the limit of {:e} either side of 0", Self::LIMIT))
    }
}
