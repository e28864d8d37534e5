fn eval(base: Material, top: Material, weight: f32) -> Material {
    return mix_material(base, top, weight);
}
