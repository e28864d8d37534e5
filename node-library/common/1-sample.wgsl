// `Sample`, the argument of every wire, and functions that derive one sample from another.

// The point at which a wire is evaluated, with the filter width that band-limits it.
struct Sample {
    position: vec3f,
    // The size in metres of the pixel or texel being evaluated. Finer detail must fade to its mean.
    footprint: f32,
    // The pattern must repeat after these distances along x and z. Zero means never.
    period: vec2f,
}

// Far from the origin an f32 position is visibly quantised, so the footprint is at least a few of its steps.
fn sample_at(position: vec3f, footprint: f32) -> Sample {
    let reach = max(abs(position.x), abs(position.z));
    return Sample(position, max(footprint, max(reach * 0x1p-22f, 1e-6)), vec2f());
}

fn moved_to(s: Sample, position: vec3f) -> Sample {
    var moved = sample_at(position, s.footprint);
    moved.period = s.period;
    return moved;
}

fn moved_by(s: Sample, east_south: vec2f) -> Sample {
    return moved_to(s, s.position + vec3f(east_south.x, 0.0, east_south.y));
}

fn on_ground(s: Sample) -> Sample {
    return Sample(vec3f(s.position.x, 0.0, s.position.z), s.footprint, s.period);
}

// The same position, with a footprint of at least `footprint`.
fn blurred_to(s: Sample, footprint: f32) -> Sample {
    return Sample(s.position, max(s.footprint, footprint), s.period);
}

// A finite-difference step that is long enough for the difference to outweigh rounding.
fn tap_spacing(s: Sample, wanted: f32) -> f32 {
    return max(wanted, max(abs(s.position.x), abs(s.position.z)) * 0x1p-18f);
}
