//! The few real groups behind a view's thousands of clusters.
//!
//! Clusters are taken from the most influential down, and each claims those of its points that
//! are still free. One whose weight is mostly claimed already is a variant of the group that
//! holds the most of it. Any other begins a group.

use super::{BoxTree, Cell, Diagram, Grid, PixelRect, Sample, Sampling, Sink};
use crate::Error;
use crate::geometry::{Bounds, Region};
use crate::influence::Shape;
use crate::job::Job;
use crate::trees::SiteId;
use rayon::prelude::*;
use std::collections::HashMap;

/// About how many memberships are looked at, which sets how finely the view is sampled.
const WORK: f64 = 4e8;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Grouping {
    pub view: Bounds<2>,
    /// The share of a cluster's weight that must be claimed for it to be a variant.
    pub overlap: f64,
}

impl Grouping {
    pub const DEFAULT_OVERLAP: f64 = 0.3;
}

/// A cluster that has territory in the view.
#[derive(Debug, Clone)]
pub(crate) struct Found {
    /// Its most influential sample.
    pub cell: Cell<2>,
    /// Its share of the view.
    pub territory: f64,
    pub group: usize,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Group {
    /// Indices of its clusters, the most influential first.
    pub clusters: Vec<usize>,
    pub territory: f64,
    /// The sites that carry its label.
    pub sites: Vec<SiteId>,
    pub points: usize,
    pub weight: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Groups {
    pub view: Bounds<2>,
    /// The most influential first, and so are the groups.
    pub clusters: Vec<Found>,
    pub groups: Vec<Group>,
    /// For each site, its group. `None` if no cluster in the view holds it.
    pub labels: Vec<Option<u32>>,
    /// For each pixel of the sampled grid, its cluster.
    pub owners: Vec<u32>,
    pub grid_size: [u32; 2],
}

impl Groups {
    fn none(view: Bounds<2>) -> Self {
        let (clusters, groups, labels, owners) = Default::default();
        Self { view, clusters, groups, labels, owners, grid_size: [0; 2] }
    }
}

#[derive(Default)]
struct Blocks(Vec<(PixelRect, Cell<2>)>);

impl Sink for Blocks {
    fn take(&mut self, pixels: PixelRect, sample: Sample<'_>) {
        if let Sample::Cell(cell) | Sample::Fine(cell) = sample {
            self.0.push((pixels, *cell));
        }
    }
}

impl Diagram<2> {
    pub(crate) fn groups(&self, grouping: Grouping, job: &Job) -> Result<Groups, Error> {
        let Some(box_tree) = self.box_tree() else { return Ok(Groups::none(grouping.view)) };
        let pixels = (WORK / box_tree.trees.kd.len() as f64).clamp(1024.0, 65_536.0);
        let [width, height] = grouping.view.extent();
        let columns = (pixels * (width / height)).sqrt().clamp(1.0, pixels);
        let grid =
            Grid::new(grouping.view, [columns, pixels / columns].map(|side| side.ceil() as u32));
        let sinks = self.sample(&grid, Sampling::Cells, &Blocks::default, job.step(0.3))?;
        let mut groups = distinct_clusters(
            grouping.view,
            &grid,
            sinks.into_iter().flat_map(|sink| sink.0).collect(),
        );
        box_tree.gather(&mut groups, grouping.overlap, job)?;
        Ok(groups)
    }
}

fn distinct_clusters(
    view: Bounds<2>,
    grid: &Grid,
    mut blocks: Vec<(PixelRect, Cell<2>)>,
) -> Groups {
    blocks.par_sort_by_cached_key(|(pixels, cell)| {
        let influence = cell.cluster.influence.log10().clamp(-1e4, 1e4);
        ((-influence * 1e9) as i64, pixels.min)
    });
    let (grid_size, area) = (grid.size(), grid.whole().area());
    let mut groups = Groups { owners: vec![0; area as usize], grid_size, ..Groups::none(view) };
    let mut index_of: HashMap<u64, usize> = HashMap::new();
    for (pixels, cell) in blocks {
        let index = *index_of.entry(cell.cluster_id()).or_insert_with(|| {
            groups.clusters.push(Found { cell, territory: 0.0, group: 0 });
            groups.clusters.len() - 1
        });
        groups.clusters[index].territory += pixels.area() as f64 / area as f64;
        for [column, row] in pixels.pixels() {
            groups.owners[(row * grid_size[0] + column) as usize] = index as u32;
        }
    }
    groups
}

impl BoxTree<2> {
    fn gather(&self, found: &mut Groups, overlap: f64, job: &Job) -> Result<(), Error> {
        let (kd, Groups { clusters, groups, labels, .. }) = (&self.trees.kd, found);
        *labels = vec![None; kd.len()];
        let (mut shares, count) = (Vec::new(), clusters.len());
        for (index, cluster) in clusters.iter_mut().enumerate() {
            job.check()?;
            job.advance(0.7 / count as f64);
            let members = self.sites_of(&cluster.cell);
            let (claimed, holder) =
                sum_claims(&members, labels, |site| kd.weight(site), &mut shares);
            let is_variant =
                claimed >= overlap * cluster.cell.cluster.aggregate.weight * (1.0 - 1e-9);
            cluster.group = holder.filter(|_| is_variant).unwrap_or_else(|| {
                groups.push(Group::default());
                shares.push(0.0);
                groups.len() - 1
            });
            let group = &mut groups[cluster.group];
            group.clusters.push(index);
            group.territory += cluster.territory;
            for site in members {
                if labels[site.index()].is_none() {
                    labels[site.index()] = Some(cluster.group as u32);
                    group.sites.push(site);
                    group.points += kd.aggregate(site).rows as usize;
                    group.weight += kd.weight(site);
                }
            }
        }
        Ok(())
    }
}

impl Diagram<2> {
    pub(crate) fn cluster_holds(&self, cell: &Cell<2>, site: SiteId) -> bool {
        let Some(position) = self.sites().map(|sites| sites.get(site).position) else {
            return false;
        };
        match cell.cluster.shape {
            Shape::Ball(ball) => ball.contains(position),
            Shape::HalfSpace(side) => side.contains(position),
            _ => self.sites_of(cell).contains(&site),
        }
    }
}

/// The claimed weight among `members`, and the group with the most of it. `shares` has a zero
/// for each group, and is left that way.
fn sum_claims(
    members: &[SiteId],
    labels: &[Option<u32>],
    weight: impl Fn(SiteId) -> f64,
    shares: &mut [f64],
) -> (f64, Option<usize>) {
    let mut holders = Vec::new();
    for &site in members {
        if let Some(group) = labels[site.index()].map(|group| group as usize) {
            if shares[group] == 0.0 {
                holders.push(group);
            }
            shares[group] += weight(site);
        }
    }
    let holder =
        holders.iter().copied().max_by(|&a, &b| shares[a].total_cmp(&shares[b]).then(b.cmp(&a)));
    (holders.iter().map(|&group| std::mem::take(&mut shares[group])).sum(), holder)
}
