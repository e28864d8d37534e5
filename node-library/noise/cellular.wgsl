// Worley (cellular) noise: the distance F1, the difference F2 − F1, and a random value for each cell.

struct Cells {
    distance: f32,
    edge: f32,
    cell: f32,
}

// Which axes count, and the means of distance and edge on a regular grid and at full jitter.
const axes_2d = vec3f(1.0, 0.0, 1.0);
const axes_3d = vec3f(1.0);
const means_2d = vec4f(0.383, 0.317, 0.428, 0.27);
const means_3d = vec4f(0.48, 0.222, 0.521, 0.196);

fn eval(s: Sample, wavelength: f32, jitter: f32, seed: i32) -> Cells {
    let lattice = lattice_at(s, s.position, wavelength, key_of(seed));
    let point = lattice.point * axes_SPACE;
    var nearest = vec2f(9.0);
    var owner = 0u;
    for (var index = 0; index < 9 + 18 * i32(axes_SPACE.y); index++) {
        let cell = floor(point) + vec3f(vec3(index % 3, index / 9, index / 3 % 3) - 1) * axes_SPACE;
        let bits = cell_bits(lattice, cell);
        let away = length((cell - point + 0.5 + jitter * (unit3(bits) - 0.5)) * axes_SPACE);
        owner = select(owner, bits, away < nearest.x);
        nearest = vec2f(min(away, nearest.x), clamp(away, nearest.x, nearest.y));
    }
    let seen = resolved(s, wavelength);
    let shape = mix(
        mix(means_SPACE.xy, means_SPACE.zw, jitter * jitter),
        vec2f(nearest.x, nearest.y - nearest.x),
        seen,
    );
    return Cells(shape.x, shape.y, mix(0.5, unit1(scramble(owner)), seen));
}
