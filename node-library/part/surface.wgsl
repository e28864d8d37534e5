fn eval(shape: vec3f, material: Material, coverage: f32) -> Surface {
    return Surface(shape.x, shape.yz, material, coverage);
}
