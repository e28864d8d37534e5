// Triplanar mapping: a material is projected along each axis, and the three are blended by the normal and by height.

// Tap 0 looks down, tap 1 along x and tap 2 along z. On a wall, the top of the material is up.
fn material_at(s: Sample, tap: i32, shape: vec3f) -> Sample {
    let wall = vec2f(select(s.position.z, s.position.x, tap == 2), -shape.x);
    let place = select(wall, s.position.xz, tap == 0);
    return moved_to(s, vec3f(place.x, 0.0, place.y));
}

// Features and parallax lie on the ground, so only the view from above keeps them.
fn on_wall(read: Material, bump: vec3f) -> Material {
    var material = read;
    material.bump = bump;
    material.lift = 0.0;
    material.depth = 0.0;
    material.feature = plain_material().feature;
    return material;
}

fn eval(material: array<Material, 3>, shape: vec3f, sharpness: f32) -> Material {
    let facing = abs(normal_of(shape.yz)).yxz
        * (0.75 + 0.5 * vec3f(material[0].height, material[1].height, material[2].height));
    let weights = pow(max(facing / max(facing.x, max(facing.y, facing.z)), vec3f(1e-9)), vec3f(sharpness));
    let east = on_wall(material[1], vec3f(0.0, -material[1].bump.z, material[1].bump.x));
    let south = on_wall(material[2], vec3f(material[2].bump.x, -material[2].bump.z, 0.0));
    let walls = mix_material(east, south, weights.z / max(weights.y + weights.z, 1e-20));
    return mix_material(walls, material[0], weights.x / (weights.x + weights.y + weights.z));
}
