//! The points as a list: exact coordinates, weights and generators.

use super::arrangements::{ArrangementForm, PatternForm};
use super::shared_state::SharedState;
use crate::app::action::{Action, Actions};
use crate::app::document::Edit;
use crate::app::messages::Cause;
use crate::app::widgets::{LongList, heading, hint, long_list, typed_number};
use crate::format::counted;
use crate::io::write::Number;
use crate::scene::Dataset;
use eframe::egui::{self, Button, Key, TextEdit, Ui};

const FIELDS: [&str; 3] = ["x", "y", "weight"];

pub(super) struct PointsPanel {
    typed: [String; 3],
    /// The first selected row and its values when `typed` was filled from them.
    filled_from: Option<(usize, [f64; 3])>,
    form: Form,
    arrangement: ArrangementForm,
    pattern: PatternForm,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Point,
    Arrangement,
    Pattern,
}

impl Default for PointsPanel {
    fn default() -> Self {
        let (typed, (arrangement, pattern)) = (blank_fields(), Default::default());
        Self { typed, filled_from: None, form: Form::Point, arrangement, pattern }
    }
}

fn blank_fields() -> [String; 3] {
    ["", "", "1"].map(String::from)
}

pub(super) fn row_label(points: &Dataset, row: usize) -> String {
    let [x, y] =
        points.xy[row].map(|along| Number(crate::format::rounded_to(along, 1e-6 * along.abs())));
    let weight = points
        .weights
        .as_ref()
        .map_or_else(String::new, |weights| format!("  × {}", Number(weights[row])));
    let label = points.label(row).map_or_else(String::new, |label| format!("  “{label}”"));
    format!("{row}:  ({x}, {y}){weight}{label}")
}

impl PointsPanel {
    pub fn ui(&mut self, ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
        let (points, selection) = (&shared.scene.points, &shared.focus.selection);
        let first = selection
            .first()
            .map(|&row| (row, [points.xy[row][0], points.xy[row][1], points.weight(row)]));
        let is_new = std::mem::replace(&mut self.filled_from, first) != first;
        if is_new {
            self.typed =
                first.map_or_else(blank_fields, |(_, all)| all.map(|it| Number(it).to_string()));
        }
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.form, Form::Point, "One point");
            ui.selectable_value(&mut self.form, Form::Arrangement, "A shape");
            ui.selectable_value(&mut self.form, Form::Pattern, "Generate");
        });
        ui.separator();
        match self.form {
            Form::Point => self.editor(ui, selection, actions),
            Form::Arrangement => self.arrangement.ui(ui, shared, actions),
            Form::Pattern => self.pattern.ui(ui, actions),
        }
        ui.separator();
        let reveal = first.filter(|_| is_new && !ui.ui_contains_pointer()).map(|(row, _)| row);
        long_list(
            ui,
            LongList { id: "points", height: ui.available_height(), count: points.len(), reveal },
            |ui, range| {
                for row in range {
                    let found = selection.binary_search(&row);
                    if ui.selectable_label(found.is_ok(), row_label(points, row)).clicked() {
                        let mut rows = if ui.input(|input| input.modifiers.command) {
                            selection.clone()
                        } else {
                            Vec::new()
                        };
                        match rows.binary_search(&row) {
                            Ok(index) => drop(rows.remove(index)),
                            Err(index) => rows.insert(index, row),
                        }
                        actions.push(Action::Select(rows));
                    }
                }
            },
        );
    }

    fn editor(&mut self, ui: &mut Ui, selection: &[usize], actions: &mut Actions) {
        heading(
            ui,
            &match selection {
                [] => "New point".into(),
                [row] => format!("Point {row}"),
                rows => format!("{} selected", counted(rows.len(), "point")),
            },
        );
        let mut is_entered = false;
        egui::Grid::new("typed").num_columns(2).show(ui, |ui| {
            for (text, name) in
                self.typed.iter_mut().zip(FIELDS).skip(if selection.len() > 1 { 2 } else { 0 })
            {
                let label = ui.label(name);
                let field = ui
                    .add(TextEdit::singleline(text).desired_width(f32::INFINITY))
                    .labelled_by(label.id);
                is_entered |= field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
                ui.end_row();
            }
        });
        ui.horizontal(|ui| {
            let apply = ui.add_enabled(!selection.is_empty(), Button::new("Apply")).clicked()
                || (is_entered && !selection.is_empty());
            let add = ui.add_enabled(selection.len() < 2, Button::new("Add as new")).clicked()
                || (is_entered && selection.is_empty());
            if apply || add {
                match self.edits(if add { &[] } else { selection }) {
                    Ok(edits) => actions.extend(edits.into_iter().map(Action::Edit)),
                    Err(message) => actions.push(Action::Warn(Cause::Edit, message)),
                }
            }
            if ui.add_enabled(!selection.is_empty(), Button::new("Delete")).clicked() {
                actions.push(Action::DeleteSelected);
            }
        });
        hint(
            ui,
            "Fields take expressions such as 1/3 or cos(2*pi/5). Rows copied from a spreadsheet can be pasted in.",
        );
    }

    /// What the typed values do to `rows`. With no rows they are a new point.
    fn edits(&self, rows: &[usize]) -> Result<Vec<Edit>, String> {
        let value = |field: usize| typed_number(&self.typed[field], FIELDS[field]);
        let (position, weight) = ([value(0)?, value(1)?], value(2)?);
        crate::points::check_point(rows.first().copied().unwrap_or(0), position, weight)
            .map_err(|error| format!("Nothing was changed: {error}."))?;
        let is_reweighed =
            rows.len() > 1 || self.filled_from.is_some_and(|(_, values)| values[2] != weight);
        let weigh = is_reweighed.then(|| Edit::Weigh(rows.to_vec(), weight));
        Ok(match rows {
            [] => vec![Edit::Add(Dataset {
                weights: (weight != 1.0).then(|| vec![weight]),
                ..Dataset::plain(vec![position])
            })],
            [row] => [Edit::Move(vec![(*row, position)])].into_iter().chain(weigh).collect(),
            _ => weigh.into_iter().collect(),
        })
    }
}
