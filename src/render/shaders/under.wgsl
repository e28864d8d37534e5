// Where there is water, the light pass darkens the shore, and leaves the rest of the picture to `water.wgsl`.

fn wetted(shaded: Shaded, pixel: vec2u) -> Shaded {
    let wet = wet_at(pixel);
    let wetness = smoothstep(-1.0, -0.4, wet.depth / (0.15 + 0.6 * sea.height));
    var it = shaded;
    it.albedo *= mix(1.0, select(0.5, 0.8, wet.distance != 0.0), wetness);
    it.roughness = select(mix(it.roughness, 0.35, wetness), 1.0, wet.distance != 0.0);
    return it;
}

fn deliver(pixel: vec2u, ray: vec3f, place: vec4f, lit: vec3f, sun: f32) {
    textureStore(handed_on, pixel, bitcast<vec4u>(vec4f(lit, sun)));
}
