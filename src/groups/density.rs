//! The density at each site, from its nearest neighbours, and the graph that links it to them.

use crate::geometry::{Point, add, distance, larger, scaled, sub};
use crate::job::{Cancelled, Job};
use crate::trees::{KdTree, Neighbour, NeighbourSearch, SiteId};
use rayon::prelude::*;

/// This many neighbours give a density to about a fifth, and still fit in a group of 30.
pub(super) const MAX_NEIGHBOURS: usize = 24;
/// A small set uses this times √n neighbours, so that a clump of five can be a group.
const NEIGHBOURS_PER_ROOT: f64 = 0.8;
/// Fewer neighbours than this have no shape.
const MIN_NEIGHBOURS: usize = 3;
/// The graph keeps this many of them: enough to measure a border's width.
const MAX_LINKS: usize = 16;
/// A link longer than this many spacings crosses a gap, and is less dense than its ends.
const GAP_SPACINGS: f64 = 2.0;
/// One very close pair should not make a whole neighbourhood look random.
const MAX_CLOSENESS: f64 = 2.0;
/// Walks of this many more links reach past the sides of a strip that is a few spacings wide.
const WALK_LINKS: usize = 3;
/// A neighbour that is this many of its own spacings away is in a crowd that the site is not part
/// of. Within a crowd, the farthest is about five away.
const FAR_SPACINGS: f64 = 10.0;
/// The gap round a clump is at least this many times the clump's width.
const CLUMP_GAP: f64 = 3.0;
/// Fewer sites than this, far from all others, are isolated and not a clump.
const MIN_CLUMP: usize = 5;
const SITES_PER_TASK: usize = 2048;

/// What a site's neighbours say about how far its density can be trusted.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Neighbourhood {
    /// The log of the typical distance between sites here.
    pub log_spacing: f32,
    /// The space's dimension over the neighbours' own: 1 where they fill it, and D along a curve.
    pub thinness: f32,
    /// The same, for the ends of short walks from the neighbours. It sees that a strip is thin.
    pub wide_thinness: f32,
    /// How much nearer the nearest neighbour is than the spacing: 0 on a lattice.
    pub closeness: f32,
    /// An estimate of the variance of log weight between adjacent sites.
    pub weight_variance: f32,
}

pub(super) struct DensityGraph<'a, const D: usize> {
    pub kd: &'a KdTree<D>,
    /// The log of each site's density.
    pub levels: Vec<f32>,
    pub neighbourhoods: Vec<Neighbourhood>,
    /// How many neighbours each density was taken from.
    pub neighbour_count: usize,
    /// The sites that lie far from any crowd, and are too few to be a clump.
    pub isolated: Vec<SiteId>,
    links: Vec<SiteId>,
    links_per_site: usize,
}

impl<'a, const D: usize> DensityGraph<'a, D> {
    /// `kd` has at least two sites.
    pub fn new(kd: &'a KdTree<D>, job: &Job) -> Result<Self, Cancelled> {
        let count = kd.len();
        let wanted = (NEIGHBOURS_PER_ROOT * (count as f64).sqrt()).round() as usize;
        let neighbour_count = wanted.clamp(MIN_NEIGHBOURS, MAX_NEIGHBOURS).min(count - 1);
        let links_per_site = neighbour_count.min(MAX_LINKS);
        let mut graph = Self {
            kd,
            levels: vec![0.0; count],
            neighbourhoods: vec![Neighbourhood::default(); count],
            neighbour_count,
            isolated: Vec::new(),
            links: vec![SiteId(0); count * links_per_site],
            links_per_site,
        };
        graph.measure(job)?;
        // Each walk takes turns among the longest quarter of the links, so that they spread out.
        let choices = (links_per_site / 4).max(1);
        let turns = std::array::from_fn(|turn| links_per_site - 1 - turn % choices);
        let wide = graph.par_sites().map(|site| match job.check() {
            Ok(()) => graph.wide_thinness(site, &turns),
            Err(Cancelled) => 1.0,
        });
        let wide: Vec<f32> = wide.collect();
        job.check()?;
        for (neighbourhood, wide) in graph.neighbourhoods.iter_mut().zip(wide) {
            neighbourhood.wide_thinness = wide;
        }
        Ok(graph)
    }

    fn measure(&mut self, job: &Job) -> Result<(), Cancelled> {
        let kd = self.kd;
        let heaviest = kd.sites().map(|site| kd.weight(site)).fold(0.0, f64::max);
        let log_weights: Vec<f32> =
            kd.sites().map(|site| (kd.weight(site) / heaviest).ln() as f32).collect();
        let describe = |search: &NeighbourSearch<D>, site: SiteId, count: usize| {
            let neighbours = &search.neighbours()[..count];
            // The mean of the logs, so that one much-repeated point makes no peak.
            let own = log_weights[site.index()];
            let others: f32 = neighbours.iter().map(|n| log_weights[n.site.index()]).sum();
            let weight_step = own - log_weights[neighbours[0].site.index()];
            let around = Neighbourhood::new(search, neighbours, weight_step);
            ((own + others) / (count + 1) as f32 - D as f32 * around.log_spacing, around)
        };
        let (count, mut farthest) = (self.neighbour_count, vec![SiteId(0); kd.len()]);
        let sites = self.par_sites().zip(self.links.par_chunks_mut(self.links_per_site));
        sites.zip((&mut self.levels, &mut self.neighbourhoods, &mut farthest)).try_for_each_init(
            || NeighbourSearch::new(kd, count),
            |search, ((site, links), (level, neighbourhood, farthest))| {
                job.check()?;
                search.search(site);
                for (link, neighbour) in links.iter_mut().zip(search.neighbours()) {
                    *link = neighbour.site;
                }
                *farthest = search.neighbours()[count - 1].site;
                (*level, *neighbourhood) = describe(search, site, count);
                Ok(())
            },
        )?;

        // A clump that is smaller than a neighbourhood would take its density from the gap round it.
        let outlying = self.par_sites().filter(|&site| self.is_far(site, farthest[site.index()]));
        let clumped = outlying.map_init(
            || NeighbourSearch::new(kd, count),
            |search, site| {
                search.search(site);
                let own = self.count_before_gap(site, search.neighbours())?;
                Some((site, (own + 1 >= MIN_CLUMP).then(|| describe(search, site, own))))
            },
        );
        for (site, found) in clumped.flatten().collect::<Vec<_>>() {
            match found {
                Some(own) => (self.levels[site.index()], self.neighbourhoods[site.index()]) = own,
                None => self.isolated.push(site),
            }
        }
        Ok(())
    }

    fn is_far(&self, site: SiteId, neighbour: SiteId) -> bool {
        let log_spacing = self.neighbourhoods[neighbour.index()].log_spacing;
        self.log_length([site, neighbour]) - log_spacing > FAR_SPACINGS.ln() as f32
    }

    /// How many of the site's neighbours are on its own side of a gap, with the rest far.
    fn count_before_gap(&self, site: SiteId, neighbours: &[Neighbour]) -> Option<usize> {
        (0..neighbours.len()).rev().find(|&own| {
            let (inside, outside) = neighbours.split_at(own);
            let width = inside.last().map_or(0.0, |last| last.squared);
            // A crowd's outermost sites are sparse, and so never seem far. Some are allowed for: more
            // beside a larger clump, which is less likely to be chance.
            let near = || outside.iter().filter(|other| !self.is_far(site, other.site)).count();
            outside[0].squared > CLUMP_GAP.powi(2) * width && near() <= own * own / 2
        })
    }

    /// `turns` says which link each step of the walks takes.
    fn wide_thinness(&self, site: SiteId, turns: &[usize; MAX_LINKS + WALK_LINKS]) -> f32 {
        let step = |at, turn: usize| self.links(at)[turns[turn]];
        let mut offsets = [[0.0; D]; MAX_LINKS];
        for (walk, (offset, &start)) in offsets.iter_mut().zip(self.links(site)).enumerate() {
            let end = (walk..walk + WALK_LINKS).fold(start, step);
            *offset = sub(self.kd.position(end), self.kd.position(site));
        }
        thinness(offsets[..self.links_per_site].iter().copied()) as f32
    }

    pub fn par_sites(&self) -> impl IndexedParallelIterator<Item = SiteId> + use<D> {
        (0..self.kd.len() as u32).into_par_iter().with_min_len(SITES_PER_TASK).map(SiteId)
    }

    /// The site's nearest neighbours, nearest first.
    pub fn links(&self, site: SiteId) -> &[SiteId] {
        &self.links[site.index() * self.links_per_site..][..self.links_per_site]
    }

    pub fn level(&self, site: SiteId) -> f32 {
        self.levels[site.index()]
    }

    /// Ties go to the higher number, so that climbing never goes round in a circle.
    pub fn is_denser(&self, site: SiteId, than: SiteId) -> bool {
        (self.level(site), site) > (self.level(than), than)
    }

    /// The log of the least density along a link.
    pub fn link_level(&self, ends: [SiteId; 2]) -> f32 {
        let log_length = self.log_length(ends);
        let at = |end: SiteId| self.level(end) - D as f32 * self.gap(end, log_length).max(0.0);
        at(ends[0]).min(at(ends[1]))
    }

    /// Positive if a link of this log length, from `site`, crosses a gap.
    pub fn gap(&self, site: SiteId, log_length: f32) -> f32 {
        log_length - GAP_SPACINGS.ln() as f32 - self.neighbourhoods[site.index()].log_spacing
    }

    pub fn log_length(&self, [a, b]: [SiteId; 2]) -> f32 {
        distance(self.kd.position(a), self.kd.position(b)).ln() as f32
    }
}

impl Neighbourhood {
    /// `weight_step` is the difference of log weight between the site and its nearest neighbour.
    fn new<const D: usize>(
        search: &NeighbourSearch<D>,
        neighbours: &[Neighbour],
        weight_step: f32,
    ) -> Self {
        let count = neighbours.len() as f64;
        let mean_squared = neighbours.iter().map(|n| n.squared).sum::<f64>() / count;
        // In a clump, the squares may have underflowed beside that of the gap round it.
        let mean_squared = mean_squared.max(f64::MIN_POSITIVE);
        // The j-th neighbour is about j^(1/D) spacings away.
        let log_spacing = 0.5 * mean_squared.ln() - (0.5 * (count + 1.0)).ln() / D as f64;
        let closeness = D as f64 * (log_spacing - 0.5 * neighbours[0].squared.ln());
        let offsets = neighbours.iter().map(|n| search.offset_to(n.site));
        Self {
            log_spacing: (log_spacing + search.unit().ln()) as f32,
            thinness: thinness(offsets) as f32,
            wide_thinness: 1.0,
            closeness: closeness.clamp(0.0, MAX_CLOSENESS) as f32,
            weight_variance: 0.5 * weight_step * weight_step,
        }
    }
}

/// D Σλ² / (Σλ)², over the eigenvalues λ of the covariance of `offsets` and the origin.
fn thinness<const D: usize>(offsets: impl ExactSizeIterator<Item = Point<D>> + Clone) -> f64 {
    let reach = offsets.clone().flatten().map(f64::abs).fold(0.0, larger);
    if reach == 0.0 {
        return 1.0;
    }
    // Fourth powers are summed below, so the offsets are first brought near 1.
    let scale = reach.max(f64::MIN_POSITIVE).recip();
    let count = (offsets.len() + 1) as f64;
    let (mut sum, mut products) = ([0.0; D], [[0.0; D]; D]);
    for offset in offsets.map(|offset| scaled(offset, scale)) {
        sum = add(sum, offset);
        for (row, along) in products.iter_mut().zip(offset) {
            *row = add(*row, scaled(offset, along));
        }
    }
    let covariance =
        |row: usize, column: usize| products[row][column] - sum[row] * sum[column] / count;
    let trace: f64 = (0..D).map(|axis| covariance(axis, axis)).sum();
    let squares: f64 = (0..D * D).map(|cell| covariance(cell / D, cell % D).powi(2)).sum();
    D as f64 * squares / (trace * trace)
}
