struct Place {
    position: vec3f,
    x: f32,
    y: f32,
    z: f32,
    ground: vec2f,
}

fn eval(s: Sample) -> Place {
    return Place(s.position, s.position.x, s.position.y, s.position.z, s.position.xz);
}
