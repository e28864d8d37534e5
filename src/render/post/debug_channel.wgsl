// Shows one thing about each pixel, in place of its light.

const BACKDROP = vec3f(0.01, 0.011, 0.013);

fn channel_of(position: vec4f, surface_sample: GBufferSample) -> vec3f {
    let hillshade = 0.3 + 0.25 * surface_sample.normal.y + 0.65 * max(dot(surface_sample.normal, frame.to_sun), 0.0);
    let distance = distance(position.xyz, frame.eye);
    // Data is decoded as sRGB here, so that the screen gets the numbers themselves.
    switch frame.channel {
        case NORMAL_CHANNEL: {
            return linear_from_srgb(0.5 + 0.5 * surface_sample.normal.xzy * vec3f(1.0, -1.0, 1.0));
        }
        case ROUGHNESS_CHANNEL: {
            return linear_from_srgb(vec3f(surface_sample.roughness));
        }
        case CHART_CHANNEL, TILES_CHANNEL: {
            return surface_sample.albedo * hillshade;
        }
        case DEPTH_CHANNEL: {
            let decades = log2(max(distance, 1e-3)) / log2(10.0);
            return heat_color(1.0 - decades / 6.0) * mix(0.3, 1.0, saturate(40.0 * fract(decades)));
        }
        case OPTICAL_DEPTH_CHANNEL: {
            let depths = optical_depths_to(altitude_of(position.xyz), distance);
            let fog = fog_depth_to(altitude_of(position.xyz), distance);
            return heat_color(sqrt((depths.air.y + depths.haze + fog) / 3.0));
        }
        default: {
            return surface_sample.albedo;
        }
    }
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let pixel = pixel_of(id);
    let texel = textureLoad(geometry, pixel, 0);
    let is_sky = kind_of(texel) == KIND_SKY;
    let shown = channel_of(position_of(pixel, texel), unpack_gbuffer(textureLoad(surfaces, pixel, 0)));
    let depth = select(depth_of(texel), SKY_DEPTH, is_sky);
    let color_sample = ColorSample(select(shown, BACKDROP, is_sky), NOT_METERED, motion_at(pixel, depth), depth, false);
    textureStore(color_out, pixel, pack_color(color_sample));
}
