// Meters the picture on a coarse grid. Each cell gives the weighted sum of its squared light, and the sum of the
// weights.

var<storage, read_write> readings: array<vec2f>;

const TAPS_ACROSS = 4u;
// The sky counts for less than the land, and the sun's disc as no brighter than this, once it is pre-exposed.
const SKY_WEIGHT = 0.6;
const BRIGHTEST = 14.0;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let cell = pixel_of(id);
    var sum = vec2f();
    for (var tap = 0u; tap < TAPS_ACROSS * TAPS_ACROSS; tap++) {
        let within = (vec2f(vec2(tap % TAPS_ACROSS, tap / TAPS_ACROSS)) + 0.5) / f32(TAPS_ACROSS);
        let place = (vec2f(cell) + within) / vec2f(frame.grid);
        let color_sample = unpack_color(textureLoad(color, vec2u(place * vec2f(frame.size)), 0));
        // The middle of the picture counts three times as much as its corners.
        let weight = (1.0 - 1.33 * dot(place - 0.5, place - 0.5)) * f32(color_sample.metered >= 0.0)
            * select(1.0, SKY_WEIGHT, color_sample.depth >= SKY_DEPTH);
        let light = clamp(color_sample.metered, 0.0, BRIGHTEST);
        sum += weight * vec2f(light * light, 1.0);
    }
    readings[cell.y * frame.grid.x + cell.x] = sum;
}
