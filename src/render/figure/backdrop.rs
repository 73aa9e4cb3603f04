//! A backdrop in one view: its shapes as paths, or its image resampled.

use crate::diagram::Grid;
use crate::geometry::{Bounds, Point, clipped_to_box};
use crate::render::colour::with_alpha;
use crate::render::page::{Mark, Pen, Position, draw_alone, open_lines, segments_of};
use crate::render::{Image, Rgba};
use crate::scene::{BackdropContent, BackdropPaths, PlacedImage, Projection, Theme};
use rayon::prelude::*;

/// Paths are cut this many pixels outside the plot, where the cut does not show.
const MARGIN: f64 = 8.0;
/// Vertices nearer than this many pixels to the last one are dropped.
const MIN_STEP: f32 = 0.35;
/// Polygons are tinted just enough to tell land from sea.
const FILL_OPACITY: f32 = 0.13;
/// A pixel is the mean of up to this many samples each way, so that a large image does not alias.
const MAX_SAMPLES: f64 = 4.0;

pub(crate) struct BackdropView<'a> {
    pub content: &'a BackdropContent,
    pub opacity: f32,
    pub projection: &'a Projection,
    pub grid: &'a Grid,
    pub theme: Theme,
    /// The size of a screen point in pixels.
    pub unit: f32,
}

impl BackdropView<'_> {
    pub(super) fn marks(&self) -> Vec<Mark> {
        match self.content {
            BackdropContent::Paths(shapes) => self.paths(shapes),
            BackdropContent::Image(image) => vec![Mark::Image(self.resampled(image))],
        }
    }

    /// On a see-through ground.
    pub fn image(&self) -> Image {
        match self.content {
            BackdropContent::Paths(shapes) => draw_alone(&self.paths(shapes), self.grid.size()),
            BackdropContent::Image(image) => self.resampled(image),
        }
    }

    fn paths(&self, shapes: &BackdropPaths) -> Vec<Mark> {
        let size = self.grid.size().map(f64::from);
        let window = Bounds::new([-MARGIN; 2], size.map(|side| side + MARGIN));
        let in_view = |paths: &[Vec<Point<2>>], is_ring: bool| -> Vec<Vec<Position>> {
            let copies = paths
                .par_iter()
                .flat_map_iter(|path| self.projection.turns().iter().map(move |turn| (path, turn)));
            let placed = copies.filter_map(|(path, turn)| {
                let pixel = |[x, y]: Point<2>| {
                    self.grid.pixel_from_world(self.projection.world_from_unwrapped([x + turn, y]))
                };
                let bounds = Bounds::of(path.iter().copied());
                Bounds::of([bounds.min, bounds.max].map(pixel)).touches(&window).then(|| {
                    let mut path =
                        clipped_to_box(path.iter().copied().map(pixel).collect(), &window, is_ring);
                    path.extend(path.first().copied().filter(|_| is_ring));
                    thinned(path.into_iter().map(|[x, y]| [x as f32, (size[1] - y) as f32]))
                })
            });
            placed.filter(|path| path.len() > 1).collect()
        };
        let mut areas = in_view(&shapes.rings, true);
        let lines = [in_view(&shapes.lines, false), areas.clone()].concat();
        areas.retain(|ring| ring.len() > 3);
        let ink = |opacity: f32| with_alpha(self.theme.ink(), opacity * self.opacity);
        let pen = Some(Pen { colour: ink(1.0), width: 0.7 * self.unit });
        let fill = Some(ink(FILL_OPACITY));
        vec![
            Mark::Path { segments: segments_of(&areas).collect(), fill, pen: None },
            Mark::Path { segments: open_lines(&lines), fill: None, pen },
        ]
    }

    fn resampled(&self, image: &PlacedImage) -> Image {
        let (view, size) = (self.grid.bounds(), self.grid.size());
        let source = |[x, y]: Point<2>, turn: f64| {
            let world =
                [view.min[0] + x * self.grid.step()[0], view.max[1] - y * self.grid.step()[1]];
            let [x, y] = self.projection.unwrapped_from_world(world);
            image.pixel_from_user([x + turn, y])
        };
        let shrinking = crate::geometry::distance(source([0.0; 2], 0.0), source([1.0, 0.0], 0.0));
        let samples = shrinking.ceil().clamp(1.0, MAX_SAMPLES) as u32;
        let inside = Bounds::new([0.0; 2], image.size.map(f64::from));
        let colour_at = |at: Point<2>| -> Option<Rgba> {
            let [x, y] = self
                .projection
                .turns()
                .iter()
                .map(|&turn| source(at, turn))
                .find(|&pixel| inside.contains(pixel))?;
            Some(image.pixels[y as usize * image.size[0] as usize + x as usize])
        };
        let mut result = Image::filled(size, [0; 4]);
        result.pixels.par_chunks_mut(size[0] as usize).enumerate().for_each(|(row, pixels)| {
            for (column, pixel) in pixels.iter_mut().enumerate() {
                let offset = |step: u32| (f64::from(step) + 0.5) / f64::from(samples);
                let sample = |index: u32| {
                    colour_at([
                        column as f64 + offset(index % samples),
                        row as f64 + offset(index / samples),
                    ])
                };
                let mut sums = [0u32; 4];
                for [red, green, blue, alpha] in
                    (0..samples * samples).filter_map(sample).map(|colour| colour.map(u32::from))
                {
                    sums = [
                        sums[0] + red * alpha,
                        sums[1] + green * alpha,
                        sums[2] + blue * alpha,
                        sums[3] + alpha,
                    ];
                }
                *pixel = sums.map(|sum| (sum / sums[3].max(1)) as u8);
                pixel[3] =
                    (self.opacity * sums[3] as f32 / (samples * samples) as f32).round() as u8;
            }
        });
        result
    }
}

fn thinned(path: impl Iterator<Item = Position>) -> Vec<Position> {
    let mut kept: Vec<Position> = path.collect();
    kept.dedup_by(|next, last| (next[0] - last[0]).hypot(next[1] - last[1]) < MIN_STEP);
    kept
}
