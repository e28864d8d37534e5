//! Measures the UI thread's time for a frame with 500 nodes: `cargo bench --features benchmarks --bench editor`.
//!
//! A frame is the editor's own work and egui's, up to the triangles. Drawing those is the GPU's. The clock also
//! counts the time for which the workers hold every core, so on Linux the thread's own time is given beside it.

use std::error::Error;
use std::fmt::Write;
use std::time::{Duration, Instant};

use eframe::egui::{self, Event, Key, Modifiers, PointerButton, Pos2, pos2, vec2};
use orogen::Project;

const NODES: usize = 500;
const FRAMES: u16 = 240;
const WINDOW: egui::Vec2 = vec2(1440.0, 900.0);
/// In the window's first layout: an empty part of the canvas, and the slider for the world's width.
const CANVAS: Pos2 = pos2(40.0, 860.0);
const SLIDER: Pos2 = pos2(1290.0, 127.0);

struct HeadlessEditor {
    ctx: egui::Context,
    app: Box<dyn eframe::App>,
    opened: Instant,
    title: String,
}

impl HeadlessEditor {
    fn frame(&mut self, events: Vec<Event>) -> Duration {
        let began = Instant::now();
        let input = egui::RawInput {
            screen_rect: Some(egui::Rect::from_min_size(Pos2::ZERO, WINDOW)),
            time: Some(self.opened.elapsed().as_secs_f64()),
            events,
            ..Default::default()
        };
        let mut output = self.ctx.run_ui(input, |ui| self.app.ui(ui, &mut eframe::Frame::_new_kittest()));
        std::hint::black_box(self.ctx.tessellate(output.shapes, 1.0));
        let took = began.elapsed();
        output.textures_delta.clear();
        for command in output.viewport_output.into_values().flat_map(|viewport| viewport.commands) {
            if let egui::ViewportCommand::Title(title) = command {
                self.title = title;
            }
        }
        std::thread::sleep(Duration::from_millis(16).saturating_sub(took));
        took
    }

    fn measure(&mut self, what: &str, events: impl Fn(u16) -> Vec<Event>) {
        let frame = |frame| {
            let before = thread_cpu_time();
            let took = self.frame(events(frame));
            [thread_cpu_time() - before, took]
        };
        let times: Vec<[Duration; 2]> = (0..FRAMES).map(frame).collect();
        print!("| {what} |");
        for kind in 0..2 {
            let mut times: Vec<f64> = times.iter().map(|times| 1e3 * times[kind].as_secs_f64()).collect();
            times.sort_by(f64::total_cmp);
            print!(" {:.1} | {:.1} |", times[times.len() / 2], times[times.len() * 95 / 100]);
        }
        println!();
    }

    fn drag(&mut self, what: &str, button: PointerButton, from: Pos2) {
        let press = |pressed| vec![Event::PointerButton { pos: from, button, pressed, modifiers: Modifiers::NONE }];
        self.frame(vec![Event::PointerMoved(from)]);
        self.frame(press(true));
        self.measure(what, |frame| vec![Event::PointerMoved(from + vec2(25.0 * (f32::from(frame) / 5.0).sin(), 0.0))]);
        self.frame(press(false));
    }
}

/// The time for which this thread has run on a core. It is zero except on Linux.
fn thread_cpu_time() -> Duration {
    let text = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    Duration::from_nanos(text.split(' ').next().and_then(|number| number.parse().ok()).unwrap_or(0))
}

/// Noise summed in a chain, and then eroded.
fn project_text() -> Result<String, std::fmt::Error> {
    let mut nodes = String::new();
    let mut last = "n0".to_owned();
    let at = |index: usize| format!("({}, {})", index / 10 * 164, index % 10 * 110);
    for index in 0..NODES - 2 {
        write!(nodes, r#""n{index}": (at: {}, "#, at(index))?;
        if index % 10 == 0 {
            writeln!(nodes, r#"kind: "noise/gradient", values: {{"seed": {index}, "amplitude": 40}}),"#)?;
        } else {
            let other = if index % 10 == 1 { format!(r#", "b": "n{}""#, index - 1) } else { String::new() };
            writeln!(nodes, r#"kind: "math/add", links: {{"a": "{last}"{other}}}),"#)?;
            last = format!("n{index}");
        }
    }
    let eroded = at(NODES - 2);
    let out = at(NODES - 1);
    write!(
        nodes,
        r#""eroded": (kind: "erosion/hydraulic", at: {eroded}, values: {{"resolution": 2048}},
            links: {{"height": "{last}"}}),"#
    )?;
    write!(nodes, r#""out": (kind: "output/terrain", at: {out}, links: {{"height": "eroded"}})"#)?;
    Ok(format!("Project(version: 1, nodes: {{{nodes}}})"))
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let ctx = egui::Context::default();
    let path = folder.path().join("project.ron");
    std::fs::write(&path, project_text()?)?;
    let app = orogen::editor_for_benchmarks(&ctx, Project::open(path)?, folder.path())?;
    let mut window = HeadlessEditor { ctx, app, opened: Instant::now(), title: String::new() };

    println!("| ms a frame | own, median | own, 95% | clock, median | clock, 95% |\n|---|---|---|---|---|");
    window.frame(Vec::new());
    window.measure("all in view, while compiling and eroding", |_| Vec::new());
    window.drag("panning, all in view", PointerButton::Middle, CANVAS);
    window.drag("dragging a slider", PointerButton::Primary, SLIDER);
    if !window.title.starts_with('*') {
        return Err("the drag missed the slider".into());
    }
    window.frame(vec![Event::PointerMoved(pos2(550.0, 680.0))]);
    window.measure("zooming in and out", |frame| vec![Event::Zoom(if frame % 160 < 80 { 1.02 } else { 1.0 / 1.02 })]);
    window.drag("panning, close up", PointerButton::Middle, CANVAS);
    let pause =
        Event::Key { key: Key::F6, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::NONE };
    window.frame(vec![pause]);
    window.measure("close up, with evaluation paused", |_| Vec::new());
    Ok(())
}
