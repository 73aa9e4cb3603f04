//! The preview's small plot of the points, in the shape that the chosen scale gives them.

use crate::app::widgets::accent_text;
use crate::format::counted;
use crate::geometry::Bounds;
use crate::scene::{Dataset, Projection, Scale};
use eframe::egui::{Role, Sense, StrokeKind, Ui, Vec2, WidgetInfo, vec2};

pub(super) const SIZE: Vec2 = vec2(270.0, 200.0);
/// Keeps the outermost dots off the frame.
const MARGIN: f32 = 10.0;

pub(super) fn plot(ui: &mut Ui, points: Option<&Dataset>, scale: Scale) {
    let (frame, response) = ui.allocate_exact_size(SIZE, Sense::hover());
    let count = points.map_or(0, Dataset::len);
    let description = format!("Scatter plot of {}", counted(count, "point"));
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, &description));
    let (painter, visuals) = (ui.painter_at(frame), ui.visuals());
    let border = visuals.widgets.noninteractive.bg_stroke;
    painter.rect(frame, 3.0, visuals.extreme_bg_color, border, StrokeKind::Inside);
    let Some(points) = points.filter(|points| !points.is_empty()) else { return };
    let (projection, _) = Projection::new(scale, points);
    let world = || points.xy.iter().map(|&point| projection.world_from_user(point));
    let bounds = Bounds::of(world());
    let ([width, height], [centre_x, centre_y]) = (bounds.extent(), bounds.centre());
    let room = frame.shrink(MARGIN).size();
    let units_per_pixel =
        (width / f64::from(room.x)).max(height / f64::from(room.y)).max(f64::MIN_POSITIVE);
    // Many dots are small and faint, so that their density shows.
    let (radius, opacity) = if count > 300 { (1.2, 0.55) } else { (2.5, 0.85) };
    let colour = accent_text(ui).gamma_multiply(opacity);
    for [x, y] in world() {
        let offset = [x - centre_x, centre_y - y].map(|along| (along / units_per_pixel) as f32);
        painter.circle_filled(frame.center() + Vec2::from(offset), radius, colour);
    }
}
