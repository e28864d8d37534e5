fn eval(scatter: Scatter, shape: vec3f, shore: f32) -> Scatter {
    var it = scatter;
    it.shape = shape;
    it.density *= saturate((it.steepest - slope_of(shape.yz)) / 5.0) * f32(shape.x > shore || it.first.form == FORM_BOULDER);
    return it;
}
