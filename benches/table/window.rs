//! How quickly the window follows a drag and a pan.

use super::{MODELS, row, settings};
use civd::Engine;
use civd::measure::{five_blobs, time_drag, time_first_pictures, time_views};

fn quantile(values: &[f64], share: f64) -> f64 {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share) as usize]
}

pub fn rows() {
    for (name, count) in [("100", 100), ("1,000", 1000), ("100,000", 100_000)] {
        let times =
            MODELS.map(|model| time_drag(five_blobs(count), settings(model, Engine::Certified)));
        let pictures = times.each_ref().map(|times| {
            let (coarseness, delay) =
                (quantile(&times.coarseness, 0.5), 1e3 * quantile(&times.delays, 0.5));
            format!("{:.0}, {coarseness:.0} px, {delay:.0} ms", times.pictures_a_second)
        });
        row(
            &format!("Dragging one of {name} points"),
            "pictures a second, their grain, their delay",
            pictures,
        );
        let frames = times.map(|times| {
            [0.5, 0.99]
                .map(|share| format!("{:.1}", 1e3 * quantile(&times.frames, share)))
                .join(", ")
                + " ms"
        });
        row("", "UI frame: median, 99th percentile", frames);
    }
    let times =
        MODELS.map(|model| time_views(five_blobs(100_000), settings(model, Engine::Certified)));
    let share = |seconds: f64, whole: f64| {
        format!("{:.0}% ({:.0} ms)", 100.0 * seconds / whole, 1e3 * seconds)
    };
    let pans = times.each_ref().map(|times| share(times.pan, times.whole));
    row("Panning among 100,000 points", "by a tenth of the width, as a share of a view", pans);
    row("", "going back", times.map(|times| share(times.back, times.whole)));
    let firsts = MODELS
        .map(|model| time_first_pictures(five_blobs(100_000), settings(model, Engine::Certified)));
    let both = |times: [f64; 2]| format!("{:.0}, {:.0} ms", 1e3 * times[0], 1e3 * times[1]);
    row("First picture of 100,000 points", "after a change of ε, of the filter", firsts.map(both));
}
