// White is this bright beside the sun, so that at the usual exposure the colours show much as they were picked.
const BRIGHTNESS = 0.5;

fn eval(zenith: vec3f, horizon: vec3f, ground: vec3f, visibility: f32) -> Sky {
    var sky = plain_sky();
    sky.painted = 1.0;
    sky.zenith = BRIGHTNESS * zenith;
    sky.horizon = BRIGHTNESS * horizon;
    sky.ground = ground;
    sky.air = 0.0;
    sky.haze = 2.7 / visibility;
    sky.haze_height = 1e9;
    return sky;
}
