//! From the user's coordinates to the "world" ones that distances are measured in, and back.

use super::Dataset;
use super::curve::Curve;
use super::longitudes::{self, Cut};
use crate::crs::{Crs, SharedSystem, WEB_MERCATOR};
use crate::format::short;
use crate::geometry::{Bounds, Point};
use serde::{Deserialize, Serialize};

/// East–west distances may be off by this factor before a warning is due.
const FAIR_STRETCH: f64 = 1.25;
/// A grid's unit is taken at its word if it is within this share of the truth among the points.
const GRID_TOLERANCE: f64 = 0.003;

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
    /// Each axis is logarithmic, or nearly so (arcsinh) if it has values of zero or below
    Log,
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
    /// They are in one whose scale must be worked out at each place.
    Uneven(SharedSystem),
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
    pub(super) curves: [Curve; 3],
    /// Where a map is cut, if not simply beyond the longitudes as they are written.
    cut: Option<Cut>,
    /// The points span over half of the globe or the sky.
    is_wide: bool,
    pub(super) ground: Ground,
    pub(super) is_on_sky: bool,
    /// All that a map can show, in unwrapped coordinates, if the points are on the globe.
    globe: Option<Bounds<2>>,
}

impl Projection {
    pub const IDENTITY: Self = Self {
        factors: [1.0; 3],
        curves: [Curve::Straight; 3],
        cut: None,
        is_wide: false,
        ground: Ground::Unknown,
        globe: None,
        is_on_sky: false,
    };

    /// The projection for these points, and any advice about it.
    pub fn new(scale: Scale, points: &Dataset) -> (Self, Option<String>) {
        let bounds = Bounds::of(points.xy.iter().copied());
        let (mut projection, advice) = match scale {
            _ if points.is_empty() => {
                return (Self::IDENTITY.with_y_downward(points.has_y_downward), None);
            }
            Scale::Auto if points.geographic => Self::of_map(scale, points, bounds),
            Scale::Geographic | Scale::Mercator => Self::of_map(scale, points, bounds),
            Scale::None => (Self::of_plane(points), None),
            Scale::Log => {
                let column =
                    |axis| (0..points.len()).map(move |row| points.position::<3>(row)[axis]);
                let curves = [0, 1, 2].map(|axis: usize| Curve::logarithmic(column(axis)));
                (Self { curves, ..Self::IDENTITY }, None)
            }
            Scale::Auto => (Self::of_plane(points), points.better_scale().map(|it| it.1)),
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
        projection.is_on_sky = points.crs == Some(Crs::sky());
        if !projection.is_on_sky
            && (points.geographic || matches!(scale, Scale::Geographic | Scale::Mercator))
            && are_degrees(&bounds)
            && scale != Scale::Log
        {
            projection.globe = Some(projection.globe_round(&bounds));
        }
        (projection.with_y_downward(points.has_y_downward), advice)
    }

    /// Mirrored, if `is_downward`.
    pub fn with_y_downward(mut self, is_downward: bool) -> Self {
        self.factors[1] = self.factors[1].copysign(if is_downward { -1.0 } else { 1.0 });
        self
    }

    pub fn has_y_downward(&self) -> bool {
        self.factors[1] < 0.0
    }

    /// What can be added to an x with no change of place: on a map, whole turns.
    pub fn turns(&self) -> &'static [f64] {
        if self.globe.is_some() { &[0.0, -360.0, 360.0, -720.0, 720.0] } else { &[0.0] }
    }

    fn of_plane(points: &Dataset) -> Self {
        let Some(crs) = points.crs.as_ref().filter(|_| !points.geographic) else {
            return Self::IDENTITY;
        };
        let ground = match SharedSystem::of(crs) {
            _ if crs.epsg_code() == Some(WEB_MERCATOR) => Ground::WebMercator,
            Some(shared @ SharedSystem(system)) => {
                let bounds = Bounds::of(points.bulk());
                let places = (0..4).map(|index| bounds.corner(index)).chain([bounds.centre()]);
                let lengths = places.filter_map(|at| system.scale_at(at)).flat_map(|it| it.metres);
                let is_true = |metres: &f64| {
                    lengths.clone().all(|it| (it / metres - 1.0).abs() < GRID_TOLERANCE)
                };
                system
                    .nominal_metres()
                    .filter(is_true)
                    .map_or(Ground::Uneven(shared), |metres| Ground::Grid { metres })
            }
            None => crs.survey_unit().map_or(Ground::Unknown, |metres| Ground::Grid { metres }),
        };
        Self { ground, ..Self::IDENTITY }
    }

    /// One turn of longitude that holds the points.
    fn globe_round(&self, points: &Bounds<2>) -> Bounds<2> {
        let is_usual = points.min[0] >= -180.0 && points.max[0] <= 180.0;
        let west = self
            .cut
            .map_or(if is_usual { -180.0 } else { points.centre()[0] - 180.0 }, |cut| cut.west);
        let north = match self.ground {
            Ground::Mercator => MERCATOR_EDGE.max(latitude_reach(points) + 0.5),
            _ => 90.0,
        };
        let globe = Bounds::new([west, -north], [west + 360.0, north]);
        if self.seam().is_some() { globe } else { globe.union(points) }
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
        let cut = longitudes::cut(points, &bounds);
        let turned = points.xy.iter().map(|&[x, y]| [x + cut.map_or(0.0, |cut| cut.turn_at(x)), y]);
        let longitudes = Bounds::of(turned).extent()[0];
        let is_round_the_world = longitudes > 180.0;
        let is_unfair = worst > FAIR_STRETCH || is_round_the_world;
        let is_polar = latitude_reach(&bounds) > MAX_MERCATOR_LATITUDE;
        let wants_mercator = scale == Scale::Mercator || scale == Scale::Auto && is_unfair;
        let flat = Self {
            factors: [middle, 1.0, 1.0],
            cut,
            is_wide: is_round_the_world,
            ground: Ground::Geographic,
            ..Self::IDENTITY
        };
        let mercator = Self { factors: [1.0; 3], ground: Ground::Mercator, ..flat };
        let projection = if wants_mercator && !is_polar { mercator } else { flat };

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

    /// The meridian in the middle, if the points span over half of the globe or the sky.
    pub fn middle_of_wide_map(&self) -> Option<f64> {
        self.is_wide.then(|| self.cut.map_or(0.0, |cut| self.wrapped(cut.west + 180.0)))
    }

    /// How far east a user's x is moved.
    pub fn turn_at(&self, x: f64) -> f64 {
        self.cut.map_or(0.0, |cut| cut.turn_at(x))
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
        std::array::from_fn(|axis| self.curves[axis].apply(point[axis]) * self.factors[axis])
    }

    pub fn unwrapped_from_world<const D: usize>(&self, point: Point<D>) -> Point<D> {
        let mut point: Point<D> =
            std::array::from_fn(|axis| self.curves[axis].undo(point[axis] / self.factors[axis]));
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
        self.cut?.seam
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
        [360.0, 0.0, -360.0, -720.0].into_iter().filter_map(side).collect()
    }

    /// A view that the user gave. Its east side may lie across the seam.
    pub fn world_view(&self, view: &Bounds<2>) -> Bounds<2> {
        let is_map = matches!(self.ground, Ground::Geographic | Ground::Mercator);
        let across = if view.max[0] < view.min[0] && is_map { 360.0 } else { 0.0 };
        let west = self.turn_at(view.centre()[0] + 0.5 * across);
        let east = west + across;
        let corners = [[view.min[0] + west, view.min[1]], [view.max[0] + east, view.max[1]]];
        // A pole is infinitely far up a Mercator map, so a view that reaches one stops at the map's edge.
        let edge = self.globe.filter(|_| self.ground == Ground::Mercator).map(|globe| globe.max[1]);
        let on_map = |[x, y]: Point<2>| {
            [x, edge.filter(|_| y.abs() >= 90.0).map_or(y, |edge| edge.copysign(y))]
        };
        let [mut min, mut max] = corners.map(|corner| self.world_from_unwrapped(on_map(corner)));
        if self.has_y_downward() {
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
