//! `--formula` and its fellows.

use crate::Folder;

const DENSITY: &str = "--formula sum(w)/(pi*max(d)^t) --set t=2";

#[test]
fn query_gives_the_exact_best_and_a_scene_keeps_the_formula() {
    let folder = Folder::new();
    folder.write("at.csv", "x,y\n0,-2\n");
    folder.run(&format!("points points.csv {DENSITY} -o mine.ron"));
    let answer = |flags: &str| -> serde_json::Value {
        serde_json::from_str(&folder.run(&format!("query mine.ron --at at.csv {flags}"))).unwrap()
    };
    let found = answer("");
    let expected = 2.0 / (std::f64::consts::PI * (0.2f64.powi(2) + 2.1f64.powi(2)));
    assert!((found["influence"].as_f64().unwrap() / expected - 1.0).abs() < 1e-12);
    assert_eq!(found["members"], serde_json::json!([0, 1]));
    assert!(found["type"].is_null() && found["min"].is_null() && found["guarantee"] == 1.0);
    assert_eq!(answer("--set t=0.1")["members"], serde_json::json!([0, 1, 2, 3, 4]));
}

#[test]
fn a_caption_speaks_of_epsilon_only_with_the_bounds_that_it_rests_on() {
    let folder = Folder::new();
    let figure = |flags: &str| {
        folder
            .run(&format!("render points.csv {flags} --size 500x200 --caption --legend -o a.svg"));
        folder.read("a.svg")
    };
    let exact = figure("--formula (n<3)*n/max(d)");
    assert!(exact.contains("F = (n&lt;3)*n/max(d)") && !exact.contains(['ε', 'β']));
    let cells = figure(&format!("{DENSITY} --delta (1-x)^-2-1 --domination sqrt(n) --epsilon 0.6"));
    assert!(cells.contains("(ε = 0.6)") && cells.contains("rests on δ(x) = (1-x)^-2-1"));
}

#[test]
fn what_a_formula_cannot_do_is_refused() {
    let folder = Folder::new();
    for (code, call, expected) in [
        (2, "render points.csv -o a.png --formula sum(w", "at character 6"),
        (2, "render points.csv -o a.png --formula n --set a=1", "no free letter a"),
        (2, "render points.csv -o a.png --formula n --model vector", "drop --model"),
        (2, "render points.csv -o a.png --model formula", "there is no formula"),
        (1, "render points.csv -o a.png --formula 2.5-n", "is -0.5 for the points {"),
        (2, "stats points.csv --formula n", "only if its δ and 𝒫 are given"),
        (2, "verify points.csv --formula n", "only if its δ and 𝒫 are given"),
        (2, "cells points.csv --formula n -o a.csv", "only if its δ and 𝒫 are given"),
        (2, "tree points.csv --of box --formula n -o a.png", "only if its δ and 𝒫 are given"),
    ] {
        let message = folder.exits(code, call).1;
        assert!(message.contains(expected), "{call}: {message}");
    }
    assert!(!folder.path("a.png").exists());
    folder.run("clusters points.csv --formula n/max(d)");
    folder.run("tree points.csv --of distance --formula n/max(d) -o a.svg");
}
