// The entry point that an exported shader is given before it is translated. `PREFIX` is replaced by the first word of
// the output's functions.

struct TerrainFragment {
    @location(0) radiance: vec4f,
    @location(1) albedo_roughness: vec4f,
    @location(2) normal_height: vec4f,
}

@fragment
fn terrain_fragment(@location(0) position: vec3f, @location(1) to_eye: vec3f) -> TerrainFragment {
    let s = sample_at(vec3f(position.x, 0.0, position.z), max(length(dpdx(position)), length(dpdy(position))));
    let surface = PREFIX_surface(s);
    // Only what is called here is written in every language.
    if false {
        _ = PREFIX_height(s);
        _ = PREFIX_material(s);
    }
    return TerrainFragment(
        vec4f(PREFIX_shade(s, surface, normalize(to_eye), PREFIX_daylight(s)), 1.0),
        vec4f(surface.material.albedo, surface.material.roughness),
        vec4f(shading_normal(surface), surface.height),
    );
}
