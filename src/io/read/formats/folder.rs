//! A folder of parts, as Spark, Dask and Arrow write one large table.

use std::path::{Path, PathBuf};

use crate::io::read::bytes;
use crate::io::read::request::{Input, Request, extension_of};
use crate::limits::MAX_POINTS;
use crate::table::{Problem, Result, Table, TextGrid};

/// Partitions by year, month, day and hour are as deep as real ones go.
const MAX_DEPTH: usize = 8;

pub(crate) fn read(folder: &Path, request: Request) -> Result<Input> {
    let mut parts = Vec::new();
    find_parts(folder, 0, &mut parts)?;
    // By length first, so that `part.10` follows `part.9`.
    parts.sort_by_key(|path| {
        (path.parent().map(Path::to_owned), path.as_os_str().len(), path.clone())
    });
    let (mut grid, mut whole) = (TextGrid::default(), None::<Table>);
    for path in &parts {
        let inside = path.strip_prefix(folder).unwrap_or(path);
        let name = inside.display().to_string();
        let request = Request { file_name: &name, parts: parts.len(), ..request };
        let part = bytes::read(path, request.job).and_then(|bytes| {
            request.count_bytes(bytes.len())?;
            add_part(super::read(bytes, request)?, inside, &mut grid, &mut whole)
        });
        part.map_err(|problem| problem.within("file", &name))?;
    }
    let mut whole = whole.ok_or_else(|| {
        Problem::invalid(
            "is a folder with no Parquet files or parts that have rows; open a file in it",
        )
    })?;
    if grid.len() > MAX_POINTS {
        return Err(Problem::TooManyPoints);
    }
    whole.replace_rows(grid);
    whole
        .notices
        .insert(0, format!("read {} as one table", crate::format::counted(parts.len(), "file")));
    Ok(Input::Table(Box::new(whole)))
}

/// Names that start with a dot or an underscore are the writer's own notes.
fn find_parts(folder: &Path, depth: usize, parts: &mut Vec<PathBuf>) -> Result<()> {
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_lowercase();
        let is_part =
            name.starts_with("part-") || ["parquet", "pq"].contains(&&*extension_of(&name));
        let is_partition =
            name.contains('=') || folder.extension().is_some_and(|it| it == "parquet");
        if name.starts_with(['.', '_']) {
            continue;
        } else if entry.file_type()?.is_dir() && is_partition && depth < MAX_DEPTH {
            find_parts(&entry.path(), depth + 1, parts)?;
        } else if is_part && entry.path().is_file() {
            parts.push(entry.path());
        }
    }
    Ok(())
}

/// A folder such as `year=2024` on the part's path gives it a column.
fn add_part(
    part: Input,
    path: &Path,
    grid: &mut TextGrid,
    whole: &mut Option<Table>,
) -> Result<()> {
    let Input::Table(mut part) = part else { return Err(Problem::invalid("is a scene")) };
    let folders = path.parent().into_iter().flatten();
    let (keys, values): (Vec<&str>, Vec<&str>) = folders
        .filter_map(|folder| folder.to_str()?.split_once('='))
        .filter(|(key, _)| !part.headers.iter().any(|header| header == key))
        .unzip();
    for (index, row) in part.rows().enumerate() {
        part.check_width(row, &row.cells().collect::<Vec<_>>())?;
        part.cells(index).iter().chain(&values).try_for_each(|cell| grid.push(cell))?;
        grid.end_record(grid.len() as u32 + 1)?;
    }
    part.headers.extend(keys.into_iter().map(String::from));
    let system = |table: &Table| table.geometry.as_ref().map(|it| it.crs.clone());
    match whole {
        _ if part.len() == 0 => {}
        None => *whole = Some(*part),
        Some(first) if first.headers != part.headers || system(first) != system(&part) => {
            return Err(Problem::invalid(
                "has other columns or coordinates than the files before it; open one file",
            ));
        }
        Some(first) => {
            part.unread.retain(|column| !first.unread.contains(column));
            first.unread.append(&mut part.unread);
        }
    }
    Ok(())
}
