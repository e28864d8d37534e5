//! The viewport's renderer: real-time frames while the camera moves, and a still that refines while it rests.

// From the ground up. A module uses only those in the paragraphs above its own.

mod presentation;
mod profile;

mod governor;

mod renderer;

mod orbit;

#[cfg(test)]
mod tests;

pub use governor::QualityGovernor;
pub use orbit::{OrbitProfile, profile_orbit};
pub use presentation::{LivePicture, Presentation};
pub use profile::FrameProfile;
pub use renderer::{LiveEvent, LiveRenderer};
