//! A bar for each number of groups, which shows the natural numbers as drops.

use crate::app::widgets::{ACCENT, hint};
use crate::format::round_values;
use eframe::egui::{self, Align2, FontId, Rect, Sense, Stroke, Ui, pos2, vec2};

const HEIGHT: f32 = 88.0;
/// Under the bars, for the numbers.
const AXIS: f32 = 15.0;
/// Over them, for the natural number.
const CAPTION: f32 = 14.0;

/// `scores` are for 2 groups, 3 groups and so on. Returns the number that was clicked.
pub(super) fn split_chart(
    ui: &mut Ui,
    scores: &[f64],
    count: usize,
    natural: usize,
) -> Option<usize> {
    let highest = scores.first()?.max(f64::MIN_POSITIVE);
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::click_and_drag());
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::accesskit::Role::Image, true, "Chart of splits")
    });
    let (painter, ink) = (ui.painter_at(rect), ui.visuals().text_color());
    let (last, base) = (scores.len() + 1, rect.bottom() - AXIS);
    // One group needs no split, so its slot has no bar, but it can be clicked.
    let step = rect.width() / (last + 1) as f32;
    let middle = |count: usize| rect.left() + (count as f32 - 0.5) * step;
    for (&score, number) in scores.iter().zip(2..) {
        // The root keeps the later scores from vanishing beside the first.
        let height = ((score / highest).sqrt() as f32 * (base - rect.top() - CAPTION)).max(1.0);
        let bar = Rect::from_x_y_ranges(
            middle(number) - 0.4 * step..=middle(number) + 0.4 * step,
            base - height..=base,
        );
        painter.rect_filled(
            bar,
            0.0,
            if number <= count { ACCENT } else { ink.gamma_multiply(0.3) },
        );
    }
    painter.hline(rect.x_range(), base, Stroke::new(1.0, ink.gamma_multiply(0.5)));
    let font = FontId::proportional(11.0);
    for tick in round_values(1.0, last as f64, 6.0, 1.0) {
        painter.text(
            pos2(middle(tick as usize), base + 2.0),
            Align2::CENTER_TOP,
            tick,
            font.clone(),
            ink,
        );
    }
    let line = middle(natural) + 0.5 * step;
    painter.extend(egui::Shape::dashed_line(
        &[pos2(line, rect.top()), pos2(line, base)],
        Stroke::new(1.0, ink),
        3.0,
        3.0,
    ));
    painter.text(
        pos2(line + 4.0, rect.top()),
        Align2::LEFT_TOP,
        format!("natural: {natural}"),
        font,
        ink,
    );
    hint(ui, "How clearly each further group stands apart");
    let pointer = response.interact_pointer_pos();
    response.on_hover_text(
        "A sharp drop after a bar marks a natural number of groups. Click a bar to choose it.",
    );
    pointer.map(|at| (((at.x - rect.left()) / step).ceil() as usize).clamp(1, last))
}
