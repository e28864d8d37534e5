//! The UI thread's handle to `query_worker`, which computes thumbnails, histograms, maps and the shader's text.
//!
//! In every frame a panel queries what it is showing, and gets the last result, however old (stale-while-revalidate).
//! So only what is in view is ever computed, and nothing blinks meanwhile.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use eframe::egui;

use super::contour_map::ContourMap;
use super::query_worker::{self, GraphQuery, QueryBatch, QueryValue, QueryVersion, ShaderListing, Thumbnail};
use super::sampled_map::{MapRegion, SampledMap};
use super::wire_path::WirePath;
use crate::compile::Network;
use crate::eval::{EvalError, RasterCache};
use crate::task::Task;

/// Work on a graph that has changed may go on this long, so that answers keep coming during a drag.
const CANCEL_GRACE: Duration = Duration::from_millis(250);
const MAX_KEPT_RESULTS: usize = 1024;

pub type QueryResult<T> = Result<T, Arc<EvalError>>;

pub struct GraphQueries {
    batches: Option<Sender<QueryBatch>>,
    replies: Receiver<(GraphQuery, QueryVersion, QueryValue)>,
    thread: Option<JoinHandle<()>>,
    ctx: egui::Context,
    /// The network that is being queried.
    network: Option<Arc<Network>>,
    /// Goes up by one with each new network.
    generation: u64,
    /// The task of all work on the current network.
    task: Task,
    /// Results for generations before this one belong to another project.
    first_generation: u64,
    results: HashMap<GraphQuery, (QueryVersion, QueryValue)>,
    /// The queries made in this frame, with the region of any map.
    requested: BTreeMap<GraphQuery, Option<MapRegion>>,
    /// What the worker has been sent, and has yet to answer.
    pending: Vec<(GraphQuery, QueryVersion)>,
    /// How many of the last frame's queries have no current result.
    pub waiting: usize,
}

impl GraphQueries {
    pub fn new(ctx: egui::Context, products: RasterCache) -> Self {
        let (batches, queue) = channel();
        let (results, replies) = channel();
        let worker_ctx = ctx.clone();
        Self {
            batches: Some(batches),
            replies,
            thread: Some(std::thread::spawn(move || query_worker::run(&worker_ctx, &products, &queue, &results))),
            ctx,
            network: None,
            generation: 0,
            task: Task::default(),
            first_generation: 0,
            results: HashMap::new(),
            requested: BTreeMap::new(),
            pending: Vec::new(),
            waiting: 0,
        }
    }

    pub fn sampled_map(&mut self, path: &WirePath, region: MapRegion) -> Option<QueryResult<Arc<SampledMap>>> {
        self.query(GraphQuery::Map(path.clone()), Some(region), |answer| {
            if let QueryValue::Map(chart) = answer { Some(chart) } else { None }
        })
    }

    pub fn contour_map(&mut self, region: MapRegion, is_draft: bool) -> Option<QueryResult<Arc<ContourMap>>> {
        // Until the kind that is asked for has come, the newer of the two stands in.
        let [wanted, other] = [is_draft, !is_draft].map(GraphQuery::ContourMap);
        let generation = |query: &GraphQuery| self.results.get(query).map(|(version, _)| version.generation);
        let newest = if generation(&other) > generation(&wanted) { other } else { wanted.clone() };
        self.requested.insert(wanted, Some(region));
        match self.results.get(&newest)?.1.clone() {
            QueryValue::ContourMap(map) => Some(Ok(map)),
            QueryValue::Failed(reason) => Some(Err(reason)),
            _ => None,
        }
    }

    /// A picture file, by its path in the project.
    pub fn picture(&mut self, stored: &str) -> Option<QueryResult<egui::TextureHandle>> {
        self.query(GraphQuery::Picture(stored.into()), None, |answer| {
            if let QueryValue::Picture(texture) = answer { Some(texture) } else { None }
        })
    }

    pub fn listing(&mut self) -> Option<QueryResult<Arc<ShaderListing>>> {
        self.query(GraphQuery::Listing, None, |answer| {
            if let QueryValue::Listing(listing) = answer { Some(listing) } else { None }
        })
    }

    /// A sample of a wire's values over the world, sorted.
    pub fn distribution(&mut self, path: WirePath) -> Option<Arc<[f32]>> {
        self.query(GraphQuery::Distribution(path), None, |answer| {
            if let QueryValue::Distribution(values) = answer { Some(values) } else { None }
        })?
        .ok()
    }

    pub fn thumbnail(&mut self, path: WirePath, is_height: bool) -> Option<QueryResult<Thumbnail>> {
        self.query(GraphQuery::Thumbnail(path, is_height), None, |answer| {
            if let QueryValue::Thumbnail(it) = answer { Some(it) } else { None }
        })
    }

    /// How much of the world a layer shows on.
    pub fn coverage(&mut self, layer: &str) -> Option<f32> {
        self.query(GraphQuery::Coverage(layer.into()), None, |answer| {
            if let QueryValue::Coverage(share) = answer { Some(share) } else { None }
        })?
        .ok()
    }

    fn query<T>(
        &mut self,
        query: GraphQuery,
        region: Option<MapRegion>,
        read: fn(QueryValue) -> Option<T>,
    ) -> Option<QueryResult<T>> {
        let answer = self.results.get(&query).map(|(_, answer)| answer.clone());
        self.requested.insert(query, region);
        match answer? {
            QueryValue::Failed(reason) => Some(Err(reason)),
            answer => read(answer).map(Ok),
        }
    }

    /// Forgets every result, when another project is opened.
    pub fn clear(&mut self) {
        self.stop();
        self.results.clear();
        self.first_generation = self.generation + 1;
    }

    /// Cancels whatever is being computed.
    pub fn stop(&mut self) {
        self.task.cancel_at(Instant::now());
        self.network = None;
        self.waiting = 0;
        self.requested.clear();
    }

    pub fn receive(&mut self) {
        for (query, version, answer) in
            self.replies.try_iter().filter(|(_, version, _)| version.generation >= self.first_generation)
        {
            self.pending.retain(|(asked, of)| (asked, *of) != (&query, version));
            self.results.insert(query, (version, answer));
        }
    }

    /// Sends this frame's queries that have no current result. While `hold`, the worker is given nothing new.
    pub fn send(&mut self, network: &Arc<Network>, folder: &Path, hold: bool) {
        if self.network.as_ref().is_none_or(|known| !Arc::ptr_eq(known, network)) {
            self.task.cancel_at(Instant::now() + CANCEL_GRACE);
            // Long work must wake the window, for the cards to show that they are computing.
            let ctx = self.ctx.clone();
            let task = Task::reporting_to(move |_, _| ctx.request_repaint_after(Duration::from_millis(250)));
            self.network = Some(network.clone());
            self.generation += 1;
            self.task = task;
        }
        let asked = std::mem::take(&mut self.requested);
        if self.results.len() > MAX_KEPT_RESULTS.max(2 * asked.len()) {
            self.results.retain(|query, _| asked.contains_key(query));
        }
        let stamped =
            asked.into_iter().map(|(query, region)| (query, QueryVersion { generation: self.generation, region }));
        let is_open =
            |(query, version): &(GraphQuery, QueryVersion)| self.results.get(query).is_none_or(|(of, _)| of != version);
        let queries: Vec<(GraphQuery, QueryVersion)> = stamped.filter(is_open).collect();
        // The status line has been drawn already.
        if std::mem::replace(&mut self.waiting, queries.len()) != queries.len() {
            self.ctx.request_repaint_after(Duration::from_millis(100));
        }
        if let Some(batches) = self.batches.as_ref().filter(|_| !hold && queries != self.pending) {
            self.pending.clone_from(&queries);
            batches
                .send(QueryBatch { network: network.clone(), folder: folder.into(), queries, task: self.task.clone() })
                .ok();
        }
    }
}

impl Drop for GraphQueries {
    fn drop(&mut self) {
        self.stop();
        self.batches = None;
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}
