//! Prints the table in `docs/performance.md`.
//!
//! `cargo bench`, or `cargo bench -- FILE` to add a point file of your own.

mod baselines;

use civd::measure::{
    draw, draw_coarse, find_groups, five_blobs, read_points, square_view, uniform,
};
use civd::{Diagram, Engine, Model, PointSet, Settings};
use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

const SIDE: u32 = 1024;
const MODELS: [Model; 2] = [Model::Density, Model::Vector];

/// The least of as many runs as fit in two seconds.
fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let (began, mut least) = (Instant::now(), f64::INFINITY);
    while began.elapsed().as_secs_f64() < 2.0 {
        let started = Instant::now();
        black_box(work());
        least = least.min(started.elapsed().as_secs_f64());
    }
    least
}

fn settings(model: Model, engine: Engine) -> Settings {
    let mut settings = Settings::default();
    (settings.model, settings.engine) = (model, engine);
    settings
}

fn diagram(points: &[[f64; 2]], settings: Settings) -> Diagram {
    PointSet::new(points.iter().copied())
        .and_then(|set| Diagram::new(set, settings))
        .expect("the points are valid")
}

/// From bare points to a finished image.
fn view_seconds(points: &[[f64; 2]], model: Model, engine: Engine) -> f64 {
    let view = square_view(points);
    seconds(|| {
        draw(&diagram(points, settings(model, engine)), view, SIDE).expect("the view is valid")
    })
}

fn row(work: &str, measure: &str, cells: [String; 2]) {
    println!("| {work} | {measure} | {} | {} |", cells[0], cells[1]);
}

/// Returns the certified engine's seconds in each model.
fn against_baselines(name: &str, points: &[[f64; 2]], with_paper: bool) -> [f64; 2] {
    let ours = MODELS.map(|model| view_seconds(points, model, Engine::Certified));
    let against =
        |theirs: f64, index: usize| format!("{:.1} × ({theirs:.2} s)", theirs / ours[index]);
    row(name, "finished view", ours.map(|seconds| format!("{seconds:.3} s")));
    let sorted =
        MODELS.map(|model| baselines::sort_each_pixel(points, model, &square_view(points), SIDE));
    let measure = format!("against a sort for each pixel ({} timed)", sorted[0].1);
    row("", &measure, [0, 1].map(|index| against(sorted[index].0, index)));
    if with_paper {
        let located = MODELS.map(|model| {
            baselines::query_each_pixel(
                &diagram(points, settings(model, Engine::Paper)),
                &square_view(points),
                SIDE,
            )
        });
        let measure =
            format!("against a paper-engine query for each pixel ({} timed)", baselines::QUERIES);
        row("", &measure, [0, 1].map(|index| against(located[index], index)));
        row(
            "",
            "against the paper engine's view",
            [0, 1].map(|index| against(view_seconds(points, MODELS[index], Engine::Paper), index)),
        );
    }
    ours
}

fn threads_and_coarse_pass(points: &[[f64; 2]], finished: [f64; 2]) -> Result<(), Box<dyn Error>> {
    let [one, two] =
        [1, 2].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
    let (one, two) = (one?, two?);
    let on = |pool: &rayon::ThreadPool, model| {
        pool.install(|| view_seconds(points, model, Engine::Certified))
    };
    row(
        "",
        "two threads against one",
        MODELS.map(|model| format!("{:.2} ×", on(&one, model) / on(&two, model))),
    );
    let coarse = |index: usize| {
        let (before, view) =
            (diagram(points, settings(MODELS[index], Engine::Certified)), square_view(points));
        let first = seconds(|| {
            before
                .with_settings(*before.settings())
                .and_then(|new| draw_coarse(&new, view, SIDE, finished[index]))
        });
        format!("{:.1}% ({:.0} ms)", 100.0 * first / finished[index], 1e3 * first)
    };
    row("", "first coarse picture, as a share of that", [0, 1].map(coarse));
    Ok(())
}

/// `views` are the seconds of the whole pictures, in the density model.
fn groups(sets: [&[[f64; 2]]; 2], views: [f64; 2]) {
    let times = sets.map(|points| {
        let diagram = diagram(points, Settings::default());
        seconds(|| find_groups(&diagram))
    });
    for ((name, time), view) in ["100,000", "1,000,000"].into_iter().zip(times).zip(views) {
        let share = format!("{:.0}% ({time:.2} s)", 100.0 * time / (view - time));
        row(
            &format!("Groups of {name} points"),
            "as a share of the rest of the view",
            [share, "".into()],
        );
    }
}

fn whole_diagrams() {
    let times = MODELS.map(|model| {
        [1000, 10_000]
            .map(uniform)
            .map(|points| seconds(|| diagram(&points, settings(model, Engine::Certified)).stats()))
    });
    row(
        "Whole diagram, uniform",
        "10,000 points against 1,000",
        times.map(|[few, many]| format!("{:.1} × ({many:.2} s)", many / few)),
    );
}

fn nearest_model() {
    let ratios = [five_blobs(1000), uniform(1000)].map(|points| {
        let (ours, view) =
            (view_seconds(&points, Model::Nearest, Engine::Certified), square_view(&points));
        let theirs = seconds(|| baselines::ask_kiddo(&points, &view, SIDE));
        format!("{:.2} × ({:.0} ms against {:.0} ms)", theirs / ours, 1e3 * ours, 1e3 * theirs)
    });
    for (name, ratio) in ["in five blobs", "uniform"].into_iter().zip(ratios) {
        row(
            &format!("Nearest model, 1,000 points {name}"),
            "against kiddo for each pixel",
            [ratio, "".into()],
        );
    }
}

/// The process's high-water mark, where the system tells it.
fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kib = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok()
    });
    kib.map_or("not known on this system".into(), |kib| format!("{} MiB", kib / 1024))
}

#[cfg(feature = "gui")]
fn window() {
    let quantile = |mut seconds: Vec<f64>, share: f64| {
        seconds.sort_by(f64::total_cmp);
        1e3 * seconds[((seconds.len() - 1) as f64 * share) as usize]
    };
    for (name, count) in [("100", 100), ("1,000", 1000), ("100,000", 100_000)] {
        let times = MODELS.map(|model| {
            civd::measure::time_drag(five_blobs(count), settings(model, Engine::Certified))
        });
        let pictures = times.each_ref().map(|times| {
            let [first, sharp] = [0, 1]
                .map(|stage| quantile(times.moves.iter().map(|drag| drag[stage]).collect(), 0.5));
            format!("{first:.0} ms, {sharp:.0} ms")
        });
        row(
            &format!("Dragging one of {name} points"),
            "to the first picture, to the sharp one",
            pictures,
        );
        let frames = times.map(|times| {
            [0.5, 0.99, 1.0]
                .map(|share| format!("{:.1}", quantile(times.frames.clone(), share)))
                .join(", ")
                + " ms"
        });
        row("", "UI frame: median, 99th percentile, worst", frames);
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let file = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let own =
        file.map(|file| read_points(file.as_ref()).map(|points| (file, points))).transpose()?;
    println!(
        "{SIDE} × {SIDE} views at ε = 0.1, set-up included, on {} threads\n",
        rayon::current_num_threads()
    );
    println!("| Work | Measure | Density | Vector |\n|---|---|---|---|");
    against_baselines("1,000 points in five blobs", &five_blobs(1000), true);
    let many = five_blobs(100_000);
    let finished = against_baselines("100,000 points in five blobs", &many, true);
    threads_and_coarse_pass(&many, finished)?;
    against_baselines("100,000 uniform points", &uniform(100_000), false);
    if let Some((file, points)) = own {
        let name = std::path::Path::new(&file).file_name().unwrap_or_default().display();
        against_baselines(&format!("`{name}`"), &points, false);
    }
    let million = five_blobs(1_000_000);
    let times = MODELS.map(|model| view_seconds(&million, model, Engine::Certified));
    row(
        "1,000,000 points in five blobs",
        "against 100,000",
        [0, 1].map(|i| format!("{:.1} × ({:.2} s)", times[i] / finished[i], times[i])),
    );
    row("", "peak memory of the whole run so far", [peak_memory(), "".into()]);
    groups([&many, &million], [finished[0], times[0]]);
    whole_diagrams();
    nearest_model();
    #[cfg(feature = "gui")]
    window();
    Ok(())
}
