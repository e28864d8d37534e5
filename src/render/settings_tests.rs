//! Checks that each settings struct lists its floats in the order that the grid kernel stores them.

use super::settings::{CloudSettings, Film, MarcherSettings, Sun, WaterSettings};
use super::sky;
use crate::gpu::{ComputePipeline, Resources};
use crate::library::Library;
use crate::test_support::gpu;
use crate::wgsl::{Linker, SharedScope};

/// Gives each member of a WGSL struct the indices of its own floats in the Rust struct, and returns what is stored.
/// `members` has the name of each, and its offset and size in bytes.
fn stored(wgsl_type: &str, members: &[(&str, usize, usize)], bytes: usize) -> Vec<f32> {
    let assignment = |&(name, offset, size): &(&str, usize, usize)| {
        let numbers = Vec::from_iter((offset / 4..(offset + size) / 4).map(|index| format!("{index}.0")));
        let constructor = if size == 4 { String::new() } else { format!("vec{}f", size / 4) };
        format!("value.{name} = {constructor}({});", numbers.join(", "))
    };
    let assignments = String::from_iter(members.iter().map(assignment));
    let store = format!("store_{}(0, value);", wgsl_type.to_lowercase());
    let entry = format!("@compute @workgroup_size(1) fn main() {{ var value: {wgsl_type}; {assignments} {store} }}");
    let entry = format!("// @override\n{entry}");
    let scope = SharedScope::of(&[("grid.wgsl", include_str!("../eval/shaders/grid.wgsl")), ("test", &entry)]);
    let library = Library::built_in();
    let mut linker = Linker::new(&[library.common(), &scope]);
    linker.shared("main");

    let gpu = gpu();
    let results = gpu.buffer("results", bytes, wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC);
    let pipeline = ComputePipeline::new(&gpu, "test", linker.finish().validate().unwrap()).unwrap();
    pipeline.dispatch(&gpu, &[&Resources::default().with("results", &results)], [1; 3]).unwrap();
    gpu.read(&results).unwrap()
}

macro_rules! assert_order {
    ($rust:ty, $wgsl_type:literal; $($member:ident),* $(,)?) => {
        let value = <$rust as bytemuck::Zeroable>::zeroed();
        let members = [$((stringify!($member), std::mem::offset_of!($rust, $member), size_of_val(&value.$member))),*];
        let indices = Vec::from_iter((0..size_of::<$rust>() / 4).map(|index| index as f32));
        assert_eq!(stored($wgsl_type, &members, size_of::<$rust>()), indices, $wgsl_type);
    };
}

#[test]
fn each_member_is_read_from_where_the_shader_stores_it() {
    assert_order!(Sun, "Sun"; direction, radius, color);
    assert_order!(Film, "Film"; exposure, adaptation, contrast, saturation, warmth);
    assert_order!(MarcherSettings, "Marcher"; least, by_distance, by_height, halvings, steps, reach);
    assert_order!(WaterSettings, "Water"; level, wind, wind_from, spread, foam);
    assert_order!(CloudSettings, "Clouds"; drift, base, top, flatness);
    assert_order!(
        sky::SkySettings, "Sky"; ground, zenith, horizon, fog_color, air, ozone, altitude, haze, haze_height,
        distance_scale, fog, fog_level, fog_height, painted,
    );
}
