//! A finished figure: the diagram, with a title, axes, a legend and a caption if they are wanted.
//!
//! Every format draws the same list of marks. Only the diagram differs: pixels for PNG, and merged
//! paths for SVG and PDF.

mod backdrop;
mod bare;
mod caption;
mod cell_fills;
mod cell_paths;
mod exact;
mod exact_fills;
mod group_legend;
mod highlights;
mod labels;
mod layout;
mod marks;
mod page;
mod page_size;
mod paragraph;
mod pdf;
mod pixel_borders;
mod png;
mod scale_bar;
mod svg;
mod swatch_rows;
mod territory_marks;
mod text;

pub(crate) use backdrop::BackdropView;
pub(crate) use caption::describe;
pub(crate) use exact::{ExactDiagram, ExactPlot};
pub(crate) use highlights::Highlights;
pub(crate) use labels::{PlacedLabel, SceneLabels};
pub(crate) use marks::{Mark, Pen, Position, Segment, hatching, rectangle};
pub(crate) use page::{FigureFormat, Page};
pub(crate) use page_size::PageSize;
pub(crate) use paragraph::Paragraph;
pub(crate) use text::Text;

use super::colour::with_alpha;
use super::{ClusterColours, Dots, Hues, Legend, Picture, PictureSource, SampleMode, Territories};
use crate::diagram::Grid;
use crate::geometry::Bounds;
use crate::job::Job;
use crate::scene::{Backdrop, Layer, Projection, Style, Theme};
use crate::{Diagram, Error};
pub(crate) use bare::Figure;
use highlights::HighlightMarks;
use layout::Layout;
use page::Plot;
use std::sync::LazyLock;
use territory_marks::TerritoryMarks;

#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Decorations {
    /// Empty for none.
    pub title: String,
    pub axes: bool,
    pub legend: bool,
    pub caption: bool,
    /// Leaves the margins see-through.
    pub transparent: bool,
    pub highlights: Highlights,
}

impl Decorations {
    /// Whether the diagram fills the whole image.
    pub fn is_bare(&self) -> bool {
        self.title.is_empty() && !(self.axes || self.legend || self.caption)
    }
}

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
    pub style: Style,
    pub hues: Hues,
    pub backdrop: Option<&'a Backdrop>,
    pub decorations: &'a Decorations,
}

/// Whether the exact clusters give the colours. The other layers are about cells, or about single
/// places, and only have the exact borders laid over them.
fn has_exact_fills(style: &Style) -> bool {
    style.exact && (style.layer.is_by_cluster() || style.layer == Layer::Size)
}

/// A plot's colours.
struct Fills {
    marks: Vec<Mark>,
    legend: Legend,
    territories: Option<Territories>,
}

impl<'a> DiagramFigure<'a> {
    /// The diagram alone, in its own coordinates and the usual style.
    pub fn bare(diagram: &'a Diagram, view: Bounds<2>, size: PageSize) -> Self {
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
            style: Style::default(),
            hues: Hues::Position,
            backdrop: None,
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
        let Fills { marks: mut plot, legend, territories } =
            match exact.as_ref().zip(coarse.as_ref()) {
                Some((exact, coarse)) if has_exact_fills(style) => {
                    self.exact_fills(exact, coarse, grid)
                }
                _ if style.exact => {
                    let style = Style { outlines: false, borders: false, ..*style };
                    DiagramFigure { style, hues: self.hues.clone(), ..*self }
                        .cell_fills(grid, &layout, as_paths, step)?
                }
                _ => self.cell_fills(grid, &layout, as_paths, step)?,
            };
        if let Some(exact) = &exact {
            plot.extend(
                exact
                    .lines(&ExactPlot { diagram, projection, grid, style, unit }, job.step(0.1))?,
            );
        }
        plot.extend(self.backdrop.and_then(|backdrop| {
            let (content, opacity) = (backdrop.content.as_deref()?, backdrop.opacity);
            Some(
                BackdropView { content, opacity, projection, grid, theme: style.theme, unit }
                    .mark(),
            )
        }));
        if let Some((dots, discs)) = diagram.sites().map(|it| Dots::of_sites(it, grid, style, unit))
        {
            if as_paths {
                plot.extend(marks::dots(&dots, &discs));
            } else {
                // Far quicker than paths, with up to a million of them.
                let mut image = png::draw_plot(plot, grid.size());
                dots.paint(&discs, &mut image);
                plot = vec![Mark::Image(image)];
            }
        }
        // The boxes that the points' and regions' labels must keep off, in the plot's pixels.
        let mut plates = Vec::new();
        if let Some((groups, territories)) = self.hues.groups().zip(territories) {
            plot.extend(
                TerritoryMarks { groups, style, height: grid.size()[1], unit }.of(&territories),
            );
            plates.extend(territories.labels.iter().map(|label| label.plate));
        }
        plot.extend(HighlightMarks { diagram, grid, style, unit }.of(&self.decorations.highlights));
        let has_bar = self.decorations.axes || self.decorations.legend;
        if let Some(bar) = projection.scale_bar(&layout.view).filter(|_| has_bar) {
            let (marks, plate) = scale_bar::marks(&bar, grid, style.theme, unit);
            plot.extend(marks);
            plates.push(plate);
        }
        plot.extend(coarse.iter().flat_map(|coarse| self.labels(coarse, grid, &plates)));
        Ok(Page {
            size: self.size,
            title: self.decorations.title.clone(),
            description: caption::engine_note(diagram, style),
            background: (!self.decorations.transparent).then(|| style.theme.paper()),
            plot: Some(Plot { origin: layout.plot_origin, size: layout.plot_size, marks: plot }),
            marks: layout.decorate(self, &legend),
        })
    }

    /// What the labels and the exact diagram's colours are taken from, if there are any.
    fn coarse_picture(&self, grid: &Grid, job: &Job) -> Result<Option<Picture>, Error> {
        let is_exact = has_exact_fills(&self.style);
        let source = PictureSource {
            diagram: self.diagram,
            colours: &ClusterColours::new(self.diagram.sites()),
            projection: self.projection,
            mode: SampleMode::of(Layer::Cluster, is_exact, None),
            keeps_tiles: false,
        };
        let spacing = (labels::SPACING * f64::from(self.size.unit)).max(1.0);
        let size = grid.size().map(|side| (f64::from(side) / spacing).ceil() as u32);
        (is_exact || SceneLabels::are_wanted(self.diagram, &self.style))
            .then(|| Picture::new(source, Grid::new(grid.bounds(), size), job.step(0.0)))
            .transpose()
    }

    fn labels(&self, coarse: &Picture, grid: &Grid, plates: &[Bounds<2>]) -> Vec<Mark> {
        let (style, unit) = (&self.style, self.size.unit);
        let labels = SceneLabels {
            diagram: self.diagram,
            picture: coarse,
            names: self.names,
            style,
            unit: unit * coarse.grid.size()[0] as f32 / grid.size()[0] as f32,
        };
        let world =
            |pixel: [f64; 2]| [0, 1].map(|a| grid.bounds().min[a] + pixel[a] * grid.step()[a]);
        let avoid: Vec<_> =
            plates.iter().map(|it| Bounds::new(world(it.min), world(it.max))).collect();
        let mark = |PlacedLabel { text, centre, size, is_point }: PlacedLabel| {
            let [x, y] = grid.pixel_from_world(centre).map(|along| along as f32);
            let text = Text::centred(
                &text,
                [x, grid.size()[1] as f32 - y],
                size * unit,
                style.theme.ink(),
            );
            // A set lies on one colour, which on a white page is always light enough.
            let needs_halo =
                is_point || style.theme == Theme::Dark || style.exact && style.cells_over_exact;
            let halo = needs_halo.then(|| with_alpha(style.theme.paper(), 0.75));
            Mark::Text(Text { halo, ..text })
        };
        labels.place(&avoid).into_iter().map(mark).collect()
    }
}
