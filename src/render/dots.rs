//! The points, as dots whose size shows their weight. They shrink and fade as they get crowded,
//! so that the cells show through.

use super::colour::Rgba;
use super::page::{Disc, Mark};
use crate::diagram::{Grid, Sites, WeightedPoint};
use crate::geometry::{Bounds, Point};
use crate::scene::Style;

/// Smaller dots get no rim, which would be all that showed.
const MIN_RIMMED: f32 = 1.9;
/// In pixels. A smaller dot is drawn at this radius, and keeps its area by being fainter.
const MIN_RADIUS: f32 = 0.6;
/// In units. Coloured dots are enlarged, but to no more than this.
const MAX_ENLARGED: f32 = 2.6;
/// Up to this many dots are never faded.
const FEW: usize = 100;
/// Crowding is measured over squares with this side, in units.
const BIN: f32 = 8.0;
/// However crowded they are, dots hide no more than this share of what is under them.
const MAX_COVER: f32 = 0.3;

/// How the points of one set are drawn, in pixels.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Dots {
    /// Of a point of the mean weight.
    radius: f32,
    /// Where they are not crowded.
    opacity: f32,
    mean_weight: f64,
    unit: f32,
    fill: Rgba,
    paper: Rgba,
    /// The rim's colour and width.
    rim: Option<(Rgba, f32)>,
}

impl Dots {
    /// `shown` points are in view. `unit` is the size of a screen point in pixels.
    pub(super) fn new(shown: usize, mean_weight: f64, style: &Style, unit: f32) -> Self {
        // Chosen by eye: a radius of 4 units for a handful, 1.4 for a thousand and 0.2 for a million.
        let crowd = (shown as f32 / FEW as f32).max(1.0);
        let radius = 6.2 * (shown.max(6) as f32).powf(-0.2) * crowd.powf(-0.06);
        let opacity = (1.0 - 0.09 * crowd.ln()).max(0.4);
        let (mut fill, mut rim) = (style.theme.ink(), style.theme.paper());
        if style.layer.has_scale() {
            (fill, rim) = ([20, 20, 26, 255], [255; 4]);
        }
        let paper = rim;
        let rim = (radius >= MIN_RIMMED).then_some((rim, unit * (0.25 * radius).min(1.0)));
        Self { radius: radius * unit, opacity, mean_weight, unit, fill, paper, rim }
    }

    /// For the sites in `grid`, with their discs.
    pub fn of_sites(
        sites: Option<&Sites>,
        grid: &Grid,
        style: &Style,
        unit: f32,
    ) -> (Self, Vec<Disc>) {
        let points = || sites.into_iter().flat_map(|all| all.ids().map(|site| all.get(site)));
        Self::of_points(points, grid, style, unit)
    }

    /// As [`Self::of_sites`], for points that have no trees yet.
    pub fn of_points<I: Iterator<Item = WeightedPoint>>(
        points: impl Fn() -> I,
        grid: &Grid,
        style: &Style,
        unit: f32,
    ) -> (Self, Vec<Disc>) {
        let dots = Self::sized(points(), 1, grid, style, unit);
        let size = grid.size().map(f64::from);
        let shown = (points().filter(|point| style.points && is_shown(point.position, grid)))
            .map(|point| (grid.pixel_from_world(point.position), point.weight))
            .map(|([x, y], weight)| ([x as f32, (size[1] - y) as f32], weight));
        (dots, dots.discs(shown, grid.size()))
    }

    /// From a sample in which each point stands for `stride` of them.
    pub fn sized(
        sample: impl Iterator<Item = WeightedPoint>,
        stride: usize,
        grid: &Grid,
        style: &Style,
        unit: f32,
    ) -> Self {
        let (mut count, mut shown, mut weight) = (0.0, 0, 0.0);
        for point in sample {
            (count, weight) = (count + 1.0, weight + point.weight);
            shown += usize::from(is_shown(point.position, grid));
        }
        Self::new(stride * shown, weight / count, style, unit)
    }

    /// Area follows weight, within limits that keep every dot seen and none huge.
    pub fn radius(&self, weight: f64) -> f32 {
        self.radius * ((weight / self.mean_weight).sqrt() as f32).clamp(0.5, 3.5)
    }

    /// The discs for some centres and weights in a plot of this size.
    pub(super) fn discs(
        &self,
        points: impl Iterator<Item = ([f32; 2], f64)>,
        size: [u32; 2],
    ) -> Vec<Disc> {
        let mut discs: Vec<Disc> = Vec::new();
        // Faint dots in one pixel become one. That keeps files small, and no dot too faint to paint.
        let mut disc_at: Vec<u32> = Vec::new();
        for (centre, weight) in points {
            let radius = self.radius(weight);
            let opacity = self.opacity * (radius / MIN_RADIUS).min(1.0).powi(2);
            if radius < MIN_RADIUS {
                disc_at.resize(size[0] as usize * size[1] as usize, u32::MAX);
                let [column, row] = [0, 1].map(|axis| (centre[axis] as u32).min(size[axis] - 1));
                let index = &mut disc_at[(row * size[0] + column) as usize];
                if let Some(disc) = discs.get_mut(*index as usize) {
                    disc.opacity += opacity;
                    continue;
                }
                *index = discs.len() as u32;
            }
            discs.push(Disc { centre, radius: radius.max(MIN_RADIUS), opacity });
        }
        if discs.len() > FEW {
            self.fade_crowds(&mut discs, size);
        }
        discs.iter_mut().for_each(|disc| disc.opacity = disc.opacity.min(1.0));
        discs
    }

    fn fade_crowds(&self, discs: &mut [Disc], size: [u32; 2]) {
        let side = BIN * self.unit;
        let [columns, rows] = size.map(|pixels| (pixels as f32 / side) as usize + 2);
        // Each disc is shared among the four bins round it, so that no edges of bins show.
        let bins = |disc: &Disc| {
            let [x, y] = disc.centre.map(|along| along / side);
            let first = (y as usize).min(rows - 2) * columns + (x as usize).min(columns - 2);
            let [right, down] = [x.fract(), y.fract()];
            [
                (first, (1.0 - right) * (1.0 - down)),
                (first + 1, right * (1.0 - down)),
                (first + columns, (1.0 - right) * down),
                (first + columns + 1, right * down),
            ]
        };
        let mut cover = vec![0.0f32; columns * rows];
        for disc in discs.iter() {
            let own = disc.opacity * std::f32::consts::PI * (disc.radius / side).powi(2);
            bins(disc).into_iter().for_each(|(bin, share)| cover[bin] += share * own);
        }
        for disc in discs {
            let crowding: f32 = bins(disc).into_iter().map(|(bin, share)| share * cover[bin]).sum();
            // Sparse dots are left as they are, and denser ones always look darker.
            disc.opacity /= (crowding / MAX_COVER).hypot(1.0);
        }
    }

    /// Layers of points, each with its colour, from the bottom up. A colour needs a larger dot than
    /// ink does, and no fading.
    pub fn in_colours<'a>(
        &self,
        layers: impl Iterator<Item = (&'a [WeightedPoint], Rgba)>,
        grid: &Grid,
    ) -> Vec<Mark> {
        let radius = self.radius.max((1.8 * self.radius).min(MAX_ENLARGED * self.unit));
        let (enlarged, [width, height]) = (Self { radius, ..*self }, grid.size());
        let rim = (radius >= MIN_RIMMED * self.unit).then_some(0.5 * self.unit);
        // Of a layer's small dots in one pixel, one is enough.
        let mut last_layer = vec![usize::MAX; width as usize * height as usize];
        let mut marks = Vec::new();
        for (layer, (points, colour)) in layers.enumerate() {
            let disc = |point: &WeightedPoint| {
                let [x, y] = grid.pixel_from_world(point.position);
                let (centre, radius) =
                    ([x as f32, (f64::from(height) - y) as f32], enlarged.radius(point.weight));
                let pixel = (y as u32).min(height - 1) as usize * width as usize
                    + (x as u32).min(width - 1) as usize;
                let is_first = std::mem::replace(&mut last_layer[pixel], layer) != layer;
                (is_first || rim.is_some()).then_some(Disc {
                    centre,
                    radius: radius.max(MIN_RADIUS),
                    opacity: 1.0,
                })
            };
            let shown = points.iter().filter(|point| is_shown(point.position, grid));
            let discs: Vec<Disc> = shown.filter_map(disc).collect();
            let rim = rim.filter(|_| colour[3] == 255).map(|width| (self.paper, width));
            marks.extend(Self { fill: colour, rim, ..*self }.marks(discs));
        }
        marks
    }

    /// Rims go first, so that they never cut into a neighbouring dot.
    pub fn marks(&self, discs: Vec<Disc>) -> Vec<Mark> {
        let rims = self.rim.map(|(colour, width)| {
            let grown = |disc: &Disc| Disc { radius: disc.radius + width, ..*disc };
            Mark::Discs { discs: discs.iter().map(grown).collect(), colour }
        });
        rims.into_iter().chain([Mark::Discs { discs, colour: self.fill }]).collect()
    }
}

fn is_shown(position: Point<2>, grid: &Grid) -> bool {
    grid.bounds().touches(&Bounds::at(position))
}
