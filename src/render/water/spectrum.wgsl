// The waves, as `spectrum.rs` fills them in.

struct Wave {
    // Its direction, over its wavelength in radians.
    number: vec2f,
    amplitude: f32,
    // Under the eye, at this moment.
    phase: f32,
    // Of this wave and all the shorter ones: the variance of their slope, and that of those which can break.
    variance: f32,
    breaking_variance: f32,
    length: f32,
    // 1 if it is long enough to break.
    breaks: f32,
}

const WAVES = 96;

struct WaveSpectrum {
    downwind: vec2f,
    time: f32,
    // The length of the waves that have the most energy.
    peak: f32,
    // The significant height: four times the surface's deviation.
    height: f32,
    // The share of the slope's variance that lies along the wind.
    along: f32,
    // How sharp a crest must be to break, and how much foam there is on the shore.
    breaking: f32,
    foam: f32,
    // At the origin.
    level: f32,
    // The longest first.
    @align(16) waves: array<Wave, WAVES>,
}

var<uniform> sea: WaveSpectrum;

fn water_at(s: Sample) -> Water {
    return field(s);
}
