//! A copy of the k-d tree in pixel space and single precision, with whole-number weights.

use crate::influence::pixels::PixelSpace;
use crate::trees::{KdNodeId, KdTree};
use std::array::from_fn;

/// Reading this many sites eight at a time beats descending further.
const MAX_SCANNED: usize = 48;
/// All the weights add up to about this, which a double holds exactly.
const TOTAL_WEIGHT: f64 = (1u64 << 52) as f64;

/// The query points of a count, in pixel space.
#[derive(Clone, Copy)]
pub(super) struct Rectangle {
    pub centre: [f32; 2],
    pub half_size: [f32; 2],
}

pub(super) struct SingleNode {
    pub centre: [f32; 2],
    pub half_size: [f32; 2],
    pub start: u32,
    pub end: u32,
    pub weight: u64,
}

impl SingleNode {
    /// The least and the greatest squared distance from a rectangle to a site in it.
    #[inline(always)]
    pub fn squared_gaps(&self, rectangle: Rectangle) -> [f32; 2] {
        let squared = |gap: f32| if gap > 0.0 { gap * gap } else { 0.0 };
        let x = (self.centre[0] - rectangle.centre[0]).abs() - rectangle.half_size[0];
        let y = (self.centre[1] - rectangle.centre[1]).abs() - rectangle.half_size[1];
        let [width, height] = self.half_size;
        [squared(x - width) + squared(y - height), squared(x + width) + squared(y + height)]
    }
}

pub(super) struct SingleSites {
    /// With spare entries, so that eight can be loaded from any site on.
    pub coordinates: [Vec<f32>; 2],
    pub weights: Vec<u64>,
    /// The top levels of the tree.
    pub nodes: Vec<SingleNode>,
    /// The true weight of 1.
    pub weight_unit: f64,
}

impl SingleSites {
    pub fn new(kd: &KdTree<2>, space: &PixelSpace) -> Self {
        let (frame, per_unit) = (space.frame, TOTAL_WEIGHT / kd.root().aggregate.weight);
        let coordinates = from_fn(|axis| {
            let along = kd.sites().map(|site| frame.local(kd.position(site))[axis] as f32);
            along.chain([0.0; 7]).collect()
        });
        let rounded_up = |weight: f64| (weight * per_unit) as i64 as u64 + 1;
        let leaves = kd.len().div_ceil(MAX_SCANNED).next_power_of_two();
        let node = |index: usize| {
            let node = kd.node(KdNodeId(index as u32));
            let [min, max] = [node.bounds.min, node.bounds.max].map(|corner| frame.local(corner));
            let centre: [f32; 2] = from_fn(|axis| (0.5 * (min[axis] + max[axis])) as f32);
            // Wide enough for the rounding of the centre, and of any distance measured from it.
            let half_size = from_fn(|axis| {
                let size = min[axis].abs().max(max[axis].abs());
                (0.5 * (max[axis] - min[axis]) + 4e-7 * size) as f32
            });
            let (start, end) = (node.range().start as u32, node.range().end as u32);
            SingleNode { centre, half_size, start, end, weight: rounded_up(node.aggregate.weight) }
        };
        Self {
            coordinates,
            weights: kd.sites().map(|site| rounded_up(kd.weight(site))).collect(),
            nodes: (0..2 * leaves - 1).map(node).collect(),
            weight_unit: per_unit.recip(),
        }
    }

    /// A node's sites: eight coordinates for each axis, and as many weights as are really there.
    #[inline(always)]
    pub fn by_eights(&self, node: &SingleNode) -> impl Iterator<Item = ([&[f32]; 2], &[u64])> {
        let ([x, y], range) = (&self.coordinates, node.start as usize..node.end as usize);
        let positions = range.clone().step_by(8).map(|at| [&x[at..at + 8], &y[at..at + 8]]);
        positions.zip(self.weights[range].chunks(8))
    }

    #[inline(always)]
    pub fn is_leaf(&self, id: KdNodeId) -> bool {
        id.index() >= self.nodes.len() / 2
    }
}

/// Calls `count` with each weight and its slot. Eight at once are unrolled.
#[inline(always)]
pub(super) fn each_lane(weights: &[u64], slots: [i32; 8], mut count: impl FnMut(u64, usize)) {
    match <&[u64; 8]>::try_from(weights) {
        Ok(all) => (0..8).for_each(|lane| count(all[lane], slots[lane] as usize)),
        Err(_) => weights.iter().zip(slots).for_each(|(&own, slot)| count(own, slot as usize)),
    }
}
