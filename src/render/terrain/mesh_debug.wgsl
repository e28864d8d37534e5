// Draws the land's blocks in colours that show the mesh itself: its levels, its wireframe or its estimated error.

struct DebugVertex {
    @builtin(position) clip: vec4f,
    @location(0) offset: vec3f,
    @location(1) cells: vec2f,
    @location(2) @interpolate(flat) level_and_error: vec2f,
}

@vertex
fn debug_vertex(@builtin(vertex_index) index: u32, block: BlockInstance) -> DebugVertex {
    let corner = corner_of(index, block);
    let offset = curved(vertex_offset(corner, block).xyz);
    return DebugVertex(clip_position(offset), offset, vec2f(corner), block.level_and_error);
}

@fragment
fn debug_fragment(vertex: DebugVertex) -> GBufferTexels {
    let facet = facet_normal(vertex.offset);
    let lines = vec3f(vertex.cells, vertex.cells.x + vertex.cells.y);
    let from_edges = abs(lines - round(lines)) / max(fwidth(lines), vec3f(1e-6));
    let wire = mix(0.1, 1.0, saturate(min(min(from_edges.x, from_edges.y), from_edges.z) * 1.5));
    let tint = select(
        level_color(vertex.level_and_error.x),
        heat_color(vertex.level_and_error.y),
        frame.channel == ERROR_CHANNEL,
    );
    let color = select(tint, vec3f(0.6 * wire), frame.channel == WIREFRAME_CHANNEL);
    return GBufferTexels(
        pack_geometry(vec2u(vertex.clip.xy), dot(vertex.offset, frame.forward), facet, KIND_TERRAIN),
        pack_gbuffer(matte_sample(color * (0.45 + 0.55 * saturate(dot(facet, frame.to_sun))), facet)),
    );
}
