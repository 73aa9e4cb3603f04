//! A small line chart, as marks. Lengths are in units.

use super::colour::with_alpha;
use super::page::{Mark, Pen, Position, Text, rectangle};
use super::{Rgba, font};
use crate::format::{round_logarithms, round_values, rounded_count, short};
use crate::geometry::Bounds;
use crate::scene::Theme;

const TEXT: f32 = 12.0;
const ROW: f32 = 17.0;
const DOT: f32 = 3.5;
const ORANGE: Rgba = [230, 130, 20, 255];

pub(crate) struct Series {
    pub label: String,
    pub points: Vec<[f64; 2]>,
    /// For each point, whether its dot is filled. With none there are no dots.
    pub dots: Vec<bool>,
}

pub(crate) struct Chart {
    pub axes: [String; 2],
    /// On both axes. Otherwise x counts whole numbers, and y runs from 0 to 1.
    pub is_logarithmic: bool,
    /// At most two.
    pub series: Vec<Series>,
}

impl Chart {
    fn placed(&self, point: [f64; 2]) -> [f64; 2] {
        if self.is_logarithmic { point.map(f64::log10) } else { point }
    }

    fn ticks(&self, range: &Bounds<2>, axis: usize) -> Vec<(f64, String)> {
        let (low, high) = (range.min[axis], range.max[axis]);
        if !self.is_logarithmic {
            let values = round_values(low, high, 5.0, [1.0, 0.0][axis]);
            return values.into_iter().map(|value| (value, short(value))).collect();
        }
        let label = |value: f64| match value {
            1e5.. => format!("{value:.0e}"),
            10.0.. => rounded_count(value),
            _ => short(value),
        };
        round_logarithms(low, high).into_iter().map(|it| (it, label(10f64.powf(it)))).collect()
    }

    pub fn marks(&self, [width, height]: [f32; 2], theme: Theme) -> Vec<Mark> {
        let all = self.series.iter().flat_map(|series| &series.points).map(|&it| self.placed(it));
        let mut range = Bounds::of(all);
        if !range.side().is_finite() {
            return Vec::new();
        }
        if !self.is_logarithmic {
            (range.min[1], range.max[1]) = (0.0, 1.0);
        }
        let margin = range.extent().map(|side| 0.06 * side.max(0.5));
        let range = Bounds::new(
            [0, 1].map(|a| range.min[a] - margin[a]),
            [0, 1].map(|a| range.max[a] + margin[a]),
        );
        let (ticks, ink) = ([0, 1].map(|axis| self.ticks(&range, axis)), theme.ink());
        let widest = ticks[1].iter().map(|(_, label)| font::width(label, TEXT)).fold(0.0, f32::max);
        let (left, top) = (widest + 1.6 * ROW, ROW * self.series.len() as f32 + 6.0);
        let (right, bottom) = (width - 12.0, height - 2.2 * ROW);
        let at = |point: [f64; 2]| -> Position {
            let [x, y] = [0, 1].map(|a| ((point[a] - range.min[a]) / range.extent()[a]) as f32);
            [left + x * (right - left), bottom - y * (bottom - top)]
        };
        let text = |text: &str, at: Position, anchor: f32| Text {
            anchor,
            ..Text::centred(text, at, TEXT, ink)
        };
        let (mut marks, mut grid) = (Vec::new(), Vec::new());
        for (value, label) in &ticks[0] {
            let x = at([*value, 0.0])[0];
            grid.push(vec![[x, top], [x, bottom]]);
            marks.push(Mark::Text(text(label, [x, bottom + 0.6 * ROW], 0.5)));
        }
        for (value, label) in &ticks[1] {
            let y = at([0.0, *value])[1];
            grid.push(vec![[left, y], [right, y]]);
            marks.push(Mark::Text(text(label, [left - 5.0, y], 1.0)));
        }
        let upward = Text::new(&self.axes[1], [TEXT, 0.5 * (top + bottom)], TEXT, ink);
        marks.extend([
            Mark::Stroke { lines: grid, colour: with_alpha(ink, 0.15), width: 0.8 },
            Mark::Stroke {
                lines: vec![rectangle([left, top], [right, bottom])],
                colour: ink,
                width: 0.8,
            },
            Mark::Text(text(&self.axes[0], [0.5 * (left + right), height - 0.6 * ROW], 0.5)),
            Mark::Text(Text { is_turned: true, anchor: 0.5, ..upward }),
        ]);
        for ((series, colour), row) in self.series.iter().zip([theme.accent(), ORANGE]).zip(0u8..) {
            let (pen, y) = (Pen { colour, width: 1.6 }, ROW * (f32::from(row) + 0.5));
            let corners: Vec<Position> =
                series.points.iter().map(|&it| at(self.placed(it))).collect();
            marks.extend([
                Mark::polyline(&[[left, y], [left + 18.0, y]], pen),
                Mark::Text(text(&series.label, [left + 24.0, y], 0.0)),
                Mark::polyline(&corners, pen),
            ]);
            marks.extend(corners.iter().zip(&series.dots).map(|(&centre, &is_filled)| {
                Mark::circle(
                    centre,
                    DOT,
                    Some(if is_filled { colour } else { theme.paper() }),
                    Some(pen),
                )
            }));
        }
        marks
    }
}
