//! Counts the samples that are NaN or infinite, and finds the node that first made them.
//!
//! The search bisects the graph upstream of the faulty wire, so a chain of n nodes costs about log n shaders.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::Duration;

use super::{EvalError, Evaluator, PATCH_SIDE, RasterRecord, SampleRegion};
use crate::compile::{Network, NetworkPort, Problem, Wire};
use crate::document::Type;
use crate::gpu::GpuError;
use crate::raster::RasterNote;
use crate::task::Task;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct NonFinite {
    /// The samples with a channel that is not finite.
    pub count: usize,
    total: usize,
    /// A small region that starts at the first of them.
    first: Option<SampleRegion>,
}

impl NonFinite {
    /// `numbers` holds the region's samples, with their channels interleaved.
    pub fn among(numbers: &[f32], region: SampleRegion) -> Self {
        let width = region.size[0] as usize;
        let total = width * region.size[1] as usize;
        if numbers.iter().fold(true, |all, number| all & number.is_finite()) {
            return Self { total, ..Self::default() };
        }
        let is_faulty = |sample: &[f32]| !sample.iter().all(|number| number.is_finite());
        let samples = || numbers.chunks(numbers.len() / total);
        let first = samples().position(is_faulty).map(|at| [at % width, at / width].map(|index| index as i32));
        let first = first.map(|corner| region.part(corner, [PATCH_SIDE as u32; 2]));
        Self { count: samples().filter(|sample| is_faulty(sample)).count(), total, first }
    }

    pub fn add(&mut self, other: Self) {
        self.count += other.count;
        self.total += other.total;
        self.first = self.first.or(other.first);
    }
}

impl Evaluator {
    /// Warns the task of any that were found on a wire, and adds the warning to [`Self::records`] under the node to
    /// blame. `what` follows the word "samples", as in "of the height".
    pub fn report_non_finite(
        &mut self,
        network: &Network,
        wire: &Wire,
        (found, what): (NonFinite, &str),
        folder: &Path,
        task: &Task,
    ) -> Result<(), EvalError> {
        let NonFinite { count, total, first: Some(first) } = found else { return Ok(()) };
        let Some(port) = wire.port().filter(|_| !self.is_bisecting) else { return Ok(()) };
        // A warp reads its input somewhere else, so the whole world is probed as well.
        let probes = [first, SampleRegion::spanning(network.checked.world.extent(), [PATCH_SIDE as u32; 2])];
        let records = std::mem::take(&mut self.records);
        self.is_bisecting = true;
        let origin = bisect(network, port, |port| {
            match self.has_non_finite(network, network.wire_from(port), probes, folder, &task.quiet()) {
                Err(error @ (EvalError::Cancelled(_) | EvalError::Gpu(GpuError::Device(_)))) => Err(error),
                outcome => Ok(outcome.unwrap_or(false)),
            }
        });
        self.is_bisecting = false;
        self.records = records;

        let node = network.nodes[origin?.node].owner.clone();
        let warning = format!(
            "{count} of {total} samples {what} are not finite (NaN or infinite), and this node is the first to make them"
        );
        task.warn(format!("{}{warning}", Problem::describe_place(None, Some(&node), None)));
        let record = RasterRecord {
            remarks: vec![RasterNote::Warning(warning)],
            duration: Duration::ZERO,
            line: None,
            non_finite: Vec::new(),
        };
        self.records.push((node, record));
        Ok(())
    }

    fn has_non_finite(
        &mut self,
        network: &Network,
        wire: Wire,
        probes: [SampleRegion; 2],
        folder: &Path,
        task: &Task,
    ) -> Result<bool, EvalError> {
        let has_texels = matches!(wire.ty, Type::Material | Type::Surface);
        if !has_texels && wire.ty.components().is_none() {
            return Ok(false);
        }
        let [field] = self.prepare(network, [wire], folder, task)?;
        let mut numbers = Vec::new();
        for region in probes {
            numbers.extend(self.sample_region(&field, region, task)?);
            if has_texels {
                numbers.extend_from_slice(bytemuck::cast_slice(&self.texels(&field, region, task)?));
            }
        }
        Ok(numbers.iter().any(|number| !number.is_finite()))
    }
}

/// A faulty port, at or upstream of this faulty one, whose own inputs are all sound.
fn bisect(
    network: &Network,
    mut faulty: NetworkPort,
    mut is_faulty: impl FnMut(NetworkPort) -> Result<bool, EvalError>,
) -> Result<NetworkPort, EvalError> {
    let mut probed = BTreeSet::new();
    let mut cleared = BTreeSet::new();
    loop {
        // Ports sort in the order of evaluation.
        let suspects = Vec::from_iter(network.upstream_of(faulty).difference(&cleared).copied());
        // A sound node may hide a faulty input, as a clamp does, so direct inputs are never taken on trust.
        let unprobed_input = || network.ports_into(faulty).find(|input| !probed.contains(input));
        let Some(next) = suspects.get(suspects.len() / 2).copied().or_else(unprobed_input) else { return Ok(faulty) };
        probed.insert(next);
        if is_faulty(next)? {
            faulty = next;
        } else {
            cleared.insert(next);
            cleared.extend(network.upstream_of(next));
        }
    }
}
