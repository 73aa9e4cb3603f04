//! The table of groups beside a figure's plot. Lengths are in units.

use super::swatch_rows::swatch_marks;
use crate::format::counted;
use crate::render::page::{Mark, Position, Text};
use crate::render::{Rgba, Swatch, font};

const TEXT: f32 = 12.0;
const ROW: f32 = 18.0;
const SWATCH: f32 = 12.0;
/// Between a swatch and its label. Twice this parts a label from its size, and columns.
const GAP: f32 = 7.0;
const HEADINGS: [&str; 2] = ["Group", "Points"];

pub(super) struct GroupLegend {
    columns: Vec<Vec<Swatch>>,
}

impl GroupLegend {
    /// `groups` are the first of `count`. The legend takes a second column if the room is wide
    /// enough, and leaves out the last groups if it must.
    pub fn new(
        groups: &[Swatch],
        count: usize,
        others: &[Swatch],
        [width, height]: [f32; 2],
    ) -> Self {
        let rows = ((height / ROW) as usize).saturating_sub(1).max(others.len() + 2);
        let laid_out = |columns: usize| {
            let mut entries = groups.to_vec();
            let room = columns * rows - others.len();
            if count > room.min(entries.len()) {
                entries.truncate(room - 1);
                let left_out = count - entries.len();
                entries.push(Swatch::plain([0; 4], format!("and {}", counted(left_out, "other"))));
            }
            entries.extend_from_slice(others);
            let per_column = entries.len().div_ceil(entries.len().div_ceil(rows).max(1)).max(1);
            Self { columns: entries.chunks(per_column).map(<[Swatch]>::to_vec).collect() }
        };
        Some(laid_out(2)).filter(|legend| legend.width() <= width).unwrap_or_else(|| laid_out(1))
    }

    pub fn width(&self) -> f32 {
        self.columns.iter().map(|column| column_width(column) + 2.0 * GAP).sum()
    }

    /// `corner` is the top left of its room, in pixels.
    pub fn marks(&self, corner: Position, unit: f32, ink: Rgba, has_stripes: bool) -> Vec<Mark> {
        let (mut marks, mut left) = (Vec::new(), 2.0 * GAP);
        let at = |x: f32, y: f32| [corner[0] + x * unit, corner[1] + y * unit];
        let text = |text: &str, at: Position, anchor: f32| {
            Mark::Text(Text { anchor, ..Text::new(text, at, TEXT * unit, ink) })
        };
        for column in &self.columns {
            let right = left + column_width(column);
            let rule = vec![at(left, TEXT + 2.0), at(right, TEXT + 2.0)];
            marks.extend([
                text(HEADINGS[0], at(left, TEXT - 3.0), 0.0),
                text(HEADINGS[1], at(right, TEXT - 3.0), 1.0),
                Mark::Stroke { lines: vec![rule], colour: ink, width: 0.5 * unit },
            ]);
            for (swatch, row) in
                column.iter().filter(|swatch| has_stripes || !swatch.is_hatched).zip(1u16..)
            {
                let baseline = TEXT + ROW * f32::from(row);
                let corners =
                    [at(left, baseline - SWATCH + 1.5), at(left + SWATCH, baseline + 1.5)];
                marks.extend(swatch_marks(swatch, corners, unit, ink));
                marks.push(text(&swatch.label, at(left + SWATCH + GAP, baseline), 0.0));
                marks.extend(swatch.size_label().map(|size| text(&size, at(right, baseline), 1.0)));
            }
            left = right + 2.0 * GAP;
        }
        marks
    }
}

fn column_width(column: &[Swatch]) -> f32 {
    let row = |swatch: &Swatch| {
        let size = swatch.size_label().map_or(0.0, |size| 2.0 * GAP + font::width(&size, TEXT));
        SWATCH + GAP + font::width(&swatch.label, TEXT) + size
    };
    column.iter().map(row).fold(font::width(&HEADINGS.concat(), TEXT) + 2.0 * GAP, f32::max)
}
