fn eval(haze: f32, haze_height: f32, distance_scale: f32, altitude: f32, ground: vec3f, air: f32, ozone: f32) -> Sky {
    var sky = plain_sky();
    sky.haze *= haze;
    sky.haze_height = haze_height;
    sky.distance_scale = distance_scale;
    sky.altitude = altitude;
    sky.ground = ground;
    sky.air = air;
    sky.ozone = ozone;
    return sky;
}
