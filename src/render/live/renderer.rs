//! Draws the viewport's frames, keeps their history, and hands over their pictures without waiting for the GPU.
//!
//! A draft whose scene differs from the last only by its time is a real-time frame: one submit, blended with the
//! reprojected history. Any other draft is exact and starts a new history, so an edit leaves no ghost.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::UVec2;

use super::presentation::{LivePicture, Presentation};
use super::profile::FrameProfile;
use crate::cache::ContentKey;
use crate::document::Camera;
use crate::eval::EvalError;
use crate::gpu::{Readback, ReadbackQueue, Submission, Target, WorkCounts};
use crate::render::frame::{Frame, PreparedView, RenderRequest, TerrainGeometry};
use crate::render::pass::PassRecorder;
use crate::render::post::{Destination, Exposure, ExposureAdaptation, Resolve};
use crate::render::quality::{Quality, SurfaceCacheBudget};
use crate::render::renderer::{Renderer, SrgbImage, StillTile, TileOutput};
use crate::render::view::{View, Window};
use crate::task::Task;

/// The limits of the sleep between two polls of the device, while the next frame must wait its turn.
const POLL_INTERVALS: [Duration; 2] = [Duration::from_micros(400), Duration::from_millis(10)];
/// On a software driver the streaming thread's work queues behind the frames, so it is left this long between two.
const STREAMING_GAP: Duration = Duration::from_millis(12);
/// A still counts as a history of this many frames.
const STILL_FRAMES: u32 = 16;
/// A still's exposure is reached over this many samples.
const EXPOSURE_SAMPLES: u32 = 3;

pub enum LiveEvent {
    /// A picture, with the terrain and the camera that it shows.
    Drawn(LivePicture, TerrainGeometry, Camera),
    /// A draft has been finished.
    Profiled(FrameProfile),
}

struct History {
    /// The content key of its scene, and that scene's time.
    content: ContentKey,
    time: f64,
    view: View,
    light: Target,
    frames: u32,
}

struct Still {
    shot: RenderRequest,
    prepared: PreparedView,
    tiles: Vec<StillTile>,
    /// The sample that is being added, which some of the tiles may have already.
    unfinished: Option<(Destination, f32)>,
}

struct CopiedPicture {
    pixels: Readback,
    size: UVec2,
    terrain: TerrainGeometry,
    camera: Camera,
}

struct FrameInFlight {
    submission: Submission,
    copy: Option<CopiedPicture>,
    /// With the frame's beginning. A still's samples have none.
    profile: Option<(FrameProfile, Instant)>,
}

pub struct LiveRenderer {
    pub renderer: Renderer,
    pub presentation: Presentation,
    history: Option<History>,
    still: Option<Still>,
    exposure: ExposureAdaptation,
    readings: ReadbackQueue<()>,
    in_flight: VecDeque<FrameInFlight>,
    events: Vec<LiveEvent>,
    /// The time that was left to the streaming thread since the last draft, which counts as the next one's.
    streaming_time: Duration,
    last_frame_time: Duration,
}

impl LiveRenderer {
    pub fn new(renderer: Renderer, presentation: Presentation) -> Self {
        Self {
            renderer,
            presentation,
            history: None,
            still: None,
            exposure: ExposureAdaptation::default(),
            readings: ReadbackQueue::default(),
            in_flight: VecDeque::new(),
            events: Vec::new(),
            streaming_time: Duration::ZERO,
            last_frame_time: Duration::ZERO,
        }
    }

    /// Forgets the last project's pictures and exposure.
    pub fn reset(&mut self) {
        self.history = None;
        self.still = None;
        self.exposure = ExposureAdaptation::default();
        self.readings = ReadbackQueue::default();
    }

    /// Makes the next draft start afresh.
    pub fn forget_history(&mut self) {
        self.history = None;
    }

    /// Whether a draft of this scene would be blended with the last picture.
    fn has_history_of(&self, shot: &RenderRequest) -> bool {
        self.history.as_ref().is_some_and(|history| history.content == shot.scene.content_key())
    }

    /// Submits one draft. If it has a history, it is upsampled to `output`.
    pub fn draw_draft(&mut self, shot: &RenderRequest, output: [u32; 2], task: &Task) -> Result<(), EvalError> {
        let began = Instant::now();
        let history = self.has_history_of(shot).then_some(()).and(self.history.as_ref());
        let counts = self.renderer.context.gpu().counts();
        let pipelines = self.pipelines_built();
        let budget = shot.quality.surface_cache.filter(|_| shot.scene.can_cache_surface());
        let cache = self.renderer.frames.surface_cache.as_ref();
        let is_covered = |budget: SurfaceCacheBudget| {
            cache.is_some_and(|cache| cache.bytes == budget.bytes && cache.covers(&shot.scene.surface))
        };
        // Without a cache that could be had, each pixel runs the graph, which may take too long for one dispatch.
        let is_real_time = history.is_some() && budget.map_or(!shot.scene.can_cache_surface(), is_covered);
        match is_real_time {
            true => self.renderer.context.begin_real_time_frame(task)?,
            false => self.renderer.context.begin_exact_frame(task),
        }

        let mut prepared = self.renderer.prepare(shot)?;
        if let Some((readings, ())) = self.readings.newest() {
            self.exposure.take_reading(Exposure::stops_of(&readings));
        }
        prepared.exposure.stops = self.exposure.advance(0.0);
        let Renderer { context, frames: frame_renderer, .. } = &mut self.renderer;
        let destination = &Destination::new(&mut context.encoder, history.map_or(shot.size, |_| output).into());
        let frames = history.map_or(0, |history| history.frames);
        let window = Window::whole(shot.size);
        let resolve = Resolve::Reproject {
            history: history.map(|history| &history.light),
            frames,
            is_playing: history.is_some_and(|history| history.time != shot.scene.time),
        };
        let uniforms = prepared.uniforms(window, frames, history.map(|history| &history.view));
        let is_metered = prepared.is_metered();
        let frame = Frame { prepared: &prepared, window, terrain: &prepared.terrain, resolve, destination, is_metered };
        if let Some(readings) = frame_renderer.draw(&mut PassRecorder::new(context, uniforms), frame)? {
            self.readings.push(readings, ());
        }

        let mut profile = FrameProfile {
            size: shot.size,
            is_cached: shot.quality.surface_cache.is_some(),
            is_real_time,
            ..FrameProfile::default()
        };
        profile.add_passes(context.sliced_passes.drain(..));
        let mut in_flight = self.present(&prepared, shot.camera, destination, frames + 1);
        profile.counts = self.renderer.context.gpu().counts() - counts;
        profile.has_compiled = self.pipelines_built() > pipelines;
        profile.cpu = began.elapsed();
        in_flight.profile = Some((profile, began - std::mem::take(&mut self.streaming_time)));
        self.in_flight.push_back(in_flight);
        Ok(())
    }

    /// Makes every tile of the surface cache that a draft would want, so that the next move starts sharp.
    pub fn warm_surface_cache(&mut self, shot: &RenderRequest, task: &Task) -> Result<(), EvalError> {
        if !shot.scene.can_cache_surface() {
            return Ok(());
        }
        let surface_cache = shot.quality.surface_cache.map(SurfaceCacheBudget::unlimited);
        self.renderer.context.begin_exact_frame(task);
        let quality = Quality { surface_cache, ..shot.quality };
        let prepared = self.renderer.prepare(&RenderRequest { quality, ..shot.clone() })?;
        let destination = &Destination::new(&mut self.renderer.context.encoder, shot.size.into());
        let output = TileOutput { destination, corner: UVec2::ZERO, stops: 0.0, is_metered: false };
        let mut tile = StillTile::new(Window::whole(shot.size));
        self.renderer.add_sample(&prepared, &mut tile, output, task, |_| ()).map(drop)
    }

    /// Whether this still was given up part-way, and would go on from there.
    pub fn has_begun(&self, shot: &RenderRequest) -> bool {
        self.still.as_ref().is_some_and(|still| still.shot == *shot)
    }

    /// Adds one sample to every pixel of a still of any size, and tells whether that was its last.
    pub fn refine(&mut self, shot: &RenderRequest, task: &Task) -> Result<bool, EvalError> {
        self.still.take_if(|still| still.shot != *shot);
        let still = match &mut self.still {
            Some(still) => still,
            none => {
                let prepared = self.renderer.prepare_still(shot, task)?;
                none.insert(Still { shot: shot.clone(), prepared, tiles: StillTile::all_of(shot), unfinished: None })
            }
        };
        let Still { prepared, tiles, unfinished, .. } = still;
        let samples = prepared.quality.samples;
        let sample = tiles.iter().map(|tile| tile.samples).min().unwrap_or(0);
        self.readings = ReadbackQueue::default();
        self.exposure.take_reading(prepared.exposure.stops);
        let (destination, stops) = &*unfinished.get_or_insert_with(|| {
            let samples_left = samples.min(EXPOSURE_SAMPLES).saturating_sub(sample).max(1);
            let destination = Destination::new(&mut self.renderer.context.encoder, shot.size.into());
            (destination, self.exposure.advance(1.0 / samples_left as f32))
        });
        let count = tiles.len() as f32;
        for (index, tile) in tiles.iter_mut().enumerate().filter(|(_, tile)| tile.samples == sample) {
            task.progress("Drawing", (sample as f32 + index as f32 / count) / samples as f32)?;
            let output = TileOutput { destination, corner: tile.window.corner, stops: *stops, is_metered: false };
            self.renderer.add_sample(prepared, tile, output, &task.quiet(), |_| ())?;
        }

        let destination = destination.clone();
        let prepared = prepared.clone();
        *unfinished = None;
        let in_flight = self.present(&prepared, shot.camera, &destination, STILL_FRAMES);
        self.in_flight.push_back(in_flight);
        Ok(self.still.take_if(|_| sample + 1 >= samples).is_some())
    }

    /// Submits the rest of a frame, with a copy of its picture if the window needs one, and keeps it as the history.
    fn present(
        &mut self,
        prepared: &PreparedView,
        camera: Camera,
        destination: &Destination,
        frames: u32,
    ) -> FrameInFlight {
        let context = &mut self.renderer.context;
        let terrain = prepared.terrain.clone();
        let copy = (self.presentation == Presentation::Copied).then(|| CopiedPicture {
            pixels: context.encoder.read_texture_later(&destination.picture),
            size: destination.size(),
            terrain: terrain.clone(),
            camera,
        });
        let submission = context.end_frame();
        if copy.is_none() {
            // The window draws on the same queue, and so after this frame.
            let picture = LivePicture::Texture(destination.picture.clone(), Box::new(context.gpu().clone()));
            self.events.push(LiveEvent::Drawn(picture, terrain, camera));
        }
        let scene = &prepared.scene;
        let light = destination.light.clone();
        self.history =
            Some(History { content: scene.content_key(), time: scene.time, view: prepared.view, light, frames });
        FrameInFlight { submission, copy, profile: None }
    }

    /// Passes on events as they come, until the next frame may begin. A graphics card is kept one frame ahead.
    pub fn pace(&mut self, listener: impl FnMut(LiveEvent)) -> Result<(), EvalError> {
        let is_software = self.renderer.context.gpu().is_software();
        self.drain(usize::from(!is_software), listener)?;
        if is_software {
            let began = Instant::now();
            self.renderer.context.wait_for_streaming(STREAMING_GAP);
            self.streaming_time = began.elapsed();
        }
        Ok(())
    }

    /// Passes on events as they come, until every frame has been finished.
    pub fn finish(&mut self, listener: impl FnMut(LiveEvent)) -> Result<(), EvalError> {
        self.drain(0, listener)
    }

    /// Waits until the streaming thread has made all that was asked of it.
    pub fn finish_streaming(&self) {
        self.renderer.context.wait_for_streaming(Duration::MAX);
    }

    /// The streaming thread's work so far.
    pub fn streaming_counts(&self) -> WorkCounts {
        self.renderer.context.streaming_counts()
    }

    fn drain(&mut self, frames_left: usize, mut listener: impl FnMut(LiveEvent)) -> Result<(), EvalError> {
        loop {
            self.renderer.context.gpu().poll()?;
            let is_finished = |frame: &mut FrameInFlight| {
                frame.submission.is_finished() && frame.copy.as_ref().is_none_or(|copy| copy.pixels.is_ready())
            };
            while let Some(frame) = self.in_flight.pop_front_if(is_finished) {
                self.collect(frame)?;
            }
            self.events.drain(..).for_each(&mut listener);
            if self.in_flight.len() <= frames_left {
                return Ok(());
            }
            // On a software driver each poll takes a core from the frame, so they are rare until it is nearly due.
            let running = self.in_flight[0].profile.as_ref().map(|(_, began)| began.elapsed());
            let left = running.map_or(Duration::ZERO, |running| self.last_frame_time.saturating_sub(running));
            std::thread::sleep((left / 3).clamp(POLL_INTERVALS[0], POLL_INTERVALS[1]));
        }
    }

    fn collect(&mut self, FrameInFlight { submission, copy, profile }: FrameInFlight) -> Result<(), EvalError> {
        let taking = Instant::now();
        if let Some(CopiedPicture { pixels, size, terrain, camera }) = copy {
            let image = SrgbImage { size: size.into(), pixels: pixels.take()? };
            self.events.push(LiveEvent::Drawn(LivePicture::Pixels(Arc::new(image)), terrain, camera));
        }
        let times = submission.times.map(|times| times.take(self.renderer.context.gpu())).transpose()?;
        if let Some((mut profile, began)) = profile {
            profile.add_passes(times.into_iter().flatten());
            profile.cpu += taking.elapsed();
            profile.elapsed = began.elapsed();
            self.last_frame_time = profile.elapsed;
            self.events.push(LiveEvent::Profiled(profile));
        }
        Ok(())
    }

    fn pipelines_built(&self) -> usize {
        self.renderer.context.pipelines_built + self.renderer.context.evaluator.statistics().pipelines_built
    }
}
