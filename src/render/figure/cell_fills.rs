//! The plot's colours, from the diagram's cells.

use super::layout::Layout;
use super::{DiagramFigure, Fills, Mark, Position, cell_paths, pixel_borders};
use crate::Error;
use crate::diagram::Grid;
use crate::job::JobStep;
use crate::render::picture::Tile;
use crate::render::{
    ClusterColours, Colouring, Image, Picture, PictureSource, Raster, SampleMode, TerritorySamples,
};
use crate::scene::Style;

/// Larger images are sampled a strip at a time, which bounds the memory for patches.
const PIXELS_PER_STRIP: u32 = 1 << 22;

impl DiagramFigure<'_> {
    pub(super) fn cell_fills(
        &self,
        grid: &Grid,
        layout: &Layout,
        as_paths: bool,
        step: JobStep<'_>,
    ) -> Result<Fills, Error> {
        let Painted { image, colouring, tiles, borders, is_all_cells, has_stripes, territories } =
            self.paint(grid, layout, as_paths, step)?;
        let mut marks = Vec::from_iter((!as_paths || !is_all_cells).then_some(Mark::Image(image)));
        if as_paths {
            let shapes =
                cell_paths::CellShapes { tiles, borders: (!is_all_cells).then_some(borders) };
            marks.extend(cell_paths::marks(shapes, grid, &colouring, layout.line_width()));
        }
        let territories = self.hues.groups().zip(territories);
        let territories = territories.map(|(groups, it)| it.trace(groups, grid, self.projection));
        Ok(Fills { marks, legend: colouring.legend(has_stripes), territories })
    }

    fn paint(
        &self,
        grid: &Grid,
        layout: &Layout,
        as_paths: bool,
        JobStep { job, share }: JobStep<'_>,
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
            let share = share * f64::from(top - bottom) / f64::from(height);
            let picture = Picture::new(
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
            let emphasis = self.decorations.highlights.emphasis.as_ref();
            let raster = Raster { colouring: &colouring, emphasis, line_width, rows_below };
            let coloured =
                |tile: &Tile| Tile { colour: raster.fill(&picture, &tile.patch), ..*tile };
            tiles.extend(picture.tiles.iter().map(coloured));
            territories.iter_mut().for_each(|samples| raster.sample_territories(&picture, samples));
            let mut strip = raster.paint(&picture);
            strip.pixels.truncate(width as usize * (top - bottom) as usize);
            image.paste(&strip, [0, height - top]);
            is_all_cells &= picture.counts().fine_pixels == 0;
            has_stripes |= colouring.has_stripes(&picture);
        }
        let colouring = colouring.expect("a plot has at least one strip");
        Ok(Painted { image, colouring, tiles, borders, is_all_cells, has_stripes, territories })
    }
}

struct Painted {
    image: Image,
    colouring: Colouring,
    tiles: Vec<Tile>,
    /// Traced between pixels, for paths.
    borders: Vec<Vec<Position>>,
    /// No pixel is finer than a cell, so paths alone can draw it.
    is_all_cells: bool,
    has_stripes: bool,
    territories: Option<TerritorySamples>,
}
