fn eval_across(s: Sample, world_size: vec2f) -> vec2f {
    return s.position.xz / world_size + 0.5;
}

fn eval_size(world_size: vec2f) -> vec2f {
    return world_size;
}
