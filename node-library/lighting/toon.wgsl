// Cel shading: the diffuse light is quantised to a few steps, and grazing angles are outlined.

fn eval(shading: Shading, steps: i32, softness: f32, shadow: vec3f, ink: f32) -> vec3f {
    let strength = luminance(shading.sunlight) / (4.0 * shading.white);
    let level = sqrt(saturate(dot(shading.normal, shading.to_sun) * strength)) * f32(steps);
    let stepped = (floor(level) + soft_step(0.5, softness, fract(level))) / f32(steps);
    let line = 1.0 - ink * (1.0 - soft_step(0.02, 0.06, dot(shading.normal, shading.to_eye)));
    return shading.material.albedo * mix(shadow, vec3f(1.0, 0.94, 0.82), stepped) * line * 2.4 * shading.white;
}
