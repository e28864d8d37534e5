// Feature-based probabilistic blending (FBPB; Ferraris 2014, §3.4). Each feature of the top material is kept whole if
// its random number is at most the weight. From afar this fades to its expected value.

struct Blend {
    material: Material,
    mask: f32,
}

const CHIP_SHADE = 0.75;

// Both kinds of random number are uniform over (0, 1], so the share of features kept is the weight.
fn random_scattered(s: Sample, feature: Feature, clump_size: f32, key: u32) -> f32 {
    return 1.0 - unit1(scramble(feature.id ^ key));
}

// An approximately standard normal variate, as the sum of three uniform ones.
fn bell(bits: u32) -> f32 {
    return 2.0 * dot(unit3(bits), vec3f(1.0)) - 3.0;
}

// Spatially coherent randomness. A normalised sum of normal variates is normal, however the lattice weighs them, and an
// approximation of the normal CDF makes it uniform.
fn random_coherent(s: Sample, feature: Feature, clump_size: f32, key: u32) -> f32 {
    let lattice = lattice_at(s, vec3f(feature.centre.x, 0.0, feature.centre.y), clump_size, key);
    let bits = floor_bits(lattice, floor(lattice.point) * vec3f(1.0, 0.0, 1.0));
    let t = fract(lattice.point.xz);
    let weights = normalize(vec4f(1.0 - t.x, t.x, 1.0 - t.x, t.x) * vec4f(1.0 - t.yy, t.yy));
    let clump = dot(weights, vec4f(bell(bits.x), bell(bits.y), bell(bits.z), bell(bits.w)));
    let normal = 0.96 * clump + 0.28 * bell(scramble(feature.id ^ key));
    return 1.0 / (1.0 + exp(-normal * (1.57 + 0.075 * normal * normal)));
}

fn eval(
    s: Sample,
    base: Material,
    top: Material,
    mortar: Material,
    mortar_mask: f32,
    weight: f32,
    intact: f32,
    clump_size: f32,
    feature_chance: f32,
    feature_opacity: f32,
    edge_softness: f32,
    precedence: bool,
    seed: i32,
) -> Blend {
    let feature = top.feature;
    let seen = resolved(s, feature.size);
    let chance = saturate(weight * feature_chance);
    let kept = mix(chance, f32(random_RANDOMNESS(s, feature, clump_size, key_of(seed)) <= chance), seen);

    // Over a rim whose edge value is uniform from 0 to 1, max(weight, edge) falls short of 1 by (1 − weight²) / 2.
    let rim = edge_softness * feature.size;
    let core = saturate(1.0 - 2.0 * edge_softness / sqrt(max(feature.share, 1e-6)));
    let mean_body = 1.0 - (1.0 - core * core) * (1.0 - weight * weight) / 2.0;
    let body = mix(
        mean_body,
        max(weight, saturate(feature.inside / max(rim, 1e-20))),
        resolved(s, 3.0 * rim + 0.1 * feature.size),
    );
    let opacity = kept * feature_opacity * body * intact;

    var under = base;
    under.albedo *= mix(1.0, CHIP_SHADE, kept * (1.0 - intact));
    var stone = top;
    stone.laid = 1.0;
    let clear = select(0.0, base.laid, precedence);
    let here = on_feature(s, feature);
    var material = mix_material(mix_material(mortar, base, clear), mix_material(under, stone, opacity), here);
    // The ground between the stones is within reach of their shadows too.
    material.depth = max(material.depth, top.depth * saturate(20.0 * chance));
    return Blend(material, mix(mortar_mask * (1.0 - clear), opacity, here));
}
