//! Peak memory. Each figure comes from a process of its own, since the peak never falls.

use super::{MODELS, SIDE, diagram, row, settings};
use civd::Engine;
use civd::measure::{draw, five_blobs, square_view};
use std::error::Error;
use std::time::Instant;

/// Followed by the number of points, a comma and the model's index.
pub const FLAG: &str = "--memory-of=";

pub fn rows() -> Result<(), Box<dyn Error>> {
    for (name, count) in [("1,000,000", 1_000_000), ("5,000,000", 5_000_000)] {
        let report = |model: usize| -> Result<String, Box<dyn Error>> {
            let mut command = std::process::Command::new(std::env::current_exe()?);
            Ok(String::from_utf8(command.arg(format!("{FLAG}{count},{model}")).output()?.stdout)?)
        };
        row(
            &format!("{name} points in five blobs"),
            "peak memory of a view",
            [report(0)?, report(1)?],
        );
    }
    Ok(())
}

pub fn draw_and_report(work: &str) -> Result<(), Box<dyn Error>> {
    let (count, model) = work.split_once(',').ok_or("give a count and a model")?;
    let (points, started) = (five_blobs(count.parse()?), Instant::now());
    let settings = settings(MODELS[model.parse::<usize>()?], Engine::Certified);
    draw(&diagram(&points, settings), square_view(&points), SIDE)?;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kib = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok()
    });
    let peak = kib.map_or("not known on this system".into(), |kib| format!("{} MiB", kib / 1024));
    print!("{peak} ({:.1} s)", started.elapsed().as_secs_f64());
    Ok(())
}
