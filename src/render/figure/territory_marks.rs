//! Territories' outlines and labels, as marks on the plot.

use super::{Mark, Position, Text};
use crate::geometry::Point;
use crate::render::groups::{ColouredGroups, Label, OUTLINE_WIDTH, Territories};
use crate::scene::Style;
use std::f64::consts::PI;

/// Each round end of a label's plate is drawn with this many sides.
const SIDES_PER_END: u32 = 14;

pub(super) struct TerritoryMarks<'a> {
    pub groups: &'a ColouredGroups,
    pub style: &'a Style,
    /// The plot's height, and the size of a unit, in pixels.
    pub height: u32,
    pub unit: f32,
}

impl TerritoryMarks<'_> {
    pub fn of(&self, territories: &Territories) -> Vec<Mark> {
        let shown = territories.outlines.iter().enumerate().filter(|(_, loops)| !loops.is_empty());
        let outlines = shown.map(|(group, loops)| Mark::Stroke {
            lines: loops
                .iter()
                .map(|corners| corners.iter().map(|&at| self.position(at)).collect())
                .collect(),
            colour: self.groups.ink(group, self.style),
            width: OUTLINE_WIDTH * self.unit,
        });
        outlines.chain(territories.labels.iter().flat_map(|label| self.label(label))).collect()
    }

    fn position(&self, [x, y]: Point<2>) -> Position {
        [x as f32, self.height as f32 - y as f32]
    }

    fn label(&self, Label { group, text, plate, text_size }: &Label) -> [Mark; 3] {
        let (centre, [width, height]) = (plate.centre(), plate.extent());
        let end = |sign: f64| {
            (0..=SIDES_PER_END).map(move |step| {
                let (across, up) = (PI * f64::from(step) / f64::from(SIDES_PER_END)).sin_cos();
                let offset = [width - height + height * across, height * up];
                self.position([0, 1].map(|axis| centre[axis] + 0.5 * sign * offset[axis]))
            })
        };
        let plate = vec![end(1.0).chain(end(-1.0)).collect::<Vec<_>>()];
        let (colour, size) = (self.groups.ink(*group, self.style), text_size * self.unit);
        [
            Mark::Fill { loops: plate.clone(), colour: self.style.theme.paper() },
            Mark::Stroke { lines: plate, colour, width: 0.8 * self.unit },
            Mark::Text(Text::centred(text, self.position(centre), size, self.style.theme.ink())),
        ]
    }
}
