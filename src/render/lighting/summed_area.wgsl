// The means of the terrain's normal and of the sun's visibility over a pixel, from the tables of `summed_area.rs`.

var summed_area: texture_2d<u32>;

const FULL = 4095.0;

// The sum from a corner of the table to a place between its texels. The four terms of any rectangle are huge, and
// wrap, so each is first taken from that of a corner nearby.
fn summed_area_from(corner: vec2i, position: vec2f) -> vec4f {
    let first = vec2i(position);
    let origin = textureLoad(summed_area, corner, 0);
    var sum = vec4f();
    for (var tap = 0; tap < 4; tap++) {
        let texel = first + vec2(tap & 1, tap >> 1);
        let sides = textureLoad(summed_area, vec2(texel.x, corner.y), 0)
            + textureLoad(summed_area, vec2(corner.x, texel.y), 0);
        let nearness = 1.0 - abs(position - vec2f(texel));
        sum += vec4f(textureLoad(summed_area, texel, 0) - sides + origin) * nearness.x * nearness.y;
    }
    return sum;
}

// The table knows only the ground's normals, so their mean is tilted as the material has tilted the pixel's own. The
// surface cache does not keep that tilt, so a draft takes just the mean's length.
fn tilted_mean(mean: vec3f, surface_sample: GBufferSample) -> vec3f {
    let normal = surface_sample.normal;
    let level = normal.xz - surface_sample.tilt;
    let ground = vec3f(level.x, sqrt(saturate(1.0 - dot(level, level))), level.y);
    let tilted = mean / max(length(mean), 1e-6) + normal - ground;
    return length(mean) * normalize(select(normal, tilted, is_refined()));
}

// The mean normal, and the mean share of the sun that the terrain leaves. The pixel's own stand where the table is too
// coarse to add anything.
fn filtered_means(position: vec4f, ray: vec3f, surface_sample: GBufferSample, is_terrain: bool, sun: f32) -> vec4f {
    let footprint = frame.footprint_angle * dot(position.xyz - frame.eye, frame.forward);
    // The pixel's sides, laid on the ground.
    let normal = surface_sample.normal;
    let slide = ray / min(dot(ray, normal), -0.25);
    let across = (frame.right - slide * dot(frame.right, normal)).xz;
    let along = (frame.up - slide * dot(frame.up, normal)).xz;

    let cells = vec2f(textureDimensions(summed_area)) - 1.0;
    let density = max(cells - 1.0, vec2f()) / frame.extent;
    let sides = min(max(sqrt(across * across + along * along), vec2f(0.5)) * footprint * density, vec2f(900.0));
    let middle = position.xz * density + 0.5 * cells;
    let low = clamp(middle - 0.5 * sides, vec2f(), cells - 0.01);
    let high = clamp(middle + 0.5 * sides, vec2f(), cells - 0.01);
    let corner = vec2i(low);
    let sum = summed_area_from(corner, high) - summed_area_from(corner, vec2f(low.x, high.y))
        - summed_area_from(corner, vec2f(high.x, low.y)) + summed_area_from(corner, low);
    let area = (high.x - low.x) * (high.y - low.y);
    let mean = sum / (FULL * max(area, 1e-3));
    let weight = smoothstep(0.8, 2.5, area) * f32(is_terrain);
    return mix(vec4f(normal, sun), vec4f(tilted_mean(2.0 * mean.xyz - 1.0, surface_sample), mean.w), weight);
}
