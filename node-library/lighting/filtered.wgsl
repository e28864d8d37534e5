// Prefiltered lighting of distant terrain (Li et al. 2021, appendices A to C). The normals within the footprint are
// modelled as a von Mises-Fisher lobe, which is fitted to the length of their mean.

// The spherical Gaussian that stands for a clamped cosine (Li et al. 2021, eq. B.3).
const COSINE_AMPLITUDE = 1.170;
const COSINE_SHARPNESS = 2.133;

// The mean of that Gaussian over a von Mises-Fisher lobe of normals: the integral of their product.
fn gaussian_cosine(sharpness: f32, cosine: f32) -> f32 {
    let joint = sqrt(
        max(sharpness * sharpness + COSINE_SHARPNESS * (COSINE_SHARPNESS + 2.0 * sharpness * cosine), 1e-4)
    );
    let ends = (1.0 - exp(-2.0 * joint)) / (1.0 - exp(-2.0 * sharpness));
    return COSINE_AMPLITUDE * sharpness / joint * exp(joint - sharpness - COSINE_SHARPNESS) * ends;
}

// The mean of the clamped cosine, and the share of the normals that face the light at all. The Gaussian is wrong by
// up to 0.17 on smooth ground, so a narrow lobe's cosines are taken to be evenly spread about their mean instead.
fn facing(sharpness: f32, mean_length: f32, cosine: f32) -> vec2f {
    let mean = mean_length * cosine;
    let spread = sqrt(3.0 * (1.0 - cosine * cosine) / sharpness + 3.0 / (sharpness * sharpness));
    let share = saturate(0.5 + 0.5 * mean / spread);
    let narrow = max(spread * share * share, mean);
    return vec2f(mix(gaussian_cosine(sharpness, cosine), narrow, smoothstep(2.0, 8.0, sharpness)), share);
}

fn eval(shading: Shading, specular: f32) -> vec3f {
    // The lobe's concentration, κ (eq. C.1).
    let mean_length = clamp(length(shading.mean_normal), 0.1, 0.99999);
    let sharpness = mean_length * (3.0 - mean_length * mean_length) / (1.0 - mean_length * mean_length);
    // The slopes that face the eye fill more of the pixel than those that face away.
    let axis = normalize(shading.mean_normal);
    let cos_eye = dot(axis, shading.to_eye);
    let seen = normalize(
        axis + (shading.to_eye - axis * cos_eye) / (sharpness * max(cos_eye, 0.0) + 0.8 * sqrt(sharpness))
    );
    let lit = facing(sharpness, mean_length, dot(seen, shading.to_sun));

    // One normal stands for the lobe: the nearest to its axis that takes as much of the sun.
    let aside = seen - shading.to_sun * dot(seen, shading.to_sun);
    var lobe = shading;
    lobe.normal = shading.to_sun * lit.x + aside / max(length(aside), 1e-4) * sqrt(saturate(1.0 - lit.x * lit.x));
    lobe.material.roughness = roughened(shading.material.roughness, 2.0 / sharpness);
    // Slopes that face away are dark already, and must not count as shadow too.
    lobe.sunlight = shading.mean_sunlight / max(lit.y, 0.5);
    return principled_light(lobe, specular);
}
