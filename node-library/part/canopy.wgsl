// The far level of detail of a forest: its canopy as a material, whose coverage follows the Beer-Lambert law. It also
// darkens the ground under the trees.

// The heights of a tree, in footprints, between which the canopy takes over. The renderer drops the trees below the
// first.
const FADE = vec2f(6.0, 16.0);

fn eval(s: Sample, surface: Surface, forest: Scatter) -> Surface {
    let height = mix(forest.first.height, forest.second.height, forest.share);
    let breadth = mix(breadth_of(forest.first.form), breadth_of(forest.second.form), forest.share);
    // The area of a tree as it is seen from the side and above, over that of its ground.
    let crowding = max(forest.density, 0.0) * 1.6 * breadth * (height / forest.spacing) * (height / forest.spacing);
    let cover = 1.0 - exp(-crowding);
    let far = 1.0 - smoothstep(FADE.x, FADE.y, height / s.footprint);

    // Three octaves of cell noise stand for crowns and groups of crowns. Each fades out as it nears the footprint.
    var grain = vec3f();
    for (var octave = 0u; octave < 3; octave++) {
        let size = forest.spacing * exp2(1.3 * f32(octave));
        let cell = floor(lattice_at(s, s.position, size, forest.key + octave).point * vec3f(1.0, 0.0, 1.0));
        grain += (unit3(cell_bits(Lattice(vec3f(), vec2f(), forest.key), cell)) - 0.5)
            * smoothstep(0.5, 1.5, size / s.footprint)
            * exp2(-1.0 * f32(octave));
    }
    var canopy = plain_material();
    canopy.albedo = mix(forest.first.color, forest.second.color, forest.share) * (0.62 + 0.65 * grain.y);
    canopy.roughness = 1.0;
    canopy.bump = vec3f(grain.x, 0.0, grain.z) * 1.1;
    canopy.occlusion = 0.55;

    var shaded = surface;
    shaded.material.albedo = mix(shaded.material.albedo, vec3f(0.055, 0.05, 0.028), 0.5 * cover * cover);
    shaded.material.occlusion *= 1.0 - 0.3 * cover;
    shaded.material = mix_material(shaded.material, canopy, far * cover);
    return shaded;
}
