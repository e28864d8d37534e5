//! The thread that answers the panels' questions about the graph, one at a time.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::Duration;

use eframe::egui::{self, TextureHandle, TextureOptions};

use super::chart::{Chart, Window};
use super::panic_guard::guarded;
use super::thumbnail;
use super::wire_path::Spot;
use crate::cache::{Cache, Key};
use crate::compile::{self, Network};
use crate::document::Type;
use crate::eval::{EvalError, Evaluator, Field, Products};
use crate::gpu::Gpu;
use crate::gpu::GpuError;
use crate::task::Task;

const MOST_REMEMBERED: usize = 1024;
/// Samples along the world's longer side, for a histogram and for a layer's share.
const SPREAD_SAMPLES: u32 = 256;
const SHARE_SAMPLES: u32 = 128;

/// The most urgent first.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Question {
    /// Over the batch's window.
    Chart(Spot),
    Listing,
    Spread(Spot),
    /// With whether the wire is a height.
    Thumbnail(Spot, bool),
    Share(String),
}

#[derive(Clone)]
pub enum Answer {
    Chart(Arc<Chart>),
    Listing(Arc<Listing>),
    /// A sample of the wire's values over the world, sorted.
    Spread(Arc<[f32]>),
    Thumbnail(Thumbnail),
    Share(f32),
    Failed(Arc<EvalError>),
}

#[derive(Clone)]
pub struct Thumbnail {
    pub texture: TextureHandle,
    /// How many node functions one sample runs.
    pub cost: u64,
    /// How long the node's own grids took to compute, if it has any. They are then cached.
    pub took: Option<Duration>,
}

/// The exported shader, and the lines that each node wrote, from 0.
pub struct Listing {
    pub lines: Vec<String>,
    pub by_node: HashMap<Arc<str>, Vec<usize>>,
}

/// What a question was asked of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamp {
    /// Counts networks.
    pub network: u64,
    pub window: Option<Window>,
}

pub struct Batch {
    pub network: Arc<Network>,
    pub folder: PathBuf,
    pub questions: Vec<(Question, Stamp)>,
    pub task: Task,
}

pub fn run(
    ctx: &egui::Context,
    products: &Products,
    queue: &Receiver<Batch>,
    answers: &Sender<(Question, Stamp, Answer)>,
) {
    let mut prober: Option<Prober> = None;
    let mut next = None;
    while let Some(first) = next.take().or_else(|| queue.recv().ok()) {
        let Batch { network, folder, questions, task } = queue.try_iter().last().unwrap_or(first);
        for (question, stamp) in questions {
            let answer = guarded(|| {
                let prober = match &mut prober {
                    Some(prober) => prober,
                    none => none.insert(Prober::new(ctx, products)?),
                };
                prober.answer(&question, stamp, &network, &folder, &task)
            });
            match answer {
                Err(EvalError::Cancelled(_)) => break,
                Err(EvalError::Gpu(GpuError::Device(_))) => prober = None,
                _ => {}
            }
            answers.send((question, stamp, answer.unwrap_or_else(|error| Answer::Failed(error.into())))).ok();
            ctx.request_repaint_after(Duration::from_millis(60));
            next = queue.try_recv().ok();
            if next.is_some() {
                break;
            }
        }
    }
}

struct Prober {
    ctx: egui::Context,
    evaluator: Evaluator,
    /// By the content of their wires, so that nothing is worked out again unless it has changed.
    known: Cache<Answer>,
}

impl Prober {
    fn new(ctx: &egui::Context, products: &Products) -> Result<Self, EvalError> {
        let evaluator = Evaluator::sharing(Gpu::new()?, products.clone());
        Ok(Self { ctx: ctx.clone(), evaluator, known: Cache::new(MOST_REMEMBERED) })
    }

    fn answer(
        &mut self,
        question: &Question,
        stamp: Stamp,
        network: &Network,
        folder: &Path,
        task: &Task,
    ) -> Result<Answer, EvalError> {
        task.progress("Looking", 0.0)?;
        match question {
            Question::Listing => Ok(Answer::Listing(listing(network)?.into())),
            Question::Chart(spot) => {
                let (mut network, wire) = spot.find(network)?;
                let window = stamp.window.expect("a chart is asked for with its window");
                let wire = network.material_of(&wire)?;
                let [field] = self.evaluator.prepare(&network, [wire], folder, task)?;
                let centre = window.area.center().into();
                let sides = window.area.size().into();
                let samples = self.evaluator.sample_window(&field, centre, sides, window.size, task)?;
                Ok(Answer::Chart(Chart::new(&self.ctx, window, field.ty, field.channels(), samples).into()))
            }
            Question::Spread(spot) => {
                let (network, wire) = spot.find(network)?;
                let [field] = self.evaluator.prepare(&network, [wire], folder, task)?;
                self.remembering("spread", &[&field], |prober| {
                    let mut samples = prober.evaluator.sample(&field, field.world.grid_size(SPREAD_SAMPLES), task)?;
                    samples.retain(|sample| sample.is_finite());
                    samples.sort_by(f32::total_cmp);
                    Ok(Answer::Spread(samples.iter().copied().step_by(samples.len() / 8192 + 1).collect()))
                })
            }
            Question::Share(layer) => {
                let [field] =
                    self.evaluator.prepare(network, [network.wire(&format!("{layer}.visible"))?], folder, task)?;
                self.remembering("share", &[&field], |prober| {
                    let weights = prober.evaluator.grid(&field, field.world.grid_size(SHARE_SAMPLES), task)?;
                    Ok(Answer::Share((weights.sum() / weights.cells().len() as f64) as f32))
                })
            }
            Question::Thumbnail(spot, is_height) => self.thumbnail(spot, *is_height, network, folder, task),
        }
    }

    fn thumbnail(
        &mut self,
        spot: &Spot,
        is_height: bool,
        network: &Network,
        folder: &Path,
        task: &Task,
    ) -> Result<Answer, EvalError> {
        let (mut network, wire) = spot.find(network)?;
        let seen = if wire.ty == Type::Material { network.lit(&wire)? } else { network.material_of(&wire)? };
        let [whole, shape, seen] =
            self.evaluator.prepare(&network, [wire.clone(), network.shape_of(&wire), seen], folder, task)?;
        let own = self.evaluator.records.iter().filter(|(owner, _)| spot.within.is_empty() && **owner == *spot.link);
        let took = own.map(|(_, record)| record.took).reduce(|a, b| a + b);
        let answer = self.remembering(if is_height { "land" } else { "map" }, &[&shape, &seen], |prober| {
            let evaluator = &mut prober.evaluator;
            let image = match wire.ty {
                Type::Surface => thumbnail::land(evaluator, &shape, Some(&seen), task)?,
                Type::Material => thumbnail::swatch(evaluator, &seen, task)?,
                Type::Float if is_height => thumbnail::land(evaluator, &shape, None, task)?,
                _ => thumbnail::map(evaluator, &seen, task)?,
            };
            let texture = prober.ctx.load_texture("thumbnail", image, TextureOptions::LINEAR);
            Ok(Answer::Thumbnail(Thumbnail { texture, cost: whole.cost(), took: None }))
        })?;
        Ok(if let Answer::Thumbnail(known) = answer { Answer::Thumbnail(Thumbnail { took, ..known }) } else { answer })
    }

    fn remembering(
        &mut self,
        what: &str,
        fields: &[&Field],
        work: impl FnOnce(&mut Self) -> Result<Answer, EvalError>,
    ) -> Result<Answer, EvalError> {
        let contents: Vec<_> = fields.iter().map(|field| (field.key, field.world.size.map(f64::to_bits))).collect();
        let key = Key::of((what, contents));
        match self.known.get(key) {
            Some(answer) => Ok(answer),
            None => work(self).map(|answer| self.known.insert(key, answer, 1)),
        }
    }
}

fn listing(network: &Network) -> Result<Listing, EvalError> {
    let shader = compile::standalone(network)?.shader;
    let mut by_node: HashMap<Arc<str>, Vec<usize>> = HashMap::new();
    for (line, node) in shader.node_lines() {
        by_node.entry(node.clone()).or_default().push(line);
    }
    Ok(Listing { lines: shader.text().lines().map(String::from).collect(), by_node })
}
