// Lights each pixel through the graph's lighting node, adds the sky and the air, and averages it into the picture.

// The real sun's radius. A larger one only softens the shadows.
const DISC_RADIUS = 0.0047;

fn sun_disc(ray: vec3f) -> vec3f {
    let radius = clamp(frame.sun_radius, DISC_RADIUS, 1.5 * DISC_RADIUS);
    let away = distance(ray, frame.to_sun);
    // The glare around it stands in for the eye's own, which a screen is too dim to cause.
    let glare = 0.25 * radius * radius / (away * away + radius * radius);
    return (20.0 * soft_step(0.0, 2.0 * frame.pixel_angle, radius - away) + glare) * sunlight_at(frame.eye.y);
}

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

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    begin(id);
    let pixel = pixel_of(id);
    let ray = ray_through(pixel);
    let place = textureLoad(places, pixel, 0);
    let is_land = place.w != 0.0;

    let seen = select(shade_at(place.xz), vec2f(1.0), place.w < 0.0) * past_ball(place);
    let shading = shading_at(place, unpack_shaded(textureLoad(surfaces, pixel, 0)), ray, seen);
    // The clamp also turns a NaN from a faulty lighting node into a number, on most GPUs.
    let lit = clamp(field(spot_of(place).sample, shading), vec3f(), vec3f(100.0));

    // Where the land ends, a plain goes on from its base. Around a cut block it is lost in the sky's colour.
    let sky = sky_towards(ray);
    let is_cut = frame.edge.x < 1e29;
    let plain = mix(frame.air.ground_light * frame.air.ground / PI, sky, select(0.0, 0.2 + 0.8 * exp(2.5 * min(ray.y, 0.0)), is_cut));
    let to_plain = min(max(frame.eye.y - frame.base, 0.0) / max(-ray.y, 1e-6), 1e6);
    let distance = select(select(1e6, to_plain, ray.y < 0.0), distance(place.xyz, frame.eye), is_land);
    let height = frame.eye.y + ray.y * distance;

    // The lower the sun, the more of the air between the hills lies in their shadow.
    let sunlit = mix(0.45, 1.0, saturate(3.0 * frame.to_sun.y)) * mix(0.85, 1.0, seen.x);
    let ground = through_air(select(plain, lit, is_land), ray, height, distance, sky, select(1.0, sunlit, is_land));
    let light = through_fog(select(sky + sun_disc(ray), ground, is_land || ray.y < 0.0), ray, height, distance);
    show(pixel, filmic(accumulated(pixel, light * frame.gain)));
    finish();
}
