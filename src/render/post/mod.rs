//! The end of a frame: the air, the temporal resolve, the film and the exposure meter.

mod exposure;
mod passes;

#[cfg(test)]
mod tests;

pub use exposure::{Exposure, ExposureAdaptation};
pub use passes::{Destination, MEAN, Resolve, add_air, develop, meter, resolve, show_channel};
