//! A finished figure: the diagram, with a title, axes, a legend and a caption if they are wanted.
//!
//! Every format draws the same list of marks. Only the diagram differs: pixels for PNG, and merged
//! paths for SVG and PDF.

mod backdrop;
mod bare;
mod cell_paths;
mod group_legend;
mod layout;
mod marks;
mod page;
mod page_size;
mod pdf;
mod pixel_borders;
mod png;
mod scale_bar;
mod svg;
mod territory_marks;
mod text;

use super::{
    ClusterColours, Colouring, Dots, Hues, Image, Picture, PictureSource, Raster, SampleMode,
    TerritorySamples,
};
use crate::diagram::{Grid, Sites};
use crate::format::{counted, short, short_above};
use crate::geometry::Bounds;
use crate::job::Job;
use crate::scene::{Backdrop, Layer, Projection, Style};
use crate::{Diagram, Error};
pub(crate) use backdrop::BackdropView;
pub(crate) use bare::Figure;
use layout::Layout;
pub(crate) use marks::{Mark, Pen, Position, Segment, hatching, rectangle};
use page::Plot;
pub(crate) use page::{FigureFormat, Page};
pub(crate) use page_size::PageSize;
use std::sync::LazyLock;
pub(crate) use text::Text;

/// Larger images are sampled a strip at a time, which bounds the memory for patches.
const PIXELS_PER_STRIP: u32 = 1 << 22;

#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Decorations {
    /// Empty for none.
    pub title: String,
    pub axes: bool,
    pub legend: bool,
    pub caption: bool,
    /// Leaves the margins see-through.
    pub transparent: bool,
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

/// A diagram's parameters, in a line.
pub(crate) fn describe(diagram: &Diagram) -> String {
    let (settings, about) = (diagram.settings(), diagram.settings().model.about());
    let mut parts = vec![format!("{} model", about.title)];
    parts.extend(about.uses_exponent.then(|| format!("t = {}", short(settings.exponent))));
    parts.extend(settings.min_weight.map(|least| format!("least weight {}", short(least))));
    parts.push(format!("{} engine", settings.engine.name()));
    parts.extend(diagram.beta().map(|beta| format!("β = {}", short(beta))));
    parts.push(
        diagram
            .proved_epsilon()
            .map_or("no ε proved".into(), |e| format!("ε = {}", short_above(e))),
    );
    parts.push(counted(diagram.sites().map_or(0, Sites::point_count), "point"));
    parts.join(", ")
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

    /// Says that another engine than the diagram's paints part of the figure, if one does.
    pub fn engine_note(&self) -> Option<&'static str> {
        let note = match self.style.layer {
            Layer::Influence => "The certified engine painted this layer",
            Layer::Type | Layer::Depth => {
                "Grey: not known, as the paper's cells are finer than a pixel and the certified engine painted there"
            }
            _ => {
                "Where the paper's cells are finer than a pixel, the certified engine painted, and the type is not known"
            }
        };
        SampleMode::of(self.style.layer, false, None).uses_fallback(self.diagram).then_some(note)
    }

    /// A page for PNG has the diagram as pixels, and any other has it as paths.
    pub fn page(&self, format: FigureFormat, job: &Job) -> Result<Page, Error> {
        self.size.check()?;
        let as_paths = format != FigureFormat::Png;
        let layout = Layout::new(self)?;
        let view = layout.view;
        let grid = Grid::new(view, layout.plot_size);
        let Painted {
            mut image,
            colouring,
            tiles,
            borders,
            is_all_cells,
            has_stripes,
            territories,
        } = self.paint(&grid, &layout, as_paths, job)?;
        let dots = self
            .diagram
            .sites()
            .map(|sites| Dots::of_sites(sites, &grid, &self.style, layout.unit));
        let backdrop = self.backdrop.and_then(|backdrop| {
            let (content, opacity) = (backdrop.content.as_deref()?, backdrop.opacity);
            Some(
                BackdropView {
                    content,
                    opacity,
                    projection: self.projection,
                    grid: &grid,
                    theme: self.style.theme,
                    unit: layout.unit,
                }
                .mark(),
            )
        });
        let mut plot = Vec::new();
        if as_paths {
            plot.extend((!is_all_cells).then_some(Mark::Image(image)));
            let shapes =
                cell_paths::CellShapes { tiles, borders: (!is_all_cells).then_some(borders) };
            plot.extend(cell_paths::marks(shapes, &grid, &colouring, layout.line_width()));
            plot.extend(backdrop);
            plot.extend(dots.into_iter().flat_map(|(dots, discs)| marks::dots(&dots, &discs)));
        } else {
            png::draw_marks(backdrop.as_slice(), &mut image);
            dots.inspect(|(dots, discs)| dots.paint(discs, &mut image));
            plot.push(Mark::Image(image));
        }
        if let Some((groups, samples)) = self.hues.groups().zip(territories) {
            let (height, unit) = (layout.plot_size[1], layout.unit);
            let marks =
                territory_marks::TerritoryMarks { groups, style: &self.style, height, unit };
            plot.extend(marks.of(&samples.trace(groups, &grid, self.projection)));
        }
        if let Some(bar) = self
            .projection
            .scale_bar(&view)
            .filter(|_| self.decorations.axes || self.decorations.legend)
        {
            plot.extend(scale_bar::marks(&bar, &grid, self.style.theme, layout.unit));
        }
        Ok(Page {
            size: self.size,
            title: self.decorations.title.clone(),
            description: self.engine_note(),
            background: (!self.decorations.transparent).then(|| self.style.theme.paper()),
            plot: Some(Plot { origin: layout.plot_origin, size: layout.plot_size, marks: plot }),
            marks: layout.decorate(self, &view, &colouring.legend(has_stripes)),
        })
    }

    fn paint(
        &self,
        grid: &Grid,
        layout: &Layout,
        as_paths: bool,
        job: &Job,
    ) -> Result<Painted, Error> {
        let colours = &ClusterColours::new(self.diagram.sites());
        let mode = SampleMode::of(self.style.layer, false, None);
        let source = PictureSource {
            diagram: self.diagram,
            colours,
            projection: self.projection,
            mode,
            keeps_tiles: false,
        };
        let [width, height] = grid.size();
        let rows = (PIXELS_PER_STRIP / width).max(1);
        // All the strips need one scale of colours, so it comes from a coarse look at the whole.
        let mut colouring = None;
        if rows < height {
            let picture = Picture::new(
                source,
                Grid::new(grid.bounds(), grid.size().map(|side| side.div_ceil(8))),
                job.step(0.0),
            )?;
            colouring = Some(Colouring::new(self.style, self.hues.clone(), self.diagram, &picture));
        }
        let mut image = Image::filled(grid.size(), self.style.theme.paper());
        let (mut tiles, mut is_all_cells, line_width) = (Vec::new(), true, layout.line_width());
        let (mut borders, mut has_stripes) = (Vec::new(), false);
        let has_territories = self.style.territories && self.hues.groups().is_some();
        let mut territories =
            has_territories.then(|| TerritorySamples::new(grid.size(), layout.unit));
        for bottom in (0..height).step_by(rows as usize) {
            // Borders look at the rows below, so those are painted too, and then left off.
            let (top, rows_below) =
                ((bottom + rows).min(height), bottom.saturating_sub(line_width));
            let share = f64::from(top - bottom) / f64::from(height);
            let mut picture = Picture::new(
                PictureSource { keeps_tiles: as_paths, ..source },
                grid.strip(rows_below..top),
                job.step(share),
            )?;
            let mut colouring = match &colouring {
                Some(whole) => whole.with_picture(self.diagram, &picture),
                None => colouring
                    .insert(Colouring::new(self.style, self.hues.clone(), self.diagram, &picture))
                    .clone(),
            };
            picture.tiles.iter_mut().for_each(|tile| tile.colour = colouring.colour(&tile.patch));
            if as_paths {
                // The image lies under the paths, and shows only where cells are finer than a pixel.
                colouring.style = Style { outlines: false, borders: false, ..self.style };
            }
            if as_paths && self.style.borders {
                let overlap = 0.5 * cell_paths::BORDER_WIDTH * line_width as f32;
                borders.extend(pixel_borders::trace(
                    &picture,
                    height - top,
                    bottom - rows_below,
                    overlap,
                ));
            }
            let raster = Raster { colouring: &colouring, emphasis: None, line_width, rows_below };
            territories.iter_mut().for_each(|samples| raster.sample_territories(&picture, samples));
            let mut strip = raster.paint(&picture);
            strip.pixels.truncate(width as usize * (top - bottom) as usize);
            image.paste(&strip, [0, height - top]);
            is_all_cells &= picture.counts().1 == 0;
            has_stripes |= colouring.has_stripes(&picture);
            tiles.append(&mut picture.tiles);
        }
        let colouring = colouring.expect("a plot has at least one strip");
        Ok(Painted { image, colouring, tiles, borders, is_all_cells, has_stripes, territories })
    }
}

struct Painted {
    image: Image,
    colouring: Colouring,
    tiles: Vec<super::picture::Tile>,
    /// Traced between pixels, for paths.
    borders: Vec<Vec<Position>>,
    /// No pixel is finer than a cell, so paths alone can draw it.
    is_all_cells: bool,
    has_stripes: bool,
    territories: Option<TerritorySamples>,
}
