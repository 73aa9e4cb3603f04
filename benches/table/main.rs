//! Prints the table in `docs/performance.md`.
//!
//! `cargo bench`, or `cargo bench -- FILE` to add a point file of your own. `--only=PART` runs one
//! part: `views`, `cliffs`, `others`, `window` or `formula`.

mod baselines;
mod formula;
mod memory;
#[cfg(feature = "gui")]
mod window;

use civd::measure::{
    draw, draw_coarse, draw_without_cells, find_groups, five_blobs, read_points, square_view,
    uniform,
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

/// Settings that are next to each other should take about as long.
fn cliffs(points: &[[f64; 2]]) {
    let time = |model: Model, epsilon: f64, exponent: f64| {
        let mut settings = settings(model, Engine::Certified);
        (settings.epsilon, settings.exponent) = (epsilon, exponent);
        seconds(|| draw(&diagram(points, settings), square_view(points), SIDE))
    };
    let usual = MODELS.map(|model| time(model, 0.1, 2.0));
    let times = |own: f64, index: usize| format!("{:.1} × ({own:.2} s)", own / usual[index]);
    let work =
        format!("{} points in five blobs", if points.len() == 1000 { "1,000" } else { "100,000" });
    row(&work, "ε = 0.01 against 0.1", [0, 1].map(|i| times(time(MODELS[i], 0.01, 2.0), i)));
    row("", "t = 2.5 against 2", ["".into(), times(time(Model::Vector, 0.1, 2.5), 1)]);
    let falloff =
        [1.0, 3.5, 8.0].map(|t| format!("{:.1} ×", time(Model::Falloff, 0.1, t) / usual[0]));
    row("", "falloff at t = 1, 3.5 and 8 against density", [falloff.join(", "), "".into()]);
}

/// Up to 64 points, the window shows a full picture first and the paper's own cells after it.
fn paper_cliff() {
    let [few, more] = [64, 65].map(five_blobs);
    let cells = MODELS.map(|model| {
        let (next, view) = (view_seconds(&more, model, Engine::Paper), square_view(&few));
        let first = seconds(|| {
            draw_without_cells(&diagram(&few, settings(model, Engine::Paper)), view, SIDE)
        });
        format!("{:.1} ×, {:.0} ×", first / next, view_seconds(&few, model, Engine::Paper) / next)
    });
    row(
        "Paper engine, 64 points",
        "first full picture and own cells, against the view of 65",
        cells,
    );
}

fn views(file: Option<(String, Vec<[f64; 2]>)>) -> Result<(), Box<dyn Error>> {
    against_baselines("1,000 points in five blobs", &five_blobs(1000), true);
    let many = five_blobs(100_000);
    let finished = against_baselines("100,000 points in five blobs", &many, true);
    threads_and_coarse_pass(&many, finished)?;
    against_baselines("100,000 uniform points", &uniform(100_000), false);
    if let Some((file, points)) = file {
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
    groups([&many, &million], [finished[0], times[0]]);
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let flag = |name: &str| {
        std::env::args().find_map(|argument| Some(argument.strip_prefix(name)?.to_owned()))
    };
    if let Some(work) = flag(memory::FLAG) {
        return memory::draw_and_report(&work);
    }
    let runs = |part: &str| flag("--only=").is_none_or(|only| only == part);
    let file = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let own =
        file.map(|file| read_points(file.as_ref()).map(|points| (file, points))).transpose()?;
    println!(
        "{SIDE} × {SIDE} views at ε = 0.1, set-up included, on {} threads\n",
        rayon::current_num_threads()
    );
    println!("| Work | Measure | Density | Vector |\n|---|---|---|---|");
    if runs("views") {
        views(own)?;
    }
    if runs("cliffs") {
        [1000, 100_000].into_iter().for_each(|count| cliffs(&five_blobs(count)));
        paper_cliff();
    }
    if runs("others") {
        memory::rows()?;
        whole_diagrams();
        nearest_model();
    }
    #[cfg(feature = "gui")]
    if runs("window") {
        window::rows();
    }
    if runs("formula") {
        formula::rows()?;
    }
    Ok(())
}
