//! The UI thread's side of the panels' questions.
//!
//! A panel asks for what it is showing in every frame, and is given the last answer, however old. So only what is
//! in view is ever worked out, and nothing blinks while it is.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use eframe::egui;

use super::chart::{Chart, Window};
use super::probing::{self, Answer, Batch, Listing, Question, Stamp, Thumbnail};
use super::wire_path::Spot;
use crate::compile::Network;
use crate::eval::{EvalError, Products};
use crate::task::Task;

/// Work on a graph that has changed may go on this long, so that answers keep coming during a drag.
const GRACE: Duration = Duration::from_millis(250);
const MOST_KEPT: usize = 1024;

pub type ProbeResult<T> = Result<T, Arc<EvalError>>;

pub struct Probes {
    batches: Option<Sender<Batch>>,
    replies: Receiver<(Question, Stamp, Answer)>,
    thread: Option<JoinHandle<()>>,
    ctx: egui::Context,
    /// The network that is being queried.
    network: Option<Arc<Network>>,
    /// Goes up by one with each new network.
    generation: u64,
    /// The task of all work on the current network.
    task: Task,
    /// Answers about networks before this one belong to another project.
    first_network: u64,
    answers: HashMap<Question, (Stamp, Answer)>,
    /// In this frame, with the window of any chart.
    asked: BTreeMap<Question, Option<Window>>,
    /// What the worker has been sent, and has yet to answer.
    pending: Vec<(Question, Stamp)>,
    /// How many of the last frame's questions have no current answer.
    pub waiting: usize,
}

impl Probes {
    pub fn new(ctx: egui::Context, products: Products) -> Self {
        let (batches, queue) = channel();
        let (answers, replies) = channel();
        let worker_ctx = ctx.clone();
        Self {
            batches: Some(batches),
            replies,
            thread: Some(std::thread::spawn(move || probing::run(&worker_ctx, &products, &queue, &answers))),
            ctx,
            network: None,
            generation: 0,
            task: Task::default(),
            first_network: 0,
            answers: HashMap::new(),
            asked: BTreeMap::new(),
            pending: Vec::new(),
            waiting: 0,
        }
    }

    pub fn chart(&mut self, spot: &Spot, window: Window) -> Option<ProbeResult<Arc<Chart>>> {
        self.ask(Question::Chart(spot.clone()), Some(window), |answer| {
            if let Answer::Chart(chart) = answer { Some(chart) } else { None }
        })
    }

    pub fn listing(&mut self) -> Option<ProbeResult<Arc<Listing>>> {
        self.ask(
            Question::Listing,
            None,
            |answer| if let Answer::Listing(listing) = answer { Some(listing) } else { None },
        )
    }

    /// A sample of a wire's values over the world, sorted.
    pub fn spread(&mut self, spot: Spot) -> Option<Arc<[f32]>> {
        self.ask(
            Question::Spread(spot),
            None,
            |answer| if let Answer::Spread(values) = answer { Some(values) } else { None },
        )?
        .ok()
    }

    pub fn thumbnail(&mut self, spot: Spot, is_height: bool) -> Option<ProbeResult<Thumbnail>> {
        self.ask(Question::Thumbnail(spot, is_height), None, |answer| {
            if let Answer::Thumbnail(it) = answer { Some(it) } else { None }
        })
    }

    /// How much of the world a layer shows on.
    pub fn share(&mut self, layer: &str) -> Option<f32> {
        self.ask(Question::Share(layer.into()), None, |answer| {
            if let Answer::Share(share) = answer { Some(share) } else { None }
        })?
        .ok()
    }

    fn ask<T>(
        &mut self,
        question: Question,
        window: Option<Window>,
        read: fn(Answer) -> Option<T>,
    ) -> Option<ProbeResult<T>> {
        let answer = self.answers.get(&question).map(|(_, answer)| answer.clone());
        self.asked.insert(question, window);
        match answer? {
            Answer::Failed(reason) => Some(Err(reason)),
            answer => read(answer).map(Ok),
        }
    }

    /// Forgets every answer, for another project.
    pub fn clear(&mut self) {
        self.stop();
        self.answers.clear();
        self.first_network = self.generation + 1;
    }

    /// Gives up whatever is being worked on.
    pub fn stop(&mut self) {
        self.task.cancel_at(Instant::now());
        self.network = None;
        self.waiting = 0;
        self.asked.clear();
    }

    pub fn receive(&mut self) {
        for (question, stamp, answer) in
            self.replies.try_iter().filter(|(_, stamp, _)| stamp.network >= self.first_network)
        {
            self.pending.retain(|(asked, of)| (asked, *of) != (&question, stamp));
            self.answers.insert(question, (stamp, answer));
        }
    }

    /// Ends a frame's asking. While `hold`, the worker is given nothing new.
    pub fn send(&mut self, network: &Arc<Network>, folder: &Path, hold: bool) {
        if self.network.as_ref().is_none_or(|known| !Arc::ptr_eq(known, network)) {
            self.task.cancel_at(Instant::now() + GRACE);
            // Long work must wake the window, for the cards to show that they are computing.
            let ctx = self.ctx.clone();
            let task = Task::reporting_to(move |_, _| ctx.request_repaint_after(Duration::from_millis(250)));
            self.network = Some(network.clone());
            self.generation += 1;
            self.task = task;
        }
        let asked = std::mem::take(&mut self.asked);
        if self.answers.len() > MOST_KEPT.max(2 * asked.len()) {
            self.answers.retain(|question, _| asked.contains_key(question));
        }
        let stamped =
            asked.into_iter().map(|(question, window)| (question, Stamp { network: self.generation, window }));
        let is_open =
            |(question, stamp): &(Question, Stamp)| self.answers.get(question).is_none_or(|(of, _)| of != stamp);
        let questions: Vec<(Question, Stamp)> = stamped.filter(is_open).collect();
        // The status line has been drawn already.
        if std::mem::replace(&mut self.waiting, questions.len()) != questions.len() {
            self.ctx.request_repaint_after(Duration::from_millis(100));
        }
        if let Some(batches) = self.batches.as_ref().filter(|_| !hold && questions != self.pending) {
            self.pending.clone_from(&questions);
            batches
                .send(Batch { network: network.clone(), folder: folder.into(), questions, task: self.task.clone() })
                .ok();
        }
    }
}

impl Drop for Probes {
    fn drop(&mut self) {
        self.stop();
        self.batches = None;
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}
