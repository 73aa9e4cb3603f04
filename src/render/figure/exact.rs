//! The exact diagram of a small scene, as curves.

use super::cell_paths::CellPaths;
use crate::diagram::{Grid, Sites};
use crate::format::grouped;
use crate::geometry::{Border, Curve, Label, Point, Subdivision, TraceError, distance};
use crate::job::{Job, JobStep};
use crate::limits::MAX_SMALL_SCENE;
use crate::render::colour::with_alpha;
use crate::render::page::{Mark, Pen, Position, Segment, draw_alone};
use crate::render::raster::outline_opacity;
use crate::render::{ClusterColours, Image, Picture, PictureSource, Rgba, SampleMode};
use crate::scene::{Layer, Projection, Style};
use crate::trees::SiteId;
use crate::{Diagram, Error};
use std::collections::BTreeMap;

/// Borders are found to about a millionth of the view. In a view smaller than this share of the
/// points' coordinates, rounding would move them by more.
const MIN_VIEW: f64 = 1e-8;
/// The widths of borders, in units. They get thinner where they would hide more than this share
/// of the plot.
const BORDER_WIDTHS: [f32; 2] = [0.3, 1.0];
const MAX_COVER: f64 = 0.05;
/// XML readers refuse very long attributes, and viewers slow down on long paths.
const BORDERS_PER_MARK: usize = 500;
/// How much stronger the ε-cells' outlines are than usual, since here they are asked for.
const CELL_OUTLINE_STRENGTH: f32 = 2.6;
/// The ε-cells are found on a grid of at most this many pixels.
const MAX_CELL_PIXELS: f64 = 4e6;

/// The regions in which each cluster is the very best, in a plot's pixels from the bottom left.
pub(crate) struct ExactDiagram {
    /// Bit i of a region's label says whether the i-th of these is in its cluster.
    sites: Vec<SiteId>,
    /// `None` if there are no points.
    subdivision: Option<Subdivision>,
    size: [f64; 2],
}

impl ExactDiagram {
    /// Refuses a diagram with too many points.
    pub fn check(diagram: &Diagram) -> Result<(), Error> {
        match diagram.sites().map_or(0, Sites::len) {
            ..=MAX_SMALL_SCENE => Ok(()),
            count => Err(Error::Invalid(format!(
                "the exact diagram is drawn for at most {MAX_SMALL_SCENE} distinct points, and \
                 there are {}; a small ε, such as 0.01, comes close to it",
                grouped(count as u64)
            ))),
        }
    }

    pub(in crate::render) fn new(
        diagram: &Diagram,
        grid: &Grid,
        step: JobStep<'_>,
    ) -> Result<Self, Error> {
        Self::check(diagram)?;
        let (view, size) = (grid.bounds(), grid.size().map(f64::from));
        let Some(all) = diagram.sites() else {
            return Ok(Self { sites: Vec::new(), subdivision: None, size });
        };
        let reach = view.union(&all.bounds());
        let largest = [reach.min, reach.max].as_flattened().iter().fold(0.0, |a, b| b.abs().max(a));
        if view.side() < MIN_VIEW * largest {
            let why = "the view is too small for the exact diagram, whose borders rounding would \
                       blur; it must be at least 1e-8 as wide as the coordinates are large";
            return Err(Error::Invalid(why.into()));
        }
        let sites: Vec<SiteId> = all.ids().collect();
        let bit = |site: &SiteId| sites.binary_search(site).map_or(0, |index| 1 << index);
        let label = |pixel: Point<2>| -> Label {
            let query = grid.world_from_pixel(pixel);
            diagram.best_sites(query).iter().map(bit).sum()
        };
        let seeds: Vec<Point<2>> =
            sites.iter().map(|&site| grid.pixel_from_world(all.get(site).position)).collect();
        let subdivision = match Subdivision::trace(size, label, &seeds, step) {
            Ok(traced) => Some(traced),
            Err(TraceError::Cancelled) => return Err(crate::job::Cancelled.into()),
            Err(TraceError::Noise) => {
                let why = "the exact diagram cannot be traced, because rounding decides between \
                           clusters over a whole area; look for two points that nearly coincide";
                return Err(Error::Invalid(why.into()));
            }
        };
        Ok(Self { sites, subdivision, size })
    }

    pub(in crate::render) fn members(&self, label: Label) -> Vec<SiteId> {
        let chosen = self.sites.iter().enumerate().filter(|(index, _)| label >> index & 1 == 1);
        chosen.map(|(_, &site)| site).collect()
    }

    /// The outline of all the regions whose labels have each key.
    pub(in crate::render) fn unions<K: Ord>(
        &self,
        key: impl Fn(Label) -> Option<K>,
    ) -> BTreeMap<K, Vec<Curve>> {
        self.subdivision.as_ref().map_or_else(BTreeMap::new, |traced| traced.unions(key))
    }

    fn segments(&self, curve: &Curve) -> impl Iterator<Item = Segment> {
        let position = |[x, y]: Point<2>| -> Position { [x as f32, (self.size[1] - y) as f32] };
        let pieces = curve.pieces.iter().map(move |piece| match piece.controls {
            Some([first, second]) => Segment::Cubic([first, second, piece.end].map(position)),
            None => Segment::Line(position(piece.end)),
        });
        std::iter::once(Segment::Move(position(curve.start))).chain(pieces)
    }

    /// One path for each cluster.
    pub(super) fn fills(&self, colour: impl Fn(&[SiteId]) -> Rgba) -> Vec<Mark> {
        let fill = |(label, curves): (Label, Vec<Curve>)| {
            let closed = |curve| self.segments(curve).chain([Segment::Close]);
            let segments = curves.iter().flat_map(closed).collect();
            Mark::Path { segments, fill: Some(colour(&self.members(label))), pen: None }
        };
        self.unions(Some).into_iter().map(fill).collect()
    }

    fn strokes(&self, borders: &[&Border], pen: Pen) -> Vec<Mark> {
        let mark = |borders: &[&Border]| {
            let segments = borders.iter().flat_map(|border| self.segments(&border.curve)).collect();
            Mark::Path { segments, fill: None, pen: Some(pen) }
        };
        borders.chunks(BORDERS_PER_MARK).map(mark).collect()
    }

    /// Every border, over the outlines of the ε-cells if the style asks for those.
    pub(super) fn lines(
        &self,
        plot: &ExactPlot<'_>,
        step: JobStep<'_>,
    ) -> Result<Vec<Mark>, Error> {
        let mut marks = if plot.style.cells_over_exact { plot.cells(step)? } else { Vec::new() };
        let borders: Vec<&Border> =
            self.subdivision.iter().flat_map(Subdivision::borders).collect();
        let length_of = |border: &&Border| -> f64 {
            border.curve.flattened(2).windows(2).map(|side| distance(side[0], side[1])).sum()
        };
        let length: f64 = borders.iter().map(length_of).sum();
        let [thinnest, thickest] = BORDER_WIDTHS.map(|width| width * plot.unit);
        let width =
            ((MAX_COVER * self.size[0] * self.size[1] / length) as f32).clamp(thinnest, thickest);
        let colour = with_alpha(plot.style.theme.ink(), 0.85);
        marks.extend(self.strokes(&borders, Pen { colour, width }));
        Ok(marks)
    }
}

/// Where the exact diagram is drawn, and how.
pub(crate) struct ExactPlot<'a> {
    pub diagram: &'a Diagram,
    pub projection: &'a Projection,
    pub grid: &'a Grid,
    pub style: &'a Style,
    /// In the grid's pixels.
    pub unit: f32,
}

impl ExactPlot<'_> {
    /// The exact borders, and the ε-cells' if the style asks, on a see-through ground.
    pub fn overlay(&self, job: &Job) -> Result<Image, Error> {
        let exact = ExactDiagram::new(self.diagram, self.grid, job.step(0.9))?;
        Ok(draw_alone(&exact.lines(self, job.step(0.1))?, self.grid.size()))
    }

    fn cells(&self, step: JobStep<'_>) -> Result<Vec<Mark>, Error> {
        let source = PictureSource {
            diagram: self.diagram,
            colours: &ClusterColours::new(self.diagram.sites()),
            projection: self.projection,
            mode: SampleMode::of(Layer::Cluster, false, None),
            keeps_corners: true,
        };
        let scale = (MAX_CELL_PIXELS / self.grid.whole().area() as f64).sqrt().min(1.0);
        let size = self.grid.size().map(|side| (f64::from(side) * scale).ceil() as u32);
        let picture = Picture::new(source, Grid::new(self.grid.bounds(), size), step)?;
        let (mut paths, unit) = (CellPaths::new(&picture.grid), self.unit * scale as f32);
        let strength = CELL_OUTLINE_STRENGTH;
        paths.add_outlines(&picture, 0, 0, |it| {
            strength * outline_opacity(strength * it.side / unit)
        });
        let mut marks = paths.marks(self.style.theme, 0.7 * unit);
        marks.iter_mut().for_each(|mark| mark.transform(self.unit / unit, [0.0; 2]));
        Ok(marks)
    }
}
