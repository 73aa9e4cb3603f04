use super::*;

pub fn png(folder: &Folder, name: &str) -> ([u32; 2], Vec<u8>) {
    let file = std::io::BufReader::new(std::fs::File::open(folder.path(name)).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    ([frame.width, frame.height], pixels)
}

#[test]
fn a_scene_keeps_its_points_and_settings_and_flags_override_it() {
    let folder = Folder::new();
    folder.write("odd.csv", "x,y,weight\n0.30000000000000004,1e-300,2.5\n-1e100,3,1\n");
    folder.run("points odd.csv -o odd.ron");
    assert_eq!(folder.run("points odd.ron"), folder.read("odd.csv"));
    folder.run("points points.csv --model vector --epsilon 0.3 -o scene.ron");
    assert_eq!(
        folder.run("stats scene.ron"),
        folder.run("stats points.csv --model vector --epsilon 0.3")
    );
    assert_eq!(
        folder.run("stats scene.ron --model density"),
        folder.run("stats points.csv --epsilon 0.3")
    );
}

#[test]
fn every_released_scene_version_opens() {
    let folder = Folder::new();
    folder.write("old.ron", include_str!("../scenes/version-1.ron"));
    assert_eq!(
        folder.run("points old.ron"),
        "x,y,weight\n0.1,51.5,1\n-0.30000000000000004,51.25,2.5\n1e-7,52,1e-9\n"
    );
    folder.run("render old.ron -o old.png --size 60x60");
}

#[test]
fn render_maps_the_view_to_the_pixels() {
    let folder = Folder::new();
    folder.run("render points.csv -o a.png --size 100x80 --view -5,-3,5,5 --model nearest --epsilon 0.01 --show points");
    let (size, pixels) = png(&folder, "a.png");
    let at = |x: f64, y: f64| {
        &pixels[4 * (((5.0 - y) * 10.0) as usize * 100 + ((x + 5.0) * 10.0) as usize)..][..3]
    };
    assert_eq!(size, [100, 80]);
    assert!(at(-2.0, 4.0).iter().all(|&level| level < 60), "a point is a dark dot");
    assert!(at(-4.0, 4.5) == at(-2.0, 3.0) && at(-4.0, 4.5) != at(4.0, 4.5));
}

#[test]
fn render_writes_each_format_and_layer() {
    let folder = Folder::new();
    for layer in ["cluster", "type", "influence", "size", "ratio", "depth", "error"] {
        folder.run(&format!("render points.csv -o {layer}.png --size 300x260 --layer {layer} --axes --legend --caption --title T"));
        assert_eq!(png(&folder, &format!("{layer}.png")).0, [300, 260]);
    }
    folder.run("render points.csv -o a.SVG --size 400x300 --caption --engine paper --beta 0.4");
    let caption =
        [">Density model, paper engine, β = 0.4, 5 points.", "no ε is proved for the cells.<"];
    assert!(caption.iter().all(|part| folder.read("a.SVG").contains(part)));
    folder.run("render points.csv -o a.pdf --size 400x300");
    let pdf = String::from_utf8_lossy(&std::fs::read(folder.path("a.pdf")).unwrap()).into_owned();
    assert!(pdf.starts_with("%PDF-") && pdf.contains("/MediaBox [0 0 300 225]"));
}

fn area(ring: &Value) -> f64 {
    let corners = ring.as_array().unwrap();
    assert_eq!(corners.first(), corners.last(), "a ring is closed");
    corners
        .windows(2)
        .map(|pair| {
            0.5 * (number(&pair[0][0]) * number(&pair[1][1])
                - number(&pair[0][1]) * number(&pair[1][0]))
        })
        .sum()
}

#[test]
fn cells_fill_the_view_in_both_formats() {
    let folder = Folder::new();
    folder.write("far.csv", "x,y\n0,0\n1,0\n4000,0\n");
    for (call, view_area) in [
        ("points.csv --view -1,-1,2,3", 12.0),
        ("points.csv --view -500,-500,500,500 --model vector", 1e6),
        ("far.csv --view -100,-100,100,100 --engine paper --beta 0.45", 4e4),
    ] {
        folder.run(&format!("cells {call} -o cells.csv --clusters clusters.csv"));
        let (cells, clusters) = (folder.read("cells.csv"), folder.read("clusters.csv"));
        let (cells, clusters) = (rows(&cells), rows(&clusters));
        let size = |corners: &[&str]| {
            let [x0, y0, x1, y1] = [0, 1, 2, 3].map(|i| corners[i].parse().unwrap_or(0.0));
            (x1 - x0) * (y1 - y0)
        };
        let total: f64 = cells.iter().map(|row| size(&row[..4]) - size(&row[4..8])).sum();
        assert!((total / view_area - 1.0).abs() < 1e-9, "{call}");
        for row in &cells {
            let cluster = clusters.iter().find(|cluster| cluster[0] == row[9]).unwrap();
            assert_eq!(cluster[6].split(' ').count().to_string(), row[10]);
        }

        folder.run(&format!("cells {call} -o cells.geojson"));
        let collection: Value = serde_json::from_str(&folder.read("cells.geojson")).unwrap();
        let features = collection["features"].as_array().unwrap();
        assert_eq!(features.len(), cells.len());
        let mut total = 0.0;
        for (feature, row) in features.iter().zip(&cells) {
            assert_eq!(
                (feature["properties"]["cluster"].as_str(), feature["geometry"]["type"].as_str()),
                (Some(row[9]), Some("Polygon"))
            );
            for (index, ring) in
                feature["geometry"]["coordinates"].as_array().unwrap().iter().enumerate()
            {
                assert_eq!(
                    area(ring) > 0.0,
                    index == 0,
                    "the outer ring is anticlockwise, and a hole is not"
                );
                total += area(ring);
            }
        }
        assert!((total / view_area - 1.0).abs() < 1e-9, "{call}");
    }
}

#[test]
fn clusters_labels_each_point_and_keeps_names_as_text() {
    let folder = Folder::new();
    let point = |row: usize| {
        format!(
            "{},{},=cmd{row}\n",
            (row % 2 * 50 + row / 2 % 3) as f64 + 0.01 * row as f64,
            row / 6
        )
    };
    folder.write("two.csv", &format!("x,y,name\n{}", (0..18).map(point).collect::<String>()));
    let table = folder.run("clusters two.csv --min-weight 5 --labels labels.csv");
    let mut members: Vec<&str> = rows(&table).iter().map(|row| row[8]).collect();
    members.sort_unstable();
    assert_eq!(members, ["0 2 4 6 8 10 12 14 16", "1 3 5 7 9 11 13 15 17"]);
    let labels = folder.read("labels.csv");
    let labels = rows(&labels);
    assert!(
        labels.iter().enumerate().all(|(row, label)| (label[4] == labels[0][4]) == (row % 2 == 0))
    );
    assert_eq!(labels[3][5], "\"'=cmd3\"");
}

#[test]
fn every_example_in_the_help_runs() {
    let folder = Folder::new();
    folder.write("places.csv", "1,1\n");
    let town = r#"{"type":"Feature","properties":{"population":9},"geometry":{"type":"Point","coordinates":[1,2]}}"#;
    folder
        .write("towns.geojson", &format!(r#"{{"type":"FeatureCollection","features":[{town}]}}"#));
    for command in ["points", "query", "stats", "verify", "render", "cells", "clusters"] {
        for help in [folder.run("--help"), folder.run(&format!("{command} --help"))] {
            let example =
                help.lines().find(|line| line.starts_with(&format!("  civd {command} "))).unwrap();
            folder.run(&example.replace("civd ", ""));
        }
    }
}
