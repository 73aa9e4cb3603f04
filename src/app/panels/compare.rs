//! A second view beside the first, and how the number of cells grows as ε shrinks.

use super::parameters;
use super::shared_state::SharedState;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Problem, Reporter, Task};
use crate::app::widgets::{ACCENT, fixed_chart, heading, hint, log_label, log_marks};
use crate::diagram::Sites;
use crate::format::{rough, rounded_count, short};
use crate::limits::DEFAULT_MAX_CELLS;
use crate::scene::OwnModel;
use crate::{Diagram, Settings};
use eframe::egui::{self, Color32, Context, Ui};
use egui_plot::{GridMark, Line, Points};

const TOLERANCES: [f64; 6] = [0.4, 0.2, 0.1, 0.05, 0.02, 0.01];
/// Evenly spread, and far enough apart to read in the narrowest panel.
const TICKS: [f64; 4] = [0.01, 0.03, 0.1, 0.3];
const COLOURS: [Color32; 2] = [ACCENT, Color32::from_rgb(230, 130, 20)];
/// Diagrams with more cells than this are estimated, not counted.
const MAX_COUNTED: f64 = 1e6;

/// What the right-hand view shows.
#[derive(Clone, Copy)]
pub(in crate::app) struct OtherSide {
    pub settings: Settings,
    pub is_exact: bool,
    pub shows_error: bool,
}

/// How many cells a diagram has.
#[derive(Clone, Copy)]
struct CellCount {
    settings: Settings,
    cells: f64,
    /// And not estimated.
    is_counted: bool,
}

/// For each side, the counts at some tolerances.
type Counts = Vec<Vec<CellCount>>;
type CountTask = Task<(Sites, Vec<Vec<Settings>>), Counts>;

#[derive(Default)]
pub(super) struct ComparePanel {
    pub other: Option<OtherSide>,
    curves: CountTask,
    /// Of the diagrams that are shown. It is apart, so that a change of ε leaves the curves alone.
    shown: CountTask,
}

/// The number that sets how fine the cells are: β where that is given, and otherwise ε.
fn tolerance(settings: &Settings) -> (&'static str, f64) {
    settings.beta.map_or(("ε", settings.epsilon), |beta| ("β", beta))
}

fn sweep(side: &Settings) -> Vec<Settings> {
    let at = |value: f64| match side.beta {
        Some(_) => Settings { beta: Some(value), epsilon: TOLERANCES[0], ..*side },
        None => Settings { epsilon: value, ..*side },
    };
    TOLERANCES.map(at).to_vec()
}

impl ComparePanel {
    pub fn update(&mut self, context: &Context, projected: Option<&ByAddress<ProjectedDiagram>>) {
        let alone: fn(&Settings) -> Vec<Settings> = |side| vec![*side];
        for (task, variants) in [(&mut self.shown, alone), (&mut self.curves, sweep)] {
            let key = projected.and_then(|projected| {
                let other = self.other.map(|other| other.settings.applicable());
                let mut sides: Vec<_> =
                    [projected.spec.settings].iter().chain(&other).map(variants).collect();
                sides.dedup();
                Some((projected.sites()?.clone(), sides))
            });
            let model = projected.map(|it| it.spec.own_model.clone()).unwrap_or_default();
            task.request(context, key, move |(sites, sides), _, reporter| {
                count(sites, &model, sides, reporter)
            });
        }
    }

    pub fn is_busy(&self) -> bool {
        self.curves.is_busy() || self.shown.is_busy()
    }

    pub fn problem(&self) -> Option<&Problem> {
        self.shown.problem().or(self.curves.problem())
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &SharedState<'_>) {
        egui::ScrollArea::vertical().show(ui, |ui| {
            let mut is_split = self.other.is_some();
            if ui
                .checkbox(&mut is_split, "Two views, side by side")
                .on_hover_text("They pan and zoom together.")
                .changed()
            {
                self.other = is_split.then_some(OtherSide {
                    settings: shared.scene.settings,
                    is_exact: true,
                    shows_error: false,
                });
            }
            if let Some(other) = &mut self.other {
                heading(ui, "The right-hand view");
                let mut shows = (other.is_exact, other.shows_error);
                ui.radio_value(&mut shows, (true, false), "The exact diagram")
                    .on_hover_text("Solves each pixel from all the points.");
                ui.radio_value(&mut shows, (false, false), "Another approximation");
                ui.radio_value(&mut shows, (false, true), "That approximation's error")
                    .on_hover_text("What each pixel's cluster truly lacks of the exact best.");
                (other.is_exact, other.shows_error) = shows;
                parameters::model(ui, &mut other.settings, &shared.scene.own_model);
                parameters::engine(ui, &mut other.settings, None);
                parameters::min_weight(ui, &mut other.settings, shared.total_weight());
            }
            ui.separator();
            self.chart(ui);
        });
    }

    fn chart(&self, ui: &mut Ui) {
        heading(ui, "Number of cells");
        for count in self.shown.current().iter().flat_map(|sides| sides.iter().flatten()) {
            let ((name, value), cells) = (tolerance(&count.settings), rounded_count(count.cells));
            ui.label(format!("At {name} = {}: about {cells} cells.", short(value)));
        }
        let Some(curves) = self.curves.current() else {
            return hint(
                ui,
                if self.curves.is_busy() { "Counting…" } else { "There are no cells to count." },
            );
        };
        // Above the chart, since a key inside it would cover the curves.
        ui.horizontal_wrapped(|ui| {
            for (curve, colour) in curves.iter().zip(COLOURS) {
                let settings = curve[0].settings;
                ui.colored_label(colour, "●");
                ui.label(format!("{}, {}", settings.model.about().name, settings.engine.name()));
            }
        });
        let mut names: Vec<_> = curves.iter().map(|it| tolerance(&it[0].settings).0).collect();
        names.dedup();
        let plot = fixed_chart("cells against epsilon")
            .height(170.0)
            .x_axis_label(names.join(" or "))
            .x_grid_spacer(|_| {
                // The plot fades the labels of short steps, so these claim long ones.
                TICKS.map(|epsilon| GridMark { value: epsilon.log10(), step_size: 10.0 }).to_vec()
            })
            .x_axis_formatter(|mark, _| log_label(mark))
            .y_grid_spacer(log_marks)
            .y_axis_formatter(|mark, _| count_label(10f64.powf(mark.value)))
            .grid_color(ui.visuals().text_color().gamma_multiply(0.2))
            .include_x(-2.1)
            .include_x(-0.2)
            .show_x(false)
            .show_y(false);
        plot.show(ui, |plot| {
            for (curve, colour) in curves.iter().zip(COLOURS) {
                let placed =
                    |count: &CellCount| [tolerance(&count.settings).1, count.cells].map(f64::log10);
                plot.line(
                    Line::new("", curve.iter().map(placed).collect::<Vec<_>>()).color(colour),
                );
                for entry in curve {
                    plot.points(
                        Points::new("", vec![placed(entry)])
                            .color(colour)
                            .filled(entry.is_counted)
                            .radius(3.5),
                    );
                }
            }
        });
        hint(ui, "Filled dots are counted. Hollow ones are estimated from random paths.");
    }
}

/// Such as "2,000" or "10 million", and with an exponent only past what has a common name.
fn count_label(count: f64) -> String {
    let named = [(1e12, "trillion"), (1e9, "billion"), (1e6, "million")];
    match named.into_iter().find(|&(unit, _)| count.round() >= unit) {
        _ if count >= 0.99e15 => format!("{count:.0e}"),
        Some((unit, name)) => format!("{} {name}", rough(count / unit)),
        None => rounded_count(count),
    }
}

/// Every side has the same number of settings.
fn count(
    sites: &Sites,
    OwnModel(model): &OwnModel,
    sides: &[Vec<Settings>],
    reporter: &Reporter<Counts>,
) -> Result<Counts, Problem> {
    let (mut counts, job): (Counts, _) = (vec![Vec::new(); sides.len()], &reporter.job);
    for step in 0..sides[0].len() {
        for (side, counts) in sides.iter().zip(&mut counts) {
            let settings = side[step];
            let diagram = Diagram::over_with(model.clone(), Some(sites.clone()), settings, job)?;
            let rough = diagram.estimate_cells(DEFAULT_MAX_CELLS as f64, job)?;
            let is_counted = rough <= MAX_COUNTED;
            let cells = if is_counted {
                diagram.stats_within(u64::MAX, job)?.cells as f64
            } else {
                diagram.estimate_cells_closely(job)?.unwrap_or(rough)
            };
            counts.push(CellCount { settings, cells, is_counted });
        }
        reporter.publish(counts.clone());
    }
    Ok(counts)
}
