//! From what a patch holds to its colour in a layer, and the legend that says so.

use super::clusters::{ClusterColours, ClusterDetail, RegionColours, Regions};
use super::colour::{Rgba, mixed};
use super::colour_plan::ColourPlan;
use super::groups::{ColouredGroups, GroupFill};
use super::legend::Legend;
use super::picture::{MIN_OUTLINED, Patch, Picture, ShownCluster};
use super::shading::shades_only_group;
use crate::diagram::Leader;
use crate::format::{round_logarithms, round_values, short};
use crate::points::Aggregate;
use crate::scene::{Layer, Palette, Style};
use crate::trees::SiteId;
use crate::{CellType, Diagram, Engine};
use rayon::prelude::*;
use std::sync::Arc;

const RAMP_STEPS: usize = 256;
/// A mid grey, which shows on both themes.
const UNKNOWN: Rgba = [150, 150, 150, 255];
/// A group's share of a cluster is taken from about this many parts of it, and so is right to
/// within about a hundredth.
const PARTS: f64 = 100.0;
const BORDER_OPACITY: f32 = 0.6;
const GRADED_BORDER_OPACITY: [f32; 2] = [0.1, 0.95];

/// Where a cluster's hue comes from.
#[derive(Debug, Clone)]
pub(crate) enum Hues {
    Position,
    /// From groups that are still being found. Until then all is grey.
    Pending,
    Groups(Arc<ColouredGroups>),
}

impl Hues {
    /// `hierarchy` is the one that they were cut from, if any.
    #[cfg(test)]
    pub fn of(
        groups: crate::diagram::Groups,
        hierarchy: Option<&crate::diagram::GroupHierarchy>,
    ) -> Self {
        let natural = hierarchy.map(ColouredGroups::natural);
        Self::Groups(Arc::new(ColouredGroups::after(groups, &[], natural.as_ref())))
    }

    pub fn groups(&self) -> Option<&Arc<ColouredGroups>> {
        if let Self::Groups(groups) = self { Some(groups) } else { None }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Colouring {
    pub style: Style,
    /// The values at the ends of the ramp.
    range: [f32; 2],
    ramp: Vec<Rgba>,
    has_fallback: bool,
    /// The one group's hot spots are laid over the picture, which is then all in this pale colour.
    shaded_ground: Option<Rgba>,
    is_per_square_km: bool,
    min_cell_side: f32,
    hues: Hues,
    /// For each of the picture's clusters, when hues come from groups.
    leaders: Vec<Option<Leader>>,
    /// The share of each colour that comes from `regions`.
    detail: f32,
    regions: Option<Arc<Regions>>,
    engine: Engine,
}

impl Colouring {
    /// The scale of a layer of values is set to what `picture` holds.
    pub fn new(style: Style, hues: Hues, diagram: &Diagram, picture: &Picture) -> Self {
        let epsilon = diagram.proved_epsilon().unwrap_or(1.0) as f32;
        let extremes = || {
            let values = picture
                .patches()
                .filter(|p| p.cell_type.is_some() && !is_unknown(style.layer, p))
                .map(|p| value_of(style.layer, p));
            values.fold([f32::MAX, 0.0], |[low, high], value| [low.min(value), high.max(value)])
        };
        let [low, high] = match style.layer {
            layer if let Some(chosen) = style.range.filter(|_| layer.has_scale()) => {
                chosen.map(|end| if layer.is_logarithmic() { end.log10() } else { end } as f32)
            }
            Layer::Groups | Layer::Cluster | Layer::Type | Layer::HotSpots | Layer::None => {
                [0.0, 1.0]
            }
            Layer::Ratio => [1.0 - epsilon, 1.0],
            Layer::Error => {
                [0.0, epsilon.min(diagram.settings().epsilon as f32 * 2.0).max(extremes()[1])]
            }
            Layer::Influence => influence_range(picture),
            Layer::Size => [0.0, extremes()[1]],
            Layer::Depth => extremes(),
        };
        let range = if low < high { [low, high] } else { [high, high + 1.0] };
        // Each runs from dark to light, less the darkest end, which would hide the points.
        let (gradient, [from, to]) = match (style.palette, style.layer) {
            (Palette::Safe, _) => (colorous::CIVIDIS, [0.1, 1.0]),
            (_, Layer::Influence | Layer::Error) => (colorous::MAGMA, [0.15, 1.0]),
            _ => (colorous::YELLOW_GREEN_BLUE, [0.9, 0.03]),
        };
        let at = |step: usize| {
            gradient.eval_continuous(from + (to - from) * step as f64 / (RAMP_STEPS - 1) as f64)
        };
        let ramp = (0..RAMP_STEPS).map(at).map(|c| [c.r, c.g, c.b, 255]).collect();
        let has_fallback = diagram.has_certified_fallback();
        Self {
            style,
            range,
            ramp,
            has_fallback,
            shaded_ground: (hues.groups().filter(|_| shades_only_group(&style, &hues, diagram)))
                .map(|only| mixed(style.theme.paper(), only.ramp_ends(0, &style)[0], 0.36)),
            is_per_square_km: picture.is_per_square_km,
            min_cell_side: picture.min_cell_side,
            hues,
            leaders: Vec::new(),
            detail: 0.0,
            regions: None,
            engine: diagram.settings().engine,
        }
        .with_picture(diagram, picture)
    }

    /// The same scale of colours, for the patches of another picture.
    pub fn with_picture(&self, diagram: &Diagram, picture: &Picture) -> Self {
        let leaders = self.hues.groups().map_or_else(Vec::new, |coloured| {
            let leader = |cluster: &ShownCluster| {
                coloured.groups.leader(diagram, &cluster.members, cluster.weight / PARTS)
            };
            picture.clusters.par_iter().with_min_len(256).map(leader).collect()
        });
        let same = Self {
            leaders,
            ramp: self.ramp.clone(),
            hues: self.hues.clone(),
            regions: None,
            ..*self
        };
        let before = self.region_colours().cloned().unwrap_or_default();
        same.with_detail(
            &ClusterDetail { share: self.detail, before, keeps_all: true },
            diagram,
            picture,
        )
    }

    pub fn with_detail(self, detail: &ClusterDetail, diagram: &Diagram, picture: &Picture) -> Self {
        let regions =
            (detail.share > 0.0).then(|| Regions::new(diagram, picture, &self.style, detail));
        Self { detail: detail.share, regions: regions.map(Arc::new), ..self }
    }

    /// The values at the ends of the colours.
    pub fn range(&self) -> [f64; 2] {
        let is_logarithmic = self.style.layer.is_logarithmic();
        self.range.map(f64::from).map(|end| if is_logarithmic { 10f64.powf(end) } else { end })
    }

    /// What the next picture should start from.
    pub fn region_colours(&self) -> Option<&Arc<RegionColours>> {
        self.regions.as_ref().map(|regions| &regions.colours)
    }

    pub(super) fn has_borders(&self) -> bool {
        self.style.borders || self.style.auto_borders && self.regions.is_some()
    }

    /// Two patches have a border between them if these differ.
    #[inline]
    pub(super) fn border_label(&self, patch: &Patch) -> u32 {
        self.regions.as_ref().map_or(patch.cluster as u32, |regions| regions.region(patch))
    }

    /// Among few points, a border is as dark as the clusters on its two sides are unlike.
    #[inline]
    pub(super) fn border_opacity(&self, labels: [u32; 2]) -> f32 {
        let even = if self.style.borders { BORDER_OPACITY } else { 0.0 };
        let Some(regions) = &self.regions else { return even };
        let [faintest, darkest] = GRADED_BORDER_OPACITY;
        let graded = faintest + (darkest - faintest) * regions.unlikeness(labels);
        even + self.detail * (graded - even)
    }

    /// What cells are measured in, for the strength of their outlines. Those fade out just under the
    /// smallest cells that show, so that the mesh has no hard edge.
    #[inline]
    pub(super) fn outline_unit(&self, line_width: f32) -> f32 {
        line_width.max(0.6 * self.min_cell_side / MIN_OUTLINED)
    }

    #[inline]
    fn leader(&self, patch: &Patch) -> Option<Leader> {
        *self.leaders.get(patch.cluster_index as usize).filter(|_| patch.cell_type.is_some())?
    }

    /// The group whose territory the patch is in.
    #[inline]
    pub(super) fn owner(&self, patch: &Patch) -> Option<usize> {
        self.leader(patch)?.owner()
    }

    fn is_mostly_clusters(&self) -> bool {
        let shows_groups = !matches!(self.hues, Hues::Position);
        ColourPlan { detail: self.detail, shows_groups }.is_mostly_clusters()
    }

    /// Among groups nearly every point has a speck of type-1 cells, which stripes would only blur.
    #[inline]
    pub(super) fn is_hatched(&self, patch: &Patch) -> bool {
        let is_legible = self.is_mostly_clusters() || patch.side >= MIN_OUTLINED;
        self.style.is_hatched() && patch.is_type_one() && is_legible
    }

    #[inline]
    pub(super) fn colour(&self, patch: &Patch) -> Rgba {
        match (self.style.layer, patch.cell_type) {
            (_, None) => mixed(self.style.theme.paper(), self.style.theme.ink(), 0.06),
            (layer, _) if is_unknown(layer, patch) => UNKNOWN,
            _ if let Some(regions) = self.regions.as_ref().filter(|_| self.detail == 1.0) => {
                regions.colour(patch, &self.style)
            }
            (Layer::Groups | Layer::Cluster, _) => {
                let fill = GroupFill {
                    leader: self.leader(patch),
                    cluster: patch.cluster,
                    size: patch.size,
                };
                let broad = match &self.hues {
                    _ if let Some(ground) = self.shaded_ground => ground,
                    Hues::Position => patch.shade.colour(&self.style),
                    Hues::Pending => fill.grey(&self.style),
                    Hues::Groups(groups) => groups.colour(fill, &self.style),
                };
                let own = self.regions.as_ref().map(|regions| regions.colour(patch, &self.style));
                own.map_or(broad, |own| mixed(broad, own, self.detail))
            }
            (Layer::Type, Some(cell_type)) => self.type_colour(cell_type),
            (layer, _) => self.on_ramp(value_of(layer, patch)),
        }
    }

    /// The colour of a cluster that is given by its members, in the layers of clusters and sizes.
    pub(super) fn of_members(
        &self,
        diagram: &Diagram,
        colours: &ClusterColours,
        members: &[SiteId],
    ) -> Rgba {
        let sum = diagram.sites().map_or(Aggregate::ZERO, |sites| sites.sum_of(members));
        match (self.style.layer, self.hues.groups()) {
            (Layer::Size, _) => self.on_ramp((sum.rows as f32).log10()),
            _ if let Some(own) = self.region_colours() => {
                own.of_members(diagram, members, &self.style)
            }
            (_, None) => colours.shade(&sum).colour(&self.style),
            (_, Some(coloured)) => {
                let leader = coloured.groups.shares(members).first().copied();
                coloured.colour(GroupFill { leader, cluster: sum.id, size: sum.rows }, &self.style)
            }
        }
    }

    #[inline]
    fn on_ramp(&self, value: f32) -> Rgba {
        let step = self.share(value) * (RAMP_STEPS - 1) as f32 + 0.5;
        self.ramp[(step as usize).min(RAMP_STEPS - 1)]
    }

    fn share(&self, value: f32) -> f32 {
        (value - self.range[0]) / (self.range[1] - self.range[0])
    }

    /// Orange and blue, which stay apart for every kind of colour vision, and in grey print.
    fn type_colour(&self, cell_type: CellType) -> Rgba {
        match cell_type {
            CellType::One => self.style.theme.pick([226, 138, 40, 255], [222, 148, 58, 255]),
            CellType::Two => self.style.theme.pick([205, 226, 243, 255], [52, 84, 122, 255]),
        }
    }

    /// Whether any cell is large enough for its stripes to be noticed.
    pub fn has_stripes(&self, picture: &Picture) -> bool {
        picture.patches().any(|patch| patch.side >= 2.0 * MIN_OUTLINED && self.is_hatched(patch))
    }

    pub fn legend(&self, has_stripes: bool) -> Legend {
        if let Some(groups) = self.hues.groups().filter(|_| !self.is_mostly_clusters()) {
            return Legend::of_groups(groups, &self.style, has_stripes.then_some(self.engine));
        }
        match self.style.layer {
            Layer::Groups | Layer::Cluster => Legend::of_clusters(&self.style, self.engine),
            Layer::HotSpots | Layer::None => Legend::Swatches(Vec::new()),
            Layer::Type => Legend::of_cell_types(
                [CellType::One, CellType::Two].map(|cell_type| self.type_colour(cell_type)),
                self.has_fallback.then_some(UNKNOWN),
                self.engine,
            ),
            layer => Legend::Bar {
                title: if layer == Layer::Influence && self.is_per_square_km {
                    "Weight per km²"
                } else {
                    layer.title()
                },
                colours: self.ramp.clone(),
                ticks: self.ticks(),
            },
        }
    }

    fn ticks(&self) -> Vec<(f32, String)> {
        let [low, high] = self.range.map(f64::from);
        let is_log = self.style.layer.is_logarithmic();
        let values: Vec<f64> = match self.style.layer {
            Layer::Size if high < 0.7 => {
                round_values(1.0, 10f64.powf(high), 4.0, 1.0).into_iter().map(f64::log10).collect()
            }
            Layer::Size | Layer::Influence => round_logarithms(low, high),
            Layer::Depth => round_values(low, high, 4.0, 1.0),
            _ => round_values(low, high, 4.0, 0.0),
        };
        let label = |value: f64| match is_log {
            true if value.abs() > 300.0 => format!("1e{}", short(value)),
            true => short(10f64.powf(value)),
            false => short(value),
        };
        let ticks = values.into_iter().map(|value| (self.share(value as f32), label(value)));
        ticks.filter(|(share, _)| (-0.001..=1.001).contains(share)).collect()
    }
}

#[inline]
fn value_of(layer: Layer, patch: &Patch) -> f32 {
    match layer {
        Layer::Size => (patch.size as f32).log10(),
        Layer::Ratio => patch.guarantee,
        Layer::Depth => f32::from(patch.depth),
        _ => patch.value,
    }
}

#[inline]
fn is_unknown(layer: Layer, patch: &Patch) -> bool {
    patch.is_fallback && matches!(layer, Layer::Type | Layer::Depth)
}

/// Influence is infinite at each point, so the very top is left off unless it is close by.
fn influence_range(picture: &Picture) -> [f32; 2] {
    let values =
        picture.patches().filter(|patch| patch.cell_type.is_some()).map(|patch| patch.value);
    let mut values: Vec<f32> = values.filter(|value| value.is_finite()).collect();
    let Some(last) = values.len().checked_sub(1) else { return [0.0, 1.0] };
    let mut at = |share: f64| {
        *values.select_nth_unstable_by((share * last as f64) as usize, f32::total_cmp).1
    };
    let (high, most) = (at(0.99), at(1.0));
    // With a peak to show, the colours are spent on the half of the view that is near it.
    if most - high < 0.6 { [at(0.4), most] } else { [at(0.0), high] }
}
