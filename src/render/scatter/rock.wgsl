// A rock's material: grained stone, with moss on top, and darker where it meets the ground.

const MESH_KIND = KIND_INSTANCE;

fn mesh_surface(point: MeshPoint, footprint: f32) -> GBufferSample {
    let height = point.color_and_height.w;
    let grain = grain_at(point.local.xyz, vec3f(0.45), footprint / height, point.key_and_ground_normal.x);
    let moss = smoothstep(0.55, 1.0, point.normal.y * 0.7 + 0.6 * grain.z);
    let albedo =
        point.color_and_height.rgb * exp2(0.45 * (grain.x + grain.y)) * mix(vec3f(1.0), vec3f(0.62, 0.7, 0.42), moss);
    var surface_sample = matte_sample(albedo, normalize(point.normal + 0.42 * grain));
    let above_ground = dot(point.local.xyz, unpack4x8snorm(point.key_and_ground_normal.y).xyz);
    surface_sample.occlusion = mix(0.5, 1.0, saturate(3.0 * above_ground));
    return surface_sample;
}
