// Blends a planet's material from its charts, for the G-buffer. The normal is in the local tangent frame.

// @override
@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    begin(id);
    let pixel = pixel_of(id);
    let position = load_position(pixel);
    let up = up_at(position.xyz);
    // The charts differ only in their materials' own patterns, so this blend can be narrow.
    let charts = charts_at(up, 4.0 * frame.sharpness);
    var material = plain_material();
    var normal = vec3f(0.0, 1e-9, 0.0);
    var so_far = 0.0;
    for (var tap = 0; tap < chart_count(charts) && position.w != 0.0; tap++) {
        let axis = charts.axes[tap];
        var surface = as_surface_T(field(chart_sample(up, axis, 0.0, abs(position.w))));
        // A chart is larger than the planet away from its middle, and its axes there are those of the shortest turn.
        let own = to_axis(up, axis);
        let side = select(vec3f(1.0), vec3f(-1.0, -1.0, 1.0), own.y < 0.0);
        surface.gradient *= 2.0 / (1.0 + abs(own.y));
        normal += charts.weights[tap] * from_axis(side * (rotation_to(own * side) * shading_normal(surface)), axis);
        so_far += charts.weights[tap];
        material = mix_material(material, surface.material, charts.weights[tap] / so_far);
    }
    let level = normalize(normal) * tangent_frame_at(up);
    let surface_sample = GBufferSample(
        material.albedo,
        level,
        0.0,
        vec2f(),
        material.height,
        material.roughness,
        material.metallic,
        material.occlusion,
        1.0,
    );
    textureStore(surfaces_out, pixel, pack_gbuffer(surface_sample));
    finish();
}
