//! The plot's colours, from the diagram's cells.

use super::cell_paths::CellPaths;
use super::{DiagramFigure, Fills};
use crate::Error;
use crate::diagram::Grid;
use crate::job::JobStep;
use crate::render::colour::mixed;
use crate::render::page::Mark;
use crate::render::shading::{filled, positions};
use crate::render::{
    ClusterColours, ColouredGroups, Emphasis, Image, Picture, PictureSource, Raster, Territories,
    TerritorySamples,
};
use crate::scene::Style;
use std::sync::Arc;

/// Larger images are sampled a strip at a time, which bounds the memory for patches.
const PIXELS_PER_STRIP: u32 = 1 << 22;

impl DiagramFigure<'_> {
    pub(super) fn cell_fills(
        &self,
        grid: &Grid,
        as_paths: bool,
        JobStep { job, share }: JobStep<'_>,
    ) -> Result<Fills, Error> {
        let (diagram, style, line_width) = (self.diagram, self.style, self.size.line_width());
        let source = PictureSource {
            diagram,
            colours: &ClusterColours::new(diagram.sites()),
            projection: self.projection,
            mode: self.sample_mode(),
            keeps_corners: false,
        };
        let [width, height] = grid.size();
        let rows = (PIXELS_PER_STRIP / width).max(1);
        // All the strips need one scale of colours, so it comes from a coarse look at the whole.
        let mut whole = None;
        if rows < height {
            // Neighbouring clusters show only in a fine look, which among few points is cheap.
            let coarseness =
                if self.detail.share > 0.0 { 2 * height.div_ceil(rows).isqrt() } else { 8 };
            let coarse =
                Grid::new(grid.bounds(), grid.size().map(|side| side.div_ceil(coarseness)));
            let picture = Picture::new(source, coarse, job.step(0.0))?;
            whole = Some(self.colouring(style, &picture));
        }
        let mut image = Image::filled(grid.size(), style.theme.paper());
        let mut paths = as_paths.then(|| CellPaths::new(grid));
        // Among many points, most pixels have a cluster of their own, which only an image can hold.
        let is_all_paths = self.detail.share == 1.0;
        let (mut needs_image, mut has_stripes) = (!as_paths, false);
        let groups = self.hues.groups().filter(|_| style.territories || self.decorations.plain);
        let mut territories = groups.map(|_| TerritorySamples::new(grid.size(), self.size.unit));
        for bottom in (0..height).step_by(rows as usize) {
            // Borders look at the rows below, so those are painted too, and then left off.
            let top = (bottom + rows).min(height);
            let rows_below = bottom.saturating_sub(line_width);
            let step = job.step(share * f64::from(top - bottom) / f64::from(height));
            let source = PictureSource { keeps_corners: as_paths, ..source };
            let picture = Picture::new(source, grid.strip(rows_below..top), step)?;
            let colouring = match whole.take() {
                Some(whole) => whole.with_picture(diagram, &picture),
                None => self.colouring(style, &picture),
            };
            let colouring = &*whole.insert(colouring);
            let emphasis = self.decorations.highlights.emphasis.as_ref();
            let raster = Raster { colouring, emphasis, line_width, rows_below };
            territories.iter_mut().for_each(|samples| raster.sample_territories(&picture, samples));
            let mut strip = match &mut paths {
                Some(paths) => {
                    paths.add(&picture, &raster, bottom..top, is_all_paths);
                    // The image lies under the paths, and shows only where there are no cells.
                    let mut plain = colouring.clone();
                    plain.style = Style { hatching: style.hatching, ..style.without_lines() };
                    Raster { colouring: &plain, ..raster }.paint(&picture)
                }
                None => raster.paint(&picture),
            };
            strip.pixels.truncate(width as usize * (top - bottom) as usize);
            image.paste(&strip, [0, height - top]);
            needs_image |=
                !is_all_paths && picture.counts().fine_pixels > 0 || diagram.sites().is_none();
            has_stripes |= colouring.has_stripes(&picture);
        }
        let mut marks = Vec::from_iter(needs_image.then_some(Mark::Image(image)));
        marks.extend(paths.iter().flat_map(|paths| paths.marks(style.theme, line_width as f32)));
        let trace = |(groups, samples): (&Arc<ColouredGroups>, TerritorySamples)| {
            samples.within(self.underlay(None, grid).boundary_loops()).trace(
                groups,
                grid,
                self.projection,
            )
        };
        let mut territories = groups.zip(territories).map(trace);
        if let Some((groups, traced)) = groups.zip(territories.as_mut())
            && self.decorations.plain
            && !traced.outlines.is_empty()
        {
            traced.remove_overlaps();
            marks = vec![self.ground(grid)];
            marks.extend(
                self.flat_fills(groups, traced, grid).filter(|_| self.hot_spots().is_none()),
            );
        }
        Ok(Fills {
            marks,
            legend: whole.expect("a plot has at least one strip").legend(has_stripes),
            territories: territories.filter(|_| style.territories),
        })
    }

    /// Each territory in one pale colour, up to its smooth outline.
    fn flat_fills(
        &self,
        groups: &ColouredGroups,
        traced: &Territories,
        grid: &Grid,
    ) -> impl Iterator<Item = Mark> {
        let lit = self.decorations.highlights.emphasis.as_ref().and_then(Emphasis::territory);
        // Coloured dots need a paler ground to show on.
        let paleness = if self.data.dots.is_some() { 0.65 } else { 0.42 };
        let shown = traced.outlines.iter().enumerate().filter(|(_, loops)| !loops.is_empty());
        shown.map(move |(group, loops)| {
            let paleness = if lit.is_some_and(|lit| lit != group) { 0.85 } else { paleness };
            let colour =
                mixed(groups.swatch(group, &self.style), self.style.theme.paper(), paleness);
            filled(&positions(loops, grid), colour)
        })
    }
}
