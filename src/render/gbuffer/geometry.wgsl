// The first half of the G-buffer, in 128 bits: each pixel's depth, motion vector, geometric normal, kind and footprint.
// Zeros are the sky.

var geometry: texture_2d<u32>;

const KIND_SKY = 0u;
const KIND_TERRAIN = 1u;
// The side of a cut block.
const KIND_WALL = 2u;
// A mesh that takes the graph's surface, as the terrain does.
const KIND_GRAPH_MESH = 3u;
// Anything that brings its own material.
const KIND_INSTANCE = 4u;
// It replaces what lies under it, once that has been lit.
const KIND_WATER = 5u;

// The depth by which the sky is reprojected.
const SKY_DEPTH = 1e9;
// However oblique a surface, its footprint grows by no more than this.
const MAX_FOOTPRINT_GROWTH = 4.0;

// Two half floats, rounded to the nearest and with no subnormals. Mesa's software driver has WGSL's own `pack2x16float`
// only on some processors.
fn pack_halves(numbers: vec2f) -> u32 {
    let size = (bitcast<vec2u>(min(abs(numbers), vec2f(65504.0)) * 0x1p-112f) + 0x1000) >> vec2(13);
    let halves = size | ((bitcast<vec2u>(numbers) >> vec2(16)) & vec2(0x8000));
    return halves.x | (halves.y << 16);
}

fn unpack_halves(bits: u32) -> vec2f {
    let halves = vec2(bits << 16, bits);
    return bitcast<vec2f>(((halves & vec2(0x7fff0000)) >> vec2(3)) | (halves & vec2(0x80000000))) * 0x1p112f;
}

// Motion is scaled up, so that a hundredth of a pixel is no subnormal.
fn pack_motion(motion: vec2f) -> u32 {
    return pack_halves(1024.0 * motion);
}

fn unpack_motion(bits: u32) -> vec2f {
    return unpack_halves(bits) / 1024.0;
}

// How far a point at this depth has moved in the picture since the last frame, as a tangent. It points back in time.
fn motion_at(pixel: vec2u, depth: f32) -> vec2f {
    let here = tangents_of(pixel);
    let before = vec4f(here * depth, depth, 1.0) * frame.reprojection;
    return clamp(before.xy / max(before.z, 1e-6 * depth) - here, vec2f(-4.0), vec2f(4.0));
}

// A pixel covers an ellipse on the surface, which is longer along the view the more oblique that is. A footprint is
// round, so it stays the ellipse's width for as long as there are samples enough to cover its length.
fn footprint_at(pixel: vec2u, depth: f32, normal: vec3f) -> f32 {
    let facing = abs(dot(ray_through(pixel), normal));
    return frame.footprint_angle * depth / clamp(facing * frame.anisotropy, 1.0 / MAX_FOOTPRINT_GROWTH, 1.0);
}

// `depth` is along the camera's axis.
fn pack_geometry(pixel: vec2u, depth: f32, normal: vec3f, kind: u32) -> vec4u {
    let footprint = max(footprint_at(pixel, depth, normal), 1e-9);
    return vec4(
        bitcast<u32>(depth),
        pack_motion(motion_at(pixel, depth)),
        pack4x8snorm(vec4f(normal, 0.0)) | (kind << 24),
        bitcast<u32>(select(footprint, -footprint, kind == KIND_WALL)),
    );
}

fn depth_of(texel: vec4u) -> f32 {
    return bitcast<f32>(texel.x);
}

fn motion_of(texel: vec4u) -> vec2f {
    return unpack_motion(texel.y);
}

fn geometric_normal_of(texel: vec4u) -> vec3f {
    return unpack4x8snorm(texel.z).xyz;
}

fn kind_of(texel: vec4u) -> u32 {
    return texel.z >> 24;
}

// The pixel's position, and its footprint. That is 0 for the sky, and negative on a wall.
fn position_of(pixel: vec2u, texel: vec4u) -> vec4f {
    return vec4f(frame.eye + axial_ray_through(pixel) * depth_of(texel), bitcast<f32>(texel.w));
}

fn load_position(pixel: vec2u) -> vec4f {
    return position_of(pixel, textureLoad(geometry, pixel, 0));
}

// The position in the frame that a pixel is lit in. A planet overrides it to rotate `frame`, so it comes before
// anything that reads that.
fn shading_position(pixel: vec2u, texel: vec4u) -> vec4f {
    return position_of(pixel, texel);
}

// For vertex shaders. `offset` is from the eye, in a world without curvature.
fn curved(offset: vec3f) -> vec3f {
    return vec3f(offset.x, offset.y - curvature_drop(offset.xz), offset.z);
}

// Depth runs from 1 at the near plane to 0 at infinity, which spends a float's precision evenly.
fn clip_position(offset: vec3f) -> vec4f {
    let depth = dot(offset, frame.forward);
    let pixel = vec2f(dot(offset, frame.right), -dot(offset, frame.up)) / frame.pixel_angle + frame.centre * depth;
    return vec4f((2.0 * pixel / vec2f(frame.size) - depth) * vec2f(1.0, -1.0), frame.near, depth);
}

// What a fragment shader writes if it fills both halves of the G-buffer.
struct GBufferTexels {
    @location(0) geometry: vec4u,
    @location(1) surface: vec4u,
}
