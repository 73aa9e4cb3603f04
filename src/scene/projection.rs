//! From the user's coordinates to the "world" ones that distances are measured in, and back.

use super::Dataset;
use crate::crs::WEB_MERCATOR;
use crate::format::short;
use crate::geometry::{Bounds, Point};
use serde::{Deserialize, Serialize};

/// Past this, one axis all but decides every distance.
const LOPSIDED: f64 = 10.0;
/// East–west distances may be off by this factor before a warning is due.
const FAIR_STRETCH: f64 = 1.25;

/// Nearer a pole than this latitude, Mercator stretches distances over fifty times.
const MAX_MERCATOR_LATITUDE: f64 = 89.0;
/// A Mercator map ends here, where it is square, unless the points go farther.
const MERCATOR_EDGE: f64 = 85.051_128_779_806_6;

/// How the axes are weighed against each other.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize, clap::ValueEnum)]
pub(crate) enum Scale {
    /// Geographic for longitude and latitude, or Mercator if they span too much; otherwise none
    #[default]
    Auto,
    /// A unit is the same length on every axis
    None,
    /// Longitude is shortened by the cosine of the middle latitude
    Geographic,
    /// Latitude is stretched, so that circles stay round at every latitude
    Mercator,
    /// Each axis is divided by its standard deviation
    Standard,
}

/// What world coordinates are on the ground.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Ground {
    Unknown,
    Geographic,
    Mercator,
    /// The user's own coordinates are in Web Mercator.
    WebMercator,
    /// They are in another projected system, whose unit is this long.
    Grid {
        metres: f64,
    },
}

/// A part of the plane in which the user's longitudes run on without a jump.
pub(crate) struct SeamSide {
    /// In unwrapped coordinates.
    pub window: Bounds<2>,
    /// What is added to a longitude there as it is written.
    pub turn: f64,
}

/// Scales each axis by itself, so a box in one set of coordinates is a box in the other.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Projection {
    factors: [f64; 3],
    /// For points that straddle 180°: longitudes below this are moved one turn east.
    cut: Option<f64>,
    /// The points themselves lie on both sides of the cut, rather than being written past 180°.
    is_straddled: bool,
    pub(super) ground: Ground,
    pub(super) is_on_sky: bool,
    /// All that a map can show, in unwrapped coordinates, if the points are on the globe.
    globe: Option<Bounds<2>>,
}

impl Projection {
    pub const IDENTITY: Self = Self {
        factors: [1.0; 3],
        cut: None,
        is_straddled: false,
        ground: Ground::Unknown,
        globe: None,
        is_on_sky: false,
    };

    /// The projection for these points, and any advice about it.
    pub fn new(scale: Scale, points: &Dataset) -> (Self, Option<String>) {
        let bounds = Bounds::of(points.xy.iter().copied());
        let (mut projection, advice) = match scale {
            _ if points.is_empty() => return (Self::IDENTITY, None),
            Scale::Auto if points.geographic => Self::of_map(scale, points, bounds),
            Scale::Geographic | Scale::Mercator => Self::of_map(scale, points, bounds),
            Scale::None => (Self::of_plane(points), None),
            Scale::Auto => {
                let [width, height] = Bounds::of(points.bulk()).extent();
                let ratio = (width / height).max(height / width);
                let advice = format!(
                    "one axis spans {} times the other; if their units differ, the standard \
                     scale evens them out",
                    short(ratio.round())
                );
                let is_lopsided = points.len() >= 10 && ratio > LOPSIDED && ratio.is_finite();
                (Self::of_plane(points), is_lopsided.then_some(advice))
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
        };
        projection.is_on_sky = points.crs == Some(super::Crs::sky());
        if !projection.is_on_sky
            && (points.geographic || matches!(scale, Scale::Geographic | Scale::Mercator))
            && are_degrees(&bounds)
        {
            projection.globe = Some(projection.globe_round(&bounds));
        }
        (projection, advice)
    }

    /// Mirrored, if `is_downward`.
    pub fn with_y_downward(mut self, is_downward: bool) -> Self {
        self.factors[1] = self.factors[1].copysign(if is_downward { -1.0 } else { 1.0 });
        self
    }

    fn of_plane(points: &Dataset) -> Self {
        let ground = match points.crs.as_ref().filter(|_| !points.geographic) {
            Some(crs) if crs.epsg_code() == Some(WEB_MERCATOR) => Ground::WebMercator,
            crs => crs
                .and_then(|crs| crs.metres_per_unit())
                .map_or(Ground::Unknown, |metres| Ground::Grid { metres }),
        };
        Self { ground, ..Self::IDENTITY }
    }

    /// One turn of longitude that holds the points.
    fn globe_round(&self, points: &Bounds<2>) -> Bounds<2> {
        let is_usual = points.min[0] >= -180.0 && points.max[0] <= 180.0;
        let west = self.cut.unwrap_or(if is_usual { -180.0 } else { points.centre()[0] - 180.0 });
        let north = match self.ground {
            Ground::Mercator => MERCATOR_EDGE.max(latitude_reach(points) + 0.5),
            _ => 90.0,
        };
        let globe = Bounds::new([west, -north], [west + 360.0, north]);
        if self.is_straddled { globe } else { globe.union(points) }
    }

    /// All that a map can show, in world coordinates. `None` if this is no map.
    pub fn globe(&self) -> Option<Bounds<2>> {
        self.globe.map(|globe| self.world_box(&globe))
    }

    fn of_map(scale: Scale, points: &Dataset, bounds: Bounds<2>) -> (Self, Option<String>) {
        if !are_degrees(&bounds) {
            let advice = "x and y are not within ±360 and ±90, so they are not longitude and \
                          latitude; the geographic scale was not applied";
            return (Self::IDENTITY, Some(advice.into()));
        }
        let (south, north) = (bounds.min[1], bounds.max[1]);
        let cosine = |latitude: f64| latitude.to_radians().cos();
        let middle = cosine(0.5 * (south + north)).max(0.01);
        let stretches = [south, north, 0f64.clamp(south, north)].map(|at| middle / cosine(at));
        let worst = stretches.into_iter().map(|s| s.max(1.0 / s)).fold(1.0, f64::max);
        let cut = widest_gap(points, bounds);
        let is_round_the_world = cut.is_none() && bounds.extent()[0] > 180.0;
        let is_unfair = worst > FAIR_STRETCH || is_round_the_world;
        let is_polar = latitude_reach(&bounds) > MAX_MERCATOR_LATITUDE;
        let wants_mercator = scale == Scale::Mercator || scale == Scale::Auto && is_unfair;
        // Among points written past 180°, a query point may still be given as a negative longitude.
        let is_past = bounds.min[0] >= 0.0 && bounds.max[0] > 180.0;
        let far_side = is_past.then(|| (bounds.centre()[0] - 180.0).min(0.0));
        let flat = Self {
            factors: [middle, 1.0, 1.0],
            cut: cut.or(far_side),
            is_straddled: cut.is_some(),
            ground: Ground::Geographic,
            globe: None,
            is_on_sky: false,
        };
        let mercator = Self { factors: [1.0; 3], ground: Ground::Mercator, ..flat };
        let projection = if wants_mercator && !is_polar { mercator } else { flat };

        let longitudes =
            Bounds::of(points.xy.iter().map(|&[x, y]| [x + flat.turn_at(x), y])).extent()[0];
        let span = format!(
            "the points span {}° of longitude and {}° of latitude",
            short(longitudes.round()),
            short((north - south).round())
        );
        // Round a pole a parallel bends through this angle, and the short way cuts across the bend.
        let bend = longitudes.to_radians() * 0f64.clamp(south, north).to_radians().sin().abs();
        let is_bent = bend > FAIR_STRETCH * 2.0 * (0.5 * bend).sin();
        let advice = if is_bent || is_polar && (is_unfair || wants_mercator) {
            Some("the points are too near a pole for distances to be right on the Mercator or the geographic scale; project them onto a polar map first".into())
        } else if projection == flat {
            is_unfair.then(|| format!("{span}, too wide for one flat scale to be fair; the Mercator scale keeps circles round"))
        } else {
            let seam =
                if is_round_the_world { ", and none is measured across its sides" } else { "" };
            (scale == Scale::Auto || is_round_the_world).then(|| {
                format!("{span}, so the map is Mercator's: short distances are true{seam}")
            })
        };
        (projection, advice)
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
    pub fn world_from_unwrapped<const D: usize>(&self, mut point: Point<D>) -> Point<D> {
        if self.ground == Ground::Mercator {
            // The tangent of a double is finite even at a pole.
            point[1] = point[1].clamp(-90.0, 90.0).to_radians().tan().asinh().to_degrees();
        }
        std::array::from_fn(|axis| point[axis] * self.factors[axis])
    }

    pub fn unwrapped_from_world<const D: usize>(&self, point: Point<D>) -> Point<D> {
        let mut point: Point<D> = std::array::from_fn(|axis| point[axis] / self.factors[axis]);
        if self.ground == Ground::Mercator {
            point[1] = point[1].to_radians().sinh().atan().to_degrees();
        }
        point
    }

    pub fn unwrapped_box<const D: usize>(&self, bounds: &Bounds<D>) -> Bounds<D> {
        Bounds::of([bounds.min, bounds.max].map(|corner| self.unwrapped_from_world(corner)))
    }

    pub fn world_box(&self, unwrapped: &Bounds<2>) -> Bounds<2> {
        Bounds::of([unwrapped.min, unwrapped.max].map(|corner| self.world_from_unwrapped(corner)))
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

    /// The two sides of the seam, for writing coordinates as the user's own are written.
    pub fn sides_of_seam(&self) -> Vec<SeamSide> {
        let (seam, far) = (self.seam().unwrap_or(f64::INFINITY), f64::INFINITY);
        let side = |west: f64, east: f64, turn: f64| SeamSide {
            window: Bounds::new([west, -far], [east, far]),
            turn,
        };
        vec![side(-far, seam, 0.0), side(seam, far, -360.0)]
    }

    /// The same for GeoJSON, where a map ends at the poles and at ±180° (RFC 7946).
    pub fn geojson_sides(&self) -> Vec<SeamSide> {
        let Some(globe) = self.globe else { return self.sides_of_seam() };
        let side = |turn: f64| {
            let window = Bounds::new(
                [globe.min[0].max(-180.0 - turn), -90.0],
                [globe.max[0].min(180.0 - turn), 90.0],
            );
            (window.min[0] < window.max[0]).then_some(SeamSide { window, turn })
        };
        [360.0, 0.0, -360.0].into_iter().filter_map(side).collect()
    }

    /// A view that the user gave. Its east side may lie across the seam.
    pub fn world_view(&self, view: &Bounds<2>) -> Bounds<2> {
        let is_across = view.max[0] < view.min[0] && self.cut.is_some();
        let [west, east] =
            if is_across { [0.0, 360.0] } else { [self.turn_at(view.centre()[0]); 2] };
        let corners = [[view.min[0] + west, view.min[1]], [view.max[0] + east, view.max[1]]];
        // A pole is infinitely far up a Mercator map, so a view that reaches one stops at the map's edge.
        let edge = self.globe.filter(|_| self.ground == Ground::Mercator).map(|globe| globe.max[1]);
        let on_map = |[x, y]: Point<2>| {
            [x, edge.filter(|_| y.abs() >= 90.0).map_or(y, |edge| edge.copysign(y))]
        };
        let [mut min, mut max] = corners.map(|corner| self.world_from_unwrapped(on_map(corner)));
        if self.factors[1] < 0.0 {
            std::mem::swap(&mut min[1], &mut max[1]);
        }
        Bounds::new(min, max)
    }
}

fn are_degrees(bounds: &Bounds<2>) -> bool {
    Bounds::new([-360.0, -90.0], [360.0, 90.0]).encloses(bounds)
}

/// How far from the equator the points go.
fn latitude_reach(bounds: &Bounds<2>) -> f64 {
    bounds.min[1].abs().max(bounds.max[1].abs())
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
mod tests;
