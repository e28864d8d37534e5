// Lights each pixel through the graph's lighting node.

var visibility: texture_2d<f32>;
// A single zero, where the skylight is only estimated.
var traced_skylight: texture_2d<f32>;

// `seen` holds the shares of `visibility.wgsl`.
fn shading_at(pixel: vec2u, position: vec4f, surface_sample: GBufferSample, is_terrain: bool, seen: vec3f) -> Shading {
    let normal = surface_sample.normal;
    let ray = ray_through(pixel);
    let altitude = position.y + curvature_drop(position.xz - frame.eye.xz);

    var shading: Shading;
    shading.material = plain_material();
    shading.material.albedo = surface_sample.albedo;
    shading.material.roughness = surface_sample.roughness;
    shading.material.metallic = surface_sample.metallic;
    shading.material.height = surface_sample.relief;
    shading.material.occlusion = surface_sample.occlusion;
    shading.position = vec3f(position.x, altitude + surface_sample.rise, position.z);
    shading.normal = normal;
    shading.to_eye = -ray;
    shading.to_sun = frame.to_sun;
    // Relief too fine to cast its own shadows hides the sun as it does the sky, and a low sun more.
    let in_crevices = pow(max(surface_sample.occlusion, 1e-6), 1.2 - 0.8 * saturate(frame.to_sun.y));
    let sunlight = sunlight_at(altitude) * min(surface_sample.unshadowed, in_crevices) * seen.y;
    shading.sunlight = sunlight * seen.x;
    let traced = textureLoad(traced_skylight, min(pixel, textureDimensions(traced_skylight) - 1), 0);
    let estimated = estimated_skylight(normal, surface_sample.albedo, seen.z);
    shading.skylight = select(estimated, traced.rgb / frame.pre_exposure, traced.a > 0.0) * surface_sample.occlusion;
    let mirrored = reflect(ray, normal);
    // A rough lobe leans towards the normal, and reaches above the horizon.
    let alpha = surface_sample.roughness * surface_sample.roughness;
    let lobe = normalize(mix(mirrored, normal, alpha) + vec3f(0.0, 0.5 * alpha, 0.0));
    let land = guessed_bounce(surface_sample.albedo) / PI;
    let sharp = mix(land, sky_radiance(lobe), soft_step(1.0 - seen.z, 0.3 + alpha, lobe.y + 0.15));
    shading.reflection = mix(sharp, shading.skylight / PI, surface_sample.roughness);
    shading.white = frame.white;
    let means = filtered_means(position, ray, surface_sample, is_terrain, seen.x);
    shading.mean_normal = means.xyz;
    shading.mean_sunlight = sunlight * means.w;
    return shading;
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    begin(id);
    let pixel = pixel_of(id);
    let texel = textureLoad(geometry, pixel, 0);
    let position = shading_position(pixel, texel);
    let seen = textureLoad(visibility, pixel, 0).xyz;
    let surface_sample = wetted(unpack_gbuffer(textureLoad(surfaces, pixel, 0)), water_sample_at(pixel));
    let shading = shading_at(pixel, position, surface_sample, kind_of(texel) == KIND_TERRAIN, seen);
    // The clamp also turns a NaN from a faulty lighting node into a number, on most GPUs.
    let light = clamp(field(surface_point_at(position).sample, shading), vec3f(), vec3f(100.0));
    let irradiance = shading.sunlight * max(dot(shading.normal, frame.to_sun), 0.0) + shading.skylight;
    let lit = Radiance(light, luminance(irradiance), seen.x * seen.y);
    textureStore(radiance_out, pixel, select(pack_radiance(lit), vec4u(), kind_of(texel) == KIND_SKY));
    finish();
}
