//! A column's categories, each with a tick and its count.

use crate::app::widgets::{ACCENT, LongList, clipped, long_list};
use crate::format::grouped;
use crate::scene::Values;
use crate::table::{Column, ColumnKind};
use eframe::egui::{Align, Layout, TextEdit, Ui};

/// A longer list scrolls, and can be searched.
const MAX_ROWS: usize = 12;
const MAX_CHARACTERS: usize = 34;

pub(super) struct Ticks {
    /// Each category with its count and its name in lower case. Text has the commonest first.
    rows: Vec<(usize, usize, String)>,
    largest: usize,
}

impl Ticks {
    pub fn new(column: &Column, rows: &[u32]) -> Self {
        let (counts, mut order) = (column.counts(rows), column.in_order());
        order.retain(|&category| counts[category] > 0);
        if column.kind == ColumnKind::Text {
            order.sort_by_key(|&category| std::cmp::Reverse(counts[category]));
        }
        let row = |category: usize| {
            (category, counts[category], column.categories[category].to_lowercase())
        };
        Self {
            rows: order.into_iter().map(row).collect(),
            largest: counts.iter().copied().max().unwrap_or(1),
        }
    }

    pub fn ui(&self, ui: &mut Ui, column: &Column, values: &mut Values) {
        let mut ticked = if let Values::Among(names) = values { names.clone() } else { Vec::new() };
        let id = ui.scope_id().with("search");
        let mut search = ui.data(|data| data.get_temp::<String>(id)).unwrap_or_default();
        if self.rows.len() > MAX_ROWS {
            ui.add(
                TextEdit::singleline(&mut search).hint_text("Search").desired_width(f32::INFINITY),
            );
        }
        let wanted = search.to_lowercase();
        ui.data_mut(|data| data.insert_temp(id, search));
        let found = Vec::from_iter(
            self.rows.iter().filter(|row| wanted.is_empty() || row.2.contains(&wanted)),
        );
        let height = (ui.spacing().interact_size.y + 3.0) * MAX_ROWS.min(found.len()) as f32;
        let list = |ui: &mut Ui, range: std::ops::Range<usize>| {
            for &&(category, count, _) in &found[range] {
                let name = &column.categories[category];
                let mut is_ticked = ticked.contains(name);
                ui.horizontal(|ui| {
                    let mut bar = ui.available_rect_before_wrap().shrink2([0.0, 2.0].into());
                    bar.min.x += 18.0;
                    bar.set_width((bar.width() - 12.0) * count as f32 / self.largest as f32);
                    ui.painter().rect_filled(bar, 2.0, ACCENT.gamma_multiply(0.1));
                    let label = column.category_label(category);
                    let mut tick = ui.checkbox(&mut is_ticked, clipped(label, MAX_CHARACTERS));
                    if label.chars().count() > MAX_CHARACTERS {
                        tick = tick.on_hover_text(clipped(label, 400));
                    }
                    if tick.changed() {
                        ticked.retain(|own| own != name);
                        ticked.extend(is_ticked.then(|| name.clone()));
                    }
                    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                        ui.add_space(12.0);
                        ui.weak(grouped(count as u64));
                    });
                });
            }
        };
        // In a list that scrolls within another, the room that is left says nothing.
        ui.allocate_ui([ui.available_width(), height].into(), |ui| {
            long_list(ui, LongList { id: "ticks", height, count: found.len(), reveal: None }, list)
        });
        *values = Values::Among(ticked);
    }
}
