//! Where a point lands that the pointer places or moves.

use super::screen::Screen;
use crate::format::rounded_to;
use crate::geometry::{Bounds, Point};
use crate::scene::Dataset;
use eframe::egui::{Color32, Painter, Stroke};

/// In screen points: the least distance between the grid's lines, and how near another point, or
/// its row or column, must be to catch.
const MIN_SPACING: f64 = 22.0;
const CATCH: f32 = 6.0;
/// Among more points, every place would be in line with one.
const MAX_ALIGNED: usize = 200;

/// A round distance between the grid's lines, in the user's coordinates. `resolution` is how much of
/// those a screen point covers.
pub(super) fn grid_step(resolution: f64) -> f64 {
    let least = MIN_SPACING * resolution;
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|&it| it >= least)
        .unwrap_or(10.0 * power)
}

pub(super) fn on_grid(value: f64, step: f64) -> f64 {
    rounded_to((value / step).round() * step, 0.01 * step)
}

/// Onto another point if one is near. Otherwise each coordinate goes to the nearest grid line, or to
/// that of another point if that is nearer. `moved` is the point itself, if it is one of `points`.
pub(super) fn snapped(
    wanted: Point<2>,
    step: f64,
    screen: &Screen,
    points: &Dataset,
    moved: Option<usize>,
) -> Point<2> {
    let at = screen.screen_from_user(wanted);
    let others =
        || (points.xy.iter().zip(0..)).filter(move |&(_, row)| Some(row) != moved).map(|it| *it.0);
    let away = |other: Point<2>| screen.screen_from_user(other) - at;
    let nearest = others().min_by(|&a, &b| away(a).length().total_cmp(&away(b).length()));
    if let Some(other) = nearest.filter(|&other| away(other).length() <= CATCH) {
        return other;
    }
    [0, 1].map(|axis| {
        let aligned = others()
            .take_while(|_| points.len() <= MAX_ALIGNED)
            .filter(|&it| away(it)[axis].abs() <= CATCH);
        let lines = aligned.map(|other| other[axis]).chain([on_grid(wanted[axis], step)]);
        lines
            .min_by(|a, b| (a - wanted[axis]).abs().total_cmp(&(b - wanted[axis]).abs()))
            .unwrap_or(wanted[axis])
    })
}

/// As small crosses, since lines would be taken for the edges of cells.
pub(super) fn paint_grid(painter: &Painter, screen: &Screen, step: f64, ink: Color32) {
    let Bounds { min, max } = screen.projection.unwrapped_box(&screen.view());
    let lines = |axis: usize| {
        let first = (min[axis] / step).ceil();
        // An axis with a much finer scale than the other has too many lines to show.
        let count = Some((max[axis] - min[axis]) / step).filter(|&it| it < 300.0).unwrap_or(0.0);
        (0..count.ceil() as u32).map(move |index| (first + f64::from(index)) * step)
    };
    for crossing in lines(0).flat_map(|x| lines(1).map(move |y| [x, y])) {
        let (at, stroke) = (
            screen.screen_from_world(screen.projection.world_from_unwrapped(crossing)),
            Stroke::new(1.0, ink),
        );
        painter.hline(at.x - 2.5..=at.x + 2.5, at.y, stroke);
        painter.vline(at.x, at.y - 2.5..=at.y + 2.5, stroke);
    }
}
