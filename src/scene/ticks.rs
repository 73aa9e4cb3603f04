//! Round values of the user's coordinates along the axes of a view.

use super::Projection;
use super::projection::Ground;
use crate::format::{degrees, round_values, tick_label};
use crate::geometry::Bounds;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Tick {
    /// Its world coordinate along the axis.
    pub position: f64,
    pub label: String,
}

impl Projection {
    /// About `count` of them. On a map they are in degrees, and none is off the globe.
    pub fn ticks(&self, view: &Bounds<2>, axis: usize, count: f64) -> Vec<Tick> {
        let shown = self.globe().map_or(Some(*view), |globe| globe.overlap(view));
        let Some(user) = shown.map(|shown| self.unwrapped_box(&shown)) else { return Vec::new() };
        let (low, high, is_map) = (user.min[axis], user.max[axis], self.globe().is_some());
        let mut values = round_values(low, high, count, 0.0);
        let mut step = values.get(1).map_or(high - low, |second| second - values[0]);
        // Large steps divide a right angle, as in an atlas.
        if is_map && step > 10.0 {
            step =
                [15.0, 30.0, 60.0].into_iter().find(|&round| round >= 0.75 * step).unwrap_or(90.0);
            if axis == 1 && self.ground == Ground::Mercator {
                step = step.min(30.0);
            }
            let multiples = (low / step - 1e-9).ceil() as i32..=(high / step + 1e-9).floor() as i32;
            values = multiples.map(|multiple| f64::from(multiple) * step).collect();
        }
        let tick = |value: f64| Tick {
            position: self.world_from_unwrapped([value; 2])[axis],
            label: match axis {
                _ if is_map => degrees(value, step, axis),
                0 => tick_label(self.wrapped(value), step),
                _ => tick_label(value, step),
            },
        };
        values.into_iter().map(tick).collect()
    }
}
