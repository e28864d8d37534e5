// Scanned texture sets, as every host gives them. However many there are, they take these four bindings.
//
// The arrays are as large as the largest set. A smaller set starts at a coarser mip level.

// Which of the sets.
alias Scan = i32;

// A layer for each set: sRGB colour, and height.
@group(SCAN_GROUP) @binding(SCAN_BINDING) var scan_colors: texture_2d_array<f32>;
// Two layers for each set. The first has the normal's east and south parts, roughness and occlusion. The
// second has the centroid of the nearest feature, the depth within that feature, and metallic.
@group(SCAN_GROUP) @binding(SCAN_BINDING + 1) var scan_data: texture_2d_array<f32>;
// A texel for each set, with the members of `ScanFacts`.
@group(SCAN_GROUP) @binding(SCAN_BINDING + 2) var scan_table: texture_2d<f32>;
// Trilinear, and repeating.
@group(SCAN_GROUP) @binding(SCAN_BINDING + 3) var scan_sampler: sampler;

struct ScanFacts {
    finest_level: f32,
    // The tile's length from north to south over its width.
    aspect: f32,
    // The spacing of its features as a share of its side, and the share of it that they cover.
    feature_size: f32,
    feature_share: f32,
}

fn scan_facts(scan: Scan) -> ScanFacts {
    let row = textureLoad(scan_table, vec2(scan, 0), 0);
    return ScanFacts(row.x, row.y, row.z, row.w);
}

struct ScanTexel {
    color: vec4f,
    relief: vec4f,
    // In 256ths of the tile.
    centroid: vec2f,
    // In units of the features' spacing.
    depth: f32,
    metallic: f32,
}

// The place and the footprint are in tiles.
fn scan_at(scan: Scan, facts: ScanFacts, place: vec2f, footprint: f32) -> ScanTexel {
    let side = textureDimensions(scan_colors).x;
    let level = max(log2(footprint * f32(side)), facts.finest_level);
    let within = fract(place);
    let finest = u32(facts.finest_level);
    let texel = min(vec2u(within * f32(side >> finest)), vec2((side >> finest) - 1));
    let rest = textureSampleLevel(scan_data, scan_sampler, within, 2 * scan + 1, level);
    return ScanTexel(
        textureSampleLevel(scan_colors, scan_sampler, within, scan, level),
        textureSampleLevel(scan_data, scan_sampler, within, 2 * scan, level),
        round(255.0 * textureLoad(scan_data, texel, 2 * scan + 1, finest).xy),
        rest.z - 0.5,
        rest.w,
    );
}
