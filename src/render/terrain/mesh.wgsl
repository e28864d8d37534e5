// Draws the land's blocks, into the G-buffer or into a shadow map.

// Each block's vertices lie in a row: their own heights, and those on the parent's mesh. `height_atlas.rs` fills it.
var mesh_heights: texture_2d<f32>;

const CELLS = 15;

struct BlockInstance {
    // From the eye, which keeps it precise however far that is from the origin.
    @location(0) corner: vec2f,
    @location(1) cell: f32,
    // How far its skirt hangs.
    @location(2) skirt: f32,
    // Its place in `mesh_heights`.
    @location(3) slot: u32,
    // How far it has geomorphed from its parent's shape to its own.
    @location(4) morph: f32,
    // Its level, and its estimated error as a share of the tolerance.
    @location(5) level_and_error: vec2f,
}

// The nearest place that a cut block has ground. Both are from the eye.
fn within_edge(place: vec2f) -> vec2f {
    return clamp(place, -frame.edge - frame.eye.xz, frame.edge - frame.eye.xz);
}

// Its column and row, which are one beyond the block's own at the foot of a skirt. Four rows of vertices follow the
// grid's: the top and the foot of the skirt on the north or the south, and of that on the west or the east.
fn corner_of(index: u32, block: BlockInstance) -> vec2i {
    let column = i32(index & 15);
    let row = i32(index >> 4);
    let foot = row & 1;
    let is_eye_beyond = within_edge(block.corner) + within_edge(block.corner + f32(CELLS) * block.cell) < vec2f();
    let north_or_south = select(vec2(CELLS - column, -foot), vec2(column, CELLS + foot), is_eye_beyond.y);
    let west_or_east = select(vec2(-foot, column), vec2(CELLS + foot, CELLS - column), is_eye_beyond.x);
    return select(vec2(column, row), select(north_or_south, west_or_east, row > CELLS + 2), row > CELLS);
}

// From the eye, in a world without curvature. The last is 1 at the foot of a wall.
fn vertex_offset(corner: vec2i, block: BlockInstance) -> vec4f {
    let inner = clamp(corner, vec2(0), vec2(CELLS));
    let uncut = block.corner + vec2f(inner) * block.cell;
    let ground = within_edge(uncut);
    let outwards = vec2f(corner - inner);
    let is_wall = any(outwards * (uncut + frame.eye.xz) >= frame.edge * 0.999999);

    let texel = vec2((block.slot & 15) * 256 + u32(inner.y * 16 + inner.x), block.slot >> 4);
    let heights = textureLoad(mesh_heights, texel, 0).xy - frame.eye.y;
    let top = mix(heights.y, heights.x, block.morph);
    let base = select(-1e30, frame.base - frame.eye.y, frame.edge.x < 1e29);
    let height = select(max(top - block.skirt * f32(any(corner != inner)), min(base, top)), base, is_wall);
    return vec4f(ground.x, height, ground.y, f32(is_wall));
}

struct TerrainVertex {
    @builtin(position) clip: vec4f,
    // From the eye. The last is above zero on a wall.
    @location(0) offset: vec4f,
}

@vertex
fn terrain_vertex(@builtin(vertex_index) index: u32, block: BlockInstance) -> TerrainVertex {
    let vertex = vertex_offset(corner_of(index, block), block);
    let offset = curved(vertex.xyz);
    return TerrainVertex(clip_position(offset), vec4f(offset, vertex.w));
}

// The normal of the triangle that a fragment lies on.
fn facet_normal(offset: vec3f) -> vec3f {
    let scale = 1.0 / (frame.pixel_angle * length(offset));
    return normalize(cross(scale * dpdy(offset), scale * dpdx(offset)));
}

@fragment
fn terrain_fragment(vertex: TerrainVertex) -> @location(0) vec4u {
    let kind = select(KIND_TERRAIN, KIND_WALL, vertex.offset.w > 0.0);
    let offset = vertex.offset.xyz;
    return pack_geometry(vec2u(vertex.clip.xy), dot(offset, frame.forward), facet_normal(offset), kind);
}

@vertex
fn shadow_vertex(@builtin(vertex_index) index: u32, block: BlockInstance) -> @builtin(position) vec4f {
    return light_clip_position(vertex_offset(corner_of(index, block), block).xyz);
}
