//! From the user's coordinates to the "world" ones that distances are measured in, and back.

use super::Dataset;
use crate::format::short;
use crate::geometry::{Bounds, Point};
use serde::{Deserialize, Serialize};

/// Past this, one axis all but decides every distance.
const LOPSIDED: f64 = 10.0;
/// East–west distances may be off by this factor before a warning is due.
const FAIR_STRETCH: f64 = 1.25;

/// How the axes are weighed against each other.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize, clap::ValueEnum)]
pub(crate) enum Scale {
    /// Geographic for longitude and latitude, and otherwise none
    #[default]
    Auto,
    /// A unit is the same length on every axis
    None,
    /// Longitude is shortened by the cosine of the middle latitude
    Geographic,
    /// Each axis is divided by its standard deviation
    Standard,
}

/// Scales each axis, so a box in one set of coordinates is a box in the other.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Projection {
    factors: [f64; 3],
    /// For points that straddle 180°: longitudes below this are moved one turn east.
    cut: Option<f64>,
    /// The points themselves lie on both sides of the cut, rather than being written past 180°.
    is_straddled: bool,
}

impl Projection {
    pub const IDENTITY: Self = Self { factors: [1.0; 3], cut: None, is_straddled: false };

    /// The projection for these points, and any advice about it.
    pub fn new(scale: Scale, points: &Dataset) -> (Self, Option<String>) {
        let bounds = Bounds::of(points.xy.iter().copied());
        match scale {
            _ if points.is_empty() => (Self::IDENTITY, None),
            Scale::Auto if points.geographic => Self::geographic(points, bounds),
            Scale::Geographic => Self::geographic(points, bounds),
            Scale::None => (Self::IDENTITY, None),
            Scale::Auto => {
                let [width, height] = bounds.extent();
                let ratio = (width / height).max(height / width);
                let advice = format!(
                    "one axis spans {} times the other; if their units differ, the standard \
                     scale evens them out",
                    short(ratio.round())
                );
                let is_lopsided = points.len() >= 10 && ratio > LOPSIDED && ratio.is_finite();
                (Self::IDENTITY, is_lopsided.then_some(advice))
            }
            Scale::Standard => {
                let column =
                    |axis: usize| (0..points.len()).map(move |row| points.position::<3>(row)[axis]);
                let factors = [0, 1, 2].map(|axis| 1.0 / deviation(column(axis)));
                (
                    Self {
                        factors: factors.map(|f| if f.is_finite() { f } else { 1.0 }),
                        ..Self::IDENTITY
                    },
                    None,
                )
            }
        }
    }

    fn geographic(points: &Dataset, bounds: Bounds<2>) -> (Self, Option<String>) {
        if !Bounds::new([-360.0, -90.0], [360.0, 90.0]).encloses(&bounds) {
            let advice = "x and y are not within ±360 and ±90, so they are not longitude and \
                          latitude; the geographic scale was not applied";
            return (Self::IDENTITY, Some(advice.into()));
        }
        let (south, north) = (bounds.min[1], bounds.max[1]);
        let shortening = |latitude: f64| latitude.to_radians().cos().max(0.01);
        let middle = shortening(0.5 * (south + north));
        let stretches = [south, north, 0f64.clamp(south, north)].map(|at| middle / shortening(at));
        let worst = stretches.into_iter().map(|s| s.max(1.0 / s)).fold(1.0, f64::max);
        let cut = widest_gap(points, bounds);
        let is_round_the_world = cut.is_none() && bounds.extent()[0] > 180.0;
        let advice = (worst > FAIR_STRETCH || is_round_the_world).then(|| {
            format!(
                "the points span {}° of longitude and {}° of latitude, too wide for one flat \
                 scale to be fair; project them first if distances matter",
                short(bounds.extent()[0].round()),
                short((north - south).round())
            )
        });
        // Among points written past 180°, a query point may still be given as a negative longitude.
        let is_past = bounds.min[0] >= 0.0 && bounds.max[0] > 180.0;
        let far_side = is_past.then(|| (bounds.centre()[0] - 180.0).min(0.0));
        (
            Self {
                factors: [middle, 1.0, 1.0],
                cut: cut.or(far_side),
                is_straddled: cut.is_some(),
            },
            advice,
        )
    }

    /// How far east a user's x is moved.
    pub fn turn_at(&self, x: f64) -> f64 {
        if self.cut.is_some_and(|cut| x < cut) { 360.0 } else { 0.0 }
    }

    pub fn world_from_user<const D: usize>(&self, mut point: Point<D>) -> Point<D> {
        point[0] += self.turn_at(point[0]);
        self.world_from_unwrapped(point)
    }

    /// "Unwrapped" coordinates are the user's, except that longitudes run on past the seam.
    pub fn world_from_unwrapped<const D: usize>(&self, point: Point<D>) -> Point<D> {
        std::array::from_fn(|axis| point[axis] * self.factors[axis])
    }

    pub fn unwrapped_from_world<const D: usize>(&self, point: Point<D>) -> Point<D> {
        std::array::from_fn(|axis| point[axis] / self.factors[axis])
    }

    pub fn unwrapped_box<const D: usize>(&self, bounds: &Bounds<D>) -> Bounds<D> {
        Bounds::new(self.unwrapped_from_world(bounds.min), self.unwrapped_from_world(bounds.max))
    }

    /// The unwrapped longitude past which the user's own start again: 180, or 360.
    pub fn seam(&self) -> Option<f64> {
        self.cut.filter(|_| self.is_straddled).map(|cut| if cut <= 90.0 { 180.0 } else { 360.0 })
    }

    pub fn wrapped(&self, x: f64) -> f64 {
        if self.seam().is_some_and(|seam| x > seam) { x - 360.0 } else { x }
    }

    pub fn user_from_world(&self, point: Point<2>) -> Point<2> {
        let [x, y] = self.unwrapped_from_world(point);
        [self.wrapped(x), y]
    }

    /// The parts of a view that lie west and east of the seam.
    pub fn sides_of_seam(&self, view: &Bounds<2>) -> Vec<SeamSide> {
        let seam =
            self.seam().map_or(f64::INFINITY, |seam| self.world_from_unwrapped([seam, 0.0])[0]);
        let side = |(west, east, turn): (f64, f64, f64)| {
            let world =
                view.overlap(&Bounds::new([west, f64::NEG_INFINITY], [east, f64::INFINITY]))?;
            Some(SeamSide { world, projection: *self, turn })
        };
        [(f64::NEG_INFINITY, seam, 0.0), (seam, f64::INFINITY, -360.0)]
            .into_iter()
            .filter_map(side)
            .collect()
    }

    /// A view that the user gave. Its east side may lie across the seam.
    pub fn world_view(&self, view: &Bounds<2>) -> Bounds<2> {
        let is_across = view.max[0] < view.min[0] && self.cut.is_some();
        let [west, east] =
            if is_across { [0.0, 360.0] } else { [self.turn_at(view.centre()[0]); 2] };
        let corners = [[view.min[0] + west, view.min[1]], [view.max[0] + east, view.max[1]]];
        let [min, max] = corners.map(|corner| self.world_from_unwrapped(corner));
        Bounds::new(min, max)
    }
}

/// A part of a view in which the user's longitudes run on without a jump.
pub(crate) struct SeamSide {
    pub world: Bounds<2>,
    projection: Projection,
    turn: f64,
}

impl SeamSide {
    pub fn user_from_world(&self, point: Point<2>) -> Point<2> {
        let [x, y] = self.projection.unwrapped_from_world(point);
        [x + self.turn, y]
    }
}

/// The middle of a gap of over 180° between longitudes: the points are nearer the other way round.
fn widest_gap(points: &Dataset, bounds: Bounds<2>) -> Option<f64> {
    let middle = bounds.centre()[0];
    let longitudes = || points.xy.iter().map(|point| point[0]);
    let west = longitudes().filter(|&x| x < middle).fold(f64::NEG_INFINITY, f64::max);
    let east = longitudes().filter(|&x| x >= middle).fold(f64::INFINITY, f64::min);
    (west.is_finite() && east - west > 180.0 && bounds.extent()[0] <= 360.0)
        .then_some(0.5 * (west + east))
}

fn deviation(values: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
    let (count, first) = (values.len() as f64, values.clone().next().unwrap_or(0.0));
    // Measured from a member, and in units of the range, so that nothing cancels or underflows.
    let range = values.clone().map(|value| (value - first).abs()).fold(0.0, f64::max);
    let shares = values.map(move |value| (value - first) / range);
    let mean = shares.clone().sum::<f64>() / count;
    range * (shares.map(|share| (share - mean).powi(2)).sum::<f64>() / count).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_earth(xy: &[[f64; 2]]) -> (Projection, Option<String>) {
        Projection::new(Scale::Auto, &Dataset { geographic: true, ..Dataset::plain(xy.to_vec()) })
    }

    #[test]
    fn longitude_shrinks_by_the_cosine_of_the_middle_latitude() {
        let (projection, advice) = on_earth(&[[10.0, 59.0], [12.0, 61.0]]);
        assert!((projection.world_from_user([10.0, 59.0])[0] - 5.0).abs() < 1e-12);
        assert_eq!(advice, None);
        assert!(on_earth(&[[10.0, -10.0], [12.0, 75.0]]).1.unwrap().contains("too wide"));
    }

    #[test]
    fn points_that_straddle_the_seam_stay_together() {
        for (west, east) in [(179.0, -179.0), (359.0, 1.0)] {
            let (projection, _) = on_earth(&[[west, 0.0], [east, 0.0]]);
            let [a, b] = [west, east].map(|x| projection.world_from_user([x, 0.0]));
            assert_eq!(b[0] - a[0], 2.0);
            assert_eq!([a, b].map(|point| projection.user_from_world(point)[0]), [west, east]);
            assert_eq!(
                projection.world_view(&Bounds::new([west, 0.0], [east, 1.0])).extent(),
                [2.0, 1.0]
            );
        }
    }

    #[test]
    fn a_negative_longitude_finds_points_written_past_the_seam() {
        let (projection, _) = on_earth(&[[170.0, 0.0], [188.0, 0.0]]);
        assert_eq!(projection.world_from_user([-178.0, 0.0]), [182.0, 0.0]);
        assert_eq!(projection.user_from_world([182.0, 0.0]), [182.0, 0.0]);
        let view = projection.world_view(&Bounds::new([170.0, 0.0], [-170.0, 1.0]));
        assert_eq!(view, Bounds::new([170.0, 0.0], [190.0, 1.0]));
    }

    #[test]
    fn the_standard_scale_evens_out_the_axes_and_auto_suggests_it() {
        let points =
            Dataset::plain((0..10).map(|i| [f64::from(i % 2), f64::from(i % 2) * 400.0]).collect());
        assert_eq!(
            Projection::new(Scale::Standard, &points).0.world_from_user([1.0, 400.0]),
            [2.0, 2.0]
        );
        assert!(Projection::new(Scale::Auto, &points).1.unwrap().contains("400 times"));
        let lone = Dataset::plain(vec![[3.0, 4.0]]);
        assert_eq!(Projection::new(Scale::Standard, &lone).0, Projection::IDENTITY);
    }
}
