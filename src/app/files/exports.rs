//! Figures and tables out of the window. They are written by the same code as the commands'.

use super::jobs::{FileJobs, FileResult, JobKind};
use super::open_scene::OpenScene;
use crate::app::action::Export;
use crate::app::group_finder::FoundGroups;
use crate::app::pane::color_image;
use crate::app::projected::{DiagramSpec, ProjectedDiagram};
use crate::app::task::{ByAddress, Problem};
use crate::app::widgets::buttons;
use crate::diagram::{ClusterCensus, Groups};
use crate::geometry::Bounds;
use crate::io::atomic;
use crate::io::write::long_cell_warning;
use crate::io::write::{
    CellExport, CellFormat, GroupTable, TerritoryExport, point_labels, points_csv,
};
use crate::job::Job;
use crate::limits::DEFAULT_MAX_CELLS;
use crate::render::{Decorations, DiagramFigure, FigureFormat, Hues, PageSize, shows_groups};
use crate::scene::Scene;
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
        if let Err(error) = PageSize::of_pixels(size).check() {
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
    scene: Scene,
    before: Option<ByAddress<ProjectedDiagram>>,
    groups: Option<ByAddress<FoundGroups>>,
    view: Bounds<2>,
    figure: FigureOptions,
}

impl Snapshot {
    fn new(open: &OpenScene<'_>, figure: &FigureOptions) -> Self {
        let (scene, view, mut figure) = (open.document.scene(), open.canvas.view(), figure.clone());
        figure.fit_to(&view);
        Self {
            scene: scene.clone(),
            groups: open.groups.clone(),
            before: open.projected.clone(),
            view,

            figure,
        }
    }

    fn build(&self, job: &Job) -> Result<ProjectedDiagram, Problem> {
        Ok(ProjectedDiagram::new(DiagramSpec::of(&self.scene), self.before.as_deref(), job)?)
    }

    /// `None` if there are no points.
    fn groups(
        &self,
        projected: &ProjectedDiagram,
        job: &Job,
    ) -> Result<Option<FoundGroups>, Problem> {
        let request = self.scene.group_request(projected.projection);
        projected
            .sites()
            .map(|sites| FoundGroups::new(sites, &request, self.groups.as_deref(), job))
            .transpose()
    }

    fn figure<'a>(
        &'a self,
        projected: &'a ProjectedDiagram,
        job: &Job,
    ) -> Result<DiagramFigure<'a>, Problem> {
        let is_shown =
            shows_groups(&self.scene.style, &projected.diagram, self.scene.has_chosen_groups());
        let found = if is_shown { self.groups(projected, job)? } else { None };
        Ok(DiagramFigure {
            diagram: &projected.diagram,
            projection: &projected.projection,
            axis_names: &self.scene.points.axis_names,
            view: self.view,
            stretch: false,
            names: self.scene.points.names(),
            size: PageSize::of_pixels(self.figure.size.unwrap_or(self.figure.usual_size)),
            style: self.scene.style,
            hues: found.map_or(Hues::Position, |found| Hues::Groups(found.coloured)),
            backdrop: self.scene.backdrop.as_ref(),
            decorations: &self.figure.decorations,
        })
    }
}

impl FileJobs {
    pub(super) fn copy_image(&mut self, open: &OpenScene<'_>, figure: &FigureOptions) {
        let snapshot = Snapshot::new(open, figure);
        self.start(open.context, JobKind::Drawing, move |job| {
            Ok(FileResult::Drawn(color_image(
                snapshot.figure(&snapshot.build(job)?, job)?.page(FigureFormat::Png, job)?.image(),
            )))
        });
    }

    pub(super) fn export(
        &mut self,
        open: &OpenScene<'_>,
        figure: &FigureOptions,
        export: Export,
        path: PathBuf,
    ) {
        let snapshot = Snapshot::new(open, figure);
        self.start(open.context, JobKind::Exporting, move |job| {
            let (projected, points, view) =
                (snapshot.build(job)?, &*snapshot.scene.points, snapshot.view);
            let (diagram, projection) = (&projected.diagram, &projected.projection);
            let ends_in =
                |ending: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending));
            let format = FigureFormat::of_path(&path).unwrap_or(snapshot.figure.format);
            let cells = CellExport {
                diagram,
                points,
                projection,
                view,
                groups: None,
                max_cells: DEFAULT_MAX_CELLS,
                job,
            };
            let needs_groups =
                matches!(export, Export::Groups | Export::Labels | Export::Territories);
            let found = if needs_groups { snapshot.groups(&projected, job)? } else { None };
            let groups = found.as_ref().map(FoundGroups::groups);
            let totals = || -> Result<_, crate::Error> {
                let Some(groups) = groups else { return Ok(Vec::new()) };
                let census = ClusterCensus::new(diagram, view, job.step(0.3))?;
                Ok(census.totals(
                    &census.owners(diagram, groups, job.step(0.7))?,
                    groups.list.len(),
                    |at| projection.square_km_on_map(at),
                ))
            };
            let fill = |out: &mut dyn std::io::Write| match export {
                Export::Figure => snapshot
                    .figure(&projected, job)
                    .map_err(|problem| std::io::Error::other(problem.0))?
                    .page(format, job)
                    .map_err(std::io::Error::other)?
                    .write(format, out),
                Export::Cells => cells.write(
                    if ends_in("geojson") { CellFormat::GeoJson } else { CellFormat::Csv },
                    out,
                ),
                Export::Clusters => cells.write_clusters(out),
                Export::Groups => GroupTable {
                    groups,
                    totals: &totals().map_err(std::io::Error::other)?,
                    points,
                    projection,
                }
                .write(out),
                Export::Labels => {
                    point_labels(&groups.map_or_else(Vec::new, Groups::numbers), points, out)
                }
                Export::Territories => {
                    TerritoryExport { diagram, groups, points, projection, view, job }.write(out)
                }
                Export::Members => cells.write_long_table(out),
                Export::Points => points_csv(points, out),
            };
            let long_table = match export {
                Export::Clusters => Some(Export::Members),
                Export::Groups => Some(Export::Labels),
                _ => None,
            };
            let mut warning = None;
            atomic::write(&path, |out| match long_table {
                Some(_) => long_cell_warning(out, fill).map(|found| warning = found),
                None => fill(out),
            })?;
            let advice = warning.zip(long_table).map(|(warning, table)| {
                format!("{warning}. “{}” gives them in a long table.", table.title())
            });
            Ok(FileResult::Exported(path, advice))
        });
    }
}
