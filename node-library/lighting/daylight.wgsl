// The sun's position from the latitude, the date and the local solar time, by its declination and hour angle.

const AXIAL_TILT = 23.44;

// The day's number from 1, in a year with no leap day.
fn day_of_year(month: i32, day: i32) -> i32 {
    return select((306 * month - 324) / 10, 31 * (month - 1), month < 3) + day;
}

fn eval(latitude: f32, month: i32, day: i32, hour: f32, intensity: f32, tint: vec3f, size: f32) -> Sun {
    // The sun's longitude from the March equinox. The Earth is nearest to it, and fastest, on 3 January.
    let anomaly = 0.98565 * f32(day_of_year(month, day) - 3);
    let longitude = direction_of(anomaly + 1.915 * direction_of(anomaly).y - 77.1);
    let sin_declination = direction_of(AXIAL_TILT).y * longitude.y;
    // Towards the meridian and the west, in the plane of the equator.
    let around = direction_of(15.0 * (hour - 12.0)) * sqrt(1.0 - sin_declination * sin_declination);
    let pole = direction_of(latitude);
    let direction = vec3f(
        -around.y,
        around.x * pole.x + sin_declination * pole.y,
        around.x * pole.y - sin_declination * pole.x,
    );
    return Sun(direction, radians(0.5 * size), intensity * tint);
}
