// Where there is water, the lighting pass darkens the shore, and leaves the rest of the picture to `shading.wgsl`.

// @override
fn apply_wetness(surface_sample: GBufferSample, pixel: vec2u) -> GBufferSample {
    let water_sample = water_sample_at(pixel);
    let wetness = smoothstep(-1.0, -0.4, water_sample.depth / (0.15 + 0.6 * sea.height));
    var it = surface_sample;
    it.albedo *= mix(1.0, select(0.5, 0.8, water_sample.distance != 0.0), wetness);
    it.roughness = select(mix(it.roughness, 0.35, wetness), 1.0, water_sample.distance != 0.0);
    return it;
}

// @override
fn write_lighting(pixel: vec2u, ray: vec3f, position: vec4f, lit: vec3f, sun: f32) {
    textureStore(packed_output, pixel, bitcast<vec4u>(vec4f(lit, sun)));
}
