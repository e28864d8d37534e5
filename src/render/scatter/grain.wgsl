// Three fields of value noise, for the grain of bark and stone. `largest` is the size of the first octave's cells.

fn grain_at(point: vec3f, largest: vec3f, footprint: f32, key: u32) -> vec3f {
    var grain = vec3f();
    var size = largest;
    for (var octave = 0u; octave < 12 && size.x > footprint; octave++) {
        grain = grain.yzx;
        grain.x += noise_value_3d(Lattice(point / size, vec2f(), key + octave)) * pow(0.87, f32(octave));
        size *= 0.72;
    }
    return grain;
}
