//! The scale bar in the corner of a map.

use super::Overlay;
use crate::geometry::Bounds;
use crate::render::font;
use crate::render::page::{Mark, Text, rectangle};

/// In units.
const TEXT: f32 = 11.0;
const PADDING: f32 = 6.0;

impl Overlay<'_> {
    /// On a plate, so that it can be read over any colour. The plate is returned too, in world
    /// coordinates.
    pub(super) fn scale_bar(&self) -> Option<([Mark; 3], Bounds<2>)> {
        let (bar, grid, unit) = (self.scale_bar.as_ref()?, self.grid, self.unit);
        let length = (bar.length / grid.step()[0]) as f32;
        let (padding, size, height) = (PADDING * unit, TEXT * unit, grid.size()[1] as f32);
        let (left, bottom) = (2.2 * padding, height - 2.2 * padding);
        let right = left + length.max(font::width(&bar.label, size));
        let plate = rectangle(
            [left - padding, bottom - size - 1.6 * padding],
            [right + padding, bottom + padding],
        );
        let end = |x: f32| vec![[x, bottom - 0.6 * padding], [x, bottom + 0.4 * unit]];
        let lines =
            vec![vec![[left, bottom], [left + length, bottom]], end(left), end(left + length)];
        let (at, colour) = ([left, bottom - 1.2 * padding], self.style.theme.ink());
        let in_world = |&[x, y]: &[f32; 2]| grid.world_from_pixel([x, height - y].map(f64::from));
        let bounds = Bounds::of(plate.iter().map(in_world));
        let marks = [
            Mark::Fill { loops: vec![plate], colour: self.style.theme.paper() },
            Mark::Stroke { lines, colour, width: unit },
            Mark::Text(Text::new(&bar.label, at, size, colour)),
        ];
        Some((marks, bounds))
    }
}
