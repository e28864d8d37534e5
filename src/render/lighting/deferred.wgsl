// Lights each pixel through the graph's lighting node.

fn shading_at(position: vec4f, surface_sample: GBufferSample, ray: vec3f, seen: vec2f) -> Shading {
    let normal = surface_sample.normal;
    // Both the land around and the ground's own tilt hide the sky. Where they agree it is the same sky.
    let tilt = max(0.5 + 0.5 * normal.y, 1e-3);
    let open = min(tilt, seen.y * (0.5 + 0.5 * tilt));
    let sky = frame.air.skylight * tilt + frame.air.skylight_tipped * dot(normal.xz, sun_bearing());
    // The land that hides the sky is lit too, and is most likely of the same colour as this.
    let bounce = frame.air.ground_light * mix(frame.air.ground, surface_sample.albedo, 0.7);

    var shading: Shading;
    shading.material = plain_material();
    shading.material.albedo = surface_sample.albedo;
    shading.material.roughness = surface_sample.roughness;
    shading.material.metallic = surface_sample.metallic;
    shading.material.height = surface_sample.relief;
    shading.material.occlusion = surface_sample.occlusion;
    shading.position = vec3f(position.x, surface_sample.altitude, position.z);
    shading.normal = normal;
    shading.to_eye = -ray;
    shading.to_sun = frame.to_sun;
    // Relief too fine to cast its own shadows hides the sun as it does the sky, and a low sun more.
    let in_crevices = pow(max(surface_sample.occlusion, 1e-6), 1.2 - 0.8 * saturate(frame.to_sun.y));
    let sunlight = sunlight_at(position.y) * min(surface_sample.unshadowed, in_crevices);
    shading.sunlight = sunlight * seen.x;
    shading.skylight = (max(sky, vec3f()) * open / tilt + bounce * (1.0 - open)) * surface_sample.occlusion;
    let mirrored = reflect(ray, normal);
    // A rough lobe leans towards the normal, and reaches above the horizon.
    let alpha = surface_sample.roughness * surface_sample.roughness;
    let lobe = normalize(mix(mirrored, normal, alpha) + vec3f(0.0, 0.5 * alpha, 0.0));
    let sharp = mix(bounce / PI, sky_radiance(lobe), soft_step(1.0 - seen.y, 0.3 + alpha, lobe.y + 0.15));
    shading.reflection = mix(sharp, shading.skylight / PI, surface_sample.roughness);
    shading.white = frame.white;
    let means = filtered_means(position, ray, vec4f(normal, seen.x));
    shading.mean_normal = means.xyz;
    shading.mean_sunlight = sunlight * means.w;
    return shading;
}

// `water/seabed.wgsl` overrides these two where there is water.
fn apply_wetness(surface_sample: GBufferSample, pixel: vec2u) -> GBufferSample {
    return surface_sample;
}

fn write_lighting(pixel: vec2u, ray: vec3f, position: vec4f, lit: vec3f, sun: f32) {
    composite(pixel, ray, position, lit, sun);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    begin(id);
    let pixel = pixel_of(id);
    let position = position_at(pixel);
    let ray = ray_through(pixel);

    let seen = select(terrain_visibility(position.xz), vec2f(1.0), position.w < 0.0) * ball_visibility(position)
        * vec2f(cloud_sample_at(pixel).sun, 1.0);
    let shading =
        shading_at(position, apply_wetness(unpack_gbuffer(textureLoad(surfaces, pixel, 0)), pixel), ray, seen);
    // The clamp also turns a NaN from a faulty lighting node into a number, on most GPUs.
    let lit = clamp(field(surface_point_at(position).sample, shading), vec3f(), vec3f(100.0));

    write_lighting(pixel, ray, position, lit, seen.x);
    finish();
}
