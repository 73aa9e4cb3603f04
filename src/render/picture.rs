//! What a view of a diagram holds, before it is coloured.

use super::ClusterColours;
use super::clusters::Shade;
use super::colour_plan::ColourPlan;
use crate::diagram::{Grid, Members, PixelRect, Sample, Sampling, Sink};
use crate::geometry::{Bounds, Point};
use crate::job::{Job, JobStep};
use crate::scene::{Layer, Projection};
use crate::{Cell, CellType, Diagram, Error};

/// Narrower boxes have no outline.
pub(super) const MIN_OUTLINED: f32 = 4.0;
/// Among more points, each box costs so much that even a close view leaves out its smallest cells.
const MAX_WITH_SMALL_CELLS: usize = 50_000;

/// What is found out about each pixel. Layers with the same mode share one picture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SampleMode {
    sampling: Sampling,
    measures_error: bool,
    /// Nothing is found out, since the layer does not show the diagram.
    is_blank: bool,
    /// Even the smallest cells are looked for, however many points there are.
    has_small_cells: bool,
}

impl SampleMode {
    pub fn of(layer: Layer, is_exact: bool, deepest: Option<usize>) -> Self {
        let sampling = match (layer, deepest) {
            _ if is_exact => Sampling::Exact,
            (_, Some(depth)) => Sampling::ToDepth(depth),
            (Layer::Influence, _) => Sampling::Field,
            (Layer::Groups | Layer::Cluster | Layer::Size, _) => Sampling::CellsIfFew,
            _ => Sampling::Cells,
        };
        let (measures_error, is_blank) = (layer == Layer::Error, !layer.shows_diagram());
        Self { sampling, measures_error, is_blank, has_small_cells: false }
    }

    /// A view that shows clusters shows all their cells, where that is affordable.
    pub fn for_plan(self, plan: ColourPlan, diagram: &Diagram) -> Self {
        let is_affordable = diagram.sites().is_some_and(|it| it.len() <= MAX_WITH_SMALL_CELLS);
        Self { has_small_cells: plan.detail > 0.5 && is_affordable, ..self }
    }

    pub fn is_exact(&self) -> bool {
        self.sampling == Sampling::Exact
    }

    fn sampling(&self) -> Sampling {
        if self.has_small_cells && self.has_quick_form() { Sampling::Cells } else { self.sampling }
    }

    /// Whether the certified engine paints some of this picture of a paper engine's diagram.
    pub fn uses_fallback(&self, diagram: &Diagram) -> bool {
        !self.is_blank && diagram.uses_fallback(self.sampling)
    }

    /// Whether pixels are solved without their cells where those are small.
    pub fn has_quick_form(&self) -> bool {
        self.sampling == Sampling::CellsIfFew
    }

    /// For a sharp picture that must keep up with a drag.
    pub fn without_small_cells(&self) -> Self {
        let sampling = if self.has_quick_form() { Sampling::LargeCells } else { self.sampling };
        Self { sampling, ..*self }
    }

    /// For a coarse pass, which could not show cells anyway.
    pub fn quick_form(&self) -> Self {
        let sampling = if self.has_quick_form() { Sampling::Pixels } else { self.sampling };
        Self { sampling, has_small_cells: false, ..*self }
    }

    /// Whether a [`Diagram::draft`] can give its quick form.
    pub fn can_be_drafted(&self) -> bool {
        matches!(self.sampling, Sampling::CellsIfFew | Sampling::Field)
    }

    /// By how much each pass before the sharp one is coarser, if that one takes `cost` seconds.
    pub fn coarse_passes(&self, diagram: &Diagram, cost: Option<f64>) -> &'static [u32] {
        match cost {
            _ if self.is_blank => &[],
            Some(0.0) => &[],
            // The paper's own cells take far longer than a full picture without them.
            _ if self.has_quick_form() && diagram.reaches_every_paper_cell() => &[4, 1],
            // These solve each pixel from all the points.
            _ if self.measures_error || self.sampling == Sampling::Exact => &[64, 16, 8, 4, 2],
            // Aimed at a first picture within a frame or two: a pass costs about 1 / coarseness.
            Some(..0.06) => &[],
            Some(..0.2) => &[4],
            Some(..0.8) => &[10],
            _ => &[32, 8],
        }
    }
}

/// A block of pixels that are all alike.
#[derive(Debug, Clone, Copy)]
pub(super) struct Patch {
    pub pixels: PixelRect,
    pub cluster: u64,
    /// Its index in the picture's `clusters`, if those are kept.
    pub cluster_index: u32,
    pub shade: Shade,
    pub size: u32,
    pub guarantee: f32,
    /// The logarithm of the influence, or the true error, for the layers that ask.
    pub value: f32,
    /// The side of its box in pixels, and zero if it is finer than a cell.
    pub side: f32,
    pub depth: u16,
    /// `None` for a box that is still to be split.
    pub cell_type: Option<CellType>,
    /// Painted by the other engine, so `cell_type` and `depth` say nothing of the cell here.
    pub is_fallback: bool,
    /// Whether its box begins at its left side, and at its bottom.
    pub edges: [bool; 2],
}

impl Patch {
    pub fn is_type_one(&self) -> bool {
        self.cell_type == Some(CellType::One) && !self.is_fallback
    }
}

/// A cluster that shows, kept so that it can be coloured for any groups.
#[derive(Debug, Clone, Copy)]
pub(super) struct ShownCluster {
    pub members: Members,
    pub weight: f64,
}

#[derive(Debug)]
pub(crate) struct Picture {
    pub grid: Grid,
    pub(super) is_per_square_km: bool,
    /// No narrower cell shows, in pixels.
    pub(super) min_cell_side: f32,
    pub(super) patches: Vec<Vec<Patch>>,
    /// Some are listed more than once. Empty in the modes that never colour by cluster.
    pub(super) clusters: Vec<ShownCluster>,
    /// The lowest and the highest corner of each box that shows. Empty unless asked for.
    pub(super) cell_corners: Vec<Point<2>>,
}

/// What a view shows.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct PixelCounts {
    /// Of type 1, and of type 2.
    pub cells: [u64; 2],
    /// The pixels that show no cell, and those of them that the other engine painted.
    pub fine_pixels: u64,
    pub fallback_pixels: u64,
    /// That of the deepest box.
    pub depth: usize,
}

impl PixelCounts {
    pub fn plus(self, other: Self) -> Self {
        Self {
            cells: [0, 1].map(|kind| self.cells[kind] + other.cells[kind]),
            fine_pixels: self.fine_pixels + other.fine_pixels,
            fallback_pixels: self.fallback_pixels + other.fallback_pixels,
            depth: self.depth.max(other.depth),
        }
    }
}

/// What pictures are made of, at any view and size.
#[derive(Clone, Copy)]
pub(crate) struct PictureSource<'a> {
    pub diagram: &'a Diagram,
    pub colours: &'a ClusterColours,
    pub projection: &'a Projection,
    pub mode: SampleMode,
    /// Whether to keep the cells' exact shapes too, for vector output.
    pub keeps_corners: bool,
}

impl PictureSource<'_> {
    /// On a map, densities are given for each km², so that those at all latitudes compare.
    fn is_per_square_km(&self) -> bool {
        self.projection.has_true_units() && self.diagram.settings().model == crate::Model::Density
    }
}

struct Collector<'a> {
    source: PictureSource<'a>,
    grid: &'a Grid,
    job: &'a Job,
    patches: Vec<Patch>,
    cell_corners: Vec<Point<2>>,
    clusters: Vec<ShownCluster>,
    /// The last cluster listed for each value of its identity's low byte, with its index.
    recent: Vec<Option<(u64, u32)>>,
}

impl Picture {
    pub fn new(source: PictureSource<'_>, grid: Grid, step: JobStep<'_>) -> Result<Self, Error> {
        let collector = || Collector {
            source,
            grid: &grid,
            job: step.job,
            patches: Vec::new(),
            cell_corners: Vec::new(),
            clusters: Vec::new(),
            recent: vec![None; 256],
        };
        let (mut patches, mut cell_corners, mut clusters) = (Vec::new(), Vec::new(), Vec::new());
        let parts = match source.mode.is_blank {
            true => Vec::new(),
            false => source.diagram.sample(&grid, source.mode.sampling(), &collector, step)?,
        };
        for mut part in parts {
            part.patches.iter_mut().for_each(|patch| patch.cluster_index += clusters.len() as u32);
            clusters.append(&mut part.clusters);
            cell_corners.append(&mut part.cell_corners);
            patches.push(part.patches);
        }
        step.job.check()?;
        let min_cell_side = source
            .diagram
            .plan(&grid, source.mode.sampling())
            .map_or(1.0, |plan| plan.min_cell_side) as f32;
        Ok(Self {
            grid,
            min_cell_side,
            is_per_square_km: source.is_per_square_km(),
            patches,
            clusters,
            cell_corners,
        })
    }

    pub(super) fn patches(&self) -> impl Iterator<Item = &Patch> {
        self.patches.iter().flatten()
    }

    pub fn counts(&self) -> PixelCounts {
        self.counts_in([0; 2], self.grid.size())
    }

    /// What shows in a view of this `size`, when the picture's corner is at `offset` in it.
    pub fn counts_in(&self, offset: [i64; 2], size: [u32; 2]) -> PixelCounts {
        let mut counts = PixelCounts::default();
        for patch in self.patches() {
            let Some(shown) = patch.pixels.seen_in(offset, size) else { continue };
            counts.depth =
                counts.depth.max(if patch.is_fallback { 0 } else { usize::from(patch.depth) });
            counts.fallback_pixels += if patch.is_fallback { shown.area() } else { 0 };
            // A cell that lies in several pictures counts in the one with its first pixel.
            let is_first = |axis: usize| {
                patch.edges[axis] || patch.pixels.min[axis] > 0 || shown.min[axis] == 0
            };
            match patch.cell_type {
                None => {}
                Some(kind) if patch.side > 0.0 => {
                    counts.cells[kind as usize] += u64::from(is_first(0) && is_first(1))
                }
                Some(_) => counts.fine_pixels += shown.area(),
            }
        }
        counts
    }

    /// About how much memory it takes, with its pixels and each cluster's group.
    pub fn bytes(&self) -> usize {
        let patches: usize = self.patches.iter().map(Vec::capacity).sum();
        patches * size_of::<Patch>()
            + self.clusters.capacity()
                * (size_of::<ShownCluster>() + size_of::<Option<crate::diagram::Leader>>())
            + self.grid.whole().area() as usize * size_of::<super::Rgba>()
    }
}

impl Collector<'_> {
    /// The side of a box in pixels, and whether it begins at the patch's left and bottom.
    #[inline]
    fn outline(
        &mut self,
        pixels: PixelRect,
        cube: Option<&Bounds<2>>,
        hole: Option<&Bounds<2>>,
    ) -> (f32, [bool; 2]) {
        if self.source.keeps_corners {
            self.cell_corners.extend(cube.into_iter().chain(hole).flat_map(|it| [it.min, it.max]));
        }
        let side = cube.map_or(f32::INFINITY, |cube| (cube.side() / self.grid.pixel()) as f32);
        let begins = |axis: usize| {
            let mut before = self.grid.centre(pixels.min);
            before[axis] -= self.grid.step()[axis];
            cube.is_some_and(|cube| before[axis] < cube.min[axis])
                || hole.is_some_and(|h| h.contains(before))
        };
        (side, if side < MIN_OUTLINED { [false; 2] } else { [begins(0), begins(1)] })
    }

    #[inline]
    fn list_cluster(&mut self, pixels: PixelRect, cell: &Cell<2>) -> u32 {
        let (id, mode) = (cell.cluster_id(), self.source.mode);
        match &mut self.recent[usize::from(id as u8)] {
            _ if mode.measures_error || mode.sampling == Sampling::Field => 0,
            Some((known, index)) if *known == id => *index,
            slot => {
                let members = self.source.diagram.members_of(cell, self.grid.centre(pixels.min));
                self.clusters.push(ShownCluster { members, weight: cell.cluster.aggregate.weight });
                slot.insert((id, self.clusters.len() as u32 - 1)).1
            }
        }
    }

    #[inline]
    fn patch(&mut self, pixels: PixelRect, cell: &Cell<2>) -> Patch {
        let has_influence = !matches!(
            self.source.mode.sampling,
            Sampling::Cells | Sampling::LargeCells | Sampling::CellsIfFew | Sampling::Pixels
        );
        Patch {
            pixels,
            cluster: cell.cluster_id(),
            cluster_index: self.list_cluster(pixels, cell),
            shade: self.source.colours.shade(&cell.cluster.aggregate),
            size: cell.cluster.aggregate.rows,
            guarantee: cell.guarantee() as f32,
            value: if has_influence { self.log_influence(pixels, cell) } else { 0.0 },
            side: 0.0,
            depth: cell.depth as u16,
            cell_type: Some(cell.cell_type),
            is_fallback: false,
            edges: [false; 2],
        }
    }

    fn log_influence(&self, pixels: PixelRect, cell: &Cell<2>) -> f32 {
        let area = self
            .source
            .is_per_square_km()
            .then(|| self.source.projection.square_km_per_unit(self.grid.centre(pixels.min)));
        (cell.cluster.influence.log10() - area.flatten().map_or(0.0, f64::log10)) as f32
    }

    fn measure_errors(&mut self, patch: Patch, cell: &Cell<2>) {
        let members = self.source.diagram.sites_of(cell);
        for pixel in patch.pixels.pixels().take_while(|_| self.job.check().is_ok()) {
            let value =
                (1.0 - self.source.diagram.true_ratio(&members, self.grid.centre(pixel))) as f32;
            self.patches.push(Patch {
                pixels: PixelRect::single(pixel),
                value,
                side: 0.0,
                edges: [false; 2],
                ..patch
            });
        }
    }
}

impl Sink for Collector<'_> {
    #[inline]
    fn take(&mut self, pixels: PixelRect, sample: Sample<'_>) {
        let is_fallback = matches!(sample, Sample::Fine(_))
            && self.source.mode.uses_fallback(self.source.diagram);
        match sample {
            Sample::Cell(cell) | Sample::Fine(cell) if self.source.mode.measures_error => {
                let patch = Patch { is_fallback, ..self.patch(pixels, cell) };
                self.measure_errors(patch, cell);
            }
            Sample::Fine(cell) => {
                let patch = Patch { is_fallback, ..self.patch(pixels, cell) };
                self.patches.push(patch);
            }
            Sample::Cell(cell) => {
                let (side, edges) = self.outline(pixels, cell.bounds.as_ref(), cell.hole.as_ref());
                let patch = Patch { side, edges, ..self.patch(pixels, cell) };
                self.patches.push(patch);
            }
            Sample::Open(cube) => {
                let (side, edges) = self.outline(pixels, Some(cube), None);
                let (shade, cell_type) = (Shade::default(), None);
                let (cluster, size, guarantee, value, depth) = (0, 0, 0.0, 0.0, 0);
                self.patches.push(Patch {
                    pixels,
                    cluster,
                    cluster_index: 0,
                    shade,
                    size,
                    guarantee,
                    value,
                    side,
                    depth,
                    cell_type,
                    is_fallback,
                    edges,
                });
            }
        }
    }
}
