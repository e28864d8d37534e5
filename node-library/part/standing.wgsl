// Puts scattered instances on the ground. It thins them out on steep slopes, and keeps all but boulders above the
// shore.

fn eval(scatter: Scatter, shape: vec3f, shore: f32) -> Scatter {
    var placed = scatter;
    placed.shape = shape;
    placed.density *= saturate((placed.steepest - slope_of(shape.yz)) / 5.0)
        * f32(shape.x > shore || placed.first.form == FORM_BOULDER);
    return placed;
}
