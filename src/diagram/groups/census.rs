//! The distinct clusters that have cells in a view, found on a grid of samples.

use super::partition::Groups;
use super::shares::Members;
use crate::Error;
use crate::diagram::{Cell, Diagram, Grid, Sampling, view::Blocks};
use crate::geometry::{Bounds, Point, Region};
use crate::influence::{InfluenceValue, Locus};
use crate::job::{Cancelled, JobStep};
use crate::trees::SiteId;
use rayon::prelude::*;
use std::collections::HashMap;

/// About how many memberships may be looked at, which sets how finely the view is sampled.
const WORK: f64 = 4e8;
/// Among more sites, hardly any cell is as wide as a sample, and the pixel solver is far quicker than
/// a walk down to each.
const MAX_WALKED: usize = 50_000;

#[derive(Debug, Clone)]
pub(crate) struct ClusterInView {
    /// Its most influential sample.
    pub cell: Cell<2>,
    members: Members,
    /// Its share of the view.
    pub territory: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct ClusterCensus {
    pub grid: Grid,
    /// The most influential first.
    pub clusters: Vec<ClusterInView>,
    /// For each pixel of the grid, its cluster.
    pub winners: Vec<u32>,
}

/// Sums over the clusters that belong to one group.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct GroupTotals {
    pub clusters: usize,
    /// Their share of the view.
    pub territory: f64,
    /// Their area, by the measure that was given.
    pub area: f64,
    /// That of the most influential.
    pub influence: Option<InfluenceValue>,
}

impl ClusterCensus {
    pub fn new(diagram: &Diagram, view: Bounds<2>, step: JobStep<'_>) -> Result<Self, Error> {
        let sites = diagram.sites().map_or(1, |sites| sites.len());
        let grid = Grid::with_pixels(view, (WORK / sites as f64).clamp(1024.0, 65_536.0));
        let sampling = if sites > MAX_WALKED { Sampling::LargeCells } else { Sampling::Cells };
        let mut blocks = diagram.sample(&grid, sampling, &Blocks::new, step)?.concat();
        blocks.par_sort_by_cached_key(|(pixels, cell)| {
            let influence = cell.cluster.influence.log10().clamp(-1e4, 1e4);
            ((-influence * 1e9) as i64, pixels.min)
        });
        let (width, area) = (grid.size()[0], grid.whole().area());
        let (mut clusters, mut winners) = (Vec::new(), vec![0; area as usize]);
        let mut index_of: HashMap<u64, usize> = HashMap::new();
        for (pixels, cell) in blocks {
            let index = *index_of.entry(cell.cluster_id()).or_insert_with(|| {
                let members = diagram.members_of(&cell, grid.centre(pixels.min));
                clusters.push(ClusterInView { cell, members, territory: 0.0 });
                clusters.len() - 1
            });
            clusters[index].territory += pixels.area() as f64 / area as f64;
            for [column, row] in pixels.pixels() {
                winners[(row * width + column) as usize] = index as u32;
            }
        }
        Ok(Self { grid, clusters, winners })
    }

    /// For each cluster, the group whose territory it is in.
    pub fn owners(
        &self,
        diagram: &Diagram,
        groups: &Groups,
        step: JobStep<'_>,
    ) -> Result<Vec<Option<usize>>, Cancelled> {
        let owner = |cluster: &ClusterInView| {
            step.job.check()?;
            step.job.advance(step.share / self.clusters.len() as f64);
            Ok(groups.owner_of(
                diagram,
                &cluster.members,
                cluster.cell.cluster.aggregate.weight,
                0.0,
            ))
        };
        self.clusters.par_iter().map(owner).collect()
    }

    /// The totals of each of `count` groups, given each cluster's group. `measure` is the area of
    /// a square unit at a position.
    pub fn totals(
        &self,
        owners: &[Option<usize>],
        count: usize,
        measure: impl Fn(Point<2>) -> f64,
    ) -> Vec<GroupTotals> {
        let mut totals = vec![GroupTotals::default(); count];
        for (cluster, owner) in self.clusters.iter().zip(owners) {
            if let Some(total) = owner.map(|group| &mut totals[group]) {
                total.clusters += 1;
                total.territory += cluster.territory;
                total.influence.get_or_insert(cluster.cell.cluster.influence);
            }
        }
        let [width, height] = self.grid.step();
        for (pixel, &winner) in self.grid.whole().pixels().zip(&self.winners) {
            if let Some(group) = owners[winner as usize] {
                totals[group].area += width * height * measure(self.grid.centre(pixel));
            }
        }
        totals
    }
}

impl Diagram<2> {
    pub(crate) fn cluster_holds(&self, cell: &Cell<2>, site: SiteId) -> bool {
        let Some(position) = self.sites().map(|sites| sites.get(site).position) else {
            return false;
        };
        match cell.cluster.locus {
            Locus::Ball(ball) => ball.contains(position),
            Locus::HalfSpace(side) => side.contains(position),
            _ => self.sites_of(cell).contains(&site),
        }
    }
}
