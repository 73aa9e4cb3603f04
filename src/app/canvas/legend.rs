//! The legend under a view.

use crate::app::marks::MarkPainter;
use crate::app::pane::ViewRequest;
use crate::app::widgets;
use crate::format::counted;
use crate::render::{Legend, Swatch, has_exact_fills, swatch_marks};
use crate::scene::Theme;
use eframe::egui::{self, Align2, FontId, Mesh, Rect, Sense, Stroke, Ui, Vec2};

const OF_CELLS: &str = "Each square is a Voronoi cell, coloured by the set of points that wins it.";
const OF_REGIONS: &str = "Each Voronoi region is coloured by the set of points that wins it.";

const ROW: f32 = 19.0;
/// The width of an entry, apart from its text.
const SWATCH_ROOM: f32 = 26.0;
/// About what the widest legend needs to be on one row.
const ONE_ROW: f32 = 660.0;

/// Groups with no names are told apart by their numbers on the map, so few are listed.
const MAX_NUMBERS: usize = 10;
/// About the width of a letter, and of an entry's number and size.
const LETTER: f32 = 6.0;
const FIGURES: f32 = 62.0;
/// A longer legend scrolls.
const MAX_HEIGHT_SHARE: f32 = 0.22;

/// A very short window gives that row to the canvas.
fn has_sentence(ui: &Ui) -> bool {
    ui.ctx().content_rect().height() >= 560.0
}

/// The same for every layer, so that switching layers does not resize the view. It has room for the
/// `names` of the scene's categories.
pub(in crate::app) fn legend_height(ui: &Ui, names: &[String]) -> f32 {
    let entry = |name: &String| SWATCH_ROOM + FIGURES + LETTER * name.len().min(48) as f32;
    let length: f32 = names.iter().take(200).map(entry).sum();
    let rows = |length: f32| (length / ui.available_width()).ceil();
    let most = (MAX_HEIGHT_SHARE * ui.available_height() / ROW).floor();
    ROW * (f32::from(has_sentence(ui)) + rows(ONE_ROW).min(3.0))
        .max(rows(1.1 * length + 300.0).min(most))
        + 4.0
}

pub(in crate::app) fn legend(ui: &mut Ui, legend: &Legend, request: &ViewRequest) {
    let theme = request.style.theme;
    match legend {
        Legend::Swatches(swatches) => {
            ui.spacing_mut().item_spacing.y = 1.0;
            if request.style.layer.is_by_cluster() && has_sentence(ui) {
                let line = if has_exact_fills(&request.style) { OF_REGIONS } else { OF_CELLS };
                ui.add(egui::Label::new(line).truncate().show_tooltip_when_elided(true));
            }
            ui.horizontal_wrapped(|ui| swatches.iter().for_each(|entry| swatch(ui, entry, theme)));
        }
        Legend::Groups { groups, count, others } => {
            let has_names =
                groups.iter().zip(1usize..).any(|(it, number)| it.label != number.to_string());
            ui.spacing_mut().item_spacing.y = 1.0;
            let area = egui::ScrollArea::vertical().id_salt(ui.next_auto_id());
            area.min_scrolled_height(ROW).auto_shrink([false, true]).show(ui, |ui| {
                ui.horizontal_wrapped(|ui| {
                    // The rest are in the Groups panel.
                    let shown =
                        if has_names { groups.len() } else { groups.len().min(MAX_NUMBERS) };
                    groups[..shown].iter().for_each(|entry| swatch(ui, entry, theme));
                    if shown < *count {
                        let rest = format!("and {}", counted(count - shown, "other"));
                        ui.add(egui::Label::new(rest).extend());
                    }
                    others.iter().for_each(|entry| swatch(ui, entry, theme));
                })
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
    ui.painter().layout_no_wrap(text, FontId::proportional(12.0), ui.visuals().text_color())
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
    let corners = [[0.0, 1.0], [14.0, 15.0]];
    let marks = swatch_marks(swatch, corners, 1.0, theme.ink());
    MarkPainter { painter: ui.painter(), origin: rect.min.round(), scale: 1.0 }.paint(&marks);
    ui.painter().galley(rect.min + Vec2::new(19.0, 0.0), galley, ui.visuals().text_color());
}
