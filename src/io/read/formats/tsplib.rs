//! TSPLIB, the format of travelling-salesman instances.

use crate::io::read::splitter::{Dialect, Splitter};
use crate::job::Job;
use crate::table::{
    MAX_PREAMBLE_ROWS, Problem, Result, Table, TableKind, TextGrid, report_progress,
};

const COORDINATE_SECTIONS: [&str; 2] = ["NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"];

pub(super) fn is_tsplib(text: &str) -> bool {
    text.lines().take(MAX_PREAMBLE_ROWS).any(|line| {
        let key = entry(line).0;
        starts_coordinates(key) || key.eq_ignore_ascii_case("EDGE_WEIGHT_TYPE")
    })
}

pub(super) fn read(text: &str, job: &Job) -> Result<Table> {
    let mut splitter = Splitter::new(text, Dialect::new(None));
    let (mut dimension, mut is_geo) = (None, false);
    loop {
        job.check()?;
        let line = splitter.peek_line().ok_or_else(|| {
            Problem::invalid("is a TSPLIB file with no NODE_COORD_SECTION, so it has no points")
        })?;
        splitter.skip_line();
        let (key, value) = entry(line);
        if key.eq_ignore_ascii_case("DIMENSION") {
            dimension = value.parse::<usize>().ok();
        } else if key.eq_ignore_ascii_case("EDGE_WEIGHT_TYPE") {
            is_geo = value.eq_ignore_ascii_case("GEO");
        } else if starts_coordinates(key) {
            break;
        }
    }
    let mut grid = TextGrid::default();
    while splitter.peek_line().is_some_and(|line| !ends_section(line)) {
        report_progress(job, text.len() - splitter.rest.len(), text.len())?;
        splitter.read_row(&mut grid)?;
    }
    if let Some(declared) = dimension.filter(|&declared| declared != grid.len()) {
        return Err(Problem::invalid(format!(
            "declares DIMENSION {declared} but lists {} nodes; it may be cut short",
            grid.len()
        )));
    }
    // A node's number, then two or three coordinates.
    let width = grid.rows().next().map_or(3, |row| row.width().clamp(3, 4));
    let headers = ["node", "x", "y", "z"][..width].iter().map(|&name| name.to_owned()).collect();
    let mut table = Table::with_headers(grid, headers, TableKind::Spaced)?;
    if is_geo {
        let notice =
            "TSPLIB's GEO coordinates (latitude first, as degrees.minutes) are kept as written";
        table.notices.push(notice.to_owned());
    }
    Ok(table)
}

fn entry(line: &str) -> (&str, &str) {
    let (key, value) = line.split_once(':').unwrap_or((line, ""));
    (key.trim(), value.trim())
}

fn starts_coordinates(key: &str) -> bool {
    COORDINATE_SECTIONS.iter().any(|section| key.eq_ignore_ascii_case(section))
}

fn ends_section(line: &str) -> bool {
    let key = entry(line).0;
    key.eq_ignore_ascii_case("EOF") || key.ends_with("_SECTION") || key.starts_with("```")
}
