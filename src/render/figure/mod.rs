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
mod group_legend;
mod highlights;
mod label_marks;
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

use super::{Dots, Hues, Legend, Territories, has_exact_fills};
use crate::diagram::Grid;
use crate::geometry::Bounds;
use crate::job::Job;
use crate::scene::{Backdrop, Projection, Style};
use crate::{Diagram, Error};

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
        plot.extend(HighlightMarks { diagram, grid, style, unit }.of(&self.decorations.highlights));
        let mut plates = Vec::new();
        if let Some((groups, territories)) = self.hues.groups().zip(territories) {
            plot.extend(
                TerritoryMarks { groups, style, height: grid.size()[1], unit }.of(&territories),
            );
            plates.extend(territories.labels.iter().map(|label| label.plate));
        }
        let has_bar = self.decorations.axes || self.decorations.legend;
        if let Some(bar) = projection.scale_bar(&layout.view).filter(|_| has_bar) {
            let (marks, plate) = scale_bar::marks(&bar, grid, style.theme, unit);
            plot.extend(marks);
            plates.push(plate);
        }
        plot.extend(coarse.iter().flat_map(|coarse| self.label_marks(coarse, grid, &plates)));
        Ok(Page {
            size: self.size,
            title: self.decorations.title.clone(),
            description: caption::engine_note(diagram, style),
            background: (!self.decorations.transparent).then(|| style.theme.paper()),
            plot: Some(Plot { origin: layout.plot_origin, size: layout.plot_size, marks: plot }),
            marks: layout.decorate(self, &legend),
        })
    }
}
