//! The commands that write tables and scenes: `points` and `cells`.

use super::CommandResult;
use super::arguments::{Cells, Points};
use super::console::{note, with_progress};
use super::input::{Framing, OpenedInput};
use super::options::Options;
use super::outputs::{
    check_not_linked, check_scene_output, format_of, open_for_outputs, or_standard_output,
    write_to, write_with_members,
};
use crate::io::scene_name::is_scene_name;
use crate::io::write::{CellExport, CellFormat, CellTable, points_csv};
use crate::scene::Link;

pub(super) fn points(call: &Points, options: &Options) -> CommandResult {
    let output = or_standard_output(call.output.as_deref());
    let is_scene = is_scene_name(output) || format_of(output, &[("csv", false), ("ron", true)])?;
    let scene = if is_scene {
        check_scene_output(&call.source, output)?;
        let mut opened = OpenedInput::new(&call.source, options)?;
        check_not_linked(&call.source, options, &opened.scene, &[Some(output)])?;
        opened.read_links(&Link::ALL, &call.source, options)?;
        opened.scene.saving_notice().into_iter().for_each(note);
        opened.0.scene
    } else {
        open_for_outputs(&call.source, options, &[Some(output)])?.0.scene
    };
    write_to(output, |out| {
        if is_scene { scene.write_as(output, out) } else { points_csv(&scene.points, out) }
    })
}

pub(super) fn cells(call: &Cells, options: &Options) -> CommandResult {
    let formats =
        [("csv", CellFormat::Csv), ("geojson", CellFormat::GeoJson), ("json", CellFormat::GeoJson)];
    let format = format_of(&call.output, &formats)?;
    let outputs = [Some(&*call.output), call.clusters.as_deref(), call.members.as_deref()];
    let opened = open_for_outputs(&call.source, options, &outputs)?;
    if matches!(format, CellFormat::GeoJson) {
        opened.warn_of_no_system();
    }
    let (diagram, view) =
        opened.flat(&call.view, Framing::EveryPoint, crate::Diagram::over_with)?;
    let found = if options.chooses_groups() { opened.groups(&diagram, options)? } else { None };
    let tables = [CellTable::Cells(format), CellTable::Clusters, CellTable::Members];
    let tables: Vec<_> = outputs.iter().zip(tables).filter_map(|(to, it)| to.map(|_| it)).collect();
    let export = CellExport {
        diagram: &diagram,
        points: &opened.scene.points,
        projection: &opened.projection,
        view,
        groups: found.as_ref().map(|found| &found.groups),
        max_cells: options.max_cells,
        job: &Default::default(),
    };
    let notice =
        with_progress("Counting cells", |job| CellExport { job, ..export }.check(&tables))?;
    notice.into_iter().for_each(note);
    with_progress("Writing cells", |job| {
        let export = CellExport { job, ..export };
        write_to(&call.output, |out| export.write(format, out))?;
        if let Some(path) = &call.clusters {
            write_with_members(path, "--members", |out| export.write_clusters(out))?;
        }
        call.members.iter().try_for_each(|path| write_to(path, |out| export.write_long_table(out)))
    })
}
