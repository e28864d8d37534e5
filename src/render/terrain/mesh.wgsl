// Draws the land's blocks. Each pixel gets its position and its footprint, which is negative on a wall.

// The heights of each block's vertices in turn, relative to the eye.
var heights: texture_2d<f32>;

const CELLS = 15;
const VERTICES = CELLS + 3;
const BALL_BLOCKS = vec2f(8.0, 4.0);

struct BlockInstance {
    // From the eye, which keeps it precise however far that is from the origin.
    @location(0) corner: vec2f,
    // Zero for a part of the ball.
    @location(1) cell: f32,
    @location(2) skirt: f32,
    @location(3) coords: vec2f,
    // Its level, and its estimated error as a share of the tolerance.
    @location(4) level_and_error: vec2f,
}

struct PositionVertex {
    @builtin(position) clip: vec4f,
    // From the eye. The last is above zero on a wall.
    @location(0) offset: vec4f,
}

// Its column and row, which are one beyond the block's own on the skirt.
fn corner_of(index: u32) -> vec2i {
    return vec2(i32(index) % VERTICES, i32(index) / VERTICES) - 1;
}

fn transform_vertex(corner: vec2i, number: u32, block: BlockInstance) -> PositionVertex {
    let inner = clamp(corner, vec2(0), vec2(CELLS));
    let uncut = block.corner + vec2f(inner) * block.cell;
    let ground = clamp(uncut, -frame.edge - frame.eye.xz, frame.edge - frame.eye.xz);
    let outwards = vec2f(corner - inner);
    let is_wall = any(outwards * (uncut + frame.eye.xz) >= frame.edge * 0.999999);

    let texel = number * 256 + u32(inner.y * 16 + inner.x);
    let top = textureLoad(heights, vec2(texel & 4095, min(texel >> 12, textureDimensions(heights).y - 1)), 0).x;
    let base = select(-1e30, frame.base - frame.eye.y, frame.edge.x < 1e29);
    let height = select(max(top - block.skirt * f32(any(corner != inner)), min(base, top)), base, is_wall);

    let angles = (block.coords + vec2f(inner) / f32(CELLS)) / BALL_BLOCKS * radians(vec2f(-360.0, 180.0));
    let on_ball =
        frame.ball_radius * vec3f(cos(angles.x) * sin(angles.y), 1.0 + cos(angles.y), sin(angles.x) * sin(angles.y));
    let is_ball = block.cell == 0.0;

    let offset = select(vec3f(ground.x, height, ground.y), on_ball - frame.eye, is_ball);
    let depth = dot(offset, frame.forward);
    let pixel = vec2f(dot(offset, frame.right), -dot(offset, frame.up)) / frame.pixel_angle + frame.centre * depth;
    // Depth runs from 1 at the near plane to 0 at infinity, which spends a float's precision evenly.
    let clip = vec4f((2.0 * pixel / vec2f(frame.size) - depth) * vec2f(1.0, -1.0), frame.near, depth);
    return PositionVertex(clip, vec4f(offset, f32(is_wall && !is_ball)));
}

@vertex
fn position_vertex(
    @builtin(vertex_index) index: u32,
    @builtin(instance_index) number: u32,
    block: BlockInstance,
) -> PositionVertex {
    return transform_vertex(corner_of(index), number, block);
}

@fragment
fn position_fragment(vertex: PositionVertex) -> @location(0) vec4f {
    let footprint = frame.footprint_angle * dot(vertex.offset.xyz, frame.forward);
    return vec4f(frame.eye + vertex.offset.xyz, select(footprint, -footprint, vertex.offset.w > 0.0));
}

struct DebugVertex {
    @builtin(position) clip: vec4f,
    @location(0) offset: vec3f,
    @location(1) cells: vec2f,
    @location(2) @interpolate(flat) level_and_error: vec2f,
}

@vertex
fn debug_vertex(
    @builtin(vertex_index) index: u32,
    @builtin(instance_index) number: u32,
    block: BlockInstance,
) -> DebugVertex {
    let vertex = transform_vertex(corner_of(index), number, block);
    return DebugVertex(vertex.clip, vertex.offset.xyz, vec2f(corner_of(index)), block.level_and_error);
}

// A colour in place of the position, for the views of the mesh itself.
@fragment
fn debug_fragment(vertex: DebugVertex) -> @location(0) vec4f {
    let facet = normalize(cross(normalize(dpdy(vertex.offset)), normalize(dpdx(vertex.offset))));
    let lines = vec3f(vertex.cells, vertex.cells.x + vertex.cells.y);
    let from_edges = abs(lines - round(lines)) / max(fwidth(lines), vec3f(1e-6));
    let wire = mix(0.1, 1.0, saturate(min(min(from_edges.x, from_edges.y), from_edges.z) * 1.5));
    let tint = select(
        level_color(vertex.level_and_error.x),
        heat_color(vertex.level_and_error.y),
        frame.channel == ERROR_CHANNEL,
    );
    let color = select(tint, vec3f(0.6 * wire), frame.channel == WIREFRAME_CHANNEL);
    return vec4f(color * (0.45 + 0.55 * saturate(dot(facet, frame.to_sun))), 1.0);
}
