//! A second view beside the first, and how the number of cells grows as ε shrinks.

use super::controls::parameters;
use super::shared_state::SharedState;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Problem, Reporter, Task};
use crate::app::widgets::{ACCENT, fixed_chart, heading, hint, log_label, log_marks};
use crate::diagram::Sites;
use crate::format::{rough, rounded_count};
use crate::limits::DEFAULT_MAX_CELLS;
use crate::{Diagram, Settings};
use eframe::egui::{self, Color32, Context, Ui};
use egui_plot::{GridMark, Line, Points};

const EPSILONS: [f64; 6] = [0.5, 0.2, 0.1, 0.05, 0.02, 0.01];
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

/// For each side, each ε with its cells, and whether they were counted.
type Curves = Vec<(Settings, Vec<(f64, f64, bool)>)>;

#[derive(Default)]
pub(super) struct ComparePanel {
    pub other: Option<OtherSide>,
    pub curves: Task<(Sites, Vec<Settings>), Curves>,
}

impl ComparePanel {
    pub fn update(&mut self, context: &Context, projected: Option<&ByAddress<ProjectedDiagram>>) {
        let key = projected.and_then(|projected| {
            let sides = [projected.spec.settings]
                .into_iter()
                .chain(self.other.map(|other| other.settings.applicable()));
            let mut sides: Vec<Settings> =
                sides.map(|side| Settings { epsilon: EPSILONS[0], beta: None, ..side }).collect();
            sides.dedup();
            Some((projected.sites()?.clone(), sides))
        });
        self.curves
            .request(context, key, |(sites, sides), _, reporter| measure(sites, sides, reporter));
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
                let total = shared
                    .projected
                    .and_then(|projected| projected.sites())
                    .map_or(1.0, |sites| sites.total_weight());
                parameters(ui, &mut other.settings, total, None);
            }
            ui.separator();
            heading(ui, "Cells against ε");
            self.chart(ui);
        });
    }

    fn chart(&self, ui: &mut Ui) {
        let Some(curves) = self.curves.current() else {
            return hint(
                ui,
                if self.curves.is_busy() { "Counting…" } else { "There are no cells to count." },
            );
        };
        // Above the chart, since a key inside it would cover the curves.
        ui.horizontal_wrapped(|ui| {
            for ((settings, _), colour) in curves.iter().zip(COLOURS) {
                ui.colored_label(colour, "●");
                ui.label(format!("{}, {}", settings.model.about().name, settings.engine.name()));
            }
        });
        let plot = fixed_chart("cells against epsilon")
            .height(170.0)
            .x_axis_label("ε")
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
            for ((_, curve), colour) in curves.iter().zip(COLOURS) {
                let placed =
                    |&(epsilon, cells, _): &(f64, f64, bool)| [epsilon.log10(), cells.log10()];
                plot.line(
                    Line::new("", curve.iter().map(placed).collect::<Vec<_>>()).color(colour),
                );
                for entry in curve {
                    plot.points(
                        Points::new("", vec![placed(entry)])
                            .color(colour)
                            .filled(entry.2)
                            .radius(3.5),
                    );
                }
            }
        });
        let at_a_tenth =
            curves.iter().filter_map(|(_, curve)| curve.iter().find(|entry| entry.0 == 0.1));
        let counts: Vec<String> = at_a_tenth.map(|entry| rounded_count(entry.1)).collect();
        if !counts.is_empty() {
            ui.label(format!("At ε = 0.1: about {} cells.", counts.join(" and ")));
        }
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

fn measure(
    sites: &Sites,
    sides: &[Settings],
    reporter: &Reporter<Curves>,
) -> Result<Curves, Problem> {
    let mut curves: Curves = sides.iter().map(|&settings| (settings, Vec::new())).collect();
    for epsilon in EPSILONS {
        for (settings, curve) in &mut curves {
            let diagram = Diagram::over_with(
                crate::app::custom_model::get(),
                Some(sites.clone()),
                Settings { epsilon, ..*settings },
                &reporter.job,
            )?;

            let rough = diagram.estimate_cells(DEFAULT_MAX_CELLS as f64, &reporter.job)?;
            let is_counted = rough <= MAX_COUNTED;
            let cells = if is_counted {
                diagram.stats_within(u64::MAX, &reporter.job)?.cells as f64
            } else {
                diagram.estimate_cells_closely(&reporter.job)?.unwrap_or(rough)
            };
            curve.push((epsilon, cells, is_counted));
        }
        reporter.publish(curves.clone());
    }
    Ok(curves)
}
