//! Which round values an axis shows. Lengths are in units.

use crate::geometry::Bounds;
use crate::render::font;
use crate::render::page::AXIS_TEXT as TEXT;
use crate::scene::{Projection, Tick};

/// The usual distance between ticks, and the least clear space between their labels.
const SPACING: f32 = 85.0;
const MIN_GAP: f32 = 8.0;
/// A scale cannot be read from fewer ticks.
const ENOUGH: usize = 3;
const MAX_ASKED: u8 = 9;

/// Each tick's share of the way along an axis of this length, and its label.
pub(super) fn ticks(
    projection: &Projection,
    view: &Bounds<2>,
    axis: usize,
    length: f32,
) -> Vec<(f32, String)> {
    let about = |count: f32| -> Vec<(f32, String)> {
        let placed = |tick: Tick| {
            let share = (tick.position - view.min[axis]) / view.extent()[axis];
            (share as f32, tick.label.replace('-', "−"))
        };
        let count = count.clamp(2.0, MAX_ASKED.into());
        projection.ticks(view, axis, count.into()).into_iter().map(placed).collect()
    };
    let label_length = |ticks: &[(f32, String)]| match axis {
        0 => ticks.iter().map(|(_, label)| font::width(label, TEXT)).fold(0.0, f32::max),
        _ => TEXT,
    };
    let mut chosen = about(length / SPACING);
    if SPACING < 1.6 * label_length(&chosen) {
        chosen = about(length / (1.6 * label_length(&chosen)));
    }
    // A short axis gets its ticks closer together than usual, as long as their labels stay apart.
    for denser in (3..=MAX_ASKED).map(|count| about(count.into())) {
        let needed = label_length(&denser) + MIN_GAP;
        let are_apart =
            denser.windows(2).all(|pair| (pair[1].0 - pair[0].0).abs() * length >= needed);
        if chosen.len() < ENOUGH.min(denser.len()) && are_apart {
            chosen = denser;
        }
    }
    chosen
}

#[test]
fn a_short_axis_has_enough_ticks_to_read() {
    let labels = |view, axis| -> Vec<String> {
        ticks(&Projection::IDENTITY, &view, axis, 170.0).into_iter().map(|tick| tick.1).collect()
    };
    assert_eq!(labels(Bounds::new([0.3; 2], [31.0; 2]), 1), ["10", "20", "30"]);
    let wide = labels(Bounds::new([529_010.0; 2], [529_790.0; 2]), 0);
    assert!((1..=2).contains(&wide.len()), "long labels must not collide: {wide:?}");
}
