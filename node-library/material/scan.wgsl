// Tiles a scanned texture set over the ground, and decodes its texels into a material with features.

fn eval(s: Sample, scan: Scan, size: f32, bump: f32) -> Material {
    let facts = scan_facts(scan);
    let wanted = size * vec2f(1.0, facts.aspect);
    let tiling = s.period > vec2f();
    let repeats = select(vec2f(), max(round(s.period / wanted), vec2f(1.0)), tiling);
    let tile = select(wanted, s.period / max(repeats, vec2f(1.0)), tiling);
    let side = sqrt(tile.x * tile.y);
    // The middle of a tile lies on the origin.
    let place = s.position.xz / tile + 0.5;
    let texel = scan_at(scan, facts, place, s.footprint / side);

    var material = plain_material();
    material.albedo = texel.color.rgb;
    material.height = texel.color.a;
    let normal_xz = (texel.relief.xy * 255.0 - 128.0) / 127.0;
    let gradient = -bump * normal_xz * inverseSqrt(max(1.0 - dot(normal_xz, normal_xz), 0.04));
    material.bump = vec3f(gradient.x, 0.0, gradient.y);
    material.roughness = texel.relief.z;
    material.occlusion = texel.relief.w;
    material.metallic = texel.metallic;

    // Takes the nearest repeat of the centroid, so that a stone which the border cuts has only one.
    let centroid = 256.0 * round(place - (texel.centroid + 0.5) / 256.0) + texel.centroid;
    let id = cell_bits(Lattice(vec3f(), 256.0 * repeats, 0x3d7e91b5u), vec3f(centroid.x, 0.0, centroid.y));
    let spacing = facts.feature_size * side;
    material.feature = Feature(
        ((centroid + 0.5) / 256.0 - 0.5) * tile,
        id,
        texel.depth * spacing,
        spacing,
        facts.feature_share,
    );
    return material;
}
