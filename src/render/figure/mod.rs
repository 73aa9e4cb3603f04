//! A finished figure: the diagram, with a title, axes, a legend and a caption if they are wanted.
//!
//! Every format draws the same list of marks. Only the diagram differs: pixels for PNG, and merged
//! paths for SVG and PDF.

mod axis_ticks;
mod backdrop;
mod caption;
mod cell_fills;
mod cell_paths;
mod exact;
mod exact_fills;
mod layout;
mod legend_list;
mod legend_room;
mod legend_table;
mod side_by_side;

pub(crate) use backdrop::BackdropView;
pub(crate) use caption::{describe, side_title};
pub(crate) use exact::{ExactDiagram, ExactPlot};
pub(crate) use legend_table::swatch_marks;
pub(crate) use side_by_side::side_by_side;

use super::overlay::LABEL_SPACING;
use super::page::{FigureFormat, Mark, Page, PageSize, Plot, rectangle};
use super::{
    Annotation, ClusterAt, ClusterColours, ClusterDetail, ColourPlan, Colouring, DotColours, Dots,
    Emphasis, Highlights, HotSpotRamp, Hues, Legend, Overlay, Picture, PictureSource, SampleMode,
    SceneLabels, Shading, ShownTerritories, Territories, Underlay, has_exact_fills,
};
use crate::diagram::Grid;
use crate::geometry::Bounds;
use crate::job::Job;
use crate::scene::{Backdrop, Boundary, Dataset, HotSpots, Layer, Projection, Style};
use crate::{Diagram, Error};
use layout::Layout;
use std::sync::Arc;

#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Decorations {
    /// Empty for none.
    pub title: String,
    /// The title is then a heading, no larger than the other text.
    pub is_subfigure: bool,
    pub axes: bool,
    pub legend: bool,
    pub caption: bool,
    /// Leaves the margins see-through.
    pub transparent: bool,
    /// Says which rows of the data were changed by hand, if any were.
    pub edit_note: Option<String>,
    /// What the caption says of the points, in place of just their number.
    pub data_note: Option<String>,
    /// Empty for the usual one.
    pub legend_title: String,
    /// Territories are flat colours on a white ground, and no text speaks of cells or clusters.
    pub plain: bool,
    /// The legend takes a fixed room, so that the plot holds still from one frame to the next.
    pub is_frame: bool,
    pub highlights: Highlights,
}

impl Decorations {
    /// Whether the diagram fills the whole image.
    pub fn is_bare(&self) -> bool {
        self.title.is_empty() && !(self.axes || self.legend || self.caption)
    }
}

/// What a figure shows of its scene beyond the diagram.
#[derive(Clone, Copy, Default)]
pub(crate) struct DataLayers<'a> {
    pub dots: Option<&'a DotColours>,
    pub hot_spots: Option<&'a HotSpots>,
    pub boundary: Option<&'a Boundary>,
    /// With what the legend calls them.
    pub places: Option<(&'a Arc<Dataset>, &'a str)>,
}

#[derive(Clone)]
pub(crate) struct DiagramFigure<'a> {
    pub diagram: &'a Diagram,
    pub projection: &'a Projection,
    pub axis_names: &'a [String; 2],
    /// Each point's label. A point with none shows its number.
    pub names: Option<&'a [String]>,
    /// In world coordinates. It is widened to the shape of the plot unless `stretch` is set.
    pub view: Bounds<2>,
    pub stretch: bool,
    pub size: PageSize,
    /// Whether a legend adds to the page. Otherwise it takes its room from the plot.
    pub may_grow: bool,
    pub style: Style,
    pub hues: Hues,
    pub detail: ClusterDetail,
    pub backdrop: Option<&'a Backdrop>,
    pub data: DataLayers<'a>,
    pub decorations: &'a Decorations,
}

/// A plot's colours.
struct Fills {
    marks: Vec<Mark>,
    legend: Legend,
    territories: Option<Territories>,
}

impl<'a> DiagramFigure<'a> {
    /// The diagram alone, in its own coordinates and the usual style.
    #[cfg(test)]
    pub fn bare(diagram: &'a Diagram, view: Bounds<2>, size: PageSize) -> Self {
        use std::sync::LazyLock;
        static AXIS_NAMES: LazyLock<[String; 2]> = LazyLock::new(|| ["x", "y"].map(String::from));
        static NONE: LazyLock<Decorations> = LazyLock::new(Decorations::default);
        Self {
            diagram,
            projection: &Projection::IDENTITY,
            axis_names: &AXIS_NAMES,
            names: None,
            view,
            stretch: false,
            size,
            may_grow: false,
            style: Style::default(),
            hues: Hues::Position,
            detail: ClusterDetail::default(),
            backdrop: None,
            data: DataLayers::default(),
            decorations: &NONE,
        }
    }

    /// A page for PNG has the diagram's cells as pixels, and any other has them as paths.
    pub fn page(&self, format: FigureFormat, job: &Job) -> Result<Page, Error> {
        self.size.check()?;
        let layout = Layout::new(self)?;
        let grid = &Grid::new(layout.view, layout.plot_size);
        let (diagram, projection, style, unit) =
            (self.diagram, self.projection, &self.style, self.size.unit);
        let as_paths = format != FigureFormat::Png;

        let exact =
            style.exact.then(|| ExactDiagram::new(diagram, grid, job.step(0.6))).transpose()?;
        let step = job.step(if style.exact { 0.3 } else { 1.0 });
        let coarse = self.coarse_picture(grid, job)?;
        let Fills { marks: mut plot, legend, mut territories } =
            match exact.as_ref().zip(coarse.as_ref()) {
                _ if !style.layer.shows_diagram() => Fills {
                    marks: vec![self.ground(grid)],
                    legend: Legend::Swatches(Vec::new()),
                    territories: None,
                },
                Some((exact, coarse)) if has_exact_fills(style) => {
                    self.exact_fills(exact, coarse, grid)
                }
                _ if style.exact => {
                    let style = Style { hatching: style.hatching, ..style.without_lines() };
                    DiagramFigure { style, ..self.clone() }.cell_fills(grid, as_paths, step)?
                }
                _ => self.cell_fills(grid, as_paths, step)?,
            };
        if let Some(exact) = &exact {
            plot.extend(
                exact
                    .lines(&ExactPlot { diagram, projection, grid, style, unit }, job.step(0.1))?,
            );
        }
        let shading = self
            .hot_spots()
            .map(|(ramp, spots)| Shading::new(ramp, spots, grid.bounds(), 1.0, job));
        let shading = shading.transpose()?;
        territories.take_if(|_| shading.is_some());
        let mut layers = [self.underlay(shading.as_ref(), grid).marks(), Vec::new()];
        if let Some(Backdrop { content: Some(content), opacity, .. }) = self.backdrop {
            let (opacity, theme) = (*opacity, style.theme);
            layers[1] = BackdropView { content, opacity, projection, grid, theme, unit }.marks();
        }
        // Hot spots are see-through, so with no diagram under them they go over the backdrop.
        if !style.layer.shows_diagram() {
            layers.reverse();
        }
        plot.extend(layers.into_iter().flatten());
        let legend = self.hot_spot_legend().unwrap_or(legend);
        plot.extend(self.overlay(grid, territories.as_ref(), coarse.as_ref()));
        Ok(Page {
            size: layout.size,
            title: self.decorations.title.clone(),
            description: Some(caption::notes(self).join(" ")).filter(|notes| !notes.is_empty()),
            background: (!self.decorations.transparent).then(|| style.theme.paper()),
            plots: vec![Plot { origin: layout.plot_origin, size: layout.plot_size, marks: plot }],
            marks: layout.decorate(self, &legend, territories.as_ref()),
        })
    }

    /// The whole plot in the paper's colour.
    fn ground(&self, grid: &Grid) -> Mark {
        let loops = vec![rectangle([0.0; 2], grid.size().map(|side| side as f32))];
        Mark::Fill { loops, colour: self.style.theme.paper() }
    }

    fn underlay<'b>(&'b self, shading: Option<&'b Shading>, grid: &'b Grid) -> Underlay<'b> {
        let (boundary, projection) = (self.data.boundary, self.projection);
        Underlay { shading, boundary, projection, style: &self.style, grid, unit: self.size.unit }
    }

    fn hot_spots(&self) -> Option<(HotSpotRamp, &HotSpots)> {
        let view = (self.diagram, self.detail.share);
        HotSpotRamp::of(&self.style, &self.hues, view, self.data.dots.is_some())
            .zip(self.data.hot_spots)
    }

    /// `None` unless hot spots are what the colours mostly show.
    fn hot_spot_legend(&self) -> Option<Legend> {
        self.hot_spots()
            .filter(|_| self.detail.share <= 0.5)
            .map(|(ramp, spots)| ramp.legend(spots))
    }

    fn sample_mode(&self) -> SampleMode {
        SampleMode::of(self.style.layer, false, self.decorations.highlights.depth)
            .for_plan(self.plan(), self.diagram)
    }

    fn plan(&self) -> ColourPlan {
        ColourPlan { detail: self.detail.share, shows_groups: self.hues.groups().is_some() }
    }

    fn colouring(&self, style: Style, picture: &Picture) -> Colouring {
        let colouring = Colouring::new(style, self.hues.clone(), self.diagram, picture);
        colouring.with_detail(&self.detail, self.diagram, picture)
    }

    /// What the labels and the exact diagram's colours are taken from, if there are any.
    fn coarse_picture(&self, grid: &Grid, job: &Job) -> Result<Option<Picture>, Error> {
        let is_exact = has_exact_fills(&self.style);
        let source = PictureSource {
            diagram: self.diagram,
            colours: &ClusterColours::new(self.diagram.sites()),
            projection: self.projection,
            mode: SampleMode::of(Layer::Cluster, is_exact, self.decorations.highlights.depth),
            keeps_corners: false,
        };
        let spacing = (LABEL_SPACING * f64::from(self.size.unit)).max(1.0);
        let size = grid.size().map(|side| (f64::from(side) / spacing).ceil() as u32);
        (is_exact || SceneLabels::are_wanted(self.diagram, &self.style))
            .then(|| Picture::new(source, Grid::new(grid.bounds(), size), job.step(0.0)))
            .transpose()
    }

    fn overlay(
        &self,
        grid: &Grid,
        traced: Option<&Territories>,
        coarse: Option<&Picture>,
    ) -> Vec<Mark> {
        let (diagram, style, unit) = (self.diagram, &self.style, self.size.unit);
        let Decorations { highlights, axes, legend, .. } = self.decorations;
        let lit = highlights.emphasis.as_ref().and_then(Emphasis::territory);
        let territories = (self.hues.groups().zip(traced)).map(|(groups, traced)| {
            ShownTerritories { groups, traced, grid, lit, plan: self.plan() }
        });
        let (dots, discs) = Dots::of_sites(diagram.sites(), grid, style, unit);
        let scale_bar = self.projection.scale_bar(&grid.bounds()).filter(|_| *axes || *legend);
        let overlay =
            Overlay { diagram: Some(diagram), grid, style, unit, dots, territories, scale_bar };
        let labels = coarse.map_or_else(Vec::new, |picture| {
            let unit = unit * picture.grid.size()[0] as f32 / grid.size()[0] as f32;
            SceneLabels { diagram, picture, names: self.names, style, unit }
                .place(&overlay.plates())
        });
        let cluster =
            highlights.pin.and_then(|at| ClusterAt::new(diagram, at, has_exact_fills(style)));
        let mut annotations = highlights.annotations(cluster.as_ref());
        let places = self.data.places.map(|(places, _)| places.clone());
        annotations.extend(places.map(|it| Annotation::Places(it, Box::new(*self.projection))));
        let points = match self.data.dots.filter(|_| style.points) {
            Some(own) => own.marks(
                (&own.points, self.projection),
                grid,
                dots,
                highlights.lit_dots.as_deref(),
            ),
            None => dots.marks(discs),
        };
        overlay.marks(points, &annotations, &labels)
    }
}
