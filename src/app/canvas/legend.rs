//! The legend under a view.

use crate::app::action::{Action, Actions};
use crate::app::marks::MarkPainter;
use crate::app::pane::{RenderedView, ViewRequest};
use crate::app::widgets;
use crate::format::counted;
use crate::render::{DotColours, Legend, Swatch, has_exact_fills, swatch_marks};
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
const MAX_ENTRIES: usize = 200;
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
/// `names` of the scene's categories, and of the dots' colours.
pub(in crate::app) fn legend_height<'a>(ui: &Ui, names: impl Iterator<Item = &'a String>) -> f32 {
    let entry = |name: &String| SWATCH_ROOM + FIGURES + LETTER * name.len().min(48) as f32;
    let length: f32 = names.take(MAX_ENTRIES).map(entry).sum();
    let rows = |length: f32| (length / ui.available_width()).ceil();
    let most = (MAX_HEIGHT_SHARE * ui.available_height() / ROW).floor();
    ROW * (f32::from(has_sentence(ui)) + rows(ONE_ROW).min(3.0))
        .max(rows(1.1 * length + 300.0).min(most))
        + 6.0
}

/// `dots` has their colours, and the label of those that are lit.
pub(in crate::app) fn legend(
    ui: &mut Ui,
    rendered: &RenderedView,
    dots: Option<(&DotColours, Option<&str>)>,
    actions: &mut Actions,
) {
    let request = &rendered.request;
    let shading = rendered.shading.as_ref().filter(|_| request.plan.detail <= 0.5);
    let of_layer = shading.map_or(&rendered.legend, |shading| &shading.legend);
    ui.spacing_mut().item_spacing.y = 1.0;
    let area = egui::ScrollArea::vertical().id_salt(ui.next_auto_id());
    area.min_scrolled_height(ROW).auto_shrink([false, true]).show(ui, |ui| {
        if let Some((dots, lit)) = dots {
            ui.horizontal_wrapped(|ui| dot_legend(ui, dots, lit, request.style.theme, actions));
        }
        let is_repeated = matches!(of_layer, Legend::Groups { .. })
            && dots.is_some_and(|it| it.0.title.is_none());
        if !is_repeated {
            layer_legend(ui, of_layer, request);
        }
    });
}

fn dot_legend(
    ui: &mut Ui,
    dots: &DotColours,
    lit: Option<&str>,
    theme: Theme,
    actions: &mut Actions,
) {
    dots.title.iter().for_each(|title| _ = ui.strong(widgets::clipped(title, 40)));
    for entry in dots.swatches().take(MAX_ENTRIES) {
        let (ground, is_lit) = (ui.painter().add(egui::Shape::Noop), lit == Some(&entry.label));
        let response = swatch(ui, entry, theme).interact(Sense::click());
        if is_lit || response.hovered() {
            let fill = ui.style().interact_selectable(&response, is_lit).weak_bg_fill;
            ui.painter()
                .set(ground, egui::Shape::rect_filled(response.rect.expand(1.5), 3.0, fill));
        }
        if response.on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
            actions.push(Action::LightDots((!is_lit).then(|| entry.label.clone())));
        }
    }
}

fn layer_legend(ui: &mut Ui, legend: &Legend, request: &ViewRequest) {
    let theme = request.style.theme;
    let swatches =
        |ui: &mut Ui, all: &[Swatch]| all.iter().for_each(|it| _ = swatch(ui, it, theme));
    match legend {
        Legend::Swatches(all) => {
            if request.style.layer.is_by_cluster() && has_sentence(ui) {
                let line = if has_exact_fills(&request.style) { OF_REGIONS } else { OF_CELLS };
                ui.add(egui::Label::new(line).truncate().show_tooltip_when_elided(true));
            }
            ui.horizontal_wrapped(|ui| swatches(ui, all));
        }
        Legend::Classes { title, swatches: all } => {
            ui.horizontal_wrapped(|ui| {
                ui.strong(title);
                swatches(ui, all)
            });
        }
        Legend::Groups { groups, count, others } => {
            let has_names =
                groups.iter().zip(1usize..).any(|(it, number)| it.label != number.to_string());
            ui.horizontal_wrapped(|ui| {
                // The rest are in the Groups panel.
                let shown = if has_names { groups.len() } else { groups.len().min(MAX_NUMBERS) };
                swatches(ui, &groups[..shown]);
                if shown < *count {
                    let rest = format!("and {}", counted(count - shown, "other"));
                    ui.add(egui::Label::new(rest).extend());
                }
                swatches(ui, others);
            });
        }
        Legend::Bar { title, colours, ticks } => {
            ui.horizontal_top(|ui| {
                ui.label(*title);
                let size = Vec2::new((ui.available_width() - 24.0).clamp(40.0, 420.0), 12.0);
                // Its labels go under it.
                let (room, _) = ui.allocate_exact_size(size + Vec2::new(0.0, ROW), Sense::hover());
                let (bar, mut mesh) =
                    (Rect::from_min_size(room.min + Vec2::new(8.0, 2.0), size), Mesh::default());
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
fn swatch(ui: &mut Ui, swatch: &Swatch, theme: Theme) -> egui::Response {
    let galley = text_of(ui, swatch);
    let (rect, response) =
        ui.allocate_exact_size(Vec2::new(galley.size().x + SWATCH_ROOM, ROW - 3.0), Sense::hover());
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::accesskit::Role::Label, true, galley.text())
    });
    if let Some(explanation) = swatch.explanation {
        response.clone().on_hover_text(explanation);
    }
    let corners = [[0.0, 1.0], [14.0, 15.0]];
    let marks = swatch_marks(swatch, corners, 1.0, theme.ink());
    MarkPainter { painter: ui.painter(), origin: rect.min.round(), scale: 1.0 }.paint(&marks);
    ui.painter().galley(rect.min + Vec2::new(19.0, 0.0), galley, ui.visuals().text_color());
    response
}
