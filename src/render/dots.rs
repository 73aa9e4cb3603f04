//! The points, as dots whose size shows their weight.

use super::Image;
use super::colour::{Rgba, mixed};
use crate::diagram::{Grid, Sites};
use crate::geometry::Point;
use crate::scene::{Layer, Style};

/// Smaller dots get no rim, which would be all that showed.
const MIN_RIMMED: f32 = 1.5;

/// How the points of one set are drawn, in pixels.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Dots {
    /// Of a point of the mean weight.
    radius: f32,
    mean_weight: f64,
    pub fill: Rgba,
    /// The rim's colour and width.
    pub rim: Option<(Rgba, f32)>,
}

impl Dots {
    /// `shown` points are in view. `unit` is the size of a screen point in pixels.
    pub fn new(shown: usize, mean_weight: f64, style: &Style, unit: f32) -> Self {
        let radius = (6.2 * (shown.max(6) as f32).powf(-0.2)).max(0.3)
            * if shown > 20_000 { 0.6 } else { 1.0 };
        let (mut fill, mut rim) = (style.theme.ink(), style.theme.paper());
        if !matches!(style.layer, Layer::Cluster | Layer::Type) {
            (fill, rim) = ([20, 20, 26, 255], [255; 4]);
        }
        let rim = (radius >= MIN_RIMMED).then_some((rim, unit * (0.25 * radius).min(1.0)));
        Self { radius: radius * unit, mean_weight, fill, rim }
    }

    /// Area follows weight, within limits that keep every dot seen and none huge.
    pub fn radius(&self, weight: f64) -> f32 {
        self.radius * ((weight / self.mean_weight).sqrt() as f32).clamp(0.5, 3.5)
    }

    /// The dots for the points in `grid`, each with its centre, from the top left, and radius.
    pub fn lay_out(
        sites: &Sites,
        grid: &Grid,
        style: &Style,
        unit: f32,
    ) -> (Self, Vec<([f32; 2], f32)>) {
        let size = grid.size().map(f64::from);
        let is_inside = |at: &Point<2>| (0..2).all(|axis| (0.0..=size[axis]).contains(&at[axis]));
        let placed = || {
            sites
                .ids()
                .map(|site| sites.get(site))
                .map(|at| (grid.pixel_from_world(at.position), at.weight))
        };
        let shown = placed().filter(|(at, _)| is_inside(at)).count();
        let dots = Self::new(shown, sites.total_weight() / sites.len() as f64, style, unit);
        let discs = (placed().filter(|(at, _)| style.points && is_inside(at)))
            .map(|([x, y], weight)| ([x as f32, (size[1] - y) as f32], dots.radius(weight)));
        (dots, discs.collect())
    }

    /// Rims go first, so that a crowd of dots reads as one dark mass.
    pub fn paint(&self, discs: &[([f32; 2], f32)], image: &mut Image) {
        for (colour, extra) in self.rim.into_iter().chain([(self.fill, 0.0)]) {
            for &(centre, radius) in discs {
                paint_disc(image, centre, radius + extra, colour);
            }
        }
    }
}

fn paint_disc(image: &mut Image, [x, y]: [f32; 2], radius: f32, colour: Rgba) {
    // A dot under a pixel wide keeps its area by being fainter.
    let (reach, opacity) = (radius.max(0.6) + 0.5, (radius / 0.6).min(1.0).powi(2));
    let span = |centre: f32, size: u32| {
        (centre - reach + 0.5) as u32..((centre + reach + 0.5) as u32).min(size)
    };
    for row in span(y, image.size[1]) {
        for column in span(x, image.size[0]) {
            let (across, down) = (column as f32 + 0.5 - x, row as f32 + 0.5 - y);
            let cover = (reach - (across * across + down * down).sqrt()).clamp(0.0, 1.0);
            let pixel = &mut image.pixels[row as usize * image.size[0] as usize + column as usize];
            *pixel = mixed(*pixel, colour, cover * opacity);
        }
    }
}
