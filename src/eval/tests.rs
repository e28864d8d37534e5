//! The evaluator: what its caches save, and its tiles against closed forms.

use std::path::Path;
use std::time::Instant;

use super::*;
use crate::project::Project;
use crate::raster;
use crate::task::Task;
use crate::test_support::{gpu, project, worst_difference};

fn try_bake(
    evaluator: &mut Evaluator,
    project: &Project,
    wire: &str,
    size: [u32; 2],
    task: &Task,
) -> Result<Vec<f32>, EvalError> {
    let network = project.network();
    let [field] = evaluator.prepare(&network, [network.wire(wire)?], Path::new("."), task)?;
    evaluator.sample(&field, size, task)
}

fn bake(evaluator: &mut Evaluator, project: &Project, wire: &str, size: [u32; 2]) -> Vec<f32> {
    try_bake(evaluator, project, wire, size, &Task::default()).unwrap()
}

/// A function of x and z at the samples of a square bake of the test world.
fn expected(size: u32, function: impl Fn(f32, f32) -> f32) -> Vec<f32> {
    let at = |index: u32| 1000.0 * (index as f32 / (size - 1) as f32 - 0.5);
    (0..size * size).map(|index| function(at(index % size), at(index / size))).collect()
}

const BLURRED: &str = r#""hills": (kind: "noise/fbm", values: {"wavelength": 300}),
    "soft": (kind: "filter/blur", values: {"resolution": 64}, links: {"source": "hills"}),
    "tint": (kind: "color/ramp", links: {"value": "soft"}),"#;

#[test]
fn a_change_of_value_or_name_builds_no_pipeline() {
    let mut evaluator = Evaluator::new(gpu());
    let mut project = project(BLURRED);
    let mut last = bake(&mut evaluator, &project, "tint", [16, 16]);
    let built = evaluator.statistics().pipelines_built;
    for edit in [
        "hills.seed=5",
        "hills.octaves=2",
        "hills.amplitude=2",
        "soft.radius=9",
        r##"tint.ramp=[(0, "#ff0000"), (0.1, 0.5), (1, 0)]"##,
    ] {
        project.set(edit).unwrap();
        let next = bake(&mut evaluator, &project, "tint", [16, 16]);
        assert_ne!(next, last, "{edit}");
        last = next;
    }
    project.document.graph.rename("hills", "zenith").unwrap();
    assert_eq!(bake(&mut evaluator, &project, "tint", [16, 16]), last);
    assert_eq!(evaluator.statistics().pipelines_built, built);

    project.set("zenith.basis=simplex").unwrap();
    bake(&mut evaluator, &project, "tint", [16, 16]);
    assert_eq!(evaluator.statistics().pipelines_built, built + 1, "only the pass that changed is built again");
}

#[test]
fn an_edit_reruns_only_what_lies_downstream_and_undoing_it_reruns_nothing() {
    let mut evaluator = Evaluator::new(gpu());
    let mut project = project(BLURRED);
    let mut runs_after = |edit: &str| {
        project.set(edit).unwrap();
        bake(&mut evaluator, &project, "tint", [8, 8]);
        evaluator.statistics().operations_run
    };
    assert_eq!(["hills.seed=1", "tint.from=(0, 2)", "hills.seed=2", "hills.seed=1"].map(&mut runs_after), [1, 1, 2, 2]);
}

#[test]
fn changing_a_colour_or_a_layer_never_reruns_erosion() {
    let mut project = project(
        r#""hills": (kind: "noise/fbm", values: {"amplitude": 200}),
        "eroded": (kind: "erosion/hydraulic", values: {"resolution": 32}, links: {"height": "hills"}),
        "paint": (kind: "material/pbr"), "ground": (kind: "surface/ground", links: {"height": "eroded"}),
        "silt": (kind: "surface/layer", links: {"below": "ground", "material": "paint", "mask": "eroded.flow"}),
        "parts": (kind: "surface/split", links: {"surface": "silt"})"#,
    );
    let mut evaluator = Evaluator::new(gpu());
    let runs_after = |edit: &str| {
        project.set(edit).unwrap();
        bake(&mut evaluator, &project, "parts.material", [8, 8]);
        evaluator.statistics().operations_run
    };
    assert_eq!(
        ["paint.albedo=0.5", "paint.albedo=0.1", "silt.slope=(0, 9)", "eroded.seed=1"].map(runs_after),
        [1, 1, 1, 2]
    );
}

/// A wave with a period of 360 m along x + z/2, as `wave`.
const WAVE: &str = r#""here": (kind: "input/position"),
    "phase": (kind: "vector/dot", values: {"b": (1, 0, 0.5)}, links: {"a": "here"}),
    "wave": (kind: "math/sine", links: {"value": "phase"}),"#;

#[test]
fn a_cached_input_gives_the_closed_form_at_any_footprint_and_through_a_warp() {
    // Each curvature multiplies the wave by k², so the third, which reads a cache, gives k⁶ times it.
    let bend = |name, of| {
        format!(r#""{name}": (kind: "terrain/curvature", values: {{"radius": 0}}, links: {{"height": "{of}"}}),"#)
    };
    let moved = r#""moved": (kind: "warp/transform", values: {"translation": (-777, 0)}, links: {"source": "c"}),"#;
    let project = project(&[WAVE, &bend("a", "wave"), &bend("b", "a"), &bend("c", "b"), moved].concat());
    assert!(project.network().nodes.iter().any(|node| node.name == "c" && node.cached.contains(&true)));
    let mut evaluator = Evaluator::new(gpu());
    for size in [33, 45] {
        let spacing = 1000.0 / (size - 1) as f32;
        // What central differences make of k², with the spacing of each level.
        let k2 =
            |step: f32| (4.0 - 2.0 * step.to_radians().cos() - 2.0 * (step / 2.0).to_radians().cos()) / (step * step);
        let scale = k2(spacing).powi(3);
        let truth = expected(size, |x, z| scale * (x + 777.0 + z / 2.0).to_radians().sin());
        let error = worst_difference(&bake(&mut evaluator, &project, "moved", [size; 2]), &truth) / scale;
        assert!(error < 0.05, "{size}: {error}");
    }
}

#[test]
fn a_cache_stays_sharp_close_up_and_keeps_each_channel() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("mean.ron"),
        r#"Node(title: "", inputs: [(name: "of", type: Vec2, taps: 40)], outputs: [(name: "v", type: Vec2)])"#,
    )
    .unwrap();
    let code =
        "fn of_at(s: Sample) -> Sample { return s; } fn eval(of_: array<vec2f, 40>) -> vec2f { return of_[39]; }";
    std::fs::write(folder.path().join("mean.wgsl"), code).unwrap();
    let mut project = project(
        r#""fine": (kind: "noise/vector", values: {"wavelength": 0.1, "octaves": 1}),
        "read": (kind: "mean", links: {"of": "fine"})"#,
    );
    project.add_library(folder.path()).unwrap();
    project.document.world.size = [1.0; 2];
    assert!(project.network().nodes.iter().any(|node| node.cached.contains(&true)));
    let mut evaluator = Evaluator::new(gpu());
    let [direct, cached] = ["fine", "read"].map(|wire| bake(&mut evaluator, &project, wire, [150, 150]));
    assert!(direct.iter().any(|&value| value > 0.5) && worst_difference(&direct, &cached) < 0.005);
}

#[test]
fn a_raster_wider_than_any_texture_comes_back_cell_for_cell() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wide.tif");
    let size = [16_385, 3];
    let cells: Vec<f32> = (0..size[0] * size[1]).map(|index| 1000.0 + (index as f32 * 0.37).sin()).collect();
    raster::write_floats(&path, size, &cells).unwrap();
    let mut project = project(r#""dem": (kind: "import/heightmap")"#);
    project.set(&format!("dem.path={}", path.display())).unwrap();
    assert!(worst_difference(&bake(&mut Evaluator::new(gpu()), &project, "dem", size), &cells) < 0.002);
}

#[test]
fn an_imported_plane_has_its_slope_up_to_the_edge_at_any_size() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plane.tif");
    raster::write_floats(&path, [100, 100], &expected(100, |x, z| 0.6 * x + 0.8 * z)).unwrap();
    let mut project =
        project(r#""dem": (kind: "import/heightmap"), "slope": (kind: "terrain/slope", links: {"height": "dem"})"#);
    project.set(&format!("dem.path={}", path.display())).unwrap();
    let mut evaluator = Evaluator::new(gpu());
    for size in [17, 100, 333] {
        assert!(
            worst_difference(&bake(&mut evaluator, &project, "slope", [size; 2]), &expected(size, |_, _| 45.0)) < 0.01,
            "{size}"
        );
    }
}

#[test]
fn values_beyond_the_uniform_buffer_are_read_too() {
    let add = |index: usize| {
        format!(
            r#""n{index}": (kind: "math/mix", values: {{"b": {index}, "amount": 0.5}}, links: {{"a": "n{}"}}),"#,
            index - 1
        )
    };
    let project = project(&format!(r#""n0": (kind: "input/number"), {}"#, (1..=200).map(add).collect::<String>()));
    // Halving the gap to 1, 2, 3… settles one short.
    assert_eq!(bake(&mut Evaluator::new(gpu()), &project, "n200", [1, 1]), [199.0]);
}

#[test]
fn a_loop_is_either_run_in_full_or_reported() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("count.ron"),
        r#"Node(title: "", inputs: [(name: "to", type: Int)], outputs: [(name: "v", type: Float)])"#,
    )
    .unwrap();
    let code = "fn eval(to: i32) -> f32 { var sum = 0.0; for (var i = 0; i < to; i++) { sum += 1.0; } return sum; }";
    std::fs::write(folder.path().join("count.wgsl"), code).unwrap();
    let mut project = project(r#""n": (kind: "count", values: {"to": 70000})"#);
    project.add_library(folder.path()).unwrap();
    match try_bake(&mut Evaluator::new(gpu()), &project, "n", [1, 1], &Task::default()) {
        Ok(sum) => assert_eq!(sum, [70_000.0]),
        Err(error) => assert!(error.to_string().contains("count.wgsl:1: this loop"), "{error}"),
    }
}

#[test]
fn a_cancelled_job_stops_and_leaves_the_caches_sound() {
    let mut evaluator = Evaluator::new(gpu());
    let project = project(BLURRED);
    let task = Task::default();
    task.cancel_at(Instant::now());
    assert!(matches!(try_bake(&mut evaluator, &project, "tint", [8, 8], &task), Err(EvalError::Cancelled(_))));
    assert_eq!(
        bake(&mut evaluator, &project, "tint", [8, 8]),
        bake(&mut Evaluator::new(gpu()), &project, "tint", [8, 8])
    );
}
