//! The legend under a view.

use crate::app::widgets;
use crate::format::counted;
use crate::render::page::HATCH_OPACITY;
use crate::render::{Legend, Swatch};
use crate::scene::Theme;
use eframe::egui::{self, Align2, FontId, Mesh, Rect, Sense, Stroke, Ui, Vec2};

const ROW: f32 = 20.0;
/// The width of an entry, apart from its text.
const SWATCH_ROOM: f32 = 26.0;
/// About what the widest legend needs to be on one row.
const ONE_ROW: f32 = 640.0;

/// The same for every layer, so that switching layers does not resize the view.
pub(in crate::app) fn legend_height(ui: &Ui) -> f32 {
    if ui.available_width() < 0.55 * ONE_ROW { 3.0 * ROW + 12.0 } else { 2.0 * ROW + 4.0 }
}

pub(in crate::app) fn legend(ui: &mut Ui, legend: &Legend, theme: Theme) {
    match legend {
        Legend::Swatches(swatches) => {
            ui.spacing_mut().item_spacing.y = 1.0;
            ui.horizontal_wrapped(|ui| swatches.iter().for_each(|entry| swatch(ui, entry, theme)));
        }
        Legend::Groups { groups, count, others } => {
            // Whatever does not fit in two rows is left to the Groups panel.
            let width = |entry: &Swatch| {
                text_of(ui, entry).size().x + SWATCH_ROOM + ui.spacing().item_spacing.x
            };
            let mut room =
                1.8 * ui.available_width() - others.iter().map(width).sum::<f32>() - 90.0;
            let fitting = groups.iter().take_while(|entry| {
                room -= width(entry);
                room > 0.0
            });
            let shown = fitting.count();
            ui.spacing_mut().item_spacing.y = 1.0;
            ui.horizontal_wrapped(|ui| {
                groups[..shown].iter().for_each(|entry| swatch(ui, entry, theme));
                if shown < *count {
                    ui.add(
                        egui::Label::new(format!("and {}", counted(count - shown, "other")))
                            .extend(),
                    );
                }
                others.iter().for_each(|entry| swatch(ui, entry, theme));
            });
        }
        Legend::Bar { title, colours, ticks } => {
            ui.horizontal_top(|ui| {
                ui.label(*title);
                let size = Vec2::new((ui.available_width() - 24.0).clamp(40.0, 420.0), 12.0);
                let (bar, mut mesh) = (
                    ui.allocate_exact_size(size, Sense::hover()).0.translate(Vec2::new(8.0, 2.0)),
                    Mesh::default(),
                );
                let across = |share: f32| bar.left() + share * bar.width();
                for (step, &colour) in colours.iter().enumerate() {
                    let span = across(step as f32 / colours.len() as f32)
                        ..=across((step + 1) as f32 / colours.len() as f32);
                    mesh.add_colored_rect(
                        Rect::from_x_y_ranges(span, bar.y_range()),
                        widgets::colour(colour),
                    );
                }
                let (painter, ink) = (ui.painter(), ui.visuals().text_color());
                painter.add(mesh);
                for (share, label) in ticks {
                    painter.vline(
                        across(*share),
                        bar.bottom()..=bar.bottom() + 3.0,
                        Stroke::new(1.0, ink),
                    );
                    painter.text(
                        egui::pos2(across(*share), bar.bottom() + 3.0),
                        Align2::CENTER_TOP,
                        label,
                        FontId::proportional(11.5),
                        ink,
                    );
                }
            });
        }
    }
}

fn text_of(ui: &Ui, swatch: &Swatch) -> std::sync::Arc<egui::Galley> {
    let text = swatch
        .size_label()
        .map_or(swatch.label.clone(), |size| format!("{} ({size})", swatch.label));
    ui.painter().layout_no_wrap(text, FontId::proportional(12.5), ui.visuals().text_color())
}

/// One widget, so that a swatch is never wrapped apart from its label.
fn swatch(ui: &mut Ui, swatch: &Swatch, theme: Theme) {
    let galley = text_of(ui, swatch);
    let (rect, response) =
        ui.allocate_exact_size(Vec2::new(galley.size().x + SWATCH_ROOM, ROW - 3.0), Sense::hover());
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::accesskit::Role::Label, true, galley.text())
    });
    if let Some(explanation) = swatch.explanation {
        response.on_hover_text(explanation);
    }
    let square = Rect::from_min_size(rect.min + Vec2::new(0.0, 1.0), Vec2::splat(14.0));
    let painter = ui.painter_at(square);
    painter.rect_filled(square, 0.0, widgets::colour(swatch.colour));
    if let Some(edge) = swatch.edge {
        painter.rect_stroke(
            square,
            0.0,
            Stroke::new(1.0, widgets::colour(edge)),
            egui::StrokeKind::Inside,
        );
    }
    for step in (-2..3).filter(|_| swatch.is_hatched) {
        let shift = Vec2::new(6.0 * step as f32, 0.0);
        let stripe =
            Stroke::new(1.0, widgets::colour(theme.ink()).gamma_multiply(1.5 * HATCH_OPACITY));
        painter.line_segment([square.left_bottom() + shift, square.right_top() + shift], stripe);
    }
    ui.painter().galley(rect.min + Vec2::new(19.0, 0.0), galley, ui.visuals().text_color());
}
