// A planet's clouds fill a shell, and are blended from its charts. The ocean does not reflect them.

// @override
const REFLECTS = false;

// @override
fn density_at(point: vec3f, level: f32, footprint: f32) -> Clouds {
    let up = up_at(point);
    // A border that wanders, so that the clouds which it cuts form no line.
    let wander = sin(23.0 * up.yzx + 2.0 * sin(31.0 * up.zxy)) + 0.4 * sin(89.0 * up.zxy + 2.0 * sin(71.0 * up.yzx));
    let charts = charts_at(up + 0.035 * wander, 3.0 * planet_frame.sharpness);
    var cloud = plain_clouds();
    var extinction = 0.0;
    for (var tap = 0; tap < chart_count(charts); tap++) {
        cloud = field(moved_by(chart_sample(up, charts.axes[tap], level, footprint), -layer.drift));
        extinction += cloud.extinction * pow(charts.weights[tap], 4.0);
    }
    cloud.extinction = extinction;
    return cloud;
}

// @override
fn farthest_from(start: vec3f) -> f32 {
    return 1e9;
}

// From orbit a ray is in the layer for only a little of its length.
// @override
fn step_distance(travelled: f32, entered: f32) -> f32 {
    return min(travelled, travelled - entered + 8.0 * (layer.top - layer.base));
}

// @override
fn shadow_direction() -> vec3f {
    return planet_frame.to_sun;
}
