// The physically based BRDF that several lighting nodes share: Disney diffuse and GGX specular.

// One of the two factors of the Disney diffuse, for the light or for the eye. The divisor takes back
// the energy that it would gain at grazing angles on rough ground.
fn diffuse_side(cosine: f32, rim: f32, roughness: f32) -> f32 {
    return (1.0 + (rim - 1.0) * grazing(cosine)) / (1.0 + roughness * grazing(cosine));
}

// Smith's masking term for GGX, over 2 cos θ.
fn unmasked(cosine: f32, alpha2: f32) -> f32 {
    return 1.0 / (cosine + sqrt(alpha2 + (1.0 - alpha2) * cosine * cosine));
}

// The share of light that Fresnel reflection leaves for the diffuse term. Rough ground has no mirror sheen.
fn let_in(cosine: f32, dielectric_f0: f32, roughness: f32) -> f32 {
    return (1.0 - dielectric_f0) * (1.0 - grazing(cosine) * (1.0 - roughness) * saturate(50.0 * dielectric_f0));
}

// The radiance towards the eye: Disney diffuse under a GGX highlight (Kuenlin 2018, ch. 9).
fn principled_light(shading: Shading, specular: f32) -> vec3f {
    let material = shading.material;
    let half_vector = normalize(shading.to_sun + shading.to_eye + 1e-6 * shading.normal);
    let cos_sun = saturate(dot(shading.normal, shading.to_sun));
    let cos_eye = clamp(dot(shading.normal, shading.to_eye), 1e-3, 1.0);
    let cos_half = saturate(dot(shading.normal, half_vector));
    let cos_between = saturate(dot(shading.to_sun, half_vector));
    let dielectric_f0 = 0.08 * specular;
    let f0 = mix(vec3f(dielectric_f0), material.albedo, material.metallic);
    // The reflectance at grazing angles (F90). It falls to 0 with that head-on, since there is then no boundary to
    // reflect.
    let f90 = saturate(50.0 * f0);

    // A perfect mirror would show the sun as a point of infinite brightness.
    let alpha = max(material.roughness * material.roughness, 0.004);
    let alpha2 = alpha * alpha;
    let spread = cos_half * cos_half * (alpha2 - 1.0) + 1.0;
    let microfacet = alpha2 / (PI * spread * spread) * unmasked(cos_sun, alpha2) * unmasked(cos_eye, alpha2);
    let highlight = microfacet * mix(f0, f90, grazing(cos_between));

    let body = material.albedo * (1.0 - material.metallic) / PI * let_in(cos_eye, dielectric_f0, material.roughness);
    let rim = 0.5 + 2.0 * material.roughness * cos_between * cos_between;
    let sides = diffuse_side(cos_sun, rim, material.roughness) * diffuse_side(cos_eye, rim, material.roughness);
    let diffuse = body * sides * let_in(cos_sun, dielectric_f0, material.roughness);

    let smoothness = 1.0 - material.roughness;
    let sheen = mix(
        f0 * mix(0.4, 1.0, max(smoothness, material.metallic)),
        f90,
        grazing(cos_eye) * smoothness * smoothness,
    );
    return (diffuse + highlight) * shading.sunlight * cos_sun + body * shading.skylight + sheen * shading.reflection;
}
