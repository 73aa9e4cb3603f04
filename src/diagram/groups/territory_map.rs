//! Whose territory each sample of a view is in, and the outlines that follow from that.

use super::partition::Groups;
use super::shares::Members;
use crate::Error;
use crate::diagram::{Diagram, Grid, PixelRect, Sample, Sampling, Sink};
use crate::geometry::{Loop, contours};
use crate::job::JobStep;
use rayon::prelude::*;
use std::collections::HashMap;

/// Shares of all the groups sum to at most 1, so outlines at just over a half cannot meet.
const LEVEL: f32 = 0.505;
/// A share is taken from about this many parts of its cluster, and so is right to within about
/// a thousandth.
const PARTS: f64 = 4096.0;

#[derive(Debug, Clone)]
pub(crate) struct TerritoryMap {
    size: [u32; 2],
    /// Row by row from the bottom: a group's number, or 0.
    numbers: Vec<u32>,
}

struct OwnerSink<'a> {
    diagram: &'a Diagram,
    groups: &'a Groups,
    grid: &'a Grid,
    known: HashMap<u64, Option<usize>>,
    blocks: Vec<(PixelRect, usize)>,
}

impl Sink for OwnerSink<'_> {
    fn take(&mut self, pixels: PixelRect, sample: Sample<'_>) {
        let (Sample::Cell(cell) | Sample::Fine(cell)) = sample else { return };
        let owner = *self.known.entry(cell.cluster_id()).or_insert_with(|| {
            let members: Members = self.diagram.members_of(cell, self.grid.centre(pixels.min));
            self.groups
                .leader(self.diagram, &members, cell.cluster.aggregate.weight / PARTS)?
                .owner()
        });
        self.blocks.extend(owner.map(|owner| (pixels, owner)));
    }
}

impl TerritoryMap {
    /// All of it is contested.
    pub fn empty(size: [u32; 2]) -> Self {
        Self { size, numbers: vec![0; size[0] as usize * size[1] as usize] }
    }

    pub fn sample(
        diagram: &Diagram,
        groups: &Groups,
        grid: &Grid,
        step: JobStep<'_>,
    ) -> Result<Self, Error> {
        let sink =
            || OwnerSink { diagram, groups, grid, known: HashMap::new(), blocks: Vec::new() };
        let mut map = Self::empty(grid.size());
        for sink in diagram.sample(grid, Sampling::Cells, &sink, step)? {
            sink.blocks.into_iter().for_each(|(pixels, owner)| map.claim(pixels, owner));
        }
        Ok(map)
    }

    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    pub fn claim(&mut self, samples: PixelRect, group: usize) {
        for row in samples.range(1) {
            let start = (row * self.size[0] + samples.min[0]) as usize;
            self.numbers[start..][..samples.range(0).len()].fill(group as u32 + 1);
        }
    }

    #[inline]
    pub fn owner(&self, [column, row]: [u32; 2]) -> Option<usize> {
        (self.numbers[(row * self.size[0] + column) as usize] as usize).checked_sub(1)
    }

    /// For each of `count` groups, the sum of `area` over the samples that it holds.
    pub fn areas(&self, count: usize, area: impl Fn([u32; 2]) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; count];
        for sample in (PixelRect { min: [0; 2], max: self.size }).pixels() {
            self.owner(sample).into_iter().for_each(|owner| sums[owner] += area(sample));
        }
        sums
    }

    /// Each group's loops, in samples from the bottom left corner. No two groups' overlap.
    ///
    /// `smooth` may blur a group's indicator, which is given over a window that reaches `margin`
    /// samples past its territory. It must treat every group alike.
    pub fn outlines(
        &self,
        count: usize,
        margin: u32,
        smooth: impl Fn(&mut Vec<f32>, PixelRect) + Sync,
    ) -> Vec<Vec<Loop>> {
        let mut windows: Vec<Option<PixelRect>> = vec![None; count];
        for sample in (PixelRect { min: [0; 2], max: self.size }).pixels() {
            if let Some(owner) = self.owner(sample) {
                let window = windows[owner].get_or_insert(PixelRect::single(sample));
                window.min = [0, 1].map(|axis| window.min[axis].min(sample[axis]));
                window.max = [0, 1].map(|axis| window.max[axis].max(sample[axis] + 1));
            }
        }
        let trace = |(group, tight): (usize, Option<PixelRect>)| {
            let Some(tight) = tight else { return Vec::new() };
            let window = PixelRect {
                min: tight.min.map(|low| low.saturating_sub(margin + 1)),
                max: [0, 1].map(|axis| (tight.max[axis] + margin + 1).min(self.size[axis])),
            };
            let mut values: Vec<f32> = window
                .pixels()
                .map(|sample| f32::from(self.owner(sample) == Some(group)))
                .collect();
            smooth(&mut values, window);
            let size = window.size();
            let mut loops = contours(size, |[x, y]| values[(y * size[0] + x) as usize], LEVEL);
            for corner in loops.iter_mut().flatten() {
                *corner = [0, 1].map(|axis| corner[axis] + f64::from(window.min[axis]));
            }
            loops
        };
        windows.into_par_iter().enumerate().map(trace).collect()
    }
}
