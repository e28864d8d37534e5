fn eval(color: vec3f, hue: f32, saturation: f32, brightness: f32) -> vec3f {
    // A hue shift is a rotation about the grey axis.
    let turn = direction_of(hue);
    let grey = vec3f(dot(color, vec3f(1.0 / 3.0)));
    let shifted = grey + (color - grey) * turn.x + (color.brg - color.gbr) * (turn.y / sqrt(3.0));
    return max(mix(vec3f(luminance(shifted)), shifted, saturation), vec3f()) * brightness;
}
