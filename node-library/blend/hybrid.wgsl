// A height blend whose transition widens with the footprint, towards a linear blend (Kuenlin 2018, §10.7).

struct Blend {
    material: Material,
    mask: f32,
}

fn eval(s: Sample, base: Material, top: Material, weight: f32, softness: f32, far_softness: f32, size: f32) -> Blend {
    let width = mix(softness, far_softness, s.footprint / (s.footprint + size)) * 4.0 * weight * (1.0 - weight);
    let lead = height_lead(base, top, weight);
    // The share of whichever material is losing, which makes the blend symmetric.
    let closeness = saturate(1.0 - 2.0 * abs(lead) / max(width, 1e-20));
    let trailing = 0.5 * closeness * closeness;
    let mask = select(trailing, 1.0 - trailing, lead > 0.0);
    return Blend(mix_material(base, top, mask), mask);
}
