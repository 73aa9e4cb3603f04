//! The scale bar in the corner of a map.

use super::{Mark, Text, rectangle};
use crate::diagram::Grid;
use crate::geometry::Bounds;
use crate::render::font;
use crate::scene::{ScaleBar, Theme};

/// In units.
const TEXT: f32 = 11.0;
const PADDING: f32 = 6.0;

/// On a plate, so that it can be read over any colour. The plate is returned too, in pixels from
/// the bottom left.
pub(super) fn marks(
    bar: &ScaleBar,
    grid: &Grid,
    theme: Theme,
    unit: f32,
) -> ([Mark; 3], Bounds<2>) {
    let (length, padding, size) =
        ((bar.length / grid.step()[0]) as f32, PADDING * unit, TEXT * unit);
    let (left, bottom) = (2.2 * padding, grid.size()[1] as f32 - 2.2 * padding);
    let right = left + length.max(font::width(&bar.label, size));
    let plate = rectangle(
        [left - padding, bottom - size - 1.6 * padding],
        [right + padding, bottom + padding],
    );
    let end = |x: f32| vec![[x, bottom - 0.6 * padding], [x, bottom + 0.4 * unit]];
    let lines = vec![vec![[left, bottom], [left + length, bottom]], end(left), end(left + length)];
    let (at, colour) = ([left, bottom - 1.2 * padding], theme.ink());
    let height = grid.size()[1] as f32;
    let bounds = Bounds::of(plate.iter().map(|&[x, y]| [x, height - y].map(f64::from)));
    let marks = [
        Mark::Fill { loops: vec![plate], colour: theme.paper() },
        Mark::Stroke { lines, colour, width: unit },
        Mark::Text(Text::new(&bar.label, at, size, colour)),
    ];
    (marks, bounds)
}
