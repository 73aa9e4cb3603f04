use super::*;

/// Twenty points scattered about each centre, within `spread` of it.
fn scatter(header: &str, centres: &[[f64; 2]], spread: f64) -> String {
    let mut random = fastrand::Rng::with_seed(3);
    let mut near = |middle: f64| middle + spread * (random.f64() - random.f64());
    let rows = centres
        .iter()
        .flat_map(|centre| [centre; 20])
        .map(|&[x, y]| format!("{},{}\n", near(x), near(y)));
    format!("{header}\n{}", rows.collect::<String>())
}

fn positions(value: &Value, found: &mut Vec<[f64; 2]>) {
    match value {
        Value::Array(pair) if pair.first().is_some_and(Value::is_number) => {
            found.push([0, 1].map(|axis| number(&pair[axis])))
        }
        Value::Array(parts) => parts.iter().for_each(|part| positions(part, found)),
        Value::Object(members) => members.values().for_each(|part| positions(part, found)),
        _ => {}
    }
}

fn pixels(folder: &Folder, name: &str) -> Vec<[u8; 4]> {
    let file = std::io::BufReader::new(std::fs::File::open(folder.path(name)).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut levels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut levels).unwrap();
    levels.as_chunks().0.to_vec()
}

#[test]
fn on_a_wide_map_the_nearest_point_is_the_nearest_on_the_ground() {
    let folder = Folder::new();
    // From (10, 75), a degree east is 29 km, and half a degree north is 56 km.
    folder.write("wide.csv", "lon,lat\n11,75\n10,75.5\n0,-40\n");
    folder.write("at.csv", "lon,lat\n10,75\n");
    for (scale, nearest) in [("auto", 0), ("mercator", 0), ("geographic", 1)] {
        let answer =
            &folder.json(&format!("query wide.csv --at at.csv --model nearest --scale {scale}"))[0];
        assert_eq!(answer["members"], serde_json::json!([nearest]), "{scale}");
        assert!(number(&answer["min"][1]) <= 75.0 && 75.0 < number(&answer["max"][1]));
    }
    folder.write("stars.csv", &scatter("ra,dec", &[[200.0, 30.0]], 1.0));
    folder.run("render stars.csv -o stars.svg --axes --size 500x400");
    assert!(
        folder.read("stars.svg").contains(">200<") && !folder.read("stars.svg").contains("km<")
    );
    folder.write("pole.csv", "lon,lat\n0,89.95\n20,89.80\n");
    assert!(folder.exits(0, "query pole.csv --at at.csv").1.contains("near a pole"));
}

#[test]
fn geojson_stays_on_the_globe_and_names_a_projected_system() {
    let folder = Folder::new();
    folder.write("wide.csv", "lon,lat\n-170,-80\n0,0\n170,80\n");
    folder.write("past.csv", &scatter("lon,lat", &[[178.0, -20.0], [184.0, -22.0]], 1.0));
    for input in ["wide.csv", "wide.csv --scale geographic", "wide.csv --scale none", "past.csv"] {
        folder.run(&format!("cells {input} --epsilon 0.5 -o cells.geojson"));
        folder.run(&format!("clusters {input} --epsilon 0.5 --territories land.geojson"));
        for name in ["cells.geojson", "land.geojson"] {
            let (file, mut found): (Value, _) =
                (serde_json::from_str(&folder.read(name)).unwrap(), Vec::new());
            positions(&file, &mut found);
            assert!(
                file["crs"].is_null()
                    && found.iter().all(|[x, y]| x.abs() <= 180.0 && y.abs() <= 90.0),
                "{input}"
            );
            assert!(
                found.iter().any(|[x, _]| *x < -170.0) && found.iter().any(|[x, _]| *x > 170.0),
                "{input}"
            );
        }
    }
    let grid = r#"{"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"EPSG:27700"}},"features":[
        {"type":"Feature","geometry":{"type":"MultiPoint","coordinates":[[1000,2000],[1500,2500]]}}]}"#;
    folder.write("grid.geojson", grid);
    folder.run("cells grid.geojson --epsilon 0.5 -o cells.geojson");
    assert!(folder.read("cells.geojson").contains(r#""name":"urn:ogc:def:crs:EPSG::27700""#));
    let table = folder.run("clusters grid.geojson --groups 1 --view 0,0,2000,3000");
    let [.., area, density] = rows(&table)[0][..] else { panic!() };
    assert!(table.contains("members,area_km2,weight_per_km2\n"));
    assert!((area.parse::<f64>().unwrap() - 6.0).abs() < 1e-9 && density.starts_with("0.33333"));
}

#[test]
fn strays_are_out_of_the_picture_but_in_the_tables() {
    let folder = Folder::new();
    folder.write("city.csv", &(scatter("x,y", &[[490_000.0, 5_450_000.0]], 900.0) + "0,0\n0,0\n"));
    let (_, notices) = folder.exits(0, "render city.csv -o city.svg --axes --size 500x400");
    assert!(
        notices.contains("leaves out 2 far points") && folder.read("city.svg").contains(">490000<")
    );
    assert!(
        !folder
            .exits(0, "render city.csv -o all.png --size 50x50 --view -1,-1,6e6,6e6")
            .1
            .contains("leaves out")
    );
    folder.run("clusters city.csv --labels labels.csv");
    folder.run("cells city.csv --epsilon 0.5 -o cells.csv");
    assert_eq!(rows(&folder.read("labels.csv")).len(), 22);
    assert!(rows(&folder.read("cells.csv")).iter().any(|row| row[1].starts_with('-')));
}

#[test]
fn a_backdrop_is_in_all_three_formats_and_a_scene_outlives_it() {
    let folder = Folder::new();
    folder.write("towns.csv", &scatter("lon,lat", &[[10.0, 50.0], [11.0, 50.5]], 0.2));
    folder.write(
        "lake.json",
        r#"{"type":"Polygon","coordinates":[[[10.2,50],[10.8,50],[10.5,50.4],[10.2,50]]]}"#,
    );
    for format in ["png", "svg", "pdf"] {
        let [with, without] = ["--backdrop lake.json", ""].map(|flag| {
            folder.run(&format!("render towns.csv -o map.{format} --size 500x400 --axes {flag}"));
            std::fs::read(folder.path(&format!("map.{format}"))).unwrap()
        });
        assert_ne!(with, without, "{format}");
    }
    assert!(["°E<", "°N<", " km<"].iter().all(|text| folder.read("map.svg").contains(text)));
    assert!(
        folder
            .exits(1, "render points.csv -o a.png --backdrop lake.json")
            .1
            .contains("other coordinates")
    );

    folder.run("points towns.csv --backdrop lake.json -o map.ron");
    assert!(folder.exits(0, "render map.ron -o a.png --size 60x40").1.is_empty());
    std::fs::remove_file(folder.path("lake.json")).unwrap();
    assert!(
        folder.exits(0, "render map.ron -o a.png --size 60x40").1.contains("backdrop is not shown")
    );
    folder.run("points map.ron -o again.ron");
    assert_eq!(folder.read("again.ron"), folder.read("map.ron"));
}

#[test]
fn an_image_in_pixels_is_upright_and_the_points_are_on_it() {
    let folder = Folder::new();
    // Red above and blue below, with one point in the red.
    let mut encoder =
        png::Encoder::new(std::fs::File::create(folder.path("slide.png")).unwrap(), 100, 100);
    encoder.set_color(png::ColorType::Rgb);
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&[[255, 0, 0].repeat(5000), [0, 0, 255].repeat(5000)].concat())
        .unwrap();
    folder.write("cell.csv", "x,y\n30,20\n");
    folder.run("render cell.csv --backdrop slide.png --view 0,0,100,100 --size 100x100 -o a.png");
    let image = pixels(&folder, "a.png");
    let [top, bottom, dot] = [[70, 10], [70, 90], [30, 20]].map(|[x, y]| image[100 * y + x]);
    assert!(
        top[0] > top[2] && bottom[2] > bottom[0] && dot[..3].iter().all(|&level| level < 60),
        "{top:?} {bottom:?} {dot:?}"
    );
    assert!(
        folder
            .exits(2, "render cell.csv --backdrop slide.png -o ./slide.png")
            .1
            .contains("is the backdrop")
    );
}

#[test]
fn a_column_gives_the_groups_even_where_points_of_several_coincide() {
    let folder = Folder::new();
    let mixed = "5,5,oak\n".repeat(9) + "5,5,ash\n9,0,oak\n9,0,ash\n";
    folder.write("trees.csv", &format!("x,y,species\n0,0,ash\n0,9,\n{mixed}"));
    folder.write("at.csv", "x,y\n0,0.01\n0,9.01\n5,5.01\n9,0.01\n");
    folder.run("points trees.csv --groups-from species -o trees.ron");
    for input in ["trees.csv --groups-from SPECIES", "trees.csv --groups-from 3", "trees.ron"] {
        let answers = folder.json(&format!("query {input} --at at.csv"));
        let found: Vec<String> =
            answers.iter().map(|a| format!("{} {}", a["group"], a["group_name"])).collect();
        assert_eq!(found, [r#"2 "ash""#, "null null", r#"1 "oak""#, "null null"], "{input}");
    }
    let table = folder.run("clusters trees.ron --labels labels.csv");
    assert_eq!(
        rows(&table).iter().map(|row| [row[1], row[9]]).collect::<Vec<_>>(),
        [["10", "oak"], ["3", "ash"]]
    );
    assert_eq!(
        rows(&folder.read("labels.csv")).iter().map(|row| row[4]).collect::<String>(),
        "20111111111212"
    );
    assert!(folder.exits(1, "clusters trees.csv --groups-from genus").1.contains("species"));
    folder.exits(2, "clusters trees.csv --groups-from species --groups 2");

    let many: String =
        (0..900).map(|row| format!("{},{},kind {}\n", row % 30, row / 30, row / 3)).collect();
    folder.write("many.csv", &format!("x,y,kind\n{many}"));
    folder.run("render many.csv --groups-from kind --legend --size 600x400 -o many.svg");
    assert!(folder.read("many.svg").contains(" others</text>"));
}

const LINE: &str = r#"{"type":"LineString","coordinates":[[0,0],[3,3]]}"#;

#[test]
#[cfg(target_os = "linux")]
fn a_scene_keeps_a_backdrop_whose_name_is_not_utf8() {
    let folder = Folder::new();
    let name = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(b"k\xfcste.json");
    std::fs::write(folder.path("").join(name), LINE).unwrap();
    let saved = folder.command("points points.csv -o a.ron --backdrop").arg(name).output();
    assert!(saved.unwrap().status.success());
    assert_eq!(folder.exits(0, "points a.ron -o b.ron").1, "");
}

#[test]
fn a_backdrop_that_was_saved_on_windows_is_found_beside_the_scene() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("maps")).unwrap();
    folder.write("coast.json", LINE);
    folder.write("maps/river.json", LINE);
    for path in [r"C:\Users\a\coast.json", r"\\server\share\coast.json", r"maps\river.json"] {
        let scene =
            format!("Scene(version: 2, backdrop: (path: {path:?}), points: [(x: 1, y: 1)])");
        folder.write("a.ron", &scene);
        assert_eq!(folder.exits(0, "points a.ron -o b.ron").1, "", "{path}");
    }
}
