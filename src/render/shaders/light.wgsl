// Lights each pixel through the graph's lighting node.

fn shading_at(place: vec4f, shaded: Shaded, ray: vec3f, seen: vec2f) -> Shading {
    let normal = shaded.normal;
    // Both the land around and the ground's own tilt hide the sky. Where they agree it is the same sky.
    let tilt = max(0.5 + 0.5 * normal.y, 1e-3);
    let open = min(tilt, seen.y * (0.5 + 0.5 * tilt));
    let sky = frame.air.skylight * tilt + frame.air.skylight_tipped * dot(normal.xz, sun_bearing());
    // The land that hides the sky is lit too, and is most likely of the same colour as this.
    let bounce = frame.air.ground_light * mix(frame.air.ground, shaded.albedo, 0.7);

    var shading: Shading;
    shading.material = plain_material();
    shading.material.albedo = shaded.albedo;
    shading.material.roughness = shaded.roughness;
    shading.material.metallic = shaded.metallic;
    shading.material.height = shaded.relief;
    shading.material.occlusion = shaded.occlusion;
    shading.position = vec3f(place.x, shaded.altitude, place.z);
    shading.normal = normal;
    shading.to_eye = -ray;
    shading.to_sun = frame.to_sun;
    // Relief too fine to cast its own shadows hides the sun as it does the sky, and a low sun more.
    let in_crevices = pow(max(shaded.occlusion, 1e-6), 1.2 - 0.8 * saturate(frame.to_sun.y));
    let sunlight = sunlight_at(place.y) * min(shaded.unshadowed, in_crevices);
    shading.sunlight = sunlight * seen.x;
    shading.skylight = (max(sky, vec3f()) * open / tilt + bounce * (1.0 - open)) * shaded.occlusion;
    let mirrored = reflect(ray, normal);
    // A rough lobe leans towards the normal, and reaches above the horizon.
    let alpha = shaded.roughness * shaded.roughness;
    let lobe = normalize(mix(mirrored, normal, alpha) + vec3f(0.0, 0.5 * alpha, 0.0));
    let sharp = mix(bounce / PI, sky_towards(lobe), soft_step(1.0 - seen.y, 0.3 + alpha, lobe.y + 0.15));
    shading.reflection = mix(sharp, shading.skylight / PI, shaded.roughness);
    shading.white = frame.white;
    let means = filtered(place, ray, vec4f(normal, seen.x));
    shading.mean_normal = means.xyz;
    shading.mean_sunlight = sunlight * means.w;
    return shading;
}

// `under.wgsl` replaces these two where there is water.
fn wetted(shaded: Shaded, pixel: vec2u) -> Shaded {
    return shaded;
}

fn deliver(pixel: vec2u, ray: vec3f, place: vec4f, lit: vec3f, sun: f32) {
    compose(pixel, ray, place, lit, sun);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    begin(id);
    let pixel = pixel_of(id);
    let place = place_at(pixel);
    let ray = ray_through(pixel);

    let seen = select(shade_at(place.xz), vec2f(1.0), place.w < 0.0) * past_ball(place) * vec2f(veil_at(pixel).sun, 1.0);
    let shading = shading_at(place, wetted(unpack_shaded(textureLoad(surfaces, pixel, 0)), pixel), ray, seen);
    // The clamp also turns a NaN from a faulty lighting node into a number, on most GPUs.
    let lit = clamp(field(spot_of(place).sample, shading), vec3f(), vec3f(100.0));

    deliver(pixel, ray, place, lit, seen.x);
    finish();
}
