//! Cuts a network into steps: one program for each field that is stored, one operation for each raster node.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::lower::lower;
use super::node::NetworkPort;
use super::{Network, Program, Slot, Wire};
use crate::document::{Type, World};
use crate::library::{Literal, REGION_CENTRE, REGION_SIZE, RESOLUTION, RasterOperation};

/// Steps sort into an order in which they can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StepId {
    /// The network's node that it ends at. A wire that is asked for comes after them all.
    node: usize,
    part: StepPart,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum StepPart {
    RasterInput(usize),
    Raster,
    Output(usize),
}

impl StepId {
    /// The step that makes what a slot reads, if one does.
    pub fn for_slot(slot: &Slot) -> Option<Self> {
        match *slot {
            Slot::Layer { node, .. } | Slot::Line { node, .. } | Slot::Scan(node) => {
                Some(Self { node, part: StepPart::Raster })
            }
            Slot::Cache(NetworkPort { node, output }, _) => Some(Self { node, part: StepPart::Output(output) }),
            Slot::Value(_) | Slot::WorldSize => None,
        }
    }

    /// The wire that it evaluates, for one of a raster's fields or a cache.
    pub fn wire(self, network: &Network) -> Wire {
        match self.part {
            StepPart::RasterInput(input) => {
                let node = &network.nodes[self.node];
                Wire { source: node.inputs[input].clone(), ty: node.input_type(input) }
            }
            StepPart::Output(output) => network.wire_from(NetworkPort { node: self.node, output }),
            StepPart::Raster => unreachable!("a raster step has several layers, and no one wire"),
        }
    }
}

pub enum Step {
    Field(Program, Type),
    Raster(RasterStep),
}

#[derive(Clone)]
pub struct RasterStep {
    /// The project's node that it belongs to.
    pub owner: Arc<str>,
    pub operation: RasterOperation,
    /// The values of the operation's settings, by name. An optional one may be absent.
    pub settings: Vec<(&'static str, Literal)>,
    /// In the order of the operation's signature, less any that are `lacking`.
    pub fields: Vec<StepId>,
    /// The operation's fields that are not baked, because the node has no such input or no use for it.
    pub lacking: Vec<&'static str>,
}

impl RasterStep {
    /// One for each of the network's raster nodes.
    pub fn all(network: &Network) -> impl Iterator<Item = Self> {
        (0..network.nodes.len())
            .filter(|&index| network.nodes[index].eval == 0)
            .filter_map(|index| Self::of(network, index))
    }

    /// `None` unless the node at this index is a raster node.
    pub(super) fn of(network: &Network, index: usize) -> Option<Self> {
        let node = &network.nodes[index];
        let operation = node.definition.operation?;
        let setting = |(name, _)| Some((name, node.inputs[node.definition.input(name)?].literal()?.clone()));
        let settings = Vec::from_iter(operation.settings().filter_map(setting));
        // Most brushes never read what they paint on, which then need not be baked.
        let is_blind = settings.iter().any(|(_, setting)| {
            matches!(setting, Literal::Strokes(strokes) if !strokes.iter().any(|stroke| stroke.tool.reads_source()))
        });
        let input_of = |name: &str| node.definition.input(name).filter(|_| !is_blind);
        let names = operation.fields().iter().map(String::as_str);
        let field = |input| StepId { node: index, part: StepPart::RasterInput(input) };
        Some(Self {
            owner: node.owner.clone(),
            operation,
            settings,
            fields: names.clone().filter_map(input_of).map(field).collect(),
            lacking: names.filter(|name| input_of(name).is_none()).collect(),
        })
    }

    pub fn reads_files(&self) -> bool {
        self.operation.reads_files()
    }

    pub fn setting(&self, name: &str) -> Option<&Literal> {
        self.settings.iter().find(|(known, _)| *known == name).map(|(_, literal)| literal)
    }

    /// The samples along the world's longer side, or 0 for an operation without that setting.
    pub fn resolution(&self) -> i32 {
        if let Some(&Literal::Int(resolution)) = self.setting(RESOLUTION) { resolution } else { 0 }
    }

    fn vector(&self, name: &str) -> Option<[f32; 2]> {
        if let Some(&Literal::Numbers(_, [x, y, _])) = self.setting(name) { Some([x, y]) } else { None }
    }

    /// The middle of its grids, in metres east and south.
    pub fn centre(&self) -> [f32; 2] {
        self.vector(REGION_SIZE).and(self.vector(REGION_CENTRE)).unwrap_or_default()
    }

    /// The ground that its grids span: its region if it has one, and otherwise the world.
    pub fn span(&self, world: World) -> World {
        self.vector(REGION_SIZE).map_or(world, |size| World { size: size.map(f64::from), ..world })
    }

    /// The size of the grids that its fields are baked to.
    pub fn grid_size(&self, world: World) -> [u32; 2] {
        self.span(world).grid_size(self.resolution().unsigned_abs())
    }
}

impl Step {
    pub fn dependencies(&self) -> Vec<StepId> {
        match self {
            Self::Field(program, _) => program.slots.iter().filter_map(StepId::for_slot).collect(),
            Self::Raster(raster) => raster.fields.clone(),
        }
    }
}

pub struct Plan {
    pub steps: BTreeMap<StepId, Step>,
    /// The step of each wire or slot that was asked for.
    pub results: Vec<StepId>,
}

impl Plan {
    pub fn new(network: &Network, wires: &[Wire]) -> Self {
        let results: Vec<StepId> =
            (0..wires.len()).map(|index| StepId { node: usize::MAX, part: StepPart::Output(index) }).collect();
        Self::ending_in(network, results, wires)
    }

    /// A plan that makes what these slots read.
    pub fn for_slots(network: &Network, slots: &[Slot]) -> Self {
        Self::ending_in(network, slots.iter().filter_map(StepId::for_slot).collect(), &[])
    }

    /// A plan that runs the operations of these raster nodes.
    pub fn for_rasters(network: &Network, nodes: impl Iterator<Item = usize>) -> Self {
        Self::ending_in(network, nodes.map(|node| StepId { node, part: StepPart::Raster }).collect(), &[])
    }

    fn ending_in(network: &Network, results: Vec<StepId>, wires: &[Wire]) -> Self {
        let mut steps = BTreeMap::new();
        let mut waiting = results.clone();
        while let Some(id) = waiting.pop() {
            steps.entry(id).or_insert_with(|| {
                let step = step(network, id, wires);
                waiting.extend(step.dependencies());
                step
            });
        }
        Self { steps, results }
    }
}

fn step(network: &Network, id: StepId, wires: &[Wire]) -> Step {
    let wire = match id.part {
        StepPart::Output(index) if id.node == usize::MAX => wires[index].clone(),
        StepPart::Raster => {
            return Step::Raster(RasterStep::of(network, id.node).expect("only a raster node has layers"));
        }
        _ => id.wire(network),
    };
    Step::Field(lower(network, std::slice::from_ref(&wire)), wire.ty)
}
