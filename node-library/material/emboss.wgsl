// Adds one material's relief (bump, occlusion, height and features) to another.

// The slope variance of typical stones. Once they are too small to see it shows as roughness, and their
// shaded sides as occlusion.
const LOST_SLOPES = 0.15;

fn eval(s: Sample, material: Material, relief: Material, strength: f32, height: f32) -> Material {
    var embossed = material;
    embossed.bump += strength * relief.bump;
    embossed.occlusion *= saturate(mix(1.0, relief.occlusion, strength));
    embossed.height = mix(material.height, relief.height, height);
    embossed.feature = either_feature(material.feature, relief.feature, height > 0.5 && relief.feature.share > 0.0);
    let lost = LOST_SLOPES * strength * relief.feature.share * (1.0 - resolved(s, relief.feature.size));
    embossed.roughness = roughened(material.roughness, lost);
    embossed.occlusion *= saturate(1.0 - lost);
    return embossed;
}
