//! Takes the chosen columns out of a table, and checks every value against the limits.

use super::choose::{ColumnRoles, Purpose};
use super::error::{Skipped, quoted};
use super::grid::{Row, report_progress};
use super::number::is_number;
use super::number_column::NumberColumn;
use super::table::{Table, TableKind};
use super::{Loaded, Problem, Result};
use crate::job::Job;
use crate::limits::{MAX_COORDINATE, MAX_WEIGHT, MIN_WEIGHT};

const AXES: [&str; 3] = ["x", "y", "z"];
const NOT_FINITE: &str = "is not a finite number; correct it, or empty it to skip the row";

pub(super) fn extract(
    table: &Table,
    roles: &ColumnRoles,
    purpose: Purpose,
    job: &Job,
) -> Result<Loaded> {
    let dimension = roles.axes.len();
    let indices: Vec<usize> = roles.axes.iter().copied().chain(roles.weight).collect();
    let mut columns = NumberColumn::infer(table, &indices, job)?;
    let mut loaded = empty(table, roles);
    let [mut no_coordinate, mut no_weight, mut zero_weight]: [Skipped; 3] = Default::default();
    let mut cells = Vec::new();

    for (index, row) in table.rows().enumerate() {
        report_progress(job, index, table.len())?;
        cells.clear();
        cells.extend(row.cells());
        check_width(table, row, &cells)?;
        let cell = |column: usize| cells.get(column).copied().unwrap_or("");
        let mut values = [None; 4];
        for (slot, column) in columns.iter_mut().enumerate() {
            let text = cell(column.index);
            let check = if slot < dimension { check_coordinate } else { check_weight };
            let value = column.read(text).and_then(|value| value.map(check).transpose());
            values[slot] = value.map_err(|cause| {
                let column = table.describe(column.index);
                let other_fix =
                    if slot < dimension { "" } else { " (--weight none ignores weights)" };
                table.problem_in(row, format!("{} in {column} {cause}{other_fix}", quoted(text)))
            })?;
        }
        let weight = values[dimension];
        let (Some(x), Some(y), true) = (values[0], values[1], values[dimension - 1].is_some())
        else {
            if purpose != Purpose::Points {
                let message = "a coordinate is missing; fill it in or delete the row";
                return Err(table.problem_in(row, message));
            }
            no_coordinate.add(row.number);
            continue;
        };
        if roles.weight.is_some() && weight.is_none() {
            no_weight.add(row.number);
        } else if weight == Some(0.0) {
            zero_weight.add(row.number);
        } else {
            loaded.xy.push([x, y]);
            loaded.z.iter_mut().for_each(|z| z.extend(values[2]));
            loaded.weights.iter_mut().for_each(|weights| weights.extend(weight));
            if let (Some(labels), Some(column)) = (&mut loaded.labels, roles.label) {
                labels.push(label(cell(column)));
            }
        }
    }

    let skipped = [
        (no_coordinate, "with a missing coordinate"),
        (no_weight, "with a missing weight"),
        (zero_weight, "of weight zero"),
    ];
    let unit = table.kind.unit();
    let skipped: Vec<_> = skipped.iter().filter_map(|(rows, why)| rows.notice(why, unit)).collect();
    if loaded.xy.is_empty() {
        let causes = [loaded.notices, skipped].concat().join("; ");
        return Err(Problem::invalid(format!("has no usable points: {causes}")));
    }
    loaded.notices.extend(columns.iter().filter_map(|column| column.notice(table)));
    loaded.notices.extend(skipped);
    check_degrees(&mut loaded);
    job.set_progress(1.0);
    Ok(loaded)
}

fn empty(table: &Table, roles: &ColumnRoles) -> Loaded {
    let named_roles = AXES.into_iter().zip(roles.axes.iter().copied().map(Some));
    let chosen: Vec<String> = named_roles
        .chain([("weight", roles.weight), ("label", roles.label)])
        .filter_map(|(role, column)| Some(format!("{role} is {}", table.describe(column?))))
        .collect();
    let axis_name = |axis: usize| match table.headers[roles.axes[axis]].as_str() {
        "" => AXES[axis].to_owned(),
        header => label(header),
    };
    let count = table.len();
    Loaded {
        xy: Vec::with_capacity(count),
        z: roles.axes.get(2).map(|_| Vec::with_capacity(count)),
        weights: roles.weight.map(|_| Vec::with_capacity(count)),
        labels: roles.label.map(|_| Vec::with_capacity(count)),
        axis_names: [0, 1].map(axis_name),
        geographic: roles.geographic,
        notices: table.notices.iter().cloned().chain([chosen.join(", ")]).collect(),
    }
}

/// Labels are shown on one line.
fn label(cell: &str) -> String {
    cell.replace(char::is_control, " ")
}

/// A cell too many or too few shifts its neighbours, which would give a wrong point unnoticed.
fn check_width(table: &Table, row: Row, cells: &[&str]) -> Result<()> {
    let width = table.headers.len();
    let fix = match table.kind {
        TableKind::Separated(_) if cells.iter().skip(width).any(|cell| !cell.is_empty()) => {
            "put quotes round any value that holds the separator, such as a decimal comma"
        }
        // A last column of text may run to several words.
        TableKind::Spaced
            if cells.len() < width
                || (cells.len() > width && cells[width - 1..].iter().any(|it| is_number(it))) =>
        {
            "write NA for a missing value, and put quotes round text with spaces"
        }
        _ => return Ok(()),
    };
    let count = cells.len();
    let plural = if count == 1 { "" } else { "s" };
    Err(table.problem_in(row, format!("has {count} value{plural} for {width} columns; {fix}")))
}

fn check_coordinate(value: f64) -> Result<f64, String> {
    if value.is_nan() {
        Err(NOT_FINITE.into())
    } else if value.abs() > MAX_COORDINATE {
        Err(format!("is past the limit: coordinates must be finite and within ±{MAX_COORDINATE:e}"))
    } else {
        Ok(value)
    }
}

fn check_weight(value: f64) -> Result<f64, String> {
    if value.is_nan() {
        Err(NOT_FINITE.into())
    } else if value < 0.0 {
        Err("is a negative weight; correct it".into())
    } else if value == 0.0 || (MIN_WEIGHT..=MAX_WEIGHT).contains(&value) {
        Ok(value)
    } else {
        Err(format!("is past the limit: weights must be from {MIN_WEIGHT:e} to {MAX_WEIGHT:e}"))
    }
}

/// Projected coordinates often keep the names, or the GeoJSON, that they had as degrees.
fn check_degrees(loaded: &mut Loaded) {
    let is_degrees =
        |[longitude, latitude]: &&[f64; 2]| longitude.abs() <= 360.0 && latitude.abs() <= 90.0;
    if loaded.geographic
        && let Some([x, y]) = loaded.xy.iter().find(|point| !is_degrees(point))
    {
        loaded.notices.push(format!(
            "({x:?}, {y:?}) is no longitude and latitude in degrees, so the points are taken as planar"
        ));
        loaded.geographic = false;
    }
}
