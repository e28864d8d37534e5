fn eval(material: Material, depth: f32) -> Material {
    var lifted = material;
    lifted.lift = (material.height - 0.5) * depth;
    lifted.depth = depth;
    return lifted;
}
