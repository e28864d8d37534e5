// A pixel's material and normal in 128 bits, on their way from the surface pass to the light pass.

struct Shaded {
    material: Material,
    normal: vec3f,
}

// Albedo is stored by its square root, which spends the bits where the eye needs them. The normal
// is projected onto a pyramid that opens downwards, since the ground never overhangs.
fn pack_shaded(material: Material, normal: vec3f) -> vec4u {
    let albedo = sqrt(saturate(material.albedo));
    return vec4(
        pack2x16unorm(albedo.rg),
        pack2x16unorm(vec2f(albedo.b, material.roughness)),
        pack2x16snorm(normal.xz / (abs(normal.x) + max(normal.y, 0.0) + abs(normal.z))),
        pack4x8unorm(vec4f(material.metallic, material.height, material.occlusion, 0.0)),
    );
}

fn unpack_shaded(bits: vec4u) -> Shaded {
    let first = vec4f(unpack2x16unorm(bits.x), unpack2x16unorm(bits.y));
    let across = unpack2x16snorm(bits.z);
    let rest = unpack4x8unorm(bits.w);
    var material = plain_material();
    material.albedo = first.rgb * first.rgb;
    material.roughness = first.a;
    material.metallic = rest.x;
    material.height = rest.y;
    material.occlusion = rest.z;
    return Shaded(material, normalize(vec3f(across.x, 1.0 - abs(across.x) - abs(across.y), across.y)));
}

// The sample for a pixel's place. The sky and the walls ask for one so coarse that it costs little.
fn sample_for(place: vec4f) -> Sample {
    return sample_at(vec3f(place.x, 0.0, place.z), select(frame.extent.x + frame.extent.y, place.w, place.w > 0.0));
}
