// The G-buffer, as the passes that light it read it.

var positions: texture_2d<f32>;
var surfaces: texture_2d<u32>;

// On a planet this also rotates the frame, so it comes before anything that reads that.
fn position_at(pixel: vec2u) -> vec4f {
    return textureLoad(positions, pixel, 0);
}
