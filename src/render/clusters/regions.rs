//! Colours that tell each cluster of a picture from its neighbours. A cluster's *region* is all the
//! pixels that show it.
//!
//! A cluster would have the mean of its members' hues, paler as it grows. From the largest region
//! down, each moves from that as little as it must to stand clear of its neighbours. The less two
//! clusters share, the farther apart their colours must be.

use super::borders::{NO_REGION, neighbours};
use super::point_hues::PointHues;
use super::tones::{COUNT, HUES, Tone, Tones};
use crate::diagram::{Members, Sites};
use crate::geometry::Bounds;
use crate::points::Aggregate;
use crate::render::picture::Patch;
use crate::render::{Picture, Rgba};
use crate::scene::{Palette, Style, Theme};
use crate::trees::SiteId;
use crate::{Diagram, Model, Settings};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A larger cluster's members are not listed. It is then told from others by its size alone.
const MAX_LISTED: u32 = 512;
/// A cluster is at its palest from this many members on.
const PALEST: f32 = 9.0;
/// In Oklab: what any two neighbours need, what is added for clusters with no member in common, and
/// the most. Those that share two thirds of their members then need 0.087, which is plain at a glance.
const MIN_APART: f32 = 0.02;
const APART_PER_UNLIKENESS: f32 = 0.2;
const MAX_APART: f32 = 0.1;
/// The cost of a step in hue and in paleness, against 1 for a clash all round a region.
const STEP_COSTS: [f32; 2] = [0.002, 0.012];
/// A cluster keeps its colour through edits unless the cost of its clashes comes to this.
const MAX_KEPT_CLASH: f32 = 0.45;
/// Past this many, the colours of clusters that are out of view are forgotten.
const MAX_REMEMBERED: usize = 100_000;

/// The colours that have been given so far. The next picture starts from them, so they hold still.
#[derive(Debug, Default)]
pub(crate) struct RegionColours {
    points: PointHues,
    /// By the sum of the members' tokens.
    tones: FxHashMap<u64, Tone>,
    /// What they were chosen for.
    diagram: Option<(u64, Settings)>,
    look: (Palette, Theme),
    view: Option<(Bounds<2>, [u32; 2])>,
}

/// How far a picture's clusters are told from their neighbours, and from which colours.
#[derive(Debug, Clone, Default)]
pub(crate) struct ClusterDetail {
    /// As in [`ColourPlan`](crate::render::ColourPlan).
    pub share: f32,
    pub before: Arc<RegionColours>,
    /// No cluster that has a colour `before` gets another.
    pub keeps_all: bool,
}

/// The regions of one picture.
#[derive(Debug)]
pub(crate) struct Regions {
    pub colours: Arc<RegionColours>,
    /// For each of the picture's listed clusters.
    region_of: Vec<u32>,
    list: Vec<Region>,
}

#[derive(Debug)]
struct Region {
    key: u64,
    size: u32,
    /// A bit for each member. Sites far apart in the k-d tree's order share one.
    members: Option<[u64; 8]>,
    tone: Tone,
}

impl Region {
    /// `members` is `None` if there are too many.
    fn new(
        diagram: &Diagram,
        points: &PointHues,
        id: u64,
        size: u32,
        members: Option<&[SiteId]>,
    ) -> Self {
        let Some((sites, members)) = diagram.sites().zip(members) else {
            // Clusters this large differ little from their neighbours, and so should their hues.
            let angle = 3.0 * (size as f32).ln();
            return Self { key: id, size, members: None, tone: Tone::nearest(angle, 1.0) };
        };
        let (mut key, mut bits, mut tint) = (0u64, [0; 8], [0.0f32; 2]);
        for &site in members {
            let point = points.of(sites, site);
            key = key.wrapping_add(point.token);
            bits[site.index() / 64 % 8] |= 1 << (site.index() % 64);
            tint = [0, 1].map(|axis| tint[axis] + point.direction()[axis]);
        }
        let tone = Tone::nearest(tint[1].atan2(tint[0]), paleness(members.len(), sites, diagram));
        Self { key, size, members: Some(bits), tone }
    }

    /// The Jaccard distance: 0 for the same members, and 1 for none in common.
    fn unlikeness(&self, other: &Self) -> f32 {
        let [shared, all] = match self.members.as_ref().zip(other.members.as_ref()) {
            Some((own, others)) => own.iter().zip(others).fold([0; 2], |[shared, all], (a, b)| {
                [shared + (a & b).count_ones(), all + (a | b).count_ones()]
            }),
            None => [self.size.min(other.size), self.size.max(other.size)],
        };
        1.0 - shared as f32 / all as f32
    }

    fn is_one_point(&self) -> bool {
        self.members.is_some_and(|bits| bits.iter().map(|word| word.count_ones()).sum::<u32>() == 1)
    }
}

fn paleness(members: usize, sites: &Sites, diagram: &Diagram) -> f32 {
    match diagram.settings().model {
        // Its clusters are nearly all large, so only the one of all the points is palest.
        Model::Vector if members < sites.len() => {
            0.7 * ((members - 1) as f32 / sites.len() as f32).sqrt()
        }
        _ if members == sites.len() && members > 2 => 1.0,
        _ => (members as f32).ln() / PALEST.min(sites.len() as f32 + 1.0).ln(),
    }
}

impl RegionColours {
    pub fn is_of(&self, diagram: &Diagram) -> bool {
        self.diagram == Some((diagram.points_hash(), *diagram.settings()))
    }

    pub fn has_look_of(&self, style: &Style) -> bool {
        self.look == (style.palette, style.theme)
    }

    /// The colour of any cluster of the diagram that these are of, whether it is in view or not.
    pub fn of_members(&self, diagram: &Diagram, members: &[SiteId], style: &Style) -> Rgba {
        let sum = diagram.sites().map_or(Aggregate::ZERO, |sites| sites.sum_of(members));
        let members = Some(members).filter(|_| sum.rows <= MAX_LISTED);
        let region = Region::new(diagram, &self.points, sum.id, sum.rows, members);
        self.tones.get(&region.key).unwrap_or(&region.tone).colour(style)
    }
}

impl Regions {
    pub fn new(
        diagram: &Diagram,
        picture: &Picture,
        style: &Style,
        detail: &ClusterDetail,
    ) -> Self {
        let ClusterDetail { before, keeps_all, .. } = detail;
        let view = Some((picture.grid.bounds(), picture.grid.size()));
        let is_same_diagram = before.is_of(diagram);
        let keeps_all = *keeps_all || is_same_diagram && before.view == view;
        let points = match diagram.sites() {
            Some(sites) if !(keeps_all && is_same_diagram) => {
                PointHues::new(sites, &picture.grid.bounds(), &before.points)
            }
            _ => before.points.clone(),
        };
        let (mut regions, areas) = Self::listed(diagram, picture, &points);
        let look = (style.palette, style.theme);
        let no_tones = FxHashMap::default();
        let old = if before.has_look_of(style) { &before.tones } else { &no_tones };
        regions.separate(picture, &areas, Tones::of(style), old, keeps_all);
        let mut tones = if (is_same_diagram || keeps_all) && old.len() < MAX_REMEMBERED {
            old.clone()
        } else {
            FxHashMap::default()
        };
        tones.extend(regions.list.iter().map(|region| (region.key, region.tone)));
        let diagram = Some((diagram.points_hash(), *diagram.settings()));
        regions.colours = Arc::new(RegionColours { points, tones, diagram, look, view });
        regions
    }

    /// Each with the tone that it would have alone, and with its area.
    fn listed(diagram: &Diagram, picture: &Picture, points: &PointHues) -> (Self, Vec<u64>) {
        let mut region_of = vec![NO_REGION; picture.clusters.len()];
        let (mut by_id, mut areas) = (FxHashMap::default(), Vec::new());
        let mut clusters: Vec<(u64, u32, &Members)> = Vec::new();
        for patch in picture.patches().filter(|patch| patch.cell_type.is_some()) {
            let (index, listed) = (patch.cluster_index as usize, &picture.clusters);
            if region_of[index] == NO_REGION {
                region_of[index] = *by_id.entry(patch.cluster).or_insert_with(|| {
                    clusters.push((patch.cluster, patch.size, &listed[index].members));
                    areas.push(0);
                    clusters.len() as u32 - 1
                });
            }
            areas[region_of[index] as usize] += patch.pixels.area();
        }
        let region = |&(id, size, members): &(u64, u32, &Members)| {
            let members = (size <= MAX_LISTED).then(|| diagram.sites_in(members));
            Region::new(diagram, points, id, size, members.as_deref())
        };
        let list = clusters.par_iter().with_min_len(128).map(region).collect();
        (Self { colours: Arc::default(), region_of, list }, areas)
    }

    fn separate(
        &mut self,
        picture: &Picture,
        areas: &[u64],
        tones: &Tones,
        old: &FxHashMap<u64, Tone>,
        keeps_all: bool,
    ) {
        let list = &mut self.list;
        let mut neighbours = neighbours(picture, &self.region_of, list.len());
        let mut chosen: Vec<Option<Tone>> =
            list.iter().map(|it| old.get(&it.key).copied()).collect();
        let mut order: Vec<usize> = (0..list.len()).collect();
        order.sort_by_cached_key(|&it| {
            (!list[it].is_one_point(), std::cmp::Reverse(areas[it]), list[it].key)
        });
        for index in order {
            let (region, around) = (&list[index], &mut neighbours[index]);
            if chosen[index].is_some() && (keeps_all || region.is_one_point()) {
                continue;
            }
            // Sums of floats depend on their order, and the regions' numbers on the threads.
            around.sort_unstable_by_key(|&(other, _)| list[other as usize].key);
            let length: f32 = around.iter().map(|(_, length)| length).sum();
            let rivals = around.iter().filter_map(|&(other, border)| {
                let needed =
                    MIN_APART + APART_PER_UNLIKENESS * region.unlikeness(&list[other as usize]);
                let distances = tones.distances_from(chosen[other as usize]?);
                Some(Rival { distances, needed: needed.min(MAX_APART), share: border / length })
            });
            let rivals: Vec<Rival<'_>> = rivals.collect();
            let clash = |tone: Tone| {
                rivals.iter().map(|it| it.clash(it.distances[usize::from(tone.0)])).sum::<f32>()
            };
            chosen[index] = Some(match chosen[index] {
                Some(kept) if clash(kept) < MAX_KEPT_CLASH => kept,
                _ if clash(region.tone) == 0.0 => region.tone,
                _ => cheapest(region.tone, &rivals),
            });
        }
        list.iter_mut()
            .zip(chosen)
            .for_each(|(region, tone)| region.tone = tone.unwrap_or(region.tone));
    }

    /// The number of the patch's region, which [`Self::unlikeness`] takes.
    #[inline]
    pub(in crate::render) fn region(&self, patch: &Patch) -> u32 {
        if patch.cell_type.is_some() {
            self.region_of[patch.cluster_index as usize]
        } else {
            NO_REGION
        }
    }

    #[inline]
    pub(in crate::render) fn colour(&self, patch: &Patch, style: &Style) -> Rgba {
        self.list[self.region(patch) as usize].tone.colour(style)
    }

    /// From 0 for the same members to 1 for none in common.
    pub(in crate::render) fn unlikeness(&self, regions: [u32; 2]) -> f32 {
        let [a, b] = regions.map(|region| self.list.get(region as usize));
        a.zip(b).map_or(0.0, |(a, b)| a.unlikeness(b))
    }
}

/// A neighbour that has its colour.
struct Rival<'a> {
    /// From that colour to each tone.
    distances: &'a [f32; COUNT],
    needed: f32,
    /// Of the region's border.
    share: f32,
}

impl Rival<'_> {
    /// A near miss costs half as much as the same colour, since either is hard to see.
    #[inline]
    fn clash(&self, distance: f32) -> f32 {
        let cost = self.share * (self.needed - 0.5 * distance) / MAX_APART;
        if distance < self.needed { cost } else { 0.0 }
    }
}

fn cheapest(wanted: Tone, rivals: &[Rival<'_>]) -> Tone {
    let mut costs: [f32; COUNT] = std::array::from_fn(|index| {
        let tone = Tone(index as u8);
        let turn = tone.hue().abs_diff(wanted.hue());
        let steps = [turn.min(HUES - turn), tone.level().abs_diff(wanted.level())].map(f32::from);
        STEP_COSTS[0] * steps[0] + STEP_COSTS[1] * steps[1] * steps[1]
    });
    for rival in rivals {
        costs.iter_mut().zip(rival.distances).for_each(|(cost, &it)| *cost += rival.clash(it));
    }
    let best = costs.iter().zip(0..).min_by(|a, b| a.0.total_cmp(b.0));
    best.map_or(wanted, |(_, index)| Tone(index))
}
