//! The commands that answer with one JSON object: `stats` and `verify`. They work in 2D and 3D.

use super::arguments::{Source, Verify};
use super::console::with_progress;
use super::input::OpenedInput;
use super::options::Options;
use super::{CommandResult, Failure};
use crate::format::counted;
use serde::Serialize;
use std::io::Write;

/// About how many distances `verify` takes unless it is told a number of samples.
const VERIFY_WORK: usize = 10_000_000;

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
