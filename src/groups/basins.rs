//! The basins of the density's peaks, and the borders between them.

use super::density::DensityGraph;
use crate::job::{Cancelled, Job};
use crate::trees::{DisjointSets, SiteId, edges_joining};
use rayon::prelude::*;

/// A site climbs only to one of its nearest few, which are seldom across a narrow gap.
const CLIMB_LINKS: usize = 8;
/// Fixed, so that sums are taken in the same order on any number of threads.
const SITES_PER_TASK: usize = 2048;

/// All the links between two basins.
#[derive(Debug, Clone, Copy)]
pub(super) struct Border {
    /// The lower number first.
    pub basins: [u32; 2],
    /// The densest link.
    pub saddle: [SiteId; 2],
    /// The log density of that link.
    pub level: f32,
    /// The number of links, each counted by its density as a share of the saddle's.
    pub width: f32,
}

impl Border {
    /// The width that this border adds to one whose saddle is at `level`, which is no lower.
    pub fn width_at(&self, level: f32) -> f32 {
        self.width * (self.level - level).exp()
    }
}

pub(super) struct Basins {
    /// The denser neighbour that each site climbs to. A peak has itself.
    pub uphill: Vec<SiteId>,
    /// Each site's basin.
    pub labels: Vec<u32>,
    /// Each basin's densest site.
    pub peaks: Vec<SiteId>,
    /// Highest saddle first. They connect all the basins.
    pub borders: Vec<Border>,
}

impl Basins {
    pub fn new<const D: usize>(graph: &DensityGraph<D>, job: &Job) -> Result<Self, Cancelled> {
        let uphill: Vec<SiteId> = graph.par_sites().map(|site| climb(graph, site)).collect();
        job.check()?;
        let peaks: Vec<SiteId> =
            graph.kd.sites().filter(|&site| uphill[site.index()] == site).collect();
        let mut numbers = vec![0; uphill.len()];
        peaks.iter().zip(0..).for_each(|(peak, number)| numbers[peak.index()] = number);
        let number = |peak: SiteId| numbers[peak.index()];
        let labels = follow_uphill(uphill.clone()).into_iter().map(number).collect();
        drop(numbers);
        let mut basins = Self { uphill, labels, peaks, borders: Vec::new() };
        basins.find_borders(graph, job)?;
        basins.connect(graph, job)?;
        basins
            .borders
            .par_sort_unstable_by(|a, b| b.level.total_cmp(&a.level).then(a.basins.cmp(&b.basins)));
        Ok(basins)
    }

    pub fn of(&self, site: SiteId) -> usize {
        self.labels[site.index()] as usize
    }

    pub fn into_peak_of_each_site(self) -> Vec<u32> {
        self.labels.into_iter().map(|basin| self.peaks[basin as usize].0).collect()
    }

    fn border<const D: usize>(&self, graph: &DensityGraph<D>, link: [SiteId; 2]) -> Border {
        let [a, b] = link.map(|end| self.labels[end.index()]);
        let level = graph.link_level(link);
        Border { basins: [a.min(b), a.max(b)], saddle: link, level, width: 1.0 }
    }

    fn find_borders<const D: usize>(
        &mut self,
        graph: &DensityGraph<D>,
        job: &Job,
    ) -> Result<(), Cancelled> {
        let tasks = self.labels.par_chunks(SITES_PER_TASK).enumerate().map(|(task, labels)| {
            job.check()?;
            let mut borders = Vec::new();
            for (&own, index) in labels.iter().zip(task * SITES_PER_TASK..) {
                let site = SiteId(index as u32);
                let start = borders.len();
                for &other in graph.links(site).iter().filter(|&&to| self.of(to) != own as usize) {
                    let link = self.border(graph, [site, other]);
                    // Most of a site's links cross the same border, which shortens the sort.
                    if !borders[start..].iter_mut().any(|border| absorb(border, &link)) {
                        borders.push(link);
                    }
                }
            }
            Ok(combined(borders))
        });
        self.borders = combined(tasks.collect::<Result<Vec<_>, _>>()?.concat());
        Ok(())
    }

    /// Adds the shortest links between the parts that the neighbour graph leaves apart.
    fn connect<const D: usize>(
        &mut self,
        graph: &DensityGraph<D>,
        job: &Job,
    ) -> Result<(), Cancelled> {
        let count = self.peaks.len();
        let mut sets = DisjointSets::new(count);
        for Border { basins: [a, b], .. } in &self.borders {
            sets.join(*a as usize, *b as usize);
        }
        let roots: Vec<usize> = (0..count).filter(|&basin| sets.find(basin) == basin).collect();
        if roots.len() > 1 {
            let part_of = |basin| {
                let root = sets.find(basin);
                roots.partition_point(|&other| other < root) as u32
            };
            let parts: Vec<u32> = (0..count).map(part_of).collect();
            let parts = self.labels.iter().map(|&basin| parts[basin as usize]).collect();
            for edge in edges_joining(graph.kd, parts, job)? {
                self.borders.push(self.border(graph, edge.ends));
            }
        }
        Ok(())
    }
}

/// The nearest denser neighbour that is not across a gap.
fn climb<const D: usize>(graph: &DensityGraph<D>, site: SiteId) -> SiteId {
    let mut nearest = graph.links(site).iter().copied().take(CLIMB_LINKS);
    (nearest.find(|&other| graph.is_denser(other, site)))
        .filter(|&other| graph.gap(site, graph.log_length([site, other])) <= 0.0)
        .unwrap_or(site)
}

/// The peak that each site reaches, given the step that each takes.
fn follow_uphill(mut uphill: Vec<SiteId>) -> Vec<SiteId> {
    let mut path = Vec::new();
    for mut site in 0..uphill.len() {
        while uphill[site].index() != site {
            path.push(site);
            site = uphill[site].index();
        }
        for below in path.drain(..) {
            uphill[below] = uphill[site];
        }
    }
    uphill
}

/// Adds `other` to `border`, if they are between the same basins.
fn absorb(border: &mut Border, other: &Border) -> bool {
    let same = border.basins == other.basins;
    if same {
        let (high, low) =
            if other.level > border.level { (*other, *border) } else { (*border, *other) };
        *border = Border { width: high.width + low.width_at(high.level), ..high };
    }
    same
}

/// One border for each pair of basins.
fn combined(mut borders: Vec<Border>) -> Vec<Border> {
    borders.par_sort_by_key(|Border { basins: [a, b], .. }| u64::from(*a) << 32 | u64::from(*b));
    borders.dedup_by(|next, kept| absorb(kept, next));
    borders.shrink_to_fit();
    borders
}
