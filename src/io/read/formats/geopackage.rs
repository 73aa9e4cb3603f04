//! GeoPackage, SpatiaLite, and the tables of any other SQLite database. The file is read from memory,
//! so nothing is locked or written, and only stored tables are read, so none of its SQL is run.

use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OptionalExtension};

use crate::crs::Crs;
use crate::io::read::geometry::cell::parse_geometry;
use crate::io::read::geometry::features::Features;
use crate::io::read::geometry::positions::Geometry;
use crate::io::read::geometry::wkb;
use crate::io::read::picker::{Container, Picker};
use crate::io::read::request::Request;
use crate::job::Job;
use crate::table::number::Stored;
use crate::table::{Problem, Result, Table, TableKind, TextGrid};

/// Where the header gives the journal's mode. A database in memory cannot have a write-ahead log.
const JOURNAL_MODE: std::ops::Range<usize> = 18..20;
const OWN_PREFIXES: [&str; 4] = ["sqlite_", "gpkg_", "rtree_", "idx_"];
/// How the names of SpatiaLite's own tables start.
#[rustfmt::skip]
const SPATIALITE_PREFIXES: [&str; 14] = [
    "spatial_ref_sys", "geometry_columns", "views_geometry_columns", "virts_geometry_columns",
    "spatialite_history", "sql_statements_log", "data_licenses", "raster_coverages",
    "vector_coverages", "SE_", "ISO_metadata", "rl2map_", "wms_", "stored_",
];

impl From<rusqlite::Error> for Problem {
    fn from(cause: rusqlite::Error) -> Self {
        Self::damaged(cause)
    }
}

/// The database, and the names of its stored tables.
fn open(mut bytes: Vec<u8>) -> Result<(Connection, Vec<String>)> {
    check_length(&bytes)?;
    bytes.get_mut(JOURNAL_MODE).unwrap_or_default().fill(1);
    let mut database = Connection::open_in_memory()?;
    database.deserialize_read_exact(MAIN_DB, bytes.as_slice(), bytes.len(), true)?;
    // No stored value is longer than the file.
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, bytes.len().min(i32::MAX as usize) as i32)?;
    drop(bytes);
    database.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON")?;
    let stored: Vec<String> = database
        .prepare("SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0")?
        .query_map([], |row| row.get(0))?
        .collect::<Result<_, _>>()?;
    Ok((database, stored))
}

/// SQLite reads the missing end of a page as zeros, which would change a value unnoticed.
fn check_length(bytes: &[u8]) -> Result<()> {
    let number = |offset: usize, length: usize| {
        let digits = bytes.iter().skip(offset).take(length);
        digits.fold(0, |number, &digit| number << 8 | u64::from(digit))
    };
    let page_bytes = match number(16, 2) {
        0 | 1 => 1 << 16,
        size => size,
    };
    let length = bytes.len() as u64;
    // Old writers leave the count of pages stale, and then these two counters differ.
    let declared = Some(number(28, 4)).filter(|&it| it > 0 && number(24, 4) == number(92, 4));
    let needed = declared.unwrap_or(length.div_ceil(page_bytes)) * page_bytes;
    if length < needed {
        return Err(Problem::damaged(format!("it has {length} of its {needed} bytes")));
    }
    Ok(())
}

fn has(stored: &[String], table: &str) -> bool {
    stored.iter().any(|name| name == table)
}

fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// Visits the geometry of each feature of each layer, if it is sound, with the layer's system.
pub(in crate::io::read) fn for_each_geometry(
    bytes: Vec<u8>,
    mut visit: impl FnMut(Option<Geometry>, Option<&Crs>) -> Result<()>,
) -> Result<()> {
    let (database, stored) = open(bytes)?;
    for layer in &stored {
        let Some(GeometryColumn { name, crs }) = geometry_column(&database, &stored, layer)? else {
            continue;
        };
        // A computed column is not in this list, and would run the file's own SQL.
        if !database
            .prepare("SELECT 1 FROM pragma_table_info(?1) WHERE name = ?2 COLLATE NOCASE")?
            .exists([layer, &name])?
        {
            return Err(Problem::damaged(format!("the layer {layer} has no column {name}")));
        }
        let mut query = database.prepare(&format!(
            "SELECT {} FROM {}",
            identifier(&name),
            identifier(layer)
        ))?;
        let mut rows = query.query([])?;
        while let Some(row) = rows.next()? {
            match row.get_ref(0)? {
                ValueRef::Null => {}
                value => visit(geometry_of(value), crs.as_ref())?,
            }
        }
    }
    Ok(())
}

pub(super) fn read(bytes: Vec<u8>, request: Request) -> Result<Table> {
    let (database, stored) = open(bytes)?;
    let spatialite = SPATIALITE_PREFIXES.iter().filter(|_| has(&stored, "geometry_columns"));
    let is_own =
        |name: &str| OWN_PREFIXES.iter().chain(spatialite.clone()).any(|it| name.starts_with(it));
    let mut picker = Picker::new(request, Container::Database);
    for name in stored.iter().filter(|name| !is_own(name)) {
        picker.offer(name, || {
            let geometry = geometry_column(&database, &stored, name)?;
            read_layer(&database, name, geometry, request.job)
        })?;
    }
    let mut table = picker.finish()?;
    let log = (request.siblings)(&format!("{}-wal", request.extension()))?;
    if log.is_some_and(|log| !log.is_empty()) {
        let notice =
            "changes in the -wal file beside it were not read; close the program that has it open";
        table.notices.push(notice.into());
    }
    Ok(table)
}

struct GeometryColumn {
    name: String,
    crs: Option<Crs>,
}

fn geometry_column(
    database: &Connection,
    stored: &[String],
    layer: &str,
) -> Result<Option<GeometryColumn>> {
    let query = if has(stored, "gpkg_geometry_columns") && has(stored, "gpkg_spatial_ref_sys") {
        "SELECT column_name, organization, organization_coordsys_id, definition
        FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
        WHERE table_name = ?1 COLLATE NOCASE"
    } else if has(stored, "geometry_columns") && has(stored, "spatial_ref_sys") {
        // Older versions of SpatiaLite give a system only by its code.
        let has_text = database
            .prepare("SELECT 1 FROM pragma_table_info('spatial_ref_sys') WHERE name = 'srtext'")?
            .exists([])?;
        &format!(
            "SELECT f_geometry_column, auth_name, auth_srid, {}
            FROM geometry_columns LEFT JOIN spatial_ref_sys USING (srid)
            WHERE f_table_name = ?1 COLLATE NOCASE",
            if has_text { "srtext" } else { "NULL" }
        )
    } else {
        return Ok(None);
    };
    let column = database.query_row(query, [layer], |row| {
        let is_epsg = row.get::<_, String>(1).is_ok_and(|it| it.eq_ignore_ascii_case("EPSG"));
        let by_code = row.get(2).ok().filter(|_| is_epsg).map(Crs::from_epsg);
        let definition = row.get::<_, String>(3).ok().filter(|text| text.contains('['));
        Ok(GeometryColumn { name: row.get(0)?, crs: definition.map(Crs).or(by_code) })
    });
    Ok(column.optional()?)
}

fn read_layer(
    database: &Connection,
    layer: &str,
    geometry: Option<GeometryColumn>,
    job: &Job,
) -> Result<Table> {
    // Unlike `*`, this list leaves out computed columns.
    let headers: Vec<String> = database
        .prepare("SELECT name FROM pragma_table_info(?1)")?
        .query_map([layer], |row| row.get(0))?
        .collect::<Result<_, _>>()?;

    let list = headers.iter().map(|name| identifier(name)).collect::<Vec<_>>().join(", ");
    let mut statement = database.prepare(&format!("SELECT {list} FROM {}", identifier(layer)))?;
    let mut rows = statement.query([])?;
    let mut number = 0;
    let Some(geometry) = geometry else {
        let mut grid = TextGrid::default();
        while let Some(row) = rows.next()? {
            job.check()?;
            (0..headers.len()).try_for_each(|column| grid.push(&text_of(row.get_ref(column)?)))?;
            number += 1;
            grid.end_record(number)?;
        }
        return Table::with_headers(grid, headers, TableKind::Records);
    };
    let mut features = Features::new()?;
    let add = |name: &String| {
        (!name.eq_ignore_ascii_case(&geometry.name)).then(|| features.add_column(name)).transpose()
    };
    // `None` for the geometry's own column.
    let columns: Vec<Option<usize>> = headers.iter().map(add).collect::<Result<_>>()?;
    while let Some(row) = rows.next()? {
        job.check()?;
        number += 1;
        let mut shape = Geometry::default();
        for (index, column) in columns.iter().enumerate() {
            match (column, row.get_ref(index)?) {
                (Some(column), value) => features.set(*column, text_of(value)),
                (None, ValueRef::Null) => {}
                (None, value) => {
                    let damaged =
                        || Problem::damaged(format!("feature {number} has no valid geometry"));
                    shape = geometry_of(value).ok_or_else(damaged)?;
                }
            }
        }
        features.end_feature(number, shape)?;
    }
    features.into_table(geometry.crs)
}

fn geometry_of(value: ValueRef) -> Option<Geometry> {
    match value {
        ValueRef::Blob(blob) => {
            wkb::parse(without_header(blob).unwrap_or(blob)).or_else(|| wkb::parse_spatialite(blob))
        }
        _ => parse_geometry(value.as_str().ok()?),
    }
}

/// "GP", a version, flags, the system's ID and perhaps an envelope come before the WKB.
fn without_header(blob: &[u8]) -> Option<&[u8]> {
    let [b'G', b'P', _, flags, _, _, _, _, rest @ ..] = blob else { return None };
    let envelope_values = [0, 4, 6, 6, 8].get(usize::from(flags >> 1 & 0b111))?;
    rest.get(envelope_values * size_of::<f64>()..)
}

fn text_of(value: ValueRef<'_>) -> std::borrow::Cow<'_, str> {
    match value {
        ValueRef::Null => "".into(),
        ValueRef::Integer(number) => number.to_string().into(),
        ValueRef::Real(number) => Stored(number).to_string().into(),
        ValueRef::Text(bytes) => String::from_utf8_lossy(bytes),
        ValueRef::Blob(bytes) => wkb::binary_cell(bytes).into(),
    }
}
