//! Figures and tables out of the window. They are written by the same code as the commands'.

use super::Done;
use super::path_prompt::Purpose;
use super::prompts::{Prompt, buttons};
use crate::app::App;
use crate::app::pane::{Built, Recipe, color_image};
use crate::app::task::{Problem, Same};
use crate::diagram::Grouping;
use crate::geometry::Bounds;
use crate::io::atomic;
use crate::io::write::{CellExport, CellFormat, group_table, point_labels, points_csv};
use crate::job::Job;
use crate::limits::DEFAULT_MAX_CELLS;
use crate::render::{Decorations, Figure, FigureFormat, check_size};
use crate::scene::Style;
use eframe::egui::{Context, DragValue, TextEdit, Ui};
use std::path::PathBuf;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::app) enum Export {
    Figure,
    Cells,
    Clusters,
    Groups,
    Labels,
    Points,
}

impl Export {
    pub const TABLES: [Self; 5] =
        [Self::Cells, Self::Clusters, Self::Groups, Self::Labels, Self::Points];

    pub fn title(self) -> &'static str {
        [
            "Figure",
            "Cells in view",
            "Clusters and their members",
            "Groups",
            "Each point's group",
            "The points",
        ][self as usize]
    }

    /// Added to the scene's name, so that no table is offered the name of the file it came from.
    pub(super) fn suffix(self) -> &'static str {
        ["", "-cells", "-clusters", "-groups", "-labels", "-points"][self as usize]
    }
}

#[derive(Clone)]
pub(super) struct FigureOptions {
    pub format: FigureFormat,
    /// `None` takes the canvas's shape.
    size: Option<[u32; 2]>,
    usual_size: [u32; 2],
    decorations: Decorations,
}

impl Default for FigureOptions {
    fn default() -> Self {
        let decorations = Decorations { axes: true, legend: true, ..Decorations::default() };
        Self { format: FigureFormat::Png, size: None, usual_size: [1600, 1200], decorations }
    }
}

impl FigureOptions {
    pub fn ui(&mut self, ui: &mut Ui) -> Option<&'static str> {
        ui.heading("Export a figure");
        let mut size = self.size.unwrap_or(self.usual_size);
        ui.horizontal(|ui| {
            for format in FigureFormat::ALL {
                ui.selectable_value(&mut self.format, format, format.extension().to_uppercase());
            }
            ui.separator();
            for (side, name) in size.iter_mut().zip(["Width", "Height"]) {
                let label = ui.label(name);
                ui.add(DragValue::new(side).range(1..=100_000).speed(10).suffix(" px"))
                    .labelled_by(label.id);
            }
        });
        self.size = (size != self.usual_size).then_some(size);
        let wanted = &mut self.decorations;
        ui.horizontal(|ui| {
            let label = ui.label("Title");
            ui.add(TextEdit::singleline(&mut wanted.title).desired_width(f32::INFINITY))
                .labelled_by(label.id);
        });
        ui.horizontal(|ui| {
            ui.checkbox(&mut wanted.axes, "Axes");
            ui.checkbox(&mut wanted.legend, "Legend");
            ui.checkbox(&mut wanted.caption, "Caption")
                .on_hover_text("A line that gives the model, the engine and ε.");
            ui.checkbox(&mut wanted.transparent, "Transparent margins");
        });
        if let Err(error) = check_size(size) {
            ui.colored_label(ui.visuals().error_fg_color, error.to_string());
            return buttons(ui, &["Cancel"]);
        }
        buttons(ui, &["Choose a file…", "Copy image", "Cancel"])
    }
}

/// All that an export needs, so that the scene can go on changing.
struct Snapshot {
    recipe: Recipe,
    before: Option<Same<Built>>,
    view: Bounds<2>,
    style: Style,
    figure: FigureOptions,
}

impl Snapshot {
    fn build(&self, job: &Job) -> Result<Built, Problem> {
        Ok(Built::new(self.recipe.clone(), self.before.as_deref(), job)?)
    }

    fn figure<'a>(&'a self, built: &'a Built) -> Figure<'a> {
        Figure {
            diagram: &built.diagram,
            projection: &built.projection,
            axis_names: &self.recipe.points.axis_names,
            view: self.view,
            stretch: false,
            size: self.figure.size.unwrap_or(self.figure.usual_size),
            style: self.style,
            decorations: &self.figure.decorations,
        }
    }
}

impl App {
    fn snapshot(&mut self) -> Snapshot {
        let view = self.canvas.view();
        self.files.figure.usual_size =
            view.extent().map(|side| (160.0 * side / view.side()).round().max(30.0) as u32 * 10);
        let (style, figure) = (self.document.scene().style, self.files.figure.clone());
        Snapshot { recipe: self.recipe(), before: self.built(), view, style, figure }
    }

    pub(in crate::app) fn ask_to_export(&mut self, context: &Context, export: Export) {
        let format = self.snapshot().figure.format;
        match export {
            Export::Figure => self.files.prompt = Some(Prompt::Figure),
            table => self.ask_for_path(context, Purpose::Export(table, format)),
        }
    }

    pub(in crate::app) fn copy_image(&mut self, context: &Context) {
        let snapshot = self.snapshot();
        self.files.run(context, "Drawing", move |job| {
            Ok(Done::Drawn(color_image(snapshot.figure(&snapshot.build(job)?).image(job)?)))
        });
    }

    pub(super) fn export(&mut self, context: &Context, export: Export, path: PathBuf) {
        let (snapshot, overlap) = (self.snapshot(), self.panels.clusters.overlap);
        self.files.run(context, "Exporting", move |job| {
            let (built, points, view) =
                (snapshot.build(job)?, &*snapshot.recipe.points, snapshot.view);
            let (diagram, projection) = (&built.diagram, &built.projection);
            let ends_in =
                |ending: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending));
            let format = FigureFormat::ALL
                .into_iter()
                .find(|format| ends_in(format.extension()))
                .unwrap_or(snapshot.figure.format);
            let cells =
                CellExport { diagram, points, projection, view, max_cells: DEFAULT_MAX_CELLS, job };
            let groups =
                || diagram.groups(Grouping { view, overlap }, job).map_err(std::io::Error::other);
            atomic::write(&path, |out| match export {
                Export::Figure => snapshot.figure(&built).write(format, job, out),
                Export::Cells => cells.write(
                    if ends_in("geojson") { CellFormat::GeoJson } else { CellFormat::Csv },
                    out,
                ),
                Export::Clusters => cells.write_clusters(out),
                Export::Groups => group_table((diagram, &groups()?), (points, projection), out),
                Export::Labels => point_labels((diagram, &groups()?), points, out),
                Export::Points => points_csv(points, out),
            })?;
            Ok(Done::Exported(path))
        });
    }
}
