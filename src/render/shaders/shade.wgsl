// What the land hides of the sun and the sky, from the nested grids of `shade.rs`.

@group(1) @binding(9) var skylines: texture_2d_array<f32>;
@group(1) @binding(10) var opennesses: texture_2d_array<f32>;

const SKY_STRIDE = 4.0;

// The slope up to the skyline towards the sun, and the share of the sky that is open.
fn shade_in(grid: f32, ground: vec2f) -> vec2f {
    let step = frame.shade_step * exp2(grid);
    let middle = floor(frame.shade_anchor / (step * SKY_STRIDE) + 0.5) * step * SKY_STRIDE;
    let cells = (ground - middle) / step;
    let sides = vec2f(vec2(textureDimensions(skylines).x, textureDimensions(opennesses).x));
    let skyline = textureSampleLevel(skylines, bilinear, 0.5 + cells / sides.x, i32(grid), 0.0).x;
    return vec2f(skyline, textureSampleLevel(opennesses, bilinear, 0.5 + cells / (SKY_STRIDE * sides.y), i32(grid), 0.0).x);
}

// The share of a disc that lies above a line, which passes this many radii below its middle.
fn disc_above(radii: f32) -> f32 {
    let x = clamp(radii, -1.0, 1.0);
    return 0.5 + (x * sqrt(1.0 - x * x) + asin(x)) / PI;
}

// The shares of the sun's disc and of the sky that a place sees. Each grid fades into the next before its edge.
fn shade_at(ground: vec2f) -> vec2f {
    let away = abs(ground - frame.shade_anchor);
    let finest_reach = frame.shade_step * (0.5 * f32(textureDimensions(skylines).x) - SKY_STRIDE);
    let level = log2(max(max(away.x, away.y) / finest_reach, 0.5));
    let grid = clamp(ceil(level), 0.0, frame.shade_last);
    let outer = smoothstep(-0.4, 0.0, level - grid);
    let wider = select(vec2f(0.0, 1.0), shade_in(min(grid + 1.0, frame.shade_last), ground), grid < frame.shade_last || frame.edge.x < 1e29);
    let shade = mix(shade_in(grid, ground), wider, outer);
    return vec2f(disc_above((asin(clamp(frame.to_sun.y, -1.0, 1.0)) - atan(shade.x)) / frame.sun_radius), shade.y);
}
