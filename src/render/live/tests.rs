//! The viewport's frames: what they cost, what their history does, and the stills that follow them.

use super::*;
use crate::gpu::WorkCounts;
use crate::render::test_support::*;

const SIZE: [u32; 2] = [128, 72];

/// A renderer whose work is counted apart from other tests', with a scene.
struct TestViewport {
    live: LiveRenderer,
    scene: Arc<Scene>,
    task: Task,
}

impl TestViewport {
    fn new(project: &Project, presentation: Presentation) -> Self {
        let renderer = Renderer::new(Evaluator::new(gpu().counted_apart()));
        let TestRenderer { scene, task, .. } = TestRenderer::new(project, Channel::Lit);
        Self { live: LiveRenderer::new(renderer, presentation), scene, task }
    }

    fn shot(&self, camera: Camera, size: [u32; 2], quality: Quality) -> RenderRequest {
        RenderRequest { scene: self.scene.clone(), camera, size, quality }
    }

    /// One moving frame, upsampled to `output`. The streaming thread is then given all the time that it wants.
    fn moving(&mut self, camera: Camera, size: [u32; 2], output: [u32; 2]) -> (Vec<[u8; 4]>, FrameProfile) {
        self.live.draw_draft(&self.shot(camera, size, Preset::Software.moving(None)), output, &self.task).unwrap();
        let (pixels, profile) = self.finish();
        self.live.finish_streaming();
        (pixels, profile.unwrap())
    }

    fn finish(&mut self) -> (Vec<[u8; 4]>, Option<FrameProfile>) {
        let mut pixels = Vec::new();
        let mut profile = None;
        let keep = |event| match event {
            LiveEvent::Drawn(picture, ..) => pixels = picture.to_image().unwrap().pixels,
            LiveEvent::Profiled(own) => profile = Some(own),
        };
        self.live.finish(keep).unwrap();
        (pixels, profile)
    }

    /// The picture after each sample.
    fn refine(&mut self, shot: &RenderRequest) -> Vec<Vec<[u8; 4]>> {
        let mut pictures = Vec::new();
        loop {
            let is_finished = self.live.refine(shot, &self.task).unwrap();
            pictures.push(self.finish().0);
            if is_finished {
                return pictures;
            }
        }
    }
}

/// Mottled hills, with more nodes and more of the output's links, each followed by a comma.
fn hills_with(nodes: &str, links: &str) -> Project {
    project(&format!(
        r#"{nodes} "hills": (kind: "noise/fbm", values: {{"amplitude": 70, "wavelength": 400}}),
        "spots": (kind: "noise/fbm", values: {{"amplitude": 1.2, "wavelength": 30, "seed": 1}}),
        "paint": (kind: "material/pbr", links: {{"albedo": "spots"}}),
        "film": (kind: "lighting/film", values: {{"adaptation": 0}}),
        "out": (kind: "output/terrain", links: {{{links} "height": "hills", "material": "paint", "film": "film"}})"#
    ))
}

fn heading(heading: f32) -> Camera {
    Camera { target: [0.0; 3], heading, pitch: 20.0, distance: 300.0 }
}

#[test]
fn a_moving_frame_is_one_submit_that_never_blocks_and_once_warm_allocates_nothing() {
    let everything = hills_with(
        r#""basins": (kind: "water/lakes", values: {"resolution": 256}, links: {"height": "hills"}),
        "lakes": (kind: "scene/water", links: {"level": "basins.level"}), "clouds": (kind: "scene/clouds"),
        "trees": (kind: "scene/forest"), "rocks": (kind: "scene/rocks"),"#,
        r#""water": "lakes", "clouds": "clouds", "forest": "trees", "rocks": "rocks","#,
    );
    let marched = hills_with(r#""marcher": (kind: "scene/marcher"),"#, r#""marcher": "marcher","#);
    for project in [changed(&everything, "film.adaptation=0.8"), marched] {
        let mut viewport = TestViewport::new(&project, Presentation::Copied);
        let (_, first) = viewport.moving(heading(0.0), SIZE, SIZE);
        assert!(!first.is_real_time && first.counts.blocking_reads > 0 && first.counts.allocated_bytes > 0);
        for lap in 0..3 {
            for step in 0..8 {
                let (_, frame) = viewport.moving(heading(6.0 * step as f32), SIZE, SIZE);
                let WorkCounts { submits, blocking_reads, allocated_bytes } = frame.counts;
                assert!(frame.is_real_time && submits == 1 && blocking_reads == 0, "{frame:?}");
                assert!(lap < 2 || allocated_bytes == 0, "{frame:?}");
            }
        }
        assert!(viewport.live.streaming_counts().blocking_reads > 0, "the streaming thread did the waiting");
    }
}

#[test]
fn a_shared_texture_and_copied_pixels_show_the_same_picture() {
    let [shared, copied] = [Presentation::Shared, Presentation::Copied].map(|presentation| {
        let mut viewport = TestViewport::new(&hills_with("", ""), presentation);
        let shot = viewport.shot(heading(0.0), SIZE, Preset::Software.draft(None));
        viewport.live.draw_draft(&shot, SIZE, &viewport.task).unwrap();
        let mut pictures = Vec::new();
        viewport
            .live
            .finish(|event| pictures.extend(if let LiveEvent::Drawn(it, ..) = event { Some(it) } else { None }))
            .unwrap();
        // Later frames must not draw over a picture that is still held.
        (1..4).for_each(|step| _ = viewport.moving(heading(20.0 * step as f32), SIZE, SIZE));
        pictures.remove(0)
    });
    assert!(matches!((&shared, &copied), (LivePicture::Texture(..), LivePicture::Pixels(_))));
    assert_eq!(shared.to_image().unwrap(), copied.to_image().unwrap());
}

#[test]
fn reprojection_brings_a_slow_draft_closer_to_one_of_many_samples_and_hardly_blurs_a_fast_one() {
    let clouds = r#""clouds": (kind: "scene/clouds", values: {"base": 300, "thickness": 300, "size": 500}),"#;
    let skyward = |turn| Camera { target: [0.0, 120.0, 0.0], heading: turn, pitch: -35.0, distance: 1.0 };
    let cases: [(_, &dyn Fn(f32) -> Camera); 2] =
        [(hills_with("", ""), &heading), (hills_with(clouds, r#""clouds": "clouds","#), &skyward)];
    let mut ratios = Vec::new();
    for (project, camera) in cases {
        let mut viewport = TestViewport::new(&project, Presentation::Copied);
        let moving = Preset::Software.moving(None);
        let surface_cache = moving.surface_cache.map(|budget| budget.unlimited());
        let many_samples = Quality { samples: 24, cloud_stride: 1, surface_cache, ..moving };
        let truth = TestRenderer::new(&project, Channel::Lit).draw(camera(12.0), SIZE, many_samples);
        // The surface cache fills during these.
        (0..24).for_each(|_| _ = viewport.moving(camera(12.0), SIZE, SIZE));
        // These are a tenth of a pixel in each frame, and two pixels.
        for (degrees, most) in [(0.05, 0.9), (1.0, 1.1)] {
            let frames = (0..=24).rev().map(|left| viewport.moving(camera(12.0 - degrees * left as f32), SIZE, SIZE).0);
            let blended = frames.last().unwrap();
            viewport.live.forget_history();
            let alone = viewport.moving(camera(12.0), SIZE, SIZE).0;
            viewport.live.forget_history();
            let [blended, alone] = [blended, alone].map(|picture| rmse(&picture, &truth));
            eprintln!("At {degrees}° a frame: {blended} with a history, and {alone} without");
            ratios.push(blended / (most * alone));
        }
    }
    assert!(ratios.iter().all(|&ratio| ratio < 1.0), "{ratios:?}");
}

#[test]
fn an_edit_leaves_no_ghost() {
    let edited = changed(&hills_with("", ""), "spots.seed=5 hills.amplitude=60");
    let mut viewport = TestViewport::new(&hills_with("", ""), Presentation::Copied);
    (0..4).for_each(|step| _ = viewport.moving(heading(step as f32), SIZE, SIZE));
    let mut fresh = TestViewport::new(&edited, Presentation::Copied);
    viewport.scene = fresh.scene.clone();
    let [after_edit, expected] = [&mut viewport, &mut fresh].map(|viewport| {
        let shot = viewport.shot(heading(3.0), SIZE, Preset::Software.draft(None));
        viewport.live.draw_draft(&shot, SIZE, &viewport.task).unwrap();
        viewport.finish().0
    });
    assert_eq!(after_edit, expected);
}

#[test]
fn a_dive_that_outruns_the_streaming_thread_shows_no_holes() {
    // Under a black sky, a hole in glowing ground would show as a dark pixel.
    let glowing = hills_with(
        r#""unlit": (kind: "lighting/unlit"),
        "sky": (kind: "sky/gradient", values: {"zenith": 0, "horizon": 0, "ground": 0, "visibility": 1e9}),"#,
        r#""lighting": "unlit", "sky": "sky","#,
    );
    let mut glowing = changed(&glowing, "hills.amplitude=200");
    glowing.document.graph.disconnect("paint", "albedo");
    let mut viewport = TestViewport::new(&changed(&glowing, "paint.albedo=1"), Presentation::Copied);
    for step in (0..16).chain((0..16).rev()) {
        let distance = 20e3 * 0.55f32.powi(step);
        let camera = Camera { target: [0.0, 120.0, 0.0], heading: 25.0 * step as f32, pitch: 55.0, distance };
        viewport
            .live
            .draw_draft(&viewport.shot(camera, SIZE, Preset::Software.moving(None)), SIZE, &viewport.task)
            .unwrap();
        let (pixels, _) = viewport.finish();
        assert!(pixels.iter().all(|pixel| pixel[1] + 12 > pixels[0][1] && pixel[1] > 100), "from {distance} m");
    }
}

#[test]
fn a_raster_s_missing_tile_shows_a_coarser_one_until_it_comes() {
    // The lighting reads the raster at each pixel, so no cache lies between them.
    let nodes = r#""spots": (kind: "noise/fbm", values: {"amplitude": 0.5, "wavelength": 40}),
        "raised": (kind: "math/add", values: {"b": 1}, links: {"a": "spots"}),
        "grid": (kind: "filter/blur", values: {"radius": 0.5, "resolution": 1024}, links: {"source": "raised"}),
        "glow": (kind: "group/glow", links: {"level": "grid"}), "film": (kind: "lighting/film", values: {"adaptation": 0}),
        "grey": (kind: "material/pbr"),
        "out": (kind: "output/terrain", links: {"lighting": "glow", "film": "film", "material": "grey"})"#;
    let glow = r#"groups: {"glow": (inputs: [(name: "level", type: Float)], outputs: [(name: "lighting", type: Lighting)],
        code: "fn eval(shading: Shading, level: f32) -> vec3f { return vec3f(0.3 * level); }")}"#;
    let project = crate::test_support::project_with(&format!("nodes: {{{nodes}}}, {glow}"));
    let above = |east| Camera { target: [east, 0.0, 0.0], heading: 0.0, pitch: 90.0, distance: 80.0 };
    let truth = TestRenderer::new(&project, Channel::Lit).draw(above(300.0), SIZE, Preset::Software.moving(None));
    let mut viewport = TestViewport::new(&project, Presentation::Copied);
    viewport.moving(above(-300.0), SIZE, SIZE);
    let (coarse, frame) = viewport.moving(above(300.0), SIZE, SIZE);
    (0..8).for_each(|_| _ = viewport.moving(above(300.0), SIZE, SIZE));
    viewport.live.forget_history();
    let (settled, _) = viewport.moving(above(300.0), SIZE, SIZE);
    assert!(frame.is_real_time && coarse.iter().all(|pixel| pixel[1] > 100));
    let [before, after] = [coarse, settled].map(|picture| rmse(&picture, &truth));
    assert!(after < 0.3 * before, "{before} and then {after}");
}

#[test]
fn a_still_is_the_same_after_any_flight_and_any_interruption() {
    let rocky = hills_with(r#""rocks": (kind: "scene/rocks"),"#, r#""rocks": "rocks","#);
    let rocky = changed(&rocky, "film.adaptation=0.8");
    let camera = Camera { distance: 90.0, ..heading(0.0) };
    let whole = TestRenderer::new(&rocky, Channel::Lit).draw(camera, SIZE, Preset::Software.finished(None));

    let mut viewport = TestViewport::new(&rocky, Presentation::Shared);
    (0..5).for_each(|step| _ = viewport.moving(Camera { heading: 4.0 - step as f32, ..camera }, SIZE, SIZE));
    let shot = viewport.shot(camera, SIZE, Preset::Software.finished(None));
    let cancelled = Task::default();
    cancelled.cancel_at(std::time::Instant::now());
    assert!(!viewport.live.refine(&shot, &viewport.task).unwrap());
    assert!(viewport.live.refine(&shot, &cancelled).is_err() && viewport.live.has_begun(&shot));
    let pictures = viewport.refine(&shot);
    assert!(pictures.len() as u32 == shot.quality.samples - 1 && pictures[pictures.len() - 1] == whole);
}

#[test]
fn a_viewport_as_wide_as_4k_refines_a_sample_at_a_time() {
    let size = [3840, 6];
    let project = hills_with("", "");
    let quality = Quality { samples: 3, shadow_cell: 16.0, ..one_sample() };
    let mut viewport = TestViewport::new(&project, Presentation::Copied);
    let pictures = viewport.refine(&viewport.shot(heading(0.0), size, quality));
    let whole = TestRenderer::new(&project, Channel::Lit).draw(heading(0.0), size, quality);
    let errors = Vec::from_iter(pictures.iter().map(|picture| rmse(picture, &whole)));
    // Only the dithering differs in the end.
    assert!(errors.len() == 3 && errors[0] > errors[2] && errors[2] < 0.003, "{errors:?}");
}
