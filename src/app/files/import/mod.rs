//! The import preview: a table's first rows, pickers for what to take from it, and the result.

mod rows;
mod scatter;

use super::options::OpenOptions;
use super::prompts::Confirm;
use crate::app::panels::scale_picker;
use crate::app::task::{ByAddress, Problem, Task};
use crate::app::widgets::{column_picker, hint};
use crate::format::counted;
use crate::io::read::{self, ColumnRoles, Input, SkippedRow, Table};
use crate::job::Job;
use crate::points::sample_rows;
use crate::scene::{Dataset, Scale, Scene};
use eframe::egui::{self, Button, ComboBox, Context, Ui};
use std::path::PathBuf;
use std::sync::Arc;

/// Wide enough for six or seven columns, and within the smallest window.
pub(super) const WIDTH: f32 = 780.0;
/// What the dialog needs besides its two lists, which share the rest of the window's height.
const FIXED_HEIGHT: f32 = 430.0;
/// More dots than this only fill the small plot.
const MAX_PLOTTED: usize = 3000;

#[derive(Clone, Copy, Default, PartialEq)]
struct Picked {
    x: Option<usize>,
    y: Option<usize>,
    weight: Option<usize>,
    label: Option<usize>,
}

/// What the picked columns would give.
struct Trial {
    count: usize,
    /// An even share of the points, without strays.
    plotted: Dataset,
    stray_count: usize,
    look_like_degrees: bool,
    notices: Vec<String>,
    skipped: Vec<SkippedRow>,
}

pub(super) struct ImportPreview {
    table: Arc<Table>,
    titles: Vec<String>,
    /// The roles that it started with.
    found: ColumnRoles,
    picked: Picked,
    path: PathBuf,
    options: OpenOptions,
    scale: Scale,
    trial: Task<(ByAddress<Table>, Option<ColumnRoles>), Trial>,
    /// Another of the file's tables, while it is being read.
    wanted_table: Option<String>,
    other_table: Task<String, Table>,
}

pub(super) struct ChosenImport {
    pub table: Arc<Table>,
    pub roles: ColumnRoles,
    pub path: PathBuf,
    pub options: OpenOptions,
}

impl ImportPreview {
    pub fn new(table: Arc<Table>, found: ColumnRoles, path: PathBuf, options: OpenOptions) -> Self {
        let mut scene = Scene::default();
        (options.adjust)(&mut scene);
        let ColumnRoles { weight, label, .. } = found;
        let [x, y] = [0, 1].map(|axis| found.axes.get(axis).copied());
        Self {
            titles: table.titles(),
            table,
            found,
            picked: Picked { x, y, weight, label },
            path,
            options,
            scale: scene.scale,
            trial: Task::default(),
            wanted_table: None,
            other_table: Task::default(),
        }
    }

    pub fn is_busy(&self) -> bool {
        self.trial.is_busy() || self.other_table.is_busy()
    }

    /// `None` until x and y are two different columns.
    fn roles(&self) -> Option<ColumnRoles> {
        let Picked { x, y, weight, label } = self.picked;
        (x != y).then_some(self.found.with([x?, y?], weight, label))
    }

    pub fn chosen(self) -> Option<ChosenImport> {
        let roles = self.roles()?;
        let (earlier, scale) = (self.options.adjust.clone(), self.scale);
        let adjust = Arc::new(move |scene: &mut Scene| {
            earlier(scene);
            scene.scale = scale;
        });
        let options = OpenOptions { adjust, ..self.options };
        Some(ChosenImport { table: self.table, roles, path: self.path, options })
    }

    pub fn ui(&mut self, ui: &mut Ui) -> Option<Confirm> {
        ui.heading("Which columns are the points?");
        let rows = counted(self.table.len(), "row");
        hint(ui, format!("{}, {rows}", super::file_name(&self.path)));
        let spare_height = (ui.ctx().content_rect().height() - FIXED_HEIGHT).max(100.0);
        rows::first_rows(ui, &self.table, &self.titles, self.picked, 0.55 * spare_height);
        ui.separator();
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_width(WIDTH - scatter::SIZE.x - 2.0 * ui.spacing().item_spacing.x);
                self.pickers(ui);
                self.update(ui.ctx());
                self.summary(ui);
            });
            let plotted = self.trial.latest().filter(|_| self.problem().is_none());
            scatter::plot(ui, plotted.map(|trial| &trial.plotted), self.scale);
        });
        // The last result stays while the next is worked out, so that the buttons keep still.
        if let Some(trial) = self.trial.latest().filter(|_| self.problem().is_none()) {
            rows::notices_and_skipped(ui, &self.table, trial, self.picked, 0.45 * spare_height);
        }
        ui.add_space(6.0);
        let can_open = self.problem().is_none() && self.wanted_table.is_none();
        let answer = ui.horizontal(|ui| {
            let open = ui.add_enabled(can_open, Button::new("Open")).clicked();
            let cancel = ui.button("Cancel").clicked();
            open.then_some(Confirm::Yes).or(cancel.then_some(Confirm::Cancel))
        });
        answer.inner
    }

    fn pickers(&mut self, ui: &mut Ui) {
        // Standard input cannot be read a second time.
        if self.table.all_names.len() > 1 && self.path.is_file() {
            let shown = self.wanted_table.clone().or(self.table.name.clone()).unwrap_or_default();
            ComboBox::from_label("Table").width(300.0).truncate().selected_text(&shown).show_ui(
                ui,
                |ui| {
                    for name in &self.table.all_names {
                        if ui.selectable_label(*name == shown, name).clicked() {
                            self.wanted_table = Some(name.clone());
                        }
                    }
                },
            );
        }
        let Picked { x, y, weight, label } = &mut self.picked;
        egui::Grid::new("roles").spacing([16.0, 5.0]).show(ui, |ui| {
            column_picker(ui, "x column", &self.titles, x);
            column_picker(ui, "weight column", &self.titles, weight);
            ui.end_row();
            column_picker(ui, "y column", &self.titles, y);
            column_picker(ui, "label column", &self.titles, label);
            ui.end_row();
        });
        ui.horizontal(|ui| {
            if ui.button("Swap x and y").clicked() {
                std::mem::swap(x, y);
            }
            scale_picker(ui, &mut self.scale);
        });
    }

    /// Keeps the background work in step with the pickers.
    fn update(&mut self, context: &Context) {
        let path = self.path.clone();
        self.other_table.request(context, self.wanted_table.clone(), move |name, _, reporter| {
            match read::open(&path, Some(name), &reporter.job)? {
                Input::Table(table) => Ok(*table),
                Input::Scene(_) => Err(Problem("that is a scene, not a table".into())),
            }
        });
        if let Some(table) = self.other_table.current().cloned() {
            let found = table.roles(&Default::default()).unwrap_or_default();
            // That column was the other table's.
            self.options.read.groups_from = None;
            let fresh = Self::new(table, found, self.path.clone(), self.options.clone());
            *self = Self { scale: self.scale, ..fresh };
        }
        let key = (ByAddress(Arc::clone(&self.table)), self.roles());
        self.trial.request(context, Some(key), |(table, roles), _, reporter| {
            let unpicked = || Problem("Pick one column for x and another for y.".into());
            Trial::run(table, roles.clone().ok_or_else(unpicked)?, &reporter.job)
        });
    }

    fn problem(&self) -> Option<&Problem> {
        self.other_table.problem().or(self.trial.problem())
    }

    fn summary(&mut self, ui: &mut Ui) {
        ui.add_space(4.0);
        if let Some(Problem(message)) = self.problem() {
            let without_file = message.strip_prefix(&format!("{}: ", read::name_of(&self.path)));
            ui.colored_label(ui.visuals().error_fg_color, without_file.unwrap_or(message));
            return;
        }
        let Some(trial) = self.trial.current().filter(|_| self.wanted_table.is_none()) else {
            ui.spinner();
            return;
        };
        let units = if trial.plotted.geographic { " in longitude and latitude" } else { "" };
        let skipped = match self.table.len() - trial.count {
            0 => String::new(),
            count => format!("; {} skipped", counted(count, "row")),
        };
        ui.strong(format!("{}{units}{skipped}", counted(trial.count, "point")));
        if trial.stray_count > 0 {
            hint(
                ui,
                format!(
                    "The plot leaves out {} far from the rest.",
                    counted(trial.stray_count, "point")
                ),
            );
        }
        if self.found.is_guess && self.roles().is_some_and(|roles| roles.axes == self.found.axes) {
            ui.colored_label(ui.visuals().warn_fg_color, "x and y are a guess from the values.");
        }
        if trial.look_like_degrees && self.scale == Scale::Auto {
            ui.horizontal(|ui| {
                ui.label("x and y look like degrees.");
                if ui.button("Use the geographic scale").clicked() {
                    self.scale = Scale::Geographic;
                }
            });
        }
    }
}

impl Trial {
    fn run(table: &Table, roles: ColumnRoles, job: &Job) -> Result<Self, Problem> {
        // Labels take the most time and memory, and change nothing that is shown here.
        let loaded = table.points_with(roles.without_label(), job)?;
        let shown = sample_rows(0..loaded.xy.len(), loaded.xy.len() / MAX_PLOTTED + 1);
        let shown = shown.filter(|point| loaded.strays.binary_search(point).is_err());
        let plotted = Dataset::plain(shown.map(|point| loaded.xy[point]).collect());
        let is_about_roles = |notice: &String| notice.starts_with("x is ");
        Ok(Self {
            count: loaded.xy.len(),
            plotted: Dataset { geographic: loaded.geographic, ..plotted },
            stray_count: loaded.strays.len(),
            look_like_degrees: loaded.look_like_degrees,
            notices: loaded.notices.into_iter().filter(|it| !is_about_roles(it)).collect(),
            skipped: loaded.skipped,
        })
    }
}
