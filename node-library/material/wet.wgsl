// Wets a material. Up to a wetness of 0.5 it darkens and turns glossy, and above that puddles rise through its relief.

fn eval(s: Sample, material: Material, wetness: f32, porosity: f32) -> Material {
    let damp = saturate(2.0 * wetness);
    let level = 2.0 * wetness - 1.0;
    // When the hollows are too small to see, the shoreline widens so that the water keeps its mean coverage.
    let shore = mix(0.6, 0.06, resolved(s, min(material.feature.size, 0.3)));
    let water = soft_step(material.height, shore, level * (1.0 + shore) - 0.5 * shore);
    var wet = material;
    // Light that water traps in the pores meets the surface again, and is coloured by it again.
    wet.albedo *= mix(vec3f(1.0), 0.25 + 0.75 * material.albedo, porosity * damp);
    wet.roughness = mix(material.roughness * (1.0 - 0.5 * damp), 0.05, water);
    wet.bump *= 1.0 - water;
    wet.occlusion = mix(material.occlusion, 1.0, 0.5 * water);
    wet.lift += water * max(level - material.height, 0.0) * material.depth;
    return wet;
}
