//! Which cluster shows where, on a lattice fine enough to fit text by. Lengths are in units.

use crate::diagram::PixelRect;
use crate::geometry::{Bounds, Point};
use crate::render::Picture;
use std::collections::BTreeMap;

/// Between samples, unless the picture's pixels are larger.
pub(in crate::render) const SPACING: f64 = 2.0;
/// What a step costs across, upward and diagonally. Text is wide, so room across counts for less.
const STEP_COSTS: [u32; 3] = [2, 3, 4];
/// A text is tried at no more than this many spots in a region.
const MAX_SPOTS: usize = 400;

pub(super) struct Spot {
    pub cluster: u64,
    pub position: Point<2>,
    /// The query point that the cluster was found for.
    pub query: Point<2>,
}

pub(super) struct RegionMap<'a> {
    picture: &'a Picture,
    size: [u32; 2],
    /// Pixels from one sample to the next.
    stride: u32,
    spacing: f64,
    /// Row by row from the bottom. `None` where something else is drawn.
    clusters: Vec<Option<u64>>,
}

impl<'a> RegionMap<'a> {
    /// `unit` is in the picture's pixels.
    pub fn new(picture: &'a Picture, unit: f64, taken: &[Bounds<2>]) -> Self {
        let stride = ((SPACING * unit).round() as u32).max(1);
        let size = picture.grid.size().map(|side| side.div_ceil(stride));
        let clusters = vec![None; size[0] as usize * size[1] as usize];
        let mut map = Self { picture, size, stride, spacing: f64::from(stride) / unit, clusters };
        for patch in picture.patches().filter(|patch| patch.cell_type.is_some()) {
            let [min, max] = [patch.pixels.min, patch.pixels.max]
                .map(|corner| corner.map(|along| along.div_ceil(stride)));
            map.fill(PixelRect { min, max }, Some(patch.cluster));
        }
        taken.iter().for_each(|bounds| map.fill(map.samples_over(bounds), None));
        map
    }

    fn index(&self, [column, row]: [u32; 2]) -> usize {
        row as usize * self.size[0] as usize + column as usize
    }

    fn fill(&mut self, samples: PixelRect, cluster: Option<u64>) {
        for sample in samples.pixels() {
            let index = self.index(sample);
            self.clusters[index] = cluster;
        }
    }

    fn samples_over(&self, bounds: &Bounds<2>) -> PixelRect {
        let count = |along: f64, axis: usize| (along as u32).min(self.size[axis]);
        PixelRect {
            min: [0, 1].map(|a| count((bounds.min[a] / self.spacing).floor(), a)),
            max: [0, 1].map(|a| count((bounds.max[a] / self.spacing).ceil(), a)),
        }
    }

    /// Whether one cluster shows all over the box, with nothing drawn on it.
    pub fn is_one_region(&self, bounds: &Bounds<2>) -> bool {
        let whole =
            Bounds::new([0.0; 2], self.size.map(|count| f64::from(count - 1) * self.spacing));
        let mut clusters =
            self.samples_over(bounds).pixels().map(|at| self.clusters[self.index(at)]);
        whole.encloses(bounds)
            && clusters
                .next()
                .is_some_and(|first| first.is_some() && clusters.all(|it| it == first))
    }

    /// For each cluster, the spots that are farthest from its region's edge, the farthest first.
    pub fn roomiest_spots(&self) -> impl Iterator<Item = Vec<Spot>> {
        let clearances = self.clearances();
        let mut by_cluster: BTreeMap<u64, Vec<[u32; 2]>> = BTreeMap::new();
        for sample in (PixelRect { min: [0; 2], max: self.size }).pixels() {
            let index = self.index(sample);
            if let Some(cluster) = self.clusters[index].filter(|_| clearances[index] > 0) {
                by_cluster.entry(cluster).or_default().push(sample);
            }
        }
        by_cluster.into_iter().map(move |(cluster, mut samples)| {
            samples.sort_by_key(|&sample| std::cmp::Reverse(clearances[self.index(sample)]));
            let spot = |sample: [u32; 2]| Spot {
                cluster,
                position: sample.map(|along| (f64::from(along) + 0.5) * self.spacing),
                query: self.picture.grid.centre(sample.map(|along| along * self.stride)),
            };
            samples.into_iter().take(MAX_SPOTS).map(spot).collect()
        })
    }

    /// A chamfer distance transform: each sample's distance to the edge of its region.
    fn clearances(&self) -> Vec<u32> {
        let [columns, rows] = self.size.map(|count| count as usize);
        let mut clearances = vec![0; self.clusters.len()];
        let inner = (1..rows.saturating_sub(1)).flat_map(|row| {
            (1..columns.saturating_sub(1)).map(move |column| row * columns + column)
        });
        let [across, upward, diagonal] = STEP_COSTS;
        let steps =
            [(1, across), (columns, upward), (columns - 1, diagonal), (columns + 1, diagonal)];
        let via = |clearances: &[u32], index: usize, other: usize, cost: u32| {
            if self.clusters[other] == self.clusters[index] { clearances[other] + cost } else { 0 }
        };
        for index in inner.clone() {
            let ways = steps.map(|(step, cost)| via(&clearances, index, index - step, cost));
            clearances[index] = ways.into_iter().fold(u32::MAX, u32::min);
        }
        for index in inner.rev() {
            let ways = steps.map(|(step, cost)| via(&clearances, index, index + step, cost));
            clearances[index] = ways.into_iter().fold(clearances[index], u32::min);
        }
        clearances
    }
}
