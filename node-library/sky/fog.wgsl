fn eval(sky: Sky, level: f32, visibility: f32, falloff: f32, color: vec3f) -> Sky {
    var foggy = sky;
    foggy.fog = 3.0 / visibility;
    foggy.fog_level = level;
    foggy.fog_height = falloff;
    foggy.fog_color = color;
    return foggy;
}
