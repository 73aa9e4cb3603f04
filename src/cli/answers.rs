//! The commands that answer in JSON: `query`, `stats` and `verify`. They work in 2D and 3D.

use super::arguments::{Options, Query, Source, Verify};
use super::console::with_progress;
use super::input::OpenedInput;
use super::{CommandResult, Failure};
use crate::Diagram;
use crate::format::counted;
use crate::geometry::{Bounds, Point};
use crate::io::read::{self, Input};
use crate::job::Job;
use crate::scene::{Dataset, Projection, Scene};
use rayon::prelude::*;
use serde::Serialize;
use std::io::{IsTerminal, Write};
use std::path::Path;

/// Answers are written as they come, this many at a time.
const QUERIES_PER_BATCH: usize = 128;
/// About how many distances `verify` takes unless it is told a number of samples.
const VERIFY_WORK: usize = 10_000_000;

#[derive(Serialize)]
struct Answer {
    at: Vec<f64>,
    /// `None` for a formula, whose answer is the exact best and so of no cell.
    r#type: Option<u8>,
    min: Option<Vec<f64>>,
    max: Option<Vec<f64>>,
    hole: Option<Corners>,
    members: Vec<usize>,
    /// JSON has no infinity, so that comes out as null.
    influence: f64,
    guarantee: f64,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    limited_by_precision: bool,
    /// The number of the group whose territory it is.
    group: Option<usize>,
    group_name: Option<String>,
}

#[derive(Serialize)]
struct Corners {
    min: Vec<f64>,
    max: Vec<f64>,
}

#[derive(Serialize)]
struct Report {
    places: usize,
    broken: usize,
    promise: Option<f64>,
    worst: Option<f64>,
    worst_at: Option<Vec<f64>>,
    probes: usize,
}

fn print(value: &impl Serialize) -> CommandResult {
    Ok(writeln!(std::io::stdout(), "{}", serde_json::to_string(value).map_err(Failure::input)?)?)
}

pub(super) fn query(call: &Query, options: &Options) -> CommandResult {
    if read::is_standard_input(&call.at) && call.source.input == call.at {
        return Err(Failure::BadCall(
            "the points and the places cannot both be standard input".into(),
        ));
    }
    let opened = OpenedInput::new(&call.source, options)?;
    let queries = read_queries(&call.at, opened.is_three_dimensional())?;
    if opened.is_three_dimensional() {
        answer_all::<3>(&opened, &queries, options)
    } else {
        answer_all::<2>(&opened, &queries, options)
    }
}

fn read_queries(path: &Path, has_z: bool) -> CommandResult<std::sync::Arc<Dataset>> {
    let job = &Job::default();
    match read::open(path, None, job).map_err(Failure::input)? {
        Input::Scene(text) => {
            let queries =
                Scene::parse(&path.display().to_string(), &text).map_err(Failure::input)?.points;
            let lacks_z = || {
                Failure::input(format!(
                    "{}: the points have a z, and these places do not",
                    path.display()
                ))
            };
            if has_z && queries.z.is_none() { Err(lacks_z()) } else { Ok(queries) }
        }
        Input::Table(table) => {
            let (queries, notices) =
                table.query_points(has_z, job).map_err(Failure::input)?.into_dataset();
            notices.iter().for_each(|notice| super::console::note(format!("places: {notice}")));
            Ok(queries.into())
        }
    }
}

fn answer_all<const D: usize>(
    opened: &OpenedInput,
    queries: &Dataset,
    options: &Options,
) -> CommandResult {
    let diagram = opened.diagram::<D>()?;
    let groups = opened.groups(&diagram, options)?.map(|found| found.groups);
    let run = |job: &Job| {
        for first in (0..queries.len()).step_by(QUERIES_PER_BATCH) {
            let line = |row: usize| {
                let answer =
                    answer(&diagram, groups.as_ref(), &opened.projection, queries.position(row))?;
                Ok(serde_json::to_string(&answer).map_err(Failure::input)? + "\n")
            };
            let batch = first..(first + QUERIES_PER_BATCH).min(queries.len());
            let lines: String = batch.into_par_iter().map(line).collect::<CommandResult<_>>()?;
            std::io::stdout().write_all(lines.as_bytes())?;
            job.set_progress(first as f64 / queries.len() as f64);
        }
        Ok(())
    };
    // A bar would be torn up by the lines.
    if std::io::stdout().is_terminal() {
        run(&Job::default())
    } else {
        with_progress("Answering", run)
    }
}

fn answer<const D: usize>(
    diagram: &Diagram<D>,
    groups: Option<&crate::diagram::Groups<D>>,
    projection: &Projection,
    at: Point<D>,
) -> CommandResult<Answer> {
    let world = projection.world_from_user(at);
    let is_exact = diagram.formula().is_some();
    let cell = if is_exact { diagram.solve(world)? } else { diagram.locate(world)? };
    // Boxes are given on the query point's own side of the seam.
    let corners = |bounds: Bounds<D>| {
        let Bounds { mut min, mut max } = projection.unwrapped_box(&bounds);
        min[0] -= projection.turn_at(at[0]);
        max[0] -= projection.turn_at(at[0]);
        Corners { min: min.to_vec(), max: max.to_vec() }
    };
    let (min, max) = cell.bounds().map(corners).map(|corners| (corners.min, corners.max)).unzip();
    let (sites, influence) = diagram.sites_and_influence(&cell, world);
    let members = diagram.sites().map_or_else(Vec::new, |all| all.rows_of(&sites));
    let owner = groups.and_then(|groups| groups.owner(&sites));
    Ok(Answer {
        at: at.to_vec(),
        r#type: (!is_exact).then(|| cell.cell_type().number()),
        min,
        max,
        hole: cell.hole().map(corners),
        members,
        influence,
        guarantee: cell.guarantee(),
        limited_by_precision: !is_exact && cell.is_limited_by_precision(),
        group: owner.map(|group| group + 1),
        group_name: owner.and_then(|group| groups?.name(group)).map(str::to_owned),
    })
}

pub(super) fn stats(source: &Source, options: &Options) -> CommandResult {
    fn count<const D: usize>(opened: &OpenedInput, limit: u64) -> CommandResult {
        let diagram = opened.diagram::<D>()?;
        print(&with_progress("Counting cells", |job| diagram.stats_within(limit, job))?)
    }
    let opened = OpenedInput::new(source, options)?;
    if opened.is_three_dimensional() {
        count::<3>(&opened, options.max_cells)
    } else {
        count::<2>(&opened, options.max_cells)
    }
}

pub(super) fn verify(call: &Verify, options: &Options) -> CommandResult {
    let opened = OpenedInput::new(&call.source, options)?;
    let affordable = VERIFY_WORK
        / opened.scene.points.len().max(1)
        / if opened.is_three_dimensional() { 50 } else { 1 };
    let cells = call.samples.map_or(affordable.clamp(24, 2000), |samples| samples as usize);
    if opened.is_three_dimensional() {
        report::<3>(&opened, cells)
    } else {
        report::<2>(&opened, cells)
    }
}

fn report<const D: usize>(opened: &OpenedInput, cells: usize) -> CommandResult {
    let diagram = opened.diagram::<D>()?;
    let found = with_progress("Verifying", |job| diagram.verify(cells, job))?;
    let (worst, world) = found.worst.unzip();
    let worst_at = world.map(|world| {
        let mut world = opened.projection.unwrapped_from_world(world);
        world[0] = opened.projection.wrapped(world[0]);
        world.to_vec()
    });
    let promise = diagram.proved_epsilon().map(|epsilon| 1.0 - epsilon);
    let printed = print(&Report {
        places: found.queries,
        broken: found.broken,
        promise,
        worst,
        worst_at,
        probes: found.probes,
    });
    match found.broken {
        0 => printed,
        broken => {
            Err(Failure::input(format!("the promise is broken at {}", counted(broken, "place"))))
        }
    }
}
