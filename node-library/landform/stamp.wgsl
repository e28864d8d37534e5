// Reads the source through the transform that takes the stamp's rectangle to the world's.

struct Landform {
    height: f32,
    mask: f32,
}

// From -1 to 1 across the stamp.
fn within_stamp(s: Sample, centre: vec2f, size: vec2f, direction: f32) -> vec2f {
    return 2.0 * turned(s.position.xz - centre, direction_of(-direction)) / size;
}

fn source_at(s: Sample, centre: vec2f, size: vec2f, direction: f32, world_size: vec2f) -> Sample {
    // Outside the stamp it is held at the edge, so that no more of a raster is fetched than shows.
    let place = 0.5 * world_size * clamp(within_stamp(s, centre, size, direction), vec2f(-1.0), vec2f(1.0));
    let stretch = world_size / size;
    return sample_at(vec3f(place.x, 0.0, place.y), s.footprint * sqrt(stretch.x * stretch.y));
}

fn eval(
    s: Sample,
    height: f32,
    source: f32,
    centre: vec2f,
    size: vec2f,
    direction: f32,
    scale: f32,
    mode: i32,
    base: f32,
    outline: i32,
    softness: f32,
) -> Landform {
    let place = within_stamp(s, centre, size, direction);
    let margins = select(vec2f(1.0 - length(place), 1.0), 1.0 - abs(place), outline == 1);
    let fade = max(softness, 2.0 * s.footprint / min(size.x, size.y));
    let second_margin = max(margins.y, f32(outline == 0) * fade);
    let mask = soft_step(0.5 * fade, fade, margins.x) * soft_step(0.5 * fade, fade, second_margin);
    let stamped = base + scale * source;
    let changes = array(stamped, max(stamped - height, 0.0), min(stamped - height, 0.0), stamped - height);
    return Landform(height + mask * changes[mode], mask);
}
