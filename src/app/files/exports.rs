//! Figures and tables out of the window. They are written by the same code as the commands'.

use super::figure::FigureDialog;
use super::jobs::{FileJobs, FileResult, JobKind};
use super::open_scene::OpenScene;
use super::snapshot::Snapshot;
use crate::app::action::Export;
use crate::app::pane::color_image;
use crate::app::task::{Problem, Reporter};
use crate::diagram::ClusterCensus;
use crate::io::atomic;
use crate::io::destination::is_same_file;
use crate::io::write::{
    CellExport, CellFormat, CellTable, GroupTable, PlaceTable, PolygonExport, long_cell_warning,
    measured, point_labels, points_csv,
};
use crate::library::FoundGroups;
use crate::limits::DEFAULT_MAX_CELLS;
use crate::render::FigureFormat;
use crate::scene::Link;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

impl FileJobs {
    pub(super) fn copy_image(&mut self, open: &OpenScene<'_>, figure: &FigureDialog) {
        let (snapshot, request) = (Snapshot::new(open), figure.request.clone());
        self.start(open.context, JobKind::Drawing, move |job| {
            let mut drawn = request.page(&snapshot, None, FigureFormat::Png, job)?;
            Ok(FileResult::Drawn(color_image(drawn.page.image()), drawn.notices.pop()))
        });
    }

    pub(super) fn export(
        &mut self,
        open: &OpenScene<'_>,
        figure: &FigureDialog,
        export: Export,
        path: PathBuf,
    ) {
        let (snapshot, request) = (Snapshot::new(open), figure.request.clone());
        let format = FigureFormat::of_path(&path).unwrap_or(figure.format);
        self.start_reporting(open.context, JobKind::Exporting, move |reporter| {
            let job = &*reporter.job;
            let is_it = |link: &Link| {
                snapshot.scene.linked_path(*link).is_some_and(|own| is_same_file(own, &path))
            };
            if let Some(noun) = Link::ALL.into_iter().find(is_it).map(Link::noun) {
                return Err(Problem(format!(
                    "{} is the {noun}. Choose another name.",
                    path.display()
                )));
            }
            let mut notices = match export {
                Export::Figure => {
                    let mut drawn = request.page(&snapshot, None, format, job)?;
                    atomic::write(&path, |out| drawn.page.write(format, out))?;
                    Vec::from_iter(drawn.notices.pop())
                }
                Export::Animation(_) => {
                    Vec::from_iter(request.save_animation(&snapshot, &path, job)?)
                }
                Export::Chart => write_chart(&snapshot, &path).map(|()| Vec::new())?,
                _ => write_table(&snapshot, export, &path, reporter)?,
            };
            let remedy = "type its system in the left panel, and export again";
            let of_system = snapshot.scene.geojson_notice(remedy).filter(|_| is_geojson(&path));
            notices.extend(of_system.into_iter().chain(snapshot.scene.edit_note()));
            Ok(FileResult::Exported(path, notices))
        });
    }
}

fn is_geojson(path: &Path) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case("geojson"))
}

fn write_chart(snapshot: &Snapshot, path: &Path) -> Result<(), Problem> {
    let growth = snapshot.growth.as_ref().ok_or(Problem("There is no chart to export.".into()))?;
    let page = growth.page()?;
    Ok(atomic::write(path, |out| match FigureFormat::of_path(path) {
        Some(format) => page.write(format, out),
        None => growth.write_csv(out),
    })?)
}

/// Returns any notices about it.
fn write_table(
    snapshot: &Snapshot,
    export: Export,
    path: &Path,
    reporter: &Reporter<FileResult>,
) -> Result<Vec<String>, Problem> {
    let job = &*reporter.job;
    let (projected, points, view) = (snapshot.build(job)?, &*snapshot.scene.points, snapshot.view);
    let (diagram, projection) = (&projected.diagram, &projected.projection);
    let max_cells = DEFAULT_MAX_CELLS;
    let cells = CellExport { diagram, points, projection, view, groups: None, max_cells, job };
    let needs_groups =
        matches!(export, Export::Groups | Export::Labels | Export::Territories | Export::Places);
    let found = if needs_groups { snapshot.groups(&projected, job)? } else { None };
    let groups = found.as_ref().map(FoundGroups::groups);
    let mut totals = Vec::new();
    if let Some(groups) = groups.filter(|_| export == Export::Groups) {
        let census = ClusterCensus::new(diagram, view, job.step(0.3))?;
        let owners = census.owners(diagram, groups, job.step(0.7))?;
        totals = measured(&census, (&owners, groups.list.len()), &snapshot.scene, projection);
    }
    let group_table = GroupTable { groups, totals: &totals, points, projection };
    let polygons = PolygonExport { diagram, scene: &snapshot.scene, projection, view, job };
    let format = if is_geojson(path) { CellFormat::GeoJson } else { CellFormat::Csv };
    let size_notice = match export {
        Export::Cells => cells.check(&[CellTable::Cells(format)])?,
        Export::Clusters => cells.check(&[CellTable::Clusters])?,
        Export::Members => cells.check(&[CellTable::Members])?,
        _ => None,
    };
    size_notice.into_iter().for_each(|notice| reporter.publish(FileResult::Notice(notice)));
    let fill = |out: &mut dyn Write| match export {
        Export::Figure | Export::Animation(_) | Export::Chart => {
            Err(io::Error::other("a figure is not a table"))
        }
        Export::Cells => cells.write(format, out),
        Export::Clusters => cells.write_clusters(out),
        Export::Groups => group_table.write(out),
        Export::Labels => point_labels(groups, &snapshot.scene, out),
        Export::Territories => polygons.write_territories(groups, out),
        Export::HotSpots => polygons.write_hot_spots(out),
        Export::Places => {
            let places = snapshot.scene.places().ok_or(io::Error::other("there are no places"))?;
            PlaceTable { diagram, groups, projection, places, job }.write(out)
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
    atomic::write_for_excel(path, |out| match long_table {
        Some(_) => long_cell_warning(out, fill).map(|found| warning = found),
        None => fill(out),
    })?;
    let advice = warning.zip(long_table).map(|(warning, table)| {
        format!("{warning}. “{}” gives them in a long table.", table.title())
    });
    Ok(group_table.notice().into_iter().chain(advice).collect())
}
