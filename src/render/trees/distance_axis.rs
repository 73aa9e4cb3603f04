//! The dendrogram's axis: the length of the edge at which each two nodes join, longest at the left.

use super::TreeSource;
use super::drawing::{Drawing, Rectangle};
use crate::diagram::TreeView;
use crate::format::{round_logarithms, round_values, short};
use std::ops::Range;

/// For the ticks' labels and the title.
pub(super) const AXIS_HEIGHT: f32 = 40.0;
/// Keeps the axis from being taken for the last branch.
const GAP_ABOVE: f32 = 4.0;
/// A tree with no more leaves than this, and no wider a spread of lengths, reads well to scale.
const MAX_LINEAR_LEAVES: usize = 40;
const MAX_LINEAR_SPREAD: f64 = 40.0;

pub(super) struct DistanceAxis {
    is_logarithmic: bool,
    /// At the leaves and at the far side, in the unit shown, or their logarithms.
    ends: [f64; 2],
    /// The unit shown, for one world unit.
    scale: f64,
    title: String,
    across: Range<f32>,
}

impl DistanceAxis {
    /// It covers `lengths`, which are in world units, so that a zoom spreads out what is in sight.
    pub fn new(
        source: TreeSource<'_>,
        view: TreeView<'_>,
        lengths: &[f64],
        across: Range<f32>,
    ) -> Self {
        let length = |edge: Option<crate::trees::Edge>| edge.map_or(1.0, |edge| edge.length);
        let [shortest, longest] =
            [view.tree.edges().next(), view.tree.edges().next_back()].map(length);
        let is_logarithmic =
            view.sites.len() > MAX_LINEAR_LEAVES || longest > MAX_LINEAR_SPREAD * shortest;
        let (scale, unit) = match source.projection.metres_per_unit(view.sites.bounds().centre()) {
            Some(metres) if longest * metres >= 2000.0 => (metres / 1000.0, " in km"),
            Some(metres) => (metres, " in m"),
            None => (1.0, ""),
        };
        let least = scale * lengths.iter().copied().reduce(f64::min).unwrap_or(shortest);
        let most = scale * lengths.iter().copied().reduce(f64::max).unwrap_or(longest);
        let ends = match is_logarithmic {
            // In steps, so that the axis mostly holds still while the tree is dragged.
            true => [(4.0 * least.log10() - 0.3).floor() / 4.0, (4.0 * most.log10()).ceil() / 4.0],
            false => [0.0, 1.03 * scale * longest],
        };
        let title =
            format!("Joining distance{unit}{}", if is_logarithmic { " (log scale)" } else { "" });
        Self { is_logarithmic, ends, scale, title, across }
    }

    /// Where the leaves are.
    pub fn right(&self) -> f32 {
        self.across.end
    }

    fn place_value(&self, value: f64) -> f32 {
        let share = ((value - self.ends[0]) / (self.ends[1] - self.ends[0])).clamp(0.0, 1.0);
        self.across.end - share as f32 * (self.across.end - self.across.start)
    }

    /// `length` is in world units, and zero for a leaf.
    pub fn place(&self, length: f64) -> f32 {
        let shown = self.scale * length;
        self.place_value(if self.is_logarithmic { shown.log10() } else { shown })
    }

    /// Faint lines across the tree, which is this high.
    pub fn draw_grid(&self, height: f32, drawing: &mut Drawing<'_>) {
        for (across, _) in self.ticks() {
            drawing.line(vec![[across, 0.0], [across, height]], drawing.grey(0.1), 1.0);
        }
    }

    /// In `area`, under the tree.
    pub fn draw(&self, area: Rectangle, drawing: &mut Drawing<'_>) {
        let (top, colour) = (area.min[1] + GAP_ABOVE, drawing.grey(0.75));
        drawing.line(vec![[self.across.start, top], [self.across.end, top]], colour, 1.0);
        let mut free_up_to = area.max[0];
        for (across, label) in self.ticks() {
            drawing.line(vec![[across, top], [across, top + 4.0]], colour, 1.0);
            let half = 0.5 * drawing.width_of(&label);
            let middle = across.max(half + 1.0);
            if middle + half <= free_up_to {
                drawing.text(label, [middle, top + 12.0], 0.5, colour);
                free_up_to = middle - half - 8.0;
            }
        }
        let title = drawing.fitted(&self.title, area.size()[0]);
        let middle =
            (0.5 * (self.across.start + self.across.end)).max(0.5 * drawing.width_of(&title));
        drawing.text(title, [middle, top + 27.0], 0.5, colour);
    }

    /// From right to left.
    fn ticks(&self) -> Vec<(f32, String)> {
        let [low, high] = self.ends;
        let tick = |value: f64, shown: f64| (self.place_value(value), short(shown));
        if self.is_logarithmic {
            round_logarithms(low, high)
                .into_iter()
                .map(|value| tick(value, 10f64.powf(value)))
                .collect()
        } else {
            round_values(low, high, 5.0, 0.0).into_iter().map(|value| tick(value, value)).collect()
        }
    }
}
