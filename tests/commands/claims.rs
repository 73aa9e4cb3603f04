//! What the commands print is proved, and a figure says which engine painted it.

use super::exports::png;
use super::*;

/// More points than the paper engine paints by itself.
fn with_hundred_points() -> Folder {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    let rows: String = (0..100).map(|_| format!("{},{}\n", random.f64(), random.f64())).collect();
    folder.write("hundred.csv", &format!("x,y\n{rows}"));
    folder
}

#[test]
fn all_of_the_weight_as_a_share_means_all_of_the_points() {
    let folder = Folder::new();
    for heavy in ["1e10", "1e16", "1e50"] {
        folder.write("heavy.csv", &format!("x,y,weight\n0,0,{heavy}\n1,0,1\n2,0,1\n3,0,1\n"));
        for answer in folder.json("query heavy.csv --at points.csv --min-weight 100%") {
            assert_eq!(answer["members"], serde_json::json!([0, 1, 2, 3]), "{heavy}");
        }
    }
}

#[test]
fn a_printed_epsilon_is_never_below_the_proved_one() {
    let folder = Folder::new();
    for beta in ["0.001", "0.002", "0.003", "0.004", "0.005"] {
        let (report, note) =
            folder.exits(0, &format!("verify points.csv --engine paper --beta {beta} --samples 3"));
        let printed: f64 = note.rsplit("ε = ").next().unwrap().trim().parse().unwrap();
        let report: Value = serde_json::from_str(&report).unwrap();
        assert!(1.0 - printed <= number(&report["promise"]) && number(&report["probes"]) > 0.0);
    }
}

#[test]
fn a_figure_says_when_the_other_engine_painted_part_of_it() {
    let folder = with_hundred_points();
    let says_so = |call: &str, name: &str| {
        folder.run(&format!("render {call} -o {name} --size 240x240 --epsilon 0.3"));
        let bytes = std::fs::read(folder.path(name)).unwrap();
        String::from_utf8_lossy(&bytes).matches("certified engine painted").count()
    };
    // A PDF has its metadata in two forms.
    for (name, count) in [("a.png", 1), ("a.svg", 1), ("a.pdf", 2)] {
        assert_eq!(says_so("hundred.csv --engine paper", name), count, "the metadata of {name}");
    }
    assert_eq!(says_so("hundred.csv --engine paper --axes", "a.svg"), 2, "and a line of text");
    assert_eq!(says_so("points.csv --engine paper --layer influence --caption", "a.svg"), 2);
    assert_eq!(says_so("points.csv --engine paper --caption", "a.svg"), 0);
    assert_eq!(says_so("hundred.csv --caption", "a.svg"), 0);
}

#[test]
fn a_type_or_depth_that_is_not_known_is_grey() {
    let folder = with_hundred_points();
    for layer in ["type", "depth"] {
        for (engine, is_grey) in [("paper", true), ("certified", false)] {
            let flags = format!("--engine {engine} --layer {layer} --show none --view 0,0,1,1");
            folder.run(&format!("render hundred.csv -o a.png --size 30x30 {flags}"));
            let pixels = png(&folder, "a.png").1;
            assert!(pixels.chunks(4).all(|c| (c[0] == c[1] && c[1] == c[2]) == is_grey), "{flags}");
        }
    }
}

#[test]
fn the_exact_figure_says_that_its_borders_are_sampled() {
    let folder = Folder::new();
    folder.write("three.csv", "x,y\n0,0\n1,0\n0,2\n");
    folder.run("render three.csv --exact --caption --size 900x300 -o a.svg");
    assert!(folder.read("a.svg").contains("traced from samples"));
}
