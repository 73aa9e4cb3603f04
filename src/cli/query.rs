//! The `query` command: what the diagram says of each of some places, in 2D or 3D.

use super::arguments::Query;
use super::console::{note, with_progress};
use super::input::OpenedInput;
use super::options::Options;
use super::outputs::{check_not_used, format_of, open_for_outputs, or_standard_output, write_to};
use super::{CommandResult, Failure};
use crate::Error;
use crate::geometry::{Bounds, Point};
use crate::io::read;
use crate::io::write::PlaceTable;
use crate::job::Job;
use crate::scene::Link;
use rayon::prelude::*;
use serde::Serialize;
use std::io::{self, IsTerminal, Write};

/// Answers are written as they come, this many at a time.
const QUERIES_PER_BATCH: usize = 128;

#[derive(Serialize)]
struct Answer {
    at: Vec<f64>,
    /// `None` for a formula, whose answer is the exact best and so of no cell.
    r#type: Option<u8>,
    min: Option<Vec<f64>>,
    max: Option<Vec<f64>>,
    hole: Option<Corners>,
    /// One of these two is given.
    #[serde(skip_serializing_if = "Option::is_none")]
    members: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    size: Option<u32>,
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

pub(super) fn query(call: &Query, options: &Options) -> CommandResult {
    if read::is_standard_input(&call.at) && call.source.input == call.at {
        return Err(Failure::BadCall(
            "the points and the places cannot both be standard input".into(),
        ));
    }
    let formats = [("csv", true), ("jsonl", false), ("ndjson", false), ("json", false)];
    let is_table = call.output.as_ref().map_or(Ok(false), |path| format_of(path, &formats))?;
    check_not_used(&call.at, Link::Places.noun(), &[call.output.as_deref()])?;
    let opened = open_for_outputs(&call.source, options, &[call.output.as_deref()])?;
    if opened.is_three_dimensional() {
        answer_all::<3>(&opened, call, is_table, options)
    } else {
        answer_all::<2>(&opened, call, is_table, options)
    }
}

fn answer_all<const D: usize>(
    opened: &OpenedInput,
    call: &Query,
    is_table: bool,
    options: &Options,
) -> CommandResult {
    let (places, notices) = read::open_places(&call.at, &opened.scene.points, &Job::default())
        .map_err(Failure::input)?;
    notices.into_iter().for_each(note);
    let diagram = &opened.diagram::<D>()?;
    let groups = opened.groups(diagram, options)?.map(|found| found.groups);
    let run = |job: &Job| {
        let (groups, projection) = (groups.as_ref(), &opened.projection);
        let table = PlaceTable { diagram, groups, projection, places: &places, job };
        write_to(or_standard_output(call.output.as_deref()), |out| match is_table {
            true => table.write(out),
            false => write_lines(&table, !call.no_members, out),
        })
    };
    // A bar would be torn up by the lines.
    if io::stdout().is_terminal() && call.output.is_none() {
        run(&Job::default())
    } else {
        with_progress("Answering", run)
    }
}

fn write_lines<const D: usize>(
    table: &PlaceTable<'_, D>,
    has_members: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let count = table.places.len();
    for first in (0..count).step_by(QUERIES_PER_BATCH) {
        let line = |place: usize| {
            let answer = answer(table, table.places.position(place), has_members)
                .map_err(io::Error::other)?;
            Ok(serde_json::to_string(&answer)? + "\n")
        };
        let batch = first..count.min(first + QUERIES_PER_BATCH);
        out.write_all(batch.into_par_iter().map(line).collect::<io::Result<String>>()?.as_bytes())?;
        out.flush()?;
        table.job.set_progress(first as f64 / count as f64);
    }
    Ok(())
}

fn answer<const D: usize>(
    table: &PlaceTable<'_, D>,
    at: Point<D>,
    has_members: bool,
) -> Result<Answer, Error> {
    let PlaceTable { diagram, groups, projection, .. } = *table;
    let world = projection.world_from_user(at);
    let is_exact = diagram.formula().is_some();
    let cell = diagram.answer(world)?;
    // Boxes are given on the query point's own side of the seam.
    let corners = |bounds: Bounds<D>| {
        let Bounds { mut min, mut max } = projection.unwrapped_box(&bounds);
        min[0] -= projection.turn_at(at[0]);
        max[0] -= projection.turn_at(at[0]);
        Corners { min: min.to_vec(), max: max.to_vec() }
    };
    let (min, max) = cell.bounds().map(corners).map(|corners| (corners.min, corners.max)).unzip();
    let (sites, influence) = diagram.sites_and_influence(&cell, world);
    let members = || diagram.sites().map_or_else(Vec::new, |all| all.rows_of(&sites));
    let size = || diagram.sites().map_or(0, |all| all.sum_of(&sites).rows);
    let owner = groups.and_then(|groups| groups.owner(&sites));
    Ok(Answer {
        at: at.to_vec(),
        r#type: (!is_exact).then(|| cell.cell_type().number()),
        min,
        max,
        hole: cell.hole().map(corners),
        members: has_members.then(members),
        size: (!has_members).then(size),
        influence,
        guarantee: cell.guarantee(),
        limited_by_precision: !is_exact && cell.is_limited_by_precision(),
        group: owner.map(|group| group + 1),
        group_name: owner.and_then(|group| groups?.name(group)).map(str::to_owned),
    })
}
