//! Shapefiles: the points of a `.shp`, with the attributes of its `.dbf` and the system of its `.prj`.

use std::io::Cursor;

use shapefile::{NO_DATA, Shape as Record, ShapeReader};

use super::dbase::Dbase;
use crate::crs::Crs;
use crate::format::grouped;
use crate::io::read::geometry::features::Features;
use crate::io::read::geometry::positions::Geometry;
use crate::io::read::request::Request;
use crate::io::read::skipped::RowCount;
use crate::limits::MAX_POINTS;
use crate::table::{Problem, Result, Table, report_progress};

/// A `.shp` and a `.shx` both start with a header of this length.
const HEADER_BYTES: usize = 100;

pub(super) fn read(bytes: &[u8], request: Request) -> Result<Table> {
    if is_index(bytes) {
        return Err(Problem::invalid("is a shapefile's index (.shx); open the .shp beside it"));
    }
    let dbase_bytes = (request.siblings)("dbf")?;
    let dbase = dbase_bytes.as_deref().map(|bytes| Dbase::open(bytes, request)).transpose()?;
    if dbase.as_ref().is_some_and(|dbase| dbase.len() > MAX_POINTS) {
        return Err(Problem::TooManyPoints);
    }
    let mut features = Features::new()?;
    let names = dbase.iter().flat_map(Dbase::names);
    let columns = names.map(|name| features.add_column(name)).collect::<Result<Vec<_>>>()?;
    // An edited file may hold stale records, which only its index leaves out.
    let reader = match (request.siblings)("shx")? {
        Some(index) => ShapeReader::with_shx(Cursor::new(bytes), index.as_slice()),
        None => ShapeReader::new(Cursor::new(bytes)),
    };
    let (mut count, mut vertices, mut deleted) = (0, 0, RowCount::default());
    for record in reader.map_err(Problem::damaged)?.iter_shapes() {
        report_progress(request.job, count, dbase.as_ref().map_or(usize::MAX, Dbase::len))?;
        count += 1;
        let record =
            record.map_err(|cause| Problem::damaged(format!("feature {count}: {cause}")))?;
        // A false index could list one large shape millions of times.
        vertices += vertex_count(&record);
        if vertices > bytes.len() {
            return Err(Problem::damaged("its index lists shapes more than once"));
        }
        if let Some(dbase) = dbase.as_ref().filter(|dbase| count <= dbase.len()) {
            let Some(cells) = dbase.record(count - 1) else {
                deleted.add(count as u32);
                continue;
            };
            columns.iter().zip(cells).for_each(|(&column, cell)| features.set(column, cell));
        }
        features.end_feature(count as u32, &geometry_of(&record))?;
    }
    if let Some(dbase) = dbase.as_ref().filter(|dbase| dbase.len() != count) {
        let (shapes, records) = (grouped(count as u64), grouped(dbase.len() as u64));
        return Err(Problem::damaged(format!(
            "it has {shapes} shapes, but its .dbf has {records} rows"
        )));
    }
    let projection = (request.siblings)("prj")?;
    let crs = projection.map(|text| Crs(String::from_utf8_lossy(&text).trim().to_owned()));
    let mut table = features.into_table(crs)?;
    table.notices.extend(deleted.skip_notice("marked as deleted", "feature"));
    table.notices.extend(match dbase {
        Some(dbase) => dbase.notice,
        None => Some("there is no .dbf beside it, so the points have no other columns".into()),
    });
    Ok(table)
}

/// An index starts with the offset of the first shape, in 16-bit words. BackdropPaths count from 1.
fn is_index(bytes: &[u8]) -> bool {
    let first_offset = (HEADER_BYTES as u32 / 2).to_be_bytes();
    bytes.get(HEADER_BYTES..).is_some_and(|rest| rest.starts_with(&first_offset))
}

fn vertex_count(record: &Record) -> usize {
    match record {
        Record::Polyline(line) => line.total_point_count(),
        Record::PolylineM(line) => line.total_point_count(),
        Record::PolylineZ(line) => line.total_point_count(),
        Record::Polygon(polygon) => polygon.total_point_count(),
        Record::PolygonM(polygon) => polygon.total_point_count(),
        Record::PolygonZ(polygon) => polygon.total_point_count(),
        Record::Multipatch(patch) => patch.total_point_count(),
        _ => 0,
    }
}

fn geometry_of(record: &Record) -> Geometry {
    let mut shape = Geometry::default();
    // The format's "no data" is any number at or below this one.
    let mut add = |x: f64, y: f64, z: Option<f64>| {
        if x > NO_DATA && y > NO_DATA {
            shape.push([x, y], z.filter(|&z| z > NO_DATA));
        }
    };
    match record {
        Record::NullShape => {}
        Record::Point(at) => add(at.x, at.y, None),
        Record::PointM(at) => add(at.x, at.y, None),
        Record::PointZ(at) => add(at.x, at.y, Some(at.z)),
        Record::Multipoint(all) => all.points().iter().for_each(|at| add(at.x, at.y, None)),
        Record::MultipointM(all) => all.points().iter().for_each(|at| add(at.x, at.y, None)),
        Record::MultipointZ(all) => all.points().iter().for_each(|at| add(at.x, at.y, Some(at.z))),
        Record::Polyline(_) | Record::PolylineM(_) | Record::PolylineZ(_) => {
            return Geometry::other("LineString");
        }
        _ => return Geometry::other("Polygon"),
    }
    shape
}
