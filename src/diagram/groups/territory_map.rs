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
    const READS_TYPES: bool = false;

    fn take(&mut self, pixels: PixelRect, sample: Sample<'_>) {
        let (Sample::Cell(cell) | Sample::Fine(cell)) = sample else { return };
        let owner = *self.known.entry(cell.cluster_id()).or_insert_with(|| {
            let members: Members = self.diagram.members_of(cell, self.grid.centre(pixels.min));
            let weight = cell.cluster.aggregate.weight;
            self.groups.owner_of(self.diagram, &members, weight, weight / PARTS)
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
        let mut runs: Vec<Vec<PixelRect>> = vec![Vec::new(); count];
        for (numbers, row) in self.numbers.chunks(self.size[0].max(1) as usize).zip(0..) {
            let mut column = 0;
            for run in numbers.chunk_by(|a, b| a == b) {
                let min = [column, row];
                column += run.len() as u32;
                if let Some(group) = run[0].checked_sub(1) {
                    runs[group as usize].push(PixelRect { min, max: [column, row + 1] });
                }
            }
        }
        let trace = |group: usize, tight: PixelRect| {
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
        let trace_parts = |(group, mut runs): (usize, Vec<PixelRect>)| {
            let parts = separate_parts(&mut runs, 2 * (margin + 1));
            parts.into_iter().flat_map(|part| trace(group, part)).collect()
        };
        runs.into_par_iter().enumerate().map(trace_parts).collect()
    }
}

/// Rectangles that hold all of `runs`, and are over `gap` apart along one axis or the other. A group
/// that is scattered over the view then costs what its specks do, and not what the view does.
fn separate_parts(runs: &mut [PixelRect], gap: u32) -> Vec<PixelRect> {
    let (mut parts, mut pending) = (Vec::new(), vec![runs]);
    while let Some(mut runs) = pending.pop().filter(|runs| !runs.is_empty()) {
        let (mut whole, mut starts) = (runs[0], Vec::new());
        for axis in [1, 0] {
            runs.sort_unstable_by_key(|run| run.min[axis]);
            (whole.min[axis], whole.max[axis]) = (runs[0].min[axis], runs[0].max[axis]);
            for (index, run) in runs.iter().enumerate() {
                starts.extend((run.min[axis] > whole.max[axis] + gap).then_some(index));
                whole.max[axis] = whole.max[axis].max(run.max[axis]);
            }
            if !starts.is_empty() {
                break;
            }
        }
        if starts.is_empty() {
            parts.push(whole);
        } else {
            pending.extend(starts.iter().rev().filter_map(|&start| runs.split_off_mut(start..)));
            pending.push(runs);
        }
    }
    parts
}

#[test]
fn scattered_specks_are_traced_in_windows_of_their_own() {
    let mut map = TerritoryMap::empty([200, 100]);
    for min in [[3, 3], [150, 4], [150, 90], [155, 90]] {
        map.claim(PixelRect { min, max: min.map(|along| along + 2) }, 0);
    }
    let areas = std::sync::Mutex::new(Vec::new());
    let loops = map.outlines(1, 1, |_, window| areas.lock().unwrap().push(window.area()));
    assert_eq!((loops[0].len(), areas.into_inner().unwrap()), (4, vec![36, 36, 66]));
}
