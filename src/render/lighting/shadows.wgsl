// The visibility of the sun and the sky past the terrain, from the cascaded horizon maps of `shadows.rs`.

var horizon_slopes: texture_2d_array<f32>;
var sky_visibility: texture_2d_array<f32>;

const SKY_STRIDE = 4.0;

// The slope up to the horizon towards the sun, and the share of the sky that is open.
fn horizon_in_cascade(grid: f32, ground: vec2f) -> vec2f {
    let step = frame.cascade_step * exp2(grid);
    let middle = floor(frame.cascade_anchor / (step * SKY_STRIDE) + 0.5) * step * SKY_STRIDE;
    let cells = (ground - middle) / step;
    let sides = vec2f(vec2(textureDimensions(horizon_slopes).x, textureDimensions(sky_visibility).x));
    let skyline = textureSampleLevel(horizon_slopes, bilinear, 0.5 + cells / sides.x, i32(grid), 0.0).x;
    return vec2f(
        skyline,
        textureSampleLevel(sky_visibility, bilinear, 0.5 + cells / (SKY_STRIDE * sides.y), i32(grid), 0.0).x,
    );
}

// The share of a disc that lies above a line, which passes this many radii below its middle.
fn disc_visibility(radii: f32) -> f32 {
    let x = clamp(radii, -1.0, 1.0);
    return 0.5 + (x * sqrt(1.0 - x * x) + asin(x)) / PI;
}

// The shares of the sun's disc and of the sky that a place sees. Each cascade fades into the next before its edge.
fn terrain_visibility(ground: vec2f) -> vec2f {
    let away = abs(ground - frame.cascade_anchor);
    let finest_reach = frame.cascade_step * (0.5 * f32(textureDimensions(horizon_slopes).x) - SKY_STRIDE);
    let level = log2(max(max(away.x, away.y) / finest_reach, 0.5));
    let grid = clamp(ceil(level), 0.0, frame.last_cascade);
    let outer = smoothstep(-0.4, 0.0, level - grid);
    let wider = select(
        vec2f(0.0, 1.0),
        horizon_in_cascade(min(grid + 1.0, frame.last_cascade), ground),
        grid < frame.last_cascade || frame.edge.x < 1e29,
    );
    let shade = mix(horizon_in_cascade(grid, ground), wider, outer);
    return vec2f(disc_visibility((asin(clamp(frame.to_sun.y, -1.0, 1.0)) - atan(shade.x)) / frame.sun_radius), shade.y);
}
