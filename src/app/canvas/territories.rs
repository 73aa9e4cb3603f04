//! The outlines and labels of the territories in a picture.

use super::screen::Screen;
use crate::app::pane::RenderedView;
use crate::app::widgets;
use crate::geometry::Point;
use crate::render::{ColouredGroups, OUTLINE_WIDTH};
use eframe::egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, vec2};
use std::sync::Arc;

/// How strongly the other territories show while one is lit.
const DIMMED: f32 = 0.3;

/// The groups whose territories are to be drawn, if any are.
fn shown_groups<'a>(
    screen: &Screen,
    rendered: &'a RenderedView,
) -> Option<&'a Arc<ColouredGroups>> {
    let request = &rendered.request;
    let is_shown = request.style.territories && request.projected.projection == screen.projection;
    rendered.hues.groups().filter(|_| is_shown)
}

/// Outlines and labels follow the picture through a pan or a zoom, until a new one replaces it.
fn on_screen(screen: &Screen, rendered: &RenderedView, pixel: Point<2>) -> Pos2 {
    let (view, size) = (&rendered.view, rendered.request.size);
    screen.screen_from_world(
        [0, 1]
            .map(|axis| view.min[axis] + pixel[axis] / f64::from(size[axis]) * view.extent()[axis]),
    )
}

fn edge_colour(groups: &ColouredGroups, group: usize, rendered: &RenderedView) -> Color32 {
    let is_dimmed = rendered.lit_territory().is_some_and(|lit| lit != group);
    widgets::colour(groups.ink(group, &rendered.request.style)).gamma_multiply(if is_dimmed {
        DIMMED
    } else {
        1.0
    })
}

pub(in crate::app) fn territory_outlines(
    painter: &Painter,
    screen: &Screen,
    rendered: &RenderedView,
) {
    let Some(groups) = shown_groups(screen, rendered) else { return };
    // Outlines close just outside their picture, where they are no borders.
    let clipped = painter.with_clip_rect(screen.rect_of(&rendered.view));
    for (group, loops) in rendered.territories.outlines.iter().enumerate() {
        let stroke = Stroke::new(OUTLINE_WIDTH, edge_colour(groups, group, rendered));
        clipped.extend(loops.iter().map(|corners| {
            Shape::closed_line(
                corners.iter().map(|&corner| on_screen(screen, rendered, corner)).collect(),
                stroke,
            )
        }));
    }
}

pub(in crate::app) fn territory_labels(
    painter: &Painter,
    screen: &Screen,
    rendered: &RenderedView,
) {
    let (Some(groups), request) = (shown_groups(screen, rendered), &rendered.request) else {
        return;
    };
    let style = &request.style;
    // Labels keep their size, so in a picture that has shrunk they could meet.
    if screen.view().side() > 1.1 * request.view.side() {
        return;
    }
    for label in &rendered.territories.labels {
        let [width, height] =
            label.plate.extent().map(|side| side as f32 / request.pixels_per_point);
        let plate = Rect::from_center_size(
            on_screen(screen, rendered, label.plate.centre()),
            vec2(width, height),
        );
        // Only its edge is dimmed, so that the text can still be read.
        let edge = edge_colour(groups, label.group, rendered);
        let [paper, ink] = [style.theme.paper(), style.theme.ink()].map(widgets::colour);
        painter.rect(plate, 0.5 * height, paper, Stroke::new(1.0, edge), StrokeKind::Inside);
        // The window's font is smaller for its size than the figures'.
        painter.text(
            plate.center(),
            Align2::CENTER_CENTER,
            &label.text,
            FontId::proportional(1.08 * label.text_size),
            ink,
        );
    }
}
