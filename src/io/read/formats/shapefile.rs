//! Shapefiles: the points of a `.shp`, with the attributes of its `.dbf` and the system of its `.prj`.

use std::io::Cursor;

use shapefile::{NO_DATA, PolygonRing, Shape as Record, ShapeReader};

use super::dbase::Dbase;
use crate::crs::Crs;
use crate::format::grouped;
use crate::io::read::geometry::features::Features;
use crate::io::read::geometry::positions::Geometry;
use crate::io::read::request::{Request, Siblings};
use crate::io::read::skipped::RowCount;
use crate::limits::MAX_POINTS;
use crate::table::{PathKind, Problem, Result, Table, report_progress};

/// A `.shp` and a `.shx` both start with a header of this length.
const HEADER_BYTES: usize = 100;

pub(super) fn read(bytes: &[u8], request: Request) -> Result<Table> {
    if is_index(bytes) {
        return Err(Problem::invalid("is a shapefile's index (.shx); open the .shp beside it"));
    }
    let dbase_bytes = (request.siblings)("dbf")?;
    let dbase = dbase_bytes.as_deref().map(|it| Dbase::open(it, request.siblings)).transpose()?;
    if dbase.as_ref().is_some_and(|dbase| dbase.len() > MAX_POINTS) {
        return Err(Problem::TooManyPoints);
    }
    let mut features = Features::new()?;
    let names = dbase.iter().flat_map(Dbase::names);
    let columns = names.map(|name| features.add_column(name)).collect::<Result<Vec<_>>>()?;
    let (mut count, mut deleted) = (0, RowCount::default());
    for_each_geometry(bytes, request.siblings, |geometry| {
        report_progress(request.job, count, dbase.as_ref().map_or(usize::MAX, Dbase::len))?;
        count += 1;
        if let Some(dbase) = dbase.as_ref().filter(|dbase| count <= dbase.len()) {
            let Some(cells) = dbase.record(count - 1) else {
                deleted.add(count as u32);
                return Ok(());
            };
            columns.iter().zip(cells).for_each(|(&column, cell)| features.set(column, cell));
        }
        features.end_feature(count as u32, geometry)
    })?;
    if let Some(dbase) = dbase.as_ref().filter(|dbase| dbase.len() != count) {
        let (shapes, records) = (grouped(count as u64), grouped(dbase.len() as u64));
        return Err(Problem::damaged(format!(
            "it has {shapes} shapes, but its .dbf has {records} rows"
        )));
    }
    let mut table = features.into_table(read_prj(request.siblings)?)?;
    table.notices.extend(deleted.skip_notice("marked as deleted", "feature"));
    table.notices.extend(match dbase {
        Some(dbase) => dbase.notice,
        None => Some("there is no .dbf beside it, so the points have no other columns".into()),
    });
    Ok(table)
}

pub(crate) fn read_prj(siblings: Siblings) -> Result<Option<Crs>> {
    Ok(siblings("prj")?.map(|text| Crs(String::from_utf8_lossy(&text).trim().to_owned())))
}

/// An edited file holds stale records and has others out of order, which only its index shows.
pub(crate) fn for_each_geometry(
    bytes: &[u8],
    siblings: Siblings,
    mut visit: impl FnMut(Geometry) -> Result<()>,
) -> Result<()> {
    let (mut count, mut vertices) = (0, 0);
    let take = |record: Result<Record, shapefile::Error>| {
        count += 1;
        let record = record.map_err(|cause| Problem::damaged(format!("feature {count}: {cause}")));
        let geometry = geometry_of(&record?);
        // A false index could list one large shape millions of times.
        vertices += geometry.paths.iter().map(|path| path.1.len()).sum::<usize>();
        if vertices > bytes.len() {
            return Err(Problem::damaged("its index lists shapes more than once"));
        }
        visit(geometry)
    };
    let Some(index) = siblings("shx")? else {
        let mut reader = ShapeReader::new(Cursor::new(bytes)).map_err(Problem::damaged)?;
        return reader.iter_shapes().try_for_each(take);
    };
    let reader = ShapeReader::with_shx(Cursor::new(bytes), index.as_slice());
    let mut reader = reader.map_err(Problem::damaged)?;
    (0..).map_while(|index| reader.read_nth_shape(index)).try_for_each(take)
}

/// An index starts with the offset of the first shape, in 16-bit words. Shapes count from 1.
fn is_index(bytes: &[u8]) -> bool {
    let first_offset = (HEADER_BYTES as u32 / 2).to_be_bytes();
    bytes.get(HEADER_BYTES..).is_some_and(|rest| rest.starts_with(&first_offset))
}

fn geometry_of(record: &Record) -> Geometry {
    let mut shape = Geometry::default();
    // The format's "no data" is any number at or below this one.
    let mut add = |x: f64, y: f64, z: Option<f64>| {
        if x > NO_DATA && y > NO_DATA {
            shape.push([x, y], z.filter(|&z| z > NO_DATA));
        }
    };
    // The kinds of record have the same methods, but share no trait for them.
    macro_rules! path {
        ($kind:expr, $points:expr) => {
            ($kind, $points.iter().map(|at| [at.x, at.y]).collect())
        };
    }
    macro_rules! lines {
        ($line:expr) => {{
            let paths = $line.parts().iter().map(|part| path!(PathKind::Line, part)).collect();
            return Geometry { paths, ..Geometry::other("LineString") };
        }};
    }
    macro_rules! rings {
        ($polygon:expr) => {{
            let rings = $polygon.rings().iter().map(|ring| match ring {
                PolygonRing::Outer(points) => path!(PathKind::OuterRing, points),
                PolygonRing::Inner(points) => path!(PathKind::Hole, points),
            });
            return Geometry { paths: rings.collect(), ..Geometry::other("Polygon") };
        }};
    }
    match record {
        Record::NullShape => {}
        Record::Point(at) => add(at.x, at.y, None),
        Record::PointM(at) => add(at.x, at.y, None),
        Record::PointZ(at) => add(at.x, at.y, Some(at.z)),
        Record::Multipoint(all) => all.points().iter().for_each(|at| add(at.x, at.y, None)),
        Record::MultipointM(all) => all.points().iter().for_each(|at| add(at.x, at.y, None)),
        Record::MultipointZ(all) => all.points().iter().for_each(|at| add(at.x, at.y, Some(at.z))),
        Record::Polyline(line) => lines!(line),
        Record::PolylineM(line) => lines!(line),
        Record::PolylineZ(line) => lines!(line),
        Record::Polygon(polygon) => rings!(polygon),
        Record::PolygonM(polygon) => rings!(polygon),
        Record::PolygonZ(polygon) => rings!(polygon),
        Record::Multipatch(patch) => {
            let paths = patch.patches().iter().map(|it| path!(PathKind::Line, it.points()));
            return Geometry { paths: paths.collect(), ..Geometry::other("Polygon") };
        }
    }
    shape
}
