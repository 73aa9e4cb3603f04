//! Takes the chosen columns out of a table, and checks every value against the limits.

use super::choose::{ColumnRoles, Purpose};
use super::loaded::Loaded;
use super::number_column::NumberColumn;
use super::skipped::{RowCount, SkipLog, SkipReason, SkippedRow};
use super::{degrees, no_data};
use crate::crs::{Crs, Units};
use crate::job::Job;
use crate::limits::{MAX_COORDINATE, MAX_WEIGHT, MIN_WEIGHT};
use crate::table::{Problem, Result, Row, Table, listed, number, quoted, report_progress};

const AXES: [&str; 3] = ["x", "y", "z"];

pub(super) fn extract(
    table: &Table,
    roles: ColumnRoles,
    purpose: Purpose,
    job: &Job,
) -> Result<Loaded> {
    let units = roles.units(table);
    let indices: Vec<usize> = roles.axes.iter().copied().chain(roles.weight).collect();
    indices.iter().chain(&roles.label).try_for_each(|&column| table.check_is_read(column))?;
    let mut columns = NumberColumn::infer(table, &indices, job)?;
    if units == Units::Degrees {
        NumberColumn::expect_degrees(&mut columns[..2], table);
    }
    let mut loaded = empty(table, roles);
    if let Some(geometry) = table.geometry.as_ref().filter(|it| it.axes == loaded.roles.axes[..2])
        && let Some(kind) = geometry.other_kind.as_deref().map(quoted)
    {
        if !geometry.has_points {
            return Err(Problem::invalid(format!(
                "has no points, only shapes such as {kind}; draw them with --backdrop, or export their centroids or vertices"
            )));
        }
        loaded.notices.push(format!("only points are read, and no shape such as {kind}"));
    }
    let mut extraction =
        Extraction { table, purpose, columns, loaded, log: SkipLog::default(), first_nan: None };
    let mut cells = Vec::new();
    for (index, row) in table.rows().enumerate() {
        report_progress(job, index, table.len())?;
        cells.clear();
        cells.extend(row.cells());
        table.check_width(row, &cells)?;
        match extraction.add_row(row, &cells)? {
            None => extraction.loaded.rows.push(index as u32),
            Some(reason) => extraction.log.add(SkippedRow { index, reason }, row.number),
        }
    }
    let loaded = extraction.finish(units)?;
    job.set_progress(1.0);
    Ok(loaded)
}

struct Extraction<'a> {
    table: &'a Table,
    purpose: Purpose,
    /// The axes, and then the weight.
    columns: Vec<NumberColumn>,
    loaded: Loaded,
    log: SkipLog,
    first_nan: Option<Problem>,
}

impl Extraction<'_> {
    /// Adds the row's point, or says why it has none.
    fn add_row(&mut self, row: Row, cells: &[&str]) -> Result<Option<SkipReason>> {
        let (table, loaded) = (self.table, &mut self.loaded);
        let dimension = loaded.roles.axes.len();
        let cell = |column: usize| cells.get(column).copied().unwrap_or("");
        let is_off_scale = |column: &NumberColumn| number::is_off_scale(cell(column.index));
        if self.purpose == Purpose::Points && self.columns[..2].iter().all(is_off_scale) {
            return Ok(Some(SkipReason::Infinite));
        }
        let mut values = [None; 4];
        for (slot, column) in self.columns.iter_mut().enumerate() {
            let (index, text) = (column.index, cell(column.index));
            let problem = |cause: &str| {
                let column = table.describe(index);
                let fix = if slot < dimension { "" } else { " (--weight none ignores weights)" };
                table.problem_in(row, format!("{} in {column} {cause}{fix}", quoted(text)))
            };
            let check = if slot < dimension { check_coordinate } else { check_weight };
            values[slot] = match column.read(text) {
                Ok(Some(value)) if value.is_nan() => {
                    self.first_nan.get_or_insert_with(|| problem("is not a finite number"));
                    None
                }
                Ok(value) => value.map(check).transpose().map_err(|cause| problem(&cause))?,
                // Files that were joined end to end keep their headers.
                Err(_) if table.repeats_header(cells) => {
                    return Ok(Some(SkipReason::RepeatedHeader));
                }
                Err(cause) => return Err(problem(&cause)),
            };
        }
        let weight = values[dimension];
        let (Some(x), Some(y), true) = (values[0], values[1], values[dimension - 1].is_some())
        else {
            if self.purpose != Purpose::Points {
                let message = "a coordinate is missing; fill it in or delete the row";
                return Err(table.problem_in(row, message));
            }
            return Ok(Some(SkipReason::MissingCoordinate));
        };
        match (&mut loaded.weights, weight) {
            (Some(_), None) => return Ok(Some(SkipReason::MissingWeight)),
            (Some(_), Some(0.0)) => return Ok(Some(SkipReason::ZeroWeight)),
            (Some(weights), Some(weight)) => weights.push(weight),
            (None, _) => {}
        }
        loaded.xy.push([x, y]);
        loaded.z.iter_mut().for_each(|z| z.extend(values[2]));
        if let (Some(labels), Some(column)) = (&mut loaded.labels, loaded.roles.label) {
            labels.push(one_line(cell(column)));
        }
        Ok(None)
    }

    fn finish(mut self, units: Units) -> Result<Loaded> {
        // NaN that leaves nothing to draw is a failed computation rather than a few gaps.
        if let Some(problem) = self.first_nan.take().filter(|_| self.loaded.xy.len() < 2) {
            return Err(problem);
        }
        let (table, unit) = (self.table, self.table.kind.unit());
        if self.loaded.xy.is_empty() {
            let causes: Vec<_> =
                self.loaded.notices.into_iter().chain(self.log.notices(unit)).collect();
            return Err(Problem::invalid(format!("has no usable points: {}", causes.join("; "))));
        }
        if self.purpose == Purpose::Points {
            let found = no_data::with_no_data(&self.loaded.xy, units != Units::Planar);
            self.remove(&found, SkipReason::NoDataCode);
        }
        let units_notice = self.decide_units(units);
        let Self { mut loaded, log, columns, purpose, .. } = self;
        loaded.notices.extend(columns.iter().filter_map(|column| column.notice(table)));
        loaded.notices.extend(log.notices(unit).chain(units_notice));
        loaded.skipped = log.rows;
        loaded.skipped.sort_by_key(|row| row.index);
        if purpose == Purpose::Points {
            let strays = crate::scene::strays::strays(&loaded.xy, loaded.geographic);
            let kinds = [
                (strays.at_origin, "at 0,0, which often stands for an unknown position"),
                (strays.far, "far from all the rest"),
            ];
            for (points, what) in kinds {
                let number = |point: &usize| table.row(loaded.rows[*point] as usize).number;
                let rows: RowCount = points.iter().map(number).collect();
                loaded.notices.extend(rows.describe(what, unit).map(|rows| format!("kept {rows}")));
                loaded.strays.extend(points);
            }
            loaded.strays.sort_unstable();
        }
        name_axes(table, &mut loaded);
        Ok(loaded)
    }

    /// Sets `geographic`, and returns a notice if the values overruled the names.
    fn decide_units(&mut self, units: Units) -> Option<String> {
        let xy = &self.loaded.xy;
        if units == Units::Planar {
            let has_crs = self.table.geometry.as_ref().is_some_and(|it| it.crs.is_some());
            self.loaded.look_like_degrees = !has_crs && degrees::points_look_like_degrees(xy);
            return None;
        }
        let impossible = no_data::few_impossible(xy);
        // Each query needs its answer, so none is skipped.
        let impossible =
            impossible.filter(|found| found.is_empty() || self.purpose == Purpose::Points);
        if units == Units::Unknown {
            // A drawing may fit the range too, or run just past it. Its numbers are mostly whole,
            // and a slip among degrees lies far from the rest.
            let are_slips = |found: &[usize]| {
                let far = crate::scene::strays::strays(xy, false).far;
                found.iter().all(|point| far.binary_search(point).is_ok())
            };
            let has_fractions = xy.iter().any(|point| point[0].fract() != 0.0);
            let found =
                impossible.filter(|it| has_fractions && (it.is_empty() || are_slips(it)))?;
            self.remove(&found, SkipReason::ImpossibleDegrees);
            self.loaded.geographic = true;
            let notice =
                "the geometry has no coordinate system, and was taken as longitude and latitude";
            return Some(notice.into());
        }
        if let Some(found) = impossible {
            self.remove(&found, SkipReason::ImpossibleDegrees);
            self.loaded.geographic = true;
            return None;
        }
        // Projected coordinates often keep the names, or the GeoJSON, that they had as degrees.
        let [x, y] = xy.iter().find(|point| !degrees::are_possible(**point))?;
        let is_swapped = xy.iter().all(|&[x, y]| degrees::are_possible([y, x]));
        Some(format!(
            "({x:?}, {y:?}) is no longitude and latitude in degrees, so the points are taken as planar{}",
            if is_swapped { "; the two may be swapped" } else { "" }
        ))
    }

    /// Takes out points, given in ascending order.
    fn remove(&mut self, points: &[usize], reason: SkipReason) {
        fn remove_from<T>(values: &mut Vec<T>, points: &[usize]) {
            let mut indices = 0..;
            values.retain(|_| indices.next().is_some_and(|at| points.binary_search(&at).is_err()));
        }
        if points.is_empty() {
            return;
        }
        let loaded = &mut self.loaded;
        for index in points.iter().map(|&point| loaded.rows[point] as usize) {
            self.log.add(SkippedRow { index, reason }, self.table.row(index).number);
        }
        remove_from(&mut loaded.xy, points);
        remove_from(&mut loaded.rows, points);
        loaded.labels.iter_mut().for_each(|labels| remove_from(labels, points));
        loaded.z.iter_mut().chain(&mut loaded.weights).for_each(|it| remove_from(it, points));
    }
}

fn empty(table: &Table, roles: ColumnRoles) -> Loaded {
    let named_roles = AXES.into_iter().zip(roles.axes.iter().copied().map(Some));
    let chosen: Vec<String> = named_roles
        .chain([("weight", roles.weight), ("label", roles.label)])
        .filter_map(|(role, column)| Some(format!("{role} is {}", table.describe(column?))))
        .collect();
    let degrees =
        if roles.has_guessed_degrees() { ", which look like longitude and latitude" } else { "" };
    let guess = format!("x and y are a guess from the values{degrees}; --x and --y choose others");
    let guess = roles.is_guess.then_some(guess);
    let others = roles.other_pairs.iter().flatten().map(|&column| table.title(column));
    let others = (!roles.other_pairs.is_empty()).then(|| {
        format!("--x and --y choose other named axes: {}", listed(&others.collect::<Vec<_>>()))
    });
    let count = table.len();
    Loaded {
        xy: Vec::with_capacity(count),
        z: roles.axes.get(2).map(|_| Vec::with_capacity(count)),
        weights: roles.weight.map(|_| Vec::with_capacity(count)),
        labels: roles.label.map(|_| Vec::with_capacity(count)),
        rows: Vec::with_capacity(count),
        notices: table
            .notices
            .iter()
            .cloned()
            .chain([chosen.join(", ")])
            .chain(guess)
            .chain(others)
            .collect(),
        roles,
        ..Loaded::default()
    }
}

fn name_axes(table: &Table, loaded: &mut Loaded) {
    let axes = [loaded.roles.axes[0], loaded.roles.axes[1]];
    let geometry = table.geometry.as_ref().filter(|geometry| geometry.axes == axes);
    loaded.crs = geometry.and_then(|geometry| geometry.crs.clone());
    // GeoJSON in metres that names no system is not in the one that the format prescribes.
    loaded.crs.take_if(|crs| Crs::units(crs) == Units::Degrees && !loaded.geographic);
    loaded.axis_names = [0, 1].map(|axis| match table.headers[axes[axis]].as_str() {
        header if geometry.is_none() && !header.is_empty() => one_line(header),
        _ if loaded.geographic => ["longitude", "latitude"][axis].to_owned(),
        _ => AXES[axis].to_owned(),
    });
}

/// Labels are shown on one line.
pub(super) fn one_line(cell: &str) -> String {
    if cell.contains(char::is_control) { cell.replace(char::is_control, " ") } else { cell.into() }
}

fn check_coordinate(value: f64) -> Result<f64, String> {
    if value.abs() > MAX_COORDINATE {
        Err(format!("is past the limit: coordinates must be finite and within ±{MAX_COORDINATE:e}"))
    } else {
        Ok(value)
    }
}

fn check_weight(value: f64) -> Result<f64, String> {
    if value < 0.0 {
        Err("is a negative weight; correct it".into())
    } else if value == 0.0 || (MIN_WEIGHT..=MAX_WEIGHT).contains(&value) {
        Ok(value)
    } else {
        Err(format!("is past the limit: weights must be from {MIN_WEIGHT:e} to {MAX_WEIGHT:e}"))
    }
}
