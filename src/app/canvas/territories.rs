//! The outlines and labels of the territories in a picture.

use super::screen::Screen;
use crate::app::pane::RenderedView;
use crate::app::widgets;
use crate::geometry::Point;
use crate::render::OUTLINE_WIDTH;
use eframe::egui::{Align2, FontId, Painter, Rect, Shape, Stroke, StrokeKind, vec2};

/// How strongly the other territories show while one is lit.
const DIMMED: f32 = 0.3;

/// They follow the picture through a pan or a zoom, until a new one replaces it.
pub(in crate::app) fn territories(painter: &Painter, screen: &Screen, rendered: &RenderedView) {
    let (request, style) = (&rendered.request, &rendered.request.style);
    let is_shown = style.territories && request.projected.projection == screen.projection;
    let Some(groups) = rendered.hues.groups().filter(|_| is_shown) else { return };
    let on_screen = |pixel: Point<2>| {
        let along = |axis: usize| {
            request.view.min[axis]
                + pixel[axis] / f64::from(request.size[axis]) * request.view.extent()[axis]
        };
        screen.screen_from_world([along(0), along(1)])
    };
    let colour = |colour, group: usize| {
        let is_dimmed = rendered.lit_territory().is_some_and(|lit| lit != group);
        widgets::colour(colour).gamma_multiply(if is_dimmed { DIMMED } else { 1.0 })
    };
    // Outlines close just outside their picture, where they are no borders.
    let clipped = painter.with_clip_rect(screen.rect_of(&request.view));
    for (group, loops) in rendered.territories.outlines.iter().enumerate() {
        let stroke = Stroke::new(OUTLINE_WIDTH, colour(groups.ink(group, style), group));
        clipped.extend(loops.iter().map(|corners| {
            Shape::closed_line(corners.iter().copied().map(on_screen).collect(), stroke)
        }));
    }
    // Labels keep their size, so in a picture that has shrunk they could meet.
    if screen.view().side() > 1.1 * request.view.side() {
        return;
    }
    for label in &rendered.territories.labels {
        let [width, height] =
            label.plate.extent().map(|side| side as f32 / request.pixels_per_point);
        let plate = Rect::from_center_size(on_screen(label.plate.centre()), vec2(width, height));
        // Only its edge is dimmed, so that the text can still be read.
        let edge = colour(groups.ink(label.group, style), label.group);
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
