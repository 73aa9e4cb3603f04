//! True lengths, areas and densities on the ground, where the coordinates say what those are.

use super::Projection;
use super::projection::Ground;
use crate::crs::LocalScale;
use crate::format::{degrees, short};
use crate::geometry::{Bounds, Point};

/// A degree of a great circle, on a sphere of the Earth's mean radius of 6,371.009 km.
const METRES_PER_DEGREE: f64 = 111_195.08;
/// The radius of the sphere that Web Mercator is defined on.
const WEB_MERCATOR_RADIUS: f64 = 6_378_137.0;
/// If the scale changes by more than this across a view, its bar says where it holds.
const EVEN_SCALE: f64 = 1.1;

pub(crate) struct ScaleBar {
    /// In world coordinates.
    pub length: f64,
    pub label: String,
}

impl Projection {
    /// The length on the ground of one world unit at `world`, going north.
    pub fn metres_per_unit(&self, world: Point<2>) -> Option<f64> {
        let shrinking = || self.latitude_at(world).map_or(1.0, |it| it.to_radians().cos());
        match self.ground {
            _ if self.is_on_sky => None,
            Ground::Unknown => None,
            Ground::Geographic => Some(METRES_PER_DEGREE),
            Ground::Mercator => Some(METRES_PER_DEGREE * shrinking()),
            Ground::WebMercator => Some(shrinking()),
            Ground::Grid { metres } => Some(metres),
            Ground::Uneven(_) => Some(self.local_scale(world)?.metres[1]),
        }
    }

    /// The area on the ground of one square world unit at `world`.
    pub fn square_km_per_unit(&self, world: Point<2>) -> Option<f64> {
        // The geographic scale is true from east to west only at its middle latitude.
        let widening = match self.ground {
            Ground::Geographic => {
                world[1].to_radians().cos().max(0.0) / self.world_from_unwrapped([1.0, 0.0])[0]
            }
            Ground::Uneven(_) => return Some(self.local_scale(world)?.square_metres / 1e6),
            _ => 1.0,
        };
        Some((self.metres_per_unit(world)? / 1000.0).powi(2) * widening)
    }

    /// The same, but 0 off the map, and where it is not known.
    pub fn square_km_on_map(&self, world: Point<2>) -> f64 {
        let is_on_map = self.globe().is_none_or(|globe| globe.contains(world));
        self.square_km_per_unit(world).filter(|_| is_on_map).unwrap_or(0.0)
    }

    /// Whether `bounds` come within `margin` of an edge of the view that the map goes on beyond.
    pub fn meets_edge(&self, view: &Bounds<2>, bounds: &Bounds<2>, margin: f64) -> bool {
        let map = self.globe().unwrap_or(Bounds::around([0.0; 2], f64::INFINITY));
        (0..2).any(|axis| {
            let [low, high] = [view.min[axis] + margin, view.max[axis] - margin];
            bounds.min[axis] <= low && map.min[axis] < low - 2.0 * margin
                || bounds.max[axis] >= high && map.max[axis] > high + 2.0 * margin
        })
    }

    pub fn has_true_units(&self) -> bool {
        self.ground != Ground::Unknown && !self.is_on_sky
    }

    fn latitude_at(&self, world: Point<2>) -> Option<f64> {
        let [_, y] = self.unwrapped_from_world(world);
        match self.ground {
            Ground::Geographic | Ground::Mercator => Some(y),
            Ground::WebMercator => Some((y / WEB_MERCATOR_RADIUS).sinh().atan().to_degrees()),
            Ground::Uneven(_) => Some(self.local_scale(world)?.latitude),
            Ground::Unknown | Ground::Grid { .. } => None,
        }
    }

    fn local_scale(&self, world: Point<2>) -> Option<LocalScale> {
        let Ground::Uneven(system) = self.ground else { return None };
        system.0.scale_at(self.unwrapped_from_world(world))
    }

    /// A length that starts at `world`: in m or km if it can be, and otherwise in world units.
    pub fn length_label(&self, length: f64, world: Point<2>) -> String {
        self.metres_per_unit(world)
            .map_or_else(|| short(length), |metres| metres_label(length * metres))
    }

    /// A round length of at most a fifth of the view's width.
    pub fn scale_bar(&self, view: &Bounds<2>) -> Option<ScaleBar> {
        let [low, high] =
            [view.min, view.max].map(|corner| self.latitude_at(corner).unwrap_or(0.0));
        let nearest_equator = 0f64.clamp(low.min(high), low.max(high));
        let cosine = |latitude: f64| latitude.to_radians().cos();
        let is_even = match self.local_scale(view.centre()) {
            Some(middle) => (0..4).all(|index| {
                let ratio =
                    self.local_scale(view.corner(index)).map(|it| it.metres[0] / middle.metres[0]);
                ratio.is_some_and(|ratio| ratio.max(1.0 / ratio) <= EVEN_SCALE.sqrt())
            }),
            None => cosine(nearest_equator) <= EVEN_SCALE * cosine(low.abs().max(high.abs())),
        };
        let mut at = view.centre();
        if !is_even && self.ground == Ground::Mercator {
            let round = (self.latitude_at(at)? / 10.0).round().clamp(-8.0, 8.0) * 10.0;
            at = self.world_from_unwrapped([0.0, if nearest_equator == 0.0 { 0.0 } else { round }]);
        }
        // The bar lies east to west.
        let metres_per_unit = 1e6 * self.square_km_per_unit(at)? / self.metres_per_unit(at)?;
        let longest =
            Some(0.2 * view.extent()[0] * metres_per_unit).filter(|metres| metres.is_normal())?;
        let decade = 10f64.powf(longest.log10().floor());
        let metres = [5.0, 2.0, 1.0]
            .into_iter()
            .map(|factor| factor * decade)
            .find(|&metres| metres <= longest)?;
        let mut label = metres_label(metres);
        if !is_even {
            label += &match self.latitude_at(at)?.round() {
                0.0 => " at the equator".into(),
                latitude => format!(" at {}", degrees(latitude, 1.0, 1)),
            };
        }
        Some(ScaleBar { length: metres / metres_per_unit, label })
    }
}

fn metres_label(metres: f64) -> String {
    if metres < 1000.0 {
        format!("{} m", short(metres))
    } else {
        format!("{} km", short(metres / 1000.0))
    }
}
