// Draws the land's chunks. Each pixel gets its position and its footprint, which is negative on a wall.

@group(1) @binding(1) var heights: texture_2d<f32>;

const CHUNK_CELLS = 32;
const CHUNK_VERTICES = CHUNK_CELLS + 3;
const BALL_CHUNKS = vec2f(4.0, 2.0);

struct Vertex {
    @builtin(position) clip: vec4f,
    // From the eye, which keeps it precise nearby.
    @location(0) offset: vec3f,
    // Above zero on a skirt at the edge of the world.
    @location(1) wall: f32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @location(0) chunk: vec4u) -> Vertex {
    let last = vec2i(textureDimensions(heights)) - 1;
    let corner = vec2(i32(index) % CHUNK_VERTICES, i32(index) / CHUNK_VERTICES) - 1;
    let inner = clamp(corner, vec2(0), vec2(CHUNK_CELLS));
    let cell = min(vec2i(chunk.xy) + inner * i32(chunk.z), last);
    let ground = (vec2f(cell) / vec2f(last) - 0.5) * frame.extent;

    let hangs = corner != inner;
    let is_wall = any(hangs & ((cell == vec2(0)) | (cell == last)));
    let skirt = 4.0 * f32(chunk.z) * frame.extent.x / f32(last.x) * f32(any(hangs));
    let height = select(max(textureLoad(heights, cell, 0).x - skirt, frame.base), frame.base, is_wall);

    let angles = (vec2f(chunk.xy) + vec2f(inner) / f32(CHUNK_CELLS)) / BALL_CHUNKS * radians(vec2f(-360.0, 180.0));
    let on_ball = frame.ball_radius * vec3f(cos(angles.x) * sin(angles.y), 1.0 + cos(angles.y), sin(angles.x) * sin(angles.y));
    let is_ball = chunk.w == 1;

    let offset = select(vec3f(ground.x, height, ground.y), on_ball, is_ball) - frame.eye;
    let depth = dot(offset, frame.forward);
    let pixel = vec2f(dot(offset, frame.right), -dot(offset, frame.up)) / frame.pixel_angle + frame.centre * depth;
    // Depth runs from 1 at the near plane to 0 at infinity, which spends a float's precision evenly.
    let clip = vec4f((2.0 * pixel / vec2f(frame.size) - depth) * vec2f(1.0, -1.0), frame.near, depth);
    return Vertex(clip, offset, f32(is_wall && !is_ball));
}

@fragment
fn fragment(vertex: Vertex) -> @location(0) vec4f {
    let footprint = frame.footprint_angle * dot(vertex.offset, frame.forward);
    return vec4f(frame.eye + vertex.offset, select(footprint, -footprint, vertex.wall > 0.0));
}
