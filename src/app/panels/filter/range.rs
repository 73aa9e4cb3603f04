//! A range of numbers or dates, dragged over a small histogram or typed.

use crate::app::widgets::{ACCENT, hint, text_field};
use crate::format::rounded_to;
use crate::scene::Values;
use crate::table::{Column, ColumnKind, date};
use eframe::egui::{self, CursorIcon, Rect, Sense, Stroke, Ui, vec2};

const BINS: usize = 48;
const HEIGHT: f32 = 46.0;
/// The chart spans all but this share of the values at each end, which join the end bins.
const TAIL: f64 = 0.002;

pub(super) struct Histogram {
    /// The values at the chart's ends.
    span: [f64; 2],
    extremes: [f64; 2],
    counts: Vec<usize>,
}

impl Histogram {
    /// `None` if there are no values.
    pub fn new(sorted: &[f64], is_whole: bool) -> Option<Self> {
        let extremes = [*sorted.first()?, *sorted.last()?];
        let at = |share: f64| sorted[(share * (sorted.len() - 1) as f64).round() as usize];
        let [low, high] =
            if at(TAIL) < at(1.0 - TAIL) { [at(TAIL), at(1.0 - TAIL)] } else { extremes };
        // Each bin of whole numbers takes equally many of them.
        let width = ((high - low + 1.0) / BINS as f64).ceil();
        let (span, bins) = match is_whole || low == high {
            true => {
                let bins = ((high - low + 1.0) / width).ceil();
                ([low - 0.5, low - 0.5 + bins * width], (bins as usize).clamp(1, BINS))
            }
            false => ([low, high], BINS),
        };
        let mut counts = vec![0; bins];
        for value in sorted {
            counts[(((value - span[0]) / (span[1] - span[0]) * bins as f64) as usize)
                .min(bins - 1)] += 1;
        }
        Some(Self { span, extremes, counts })
    }

    pub fn ui(&self, ui: &mut Ui, column: &Column, values: &mut Values) {
        let before = if let Values::Between(low, high) = *values { [low, high] } else { [None; 2] };
        let mut ends = self.chart(ui, column, before).unwrap_or(before);
        let mut problem = None;
        ui.horizontal(|ui| {
            for (side, name) in ["From", "to"].into_iter().enumerate() {
                let shown = ends[side].map_or(String::new(), |end| exactly(column, end));
                let typed = text_field(ui, name, &shown, &column.label(self.extremes[side]), 118.0);
                match typed.map(|text| read_end(column, &text, side)) {
                    Some(Ok(end)) => ends[side] = end,
                    Some(Err(why)) => problem = Some(why),
                    None => {}
                }
            }
        });
        let id = ui.scope_id().with("problem");
        if problem.is_some() || ends != before {
            ui.data_mut(|data| data.insert_temp(id, problem));
        }
        match ui.data(|data| data.get_temp::<Option<String>>(id)).flatten() {
            Some(why) => _ = ui.colored_label(ui.visuals().error_fg_color, why),
            None if ends == [None; 2] => hint(ui, "Drag across the chart, or type either end."),
            None => {}
        }
        if ends != before {
            *values = Values::Between(ends[0], ends[1]);
        }
    }

    /// Returns the range that is being dragged. An end that is dragged off the chart is open.
    fn chart(
        &self,
        ui: &mut Ui,
        column: &Column,
        ends: [Option<f64>; 2],
    ) -> Option<[Option<f64>; 2]> {
        let (whole, response) =
            ui.allocate_exact_size(vec2(ui.available_width() - 12.0, HEIGHT), Sense::drag());
        let title = format!("Histogram of {}", column.title);
        response
            .widget_info(|| egui::WidgetInfo::labeled(egui::accesskit::Role::Image, true, &title));
        let (rect, [low, high]) = (whole.shrink2(vec2(6.0, 0.0)), self.span);
        let across = |value: f64| {
            rect.left() + rect.width() * ((value - low) / (high - low)).clamp(0.0, 1.0) as f32
        };
        // A whole number's bar reaches half a step to each side of it.
        let half = if column.is_whole { 0.5 } else { 0.0 };
        let ends = [ends[0].map(|low| low - half), ends[1].map(|high| high + half)];
        let chosen = ends[0].map_or(rect.left(), across)..=ends[1].map_or(rect.right(), across);
        let tallest = self.counts.iter().copied().max().unwrap_or(1) as f32;
        let width = rect.width() / self.counts.len() as f32;
        for (bin, &count) in self.counts.iter().enumerate().filter(|(_, count)| **count > 0) {
            let (left, height) =
                (rect.left() + bin as f32 * width, (HEIGHT * count as f32 / tallest).max(1.5));
            let bar = Rect::from_x_y_ranges(
                left..=left + width - 1.0,
                rect.bottom() - height..=rect.bottom(),
            );
            let is_chosen = chosen.contains(&(left + 0.5 * width));
            let colour = if is_chosen {
                ACCENT.gamma_multiply(0.7)
            } else {
                ui.visuals().weak_text_color().gamma_multiply(0.5)
            };
            ui.painter().rect_filled(bar, 0.0, colour);
        }
        for end in ends.into_iter().flatten() {
            ui.painter().vline(
                across(end),
                rect.y_range(),
                Stroke::new(1.5, ui.visuals().text_color()),
            );
        }
        let response = response.on_hover_cursor(CursorIcon::ResizeHorizontal);
        let from = ui.input(|input| input.pointer.press_origin()).filter(|_| response.dragged())?.x;
        let to = response.interact_pointer_pos().filter(|to| (to.x - from).abs() > 2.0)?.x;
        let is_by_day = column.kind == ColumnKind::Date && !column.is_whole && high - low > 10.0;
        let value = |x: f32| {
            let value = low + (high - low) * f64::from((x - rect.left()) / rect.width());
            let is_whole = column.is_whole || is_by_day;
            let round =
                if is_whole { value.round() } else { rounded_to(value, 0.02 * (high - low)) };
            (rect.left() < x && x < rect.right()).then_some(round)
        };
        // Days end just before midnight.
        let last = |end: f64| if is_by_day { end - date::MILLISECOND } else { end };
        Some([value(from.min(to)), value(from.max(to)).map(last)])
    }
}

/// With all the digits that were typed.
fn exactly(column: &Column, value: f64) -> String {
    if column.kind == ColumnKind::Date { column.label(value) } else { value.to_string() }
}

/// The low end for side 0, and the high end for side 1. Nothing typed leaves it open.
fn read_end(column: &Column, text: &str, side: usize) -> Result<Option<f64>, String> {
    if text.trim().is_empty() {
        return Ok(None);
    }
    if column.kind != ColumnKind::Date {
        return crate::expression::number(text)
            .map(Some)
            .map_err(|error| format!("In “{text}”, {error}."));
    }
    let end = date::ends(text).ok_or("Write a date as 2021-07-10, or as 2021-07-10 18:30.")?[side];
    Ok(Some(if column.is_whole && side == 1 { end.floor() } else { end }))
}
