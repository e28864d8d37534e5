// Hides a material's repetition by stochastic tiling. Each vertex of a triangle grid reads the material at a random
// offset and rotation, and the three around the sample are blended by height.

// One of the three corners of the triangle around the sample.
struct Patch {
    weight: f32,
    id: u32,
    centre: vec2f,
    // Where the material is read for that centre, and the rotation about it.
    source: vec2f,
    turn: vec2f,
}

fn patch_of(s: Sample, corner: i32, size: f32, rotation: f32, seed: i32) -> Patch {
    let weave = weave_of(s, vec2f(0.96, 0.28), vec2f(size), key_of(seed));
    let point = weave.lattice.point.xz + wobble(s, size, key_of(seed));
    let t = fract(point);
    let east = f32(t.x > t.y);
    let step = select(vec2f(0.5 * f32(corner)), vec2f(east, 1.0 - east), corner == 1);
    let weights = vec3f(1.0 - max(t.x, t.y), abs(t.x - t.y), min(t.x, t.y));
    let id = weave_bits(weave, floor(point) + step);
    let random = unit3(id) - 0.5;
    return Patch(
        weights[corner],
        id,
        weave_place(weave, floor(point) + step),
        40.0 * size * random.xy,
        direction_of(2.0 * rotation * random.z),
    );
}

fn material_at(s: Sample, tap: i32, size: f32, rotation: f32, seed: i32) -> Sample {
    let own = patch_of(s, tap, size, rotation, seed);
    let place = own.source + turned(s.position.xz - own.centre, own.turn);
    return moved_to(s, vec3f(place.x, s.position.y, place.y));
}

// Brings the bump and the feature from where the material was read back to the world.
fn put_back(read: Material, own: Patch) -> Material {
    let back = own.turn * vec2f(1.0, -1.0);
    let across = turned(read.bump.xz, back);
    var material = read;
    material.bump = vec3f(across.x, read.bump.y, across.y);
    material.feature.centre = own.centre + turned(read.feature.centre - own.source, back);
    material.feature.id = scramble(read.feature.id + own.id);
    return material;
}

fn eval(s: Sample, material: array<Material, 3>, size: f32, rotation: f32, softness: f32, seed: i32) -> Material {
    let a = patch_of(s, 0, size, rotation, seed);
    let b = patch_of(s, 1, size, rotation, seed);
    let c = patch_of(s, 2, size, rotation, seed);
    let weights = vec3f(a.weight, b.weight, c.weight);
    let leads = weights * (0.4 + vec3f(material[0].height, material[1].height, material[2].height));
    let shares = weights * max(
        leads - max(leads.x, max(leads.y, leads.z)) + max(softness, s.footprint / size),
        vec3f(),
    );
    let two = mix_material(
        put_back(material[0], a),
        put_back(material[1], b),
        shares.y / max(shares.x + shares.y, 1e-20),
    );
    return mix_material(two, put_back(material[2], c), shares.z / max(shares.x + shares.y + shares.z, 1e-20));
}
