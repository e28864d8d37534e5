// Draws instanced meshes, into the G-buffer or into a shadow map.
//
// A material's file defines `const MESH_KIND`, which is `KIND_INSTANCE` or `KIND_GRAPH_MESH`, and
// `fn mesh_surface(point: MeshPoint, footprint: f32) -> GBufferSample`.

struct MeshVertex {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
}

struct MeshInstance {
    // Of its origin from the eye, in a world without curvature.
    @location(2) offset: vec3f,
    // Its turn about the vertical, in radians.
    @location(3) heading: f32,
    @location(4) scale: vec3f,
    // The rest are for its material: a seed, a colour, and the ground's normal as four signed bytes.
    @location(5) key: u32,
    @location(6) color: vec3f,
    @location(7) ground_normal: u32,
}

struct MeshPoint {
    @builtin(position) clip: vec4f,
    // From the instance's origin, in its heights. The last is the depth.
    @location(0) local: vec4f,
    @location(1) normal: vec3f,
    @location(2) @interpolate(flat) color_and_height: vec4f,
    @location(3) @interpolate(flat) key_and_ground_normal: vec2u,
}

fn turned_about_vertical(vector: vec3f, heading: f32) -> vec3f {
    return vec3f(turned(vector.xz, vec2f(cos(heading), sin(heading))), vector.y).xzy;
}

@vertex
fn instance_vertex(vertex: MeshVertex, instance: MeshInstance) -> MeshPoint {
    let local = turned_about_vertical(vertex.position * instance.scale, instance.heading);
    let clip = clip_position(curved(instance.offset + local));
    return MeshPoint(
        clip,
        vec4f(local / instance.scale.y, clip.w),
        normalize(turned_about_vertical(vertex.normal / instance.scale, instance.heading)),
        vec4f(instance.color, instance.scale.y),
        vec2(instance.key, instance.ground_normal),
    );
}

@fragment
fn instance_fragment(point: MeshPoint) -> GBufferTexels {
    let depth = point.local.w;
    return GBufferTexels(
        pack_geometry(vec2u(point.clip.xy), depth, normalize(point.normal), MESH_KIND),
        pack_gbuffer(mesh_surface(point, frame.footprint_angle * depth)),
    );
}

@vertex
fn shadow_vertex(vertex: MeshVertex, instance: MeshInstance) -> @builtin(position) vec4f {
    return light_clip_position(
        instance.offset + turned_about_vertical(vertex.position * instance.scale, instance.heading),
    );
}
