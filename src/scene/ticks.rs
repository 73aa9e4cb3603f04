//! Round values of the user's coordinates along the axes of a view.

use super::Projection;
use super::curve::Curve;
use super::projection::Ground;
use crate::format::{degrees, round_logarithms, round_values, short, tick_label};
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
        if self.curves[axis] != Curve::Straight {
            return self.logarithmic_ticks(axis, low, high);
        }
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

    fn logarithmic_ticks(&self, axis: usize, low: f64, high: f64) -> Vec<Tick> {
        // Ticks in the straight part round zero would crowd each other.
        let least = if let Curve::Arcsinh(width) = self.curves[axis] { width } else { low };
        let sizes = |from: f64, to: f64| match from.max(least) {
            from if from < to => round_logarithms(from.log10(), to.log10()),
            _ => Vec::new(),
        };
        let mut values: Vec<f64> = sizes(low, high).iter().map(|&it| 10f64.powf(it)).collect();
        if low <= 0.0 {
            values.extend(sizes(-high, -low).iter().map(|&it| -10f64.powf(it)));
            values.extend((high >= 0.0).then_some(0.0));
        }
        let is_narrow = values.len() < 2 || high < 2.0 * low;
        if is_narrow {
            values = round_values(low, high, 4.0, 0.0);
        }
        values.sort_by(f64::total_cmp);
        let tick = |value: f64| Tick {
            position: self.world_from_unwrapped([value; 2])[axis],
            label: if is_narrow { tick_label(value, (high - low) / 10.0) } else { short(value) },
        };
        values.into_iter().map(tick).collect()
    }
}
