//! JSON: a list of records or of pairs, one value a line, or an object of columns.

use super::geojson;
use super::json_scanner::{Rows, Scanner};
use super::records::Records;
use crate::io::read::layout;
use crate::io::read::request::Request;
use crate::job::Job;
use crate::table::{
    MAX_COLUMNS, Problem, Result, Row, Table, TableKind, TextGrid, is_missing, is_number, listed,
    names, quoted, too_many_columns,
};

/// Keys that hold the rows when an object has several lists, in order of preference.
const LIST_KEYS: [&str; 6] = ["features", "points", "data", "records", "rows", "results"];

pub(super) fn is_json(text: &str) -> bool {
    let job = Job::default();
    let mut scanner = Scanner::new(text, &job);
    // A title or header may start with a bracket too, as in `[Survey]`.
    match (scanner.peek(), scanner.peek_inside()) {
        (Some(b'{'), _) => true,
        (Some(b'['), Some(byte)) => b"[]{\"-0123456789".contains(&byte) || scanner.skip().is_ok(),
        _ => false,
    }
}

pub(super) fn read(text: &str, request: Request) -> Result<Table> {
    let mut start = Scanner::new(text, request.job);
    let mut end = start;
    if start.peek() == Some(b'[') {
        // This pass also proves that nothing which follows the list would be dropped.
        end.skip()?;
        let is_flat = !matches!(start.peek_inside(), Some(b'[' | b'{' | b']' | b'n'));
        return match end.peek() {
            _ if is_flat => read_rows(Rows::Sequence(start)),
            None => read_rows(Rows::Items(start)),
            Some(_) => {
                Err(end.problem("more follows the end of the JSON list; join it to the list"))
            }
        };
    }
    read_object(start, request.table)
}

/// A document that starts with an object: one record of many, or a wrapper round the rows.
fn read_object(start: Scanner, asked: Option<&str>) -> Result<Table> {
    let (mut lists, mut columns, mut objects, mut scalars) = (vec![], vec![], vec![], vec![]);
    let mut end = start;
    end.members(|value, key| {
        let kind = match (value.peek(), value.peek_inside()) {
            (Some(b'['), Some(b'[' | b'{' | b']')) => &mut lists,
            (Some(b'['), _) => &mut columns,
            (Some(b'{'), _) => &mut objects,
            _ => &mut scalars,
        };
        if kind.len() == MAX_COLUMNS {
            return Err(too_many_columns());
        }
        kind.push((key.to_owned(), *value));
        value.skip()
    })?;
    let has_axes = |members: &[(String, Scanner)]| {
        names::find_axes(members.iter().map(|(key, _)| key.as_str())).is_some()
    };
    let kind = scalars.iter().find(|(key, _)| key == "type").map(|(_, value)| value.clone().cell());
    if kind.transpose()?.is_some_and(|kind| kind == "Topology") {
        return Err(Problem::invalid("is TopoJSON, which cannot be read; convert it to GeoJSON"));
    }
    let crs =
        objects.iter().find(|(key, _)| key == "crs").map(|(_, value)| geojson::read_crs(*value));
    let crs = crs.transpose()?.flatten();
    let with_crs = |table: Table| geojson::with_crs(table, crs.clone());
    let list_names: Vec<String> = lists.iter().map(|(key, _)| key.clone()).collect();
    let has_features = lists.iter().any(|(key, _)| key == "features");
    let is_record = lists.is_empty() && !has_axes(&columns) && has_axes(&scalars);
    if end.peek().is_some() || is_record || (!has_features && geojson::is_geojson(start)?) {
        return read_rows(Rows::Sequence(start)).map(with_crs);
    }
    let known =
        LIST_KEYS.iter().find_map(|key| lists.iter().find(|list| list.0.eq_ignore_ascii_case(key)));
    let find = |asked: &str| {
        lists.iter().find(|list| list.0.eq_ignore_ascii_case(asked)).ok_or_else(|| {
            Problem::invalid(format!(
                "has no list {}; give one of {}",
                quoted(asked),
                listed(&list_names)
            ))
        })
    };
    let known = asked.filter(|_| !lists.is_empty()).map(find).transpose()?.or(known);
    match (known, lists.as_slice()) {
        _ if has_axes(&columns) => read_columns(columns),
        (Some((key, list)), _) | (None, [(key, list)]) => {
            let mut table = match columns.iter().find(|(key, _)| key == "columns") {
                Some((_, header)) => read_arrays(Some(*header), Rows::Items(*list))?,
                None => read_rows(Rows::Items(*list))?,
            };
            (table.name, table.all_names) = (Some(key.clone()), list_names);
            if lists.len() > 1 {
                table.notices.push(format!(
                    "read the list {}, of {} lists",
                    quoted(key),
                    lists.len()
                ));
            }
            Ok(with_crs(table))
        }
        (None, []) if has_axes(&objects) => Err(Problem::invalid(
            "has an object for each column; give a list of records (orient=\"records\" in pandas)",
        )),
        (None, []) if columns.len() >= 2 => read_columns(columns),
        (None, []) => Err(Problem::invalid(
            "is a JSON object with no list of points; give a list of records or of pairs",
        )),
        (None, _) => Err(Problem::invalid(format!(
            "has several lists: {}; choose one with --table",
            listed(&list_names)
        ))),
    }
}

fn read_rows(rows: Rows) -> Result<Table> {
    let Some(mut first) = rows.first()? else { return read_arrays(None, rows) };
    if first.peek() != Some(b'{') {
        return read_arrays(None, rows);
    }
    if geojson::is_geojson(first)? {
        return geojson::read(rows);
    }
    let mut records = Records::default();
    rows.each(|record, number| {
        records.clear_row();
        if record.peek() == Some(b'n') {
            record.skip()?;
        } else {
            record.members(|value, key| records.read_value(key, value))?;
        }
        records.write_row(number)
    })?;
    records.into_table(TableKind::Json)
}

fn read_arrays(header: Option<Scanner>, rows: Rows) -> Result<Table> {
    let mut grid = TextGrid::default();
    rows.each(|row, number| {
        if row.peek() == Some(b'n') {
            row.skip()?;
        } else {
            row.items(|item, _| grid.push(&item.cell()?))?;
        }
        grid.end_record(number)
    })?;
    let width = grid.rows().map(|row| row.width()).max().unwrap_or(0);
    let mut headers = Vec::new();
    if let Some(mut header) = header {
        header.items(|name, _| name.cell().map(|name| headers.push(name.into_owned())))?;
    } else if grid.rows().next().is_some_and(is_header) {
        return layout::find_table(grid, TableKind::Json);
    }
    headers.resize(width, String::new());
    let has_names = headers.iter().any(|name| !name.is_empty());
    // Two or three long lists are more likely the axes than a few points of many dimensions.
    if !has_names && (2..=3).contains(&grid.len()) && width > 8 {
        return Err(Problem::invalid(format!(
            "has {} lists of {width} values, which look like columns; give one list for each point",
            grid.len()
        )));
    }
    Table::with_headers(grid, headers, TableKind::Json)
}

fn is_header(row: Row) -> bool {
    !row.cells().any(is_number) && !row.cells().all(is_missing)
}

/// `{"x": [...], "y": [...]}`.
fn read_columns(mut columns: Vec<(String, Scanner)>) -> Result<Table> {
    let mut grid = TextGrid::default();
    columns.iter_mut().try_for_each(|(_, column)| column.open_array())?;
    for taken in 0.. {
        let (mut ended, mut going) = (None, None);
        for (name, column) in &mut columns {
            if column.has_item(taken)? {
                grid.push(&column.cell()?)?;
                going = Some(name);
            } else {
                ended = Some(name);
            }
        }
        match (ended, going) {
            (_, None) => break,
            (None, _) => grid.end_record(taken as u32 + 1)?,
            (Some(short), Some(long)) => {
                let (short, long) = (quoted(short), quoted(long));
                return Err(Problem::invalid(format!("the list {short} is shorter than {long}")));
            }
        }
    }
    Table::with_headers(grid, columns.into_iter().map(|(name, _)| name).collect(), TableKind::Json)
}
