// The outputs of the nodes for water, clouds, forests and the ray marcher.

// Start from `plain_water()` and set what differs: later versions may add members.
struct Water {
    // The height of its surface at rest.
    level: f32,
    // What the waves' heights are multiplied by here.
    waves: f32,
    // The albedo of deep water, and the extinction per metre within it.
    color: vec3f,
    extinction: vec3f,
    // The rest are read at the origin. The wind is in metres a second, from degrees clockwise of north.
    wind: f32,
    wind_from: f32,
    // From 0 for waves that all run downwind, to 1 for those that run every way.
    spread: f32,
    foam: f32,
}

fn plain_water() -> Water {
    return Water(0.0, 1.0, vec3f(0.004, 0.022, 0.04), vec3f(0.39, 0.08, 0.05), 7.0, 270.0, 0.5, 1.0);
}

// Start from `plain_clouds()` and set what differs: later versions may add members.
struct Clouds {
    // The extinction per metre, at the sample's own height.
    extinction: f32,
    color: vec3f,
    // The rest are read at the origin. There are none below the base, or above the top.
    base: f32,
    top: f32,
    // The drift in metres a second, east and south.
    drift: vec2f,
    // 1 for a flat layer, which is the slice half-way up.
    flatness: f32,
}

fn plain_clouds() -> Clouds {
    return Clouds(0.0, vec3f(1.0), 1500.0, 2700.0, vec2f(), 0.0);
}

// The forms that a scattered instance can have, in the order of the Forest node's choices.
const FORM_CONIFER = 0;
const FORM_BROADLEAF = 1;
const FORM_PINE = 2;
const FORM_POPLAR = 3;
const FORM_BUSH = 4;
const FORM_BOULDER = 5;

struct Species {
    form: i32,
    // Its height in metres when fully grown.
    height: f32,
    color: vec3f,
}

// Start from `plain_scatter()` and set what differs: later versions may add members.
struct Scatter {
    // The chance that a cell of the lattice holds an instance, and the chance that it is of the second species.
    density: f32,
    share: f32,
    first: Species,
    second: Species,
    // How much instances differ in age and colour, from 0 to 1.
    variety: f32,
    // The steepest slope that an instance stands on, in degrees.
    steepest: f32,
    // The ground's height and gradient, which the output fills in.
    shape: vec3f,
    // The size of the lattice's cells in metres, which is read at the origin.
    spacing: f32,
    key: u32,
}

fn plain_scatter() -> Scatter {
    let conifer = Species(FORM_CONIFER, 20.0, vec3f(0.04, 0.07, 0.03));
    return Scatter(0.0, 0.0, conifer, conifer, 0.5, 40.0, vec3f(), 8.0, 0);
}

// A form's radius, as a share of its height.
fn breadth_of(form: i32) -> f32 {
    let slim = select(select(0.2, 0.3, form == FORM_PINE), 0.15, form == FORM_POPLAR);
    return select(select(slim, 0.4, form == FORM_BROADLEAF), 0.85, form >= FORM_BUSH);
}

// Start from `plain_marcher()` and set what differs. All of it is read at the origin.
struct Marcher {
    // A step is `least + by_distance × distance + by_height × height above the ground`.
    least: f32,
    by_distance: f32,
    by_height: f32,
    halvings: f32,
    // A ray ends after this many steps, or at this distance.
    steps: f32,
    reach: f32,
}

fn plain_marcher() -> Marcher {
    return Marcher(0.02, 0.002, 0.5, 6.0, 1500.0, 2e5);
}
