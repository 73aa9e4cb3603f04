//! Figures and tables out of the window. They are written by the same code as the commands'.

use super::jobs::{FileJobs, FileResult, JobKind};
use super::open_scene::OpenScene;
use crate::app::action::Export;
use crate::app::pane::color_image;
use crate::app::projected::{DiagramSpec, ProjectedDiagram};
use crate::app::task::{ByAddress, Problem};
use crate::app::widgets::buttons;
use crate::diagram::Grouping;
use crate::geometry::Bounds;
use crate::io::atomic;
use crate::io::write::{CellExport, CellFormat, group_table, point_labels, points_csv};
use crate::job::Job;
use crate::limits::DEFAULT_MAX_CELLS;
use crate::render::{Decorations, Figure, FigureFormat, check_size};
use crate::scene::Style;
use eframe::egui::{DragValue, TextEdit, Ui};
use std::path::PathBuf;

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

#[derive(Clone, Copy, Default)]
pub(super) enum FigureAnswer {
    ChooseFile,
    CopyImage,
    #[default]
    Cancel,
}

impl FigureOptions {
    /// The usual size has the view's shape, 1600 pixels on its longer side and at least 300.
    pub fn fit_to(&mut self, view: &Bounds<2>) {
        self.usual_size =
            view.extent().map(|side| (160.0 * side / view.side()).round().max(30.0) as u32 * 10);
    }

    pub fn ui(&mut self, ui: &mut Ui) -> Option<FigureAnswer> {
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
            return buttons(ui, &[("Cancel", FigureAnswer::Cancel)]);
        }
        buttons(
            ui,
            &[
                ("Choose a file…", FigureAnswer::ChooseFile),
                ("Copy image", FigureAnswer::CopyImage),
                ("Cancel", FigureAnswer::Cancel),
            ],
        )
    }
}

/// All that an export needs, so that the scene can go on changing.
struct Snapshot {
    spec: DiagramSpec,
    before: Option<ByAddress<ProjectedDiagram>>,
    view: Bounds<2>,
    style: Style,
    figure: FigureOptions,
}

impl Snapshot {
    fn new(open: &OpenScene<'_>, figure: &FigureOptions) -> Self {
        let (scene, view, mut figure) = (open.document.scene(), open.canvas.view(), figure.clone());
        figure.fit_to(&view);
        Self {
            spec: DiagramSpec::of(scene),
            before: open.projected.clone(),
            view,
            style: scene.style,
            figure,
        }
    }

    fn build(&self, job: &Job) -> Result<ProjectedDiagram, Problem> {
        Ok(ProjectedDiagram::new(self.spec.clone(), self.before.as_deref(), job)?)
    }

    fn figure<'a>(&'a self, projected: &'a ProjectedDiagram) -> Figure<'a> {
        Figure {
            diagram: &projected.diagram,
            projection: &projected.projection,
            axis_names: &self.spec.points.axis_names,
            view: self.view,
            stretch: false,
            size: self.figure.size.unwrap_or(self.figure.usual_size),
            style: self.style,
            decorations: &self.figure.decorations,
        }
    }
}

impl FileJobs {
    pub(super) fn copy_image(&mut self, open: &OpenScene<'_>, figure: &FigureOptions) {
        let snapshot = Snapshot::new(open, figure);
        self.start(open.context, JobKind::Drawing, move |job| {
            Ok(FileResult::Drawn(color_image(snapshot.figure(&snapshot.build(job)?).image(job)?)))
        });
    }

    pub(super) fn export(
        &mut self,
        open: &OpenScene<'_>,
        figure: &FigureOptions,
        export: Export,
        path: PathBuf,
    ) {
        let (snapshot, overlap) = (Snapshot::new(open, figure), open.overlap);
        self.start(open.context, JobKind::Exporting, move |job| {
            let (projected, points, view) =
                (snapshot.build(job)?, &*snapshot.spec.points, snapshot.view);
            let (diagram, projection) = (&projected.diagram, &projected.projection);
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
                Export::Figure => snapshot.figure(&projected).write(format, job, out),
                Export::Cells => cells.write(
                    if ends_in("geojson") { CellFormat::GeoJson } else { CellFormat::Csv },
                    out,
                ),
                Export::Clusters => cells.write_clusters(out),
                Export::Groups => group_table(diagram, &groups()?, points, projection, out),
                Export::Labels => point_labels(diagram, &groups()?, points, out),
                Export::Points => points_csv(points, out),
            })?;
            Ok(FileResult::Exported(path))
        });
    }
}
