// Repeats the source as a seamless tile, by wrapping the position and passing the tile's size on as the period.

// Within a tiling pattern, a whole number of tiles must fit its period.
fn tile_of(s: Sample, size: vec2f) -> vec2f {
    return select(size, s.period / max(round(s.period / size), vec2f(1.0)), s.period > vec2f());
}

fn source_at(s: Sample, size: vec2f) -> Sample {
    let tile = tile_of(s, size);
    let across = s.position.xz - tile * floor(s.position.xz / tile + 0.5);
    return Sample(vec3f(across.x, s.position.y, across.y), s.footprint, tile);
}

// Each repeat of a feature is a feature of its own, and belongs to the tile that holds its centre.
fn repeated_material(source: Material, s: Sample, tile: vec2f) -> Material {
    var material = source;
    material.feature.centre += tile * floor(s.position.xz / tile + 0.5);
    // The offset avoids the tile's border, where regular patterns have centres that rounding could put on either side.
    let home = floor(material.feature.centre / tile + 0.4871);
    material.feature.id = cell_bits(
        Lattice(vec3f(), round(s.period / tile), source.feature.id),
        vec3f(home.x, 0.0, home.y),
    );
    return material;
}

fn repeated_T(source: T, s: Sample, tile: vec2f) -> T {
    return source;
}

fn eval(s: Sample, source: T, size: vec2f) -> T {
    return repeated_T(source, s, tile_of(s, size));
}
