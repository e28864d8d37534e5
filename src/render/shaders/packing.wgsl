// A pixel's material and normal in 128 bits, on their way from the surface pass to the light pass.

struct Shaded {
    material: Material,
    normal: vec3f,
    // The share of the sun that the material's own lift leaves.
    unshadowed: f32,
}

// Turns the lower half of an octahedron out over the corners of the square, or back.
fn unfolded(across: vec2f, is_lower: bool) -> vec2f {
    return select(across, (1.0 - abs(across.yx)) * select(vec2f(-1.0), vec2f(1.0), across >= vec2f()), is_lower);
}

// Albedo is stored by its square root, which spends the bits where the eye needs them. The normal
// is projected onto an octahedron.
fn pack_shaded(shaded: Shaded) -> vec4u {
    let material = shaded.material;
    let albedo = sqrt(saturate(material.albedo));
    return vec4(
        pack2x16unorm(albedo.rg),
        pack2x16unorm(vec2f(albedo.b, material.roughness)),
        pack2x16snorm(unfolded(shaded.normal.xz / dot(abs(shaded.normal), vec3f(1.0)), shaded.normal.y < 0.0)),
        pack4x8unorm(vec4f(material.metallic, material.height, material.occlusion, shaded.unshadowed)),
    );
}

fn unpack_shaded(bits: vec4u) -> Shaded {
    let first = vec4f(unpack2x16unorm(bits.x), unpack2x16unorm(bits.y));
    let square = unpack2x16snorm(bits.z);
    let up = 1.0 - abs(square.x) - abs(square.y);
    let across = unfolded(square, up < 0.0);
    let rest = unpack4x8unorm(bits.w);
    var material = plain_material();
    material.albedo = first.rgb * first.rgb;
    material.roughness = first.a;
    material.metallic = rest.x;
    material.height = rest.y;
    material.occlusion = rest.z;
    return Shaded(material, normalize(vec3f(across.x, up, across.y)), rest.w);
}

// The sample for a pixel's place. The sky and the walls ask for one so coarse that it costs little.
fn sample_for(place: vec4f) -> Sample {
    return sample_at(vec3f(place.x, 0.0, place.z), select(frame.extent.x + frame.extent.y, place.w, place.w > 0.0));
}
